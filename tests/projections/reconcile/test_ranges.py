"""A blank is not a zero: only what a figure exceeds its range by is a difference."""

from decimal import Decimal as D

import pytest

from tests.reconciling import ON_EKSTRA, ON_PLAN, faults, reconciled

# From 1.12.2026 to 10.2.2028 there are 14 and 9/29 minimums of 17.55, which is 251.15.
CONTRACT = """
2026-02-10 09:00 activate tariff=ekstra-15
2026-02-10 09:00 commit months=24 {benefit}
2026-11-30 09:00 terminate charged={penalty}
"""
# mreza-s has 100 minutes a month, and then 0.20 a minute.
APRIL = "2026-04-01 00:00 activate tariff=mreza-s\n"


def calls(days, charged, month=4):
    """Two calls of two minutes on each day."""
    rows = (f"2026-{month:02}-{day:02} {hour}:00" for day in days for hour in ("09", "18"))
    return "".join(f"{at} call to=061222333 duration=120 charged={charged}\n" for at in rows)


def covered_calls(days, month):
    """A minute on each day, which a Dopuna plan covers."""
    times = (f"2026-{month:02}-{day:02} 08:00" for day in days)
    return "".join(f"{at} call to=065222333 duration=60 charged=0\n" for at in times)


def asked(found):
    return {each.key: each.amount for each in found.questions}


def test_a_bill_with_no_listing_is_a_question_until_that_is_denied():
    history = ON_EKSTRA + "2026-04-02 billed period=2026-03 amount=20.55"
    found = reconciled(history)
    assert (found.owed, asked(found)) == (0, {"unlisted_period:2026-03-01": 3})
    assert found.questions[0].paper == "listing"
    for answer in ("unlisted_period", "unlisted_period:2026-03-01"):
        assert reconciled(history, deny=[answer]).owed == 3
    assert reconciled(history, deny=["unlisted_period:2026-04-01"]).owed == 0


def test_no_unlisted_usage_can_lower_a_bill():
    assert faults(ON_EKSTRA + "2026-04-02 billed period=2026-03 amount=15.55") == [
        "money_gained -2.00"
    ]


def test_unlisted_spend_still_cannot_pass_the_limit():
    """The fee of 15 is no spend, and the base limit is 150."""
    (point,) = reconciled(APRIL + "2026-05-03 billed period=2026-04 amount=200").contestable
    assert (point.kind, point.amount) == ("over_limit", 35)
    assert "second_limit" not in point.values


def test_unlisted_spend_is_held_against_each_limit_where_the_level_is_unknown():
    """[novotel 9-13] A spend of 340 passes 150 by 190, 300 by 40, and 600 by nothing."""
    history = APRIL.replace("activate", "open") + "2026-05-03 billed period=2026-04 amount=355"
    (point,) = reconciled(history).contestable
    assert (point.amount, point.values["above_second"], point.values["above_third"]) == (190, 40, 0)
    (denied,) = reconciled(history, deny=["limit_level"]).contestable
    assert (denied.amount, "second_limit" in denied.values) == (190, False)


@pytest.mark.parametrize(("day", "overcharged"), [("07-01", 0), ("07-04", D("0.20"))])
def test_with_unknown_funds_a_plan_may_lapse_briefly_but_only_at_its_end(day, overcharged):
    """[dopuna 16] The plan ends on 1 July at 09:10, and renews at the top-up that pays for it."""
    history = """
    2026-06-01 09:00 open tariff=standardica
    2026-06-01 09:10 plan_on item=dopuna-m charged=12
    """
    days = ("06-29", "06-30", "07-01", "07-02", "07-03", "07-04", "07-05", "07-06")
    for each in days:
        charged = "0.20" if each == day else "0"
        history += f"2026-{each} 12:00 call to=065222333 duration=60 charged={charged}\n"
    assert reconciled(history, deny=["unlisted_period"]).overcharged == overcharged


def test_quiet_days_at_either_end_do_not_hide_a_missing_week():
    history = APRIL + calls((3, 4, 5, 6), 0) + calls((14, 15), "0.40")
    found = reconciled(history + "2026-04-19 18:00 payment amount=10")
    assert (found.differences, [each.kind for each in found.questions]) == ((), ["unlisted_period"])


def test_listed_spend_is_also_held_against_each_limit_where_the_level_is_unknown():
    """[novotel 9] 77 minutes to a premium number at 2.00 are 154."""
    call = "2026-04-02 10:00 call to=094222333 duration=4620 charged=154"
    (point,) = reconciled(APRIL.replace("activate", "open") + call).contestable
    assert (point.amount, point.values["above_second"]) == (4, 0)


def test_unlisted_usage_is_presumed_together_with_the_limit_that_its_spend_needs():
    """[novotel 11] The month's 1 GB went before the listing: 100.00 of data and 144.00 of calls."""
    history = "2026-04-10 08:00 open tariff=mreza-s\n"
    for day in range(10, 20):
        history += f"2026-04-{day} 09:00 data volume=104857600 charged=10\n"
    for hour in range(24):
        history += f"2026-04-20 {hour:02}:00 call to=094222333 duration=180 charged=6\n"
    found = reconciled(history)
    assert (found.differences, found.contestable) == ((), ())
    assert {"unlisted_usage", "limit_level"} <= {each.kind for each in found.questions}


def test_a_missing_week_may_have_spent_the_allowance_but_not_raised_the_price():
    history = APRIL + calls((1, 2, 3), 0) + calls((11, 12), "0.40")
    assert (faults(history), reconciled(history).in_question) == ([], D("1.60"))
    dear = "2026-04-13 09:00 call to=061222333 duration=120 charged=1.77"
    assert faults(history + dear) == ["above_range 1.37"]


def test_free_calls_after_a_paid_one_show_that_the_hole_left_some_allowance():
    history = APRIL + calls((1, 2, 3), 0) + calls((11,), 0) + calls((13, 14), 0)
    paid = "2026-04-12 09:00 call to=061222333 duration=120 charged=0.40"
    assert faults(history + paid) == ["inside_allowance 0.40"]


def test_a_hole_cannot_spend_the_next_months_allowance():
    april = calls((*range(1, 10), *range(20, 31)), 0)
    may = "2026-05-01 09:00 call to=061222333 duration=120 charged=0.40"
    assert faults(APRIL + april + may) == ["inside_allowance 0.40"]


def test_the_same_silence_is_no_hole_on_a_line_that_is_often_silent():
    history = APRIL + calls((1, 7, 13, 19), 0)
    paid = "2026-04-27 09:00 call to=061222333 duration=120 charged=0.40"
    assert faults(history + paid) == ["inside_allowance 0.40"]


@pytest.mark.parametrize(
    ("benefit", "penalty", "owed", "in_question"),
    [
        ("", "245.70", "0", "245.70"),
        ("", "421.20", "170.05", "251.15"),
        ("subsidy=0", "245.70", "245.70", "0"),
        ("subsidy=200", "245.70", "45.70", "0"),
    ],
)
def test_a_penalty_is_held_against_the_remaining_minimums_if_its_subsidy_is_blank(
    benefit, penalty, owed, in_question
):
    found = reconciled(CONTRACT.format(benefit=benefit, penalty=penalty))
    assert (found.owed, found.in_question) == (D(owed), D(in_question))


def test_with_no_contract_a_penalty_is_at_most_24_minimums():
    history = "2026-11-01 00:00 open tariff=ekstra-15\n2026-11-30 09:00 terminate charged=431.20"
    found = reconciled(history)
    assert (found.owed, asked(found)) == (10, {"unknown_subsidy": D("421.20")})


def test_a_contract_that_is_given_with_the_termination_alone_has_its_ceiling():
    history = "2026-02-10 09:00 commit months=24\n2026-11-30 09:00 terminate charged=260"
    assert reconciled(history, tariff="ekstra-15").owed == D("8.85")


def test_a_penalty_with_no_termination_on_record_is_held_against_the_subsidy():
    history = ON_EKSTRA + "2026-03-01 09:00 commit months=24 subsidy=200\n"
    found = reconciled(history + "2026-06-30 09:00 charge item=penalty amount=230")
    assert (found.owed, asked(found)) == (30, {"unknown_subsidy:end": 200})


def test_a_presumption_that_is_denied_leaves_its_figures_owed():
    history = """
    2026-06-01 09:00 open tariff=standardica amount=30
    2026-06-10 09:00 renewal item=dopuna-m charged=12
    """
    assert (reconciled(history).owed, reconciled(history, deny=["running_plan"]).owed) == (0, 12)


def test_no_top_up_is_presumed_that_a_listed_balance_rules_out():
    """With 12.00 paid in before the renewal, the balance after it would be 1.00 and not -11.00."""
    history = """
    2026-06-01 09:00 activate tariff=standardica amount=13
    2026-06-01 09:10 plan_on item=dopuna-m charged=12
    2026-07-01 09:10 renewal item=dopuna-m charged=12
    """
    assert [each.kind for each in reconciled(history).questions] == ["missing_topup"]
    found = reconciled(history + "2026-07-05 10:00 balance amount=-11")
    assert (found.owed, found.questions) == (12, ())


def test_a_week_is_missed_in_a_listing_of_paid_records_too():
    """Each month is silent while its minutes last. May's bill has 7 more days of calls, 5.60."""
    listed = calls(range(15, 31), "0.40") + calls([*range(12, 17), *range(24, 32)], "0.40", month=5)
    listed += calls(range(14, 31), "0.40", month=6) + calls(range(13, 32), "0.40", month=7)
    found = reconciled(APRIL + listed + "2026-06-02 billed period=2026-05 amount=31.00")
    assert found.differences == ()
    assert asked(found)["unlisted_period:2026-05-16"] == D("5.60")


def test_a_renewal_on_the_last_listed_day_does_not_make_the_rest_of_a_hole_listed():
    """[dopuna 11] The renewal of 31 July is in the missing weeks, and the next one is on time."""
    free = covered_calls(range(2, 31), 6) + covered_calls([1], 7) + covered_calls(range(5, 30), 8)
    history = """
    2026-06-01 09:00 activate tariff=standardica amount=24
    2026-06-01 09:10 plan_on item=dopuna-m charged=12
    2026-07-01 09:10 renewal item=dopuna-m charged=12
    2026-08-20 12:00 topup amount=20
    2026-08-30 09:10 renewal item=dopuna-m charged=12
    """
    assert faults(history + free) == []


def test_a_presumed_top_up_also_pays_for_what_a_hole_took():
    """[dopuna 11] The balance fell to 3.00 in the hole, so the renewal needed 9.00 more."""
    history = """
    2026-06-01 09:00 activate tariff=standardica amount=40
    2026-06-01 09:10 plan_on item=dopuna-m charged=12
    2026-06-15 10:00 topup amount=1
    2026-06-30 10:00 balance amount=3
    2026-07-01 09:10 renewal item=dopuna-m charged=12
    """
    paid = calls(range(2, 8), "0.40", month=6) + calls((3, 4), "0.40", month=7)
    found = reconciled(history + paid)
    assert (found.owed, "missing_topup" in asked(found)) == (0, True)


def test_a_top_up_that_a_dated_balance_suggests_counts_once():
    """Each rise is an unlisted top-up: 30.00 by 10 June, and 20.00 more by 20 June."""
    history = """
    2026-06-01 activate tariff=standardica amount=10
    2026-06-10 balance amount=40
    2026-06-20 balance amount=60
    """
    assert faults(history) == []


def test_a_plan_that_keeps_renewing_was_running_though_its_messages_are_charged():
    """[dopuna 8, 11] The fault is twenty messages at 0.07, and not two renewals."""
    history = """
    2026-06-01 09:00 open tariff=standardica amount=60
    2026-06-05 09:00 renewal item=dopuna-m charged=12
    2026-07-05 09:00 renewal item=dopuna-m charged=12
    2026-06-05 10:00 call to=065222333 duration=60 charged=0
    """
    sent = (f"2026-07-{day:02} 10:00 sms to=061222333 charged=0.07\n" for day in range(6, 26))
    found = reconciled(history + "".join(sent), deny=["unlisted_period", "unlisted_usage"])
    assert (found.owed, found.questions[0].kind) == (D("1.40"), "running_plan")


def test_a_plan_that_a_hole_renewed_some_hours_late_is_not_due_before_that():
    """[dopuna 16] It lapsed on 1 July, and an unlisted top-up renewed it six hours later."""
    free = covered_calls(range(2, 26), 6) + covered_calls(range(6, 31), 7)
    history = """
    2026-06-01 09:00 activate tariff=standardica amount=15
    2026-06-01 09:10 plan_on item=dopuna-m charged=12
    2026-07-10 12:00 topup amount=20
    2026-07-31 11:00 call to=065222333 duration=4800 charged=1.20
    2026-07-31 15:10 renewal item=dopuna-m charged=12
    """
    assert faults(history + free) == []


def test_a_days_sum_of_data_after_a_hole_may_cost_its_rounded_sessions():
    """10 MB are 1.00 KM, and three sessions that are each rounded up to a KB add 0.0002."""
    history = APRIL + calls((1, 2, 3), 0) + calls((11, 12), 0)
    sums = "2026-04-13 data volume=10485760 charged=1\n2026-04-14 data volume=10485760 charged="
    assert faults(f"{history}{sums}1.0002") == []
    assert faults(f"{history}{sums}1.50")


def test_records_that_lack_their_top_ups_cannot_show_that_a_plan_lapsed():
    """[dopuna 16] The balance that rose shows that top-ups are not listed."""
    history = """
    2026-06-01 09:00 activate tariff=standardica amount=13
    2026-06-01 09:10 plan_on item=dopuna-m charged=12
    2026-06-10 09:00 balance amount=6
    2026-07-01 09:10 renewal item=dopuna-m charged=12
    """
    paid = (f"2026-07-0{day} 10:00 call to=065222333 duration=60 charged=0.20\n" for day in "23456")
    found = reconciled(history + "".join(paid), deny=["unlisted_period", "unlisted_usage"])
    assert "renewal_not_due" not in {each.kind for each in found.differences}
    assert found.in_question >= 12


def test_two_paid_records_together_show_a_lapse_wherever_the_plans_dates_are_in_doubt():
    """[dopuna 16] With unknown funds, an earlier lapse may have moved the plan's end to 5 July."""
    history = """
    2026-05-01 09:00 open tariff=standardica
    2026-05-01 09:10 plan_on item=dopuna-m charged=12
    2026-07-05 09:00 call to=065222333 duration=60 charged=0.20
    """ + covered_calls((3, 4, 6, 7), month=7)
    message = "2026-07-05 09:30 sms to=065222333 charged=0.07"
    assert reconciled(history, deny=["unlisted_period"]).overcharged == D("0.20")
    assert reconciled(history + message, deny=["unlisted_period"]).overcharged == 0


def test_a_figure_that_a_hole_excuses_may_be_the_second_sign_of_a_ported_number():
    """[dopuna 8] Both calls to 065 999 888 are paid, and the later one follows a missing week."""
    history = f"""{ON_PLAN}
    2026-06-04 12:00 call to=065999888 duration=60 charged=0.20
    2026-06-20 12:00 call to=065999888 duration=60 charged=0.20
    """ + covered_calls((*range(2, 12), 20), month=6)
    found = reconciled(history)
    assert (found.differences, list(asked(found))) == ((), ["ported_number:+38765999888"])


def test_money_gone_from_a_listing_of_paid_records_names_a_week_that_may_be_missing():
    """Its other silences are nearly as long, so that week is no hole. The calls cost 4.00."""
    days = ("06-02", "06-08", "06-16", "06-22", "06-28")
    paid = (
        f"2026-{d} {h}:00 call to=061222333 duration=120 charged=0.40\n"
        for d in days
        for h in (10, 11)
    )
    history = ON_PLAN + "".join(paid) + "2026-06-29 10:00 balance amount=31"
    (gone,) = reconciled(history).differences
    assert gone.difference == 3
    assert "none between 8 Jun 2026 and 16 Jun 2026" in gone.cause
    (denied,) = reconciled(history, deny=["unlisted_period"]).differences
    assert "none between" not in denied.cause


def test_after_a_hole_the_weekend_minutes_may_end_in_the_middle_of_a_call():
    """[optimum 14] The set-up fee of 0.06, and 52 seconds at 0.18 a minute, are 0.216."""
    weekdays = (f"2017-05-{day:02}" for day in (*range(3, 13), *range(22, 27)))
    history = """
    2017-05-01 09:00 activate tariff=optimum-25
    2017-05-27 10:00 call to=063222333 duration=60 charged=0.06
    2017-05-28 10:00 call to=063222333 duration=68 charged=0.216
    """ + "".join(f"{day} 09:00 call to=061222333 duration=60 charged=0.18\n" for day in weekdays)
    found = reconciled(history)
    assert (found.differences, asked(found)) == ((), {"unlisted_period:2017-05-12": D("0.156")})
