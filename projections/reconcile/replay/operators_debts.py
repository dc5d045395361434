"""A postpaid line replayed with the orders that the operator's own figures let through.

An operator that charges too much reaches a spending limit early, or sees a paid bill as unpaid, and
then refuses an option or a commitment that the terms would give. That is still one fault.
"""

from collections import defaultdict

from msgspec.structs import replace

from domain.calendar import NEVER, Instant
from domain.events import facts
from domain.events.enums import Event, Kind
from domain.events.facts import Fact
from domain.line.timeline import Timeline
from domain.replay import Run, run
from projections.reconcile.comparison import Departure, Fault
from projections.reconcile.replay.replay_index import ReplayIndex

_ORDERS = facts.OptionOrdered | facts.UssdDialled | facts.Committed
_BY_MONEY = (Kind.SUSPENDED, Kind.DEBT_OUTSTANDING)


def with_operators_debts(
    indexed: ReplayIndex, faults: list[Fault]
) -> tuple[Timeline, Departure] | None:
    """Return the records as the operator decided, or None if no order went the other way."""
    since = faults[0].at if faults else NEVER
    orders = [f for f in indexed.facts if isinstance(f, _ORDERS) and f.at >= since]
    timeline, by_terms = indexed.run.timeline, _refused(indexed.run) if orders else set()
    orders = [each for each in orders if may_have_gone_otherwise(each, by_terms)]
    if not orders:
        return None
    by_operator = _refused(_with_faults_taken(indexed, faults, orders[-1].at))
    only_by_operator, only_by_terms = by_operator - by_terms, by_terms - by_operator
    refused = {each.seq for each in orders if not each.charged and each.seq in only_by_operator}
    granted = {
        each.seq
        for each in orders
        if each.seq in only_by_terms and (each.charged != 0 or isinstance(each, facts.Committed))
    }
    first = next((each for each in orders if each.seq in refused or each.seq in granted), None)
    if first is None:
        return None
    kept = (fact for fact in timeline.facts if fact.seq not in refused)
    decided = [replace(fact, granted=True) if fact.seq in granted else fact for fact in kept]
    return timeline.with_timeline(decided), Departure(
        first.at, {"item": getattr(first, "item", None)}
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
