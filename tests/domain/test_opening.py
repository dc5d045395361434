"""An `open` states what was already running when the records begin."""

from domain.line.timeline import Opening, Timeline
from domain.money import KM
from domain.replay import replay
from tests.domain.told import Told, km
from tests.histories import LINE, facts, rules

UNDATED = "2026-10-01 00:00 open tariff=standardica item=dopuna-m amount=30"


def test_a_plan_with_no_end_renews_when_the_records_first_say_so_and_then_by_its_days():
    told = Told(UNDATED, "2026-10-18 14:22 renewal item=dopuna-m charged=12", at="2026-11-20")
    assert told.when("renewed") == ["2026-10-18 14:22", "2026-11-17 14:22"]
    assert told.balance == 6


def test_a_plan_with_no_end_costs_nothing_until_it_must_have_ended():
    assert Told(UNDATED, at="2026-10-30").balance == 30
    told = Told(UNDATED, at="2026-10-31")
    assert [each.assumes for each in told.outcomes("renewed")] == [("opening_end",)]
    assert told.outcomes("notified") == []


def test_a_plan_whose_end_is_past_has_lapsed_and_waits_for_a_topup():
    told = Told(
        "2026-10-01 00:00 open tariff=standardica item=dopuna-m amount=3 until=2026-09-20",
        "2026-10-02 10:00 call to=065222333 duration=60",
        "2026-10-05 10:00 topup amount=10",
    )
    assert told.when("renewed") == ["2026-10-05 10:00"]
    assert told.balance == km("0.80")


def test_naming_the_same_plan_next_month_does_not_move_its_end():
    told = Told(
        "2026-09-20 10:00 activate tariff=standardica amount=30",
        "2026-09-20 10:05 plan_on item=dopuna-m",
        "2026-10-01 00:00 open tariff=standardica item=dopuna-m",
        at="2026-11-01",
    )
    assert told.when("renewed") == ["2026-10-20 10:05"]


def test_a_prepaid_option_has_what_was_left_of_it_beside_a_plan():
    told = Told(
        "2026-10-01 00:00 open tariff=standardica item=dopuna-s amount=5 until=2026-10-20",
        "2026-10-01 00:00 open tariff=standardica item=internet-2gb until=2026-10-09 volume=3MB",
        "2026-10-02 10:00 data volume=4MB",
    )
    assert told.balance == km("4.80")
    assert told.state.plan.name == "dopuna-s"


def test_a_monthly_option_is_on_the_bill_of_a_whole_month():
    told = Told(
        "2026-04-01 00:00 open tariff=ekstra-15 item=ekstra-minute",
        "2026-04-20 10:00 call to=061222333 duration=12000",
        at="2026-05-01",
    )
    assert told.bills == {"2026-04": km("27.00")}
    assert told.charges("option") == "6 6"


def test_a_monthly_option_was_paid_for_before_records_that_begin_in_mid_month():
    told = Told("2026-04-10 00:00 open tariff=ekstra-15 item=ekstra-minute", at="2026-05-01")
    assert told.when("charge", "option") == ["2026-05-01 00:00"]


def test_mton_takes_its_next_fee_when_the_opening_record_or_else_the_listing_says():
    opened = "2026-03-01 00:00 open tariff=bh-prepaid amount=20 item=mton"
    fees = ["2026-03-10 10:00", "2026-04-10 10:00"]
    assert Told(opened + ' "until=2026-03-10 10:00"', at="2026-04-11").when("renewed") == fees
    listed = Told(opened, "2026-03-10 10:00 renewal item=mton", at="2026-04-11")
    assert listed.when("renewed") == fees


def test_what_the_tariff_cannot_have_is_a_finding_and_costs_nothing():
    for item in ("mton", "ekstra-minute"):
        told = Told(f"2026-03-01 open tariff=standardica amount=20 item={item}", at="2026-06-01")
        assert (told.findings, told.balance) == ({"not_eligible": 1}, 20)


def test_an_open_that_only_names_a_plan_keeps_the_balance_given_with_the_tariff():
    under = rules()
    history = facts("2026-10-01 open tariff=standardica item=dopuna-m until=2026-10-18", under)
    line = replay(Timeline(LINE, history, under.prices, Opening("standardica", 30 * KM)), under)
    assert (line.balance, line.terms.running_plan().name) == (30 * KM, "dopuna-m")
