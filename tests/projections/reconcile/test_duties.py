"""Duties that no figure shows: novotel's answers, and rules beyond the five texts."""

import pytest

from tests.domain.told import Told, km, own_list
from tests.reconciling import reconciled

SUSPENDED = """
2026-03-01 09:00 activate tariff=mreza-s
2026-04-01 10:00 data volume=30MB roaming=TR charged=150
"""
REQUESTED = """
2026-03-01 09:00 activate tariff=mreza-s
2026-03-01 10:00 limit_off
2026-03-02 10:00 data volume=60MB roaming=TR charged=300
2026-03-02 12:00 limit_request
"""
ON_DOPUNA = "2026-07-01 09:00 activate tariff=standardica amount=40\n"


def points(history, **options):
    return {each.kind: each.amount for each in reconciled(history, **options).contestable}


@pytest.mark.parametrize(("paid", "status"), [(150, "active"), (151, "suspended"), (165, "active")])
def test_paying_exactly_the_spend_restores_the_line_though_a_bill_is_open(paid, status):
    assert Told(SUSPENDED, f"2026-04-02 10:00 payment amount={paid}").state.status == status


@pytest.mark.parametrize(("until", "is_late"), [("2026-03-03 11:00", False), ("2026-03-04", True)])
def test_a_request_needs_an_answer_within_a_day(until, is_late):
    assert ("no_answer" in points(REQUESTED, at=until)) == is_late


@pytest.mark.parametrize(("day", "is_late"), [("03 09:00", False), ("05 09:00", True)])
def test_a_line_that_has_paid_is_restored_within_a_day(day, is_late):
    history = f"""{SUSPENDED}
    2026-04-01 10:01 suspend reason=limit
    2026-04-02 10:00 payment amount=150
    2026-04-{day} resume
    """
    assert ("late_reactivation" in points(history)) == is_late


@pytest.mark.parametrize(("country", "above"), [("RS", km("2.80")), ("AT", None)])
def test_roaming_in_the_western_balkans_costs_no_more_than_at_home(country, above):
    call = f"2026-07-02 10:00 call to=061222333 duration=60 roaming={country} charged=3.00"
    assert points(ON_DOPUNA + call, prices=()).get("above_home_price") == above


@pytest.mark.parametrize(("left", "is_free"), [("07-05", True), ("10-05", False)])
def test_a_penalty_for_leaving_just_after_a_rise_can_be_contested(left, is_free):
    prices = own_list("""
    tariffs.ekstra-25.minimum = 29.25
    [[changes]]
    from = 2026-07-01
    tariffs.ekstra-25.minimum = 35
    """)
    history = f"""
    2026-03-01 09:00 activate tariff=ekstra-25
    2026-03-01 09:05 commit months=12 subsidy=100
    2026-{left} 18:00 terminate charged=100
    """
    assert ("exit_after_rise" in points(history, prices=[prices])) == is_free


@pytest.mark.parametrize(
    ("first", "second", "amount"),
    [
        ("call to=061222444 duration=300 charged=1", "18:00:01", 1),
        ("call to=061222444 duration=300 charged=1", "18:05:01", None),
        ("data volume=2MB charged=0.40", "18:00:00", km("0.40")),
    ],
)
def test_one_record_under_two_ids_is_listed_twice(first, second, amount):
    history = f"{ON_DOPUNA}2026-07-04 18:00:00 {first} id=a\n2026-07-04 {second} {first} id=b"
    assert points(history).get("listed_twice") == amount


def test_a_reading_is_named_where_the_default_favours_the_operator():
    found = reconciled("""
    2026-03-01 09:00 activate tariff=mreza-s
    2026-03-02 10:00 data volume=100MB roaming=TR charged=500 "received=2026-03-02 10:30"
    """)
    changes = {each.reading: each.contestable_change for each in found.by_reading}
    assert (found.contestable, changes["late_roaming=over_limit"]) == ((), 350)
