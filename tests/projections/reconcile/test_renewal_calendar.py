"""Renewals that keep coming at the wrong times, and renewals that were left out."""

from decimal import Decimal

import pytest

from tests.reconciling import faults, reconciled

# By [dopuna 11] it renews on 31 March, 30 April and 30 May.
START = """
2026-03-01 09:00  activate tariff=standardica amount={}
2026-03-01 09:10  plan_on item=dopuna-m charged=12
"""
MTEL = "call to=065222333"


def renewals(*days, item="dopuna-m", charged=12):
    return "".join(f"2026-{day} 09:10 renewal item={item} charged={charged}\n" for day in days)


EVERY_28_DAYS = START.format(100) + renewals("03-29", "04-26", "05-24")


def test_renewals_that_keep_coming_early_are_one_fault_of_what_was_paid_too_much():
    (fault,) = reconciled(EVERY_28_DAYS).differences
    assert (fault.kind, fault.difference, fault.clause) == ("wrong_period", 12, "dopuna 11")
    assert "after 28 days, where the terms give 30" in fault.cause


@pytest.mark.parametrize("last", ["2026-04-30 20:00", "2026-05-10 20:00"])
def test_it_is_reported_while_it_has_cost_nothing(last):
    history = START.format(100) + renewals("03-29", "04-26") + f"{last} balance amount=64"
    assert faults(history) == ["wrong_period 0.00"]


def test_renewals_that_keep_coming_late_are_no_gift():
    history = START.format(100) + renewals("04-03", "05-06") + "2026-06-05 balance amount=64"
    assert faults(history) == ["wrong_period 0.00"]


def test_usage_that_turns_on_the_dates_is_part_of_it_and_a_wrong_price_is_not():
    usage = f"""
    2026-03-10 10:00 {MTEL} duration=6000 charged=0
    2026-03-30 10:00 {MTEL} duration=600 charged=0
    2026-04-10 10:00 call to=061222333 duration=60 charged=0.25
    """
    # The terms leave no minutes for 30 March, so the early renewal saved 2.00.
    assert faults(EVERY_28_DAYS + usage) == ["wrong_price 0.05", "wrong_period 10.00"]


def test_it_is_found_where_the_balance_is_not_known():
    history = EVERY_28_DAYS.replace("activate", "open").replace(" amount=100", "")
    assert faults(history) == ["wrong_period 12.00"]


def test_an_extra_renewal_among_them_stays_a_fault_of_its_own():
    assert faults(EVERY_28_DAYS + renewals("04-05")) == [
        "renewal_not_due 12.00",
        "wrong_period 12.00",
    ]


def test_a_monthly_fee_that_is_taken_every_four_weeks_is_one_fault_too():
    history = """
    2026-03-01 09:00 activate tariff=bh-prepaid amount=20
    2026-03-01 09:10 mton text=PRIJAVA charged=1.50
    """
    taken = renewals("03-29", "04-26", "05-24", item="mton", charged="1.50")
    assert faults(history + taken) == ["wrong_period 1.50"]


def test_a_refund_may_come_before_the_last_of_them():
    assert reconciled(EVERY_28_DAYS + "2026-05-01 credit amount=12").owed == 0


def points(found):
    return [(each.kind, each.clause, each.amount) for each in found.contestable]


def test_a_top_up_that_did_not_renew_a_lapsed_plan_is_a_point_and_no_gift():
    found = reconciled(f"""{START.format("16.40")}
    2026-04-03 11:30 topup amount=10
    2026-04-05 10:00 {MTEL} duration=2100 charged=7
    2026-04-12 19:00 balance amount=7.40
    """)
    assert (found.differences, points(found)) == ((), [("missed_renewal", "dopuna 16", None)])


def test_its_amount_is_what_the_usage_cost_beyond_the_plan_and_the_next_renewal_is_right():
    found = reconciled(f"""{START.format(100)}
    2026-04-02 10:00 {MTEL} duration=4800 charged=16
    2026-04-05 09:10 topup amount=10
    {renewals("04-05", "05-05")}
    """)
    assert found.differences == ()
    assert points(found) == [("missed_renewal", "dopuna 11", Decimal(4))]


def test_a_plan_whose_minutes_were_given_was_renewed_though_nothing_was_taken():
    history = f"""{START.format(100)}{renewals("03-31")}
    2026-05-02 10:00 {MTEL} duration=60 charged=0
    2026-05-03 10:00 {MTEL} duration=60 charged=0
    """
    found = reconciled(history)
    assert (found.contestable, found.undercharged) == ((), 12)
