from decimal import Decimal

import pytest

from domain.calendar import first_day
from domain.errors import InputError
from domain.line.timeline import Timeline
from domain.money import to_km
from domain.replay import replay
from projections.bill import bill_of, month
from projections.booking import Books
from projections.wording import Language
from tefter.reading.spelling import moment
from tests.histories import LINE, facts, rules
from tests.lives import KINDS, life

CONTRACT = """
2026-03-01 09:00 activate tariff=ekstra-15 holder=First
2026-03-09 10:00 call to=061222333 duration=600 charged=2.10
2026-03-10 10:00 call to=094123456 duration=60 charged=2.00
2026-04-05 10:00 payment amount=10
2026-04-06 10:00 transfer holder=Second
2026-04-07 10:00 sms to=061222333 charged=0.09
"""
PREPAID = """
2026-03-01 09:00 activate tariff=standardica amount=30
2026-03-01 09:10 plan_on item=dopuna-s
2026-04-02 10:00 topup amount=5
2026-04-03 10:00 call to=061222333 duration=61
2026-05-01 00:00 plan_off
"""


def billed(history, period=None, at=None, under=None):
    under = under or rules("example")
    found = facts(history, under) if isinstance(history, str) else history
    timeline = Timeline(found[0].line or LINE, found, under.prices)
    day, at = period and first_day(period), at and moment(at)
    return bill_of(month(timeline, under, Language(), day, at), Books.of(()), Language())


def test_a_premium_call_is_added_on_top_of_the_minimum():
    bill = billed(CONTRACT)
    assert (bill.period, bill.state, bill.holder) == ("2026-03", "issued", "First")
    assert {line.kind: line.amount for line in bill.lines} == {
        "call": Decimal("4.10"),
        "minimum": Decimal("15.45"),
    }
    figures = bill.minimum, bill.counted, bill.total, bill.vat, bill.paid, bill.owed
    assert list(map(str, figures)) == ["17.55", "2.10", "19.55", "2.84", "10.00", "9.55"]


def test_the_running_month_is_a_draft_that_already_holds_the_minimum():
    bill = billed(CONTRACT, "2026-04")
    assert (bill.state, bill.holder, bill.total) == ("draft", "Second", Decimal("17.55"))
    assert bill.owed_before == Decimal("9.55")


def test_a_draft_leaves_out_what_happened_after_the_moment_asked():
    assert billed(CONTRACT, "2026-03", at="2026-03-09 12:00").total == Decimal("17.55")


def test_a_bill_that_lacks_a_price_names_it_and_taints_later_ones():
    march, april = (billed(CONTRACT, each, under=rules()) for each in ("2026-03", "2026-04"))
    assert (march.complete, march.missing) == (False, ("tariffs.ekstra-15.minimum",))
    assert (march.total, march.earlier_complete) == (Decimal("4.10"), True)
    assert not april.earlier_complete


def test_a_switch_names_both_tariffs_and_only_on_that_months_bill():
    history = CONTRACT + "2026-04-16 switch tariff=ekstra-25\n2026-05-02 payment amount=1"
    assert [billed(history, f"2026-0{n}").tariffs for n in (3, 4, 5)] == [
        ("ekstra-15",),
        ("ekstra-15", "ekstra-25"),
        ("ekstra-25",),
    ]


def test_roaming_that_arrives_after_termination_is_on_a_further_bill():
    late = "2026-04-08 10:00 sms to=061222333 roaming=DE received=2026-04-20\n2026-04-10 terminate"
    (further,) = billed(CONTRACT + late, "2026-04", at="2026-05-02").further
    assert [(line.kind, line.count, line.amount) for line in further.lines] == [
        ("sms", 1, Decimal("0.50"))
    ]


def test_a_prepaid_line_gets_a_statement_of_the_month():
    bill = billed(PREPAID, "2026-04")
    figures = bill.opening_balance, bill.money_in, bill.total, bill.closing_balance
    assert bill.state == "prepaid"
    assert list(map(str, figures)) == ["14.00", "5.00", "8.40", "10.60"]


def test_a_month_outside_the_records_is_an_error_that_names_those_inside():
    with pytest.raises(InputError, match="2026-03 to 2026-04"):
        billed(CONTRACT, "2026-02")


@pytest.mark.parametrize("kind", KINDS)
def test_each_bills_lines_add_up_to_it_and_every_charge_is_on_one(kind):
    under = rules("example")
    for seed in range(4):
        lived = life(seed, kind, odd=seed % 2, steps=60)
        months = [billed(lived, each, under=under) for each in billed(lived, under=under).periods]
        bills = [each for first in months for each in (first, *first.further)]
        for bill in bills:
            assert sum(line.amount for line in bill.lines) == bill.total, (seed, bill.period)
        line = replay(Timeline(lived[0].line, lived, under.prices), under)
        unbilled = line.period.total if line.period else 0
        settled = sum(each.total for each in bills if each.state != "draft")
        assert settled == to_km(sum(line.totals.values()) - unbilled), seed
