"""One subscriber is handed over, or removed with no trace."""

import os
from pathlib import Path

import pytest

from tefter import InputError, Ledger, plain
from tests.histories import write_csv

STAYS, GOES = "+38765123456", "+38765999888"
STAYER = """
2026-06-01 09:00 activate tariff=standardica amount=10 "holder=Holder Who Stays"
2026-06-02 09:00 call to=065999888 duration=60 "note=rang 065/999-888"
2026-06-03 09:00 call to=066777555 duration=60 charged=0.90
"""
GOER = """
2026-06-01 09:00 activate line=066777555 tariff=standardica amount=20 "holder=Holder Who Goes"
2026-06-02 09:00 renumber line=066777555 to=065999888
2026-06-03 09:00 sms line=065999888 to=061222333
"""


@pytest.fixture
def ledger(ledger_location, tmp_path):
    with Ledger(ledger_location) as ledger:
        ledger.import_files(write_csv(tmp_path / "a.csv", STAYER))
        ledger.import_files(write_csv(tmp_path / "065999888.csv", GOER))
        ledger.import_files(
            write_csv(tmp_path / "slip.csv", GOER.splitlines()[1] + " line=065123400")
        )
        ledger.undo()
        ledger.add_prices("example")
        ledger.close("2026-06-30")
        ledger.void(ledger.reconcile().differences[0].reference)
        ledger.close("2026-06-30")
        yield ledger


@pytest.mark.parametrize(
    ("choice", "kept", "traces"),
    [
        ({"without": GOES}, STAYS, [b"Who Goes", b"999888", b"999-888", b"777555"]),
        ({"line": GOES}, GOES, [b"Who Stays", b"123456"]),
    ],
)
def test_the_copy_verifies_names_its_origin_and_has_no_trace(
    ledger, tmp_path, choice, kept, traces
):
    report = ledger.copy(path := tmp_path / "part.db", **choice)
    with Ledger(path) as part:
        assert plain(list(part.replay())) == plain(list(ledger.replay(kept)))
        checked = part.verify(report.digest)
        assert (checked.ok, checked.bookings > 0, part.close("2026-06-30").booked) == (
            True,
            True,
            0,
        )
        assert ledger.digest() == report.copied_from
        assert report.copied_from in part.log()[0].what
    assert [each for each in traces if each in path.read_bytes()] == []


def test_the_querys_tables_forget_a_removed_subscriber(ledger, tmp_path, monkeypatch):
    monkeypatch.setenv("TEFTER_CACHE", str(tmp_path / "cache"))

    def is_cached():
        files = Path(os.environ["TEFTER_CACHE"]).rglob("*.db*")
        return any(b"Who Goes" in each.read_bytes() for each in files)

    list(ledger.query("SELECT * FROM lines"))
    assert is_cached()
    ledger.copy(tmp_path / "rest.db", without=GOES)
    assert not is_cached()


def test_an_earlier_holder_of_the_number_is_not_handed_over(tmp_path):
    history = (
        STAYER
        + """
    2026-07-01 09:00 terminate
    2026-09-01 09:00 activate tariff=xynet amount=5 "holder=Next Holder"
    """
    )
    with Ledger.from_files(write_csv(tmp_path / "a.csv", history)) as ledger:
        ledger.copy(path := tmp_path / "one.db", line=STAYS)
    assert (b"Next Holder" in path.read_bytes(), b"Who Stays" in path.read_bytes()) == (True, False)


def test_a_part_is_never_written_into_another_ledger(ledger, tmp_path):
    ledger.copy(tmp_path / "backup.db")
    with pytest.raises(InputError, match="already holds a ledger"):
        ledger.copy(tmp_path / "backup.db", without=GOES)
