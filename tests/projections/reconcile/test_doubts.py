"""What is said when the records settle only part of a question."""

from decimal import Decimal

import pytest

from tests.reconciling import ON_EKSTRA, ON_PLAN, faults, reconciled

SUBSIDISED = """
2026-02-01 09:00  activate tariff=ekstra-25
2026-02-01 09:10  commit months=12 subsidy=100
"""
DEAR_CALL = "2026-03-17 10:00  call to=061222333 duration=60 charged=1.21\n"


def test_a_penalty_above_the_subsidy_is_wrong_though_no_minimum_is_known():
    found = reconciled(SUBSIDISED + "2026-03-31 12:00  terminate charged=292.50", prices=())
    (difference,) = found.differences
    assert (difference.due, difference.difference) == (100, Decimal("192.50"))
    assert (difference.kind, difference.clause) == ("greater_penalty", "ekstra 17")
    assert "not known" in difference.cause


def test_a_penalty_within_the_subsidy_cannot_be_checked_without_the_minimum():
    found = reconciled(SUBSIDISED + "2026-03-31 12:00  terminate charged=100", prices=())
    assert (found.differences, found.checked, found.claims) == ((), 0, 1)


@pytest.mark.parametrize(("start", "basis"), [("activate", "published"), ("open", "assumed")])
def test_a_penalty_may_be_due_under_a_contract_that_the_records_lack(start, basis):
    history = f"2026-03-01 09:00  {start} tariff=ekstra-15\n2026-03-20 12:00  terminate charged=90"
    (difference,) = reconciled(history, whole=True).differences
    assert (difference.difference, difference.basis, difference.clause) == (90, basis, "ekstra 17")
    found = reconciled(history)
    assert (found.overcharged, found.in_question) == (0, 90)


@pytest.mark.parametrize(
    ("tariff", "order", "clause"),
    [
        ("ekstra-15", "switch tariff=ekstra-25", "ekstra 5"),
        ("optimum-25", "favourite to=063111222", "optimum 8"),
        ("bh-postpaid", "mton_gift item=EMINA from=061111222", "mton 9"),
    ],
)
def test_a_charge_for_a_free_order_cites_the_clause_that_makes_it_free(tariff, order, clause):
    history = f"2026-03-01 09:00  activate tariff={tariff}\n2026-03-02 09:00  {order} charged=5"
    (difference,) = reconciled(history).differences
    assert (difference.kind, difference.clause) == ("not_chargeable", clause)


def test_a_wrong_charge_may_not_raise_a_bill_whose_minimum_is_still_to_be_met():
    (difference,) = reconciled(ON_EKSTRA + DEAR_CALL).differences
    assert "below its minimum" in difference.cause


def test_a_wrong_charge_stands_in_full_once_the_month_has_passed_its_minimum():
    long_call = "2026-03-18 10:00  call to=061222333 duration=6000 charged=21"
    (difference,) = reconciled(ON_EKSTRA + DEAR_CALL + long_call).differences
    assert "minimum" not in difference.cause


def test_a_bill_that_takes_what_the_last_left_out_says_so():
    found = reconciled(
        ON_EKSTRA
        + """
        2026-04-01 10:00  billed period=2026-03 amount=15.55
        2026-05-01 10:00  billed period=2026-04 amount=19.55
        """,
        whole=True,
    )
    first, second = found.differences
    assert (found.overcharged, found.undercharged) == (2, 2)
    assert first.put_right == second.at
    assert "make up for the bill for March 2026" in second.cause


def test_a_renewal_after_the_last_record_is_lacking_only_when_asked_about_a_later_day():
    history = ON_PLAN + "2026-07-01 09:10  renewal item=dopuna-m charged=12"
    assert faults(history) == []
    (difference,) = reconciled(history, at="2026-08-15").differences
    assert (difference.kind, difference.difference) == ("renewal_missing", -12)
    assert "records end on 1 Jul 2026" in difference.cause


def test_a_melody_renewed_at_the_full_price_is_a_wrong_price():
    history = """
    2026-01-10 09:00  activate tariff=bh-prepaid amount=20
    2026-01-10 10:00  mton text=SEVDA
    2026-01-20 10:00  mton text=SEVDA charged=2
    """
    assert faults(history) == ["wrong_price 1.00"]


def test_a_cause_calls_a_plan_by_its_title():
    found = reconciled(ON_PLAN + "2026-06-02 10:00  sms to=061222333 charged=0.07")
    assert "Dopuna:M" in found.differences[0].cause
