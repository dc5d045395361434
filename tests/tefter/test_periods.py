import pytest

from tefter import Ledger, periods
from tests.histories import write_csv

# A minute at 0.20, charged 0.50.
HISTORY = """
2026-06-01 09:00     activate tariff=standardica amount=10
2026-06-02 12:00:30  call to=061222333 duration=60 charged=0.50
"""
TAKES_THE_CALL = {
    "history": lambda ledger, to: any(e.event == "call" for e in ledger.history(end=to).entries),
    "reconcile": lambda ledger, to: ledger.reconcile(end=to).overcharged > 0,
    "audit": lambda ledger, to: ledger.audit(end=to).overcharged > 0,
    "close": lambda ledger, to: ledger.close(to).booked > 0,
}


@pytest.mark.parametrize("command", TAKES_THE_CALL)
@pytest.mark.parametrize(("to", "taken"), [("12:00", True), ("12:00:00", False), ("11:59", False)])
def test_a_period_takes_its_last_minute_whole(tmp_path, command, to, taken):
    with Ledger.from_files(write_csv(tmp_path / "h.csv", HISTORY)) as ledger:
        assert TAKES_THE_CALL[command](ledger, f"2026-06-02 {to}") == taken


@pytest.mark.parametrize("minute", ["2.6.2026. 12:00", "02.06.26 12:00", "2026-06-02T12:00+02:00"])
def test_a_minute_is_whole_however_it_is_spelled(minute):
    assert periods.last_instant(minute) == periods.instant("2026-06-02 12:00:59")
