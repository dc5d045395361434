"""What a listing's own way of stamping and rounding explains accuses nobody."""

import re
from decimal import Decimal

import pytest

from domain.prices.pricelist import parse
from tests.reconciling import ON_EKSTRA, ON_PLAN, faults, reconciled

# The call of ten minutes, 2.10, began on 31 March. Each month's other call costs 21.00.
PAST_MIDNIGHT = f"""{ON_EKSTRA}
2026-03-05 10:00:00 call to=061222333 duration=6000 charged=21
2026-04-01 00:04:00 call to=061222333 duration=600 charged=2.10
2026-04-02 billed period=2026-03 amount=23.10
2026-04-05 10:00:00 call to=061222333 duration=6000 charged={{}}
2026-05-02 billed period=2026-04 amount={{}}
"""


def test_a_call_stamped_at_its_end_is_on_the_bill_of_its_start():
    found = reconciled(PAST_MIDNIGHT.format(21, 21))
    assert (found.differences, found.questions) == ((), ())
    assert "each call ended" in found.notes[0]
    assert "2.10 KM more was overcharged" in found.notes[0]


def test_a_table_of_subscribers_stays_before_a_first_call_that_is_stamped_at_its_end():
    """The table has no time of its own, and its 49.80 does not yet hold that call."""
    history = """
    2026-05-20 09:00:00 activate tariff=standardica amount=50
    2026-05-31 10:00:00 call to=061222333 duration=60 charged=0.20
    2026-06-01 08:32:38 call to=061222333 duration=137 charged=0.60
    2026-06-01 08:32:37 open tariff=standardica amount=49.80
    2026-06-01 09:10:00 plan_on item=dopuna-m charged=12
    2026-06-01 09:12:00 call to=065222333 duration=180 charged=0.60
    2026-06-02 10:00:00 balance amount=36.60
    """
    assert faults(history) == []


def test_a_wrong_charge_is_still_found_among_calls_stamped_at_their_end():
    assert reconciled(PAST_MIDNIGHT.format("21.50", "21.50")).overcharged == Decimal("0.50")


def test_a_call_that_began_before_the_plan_is_not_charged_inside_it():
    call = "2026-06-01 09:12:00 call to=065222333 duration={} charged={}"
    assert faults(ON_PLAN + call.format(180, "0.60")) == []
    assert faults(ON_PLAN + call.format(60, "0.20")) == ["inside_allowance 0.20"]


def test_calls_that_overlap_only_if_stamped_at_their_start_are_not_listed_twice():
    calls = """
    2026-06-02 10:10:05 call to=061222333 duration=600 charged=2
    2026-06-02 10:13:05 call to=061222333 duration=120 charged=0.40
    """
    assert reconciled(ON_PLAN + calls).contestable == ()


DATES_ALONE = """
2026-06-01 activate tariff=standardica amount=10
2026-06-02 call to=061222333 duration=60 charged=0.20
2026-06-02 topup amount=5
2026-06-02 call to=061222333 duration=120 charged=0.40
2026-06-02 balance amount={}
"""


@pytest.mark.parametrize("balance", ["10", "9.80", "14.80", "14.40"])
def test_a_balance_with_only_a_date_may_be_of_any_time_of_that_day(balance):
    assert faults(DATES_ALONE.format(balance)) == []


def test_a_balance_that_no_time_of_its_day_gives_is_wrong():
    assert faults(DATES_ALONE.format("14.10")) == ["money_gone 0.30"]


WITHOUT_VAT = """
source = "made up"
vat = "excluded"
[tariffs.ekstra-15]
minimum = 15
interval = "60+1"
call.bih = 0.15
"""


@pytest.mark.parametrize(
    ("seconds", "charged", "expected"),
    [
        (74, "0.2164", []),  # 0.1850 and VAT are 0.21645, and a half may go down
        (74, "0.2163", ["-0.0002"]),
        (78, "0.22", []),  # 0.1950 may be 0.19 without VAT, and that is 0.2223
        (80, "0.24", ["0.0060"]),  # 0.20 and VAT are 0.234
    ],
)
def test_a_last_digit_that_the_rounding_of_vat_gives_is_no_difference(seconds, charged, expected):
    call = f"2026-03-02 10:00 call to=061222333 duration={seconds} charged={charged}"
    found = reconciled(ON_EKSTRA + call, prices=[parse(WITHOUT_VAT, "p.toml")])
    assert [str(each.difference) for each in found.differences] == expected


def test_a_fening_above_a_price_that_is_published_with_vat_is_a_wrong_price():
    history = "2026-03-01 activate tariff=ekstra-25\n2026-03-02 10:00 sms to=061222333 charged=0.10"
    assert faults(history) == ["wrong_price 0.01"]


def test_a_bill_may_be_rounded_without_vat_first():
    """21.07 is 18.0085 without VAT, and 18.01 gives 21.07. 21.16 is 18.0855, and 18.09 is 21.17."""
    bill = (
        "2026-03-05 10:00 call to=061222333 duration={}\n2026-04-02 billed period=2026-03 amount="
    )
    assert faults(ON_EKSTRA + bill.format(6046) + "21.17") == []
    assert faults(ON_EKSTRA + bill.format(6020) + "21.08") == ["money_gone 0.01"]


def test_what_the_operator_says_is_left_is_a_claim_that_later_charges_are_not_held_against():
    found = reconciled(f"""{ON_PLAN}
    2026-06-05 10:00 call to=065222333 duration=3000 charged=0
    2026-06-10 00:00 open tariff=standardica item=dopuna-m amount=38 minutes=30
    2026-06-12 10:00 call to=065222333 duration=1800 charged=0
    2026-06-13 10:00 call to=065222333 duration=1200 charged=4
    """)
    assert found.owed == 4
    assert "30 min" in found.notes[0]


def test_a_days_first_call_with_only_a_date_may_have_begun_the_month_before():
    dated = re.sub(r" \d\d:\d\d:\d\d", "", PAST_MIDNIGHT)
    assert faults(dated.format(21, 21)) == []
    assert reconciled(dated.format("21.50", "21.50")).overcharged == Decimal("0.50")


def test_a_top_up_that_a_dated_balance_shows_may_have_been_more():
    """10.00 was paid in on the 2nd, and that day's balance was given after its call."""
    history = """
    2026-06-01 activate tariff=standardica amount=1
    2026-06-02 call to=061222333 duration=120 charged=0.40
    2026-06-02 balance amount=10.60
    2026-06-04 balance amount=10.60
    2026-06-06 balance amount={}
    """
    assert faults(history.format("10.60")) == []
    assert [each.kind for each in reconciled(history.format("10.60")).questions] == [
        "missing_topup"
    ]
    assert faults(history.format("9.10")) == ["money_gone 1.50"]


def test_a_first_balance_may_hold_any_part_of_its_days_data():
    """Each MB is 0.20. The first balance was given before the day's data was used."""
    history = """
    2026-06-01 00:00 open tariff=standardica
    2026-06-01 09:00 call to=061222333 duration=60 charged=0.20
    2026-06-02 data volume=10485760 daily_sum=yes charged=2.00
    2026-06-02 08:00 balance amount=20.00
    2026-06-03 08:00 balance amount=18.00
    """
    assert faults(history) == []


def test_a_paid_record_that_is_rounded_to_nothing_is_no_free_usage():
    """The listing has paid rows only, and unlisted calls spent the plan's 100 minutes."""
    history = """
    2026-06-01 08:00 activate tariff=standardica amount=50
    2026-06-01 08:30 data volume=10240 charged=0.00
    2026-06-01 09:10 plan_on item=dopuna-m charged=12.00
    2026-06-20 10:00 call to=065222333 duration=120 charged=0.40
    2026-06-21 10:00 call to=065222334 duration=180 charged=0.60
    """
    found = reconciled(history)
    assert (found.differences, [each.kind for each in found.questions]) == ((), ["unlisted_usage"])


def test_an_opening_balance_may_come_before_a_fee_of_its_own_midnight():
    """The melody and the first fee are 3.50, and the next fee is 1.50."""
    history = """
    2026-03-01 activate tariff=bh-prepaid amount=10
    2026-03-01 mton text=SEVDA charged=3.50
    2026-04-01 open tariff=bh-prepaid amount=6.50
    2026-04-01 renewal item=mton charged=1.50
    2026-04-02 10:00 balance amount=5.00
    """
    assert faults(history) == []


def test_an_orders_fee_may_have_the_next_row_but_a_new_months_fee_is_none():
    """[ekstra 7] The second order is refused and free, and the option renews at midnight."""
    history = """
    2026-03-01 09:00 activate tariff=ekstra-15
    2026-03-05 10:00 option_on item=ekstra-minute charged=0
    2026-03-05 10:01 renewal item=ekstra-minute charged=6
    2026-03-31 23:55 option_on item=ekstra-minute charged=0
    2026-04-01 00:01 renewal item=ekstra-minute charged=6
    """
    assert faults(history) == []


def test_a_call_that_would_begin_before_the_line_did_is_stamped_at_its_start():
    """[dopuna 8] At its end the last call would be right, as it began before the plan."""
    history = """
    2026-06-01 09:00 activate tariff=standardica amount=50
    2026-06-01 09:01 call to=061222333 duration=300 charged=1
    2026-06-02 09:10 plan_on item=dopuna-m charged=12
    2026-06-02 09:11 call to=065222333 duration=300 charged=1
    """
    assert faults(history) == ["inside_allowance 1.00"]
    assert faults(history.replace("09:01", "09:30")) == []


def test_a_dated_balance_leaves_open_whether_the_opening_held_that_midnights_fee():
    """On 1 June the 20.00 may be before or after the fee of 1.50. Only 3 June tells."""
    history = """
    2026-05-01 activate tariff=bh-prepaid amount=23.50
    2026-05-01 sms to=0611134 text=SEVDA charged=3.50
    2026-06-01 open tariff=bh-prepaid amount=20
    2026-06-01 renewal item=mton charged=1.50
    2026-06-01 balance amount=20
    2026-06-03 balance amount={}
    """
    assert faults(history.format("18.50")) == []
    assert faults(history.format("18")) != []


def test_first_calls_of_two_months_running_may_both_have_begun_the_month_before():
    """Moving one alone only passes the gap of 2.10 on to the next bill."""
    history = f"""{ON_EKSTRA}
    2026-03-05 call to=061222333 duration=6000 charged=21
    2026-04-01 call to=061222333 duration=600 charged=2.10
    2026-04-02 billed period=2026-03 amount=23.10
    2026-04-05 call to=061222333 duration=6000 charged=21
    2026-05-01 call to=061222333 duration=600 charged=2.10
    2026-05-02 billed period=2026-04 amount=23.10
    """
    assert faults(history) == []


def test_a_plan_that_was_ordered_on_a_date_renews_once_on_the_day_that_a_table_ends_it():
    """[dopuna 11] The table's 28.00 is of before the renewal at 09:10, which leaves 16.00."""
    history = """
    2026-03-02 activate tariff=standardica amount=40
    2026-03-02 plan_on item=dopuna-m charged=12
    2026-04-01 open tariff=standardica amount=28 item=dopuna-m until="2026-04-01 09:10" minutes=0
    2026-04-01 renewal item=dopuna-m charged=12
    2026-04-02 call to=065222333 duration=60 charged=0
    2026-04-05 balance amount=16
    """
    found = reconciled(history)
    assert (found.differences, found.contestable, found.questions) == ((), (), ())
