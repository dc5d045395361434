"""Decisions that the operator's wrong figures may have led it to, and that no record shows.

An operator that charges too much lets a plan lapse, reaches a spending limit early, or sees a paid
bill as unpaid. What follows from that is still one fault.
"""

from collections import defaultdict

from domain.calendar import NEVER, Instant
from domain.events import facts
from domain.events.enums import Event, Kind
from domain.events.facts import Fact
from domain.line.timeline import Timeline
from domain.replay import Run, run
from projections.reconcile.comparison import Fault
from projections.reconcile.presume.story import Story
from projections.reconcile.replay.blanks import BY_THE_TERMS, Decisions
from projections.reconcile.replay.replay_index import ReplayIndex

_ORDERS = facts.OptionOrdered | facts.UssdDialled | facts.Committed
_BY_MONEY = (Kind.SUSPENDED, Kind.DEBT_OUTSTANDING)


def as_decided(story: Story) -> Story:
    """Return the story by the terms' decisions, unless the operator's own leave less wrong."""
    if story.blanks.decisions != BY_THE_TERMS:
        story = story.decided(BY_THE_TERMS)
    found = story.found
    if found.indexed.is_prepaid:
        decisions = Decisions(by_own_balance=found.is_undecided and bool(story.flaws))
    else:
        decisions = _on_orders(found.indexed, found.comparison.faults)
    if decisions == BY_THE_TERMS:
        return story
    return min(story, story.decided(decisions), key=lambda each: each.how_wrong)


def _on_orders(indexed: ReplayIndex, faults: list[Fault]) -> Decisions:
    """Return the orders that go the other way once each fault is taken as the operator took it."""
    since = faults[0].at if faults else NEVER
    orders = [f for f in indexed.beside_usage if isinstance(f, _ORDERS) and f.at >= since]
    by_terms = _refused(indexed.run) if orders else set()
    orders = [each for each in orders if may_have_gone_otherwise(each, by_terms)]
    if not orders:
        return BY_THE_TERMS
    by_operator = _refused(_with_faults_taken(indexed, faults, orders[-1].at))
    unpaid = {each.seq for each in orders if not each.charged}
    carried_out = {e.seq for e in orders if e.charged != 0 or isinstance(e, facts.Committed)}
    return Decisions(
        refused=frozenset(unpaid & (by_operator - by_terms)),
        granted=frozenset(carried_out & (by_terms - by_operator)),
    )


def may_have_gone_otherwise(order: Fact, refused_by_terms: set[int]) -> bool:
    """One that the terms allow and that was charged for was carried out either way."""
    return not order.charged or order.seq in refused_by_terms


def _with_faults_taken(indexed: ReplayIndex, faults: list[Fault], until: Instant) -> Run:
    timeline = indexed.run.timeline
    taken = timeline.with_timeline(_with_a_fact_for_each(timeline, faults))
    return run(taken, indexed.rules, until)


def _with_a_fact_for_each(timeline: Timeline, faults: list[Fault]) -> list[Fact]:
    taken: defaultdict[int, list[Fact]] = defaultdict(list)
    for fault in faults:
        claim = fault.claim
        if claim is None or (isinstance(claim, _ORDERS) and _may_be_knock_on(fault)):
            continue
        # A wrong bill adds to the debt, but not to the spend of the month in which it arrives.
        if isinstance(claim, facts.BillClaimed):
            taken[claim.seq].append(facts.Paid(at=claim.at, line=claim.line, amount=-fault.amount))
        else:
            taken[claim.seq].append(
                facts.Charged(at=claim.at, line=claim.line, amount=fault.amount)
            )
    ordered = []
    for fact in timeline.facts:
        ordered.append(fact)
        if fact.seq in taken:
            ordered += taken[fact.seq]
    return ordered


def _may_be_knock_on(fault: Fault) -> bool:
    return not fault.claimed or fault.cause.values.get("refusal") in _BY_MONEY


def _refused(replayed: Run) -> set[int]:
    refusals = (each for each in replayed.trace.outcomes if each.event == Event.REFUSAL)
    return {refusal.causes[0] for refusal in refusals if refusal.kind in _BY_MONEY}
