"""Dopuna's prices are the published ones; the others are the example list's."""

from decimal import Decimal

import pytest

from domain.errors import InputError
from domain.line.timeline import Timeline
from projections.whatif.tariffs import on_other_tariffs
from tefter.reading.spelling import moment
from tests.histories import LINE, facts, rules

PREPAID = """
2026-06-01 09:00  activate tariff=standardica amount=30
2026-06-02 10:00  call to=065222333 duration=6000
2026-06-03 10:00  sms to=061222333 count=10
"""
DATA = "2026-06-04 10:00  data volume=300MB\n"
EKSTRA = """
2026-03-01 09:00  activate tariff=ekstra-25
2026-03-10 10:00  call to=061222333 duration=600 charged=1.80
"""


def tried(history, *names, prices=(), start=None, end=None):
    under = rules(*prices)
    timeline = Timeline(LINE, facts(history, under), under.prices)
    period = start and moment(start), end and moment(end, end_of_day=True)
    return on_other_tariffs(timeline, under, names, *period)


def by_name(report):
    return {each.name: each for each in report.alternatives}


def test_every_plan_of_the_operator_is_tried_and_the_cheapest_comes_first():
    report = tried(PREPAID)
    # 100 minutes and 10 SMS: M covers them; S leaves 20 minutes at 0.20.
    assert report.actual.cost == Decimal("20.70")
    best = report.alternatives[0]
    assert (report.cheapest, best.cost, best.saving) == (best.name, 12, Decimal("8.70"))
    assert by_name(report)["opustencija+none"].cost == Decimal("20.80")
    assert "standardica+xy-plan" not in by_name(report)
    assert [each.cost for each in report.alternatives] == sorted(
        e.cost for e in report.alternatives
    )


def test_a_plan_renews_whatever_the_top_ups_were_and_that_is_said():
    report = tried(PREPAID + "2026-08-05 10:00  sms to=061222333", "dopuna-l")
    assert report.alternatives[0].cost == 3 * 19
    assert any("topped up as needed" in sentence for sentence in report.caveats)


def test_a_tariff_that_serves_no_data_is_not_ranked_though_its_charges_are_lowest():
    report = tried(PREPAID + DATA, "opustencija+dopuna-s", "standardica+dopuna-s")
    barred = by_name(report)["opustencija+dopuna-s"]
    assert (barred.status, barred.cost, barred.saving) == ("barred", None, None)
    assert report.cheapest == "standardica+dopuna-s"


def test_slowed_data_is_ranked_and_named():
    (plan,) = tried(PREPAID + DATA, "dopuna-m").alternatives
    assert (plan.cost, plan.slowed_kb) == (12, 100 * 1024)


def test_a_plan_off_its_tariff_is_refused_and_alone_finds_its_tariff():
    assert tried(PREPAID, "standardica+xy-plan").alternatives[0].status == "refused"
    assert tried(PREPAID, "XY plan").cheapest == "xynet+xy-plan"


def test_a_tariff_alone_keeps_the_recorded_plan_orders():
    history = PREPAID + "2026-06-01 09:10  ussd text=*145*1#\n2026-06-05 10:00  mms to=061222333"
    assert tried(history, "Opuštencija").alternatives[0].cost == Decimal("12.08")
    assert tried(history, "none").alternatives[0].cost == Decimal("20.78")


def test_what_the_operator_charged_is_no_price_on_another_tariff():
    history = PREPAID + "2026-06-05 10:00  call to=+4915112345678 duration=60 charged=1.50"
    found = by_name(tried(history, "standardica+dopuna-m", "xynet+dopuna-m"))
    assert (found["xynet+dopuna-m"].status, found["xynet+dopuna-m"].cost) == ("incomplete", None)
    own = found["standardica+dopuna-m"]
    assert (own.cost, own.basis) == (Decimal("13.50"), "charged")


def test_with_no_price_list_nothing_is_cheapest():
    report = tried(EKSTRA)
    assert report.cheapest is report.actual.cost is None
    assert "tariffs.ekstra-15.minimum" in by_name(report)["ekstra-15"].missing


def test_a_postpaid_month_counts_with_its_minimum():
    report = tried(EKSTRA + "2026-04-05 10:00  payment amount=29.25", prices=["example"])
    assert (report.actual.cost, report.cheapest) == (Decimal("29.25"), "ekstra-15")
    assert report.alternatives[0].cost == Decimal("17.55")


def test_next_months_option_fee_is_not_counted():
    history = EKSTRA + "2026-03-11 10:00  option_on item=ekstra-plan-net"
    assert tried(history, "ekstra-15", prices=["example"]).alternatives[0].cost == Decimal("17.55")


@pytest.mark.parametrize("start", ["activate", "open"])
def test_a_closed_tariff_is_refused(start):
    found = by_name(tried(EKSTRA.replace("activate", start), prices=["example"]))
    assert found["ekstra-11"].status == found["optimum-25"].status == "refused"


def test_a_tariff_that_has_closed_since_says_so():
    history = EKSTRA.replace("2026-03", "2025-05") + "2025-06-10 10:00  sms to=061222333"
    (closed,) = tried(history, "ekstra-11", prices=["example"]).alternatives
    assert (closed.cost, closed.notes) == (2 * Decimal("12.87"), ("no longer offered",))


def test_a_tariff_whose_limit_would_have_stopped_the_line_is_not_ranked():
    history = EKSTRA + "2026-03-11 10:00  call to=+4915112345678 duration=12000"
    assert tried(history, "mreza-s", prices=["example"]).alternatives[0].status == "barred"


def test_a_commitment_that_another_operator_does_not_know_is_not_a_saving():
    history = EKSTRA + "2026-03-01 09:30  commit months=12 instalments=12 instalment=50"
    assert tried(history, "mreza-s", prices=["example"]).alternatives[0].status == "refused"


@pytest.mark.parametrize(
    ("tariff", "cost"),
    # Changing operator, 1 April counts on both tariffs: 29.25 / 30 is 0.98.
    [("ekstra-15", 100 + Decimal("17.55")), ("mreza-s", 100 + Decimal("0.98") + 15)],
)
def test_from_a_later_day_the_penalty_counts_and_earlier_months_do_not(tariff, cost):
    history = (
        EKSTRA + "2026-03-01 09:30  commit months=12 subsidy=100\n2026-04-01  sms to=061222333"
    )
    report = tried(history, tariff, prices=["example"], start="2026-04-01")
    assert (report.actual.cost, report.alternatives[0].cost) == (Decimal("29.25"), cost)


def test_a_plan_that_was_running_is_not_bought_again():
    history = PREPAID.replace("activate", "open item=dopuna-m until=2026-06-20")
    found = by_name(tried(history, "dopuna-m", "dopuna-l"))
    assert [each.cost for each in found.values()] == [0, 19]


def test_an_unknown_name_suggests_the_nearest():
    with pytest.raises(InputError, match='Did you mean "dopuna-m"'):
        tried(PREPAID, "dopna-m")


def test_records_with_no_start_ask_for_a_tariff():
    with pytest.raises(InputError, match="--tariff"):
        tried(DATA)


def test_the_history_as_it_was_has_its_cost_though_it_passed_the_limit():
    history = """
    2026-03-01 09:00  activate tariff=mreza-s
    2026-03-05 10:00  data volume=40MB roaming=DE
    """
    # 40 MB at 5.00, and the fee of 15.00.
    assert tried(history, "ekstra-15", prices=["example"]).actual.cost == 215
