from decimal import Decimal

import pytest

from tests.reconciling import ON_EKSTRA, ON_PLAN, faults, reconciled, unchecked


@pytest.mark.parametrize(
    ("record", "expected"),
    [
        ("call to=051212345 duration=170 charged=0.60", "inside_allowance 0.60"),
        ("sms to=061222333 charged=0.07", "inside_allowance 0.07"),
        ("call to=063111222 duration=60 charged=0.40", "wrong_interval 0.20"),
        ("call to=063111222 duration=90 charged=0.30", "wrong_interval -0.10"),
        ("call to=063111222 duration=290 charged=1.25", "wrong_price 0.25"),
        ("call to=063111222 duration=170 charged=1.20", "charged_twice 0.60"),
        ("call to=063111222 duration=170 direction=in charged=0.60", "not_chargeable 0.60"),
        ("call to=122 duration=30 charged=0.20", "not_chargeable 0.20"),
        ("call to=063111222 duration=170 charged=0", "not_charged -0.60"),
        ("call to=063111222 duration=410 charged=1.93", "unexplained 0.53"),
        ("plan_on item=dopuna-s charged=8", "refused_order 8.00"),
        ("option_on item=internet-500mb charged=3.50", "wrong_price 0.50"),
        ("option_on item=internet-500mb charged=6", "charged_twice 3.00"),
    ],
)
def test_a_wrong_charge_gets_its_likely_cause(record, expected):
    assert faults(f"{ON_PLAN}2026-06-03 10:00 {record}") == [expected]


def test_when_nothing_fits_it_says_so():
    found = reconciled(f"{ON_PLAN}2026-06-03 10:00 call to=063111222 duration=410 charged=1.93")
    assert found.differences[0].cause.startswith("No known cause fits")


def test_a_cause_that_fits_many_records_beats_one_that_fits_each_alone():
    calls = [(60, "0.40"), (120, "0.80"), (170, "1.20"), (240, "1.60")]
    history = "".join(
        f"2026-06-0{day} 10:00 call to=063111222 duration={seconds} charged={charged}\n"
        for day, (seconds, charged) in enumerate(calls, 2)
    )
    assert {each.kind for each in reconciled(ON_PLAN + history).differences} == {"charged_twice"}


@pytest.mark.parametrize(
    ("charged", "agrees"),
    [("0.2135", True), ("0.214", True), ("0.21", True), ("0.2", False), ("0.2100", False)],
)
def test_a_claim_agrees_when_the_due_amount_rounds_to_its_own_decimals(charged, agrees):
    call = f"2026-03-02 10:00 call to=061222333 duration=61 charged={charged}"  # 0.21 × 61/60
    assert (faults(ON_EKSTRA + call) == []) is agrees


def test_a_top_up_is_not_charged_with_the_renewal_that_it_sets_off():
    history = """
    2026-06-01 09:00  activate tariff=standardica amount=12
    2026-06-01 09:10  plan_on item=dopuna-m
    2026-07-05 10:00  topup amount=20 charged={}
    """
    assert faults(history.format("0")) == []
    assert faults(history.format("12")) == ["not_chargeable 12.00"]


def test_the_greater_of_the_subsidy_and_the_remaining_minimums_is_named():
    history = """
    2026-03-01 09:00  commit months=12 subsidy=100
    2026-03-31 10:00  terminate charged=193.05
    """  # 11 × 17.55
    assert faults(ON_EKSTRA + history) == ["greater_penalty 93.05"]


def test_basis_is_what_the_due_amount_rests_on():
    history = """
    2026-06-02 10:00  call to=063111222 duration=30 charged=0.50
    2026-06-03 10:00  call to=+4915112345678 duration=30 charged=1.50
    2026-06-04 10:00  plan_off
    2026-06-05 10:00  call to=063111222 duration=30 charged=0.50
    """
    bases = [each.basis for each in reconciled(ON_PLAN + history).differences]
    assert bases == ["published", "example", "assumed"]


def test_a_difference_that_another_reading_would_remove_says_which():
    history = """
    2026-06-02 10:00  data volume=210MB charged=2.00
    2026-06-03 10:00  sms to=061222333 charged=0.07
    """
    found = reconciled(ON_PLAN + history)
    assert [each.removed_by for each in found.differences] == ["after_plan_data=charged", None]
    (effect,) = found.by_reading
    assert (effect.overcharged, effect.change) == (Decimal("0.07"), -2)
    other = {"after_plan_data": "charged"}
    assert faults(ON_PLAN + history, readings=other) == ["inside_allowance 0.07"]


def test_a_charge_with_no_known_price_is_named_and_not_passed():
    found = reconciled(f"{ON_EKSTRA}2026-03-02 call to=061222333 duration=61 charged=9", prices=())
    assert (found.claims, found.checked, found.differences) == (1, 0, ())
    assert found.unchecked[0].price == "tariffs.ekstra-15.call.bih"


@pytest.mark.parametrize("start", ["", "2026-06-05 10:00 open tariff=standardica amount=5"])
def test_charges_before_the_records_say_the_tariff_are_not_overcharges(start):
    found = reconciled(f"2026-06-02 10:00 call to=061222333 duration=61 charged=0.40\n{start}")
    assert (found.differences, unchecked(found)) == ((), {"no_start": 1})


def test_a_charge_after_termination_is_overcharged_in_full():
    history = "2026-06-02 10:00 terminate\n2026-06-03 10:00 sms to=061222333 charged=0.07"
    assert faults(ON_PLAN + history) == ["no_service 0.07"]


def test_a_mistyped_mton_command_gives_no_claim():
    history = """
    2026-06-01 09:00  activate tariff=bh-prepaid amount=10
    2026-06-02 09:00  mton text=NEMA charged=2
    2026-06-03 09:00  balance amount=8
    """
    found = reconciled(history)
    assert (found.differences, unchecked(found)) == ((), {"mistyped_command": 1})


def test_an_allowance_that_was_only_assumed_to_be_unused_is_no_firm_ground():
    history = """
    2026-06-20 09:00  open tariff=standardica amount=10 item=dopuna-m until=2026-06-25
    2026-06-21 09:00  call to=065111222 duration=60 charged=0.20
    """
    assert [(each.kind, each.amount) for each in reconciled(history).questions] == [
        ("running_plan", Decimal("0.20"))
    ]
    (difference,) = reconciled(history, whole=True).differences
    assert difference.basis == "assumed"
    assert "what was left is assumed" in difference.cause
