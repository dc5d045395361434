"""An invoice's items against the terms. By the example list, Ekstra Plan 15's minimum is 17.55."""

from decimal import Decimal

import pytest

from tests.reconciling import ON_EKSTRA, faults, reconciled

OPEN = "2026-03-01 00:00  open tariff=ekstra-15\n"
CALL = "2026-03-05 10:00  call to=061222333 duration={} charged={}\n"
SIGNED = "2026-01-01 09:00  activate tariff=ekstra-15\n2026-01-01 09:00  commit months=12 {}\n"
LEFT = "2026-03-31 12:00  terminate\n"


def invoice(*items, total=None, period="2026-03", day="2026-04-02"):
    """Each item is its kind and amount, and perhaps more columns: "call 5.00 qualifier=late"."""
    rows = [each.split(maxsplit=2) for each in items]
    total = total or sum(Decimal(row[1]) for row in rows)
    billed = [f"item={row[0]} amount={' '.join(row[1:])}" for row in rows] + [f"amount={total}"]
    return "".join(f"{day}  billed period={period} {each}\n" for each in billed)


@pytest.mark.parametrize("prices", [(), ("example",)])
@pytest.mark.parametrize(
    ("items", "expected"),
    [
        (["minimum 17.55", "call 5.00", "included -5.00"], []),
        (["call 5.00", "minimum 12.55"], []),
        (["minimum 17.55", "call 20.00", "included -17.55"], []),
        (["minimum 17.55", "call 5.00", "premium 2.00", "included -5.00"], []),
        (["minimum 17.55", "call 5.00", "other 2.00", "included -5.00"], []),
        (["minimum 17.55", "call 5.00", "other 2.00", "included -7.00"], []),
        (["minimum 17.55", "call 5.00", "other -5.00"], []),
        (["minimum 17.55", "call 5.00 qualifier=excess"], []),
        (["minimum 17.55", "call 5.00", "sms 1.00 qualifier=unfamiliar", "included -5.00"], []),
        (["minimum 17.55", "call 5.00"], ["minimum_on_top 5.00"]),
        (
            ["minimum 17.55", "call 5.00", "roaming 3.10", "included -5.00"],
            ["outside_minimum 3.10"],
        ),
        (["call 5.00", "roaming 3.10", "minimum 12.55"], ["outside_minimum 3.10"]),
        (["call 5.00", "roaming 4.68", "minimum 12.55"], ["outside_minimum 4.68"]),
        (["minimum 17.55", "call 15.00", "data 9.00", "included -15.00"], ["outside_minimum 2.55"]),
    ],
)
def test_what_the_terms_count_is_set_against_the_minimum(items, expected, prices):
    assert faults(OPEN + invoice(*items), prices=prices) == expected


def test_only_a_price_list_says_that_a_minimum_is_too_high():
    history = OPEN + invoice("minimum 20.00", "call 5.00", "included -5.00")
    assert (faults(history, prices=()), faults(history)) == ([], ["wrong_minimum 2.45"])


@pytest.mark.parametrize("prices", [(), ("example",)])
def test_a_first_months_minimum_is_prorated(prices):
    """[ekstra 11] 10 days of 31 give 5.66."""
    start = "2026-03-22 09:00  activate tariff=ekstra-15\n"
    assert faults(start + invoice("minimum 5.66"), prices=prices) == []
    assert faults(start + invoice("minimum 17.55"), prices=prices) == ["minimum_not_prorated 11.89"]


def test_a_wrong_total_is_named_by_the_figure_that_does_not_follow():
    def cause(total, net, vat):
        printed = f"{total} invoice_net={net} invoice_vat={vat}"
        return faults(OPEN + invoice("call 23.40", total=printed))

    assert cause("25.74", "22.00", "3.74") == ["invoice_sum 2.34"]
    assert cause("25.00", "20.00", "5.00") == ["invoice_vat 1.60"]
    assert cause("25.00", "20.00", "3.40") == ["invoice_total 1.60"]


def test_a_fault_in_both_the_listing_and_the_invoice_counts_once():
    history = ON_EKSTRA + CALL.format(6000, "22.80")
    assert reconciled(history + invoice("call 22.80")).owed == Decimal("1.80")
    assert reconciled(history + invoice("call 26.80")).owed == Decimal("5.80")
    assert reconciled(history + invoice("call 21.00")).owed == 0


def test_usage_beyond_the_listing_is_not_owed_while_the_minimum_would_take_it():
    found = reconciled(ON_EKSTRA + CALL.format(600, "2.10") + invoice("call 4.10", "minimum 13.45"))
    assert (found.overcharged, found.owed) == (2, 0)


def test_a_kind_of_usage_that_the_listing_lacks_is_a_question():
    history = ON_EKSTRA + CALL.format(6000, "21.00") + invoice("call 21.00", "sms 3.00")
    found = reconciled(history)
    assert (found.differences, found.in_question) == ((), 3)
    assert faults(history, deny=["unlisted_period"]) == ["beyond_listing 3.00"]


@pytest.mark.parametrize("prices", [(), ("example",)])
@pytest.mark.parametrize(
    ("records", "owed", "in_question"),
    [
        (OPEN, "78.80", "421.20"),  # 24 minimums
        (SIGNED.format("") + LEFT, "342.05", "157.95"),  # 9 minimums
        (SIGNED.format("subsidy=100") + LEFT, "400.00", "0"),
        (SIGNED.format("subsidy=100"), "400.00", "0"),
        (SIGNED.format("subsidy=300") + LEFT, "342.05", "0"),
        (SIGNED.format("subsidy=0") + LEFT, "500.00", "0"),
    ],
)
def test_a_penalty_is_held_against_the_most_it_can_be(records, owed, in_question, prices):
    """[ekstra 17]"""
    found = reconciled(records + invoice("minimum 17.55", "penalty 500.00"), prices=prices)
    assert (found.owed, found.in_question) == (Decimal(owed), Decimal(in_question))


def test_a_last_invoice_for_a_part_of_a_month_does_not_lower_the_ceiling():
    assert faults(OPEN + invoice("minimum 5.66", "penalty 400.00"), prices=()) == []


def test_an_item_that_is_not_understood_does_not_lower_the_ceiling():
    """[ekstra 17] If it counted, the minimum is 18.72, and nine of them are 168.48."""
    items = invoice("call 2.00", "other 1.50", "minimum 15.22", "penalty 168.48")
    assert faults(SIGNED.format("") + LEFT + items, prices=()) == []


def test_a_last_minimum_that_was_not_prorated_does_not_raise_the_ceiling():
    """[ekstra 11, 17] 10 days of 31 give 5.66, and 24 minimums are 421.20."""
    found = faults(
        OPEN + "2026-03-10 12:00  terminate\n" + invoice("minimum 17.55", "penalty 500.00"),
        prices=(),
    )
    assert found == ["minimum_not_prorated 11.89", "penalty_above_ceiling 78.80"]


def test_a_penalty_on_the_listing_and_on_the_invoice_counts_once():
    left = SIGNED.format("subsidy=100") + LEFT.replace("terminate", "terminate charged=150.00")
    assert reconciled(left + invoice("minimum 17.55", "penalty 150.00")).owed == 50


def test_the_contract_gives_the_discount_and_the_instalment():
    signed = SIGNED.format("discount=3 instalments=12 instalment=20")
    assert faults(signed + invoice("minimum 17.55", "discount -3.00", "instalment 20.00")) == []
    assert faults(signed + invoice("minimum 14.55", "instalment 20.00")) == []
    wrong = faults(signed + invoice("minimum 17.55", "instalment 25.00"))
    assert wrong == ["discount_missing 3.00", "wrong_instalment 5.00"]


def test_a_later_invoice_replaces_the_one_that_it_corrects():
    wrong, right = invoice("minimum 17.55", "call 5.00"), ["call 5.00", "minimum 12.55"]
    assert faults(OPEN + wrong + invoice(*right, day="2026-04-20")) == []


def test_no_minimum_is_due_after_the_end():
    after = invoice("minimum 17.55", period="2026-04", day="2026-05-02")
    assert faults(ON_EKSTRA + LEFT + after) == ["no_service 17.55"]


@pytest.mark.parametrize(
    ("level", "above", "questions"), [("", 310, ["limit_level"]), ("level=1_ZL", 160, [])]
)
def test_spend_above_the_limit_is_contestable_at_the_lines_level(level, above, questions):
    """[novotel 9, 12] The fee is no part of the spend."""
    start = f"2026-03-01 00:00  open tariff=mreza-m {level}\n"
    found = reconciled(start + invoice("fee 25.00", "roaming 460.00"))
    assert (found.owed, [each.amount for each in found.contestable]) == (0, [above])
    assert [each.kind for each in found.questions] == questions


def test_roaming_that_came_late_is_excused_from_the_limit():
    """[novotel 18]"""
    start = "2026-03-01 00:00  open tariff=mreza-m\n"
    assert not reconciled(start + invoice("fee 25.00", "roaming 460.00 qualifier=late")).contestable


def test_a_fee_is_held_against_the_price_list():
    assert faults("2026-03-01 00:00  open tariff=mreza-m\n" + invoice("fee 27.00")) == [
        "wrong_fee 2.00"
    ]
