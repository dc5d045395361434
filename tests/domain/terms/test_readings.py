"""Each reading of a clause, with what each of its answers comes to."""

import pytest

from tests.domain.told import Told, km

ON_PLAN = """
2026-03-01 09:00 activate tariff=standardica amount=50
2026-03-01 09:10 plan_on item=dopuna-m
"""


@pytest.mark.parametrize(
    ("reading", "renews"),
    [
        ("same_time", "2026-03-31 09:10"),
        ("end_of_day", "2026-03-31 00:00"),
        ("day_after", "2026-04-01 00:00"),
    ],
)
def test_thirty_days_may_leave_out_the_day_of_activation(reading, renews):
    assert Told(ON_PLAN, at="2026-04-02", plan_expiry=reading).when("charge", "plan")[1] == renews


@pytest.mark.parametrize(("reading", "charges"), [("charged", "2"), ("throttled", "")])
def test_data_after_the_plan_and_an_option_are_both_used_up(reading, charges):
    told = Told(
        ON_PLAN,
        "2026-03-02 09:00 option_on item=internet-500mb",
        "2026-03-03 09:00 data volume=700MB",
        "2026-03-04 09:00 data volume=10MB",
        after_option_data=reading,
    )
    assert told.charges("data") == charges


@pytest.mark.parametrize(
    ("reading", "ends"), [("request", "2027-03-01"), ("any_suspension", "2027-03-11")]
)
def test_a_suspension_for_debt_may_extend_an_ekstra_commitment(reading, ends):
    told = Told(
        "2026-03-01 09:00 activate tariff=ekstra-25",
        "2026-03-01 09:05 commit months=12 discount=5",
        "2026-05-01 00:00 suspend reason=debt",
        "2026-05-11 00:00 resume",
        extended_by=reading,
    )
    assert str(told.state.commitment.ends) == ends


# Half of 17.55 and half of 29.25 make 23.40. Apart, 21.00 is spent and 14.625 is left unspent.
@pytest.mark.parametrize(("reading", "total"), [("pooled", "23.40"), ("separate", "35.63")])
def test_the_minimums_of_a_month_with_a_switch(reading, total):
    told = Told(
        "2026-04-01 00:00 activate tariff=ekstra-15",
        "2026-04-05 10:00 call to=061222333 duration=6000",
        "2026-04-16 00:00 switch tariff=ekstra-25",
        at="2026-05-01",
        minimum_on_switch=reading,
    )
    assert told.bills == {"2026-04": km(total)}


# May's own 21.00 is above the minimum of 17.55. April's minimum was not spent at all.
@pytest.mark.parametrize(("reading", "may"), [("month_billed", "31.00"), ("month_used", "21.00")])
def test_late_roaming_counts_toward_the_minimum_of_one_month(reading, may):
    told = Told(
        "2026-04-01 00:00 activate tariff=ekstra-15",
        '2026-04-29 10:00 call to=061222333 duration=300 roaming=AT "received=2026-05-03 10:00"',
        "2026-05-05 10:00 call to=061222333 duration=6000",
        at="2026-06-01",
        late_roaming_minimum=reading,
    )
    assert told.bills == {"2026-04": km("17.55"), "2026-05": km(may)}


@pytest.mark.parametrize(("reading", "level"), [("kept", "2_ZL"), ("reset", "1_ZL")])
def test_a_granted_level_in_the_next_month(reading, level):
    told = Told(
        "2026-03-01 09:00 activate tariff=mreza-s",
        "2026-03-01 10:00 limit_off",
        "2026-03-02 10:00 data volume=60MB roaming=TR",
        "2026-03-02 11:00 limit_request",
        "2026-03-02 12:00 limit_grant",
        at="2026-04-02",
        level_next_month=reading,
    )
    assert told.state.limit.level == level


@pytest.mark.parametrize(("reading", "state"), [("same_time", "off"), ("end_of_day", "on")])
def test_a_top_up_on_the_evening_of_the_last_day_of_grace(reading, state):
    told = Told(
        "2026-06-01 09:00 activate tariff=bh-prepaid amount=3.50",
        "2026-06-01 10:00 sms to=0611134 text=TMGDM",
        "2026-07-31 20:00 topup amount=5",
        grace_end=reading,
    )
    assert told.state.mton.state == state
