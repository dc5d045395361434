"""Standardica: 0.20 a minute, 60+60, and 0.07 an SMS [dopuna prices 2]."""

from decimal import Decimal

import pytest
from msgspec.structs import replace

from domain.line.timeline import Timeline
from projections.phone_log import compare
from tests.histories import LINE, facts, rules

START = "2026-06-01 08:00  activate tariff=standardica amount=50\n"
LOG = """
2026-06-02 09:00  call to=061222333 duration=50 evidence=phone
2026-06-09 09:00  call to=063111222 duration=200 evidence=phone
"""
HONEST = """
2026-06-02 10:00  call to=061222333 duration=51 charged=0.20
2026-06-09 10:00  call to=063111222 duration=200 charged=0.80
"""


def compared(history):
    under = rules()
    return compare(Timeline(LINE, facts(history, under), under.prices), under)


def test_honest_records_match_though_the_clocks_differ():
    report = compared(START + LOG + HONEST)
    assert (report.matched, report.clock_offset, report.mismatches) == (2, 3600, ())


def test_a_call_that_the_phone_never_made_is_disputed_in_full():
    report = compared(START + LOG + HONEST + "2026-06-05 12:00  call to=066111222 duration=61")
    (call,) = report.mismatches
    assert (call.kind, call.excess, report.excess) == ("not_in_log", *[Decimal("0.40")] * 2)


def test_a_call_billed_longer_is_disputed_for_what_its_true_length_does_not_cost():
    billed = HONEST.replace("duration=51 charged=0.20", "duration=170 charged=0.60")
    (call,) = compared(START + LOG + billed).mismatches
    assert (call.kind, call.billed, call.logged, call.excess) == (
        "longer",
        170,
        50,
        Decimal("0.40"),
    )


def test_a_length_rounded_up_to_the_interval_is_no_mismatch():
    billed = HONEST.replace("duration=51", "duration=60")
    assert compared(START + LOG + billed).mismatches == compared(LOG + billed).mismatches == ()


def test_a_log_speaks_only_for_its_own_span_and_kind():
    more = "2026-06-20 12:00  call to=066111222 duration=61\n2026-06-05 12:00  sms to=066111222"
    report = compared(START + LOG + HONEST + more)
    assert (report.mismatches, report.not_covered) == ((), 2)


def test_with_no_price_the_excess_is_unknown_and_the_total_incomplete():
    report = compared(LOG + HONEST.replace("duration=51", "duration=170"))
    assert (report.mismatches[0].excess, report.complete) == (None, False)


def test_a_voided_record_is_not_compared():
    more = "2026-06-05 12:00  call to=066111222 duration=61 id=x\n2026-06-30 12:00  void ref=x"
    assert compared(START + LOG + HONEST + more).mismatches == ()


LONG_CALL = "2026-06-05 18:00  call to=061222444 duration=4000 evidence=phone\n"


def in_parts(*parts):
    rows = (f"2026-06-05 {clock}  call to=061222444 duration={length}\n" for clock, length in parts)
    return compared(START + LOG + HONEST + LONG_CALL + "".join(rows))


@pytest.mark.parametrize("clocks", [("19:00", "19:30", "20:00"), ("19:00", "19:00", "19:00")])
def test_a_long_call_that_is_listed_in_parts_is_one_call(clocks):
    report = in_parts(*zip(clocks, (1800, 1800, 400), strict=True))
    assert (report.mismatches, report.only_in_log) == ((), 0)


def test_parts_that_outlast_the_call_are_disputed_for_the_excess_alone():
    (part,) = in_parts(("19:00", 1800), ("19:30", 1800), ("20:00", 600)).mismatches
    assert (part.kind, part.billed, part.logged) == ("longer", 600, 400)
    assert part.excess == Decimal("0.60")


@pytest.mark.parametrize("first", [4000, 3995])
def test_a_call_listed_after_one_that_is_whole_is_no_part_of_it(first):
    (call,) = in_parts(("19:00", first), ("20:07", 600)).mismatches
    assert (call.kind, call.excess) == ("not_in_log", Decimal("2.00"))


def test_a_forwarded_call_is_not_expected_in_the_log():
    under = rules()
    *others, call = facts(
        START + LOG + HONEST + "2026-06-05 12:00  call to=066111222 duration=9", under
    )
    timeline = Timeline(LINE, [*others, replace(call, forwarded=True)], under.prices)
    report = compare(timeline, under)
    assert (report.mismatches, report.not_covered) == ((), 1)
