from datetime import date
from decimal import Decimal as D

import pytest

from projections.audit.scope import KINDS
from projections.summary import summarise
from tefter import InputError
from tests import lives
from tests.filling import ledger_of
from tests.histories import LINE, facts

SECOND, ERONET, NOVOTEL = "+38766123456", "+38763123456", "+38767123456"
GIVER, RECEIVER = "+38761111111", "+38761222222"


def on(line, history):
    return "".join(f"{row} line={line}\n" for row in history.strip().splitlines())


# Calls cost 0.20 a minute on Dopuna, and June's minimum on ekstra-15 is 17.55.
FAULTS = (
    on(LINE, """
        2026-06-01 09:00 activate tariff=standardica amount=20
        2026-06-02 10:00 call to=061222333 duration=61 charged=0.60
        2026-07-02 10:00 call to=061222333 duration=181 charged=1.00
    """)
    + on(SECOND, """
        2026-06-01 09:00 activate tariff=xynet amount=1
        2026-06-02 10:00 call to=061222333 duration=60 charged=0.20
        2026-07-02 10:00 call to=061222333 duration=600
    """)
    + on(ERONET, """
        2026-06-01 09:00 activate tariff=ekstra-15
        2026-06-12 10:00 call to=061222333 duration=60
        2026-07-03 10:00 billed period=2026-06 amount=20.55
    """)
)  # fmt: skip


@pytest.fixture
def audit(tmp_path):
    def audit(history, line=None, prices=("example",), **options):
        name = f"{len(list(tmp_path.iterdir()))}.db"
        with ledger_of(tmp_path / name, facts(history), prices=prices) as ledger:
            return ledger.audit(line, **options)

    return audit


def test_honest_records_give_nothing(audit):
    found = audit("\n".join(FAULTS.splitlines()[3:5]))
    assert (found.found_something, found.claims, found.checked) == (False, 1, 1)


def test_the_line_overcharged_most_comes_first(audit):
    found = audit(FAULTS)
    worst = [(e.line, e.overcharged, e.findings) for e in found.worst_lines]
    assert worst == [(ERONET, 3, 0), (LINE, D("0.40"), 0), (SECOND, 0, 1)]
    assert found.found_something


def test_a_short_list_still_counts_every_line(audit):
    found = audit(FAULTS, top=1)
    assert (len(found.worst_lines), found.flagged_count, found.overcharged) == (1, 3, D("3.40"))


def test_an_audit_of_one_month_counts_that_months_figures(audit):
    """June has two calls and its bill. July has one call with a figure."""
    counted = [audit(FAULTS, months=month) for month in ("2026-06", "2026-07")]
    assert [(each.claims, each.checked) for each in counted] == [(3, 3), (1, 1)]


MID_PLAN = """
    2026-06-01 09:00 open tariff=standardica amount=50
    2026-06-10 09:00 renewal item=dopuna-s charged=8
    2026-07-02 10:00 call to=065222333 duration=120 charged=0
    2026-07-10 09:00 renewal item=dopuna-s charged=8
    2026-08-02 10:00 call to=061222333 duration=60 charged=0.20
"""


def test_a_month_shows_what_hangs_on_a_fact_that_is_presumed_before_it(audit):
    """Each renewal of Dopuna S is 8.00. August's call costs 0.20 with or without the plan."""
    july, august = (audit(MID_PLAN, months=month) for month in ("2026-07", "2026-08"))
    assert [(each.kind, each.amount) for each in july.questions] == [("running_plan", 8)]
    assert (july.month_before.in_question, august.questions) == (8, ())


def test_a_wrong_bill_counts_in_the_month_billed_and_a_line_once_in_each_group(audit):
    found = audit(FAULTS)
    months = [(e.name, e.lines, e.overcharged, e.findings) for e in found.by_month]
    assert months == [("2026-06", 2, D("3.20"), 0), ("2026-07", 2, D("0.20"), 1)]
    assert {e.name: (e.lines, e.differences) for e in found.by_tariff}["standardica"] == (1, 2)


def test_money_on_made_up_prices_is_told_apart(audit):
    found = audit(FAULTS)
    assert found.overcharged_by_basis["example"] == 3
    assert found.worst_lines[0].basis == "example"
    assert any("made up" in caveat for caveat in found.caveats)


def test_what_has_no_price_is_not_passed_as_checked(audit):
    found = audit(FAULTS, ERONET, prices=())
    assert (found.overcharged, found.checked, found.claims, found.incomplete_lines) == (0, 0, 1, 1)
    assert [e.name for e in found.by_kind] == ["unpriced"]


def test_a_refund_shows_as_put_right(audit):
    found = audit(FAULTS + "2026-07-09 10:00 credit amount=3 line=" + ERONET)
    assert (found.overcharged, found.put_right) == (D("3.40"), 3)


@pytest.mark.parametrize(
    ("filters", "lines", "overcharged"),
    [
        ({"months": "2026-07"}, [LINE, SECOND], "0.20"),
        ({"start": "2026-07-02", "end": "2026-07-02"}, [LINE, SECOND], "0.20"),
        ({"kinds": "overdrawn"}, [SECOND], "0"),
        ({"clauses": "dopuna"}, [LINE], "0.40"),
        ({"clauses": ["Dopuna prices 2", "novotel 9"]}, [LINE], "0.40"),
        ({"tariffs": "Ekstra Plan 15"}, [ERONET], "3"),
        ({"tariffs": "mtel"}, [LINE, SECOND], "0.40"),
        ({"at": "2026-06-30"}, [LINE], "0.20"),
        ({"months": "2025-01"}, [], "0"),
    ],
)
def test_filters_narrow_what_is_counted(audit, filters, lines, overcharged):
    found = audit(FAULTS, **filters)
    assert ([e.line for e in found.worst_lines], found.overcharged) == (lines, D(overcharged))
    assert found.found_something == bool(lines)


@pytest.mark.parametrize(
    ("filters", "advice"),
    [
        ({"kinds": "wrong_prize"}, '"wrong_price"'),
        ({"tariffs": "standardika"}, '"standardica"'),
        ({"clauses": "dopuna 99"}, "not a known clause"),
        ({"months": "June"}, "2026-06"),
        ({"start": "2026-07-01", "end": "2026-06-01"}, "ends before"),
        ({"top": 0}, "1 or more"),
    ],
)
def test_a_filter_that_could_match_nothing_is_an_error_and_no_clean_audit(audit, filters, advice):
    with pytest.raises(InputError, match=advice):
        audit(FAULTS, **filters)


COMMITTED = "2026-03-01 activate tariff=ekstra-15\n2026-03-01 10:00 commit months=12 subsidy=240"


@pytest.mark.parametrize(
    ("at", "days"), [("2027-01-29", []), ("2027-01-30", [30]), ("2027-03-01", [])]
)
def test_a_commitment_is_listed_for_its_last_thirty_days(audit, at, days):
    found = audit(COMMITTED, at=at)
    assert [each.days_left for each in found.ending_commitments] == days
    assert not found.found_something


@pytest.mark.parametrize(
    ("prices", "fee", "basis"), [(["example"], D("17.55"), "example"), ([], None, "unknown")]
)
def test_leaving_a_month_early_costs_that_month_s_minimum_if_it_is_known(audit, prices, fee, basis):
    (ending,) = audit(COMMITTED, at="2027-01-31", prices=prices).ending_commitments
    assert (ending.ends, ending.exit_fee, ending.basis) == (date(2027, 3, 1), fee, basis)


def roaming(megabytes):
    """At 5.00 a megabyte, against a limit of 150."""
    use = f"2026-06-02 10:00 data volume={megabytes}MB roaming=DE"
    return on(NOVOTEL, f"2026-06-01 09:00 activate tariff=mreza-s\n{use}")


@pytest.mark.parametrize(("megabytes", "percents"), [(23, []), (24, [80]), (30, [100])])
def test_a_line_is_near_its_limit_from_four_fifths_of_it(audit, megabytes, percents):
    assert [each.percent for each in audit(roaming(megabytes)).near_limit] == percents


def test_spend_above_a_limit_is_one_finding_and_contestable_but_not_overcharged(audit):
    (group,) = audit(roaming(32), kinds="over_limit").by_kind
    assert (group.findings, group.contestable, group.overcharged) == (1, 10, 0)


ACCEPTED = f"2026-06-05 12:00 mton_gift item=SEVDA from={GIVER}"
UNNAMED = "2026-06-05 12:00 mton_gift item=SEVDA"
ORDERED = "2026-06-05 10:00 mton 'text=POKLON SEVDA 061222222'"


@pytest.mark.parametrize("line", [None, RECEIVER])
@pytest.mark.parametrize(
    ("giver", "receiver", "reasons"),
    [
        (ORDERED, ACCEPTED, []),
        (ORDERED, UNNAMED, []),
        (ORDERED, ACCEPTED.replace(" 12:00", ""), []),
        (ORDERED.replace("mton", "sms to=0611134"), ACCEPTED, []),
        (f"{ORDERED}\n2026-06-05 11:00 renumber to=061999999", ACCEPTED, []),
        (ORDERED, f"2026-06-05 11:00 renumber to=061999999\n{ACCEPTED}", []),
        (ORDERED, f"{ACCEPTED}\n{ACCEPTED.replace('06-05', '06-20')}", ["no_order"]),
        (ORDERED, f"{UNNAMED}\n{ACCEPTED.replace('06-05', '06-20')}", ["giver_not_named"]),
        (ORDERED.replace("SEVDA", "EMINA"), ACCEPTED, ["no_order"]),
        (ORDERED.replace("061222222", "061333333"), ACCEPTED, ["no_order"]),
        (ORDERED.replace("06-05", "06-09"), ACCEPTED, ["no_order"]),
        (f"{ORDERED} id=a\n2026-06-06 void ref=a", ACCEPTED, ["no_order"]),
        (f"2026-06-02 charge amount=10\n{ORDERED}", ACCEPTED, ["order_refused"]),
        (f"{ORDERED} charged=0", ACCEPTED, ["not_charged"]),
        (ORDERED, ACCEPTED.replace(GIVER, "061444444"), ["giver_not_on_record"]),
    ],
)
def test_a_gift_is_unpaid_unless_its_giver_s_order_went_through(
    audit, line, giver, receiver, reasons
):
    start = "2026-06-01 09:00 activate tariff=bh-prepaid amount=10\n"
    found = audit(on(GIVER, start + giver) + on(RECEIVER, start + receiver), line)
    assert [gift.reason for gift in found.unpaid_gifts] == reasons
    assert found.found_something == bool(reasons)


def test_any_number_of_workers_gives_the_audit_that_replay_and_reconcile_add_up_to(ledger_location):
    every = [lives.life(n, kind, odd=True, steps=50) for n in range(3) for kind in lives.KINDS]
    with ledger_of(ledger_location, facts(FAULTS), *every, whole=True) as ledger:
        found = ledger.audit(top=3, near_limit=10, ending_within=400)
        assert ledger.audit(top=3, near_limit=10, ending_within=400, workers=3) == found
        whole = ledger.audit(top=None)
        reconciled = ledger.reconcile()
    assert whole.worst_lines[:3] == found.worst_lines
    assert found.overcharged == reconciled.overcharged
    assert found.contestable == sum(each.amount or 0 for each in reconciled.contestable)
    kinds = {group.name: group.findings for group in found.by_kind}
    assert set(kinds) <= set(KINDS)
    lines = [summarise(run.line) for life in every for run in lives.runs_of(life)]
    for kind in {kind for line in lines for kind in line.findings} - {"overdrawn"}:
        assert (kind, kinds[kind]) == (kind, sum(line.findings.get(kind, 0) for line in lines))
    for groups in (found.by_kind, found.by_clause, found.by_tariff, found.by_month, found.cases):
        assert sum(group.findings for group in groups) == found.findings
        assert sum(group.overcharged for group in groups) == found.overcharged
