"""A ledger that a later tefter has written to is refused by every command, and left as it is."""

import pytest

from cli.main import COMMANDS
from tefter import Ledger
from tefter.store import events
from tests.commands import tefter
from tests.histories import write_csv
from tests.ledgers import JUNE, add, execute

ARGUMENTS = {
    "import": ["july.csv"],
    "record": ["topup", "--line", "065123456", "--at", "2026-07-01", "amount=5"],
    "void": ["c2"],
    "close": ["--through", "2026-06-30"],
    "copy": ["copy.db"],
    "follow": ["--once"],
    "query": ["SELECT * FROM lines"],
    "changes": ["--since", "2020-01-01"],
    "dispute": ["--output", "case.html"],
}
NOT_ON_A_LEDGER = ("demo", "completion", "terms", "prices", "complaint")
RUNS = [
    *([name, *ARGUMENTS.get(name, [])] for name in COMMANDS if name not in NOT_ON_A_LEDGER),
    ["prices", "show"],
    ["complaint", "list"],
    ["complaint", "open", "--id", "1"],
    ["import", "july.csv", "--dry-run"],
    ["prices", "add", "example"],
    ["replay", "--known-at", "2020-01-01"],
]


@pytest.mark.parametrize("since", ["its creation", "its last transaction"])
def test_a_newer_format_is_refused_by_every_command(ledger_location, tmp_path, monkeypatch, since):
    monkeypatch.chdir(tmp_path)
    write_csv(tmp_path / "july.csv", "2026-07-01 10:00  sms to=061222333")
    if since == "its last transaction":
        add(ledger_location, tmp_path, JUNE)
    with monkeypatch.context() as later, Ledger(ledger_location) as ledger:
        later.setattr(events, "FORMAT", 4)
        later.setattr(events, "topic_of", lambda kind: f"{kind.__struct_config__.tag}/4")
        ledger.record(at="2026-06-06", line="065123456", event="topup", amount="5")
    before = execute(ledger_location, "SELECT * FROM {events} ORDER BY {position}")
    for run in RUNS:
        result = tefter(*run, "--ledger", ledger_location)
        assert (run, result.status, result.out) == (run, 3, ""), result.err
        assert "of format 4" in result.err
    assert execute(ledger_location, "SELECT * FROM {events} ORDER BY {position}") == before
    assert not [path for path in tmp_path.iterdir() if path.stem in ("copy", "case")]
