"""Optimum's weekend minutes, Super broj and new-line limit. 1 June 2026 is a Monday."""

import pytest

from tests.domain.told import Told, clause, km, own_list

LINE = "2026-01-01 open tariff=optimum-25"
SUPER = "2026-06-01 09:00 favourite to=063111222"
NEW = "2016-06-15 09:00 activate tariff=optimum-25"


@clause("optimum 14")
@pytest.mark.parametrize(
    ("at", "free"),
    [
        *(("2026-06-05 23:59", False), ("2026-06-06 00:00", True), ("2026-06-07 23:59", True)),
        *(("2026-06-08 00:00", False), ("2026-01-01 12:00", True), ("2026-01-02 12:00", True)),
        *(("2027-03-01 12:00", True), ("2028-05-02 12:00", True), ("2026-11-25 12:00", True)),
        ("2026-12-25 12:00", False),
    ],
)
def test_weekend_minutes_go_by_the_day_on_which_the_call_starts(at, free):
    told = Told(LINE, f"{at} call to=063111222 duration=600")
    assert told.charges("call") == ("0.06" if free else "1.8")
    assert told.state.left.seconds == (5400 if free else 6000)


@clause("optimum 14")
def test_a_price_list_can_change_the_holidays():
    told = Told(
        LINE,
        "2026-11-25 12:00 call to=063111222 duration=60",
        "2026-12-25 12:00 call to=063111222 duration=60",
        prices=("example", own_list('calendar.holidays = ["12-25"]')),
    )
    assert told.charges("call") == "0.18 0.06"


@clause("optimum 14")
@pytest.mark.parametrize(
    ("call", "cost"),
    [
        ("to=061222333 duration=60", "0.18"),
        ("to=063111222 duration=60 network=voicemail", "0.18"),
        ("to=063111222 duration=60 roaming=HR", "2"),
        ("to=063111222 duration=0", ""),
    ],
)
def test_other_weekend_calls_spend_none_and_pay_no_set_up(call, cost):
    told = Told(LINE, f"2026-06-06 10:00 call {call}")
    assert (told.charges("call"), told.state.left.seconds) == (cost, 6000)


@clause("optimum 5", "optimum 7", "optimum 8", "optimum 14")
def test_one_call_spends_weekend_minutes_then_super_broj_minutes_then_money():
    told = Told(
        "2026-06-01 open tariff=optimum-25",
        SUPER,
        "2026-06-06 01:00 call to=063111222 duration=66600",
        "2026-07-01 10:00 call to=063111222 duration=60",
    )
    assert told.charges("call") == "31.86 0.03"  # set-up, 1000 at 0.03 and 10 at 0.18
    assert told.charges("minimum") == "27.39"  # the set-up and the last 10 minutes count


@clause("optimum 7", "optimum 8")
def test_the_super_broj_is_an_eronet_number_and_is_not_cheaper_in_roaming():
    told = Told(
        LINE,
        "2026-06-01 09:00 favourite to=061111222",
        "2026-06-01 10:00 favourite to=061111222 network=eronet",
        "2026-06-02 10:00 call to=061111222 duration=60 network=eronet",
        "2026-06-02 11:00 call to=061111222 duration=60 roaming=HR",
    )
    assert (told.refusals, told.charges("call")) == ({"not_eligible": 1}, "0.03 2")


@clause("optimum 6", "optimum 8")
@pytest.mark.parametrize(
    ("steps", "charged"),
    [
        ("A B", ""),
        ("A B C D", "5 5"),
        ("A - B - C", "5"),
        ("A A B B", ""),
        ("A B renumber C", ""),
        ("A renumber B C D", "5"),
        ("A B - renumber C D", "5"),
        ("renumber A B C", "5"),
    ],
)
def test_the_first_super_broj_and_one_change_are_free(steps, charged):
    events = {"-": "favourite", "renumber": "renumber to=063999888"}
    events |= {name: f"favourite to=0631112{ord(name)}" for name in "ABCD"}
    rows = (f"2026-06-1{day} {events[step]}" for day, step in enumerate(steps.split()))
    assert Told(LINE, *rows).charges("favourite") == charged


@clause("optimum 8")
@pytest.mark.parametrize(("start", "assumed"), [(LINE, True), (NEW, False)])
def test_a_free_entry_is_an_assumption_when_earlier_records_are_missing(start, assumed):
    assert ("opening_favourite" in Told(start, SUPER).run.line.assumptions) == assumed


@clause("optimum 9")
@pytest.mark.parametrize(("limit", "amount"), [("", "93.60"), ("limit=200", "234.00")])
def test_the_limit_must_be_passed_not_merely_reached(limit, amount):
    told = Told(
        f"{NEW} {limit}",
        f"2016-06-16 charge item=vas amount={amount}",
        "2016-06-17 suspend reason=limit",
        "2016-06-18 resume",
        "2016-06-19 sms to=061222333",
        "2016-06-20 sms to=061222333",
        "2016-06-21 suspend reason=limit",
    )
    assert told.state.limit.amount == km(amount)
    assert told.when("limit_reached") == ["2016-06-19 00:00"]
    assert told.when("finding") == told.when("finding", "wrongful_suspension")
    assert told.when("finding") == ["2016-06-17 00:00"]


@clause("optimum 9")
def test_passing_the_limit_suspends_nothing_and_is_counted_each_month():
    told = Told(NEW, "2016-06-16 charge amount=94", "2016-07-16 charge amount=94")
    assert (len(told.when("limit_reached")), told.state.status) == (2, "active")


@clause("optimum 9")
@pytest.mark.parametrize(
    ("reading", "at", "holds"),
    [
        ("two_bills", "2016-09-09", True),
        ("two_bills", "2016-09-10", False),
        ("two_months", "2016-08-14", True),
        ("two_months", "2016-08-15 00:00", False),
    ],
)
def test_the_limit_lasts_as_the_reading_says(reading, at, holds):
    payments = "2016-08-05 payment amount=44.84", "2016-09-10 payment amount=0.01"  # 15.60, 29.25
    assert (Told(NEW, *payments, at=at, new_line_limit=reading).state.limit is not None) == holds


@clause("optimum 8", "optimum 9")
def test_the_limit_and_the_count_of_changes_outlast_a_switch_and_back():
    told = Told(
        NEW,
        "2016-06-16 favourite to=063111222",
        "2016-06-17 favourite to=063111333",
        "2016-06-20 switch tariff=ekstra-25",
        "2016-07-01 switch tariff=optimum-25",
        "2016-07-02 favourite to=063111444",
        "2016-07-03 charge item=vas amount=90",
    )
    assert (told.charges("favourite"), told.when("limit_reached")) == ("5", ["2016-07-03 00:00"])
