"""An export keeps how exactly each record was given, so that reading it back accuses no more."""

import pytest
from msgspec.structs import replace

from domain.events.facts import PRECISION, SCANNED, Called, DataUsed
from scripts.environment import ROOT
from tefter import Ledger
from tests.filling import ledger_of
from tests.histories import LINE

FORMATS = ("csv", "jsonl", "json", "xlsx")
NOON = 1_780_308_000


def precision_of(ledger):
    events = (each.as_stored() for each in ledger.follow(once=True) if each.originator_id == LINE)
    return [[getattr(fact, name, None) for name in PRECISION] for fact in events]


@pytest.mark.parametrize("format", FORMATS)
def test_a_listing_with_a_balance_column_gives_the_same_verdict_from_its_export(tmp_path, format):
    with Ledger.from_files(ROOT / "examples" / "ispis.pdf", tariff="standardica") as listing:
        listing.export(exported := tmp_path / f"export.{format}")
        first = listing.reconcile()
    with Ledger.from_files(exported) as copy:
        again = copy.reconcile()
    assert first.differences
    assert (again.owed, again.checked) == (first.owed, first.checked)


@pytest.mark.parametrize("format", FORMATS)
def test_a_rounded_or_doubtful_record_stays_so(tmp_path, format):
    call = Called(at=NOON, line=LINE, to="+38761222333", duration=60, charged=2000)
    facts = [
        replace(call, to_minute=True, vat_added=True),
        replace(call, at=NOON + 601, doubt=SCANNED, forwarded=True),
        DataUsed(at=NOON + 901, line=LINE, volume=2**20, volume_step=1024, daily_sum=True),
    ]
    with ledger_of(tmp_path / "a.db", facts) as ledger:
        ledger.export(exported := tmp_path / f"export.{format}")
        with Ledger.from_files(exported) as copy:
            assert precision_of(copy) == precision_of(ledger)
