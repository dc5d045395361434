"""format-3.db is a stored ledger that every release must open. Never write it again.

It holds HISTORY and three complaints. A is answered and refunded. B's answer upholds a call that
is listed twice, after one that rejected it. C was answered and both steps were undone.
"""

import shutil
from decimal import Decimal
from pathlib import Path

import pytest

from tefter import Ledger

DIGEST = "12:1585deac13ba766aca9e98a803c563ef3fa2de7bf61e171701efcb8d0fb26b8d"
HISTORY = """
2026-09-01 08:00     activate tariff=standardica amount=20
2026-09-02 10:00     call id=c1 to=063222333 duration=600 charged=2.40
2026-09-04 10:00:05  call id=c2 to=061222333 duration=600 charged=2.00
2026-09-04 10:00:05  call id=c3 to=061222333 duration=600 charged=2.00
2026-09-05 10:00     topup amount=10 bonus=1
"""


@pytest.fixture
def kept(tmp_path):
    path = shutil.copy(Path(__file__).with_name("format-3.db"), tmp_path / "kept.db")
    with Ledger(path, on_warning=print) as ledger:
        yield ledger


def register(ledger):
    return [(each.id, each.status, each.owed) for each in ledger.complaints.list(settled=True)]


def test_it_gives_the_same_figures_and_verifies_with_its_digest(kept):
    assert kept.line().balance == Decimal("25.40")  # 20, 10, 1 and 0.40, less three calls of 2.00
    assert (kept.reconcile().overcharged, kept.reconcile().owed) == (Decimal("2.40"), 2)
    report = kept.verify(DIGEST)
    assert (report.ok, report.digest) == (True, DIGEST)


def test_its_register_is_whole(kept):
    assert register(kept) == [("B", "answered", 2), ("A", "settled", 0)]
    answers = kept.complaints.show("B").answers
    assert [(e.decision, e.why) for answer in answers for e in answer.points] == [
        ("rejected", "Two SIM cards."),
        ("upheld", "One call."),
    ]
    assert "One call." in kept.complaints.document("B").html


def test_it_opens_on_postgresql(kept, postgres_location):
    assert kept.copy(postgres_location).digest == DIGEST
    with Ledger(postgres_location) as copy:
        assert register(copy) == register(kept)


@pytest.mark.parametrize("older", ["format-1.db", "format-2.db"])
def test_an_older_ledger_takes_a_complaint_and_keeps_its_digest(tmp_path, older):
    with Ledger(shutil.copy(Path(__file__).with_name(older), tmp_path), on_warning=print) as ledger:
        digest, line = ledger.digest(), next(ledger.replay()).line
        ledger.complaints.open("1", line)
        ledger.complaints.answer("1")
        assert [each[0] for each in register(ledger)] == ["1"]
        assert ledger.verify(digest).intact
