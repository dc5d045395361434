"""Eronet's commitments. Both tariffs used here have a minimum of 29.25 in the example list."""

import pytest

from tests.domain.told import Told, clause, km

BOTH = pytest.mark.parametrize("tariff", ["optimum-25", "ekstra-25"])


def committed(terms, tariff="ekstra-25"):
    """It ends on 1 June 2027."""
    return f"2026-06-01 open tariff={tariff}\n2026-06-01 10:00 commit months=12 {terms}"


@clause("ekstra 5")
@pytest.mark.parametrize(
    ("signed", "months", "ends"),
    [("2028-02-29", 12, "2029-02-28"), ("2026-01-31", 24, "2028-01-31")],
)
def test_it_ends_on_the_same_date_or_that_months_last_day(signed, months, ends):
    history = f"{signed} activate tariff=ekstra-15", f"{signed} commit months={months}"
    assert str(Told(*history).state.commitment.ends) == ends
    assert Told(*history, at=f"{ends} 00:00").state.commitment is None


@clause("optimum 17", "ekstra 17")
@BOTH
@pytest.mark.parametrize(
    ("terms", "left", "reading", "penalty"),
    [
        ("subsidy=100", "2026-06-30", "by_day", "100"),
        ("subsidy=100", "2027-03-30", "by_day", "59.44"),  # 1/31 of March, April and May
        ("subsidy=100", "2027-03-30", "whole_months", "58.5"),
        ("subsidy=100", "2027-03-31", "whole_months", "58.5"),
        ("subsidy=100", "2027-05-01", "whole_months", ""),
        ("subsidy=100", "2027-05-30", "by_day", "0.94"),
        ("subsidy=100", "2027-05-31", "by_day", ""),
        ("", "2026-06-30", "by_day", ""),
    ],
)
def test_leaving_costs_the_lesser_of_subsidy_and_minimums(tariff, terms, left, reading, penalty):
    history = committed(terms, tariff)
    told = Told(history, f"{left} 12:00 terminate", remaining_minimums=reading)
    assert told.charges("penalty") == penalty
    asked = Told(history, at=left, remaining_minimums=reading)
    assert asked.state.commitment.exit_fee == km(penalty or 0)


@clause("ekstra 5", "ekstra 17")
def test_a_discount_is_prorated_and_the_penalty_ignores_it():
    told = Told(
        "2026-06-01 open tariff=ekstra-25",
        "2026-06-21 commit months=12 discount=6",
        "2026-09-10 terminate",
    )
    assert told.charges("discount") == "-2 -6 -6 -2"
    assert told.charges("penalty") == "273"  # 20/30 of September, 8 months, 20/30 of June


@clause("ekstra 3", "ekstra 5")
def test_a_discount_stops_on_the_first_free_day():
    told = Told(
        "2026-06-01 open tariff=ekstra-11",
        "2026-06-01 commit months=24 discount=3 since=2024-06-11",
        at="2026-08-01",
    )
    assert (told.charges("discount"), told.refusals) == ("-1", {})


@clause("optimum 2", "ekstra 3", "ekstra 5")
@pytest.mark.parametrize(
    ("tariff", "second", "refusal"),
    [
        ("optimum-25", "discount=3", "not_eligible"),
        ("ekstra-11", "subsidy=50", "tariff_closed"),
        ("optimum-25", "subsidy=50", "commitment_running"),
    ],
)
def test_a_commitment_is_refused_for_the_first_reason_that_holds(tariff, second, refusal):
    first = committed("since=2025-05-31", tariff).replace("months=12", "months=24")
    assert Told(first, f"2026-06-02 commit months=12 {second}").refusals == {refusal: 1}


@clause("optimum 2", "ekstra 5", "ekstra 15")
@BOTH
def test_only_a_lower_minimum_costs_the_penalty_from_the_day_of_the_switch(tariff):
    history = committed("subsidy=300", tariff)
    equal = Told(history, "2027-04-16 switch tariff=ekstra-25")
    assert (equal.charges("penalty"), str(equal.state.commitment.ends)) == ("", "2027-06-01")
    lower = Told(history, "2027-04-16 switch tariff=ekstra-15", "2027-04-20 terminate")
    assert lower.charges("penalty") == "43.88"  # half of April, and May


@clause("ekstra 17")
def test_the_remaining_minimums_are_those_of_the_tariff_being_left():
    told = Told(
        committed("discount=3", "ekstra-15"),
        "2026-07-01 switch tariff=ekstra-25",
        "2027-04-30 terminate",
    )
    assert told.charges("penalty") == "29.25"


@clause("optimum 2")
@pytest.mark.parametrize(
    ("tariff", "refused"),
    [("optimum-25", ["2026-06-03 00:00", "2026-07-03 00:00"]), ("ekstra-25", [])],
)
def test_only_an_optimum_penalty_must_be_billed_and_paid_before_a_new_offer(tariff, refused):
    told = Told(
        committed("subsidy=100", tariff),
        "2026-06-01 11:00 switch tariff=ekstra-15",
        "2026-06-02 payment amount=117.54",
        "2026-06-03 commit months=12",
        "2026-07-03 commit months=12",
        "2026-07-04 commit months=12",
        "2026-07-04 payment amount=0.01",
    )
    assert told.when("refusal", "debt_outstanding") == refused
    assert told.state.commitment is not None


@clause("optimum 17", "ekstra 17")
@BOTH
def test_instalments_go_one_to_a_bill_and_the_rest_fall_due_on_leaving(tariff):
    history = committed("subsidy=40 instalments=6 instalment=10", tariff)
    assert Told(history, at="2026-08-10").state.commitment.exit_fee == 80
    assert Told(history, "2026-08-10 terminate").charges("instalment") == "10 10 40"
    assert Told(history, at="2027-06-01").charges("instalment") == "10 10 10 10 10 10"


@clause("ekstra 5")
def test_a_downgrade_leaves_the_instalments_running():
    told = Told(
        committed("subsidy=40 instalments=3 instalment=10"),
        "2026-06-10 switch tariff=ekstra-15",
        at="2026-08-01",
    )
    assert (told.charges("instalment"), told.state.instalments_left) == ("10 10", 10)


@clause("ekstra 5")
def test_instalments_on_bills_before_the_records_count_as_paid():
    told = Told(committed("instalments=6 instalment=10 since=2026-02-20"), at="2026-12-01")
    assert told.when("charge", "instalment") == ["2026-07-01 00:00", "2026-08-01 00:00"]


@clause("optimum 15", "ekstra 15")
@BOTH
def test_a_new_holder_takes_over_the_commitment(tariff):
    state = Told(committed("subsidy=100", tariff), "2026-07-01 transfer holder=B").state
    assert (state.holder, state.commitment.exit_fee) == ("B", 100)
    assert str(state.commitment.ends) == "2027-06-01"


@clause("optimum 16", "ekstra 16", "optimum 11", "ekstra 11")
@BOTH
@pytest.mark.parametrize(
    ("reason", "reading", "ends", "june"),
    [
        ("request", "no", "2027-06-11", "19.50"),
        ("request", "yes", "2027-06-11", "29.25"),
        ("debt", "no", "2027-06-01", "29.25"),
    ],
)
def test_only_a_suspension_on_request_moves_the_end(tariff, reason, reading, ends, june):
    told = Told(
        committed("subsidy=100", tariff),
        f"2026-06-11 23:00 suspend reason={reason}",
        "2026-06-12 10:00 call to=061222333 duration=60",
        "2026-06-12 11:00 call to=061222333 duration=60 direction=in",
        "2026-06-21 01:00 resume",
        at="2026-07-01",
        minimum_while_suspended=reading,
    )
    assert (str(told.state.commitment.ends), told.bills["2026-06"]) == (ends, km(june))
    assert (told.findings, told.charges("call")) == ({"barred_usage": 1}, "0.18")


@clause("ekstra 16", "ekstra 17")
def test_leaving_ends_a_suspension_as_resuming_would_even_past_the_old_end():
    told = Told(
        committed("subsidy=100"), "2027-05-22 suspend reason=request", "2027-06-11 terminate"
    )
    assert told.charges("penalty") == "8.78"  # it now ends on 21 June: 12 to 20 June remain
    assert told.bills["2027-06"] == km("9.76")  # with 0.975 for the day of leaving


@clause("ekstra 16")
def test_a_suspension_after_the_end_does_not_revive_it():
    told = Told(committed("subsidy=100"), "2027-06-01 suspend reason=request", "2027-06-20 resume")
    assert told.state.commitment is None


@clause("ekstra 17")
def test_with_the_minimum_unknown_the_penalty_is_unknown_too():
    assert Told(committed("subsidy=100"), prices=()).state.commitment.exit_fee is None
    told = Told(committed("subsidy=100"), "2026-06-10 terminate", prices=())
    assert (told.charges("penalty"), told.state.complete) == ("", False)


@clause("ekstra 5", "ekstra 16")
@pytest.mark.parametrize("reading", ["no", "yes"])
def test_a_suspension_does_not_add_to_a_years_discount(reading):
    told = Told(
        committed("discount=6"),
        "2026-06-11 suspend reason=request",
        "2026-06-21 resume",
        at="2027-08-01",
        minimum_while_suspended=reading,
    )
    assert told.charges("discount").split() == ["-4", *["-6"] * 11, "-2"]


@clause("ekstra 17")
@pytest.mark.parametrize(
    ("terms", "due"), [("subsidy=100", "100"), ("subsidy=400", "292.5"), ("discount=5", "292.5")]
)
def test_the_operators_figure_for_a_penalty_is_taken_up_to_the_subsidy(terms, due):
    told = Told(committed(terms), "2026-07-31 terminate charged=292.50", prices=())
    assert told.charges("penalty") == due
