"""Faults of the calendar that other billing systems have shipped."""

from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest

from domain.calendar import day_of, days_later
from tests.domain.told import Told, km, own_list


@pytest.mark.parametrize(
    ("year", "day", "fees"),
    [
        (2026, 31, ["01-31", "03-01", "03-31", "05-01", "05-31"]),
        (2026, 29, ["01-29", "03-01", "03-29", "04-29", "05-29"]),
        (2028, 29, ["01-29", "02-29", "03-29", "04-29", "05-29"]),
    ],
)
def test_a_fee_date_late_in_the_month_does_not_stick_after_february(year, day, fees):
    start = f"{year}-01-{day} 10:00"
    told = Told(
        f"{start} activate tariff=bh-postpaid", f"{start} mton text=PRIJAVA", at=f"{year}-05-31"
    )
    assert told.when("charge", "mton_fee") == [f"{year}-{each} 10:00" for each in fees]


@pytest.mark.parametrize(
    ("start", "end"),
    [
        ("2026-03-10 23:30", "2026-04-09T23:30:00+02:00"),
        ("2026-10-10 00:30", "2026-11-09T00:30:00+01:00"),
        ("2026-02-27 02:30", "2026-03-29T03:30:00+02:00"),  # 02:30 does not exist that night
        ("2026-09-25 02:30", "2026-10-25T02:30:00+02:00"),  # and here it comes twice
        ("2028-02-10 12:00", "2028-03-11T12:00:00+01:00"),
    ],
)
def test_30_days_keep_the_wall_clock_across_a_clock_change(start, end):
    told = Told(f"{start} activate tariff=xynet amount=8", f"{start} plan_on item=dopuna-s")
    assert told.state.plan.until.isoformat() == end


@pytest.mark.parametrize(("year", "total"), [(2027, "14.63"), (2028, "15.13")])
def test_a_leap_february_has_29_days_to_prorate_over(year, total):
    told = Told(f"{year}-02-15 activate tariff=ekstra-25", at=f"{year}-03-01")
    assert told.bills == {f"{year}-02": km(total)}  # 14/28 or 15/29 of 29.25


@pytest.mark.parametrize("at", ["2026-07-01 00:03", "2026-06-30T22:03:00Z"])
def test_a_switch_minutes_after_midnight_on_the_first_leaves_no_day_on_the_old_tariff(at):
    told = Told(
        "2026-06-01 open tariff=ekstra-25",
        "2026-06-10 switch tariff=ekstra-15",
        f"{at} switch tariff=ekstra-25",
        at="2026-08-01",
    )
    assert (told.bills, told.refusals) == ({"2026-06": km("21.06"), "2026-07": km("29.25")}, {})


def test_a_price_is_not_rounded_second_by_second():
    by_the_second = own_list('tariffs.xynet.call.bih = { price = 0.10, interval = "1+1" }')
    told = Told(
        "2026-06-01 activate tariff=xynet amount=10",
        "2026-06-02 call to=061222333 duration=3600",
        "2026-06-03 call to=061222333 duration=1",
        prices=(by_the_second,),
    )
    assert told.charges("call") == "6 0.0017"


def test_the_24_hours_for_an_answer_are_real_hours_across_a_clock_change():
    told = Told(
        "2026-10-01 open tariff=mreza-s level=1_ZL",
        "2026-10-24 09:00 charge amount=300",
        "2026-10-24 10:00 limit_request",
        "2026-10-25 09:30 limit_grant",
    )
    assert told.findings == {"late_answer": 1}


def test_days_are_those_of_sarajevos_clocks_around_each_change():
    for change in (datetime(2026, 3, 29, 1, tzinfo=UTC), datetime(2026, 10, 25, 1, tzinfo=UTC)):
        for minutes in range(-3 * 24 * 60, 3 * 24 * 60, 20):
            moment = (change + timedelta(minutes=minutes)).astimezone(ZoneInfo("Europe/Sarajevo"))
            at = int(moment.timestamp())
            assert day_of(at) == moment.toordinal()
            for days in (-30, -1, 0, 1, 2, 30):
                same_time = (moment + timedelta(days=days)).replace(fold=0)
                assert days_later(at, days) == same_time.timestamp()
