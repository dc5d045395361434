from tests.reconciling import ON_EKSTRA, ON_PLAN, faults, reconciled, unchecked

WRONG_CALL = "2026-06-03 10:00 call to=063111222 duration=170 charged=1.20\n"  # 0.60 is due


def balances(*amounts, month=6):
    return "".join(
        f"2026-0{month}-{day} 10:00 balance amount={amount}\n"
        for day, amount in enumerate(amounts, 20)
    )


def test_balances_that_an_earlier_difference_explains_add_nothing():
    assert faults(ON_PLAN + WRONG_CALL + balances("36.80", "36.80")) == ["charged_twice 0.60"]


def test_money_gone_is_counted_once_however_many_balances_it_spoils():
    history = ON_PLAN + balances("36.80", "36.80", "36.80", "36.30")
    assert faults(history) == ["money_gone 1.20", "money_gone 0.50"]


def test_a_balance_is_due_less_what_earlier_differences_explain():
    gone = reconciled(ON_PLAN + WRONG_CALL + balances("35.80")).differences[1]
    figures = gone.claimed, gone.due, gone.difference, gone.values["by_terms"]
    assert tuple(map(str, figures)) == ("35.80", "36.8000", "1.0000", "37.4000")


def test_a_balance_that_agrees_with_the_terms_is_never_a_difference():
    found = reconciled(ON_PLAN + WRONG_CALL + balances("37.40", "36.40", "37.40"))
    assert [(each.kind, each.put_right.day) for each in found.differences] == [
        ("charged_twice", 20),
        ("money_gone", 22),
    ]


def test_a_credit_of_the_amount_overcharged_is_marked_as_its_refund():
    history = ON_PLAN + WRONG_CALL + "2026-06-09 10:00 credit amount=0.60\n" + balances("37.40")
    (difference,) = reconciled(history).differences
    assert difference.put_right.day == 9


def test_a_plan_taken_twice_is_recognised_from_the_balance():
    assert faults(ON_PLAN + balances("26")) == ["charged_twice 12.00"]


def test_a_refused_order_that_was_paid_for_is_recognised_from_the_balance():
    history = ON_PLAN + "2026-06-05 10:00 plan_on item=dopuna-s\n" + balances("30")
    assert faults(history) == ["refused_order 8.00"]


# Ten calls of 0.2135, each shown as 0.21.
ROUNDED = ON_EKSTRA + "".join(
    f"2026-03-02 1{hour}:00 call to=061222333 duration=61 charged=0.21\n" for hour in range(10)
)


def test_an_operator_may_show_charges_rounded_and_take_them_exactly_or_as_shown():
    exactly, as_shown = (reconciled(ROUNDED + balances(b, month=3)) for b in ("-2.14", "-2.10"))
    assert (exactly.differences, exactly.notes) == ((), ())
    assert as_shown.differences == ()
    assert "rounds each charge" in as_shown.notes[0]


def test_rounding_does_not_hide_a_fening():
    assert faults(ROUNDED + balances("-2.15", month=3), whole=True) == ["money_gone 0.0150"]


def test_a_balance_with_only_a_date_may_be_that_of_the_days_end():
    history = "2026-06-03 10:00 call to=063111222 duration=60\n2026-06-03 balance amount={}"
    assert faults(ON_PLAN + history.format("37.80")) == faults(ON_PLAN + history.format("38")) == []
    assert faults(ON_PLAN + history.format("37")) == ["money_gone 0.80"]


def test_records_of_one_minute_may_each_have_a_running_balance():
    history = """
    2026-06-03 10:00  mms to=063111222 charged=0.08
    2026-06-03 10:00  balance amount=37.92
    2026-06-03 10:00  mms to=063111222 charged=0.08
    2026-06-03 10:00  balance amount=37.84
    """
    assert faults(ON_PLAN + history) == []


def test_with_no_opening_balance_the_first_one_is_unchecked_and_later_ones_follow_from_it():
    history = "2026-06-03 10:00 sms to=061222333\n" + balances("9", "9", "7.50")
    assert faults(history, tariff="standardica") == ["money_gone 1.50"]
    assert unchecked(reconciled(history, tariff="standardica")) == {"opening_balance": 1}


def test_a_balance_after_a_record_with_no_price_is_unchecked_and_the_next_is_checked():
    history = ON_PLAN + "2026-06-03 10:00 call to=+4915112345678 duration=60\n"
    found = reconciled(history + balances("36", "35.50"), prices=())
    assert unchecked(found) == {"unknown_price": 1}
    assert str(found.overcharged) == "0.5000"


def test_a_balance_that_adds_up_only_from_the_operators_own_prices_is_not_passed():
    history = ON_PLAN + "2026-06-03 10:00 call to=+4915112345678 duration=60 charged=2\n"
    found = reconciled(history + balances("36"), prices=())
    assert unchecked(found) == {"unknown_price": 1, "operator_figures": 1}


def test_a_debt_shown_as_a_positive_balance_is_understood_and_noted():
    found = reconciled(ON_EKSTRA + balances("17.55", month=4))
    assert found.differences == ()
    assert "positive" in found.notes[0]


def test_a_fault_before_the_period_asked_for_still_explains_the_balances_in_it():
    history = ON_PLAN + WRONG_CALL + balances("36.80", "35.80")
    assert faults(history, start="2026-06-10") == ["money_gone 1.00"]
    assert faults(history, end="2026-06-20") == faults(history, at="2026-06-20")
    assert reconciled(history, start="2026-06-20", end="2026-06-20").claims == 1
