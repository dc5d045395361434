"""novotel's limits. In the example list mreza-s costs 15 KM and mreza-l 40 KM."""

import pytest

from tests.domain.told import Told, clause, km


def line(level="base"):
    return f"2026-06-01 open tariff=mreza-s level={level}"


def spend(day, amount, month=6):
    return f"2026-{month:02}-{day:02} 10:00 charge item=vas amount={amount}"


def days(told, event, kind=None):
    return [at[5:10] for at in told.when(event, kind)]


@clause("novotel 7", "novotel 9", "novotel 12", "novotel 13")
@pytest.mark.parametrize(
    ("level", "notice", "limit"), [("base", 100, 150), ("1_ZL", 250, 300), ("2_ZL", 550, 600)]
)
def test_a_notice_is_owed_past_its_threshold_and_the_limit_suspends_at_it(level, notice, limit):
    told = Told(
        line(level), spend(2, notice), spend(3, "0.01"), spend(4, "49.98"), spend(5, "0.01")
    )
    assert days(told, "notified", "spend") == ["06-02", "06-03"][level == "base" :]
    assert days(told, "limit_reached") == days(told, "suspension") == ["06-05"]
    assert (told.state.limit.amount, told.state.status, told.findings) == (limit, "suspended", {})


@clause("novotel 4")
@pytest.mark.parametrize(("reading", "status"), [("no", "active"), ("yes", "suspended")])
def test_the_fee_is_part_of_the_spend_only_on_that_reading(reading, status):
    assert Told(line(), spend(2, 135), fee_in_spend=reading).state.status == status


@clause("novotel 4", "novotel 7")
def test_a_notice_is_owed_once_even_if_a_switch_moves_the_spend_back_and_forth():
    told = Told(
        line(),
        spend(2, 70),
        "2026-06-03 switch tariff=mreza-l",
        "2026-06-04 switch tariff=mreza-s",
        spend(5, 20),
        fee_in_spend="yes",
    )
    assert days(told, "notified", "spend") == ["06-03"]


@clause("novotel 4")
def test_the_fee_is_prorated_but_the_bonuses_are_not():
    history = "2026-06-21 activate tariff=mreza-s", "2026-06-22 call to=061222333 duration=6001"
    told = Told(*history, at="2026-07-01")
    assert (told.charges("fee"), told.bills["2026-06"]) == ("5", km("5.20"))


@clause("novotel 9", "novotel 17")
def test_a_suspended_line_keeps_its_bonuses_and_what_passes_the_limit_is_a_finding():
    told = Told(
        line(),
        spend(2, 151),
        "2026-06-03 call to=061222333 duration=6060",
        "2026-06-04 option_on item=mreza-1gb",
        "2026-06-05 call to=061222333 duration=60 roaming=HR direction=in",
        "2026-06-06 sms to=061222333 roaming=HR direction=in",
        "2026-06-07 call to=061222333 duration=60 direction=in",
    )
    assert told.amounts("finding", "over_limit") == "1 0.2 1"
    assert days(told, "finding", "barred_usage") == ["06-05", "06-06"]
    assert (told.refusals, told.balance) == ({"suspended": 1}, km("-152.20"))


@clause("novotel 10", "novotel 11")
@pytest.mark.parametrize(("spent", "status"), [("299.99", "active"), (300, "suspended")])
def test_lifting_the_base_limit_reactivates_a_line_that_is_below_the_next(spent, status):
    told = Told(line(), spend(2, spent), "2026-06-03 limit_off", "2026-06-04 limit_off")
    assert (told.state.limit.level, told.state.status) == ("1_ZL", status)
    assert (told.refusals, len(told.when("suspension"))) == ({"not_eligible": 1}, 1)


@clause("novotel 12", "novotel 13")
@pytest.mark.parametrize(("level", "spent"), [("base", 150), ("1_ZL", 299), ("3_ZL", 5000)])
def test_only_a_line_suspended_at_the_middle_levels_may_ask_for_more(level, spent):
    told = Told(line(level), spend(2, spent), "2026-06-03 limit_request")
    assert told.refusals == {"limit_not_reached": 1}


@clause("novotel 12", "novotel 13")
@pytest.mark.parametrize(
    ("between", "granted", "late"),
    [
        ("", "2026-06-04 10:00:00", False),
        ("", "2026-06-04 10:00:01", True),
        ("2026-06-04 09:00 limit_request", "2026-06-04 11:00", True),
        ("2026-06-04 09:00 limit_deny", "2026-06-09 10:00", False),
        ("2026-06-04 09:00 payment amount=600", "2026-06-09 10:00", False),
    ],
)
def test_a_grant_is_late_24_hours_after_the_first_open_request(between, granted, late):
    history = line("2_ZL"), spend(2, 600), "2026-06-03 10:00 limit_request", between
    told = Told(*history, f"{granted} limit_grant")
    assert told.findings == ({"late_answer": 1} if late else {})
    assert (told.state.limit.level, told.state.status) == ("3_ZL", "active")
    assert Told(*history, at="2026-06-30").findings == {}


@clause("novotel 14", "novotel 16")
def test_an_exempt_line_has_three_notices_and_no_limit():
    told = Told(line(), "2026-06-01 exempt", spend(2, 1000), spend(3, 1000), spend(4, 1))
    assert days(told, "notified", "spend") == ["06-02", "06-03", "06-04"]
    assert (told.state.limit.amount, told.state.status) == (None, "active")


@clause("novotel 16", "novotel 17")
@pytest.mark.parametrize(
    ("reading", "status", "over"), [("notice_only", "active", ""), ("suspends", "suspended", "5 1")]
)
def test_the_decisions_limit_follows_the_reading(reading, status, over):
    told = Told(
        line(), "2026-06-01 exempt limit=400", spend(2, 405), spend(3, 1), exempt_limit=reading
    )
    assert days(told, "limit_reached") == ["06-02"]
    assert (told.state.status, told.amounts("finding", "over_limit")) == (status, over)


@clause("novotel 16")
def test_a_decision_below_what_is_already_spent_takes_hold_at_once():
    told = Told(line("2_ZL"), spend(2, 500), "2026-06-03 exempt limit=400", exempt_limit="suspends")
    assert (days(told, "suspension"), told.findings) == (["06-03"], {})


@clause("novotel 17")
@pytest.mark.parametrize(
    ("level", "spent", "lawful"),
    [
        *(("base", 149, False), ("base", 150, True), ("1_ZL", 250, False), ("1_ZL", 251, True)),
        *(("2_ZL", 550, False), ("2_ZL", 551, True), ("3_ZL", 2500, False)),
    ],
)
def test_the_operator_may_suspend_at_a_limit_or_after_its_last_notice(level, spent, lawful):
    told = Told(line(level), spend(2, spent), "2026-06-03 suspend reason=limit")
    assert told.findings == ({} if lawful else {"wrongful_suspension": 1})
    assert told.state.status == "suspended"


@clause("novotel 17")
def test_payments_settle_the_issued_bills_before_they_cover_the_spend():
    told = Told(
        line(),
        spend(2, 150, month=7),
        "2026-07-03 payment amount=149",
        "2026-07-04 payment amount=15.99",
        "2026-07-05 payment amount=0.01",
    )
    assert days(told, "reactivation") == ["07-05"]


@clause("novotel 17")
@pytest.mark.parametrize("money", ["2026-06-01 payment", "2026-06-03 credit"])
def test_neither_an_earlier_payment_nor_a_refund_lifts_a_suspension(money):
    assert Told(line(), spend(2, 150), f"{money} amount=200").state.status == "suspended"


@clause("novotel 17", "novotel 7")
@pytest.mark.parametrize(
    ("reading", "total", "notices", "status"),
    [("yes", 101, 2, "active"), ("no", 251, 1, "suspended")],
)
def test_a_payment_restarts_the_spend_as_the_reading_says(reading, total, notices, status):
    history = line(), spend(2, 150), "2026-06-03 payment amount=150", spend(4, 101)
    told = Told(*history, payment_resets_spend=reading)
    assert (told.state.limit.spend, told.state.status) == (total, status)
    assert len(told.when("notified", "spend")) == notices


@clause("novotel 17")
@pytest.mark.parametrize(("reading", "day"), [("yes", "07-01"), ("no", "07-06")])
def test_a_new_month_lifts_the_suspension_or_its_bill_does(reading, day):
    payments = "2026-07-05 payment amount=314", "2026-07-06 payment amount=1"
    told = Told(line("1_ZL"), spend(2, 300), *payments, new_month_lifts_suspension=reading)
    assert (days(told, "reactivation"), told.state.limit.level) == ([day], "1_ZL")


@clause("novotel 17")
def test_paying_the_old_bill_does_not_lift_a_line_that_is_at_its_limit_again():
    history = line(), spend(2, 150), spend(2, 150, month=7), "2026-07-05 payment amount=165"
    told = Told(*history, "2026-07-06 payment amount=150", new_month_lifts_suspension="no")
    assert days(told, "reactivation") == ["07-06"]


@clause("novotel 18")
@pytest.mark.parametrize("received", ["2026-06-02", "2026-07-03"])
@pytest.mark.parametrize(("reading", "over"), [("excused", ""), ("over_limit", "50")])
def test_roaming_counts_when_it_is_received_and_may_be_excused(received, reading, over):
    use = f"2026-06-02 10:00 data volume=40MB roaming=TR received={received}"
    told = Told(line(), use, late_roaming=reading)
    assert days(told, "suspension") == [received[5:]]
    assert told.amounts("finding", "over_limit") == over


@clause("novotel 4", "novotel 9")
def test_with_no_price_list_the_operators_amounts_drive_the_limit():
    told = Told(line(), "2026-06-02 call to=+4915112345678 duration=60 charged=160", prices=())
    assert (told.state.status, told.amounts("finding", "over_limit")) == ("suspended", "10")


@clause("novotel 17")
@pytest.mark.parametrize(("start", "wrongful"), [("1_ZL", []), ("base", ["06-05"])])
def test_the_250_notice_still_allows_a_suspension_one_level_up(start, wrongful):
    grants = ["2026-06-03 limit_grant"] * (1 if start == "1_ZL" else 2)
    told = Told(line(start), spend(2, 260), *grants, "2026-06-05 suspend reason=limit")
    assert told.state.limit.level == "2_ZL"
    assert days(told, "finding", "wrongful_suspension") == wrongful
