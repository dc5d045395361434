"""A later `open` restates nothing of a plan that the records already show."""

import pytest

from tests.domain.told import Told

ON_PLAN = (
    "2026-09-20 08:00 activate tariff=standardica amount=50",
    "2026-09-20 09:00 plan_on item=dopuna-m",
    "2026-09-25 10:00 call to=065222333 duration=3000",
)
OPEN = "2026-10-01 00:00 open tariff=standardica item=dopuna-m"


def minutes_left(*history, **options):
    return Told(*history, **options).state.left.seconds // 60


@pytest.mark.parametrize(
    "stated", ["", "until='2026-10-20 09:00'", "until=2026-10-20", "until=2026-10-21 minutes=30"]
)
def test_it_neither_fills_nor_drains_an_allowance_that_the_records_count(stated):
    assert minutes_left(*ON_PLAN, f"{OPEN} {stated}") == 50


def test_it_gives_what_is_left_where_the_records_only_assumed_that():
    first = "2026-09-24 00:00 open tariff=standardica item=dopuna-m until=2026-10-20"
    assert minutes_left(first, ON_PLAN[2], f"{OPEN} until=2026-10-20 minutes=30") == 30
    assert minutes_left(f"{first} minutes=90", ON_PLAN[2], f"{OPEN} minutes=30") == 40


def test_it_does_not_move_the_end_of_a_period_whose_order_is_listed():
    told = Told(*ON_PLAN, f"{OPEN} until='2026-10-18 09:00'", at="2026-10-25")
    assert told.when("renewed") == ["2026-10-20 09:00"]


def test_it_dates_a_period_whose_renewal_is_not_listed():
    later = "2026-11-01 00:00 open tariff=standardica item=dopuna-m until='2026-11-24 12:00'"
    told = Told(*ON_PLAN, later, at="2026-11-30")
    assert told.when("renewed") == ["2026-10-20 09:00", "2026-11-24 12:00"]


def test_it_revives_a_plan_that_was_switched_off_only_with_new_dates():
    off = (*ON_PLAN, "2026-09-26 10:00 plan_off")
    assert Told(*off, f"{OPEN} until='2026-10-20 09:00'").state.plan is None
    assert Told(*off, f"{OPEN} until='2026-10-28 11:00'").state.plan.name == "dopuna-m"


def test_it_does_not_fill_an_option_again():
    history = (
        ON_PLAN[0],
        "2026-09-20 09:00 option_on item=internet-2gb",
        "2026-09-21 09:00 data volume=1GB",
        "2026-10-01 00:00 open tariff=standardica item=internet-2gb until=2026-10-20",
    )
    assert Told(*history).state.left.kb == 1024 * 1024
