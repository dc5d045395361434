"""Honest records whose start, end or labels are loose. None of them is the operator's fault."""

from decimal import Decimal

import pytest

from tests.commands import tefter
from tests.histories import write_csv
from tests.reconciling import ON_PLAN, faults, reconciled

FREE_CALLS = """
2026-09-02 10:00 call to=065511203 duration=130 charged=0
2026-09-05 11:00 sms to=061450981 charged=0
2026-09-09 12:00 call to=066874120 duration=240 charged=0
"""
DAYS_PAID = ("09-15", "09-25", "10-05", "10-15", "10-25", "11-05")
# The example list: 17.55 a month. Leaving on 30 April leaves May and June of this contract.
LEAVES = "2026-04-30 12:00 terminate charged=35.10"
CONTRACT = "commit months=12 subsidy=300"


def asked(found):
    return [(each.kind, each.amount) for each in found.questions if each.amount]


def test_a_listing_may_call_each_renewal_an_activation():
    history = f"""2026-09-01 00:00 open tariff=standardica amount=40 {FREE_CALLS}
        2026-09-13 10:22 plan_on item=dopuna-m charged=12
        2026-09-20 12:00 call to=066874120 duration=240 charged=0
        2026-10-13 10:22 plan_on item=dopuna-m charged=12
        2026-10-20 12:00 call to=066874120 duration=240 charged=0"""
    found = reconciled(history)
    assert (found.differences, found.contestable) == ((), ())
    assert asked(found) == [("running_plan", 12)]


def test_a_plan_of_unknown_age_may_have_ended_before_the_next_was_ordered():
    history = f"""2026-09-01 00:00 open tariff=standardica amount=40 item=dopuna-m {FREE_CALLS}
        2026-09-15 09:00 plan_on item=dopuna-l charged=19"""
    assert (faults(history), asked(reconciled(history))) == ([], [("running_plan", 19)])
    assert faults(history.replace("dopuna-m", "dopuna-m until=2026-09-25")) == [
        "refused_order 19.00"
    ]


@pytest.mark.parametrize(
    "rows",
    [
        "2026-06-15 10:00 plan_on item=dopuna-m charged=12",
        "2026-07-01 09:10 renewal item=dopuna-m charged=12\n"
        "2026-07-01 09:30 plan_on item=dopuna-m charged=12",
    ],
)
def test_an_order_charged_in_a_period_that_is_on_record_is_still_a_fault(rows):
    assert faults(ON_PLAN + rows) == ["refused_order 12.00"]


def test_a_plan_that_stops_for_good_is_told_by_what_was_free():
    paid = (f"2026-{day} 12:00 call to=066874120 duration=60 charged=0.20" for day in DAYS_PAID)
    found = reconciled(FREE_CALLS + "\n".join(paid), tariff="standardica")
    assert (found.differences, found.checked) == ((), found.claims)
    assert [each.values["item"] for each in found.questions] == ["dopuna-s"]


def test_an_opening_balance_may_be_rounded():
    """It was 9.9955. At 0.20 a megabyte, 512 KB leave 9.8955, and 20 KB more leave 9.8916."""
    history = """
        2026-06-01 00:00 open tariff=standardica amount=10.00
        2026-06-02 10:00 data volume=512KB charged=0.10
        2026-06-02 11:00 balance amount=9.90
        2026-06-03 10:00 data volume=20KB charged=0.0039
        2026-06-03 11:00 balance amount={}"""
    assert faults(history.format("9.89")) == []
    assert faults(history.format("9.88")) == ["money_gone 0.0161"]


def test_a_late_record_from_before_a_months_opening_is_no_missing_money():
    history = """
        2026-03-10 09:59 open tariff=standardica amount=20
        2026-03-10 10:00 call to=061000903 duration=300 charged=1.00
        2026-04-10 09:59 open tariff=standardica amount=19
        2026-04-10 10:00 call to=061000903 duration=300 charged=1.00
        2026-05-10 09:59 open tariff=standardica amount={}
        2026-04-02 10:00 call to=061000903 duration=600 charged=2.00"""
    assert faults(history.format(16)) == []
    assert reconciled(history.format(13)).overcharged > 0


def test_a_month_without_records_leaves_the_plans_dates_in_doubt():
    """July's top-up is not on record, so the replay lapses a plan that the operator renewed."""
    history = """
        2026-06-01 09:00 activate tariff=standardica amount=12
        2026-06-01 09:10 plan_on item=dopuna-m charged=12
        2026-08-01 00:00 open tariff=standardica amount=5
        2026-08-06 10:00 topup amount=20
        2026-08-30 09:10 renewal item=dopuna-m charged=12
        2026-08-31 10:00 call to=061000903 duration=60 charged=0.50"""
    found = reconciled(history)
    assert [each.difference for each in found.differences] == [Decimal("0.30")]


@pytest.mark.parametrize(
    "history",
    [
        f"2025-07-01 10:00 {CONTRACT}\n2026-04-01 00:00 open tariff=ekstra-15",
        "2024-07-20 10:00 activate tariff=ekstra-15\n"
        f"2024-07-20 10:00 {CONTRACT}\n2025-07-01 10:00 {CONTRACT}",
    ],
    ids=["before the records", "while another runs"],
)
def test_a_penalty_under_a_commitment_that_had_no_effect_is_a_question(history):
    found = reconciled(f"{history}\n{LEAVES}")
    assert (found.differences, asked(found)) == ((), [("unknown_subsidy", Decimal("35.10"))])
    assert "since=DAY" in found.questions[0].ask


def test_a_refund_that_was_taken_back_is_owed_again():
    refunded = f"""{ON_PLAN}
        2026-06-02 10:00 call to=061222333 duration=60 charged=5.20
        2026-06-03 10:00 credit amount=5
        """
    reversal = "2026-06-05 10:00 reversal amount=5"
    assert reconciled(refunded + reversal).owed == 5
    assert reconciled(f"{refunded}2026-06-04 10:00 topup amount=5\n{reversal}").owed == 0


def test_a_mistaken_plan_or_balance_of_the_users_is_not_held_against_the_operator(tmp_path):
    renewed = write_csv(
        tmp_path / "a.csv", f"{FREE_CALLS}2026-09-13 10:22 renewal item=dopuna-m charged=12"
    )
    told = tmp_path / "b.csv"
    told.write_text("Datum;Usluga;Broj;Iznos;Stanje\n02.09.2026 10:00:05;SMS;061450981;0,07;9,93\n")
    for file, *given, obstacle in (
        (renewed, "--plan", "dopuna-s", "other_plan"),
        (told, "--balance", "50", "given_balance"),
    ):
        options = ("--line", "065123456", "--tariff", "standardica", "--format", "json")
        found = tefter("reconcile", file, *options, *given).json
        assert (found["differences"], [e["kind"] for e in found["unchecked"]]) == ([], [obstacle])


def test_a_free_record_between_two_paid_ones_is_no_sign_of_a_plan():
    """No plan's 80 messages begin and run out between two messages of one day."""
    day = """
        2026-09-{0} 10:00 sms to=061450981 charged=0.07
        2026-09-{0} 11:00 sms to=061450981 charged=0
        2026-09-{0} 12:00 sms to=061450981 charged=0.07"""
    found = reconciled(day.format(10) + day.format(20), tariff="standardica")
    assert (found.questions, found.undercharged) == ((), Decimal("0.14"))
