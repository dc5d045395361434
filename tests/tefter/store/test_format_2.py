"""format-2.db is a stored ledger that every release must open. Never write it again.

It holds FIRST, SECOND and a close of June. An import, a price list and a close were undone.
"""

import shutil
from decimal import Decimal
from pathlib import Path

import pytest

from tefter import Ledger
from tests.histories import write_csv

DIGEST = "12:27b2fd20e0366a42afe55074e6d0fc4e5fff4f90ca6edf43c3c7952d2a9343cc"
FIRST = """
2026-06-01 09:00  activate tariff=standardica amount=30
2026-06-03 10:00  call to=061222333 duration=61
2026-06-04 10:00  sms to=065111222
"""
SECOND = """
2026-06-03 10:00:20  call to=061222333 duration=61 charged=0.80 id=c1
2026-06-04 10:00  sms to=065111222
2026-06-05 10:00  topup amount=10
2026-06-06 10:00  reversal amount=4
"""
BALANCE = Decimal("35.53")  # 30 and 10, less 4, two minutes at 0.20 and a message at 0.07


@pytest.fixture
def kept(tmp_path):
    path = shutil.copy(Path(__file__).with_name("format-2.db"), tmp_path / "kept.db")
    with Ledger(path, on_warning=print) as ledger:
        yield ledger


def test_it_gives_the_same_figures_and_verifies_with_its_digest(kept):
    assert (kept.line().balance, kept.reconcile().overcharged) == (BALANCE, Decimal("0.40"))
    report = kept.verify(DIGEST)
    assert (report.ok, report.digest, report.bookings) == (True, DIGEST, 2)


def test_what_was_undone_stays_undone(kept):
    assert [each.kind for each in kept.log() if each.undone] == ["import", "prices", "close"]


def test_it_knows_its_files_again_and_what_they_share(kept, tmp_path):
    assert kept.import_files(write_csv(tmp_path / "b.csv", SECOND)).new == 0
    assert kept.import_files(write_csv(tmp_path / "a.csv", FIRST)).new == 0
    kept.undo("b.csv")
    assert kept.line().balance == BALANCE - (10 - 4)


def test_it_opens_on_postgresql(kept, postgres_location):
    assert kept.copy(postgres_location).digest == DIGEST
    with Ledger(postgres_location) as copy:
        assert copy.line().balance == BALANCE
