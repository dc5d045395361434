"""What must hold in every life of every kind of line, under any readings."""

import os
import random
import subprocess
import sys
from collections import Counter
from copy import copy
from fractions import Fraction
from functools import cache
from hashlib import sha256
from itertools import pairwise
from pathlib import Path

import pytest
from msgspec.structs import astuple

from domain.calendar import DAY_SECONDS, day_of, month_of, period_of
from domain.events import facts as f
from domain.events.outcomes import Outcome
from domain.line.timeline import Timeline
from domain.money import FENING
from domain.registry.readings import READINGS
from domain.replay import carry_on, replay, run
from domain.terms.catalogue import CLAUSES
from projections.summary import summarise
from tests.histories import rules
from tests.lives import KINDS, life

SEEDS = range(int(os.environ.get("TEFTER_LIVES", "24")))
ROOT = Path(__file__).parents[2]
POSTPAID = ("optimum", "ekstra", "novotel", "bh-postpaid")
EVERY_KIND = pytest.mark.parametrize("kind", KINDS)


@cache
def runs(kind):
    """Half of the lives are odd, and two in three have readings picked at random."""
    found = []
    for seed in SEEDS:
        pick = random.Random(seed).choice
        readings = {name: pick(list(each.values)) for name, each in READINGS.items() if seed % 3}
        under, facts = rules("example", **readings), life(seed, kind, odd=seed % 2)
        timeline = Timeline(facts[0].line, facts, under.prices)
        found.append(run(timeline, under, facts[-1].at + 70 * DAY_SECONDS))
    return found


def outcomes(lived, event, kind=None):
    return [e for e in lived.trace.outcomes if e.event == event and kind in (None, e.kind)]


def effects(trace):
    return [(e.at, e.event, e.kind, e.amount) for e in trace.outcomes if e.event != "refusal"]


def total(items):
    return sum(each.amount or 0 for each in items)


@EVERY_KIND
def test_the_balance_is_money_in_less_all_charges(kind):
    for lived in runs(kind)[::2]:
        paid_in = (fact for fact in lived.timeline.facts if isinstance(fact, f.MoneyIn | f.Started))
        assert lived.line.balance == total(paid_in) - total(outcomes(lived, "charge"))


@EVERY_KIND
def test_a_running_balance_falls_by_each_charge_and_time_never_goes_back(kind):
    for lived in runs(kind):
        entries = lived.trace.entries
        assert [entry.at for entry in entries] == sorted(entry.at for entry in entries)
        for before, entry in pairwise(entries):
            if isinstance(entry.item, Outcome) and entry.item.event == "charge":
                assert entry.balance == before.balance - entry.item.amount != before.balance


@EVERY_KIND
def test_replay_to_a_moment_and_onward_equals_replay_in_one_go(kind):
    for seed, (timeline, whole, trace) in enumerate(runs(kind)):
        moment = random.Random(seed).choice(trace.entries).at + seed % 3 - 1
        line = replay(timeline, whole.rules, moment)
        rest = copy(timeline)
        rest.facts = [fact for fact in timeline.facts if fact.at > moment]
        assert summarise(carry_on(line, rest, whole.now)) == summarise(whole)


@EVERY_KIND
def test_a_refused_order_changes_nothing(kind):
    for timeline, whole, trace in runs(kind)[::2]:
        refused = {each.causes[0] for each in trace.outcomes if each.event == "refusal"}
        kept = [fact for fact in timeline.facts if fact.seq not in refused or fact.rank == f.USAGE]
        without = run(timeline.with_facts(kept, whole.rules.prices), whole.rules, whole.now)
        assert effects(without.trace) == effects(trace)


@pytest.mark.parametrize("kind", POSTPAID)
def test_bills_and_unbilled_charges_are_all_charges(kind):
    for lived in runs(kind):
        bills, unbilled = lived.line.bills, lived.line.period.total if lived.line.period else 0
        assert sum(bill.total for bill in bills) + unbilled == total(outcomes(lived, "charge"))
        assert all(bill.total % FENING == 0 for bill in bills)
        assert all(bill.total == sum(bill.charges.values()) for bill in bills)


@pytest.mark.parametrize("kind", ["optimum", "ekstra", "novotel"])
def test_a_whole_months_prorated_parts_add_up_to_one_month(kind):
    split = 0
    for timeline, whole, _ in runs(kind)[::2]:
        # With no usage and no suspension, each month's whole minimum is charged.
        orders = [fact for fact in timeline.facts if isinstance(fact, f.Started | f.Switched)]
        under = whole.rules
        lived = run(timeline.with_facts(orders, under.prices), under, whole.now)
        monthly = outcomes(lived, "charge", "fee" if kind == "novotel" else "minimum")
        assert len(monthly) == len(lived.line.bills)
        for charge in monthly[1:]:
            shares = charge.working.shares
            assert sum(Fraction(share.days, share.of) for share in shares) == 1
            split += len(shares) > 1
    assert split


@pytest.mark.parametrize("kind", POSTPAID)
def test_each_month_of_a_subscription_has_one_bill(kind):
    for lived in runs(kind)[::2]:
        periods = [bill.period for bill in lived.line.bills if not bill.further]
        day, months = day_of(lived.timeline.facts[0].at), []
        for _ in periods:
            months.append(period_of(day))
            day = month_of(day)[1]
        assert periods == months


def test_a_penalty_never_exceeds_the_subsidy():
    checked = 0
    for lived in (*runs("optimum"), *runs("ekstra")):
        for penalty in outcomes(lived, "charge", "penalty"):
            if subsidy := lived.timeline.by_seq[penalty.causes[-1]].subsidy:
                assert 0 < penalty.amount <= subsidy
                checked += 1
    assert checked


@pytest.mark.parametrize("kind", ["optimum", "ekstra"])
def test_the_exit_fee_is_what_leaving_then_costs(kind):
    checked = 0
    for seed, (timeline, whole, _) in enumerate(runs(kind)):
        at = random.Random(seed).choice(timeline.facts).at + 1
        if commitment := summarise(replay(timeline, whole.rules, at)).commitment:
            leaving = copy(timeline)
            leaving.facts = [fact for fact in timeline.facts if fact.at <= at]
            leaving.facts.append(f.Terminated(at=at, line=timeline.number))
            charges = outcomes(run(leaving, whole.rules, at), "charge")
            due = (e for e in charges if e.at == at and e.kind in ("penalty", "instalment"))
            billed_then = replay(timeline, whole.rules, at).bills[-1:]
            if not any(bill.at == at for bill in billed_then):
                assert total(due) == commitment.exit_fee * 100 * FENING
                checked += 1
    assert checked


@EVERY_KIND
def test_no_allowance_goes_below_zero(kind):
    for lived in runs(kind):
        assert all(min(astuple(entry.left)) >= 0 for entry in lived.trace.entries)
        for rating in lived.trace.ratings.values():
            assert all(0 < draw.taken <= draw.before for draw in rating.draws)
            assert sum(draw.taken for draw in rating.draws) <= rating.units


@EVERY_KIND
def test_every_outcome_that_the_terms_call_for_cites_a_clause(kind):
    uncited = Counter(
        each.kind or each.event
        for lived in runs(kind)
        for each in lived.trace.outcomes
        if each.clause not in CLAUSES
    )
    by_the_ledger = {"no_service", "overdrawn", "already_active", "restated"}
    by_general_terms = {"suspension", "reactivation", "other"}
    assert set(uncited) <= by_the_ledger | by_general_terms


def digest():
    under = rules("example")
    lives = (life(seed, kind, odd=True) for kind in KINDS for seed in range(2))
    lines = (replay(Timeline(facts[0].line, facts, under.prices), under) for facts in lives)
    return sha256(repr([*map(summarise, lines)]).encode()).hexdigest()


@pytest.mark.parametrize("zone", ["Pacific/Kiritimati", "America/Los_Angeles"])
def test_nothing_depends_on_the_machines_time_zone(zone):
    script = "from tests.domain.test_lives import digest; print(digest())"
    elsewhere = subprocess.check_output(
        [sys.executable, "-c", script], env=os.environ | {"TZ": zone}, cwd=ROOT, text=True
    )
    assert elsewhere.strip() == digest()


def test_nothing_reads_todays_date():
    called = set()

    def watch(frame, event, function):
        if event == "c_call":
            called.add(function.__qualname__)

    sys.setprofile(watch)
    try:
        digest()
    finally:
        sys.setprofile(None)
    assert "datetime.fromtimestamp" in called
    clocks = {"datetime.now", "datetime.utcnow", "datetime.today", "date.today", "time", "time_ns"}
    assert called.isdisjoint(clocks)
