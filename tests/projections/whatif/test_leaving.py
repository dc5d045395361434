"""In the example prices Ekstra Plan 25's minimum is 29.25 and Ekstra Plan 15's is 17.55."""

from decimal import Decimal

import pytest

from domain.errors import InputError
from domain.line.timeline import Timeline
from projections.whatif.leaving import leaving
from tefter.reading.spelling import moment
from tests.histories import LINE, facts, rules

COMMITTED = """
2026-03-01 09:00  activate tariff=ekstra-25
2026-03-01 09:30  commit months=12 subsidy=200 instalments=12 instalment=10
"""


def left(history, day, to=None, prices=("example",)):
    under = rules(*prices)
    timeline = Timeline(LINE, facts(history, under), under.prices)
    return leaving(timeline, under, moment(day, end_of_day=True), to)


def test_early_on_the_subsidy_is_the_lesser():
    report = left(COMMITTED, "2026-04-30")
    assert (report.subsidy, report.remaining_minimums) == (200, Decimal("292.50"))
    assert (report.penalty, report.instalments, report.cost) == (200, 110, 310)
    assert (report.clause, report.final_bill) == ("ekstra 17", Decimal("339.25"))


def test_later_the_remaining_minimums_are_and_the_other_reading_is_given():
    report = left(COMMITTED, "2026-11-15")
    assert report.penalty == report.remaining_minimums == Decimal("102.38")  # 3.5 months
    assert report.by_reading == {"remaining_minimums=whole_months": Decimal("87.75")}


def test_a_downgrade_counts_the_day_of_the_switch_and_leaves_the_instalments_running():
    report = left(COMMITTED, "2026-12-01", "Ekstra Plan 15")
    assert (report.cost, report.instalments, report.clause) == (Decimal("87.75"), 0, "ekstra 5")


def test_an_upgrade_is_free():
    report = left(COMMITTED.replace("ekstra-25", "ekstra-15"), "2026-12-01", "ekstra-25")
    assert (report.cost, "goes on" in report.rule) == (0, True)


def test_a_refused_switch_has_no_cost():
    report = left(COMMITTED, "2026-12-01", "ekstra-11")
    assert (report.cost, report.clause) == (None, "ekstra 3")
    assert report.refused


def test_with_no_minimum_the_cost_is_unknown_and_the_subsidy_is_its_bound():
    history = COMMITTED + "2026-04-30 12:00  terminate charged=150"
    report = left(history, "2026-04-30", prices=())
    assert report.cost is report.penalty is report.final_bill is report.balance is None
    assert "200.00 KM at most" in report.rule


def test_the_day_takes_the_place_of_the_real_end():
    report = left(COMMITTED + "2026-04-10 12:00  terminate", "2027-03-01")
    assert (report.cost, report.commitment_ends) == (0, None)
    assert "The real terminate of 2026-04-10 is set aside." in report.caveats


def test_a_day_before_the_line_began_is_an_error():
    with pytest.raises(InputError, match="not yet in service"):
        left(COMMITTED, "2026-02-01")


@pytest.mark.parametrize(
    ("subsidy", "cost", "most"),
    [("", None, Decimal("402.50")), ("subsidy=0", 110, None)],
    ids=["blank", "none"],
)
def test_a_blank_subsidy_leaves_the_cost_unknown_up_to_the_remaining_minimums(subsidy, cost, most):
    report = left(COMMITTED.replace("subsidy=200", subsidy), "2026-04-30")
    assert (report.cost, report.most_cost) == (cost, most)  # 10 minimums and 11 instalments
