"""Dopuna's plans: taking one, its end, and giving it up."""

import pytest

from tests.domain.told import Told, clause, km, shown


def line(amount, tariff="standardica"):
    return f"2026-06-01 09:00 activate tariff={tariff} amount={amount}"


def on(plan):
    return f"2026-06-01 10:00 plan_on item={plan}"


@clause("dopuna 7", "dopuna 13", "dopuna prices 1", "dopuna prices 3")
@pytest.mark.parametrize(
    ("plan", "code", "price", "minutes", "sms", "mb", "until"),
    [
        ("dopuna-l", 143, 19, 200, 200, 1024, "2026-07-01"),
        ("dopuna-m", 144, 12, 100, 100, 200, "2026-07-01"),
        ("dopuna-s", 145, 8, 80, 80, 0, "2026-07-01"),
        ("dopuna-m-net", 146, 12, 0, 0, 4096, "2026-07-01"),
        ("xy-plan", 147, 4, 0, 0, 4096, "2026-06-08"),
    ],
)
def test_each_plan_has_its_price_contents_days_and_codes(
    plan, code, price, minutes, sms, mb, until
):
    history = line(price, "xynet"), f"2026-06-01 10:00 ussd text=*{code}*1#"
    state = Told(*history, prices=()).state
    assert (state.plan.name, state.balance) == (plan, 0)
    assert shown(state.plan.until) == f"{until} 10:00"
    assert (state.left.seconds, state.left.sms, state.left.kb) == (minutes * 60, sms, mb * 1024)
    assert Told(*history, f"2026-06-02 10:00 ussd text=*{code}*2#").state.plan is None


@clause("dopuna 7", "dopuna 12", "dopuna 17")
@pytest.mark.parametrize(
    ("amount", "running", "wanted", "refusal"),
    [
        (8, True, "xy-plan", "not_eligible"),
        (8, True, "dopuna-l", "plan_active"),
        (20, True, "dopuna-s", "plan_active"),
        ("18.99", False, "dopuna-l", "insufficient_funds"),
    ],
)
def test_a_plan_is_refused_for_the_first_reason_that_holds(amount, running, wanted, refusal):
    first = on("dopuna-s") if running else ""
    told = Told(line(amount), first, f"2026-06-02 10:00 plan_on item={wanted}")
    assert told.refusals == {refusal: 1}
    assert told.balance == km(amount) - 8 * running


@clause("dopuna 17")
def test_a_second_plan_that_was_granted_replaces_the_first_and_is_a_finding():
    told = Told(line(10), on("dopuna-s"), "2026-06-02 10:00 plan_on item=dopuna-m granted=yes")
    assert told.findings == {"plan_active": 1}
    assert (told.balance, told.state.left.sms) == (-10, 100)


@clause("dopuna 11", "dopuna 18")
def test_a_plan_renews_on_exactly_its_price_and_nothing_rolls_over():
    told = Told(line(16), on("dopuna-s"), "2026-06-02 10:00 sms to=061222333", at="2026-07-01")
    assert told.when("renewed", "plan") == told.when("forfeited") == ["2026-07-01 10:00"]
    assert (told.balance, told.state.left.sms) == (0, 80)
    assert told.when("notified", "renewal") == ["2026-06-30 10:00"]


@clause("dopuna 16", "dopuna 18")
def test_a_plan_lapses_one_fening_short_after_a_notice_of_what_is_needed():
    told = Told(line("15.99"), on("dopuna-s"), at="2026-12-31")
    assert told.when("lapsed", "plan") == ["2026-07-01 10:00"]
    assert told.amounts("notified", "renewal") == "0.01"
    assert (told.state.plan.state, told.state.left.seconds) == ("lapsed", 0)


@clause("dopuna 11")
@pytest.mark.parametrize(
    ("reading", "renewals"),
    [
        ("same_time", ["2026-07-01 10:00", "2026-07-31 10:00"]),
        ("end_of_day", ["2026-07-01 00:00", "2026-07-31 00:00"]),
    ],
)
def test_the_days_end_as_the_reading_says(reading, renewals):
    told = Told(line(24), on("dopuna-s"), at="2026-08-15", plan_expiry=reading)
    assert told.when("renewed", "plan") == renewals


@clause("dopuna 15", "dopuna 12")
def test_the_xy_plan_renews_weekly_even_after_a_switch_of_tariff():
    switch = "2026-06-02 10:00 switch tariff=standardica"
    told = Told(line(9, "xynet"), on("xy-plan"), switch, at="2026-06-30")
    assert told.when("renewed", "plan") == ["2026-06-08 10:00"]
    assert told.when("lapsed", "plan") == ["2026-06-15 10:00"]
    assert told.balance == 1


@clause("dopuna 11", "dopuna 16")
def test_an_expiry_comes_before_the_facts_of_its_instant():
    told = Told(
        line(8),
        on("dopuna-s"),
        "2026-07-01 10:00 call to=066111222 duration=60",
        "2026-07-01 10:00 topup amount=8",
    )
    assert told.when("lapsed") == told.when("renewed") == ["2026-07-01 10:00"]
    assert (told.balance, told.state.left.seconds) == (0, 79 * 60)


@clause("dopuna 16")
@pytest.mark.parametrize(
    ("reading", "renewal"), [("balance", "2026-07-04 10:00"), ("topup_alone", "2026-07-05 10:00")]
)
def test_a_lapsed_plan_renews_on_the_top_up_that_the_reading_names(reading, renewal):
    told = Told(
        line(8),
        on("dopuna-s"),
        "2026-07-03 10:00 topup amount=5",
        "2026-07-04 10:00 topup amount=3",
        "2026-07-05 10:00 topup amount=8",
        renewing_topup=reading,
    )
    assert told.when("renewed", "plan") == [renewal]
    assert told.state.plan.until.day == int(renewal[8:10]) - 1


@clause("dopuna 16")
def test_a_refund_is_no_top_up():
    told = Told(line(8), on("dopuna-s"), "2026-07-03 10:00 credit amount=20")
    assert (told.state.plan.state, told.balance) == ("lapsed", 20)


@clause("dopuna 16", "dopuna 17")
def test_another_plan_replaces_a_lapsed_one():
    told = Told(line(28), on("dopuna-l"), "2026-07-03 10:00 plan_on item=dopuna-s")
    assert (told.state.plan.name, told.balance, told.refusals) == ("dopuna-s", 1, {})


@clause("dopuna 17", "dopuna 18")
def test_switching_off_forfeits_at_once_and_refunds_nothing():
    told = Told(
        line(10),
        on("dopuna-s"),
        "2026-06-02 09:00 plan_off item=dopuna-l",
        "2026-06-02 10:00 call to=066111222 duration=60",
        "2026-06-02 10:00 plan_off",
        "2026-06-02 11:00 plan_off",
    )
    assert told.refusals == {"no_plan": 2}
    assert told.when("notified", "plan_off") == ["2026-06-02 10:00"]
    assert told.balance == km("1.80")


@clause("dopuna 18")
def test_each_allowance_has_its_two_notices_in_each_period():
    told = Told(
        line(50),
        on("dopuna-m"),
        "2026-06-02 10:00 sms to=061222333 count=79",
        "2026-06-03 10:00 sms to=061222333",
        "2026-06-04 10:00 sms to=061222333 count=20",
        "2026-06-05 10:00 sms to=061222333",
        "2026-06-06 10:00 call to=066111222 duration=6000",
        "2026-07-02 10:00 data volume=160MB",
    )
    assert told.when("notified", "80_percent") == [
        "2026-06-03 10:00", "2026-06-06 10:00", "2026-07-02 10:00",
    ]  # fmt: skip
    assert told.when("notified", "100_percent") == ["2026-06-04 10:00", "2026-06-06 10:00"]


@clause("dopuna 18")
def test_records_that_open_past_80_percent_owe_only_the_last_notice():
    told = Told(
        "2026-06-10 open tariff=xynet amount=5 item=dopuna-s until=2026-06-20 minutes=16 sms=0",
        "2026-06-11 10:00 call to=066111222 duration=960",
    )
    assert [each.kind for each in told.outcomes("notified")] == ["100_percent"]
