from decimal import Decimal

import pytest

from domain.line.timeline import Timeline
from domain.replay import run
from projections.booking import Books
from projections.history import history, with_own_charges
from projections.wording import Language
from tefter.reading.spelling import moment
from tests.histories import replayed, rules
from tests.lives import KINDS, life

PLAN = """
2026-03-01 09:00 activate tariff=standardica amount=30
2026-03-01 09:10 plan_on item=dopuna-s
2026-03-02 10:00 call to=065111222 duration=61
2026-03-03 10:00 call to=061222333 duration=61 id=c2
2026-04-02 10:00 sms to=061222333
"""


def listed(replay, start=None):
    return history(replay, Books.of(()), Language(), start and moment(start), None)


def test_a_charge_shows_its_clause_and_the_balance_after_it():
    charges = [each for each in listed(replayed(PLAN)).entries if each.event == "charge"]
    assert [(each.change, each.balance, each.clause) for each in charges] == [
        (Decimal("-8"), Decimal("22"), "dopuna 7"),
        (Decimal("-0.40"), Decimal("21.60"), "dopuna prices 2"),
        (Decimal("-8"), Decimal("13.60"), "dopuna 11"),
    ]


def test_a_covered_call_shows_its_clause_and_the_minutes_left():
    call = next(each for each in listed(replayed(PLAN)).entries if each.event == "call")
    assert (call.change, call.clause, call.left.seconds) == (None, "dopuna 8", 78 * 60)


def test_a_later_start_brings_the_balance_forward():
    found = listed(replayed(PLAN), "2026-03-03")
    assert found.opening_balance == 22
    assert found.entries[0].id == "c2"


def test_a_voided_fact_is_listed_and_moves_no_balance():
    found = listed(replayed(PLAN + "2026-03-05 void ref=c2"))
    (voided,) = (each for each in found.entries if each.state == "voided")
    assert (voided.id, voided.change, voided.balance) == ("c2", None, None)
    assert found.closing_balance == 14


def test_a_call_and_its_charge_can_share_a_row_under_the_calls_reference():
    entries = listed(replayed(PLAN)).entries
    (row,) = (each for each in with_own_charges(entries) if each.id == "c2")
    assert (row.change, row.balance, row.reference[0]) == (Decimal("-0.40"), Decimal("21.60"), "f")


def test_another_charge_is_listed_once_under_the_reference_that_voids_it():
    replay = replayed(PLAN + "2026-04-03 charge amount=2 item=vas")
    (row,) = (each for each in listed(replay).entries if each.at.day == 3 and each.at.month == 4)
    assert row.change == -2
    assert replay.timeline.named(row.reference) == replay.timeline.facts[-1:]


@pytest.mark.parametrize("kind", KINDS)
def test_the_changes_add_up_to_the_balance_and_no_two_rows_share_a_reference(kind):
    under = rules("example")
    for seed in range(4):
        facts = life(seed, kind, odd=seed % 2)
        found = listed(run(Timeline(facts[0].line, facts, under.prices), under))
        for rows in (found.entries, list(with_own_charges(found.entries))):
            assert sum(each.change or 0 for each in rows) == found.closing_balance
            assert len({each.reference for each in rows}) == len(rows)
        charges = [each for each in found.entries if each.kind and each.event == "charge"]
        assert all(each.change for each in charges)
