"""Bills of lines whose records are complete, so that a month with no usage had none."""

from decimal import Decimal
from functools import partial

import pytest

from tests import reconciling
from tests.reconciling import ON_EKSTRA, unchecked

faults = partial(reconciling.faults, whole=True)
reconciled = partial(reconciling.reconciled, whole=True)

# 22 of March's 31 days: a minimum of 12.4548.
FROM_THE_TENTH = "2026-03-10 09:00 activate tariff=ekstra-15\n"


def billed(amount, on="2026-04-05", period="2026-03"):
    return f"{on} billed period={period} amount={amount}\n"


@pytest.mark.parametrize("on", ["2026-03-31", "2026-04-01", "2026-06-15"])
def test_a_bill_is_checked_whatever_day_it_bears(on):
    assert faults(FROM_THE_TENTH + billed("12.45", on)) == []
    assert faults(FROM_THE_TENTH + billed("17.55", on)) == ["minimum_not_prorated 5.10"]


def test_a_whole_fee_for_part_of_a_month_is_named():
    history = "2026-06-16 09:00 activate tariff=mreza-s\n" + billed("15", "2026-07-03", "2026-06")
    assert faults(history) == ["fee_not_prorated 7.50"]


def test_a_minimum_added_on_top_of_the_spend_is_named():
    call = "2026-03-02 10:00 call to=061222333 duration=600\n"
    assert faults(ON_EKSTRA + call + billed("19.65")) == ["minimum_on_top 2.10"]


def test_a_discount_left_out_is_named():
    commit = "2026-03-01 09:00 commit months=12 discount=3\n"
    assert faults(ON_EKSTRA + commit + billed("17.55")) == ["discount_missing 3.00"]


def test_a_last_bill_with_two_faults_names_both():
    history = """
    2026-03-01 09:00  commit months=12 subsidy=100
    2026-04-15 10:00  terminate
    """
    # Half of April is 8.775, and the remaining minimums are 10.5 × 17.55 = 184.28.
    found = reconciled(ON_EKSTRA + history + billed("201.83", "2026-05-05", "2026-04"))
    (difference,) = found.differences
    assert (difference.kind, difference.difference) == ("greater_penalty", Decimal("93.05"))
    assert "minimum not prorated" in difference.cause


def test_a_wrong_charge_is_counted_once_on_its_record_its_bill_and_the_balance():
    call = "2026-03-02 10:00 call to=061222333 duration=6000 charged=42\n"
    history = ON_EKSTRA + call + billed("42") + "2026-04-06 balance amount=-42"
    assert faults(history) == ["charged_twice 21.00"]


def test_a_wrong_charge_below_the_minimum_is_marked_as_absorbed_by_it():
    call = "2026-03-02 10:00 call to=061222333 duration=600 charged=4.20\n"
    found = reconciled(ON_EKSTRA + call + billed("17.55") + "2026-04-06 balance amount=-17.55")
    assert (found.overcharged, found.absorbed) == (Decimal("2.10"), Decimal("2.10"))
    assert found.differences[0].put_right is None


@pytest.mark.parametrize("before_the_bill", ["0", "-12.45", "-17.55"])
def test_a_wrong_bill_is_counted_once_whenever_it_reaches_the_balance(before_the_bill):
    history = f"2026-04-02 balance amount={before_the_bill}\n2026-04-09 balance amount=-17.55"
    assert faults(FROM_THE_TENTH + billed("17.55") + history) == ["minimum_not_prorated 5.10"]


def test_money_that_a_balance_showed_gone_is_not_counted_again_on_the_bill():
    history = ON_EKSTRA + "2026-03-20 10:00 balance amount=-3\n" + billed("20.55")
    assert faults(history) == ["money_gone 3.00"]


def test_the_same_amount_gone_every_month_is_a_fault_each_time():
    history = ON_EKSTRA + "2026-03-20 10:00 balance amount=-3\n" + billed("20.55")
    history += "2026-04-20 10:00 balance amount=-23.55\n" + billed("20.55", "2026-05-05", "2026-04")
    history += "2026-05-06 10:00 balance amount=-41.10\n" + billed("20.55", "2026-06-05", "2026-05")
    assert faults(history) == ["money_gone 3.00"] * 3


def test_a_bill_sent_twice_is_one_fault_and_a_corrected_one_puts_it_right():
    wrong = FROM_THE_TENTH + billed("17.55")
    assert faults(wrong + billed("17.55", "2026-04-20")) == ["minimum_not_prorated 5.10"]
    (difference,) = reconciled(wrong + billed("12.45", "2026-04-20")).differences
    assert difference.put_right.day == 20


def test_late_roaming_on_the_wrong_bill_is_one_fault_that_the_next_bill_puts_right():
    history = """
    2026-03-01 09:00  activate tariff=mreza-s
    2026-03-30 09:00  call to=061222333 duration=600 roaming=DE received=2026-04-03
    """
    found = reconciled(history + billed("35") + billed("15", "2026-05-05", "2026-04"))
    (difference,) = found.differences
    assert (difference.difference, difference.put_right.month) == (20, 5)
    assert "roaming of 30 Mar 2026" in difference.cause


def test_an_option_renewed_after_it_was_switched_off_is_recognised_from_the_bill():
    history = """
    2026-03-02 10:00  option_on item=ekstra-plan-net
    2026-03-20 10:00  option_off item=ekstra-plan-net
    2026-04-02 10:00  call to=061222333 duration=6000
    """
    history += billed("26", "2026-05-03", "2026-04")
    assert faults(ON_EKSTRA + history) == ["renewed_after_deactivation 5.00"]


def test_a_partial_bill_is_not_reconciled_and_does_not_spoil_the_next():
    history = "2026-03-10 09:00 open tariff=ekstra-15 amount=0\n" + billed("99")
    history += "2026-04-06 balance amount=-99\n" + billed("18.55", "2026-05-05", "2026-04")
    assert unchecked(reconciled(history)) == {"partial_bill": 1}
    assert faults(history) == ["money_gone 1.00"]


def test_a_bill_with_an_unknown_minimum_is_named_and_not_passed():
    found = reconciled(ON_EKSTRA + billed("17.55"), prices=())
    assert (found.checked, found.unchecked[0].price) == (0, "tariffs.ekstra-15.minimum")


def test_a_bill_for_a_month_before_the_records_is_unchecked():
    assert unchecked(reconciled(ON_EKSTRA + billed("20", period="2026-02"))) == {"no_bill": 1}


def test_a_bill_for_a_month_after_termination_is_overcharged_in_full():
    history = "2026-03-31 10:00 terminate\n" + billed("17.55", "2026-05-05", "2026-04")
    history += "2026-05-06 balance amount=-35.10"
    assert faults(ON_EKSTRA + history) == ["no_service 17.55"]


def test_an_option_in_no_price_list_may_renew_so_a_higher_bill_is_no_overcharge():
    option = "2026-03-02 10:00 option_on item=tv-paket charged=4\n"
    found = reconciled(ON_EKSTRA + option + billed("21.55", "2026-05-05", "2026-04"))
    assert (found.differences, unchecked(found)) == ((), {"unknown_price": 2})


def test_a_bill_belongs_to_the_month_that_it_is_for():
    history = FROM_THE_TENTH + billed("17.55")
    assert len(faults(history, start="2026-03-01", end="2026-03-31")) == 1
    assert faults(history, at="2026-03-31") == []
