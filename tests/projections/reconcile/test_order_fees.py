"""A fee that has a row of its own belongs to the order that can have cost it."""

import pytest

from tests.reconciling import faults, reconciled

# The example list: a melody costs 2.00, its renewal 1.00, and a month of mTON 1.50.
ON_BH = "2026-05-01 09:00 activate tariff=bh-prepaid amount=20\n"
BOUGHT = """
2026-05-02 09:03 mton text=SEVDA
2026-05-02 09:04 charge item=download amount=2
2026-05-02 09:04 renewal item=mton charged=1.50
"""


@pytest.mark.parametrize("command", ["POMOC", "ODJAVA", "SEVDX"])
def test_a_command_that_costs_nothing_does_not_take_the_next_ones_fee(command):
    """[mton 6, 15] Help and leaving are free, and a mistyped code buys nothing."""
    assert faults(f"{ON_BH}2026-05-02 09:00 mton text={command}{BOUGHT}") == []


def test_a_melody_bought_elsewhere_is_not_the_price_of_asking_for_help():
    history = """
    2026-05-02 09:00 mton text=POMOC
    2026-05-02 09:04 charge item=download amount=2
    """
    assert faults(ON_BH + history) == []


@pytest.mark.parametrize(("amount", "overcharged"), [(2, 0), (3, 1)])
def test_each_of_two_melodies_has_its_own_fee(amount, overcharged):
    second = f"""
    2026-05-02 09:06 mton text=EMINA
    2026-05-02 09:07 charge item=download amount={amount}
    """
    found = reconciled(ON_BH + BOUGHT + second)
    assert (found.overcharged, found.undercharged) == (overcharged, 0)


def test_with_dates_alone_the_fees_go_to_the_orders_in_turn():
    history = """
    2026-05-02 mton text=SEVDA
    2026-05-02 charge item=download amount=2
    2026-05-02 renewal item=mton charged=1.50
    2026-05-02 mton text=EMINA
    2026-05-02 charge item=download amount=2
    """
    assert faults(ON_BH + history) == []


def test_a_melody_that_is_paid_for_twice_is_an_overcharge():
    again = "2026-05-02 09:05 charge item=download amount=2"
    assert reconciled(ON_BH + BOUGHT + again).overcharged == 2


def test_a_plans_fee_belongs_to_the_order_that_was_carried_out():
    """[dopuna 7] The first order is refused for want of funds."""
    history = """
    2026-06-01 09:00 activate tariff=standardica amount=5
    2026-06-02 09:00 plan_on item=dopuna-m
    2026-06-02 09:04 topup amount=10
    2026-06-02 09:06 plan_on item=dopuna-m
    2026-06-02 09:07 renewal item=dopuna-m charged=12
    """
    found = reconciled(history)
    assert (found.differences, found.questions) == ((), ())
