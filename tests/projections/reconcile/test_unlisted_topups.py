"""Dopuna records that give dates without times and no top-ups accuse nobody."""

from tests.reconciling import reconciled

ON_PLAN = """
2026-06-01 activate tariff=standardica amount=13
2026-06-01 plan_on item=dopuna-m charged=12
"""


def assert_only_asks_for_top_ups(history):
    found = reconciled(ON_PLAN + history, deny=["unlisted_period", "network_fee"])
    assert (found.differences, found.contestable) == ((), ())
    assert [each.kind for each in found.questions] == ["missing_topup"]


def test_a_plan_that_is_renewed_a_day_late_had_waited_for_its_top_up():
    """[dopuna 16] It lapsed on 1 July, so an SMS before the next day's top-up is paid for."""
    assert_only_asks_for_top_ups("""
    2026-07-02 sms to=065222333 charged=0.07
    2026-07-02 renewal item=dopuna-m charged=12
    2026-07-03 call to=065222333 duration=60 charged=0
    """)


def test_a_balance_on_the_day_of_a_renewal_may_be_of_before_it():
    """21 less the renewal's 12 is 9, and an unlisted 10 make 19. Nothing went missing from 21."""
    assert_only_asks_for_top_ups("""
    2026-07-01 balance amount=21
    2026-07-01 renewal item=dopuna-m charged=12
    2026-07-10 balance amount=19
    """)
