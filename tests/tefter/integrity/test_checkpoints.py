"""A month's audit and reconciliation start from the last close, and give what the facts give."""

from decimal import Decimal as D
from hashlib import sha256

import pytest

from scripts.population import write_months
from tefter import Ledger
from tefter.view import View
from tests.histories import LINE
from tests.ledgers import add, execute

# A call costs 0.20 KM a minute. One in April and one in May were charged 0.20 too much.
SPRING = """
    2026-04-01 09:00  activate tariff=standardica amount=50
    2026-04-10 10:00  call to=061222333 duration=60 charged=0.40 id=april
    2026-04-20 10:00  balance amount=49.60
    2026-04-30 10:00  call to=061222333 duration=60 charged=0.20
    2026-05-10 10:00  call to=061222444 duration=120 charged=0.60
    2026-05-20 10:00  balance amount=48.80
    2026-05-31 10:00  call to=061222333 duration=60 charged=0.20
"""
JUNE = """
    2026-06-05 10:00  call to=061222555 duration=60 charged=0.50
    2026-06-20 10:00  balance amount=48.10
"""


@pytest.fixture
def read_whole(monkeypatch):
    """The lines that are read from their start, the look at the operator's usual prices aside."""
    numbers, read = [], View.timelines_owned_by

    def noting(view, stream):
        numbers.append(stream)
        return read(view, stream)

    monkeypatch.setattr(View, "timelines_owned_by", noting)
    monkeypatch.setattr("tefter.price_evidence._SMALL_LEDGER", 0)
    return numbers


@pytest.fixture
def ledger(ledger_location, tmp_path):
    add(ledger_location, tmp_path, SPRING)
    with Ledger(ledger_location, on_warning=lambda _: None) as ledger:
        ledger.close("2026-05")
        add(ledger_location, tmp_path, JUNE, "june.csv")
        yield ledger


def june(ledger, **options):
    return ledger.reconcile(start="2026-06", end="2026-06", **options)


def test_earlier_faults_still_explain_the_months_balance(ledger, read_whole):
    found = june(ledger)
    assert (found.overcharged, found.claims, len(found.differences)) == (D("0.30"), 2, 1)
    assert read_whole == []


def test_the_month_before_is_added_up_from_the_close(ledger, read_whole):
    found = ledger.audit(months="2026-06")
    assert (found.owed, found.month_before.owed) == (D("0.30"), D("0.20"))
    assert read_whole == []


def test_a_later_balance_may_show_the_month_before_refunded(ledger, tmp_path, read_whole):
    """By the terms alone, six minutes leave 48.80."""
    add(ledger._access.location, tmp_path, "2026-06-25 10:00  balance amount=48.80", "later.csv")
    found = ledger.audit(months="2026-06")
    assert (found.owed, found.month_before.refunded, read_whole) == (0, D("0.20"), [])


def test_a_credit_refunds_the_oldest_faults_though_they_are_closed(ledger, tmp_path):
    add(ledger._access.location, tmp_path, "2026-06-25 10:00  credit amount=0.50", "later.csv")
    assert june(ledger).refunded == D("0.10")


def test_a_record_that_comes_late_is_counted(ledger, tmp_path):
    late = "2026-05-25 10:00  call to=061222777 duration=60 charged=0.90"
    add(ledger._access.location, tmp_path, late, "late.csv")
    assert ledger.audit(months="2026-06").month_before.overcharged == D("0.90")


def test_a_void_and_its_undo_change_the_closed_month(ledger):
    """Without its call, April's balance lacks the whole 0.40."""
    ledger.void("april")
    assert ledger.audit(months="2026-05").month_before.overcharged == D("0.40")
    ledger.undo()
    assert ledger.audit(months="2026-05").month_before.overcharged == D("0.20")


def test_an_earlier_moment_or_month_is_not_answered_from_a_later_checkpoint(ledger):
    assert june(ledger, at="2026-05-15").claims == 0
    assert ledger.reconcile(start="2026-04", end="2026-05").overcharged == D("0.40")


@pytest.mark.parametrize("settings", [{"whole": True}, {"readings": {"plan_expiry": "day_after"}}])
def test_other_rules_set_a_checkpoint_aside(ledger, read_whole, settings):
    with Ledger(ledger._access.location, **settings) as other:
        assert (june(other).overcharged, read_whole) == (D("0.30"), [LINE])


def test_a_snapshot_that_its_close_did_not_keep_is_not_used(ledger, read_whole):
    [(state,)] = execute(ledger._access.location, "SELECT state FROM {snapshots}")
    body = state[32:].replace(b"standardica", b"opustencija")
    execute(
        ledger._access.location, "UPDATE {snapshots} SET state = ?", [sha256(body).digest() + body]
    )
    assert (june(ledger).overcharged, read_whole) == (D("0.30"), [LINE])


def test_a_monthly_opening_is_checked_without_the_earlier_months(ledger, tmp_path, read_whole):
    ledger.close("2026-06")
    july = """
        2026-07-01 00:00  open tariff=standardica amount=48.10
        2026-07-09 10:00  call to=061222666 duration=60 charged=0.20
        2026-07-20 10:00  balance amount=47.00
    """
    add(ledger._access.location, tmp_path, july, "july.csv")
    found = ledger.audit(months="2026-07")
    assert (found.checked, found.overcharged, read_whole) == (3, D("0.90"), [])


def test_a_customer_base_gives_the_same_with_and_without_its_closes(tmp_path, read_whole):
    def answers(**options):
        found = ledger.reconcile(start="2026-07", end="2026-07", **options)
        return found, ledger.audit(months="2026-07", top=None, **options)

    with Ledger(str(tmp_path / "ledger.db"), prices=["example"]) as ledger:
        ledger.import_files(*write_months(tmp_path, 20, 4))
        expected = answers()
        ledger.close("2026-06")
        read_whole.clear()
        assert answers() == expected
        ledger.close("2026-07")
        assert (answers(), read_whole) == (expected, [])
        assert answers(workers=2) == expected
    assert expected[1].flagged_count == expected[1].month_before.flagged_count == 20
