import random

import pytest

from domain.calendar import day_of, start_of
from domain.events.facts import MTON_NUMBER, Called, SmsSent, ToppedUp
from domain.line.phone_matching import pair, without_doubles

LINE, FRIEND, NOON = "+38765123456", "+38761222333", 1_780_308_000


def billed(after, duration=60, to=FRIEND, **more):
    return Called(at=NOON + after, line=LINE, to=to, duration=duration, **more)


def logged(after, duration=60, to=FRIEND):
    return billed(after, duration, to, evidence="phone")


def test_a_call_from_two_sources_is_kept_once_as_the_operators():
    topup, call, other = ToppedUp(at=NOON, line=LINE, amount=1), billed(12), logged(900)
    assert without_doubles([logged(0), other, topup, call]) == [other, topup, call]


@pytest.mark.parametrize("offset", [0, 95, -400, 3600, -7200 + 40, 5 * 3600 + 1800])
def test_the_clocks_may_differ_by_minutes_or_hours(offset):
    chance = random.Random(offset)
    calls = [(n * 1500 + chance.randrange(900), chance.randrange(1, 600)) for n in range(200)]
    phone = [logged(*call) for call in calls]
    operator = [billed(at + offset + chance.randrange(20), length) for at, length in calls]
    pairing = pair(chance.sample(operator, 200), phone)
    assert pairing.pairs == tuple(zip(operator, phone, strict=True))
    assert abs(pairing.offset - offset) <= 20


def test_one_clock_may_miss_the_change_to_summer_time():
    phone = [logged(n * 40_000, 30 + 10 * n) for n in range(10)]
    operator = [billed(n * 40_000 + 3600 * (n > 6), 30 + 10 * n) for n in range(10)]
    assert len(pair(operator, phone).pairs) == 10


def test_a_bill_may_give_the_time_that_a_call_ended():
    phone = [logged(n * 40_000, 400 + 700 * n) for n in range(4)]
    operator = [billed(n * 40_000 + 400 + 700 * n, 400 + 700 * n) for n in range(4)]
    assert pair(operator, phone).pairs == tuple(zip(operator, phone, strict=True))


def test_a_call_to_another_number_or_at_another_time_is_another_call():
    assert pair([billed(0, to="+38763111222"), billed(5000)], [logged(0)]).pairs == ()


def test_one_logged_call_answers_for_only_one_billed_call():
    assert len(pair([billed(0), billed(0)], [logged(0)]).operator_only) == 1


def test_of_two_tries_the_answered_one_is_the_billed_one():
    pairing = pair([billed(0, 300)], [logged(0, 0), logged(40, 240)])
    assert pairing.phone_only == (logged(0, 0),)


def test_a_bill_may_hide_digits_or_give_only_the_date():
    dated = billed(start_of(day_of(NOON)) - NOON, 200, date_only=True)
    assert len(pair([billed(0, to=FRIEND[:-3]), dated], [logged(0), logged(9000, 200)]).pairs) == 2


def test_a_billed_sms_takes_the_command_that_only_the_phone_knows():
    record = SmsSent(at=NOON, line=LINE, to=MTON_NUMBER, charged=0)
    command = SmsSent(at=NOON, line=LINE, to=MTON_NUMBER, text="SEVDA", evidence="phone")
    (kept,) = without_doubles([record, command])
    assert (kept.text, kept.charged, kept.evidence) == ("SEVDA", 0, None)


def test_the_parts_of_a_long_message_are_that_message():
    parts = [SmsSent(at=NOON + second, line=LINE, to=FRIEND) for second in range(3)]
    message = SmsSent(at=NOON, line=LINE, to=FRIEND, count=2, evidence="phone")
    assert len(pair(parts, [message]).operator_only) == 1
