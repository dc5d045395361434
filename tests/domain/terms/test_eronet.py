"""What Optimum and Ekstra say alike about who may, the minimum spend and switching."""

import pytest

from tests.domain.told import Told, clause, km, own_list

JULY = "2026-07-01"


def line(tariff):
    return f"2026-06-01 open tariff={tariff}"


@clause("optimum 1", "optimum 2", "ekstra 3")
@pytest.mark.parametrize(
    ("tariff", "at", "closed"),
    [
        ("optimum-25", "2011-03-14 23:59", True),
        ("optimum-25", "2011-03-15 00:00", False),
        ("optimum-25", "2017-06-30 23:59", False),
        ("optimum-25", "2017-07-01 00:00", True),
        ("ekstra-11", "2025-05-31 23:59", False),
        ("ekstra-11", "2025-06-01 00:00", True),
    ],
)
def test_a_tariff_is_on_offer_only_between_its_dates(tariff, at, closed):
    expected = {"tariff_closed": 1} if closed else {}
    assert Told(f"{at} activate tariff={tariff}").findings == expected
    assert (
        Told("2011-01-01 open tariff=ekstra-15", f"{at} switch tariff={tariff}").refusals
        == expected
    )
    assert Told(f"{at} open tariff={tariff}").findings == {}


@clause("optimum 2")
def test_a_line_may_still_move_between_optimum_tariffs():
    other = own_list('tariffs.optimum-35 = { terms = "optimum", minimum = 40.95 }')
    told = Told(line("optimum-35"), "2026-06-11 switch tariff=optimum-25", prices=(other,))
    assert (told.state.tariff, told.refusals) == ("optimum-25", {})


@clause("ekstra 2")
def test_a_business_may_not_take_the_tariffs():
    told = Told(
        "2026-06-01 activate tariff=ekstra-15 customer=business",
        "2026-06-02 switch tariff=ekstra-25",
    )
    assert told.findings == told.refusals == {"not_eligible": 1}


@clause("optimum 4", "optimum 5", "ekstra 8", "ekstra 9", "ekstra 14")
@pytest.mark.parametrize("tariff", ["optimum-25", "ekstra-25"])
def test_use_at_home_abroad_and_in_roaming_goes_toward_the_minimum(tariff):
    told = Told(
        line(tariff),
        "2026-06-02 10:00 call to=061222333 duration=70",
        "2026-06-02 11:00 call to=+4915112345678 duration=70",
        "2026-06-02 12:00 call to=061222333 duration=70 roaming=HR direction=in",
        "2026-06-02 13:00 sms to=061222333",
        "2026-06-02 14:00 mms to=061222333",
        "2026-06-02 15:00 data volume=1MB roaming=HR",
        at=JULY,
    )
    assert told.charges("call") == "0.21 2 2"
    assert told.charges("minimum") == "19.8"  # 29.25 less 4.21, 0.09, 0.15 and 5
    assert told.bills == {"2026-06": km("29.25")}


@clause("optimum 6", "optimum 13", "ekstra 10", "ekstra 13")
@pytest.mark.parametrize("tariff", ["optimum-25", "ekstra-25"])
def test_premium_numbers_charges_and_instalments_come_on_top(tariff):
    told = Told(
        line(tariff),
        "2026-06-01 commit months=12 instalments=12 instalment=10",
        "2026-06-02 10:00 call to=094123456 duration=1",
        "2026-06-02 11:00 sms to=094123456",
        "2026-06-02 12:00 charge item=interest amount=0.75",
        at=JULY,
    )
    assert (told.charges("minimum"), told.bills["2026-06"]) == ("29.25", km("43.00"))


@clause("optimum 12", "ekstra 12")
@pytest.mark.parametrize("tariff", ["optimum-25", "ekstra-25"])
def test_an_unspent_minimum_does_not_carry_over(tariff):
    told = Told(line(tariff), "2026-07-02 call to=+4915112345678 duration=1800", at="2026-08-01")
    assert told.bills == {"2026-06": km("29.25"), "2026-07": 30}


@clause("optimum 11", "ekstra 11")
@pytest.mark.parametrize("tariff", ["optimum-25", "ekstra-25"])
def test_the_days_of_activating_and_terminating_both_count(tariff):
    told = Told(f"2016-06-11 23:59 activate tariff={tariff}", "2016-06-20 00:00 terminate")
    assert told.bills == {"2016-06": km("9.75")}


@clause("optimum 10", "ekstra 5")
def test_each_tariff_has_its_own_days_and_prices_and_the_month_one_minimum():
    told = Told(
        line("optimum-25"),
        "2026-06-02 10:00 call to=061222333 duration=6000",
        "2026-06-11 23:00 switch tariff=ekstra-15",
        "2026-06-12 10:00 call to=061222333 duration=60",
        at=JULY,
    )
    assert told.charges("call") == "18 0.21"
    assert told.charges("minimum") == "3.24"  # 9.75 and 11.70, less 18.21


@clause("optimum 3", "ekstra 6")
@pytest.mark.parametrize("tariff", ["optimum-25", "ekstra-11"])
def test_one_switch_a_calendar_month_and_a_refused_one_does_not_count(tariff):
    told = Told(
        line(tariff),
        "2026-06-29 10:00 switch tariff=mreza-s",
        "2026-06-30 10:00 switch tariff=ekstra-15",
        "2026-06-30 23:59 switch tariff=ekstra-25",
        "2026-07-01 00:00 switch tariff=ekstra-25",
    )
    assert told.when("refusal", "one_switch_per_period") == ["2026-06-30 23:59"]
    assert told.state.tariff == "ekstra-25"


@clause("ekstra 4")
def test_a_switch_replaces_the_tariffs_data_in_full_and_keeps_what_was_bought():
    told = Told(
        line("ekstra-25"),
        "2026-06-02 option_on item=data-1gb",
        "2026-06-03 data volume=4GB",
        "2026-06-29 switch tariff=ekstra-15",
    )
    assert told.state.left.kb == 3 * 1024 * 1024


@clause("ekstra 4")
def test_data_is_slowed_once_each_time_that_it_runs_out():
    told = Told(
        line("ekstra-11"),
        "2026-06-02 data volume=1GB",
        "2026-06-03 data volume=1",
        "2026-06-04 option_on item=ekstra-plan-minute",
        "2026-06-05 data volume=1GB",
        "2026-06-06 option_on item=data-1gb",
        "2026-06-07 data volume=2GB",
        "2026-07-02 data volume=2GB",
    )
    assert told.when("throttle") == ["2026-06-03 00:00", "2026-06-07 00:00", "2026-07-02 00:00"]
    assert told.charges("data") == ""


@clause("ekstra 9")
@pytest.mark.parametrize(("reading", "total"), [("yes", "29.25"), ("no", "33.25")])
def test_the_named_options_count_and_a_data_top_up_follows_the_reading(reading, total):
    options = ("ekstra-plan-net", "ekstra-minute", "ekstra-plan-minute", "data-1gb")
    orders = (f"2026-06-30 option_on item={name}" for name in options)
    told = Told(line("ekstra-25"), *orders, at=JULY, topup_in_minimum=reading)
    assert told.bills["2026-06"] == km(total)
    assert told.charges("option") == "5 6 4 4 5 6"


@clause("ekstra 7")
def test_a_monthly_option_is_on_or_off_and_what_was_bought_lasts_the_month():
    history = (
        line("ekstra-15"),
        "2026-06-02 option_off item=ekstra-plan-net",
        "2026-06-03 ussd text=*554#",
        "2026-06-04 option_on item=ekstra-plan-net",
        "2026-06-05 ussd text=*554#",
    )
    assert Told(*history).state.left.kb == 5 * 1024 * 1024
    told = Told(*history, at=JULY)
    assert told.refusals == {"no_option": 1, "option_active": 1}
    assert (told.charges("option"), told.state.left.kb) == ("5", 2 * 1024 * 1024)


@clause("ekstra 7")
def test_switching_an_option_off_at_midnight_is_too_late_for_that_month():
    told = Told(
        line("ekstra-15"),
        "2026-06-03 option_on item=ekstra-minute",
        "2026-07-01 00:00 option_off item=ekstra-minute",
        at="2026-08-01",
    )
    assert told.when("renewed", "option") == ["2026-07-01 00:00"]


@clause("ekstra 5")
def test_a_price_list_may_add_a_tariff_to_come_from():
    old = own_list('tariffs.smart-40 = { terms = "eronet", minimum = 46.80 }')
    told = Told(
        line("smart-40"),
        "2026-06-01 commit months=12 subsidy=300 since=2025-08-01",
        "2026-07-01 switch tariff=ekstra-25",
        prices=("example", old),
    )
    assert told.charges("penalty") == "46.8"


@clause("optimum 13", "ekstra 13")
def test_with_no_price_list_the_minimum_is_named_and_the_bill_is_not_complete():
    call = "2026-06-02 call to=061222333 duration=60 charged=0.21"
    state = Told(line("ekstra-15"), call, at=JULY, prices=()).state
    assert (state.bills[0].total, state.bills[0].complete) == (km("0.21"), False)
    assert state.missing == ("tariffs.ekstra-15.minimum",)
    assert any("tefter prices template eronet" in each for each in state.caveats)


@clause("ekstra 7")
@pytest.mark.parametrize(
    ("rows", "charges", "refusals"),
    [
        (("option_on item=ekstra-plan-net", "ussd text=*554#"), "5 5 5", {}),
        (("ussd text=*554#", "option_off item=ekstra-plan-net"), "5", {"no_option": 1}),
        (("ussd text=*554#", "suspend reason=debt", "ussd text=*554#"), "5", {"suspended": 1}),
    ],
)
def test_a_code_that_switches_an_option_off_sorts_as_option_off(rows, charges, refusals):
    together = (f"2026-06-05 10:00 {row}" for row in rows)
    told = Told(line("ekstra-15"), "2026-06-03 ussd text=*554#", *together, at=JULY)
    assert (told.charges("option"), told.refusals) == (charges, refusals)


@clause("ekstra 4", "ekstra 7", "ekstra 8")
def test_each_option_cites_the_clause_that_speaks_of_it():
    names = ("ekstra-plan-net", "data-1gb", "ekstra-minute")
    told = Told(line("ekstra-15"), *(f"2026-06-03 option_on item={name}" for name in names))
    cited = [each.clause for each in told.outcomes("charge", "option")]
    assert cited == ["ekstra 7", "ekstra 4", "ekstra 8"]


@pytest.mark.parametrize(
    ("tariff", "reason", "cited"),
    [
        ("optimum-25", "limit", "optimum 9"),
        ("optimum-25", "request", "optimum 18"),
        ("ekstra-15", "debt", "ekstra 19"),
    ],
)
def test_use_while_suspended_rests_on_the_general_terms_but_for_a_limit(tariff, reason, cited):
    told = Told(line(tariff), f"2026-06-02 suspend reason={reason}", "2026-06-03 sms to=061222333")
    assert [each.clause for each in told.outcomes("finding", "barred_usage")] == [cited]
