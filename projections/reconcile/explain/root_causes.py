"""Root causes on one line. It is examined under the operator's rules, and what those rules cost it
is then added to the faults that remain."""

from functools import lru_cache
from operator import attrgetter
from typing import NamedTuple

from attrs import evolve

from domain.events import facts
from domain.line.timeline import Timeline
from domain.money import Money
from domain.prices import root_cause as kinds
from domain.prices.book import PriceBook
from domain.prices.root_cause import RootCause
from domain.rules import Rules
from domain.translation import spoken
from projections.causes.charges import charges, operators_records, operators_rules
from projections.causes.costing import Checks, Cost, Part, costs, may_touch
from projections.causes.mismatches import mismatches
from projections.causes.words import rule_in_words
from projections.reconcile.compare.examination import Examination
from projections.reconcile.comparison import (
    UNSOUGHT,
    Cause,
    ContestablePoint,
    Fault,
    Values,
    agrees,
)

ROOT_CAUSE = "root_cause"  # among a difference's values: the id of its cause
UNEXPLAINED = "other"  # in a refund's ref, in place of that id
_DIFFERENCE_KINDS = {
    kinds.PRICE: "wrong_price",
    kinds.SETUP_FEE: "wrong_price",
    kinds.INTERVAL: "wrong_interval",
    kinds.ALLOWANCE: "inside_allowance",
    kinds.COVERAGE: "inside_allowance",
    kinds.PERIOD: "wrong_period",
    kinds.DUPLICATE: "charged_twice",
}
_TOTALS = (facts.BalanceClaimed, facts.BillClaimed)


class WithCauses(NamedTuple):
    faults: list[Fault]
    points: list[ContestablePoint]
    costs: list[Cost]


def as_operated(timeline: Timeline, terms: Rules) -> tuple[Timeline, Rules]:
    """Return the records and the rules as the operator's billing has them."""
    causes = tuple(each for each in terms.causes if may_touch(each, timeline))
    if not causes:
        return timeline, terms
    return operators_records(timeline, causes), operators_rules(terms, causes)


def refund_ref(cause_id: str, number: str) -> str:
    """Return what a credit quotes, to refund one cause on one line."""
    return f"{cause_id}-{number.removeprefix('+')}"


def with_root_causes(found: Examination, terms: Rules, faults: list[Fault]) -> WithCauses:
    """`found` and its `faults` are under the operator's rules."""
    if not terms.causes:
        return WithCauses(faults, found.points, [])
    run, line = found.indexed.run, found.indexed.run.line
    by_cause, not_taken = costs(run, terms, found.indexed.end, _checks(found, faults))
    rebased = (_against_the_terms(each, not_taken) for each in faults)
    other: Values = {"ref": refund_ref(UNEXPLAINED, line.number)}
    kept = [_with_values(each, other) for each in rebased if each]
    kept += (each for cost in by_cause for each in _faults_of(cost, line.number, terms))
    kept.sort(key=attrgetter("at"))
    return WithCauses(kept, _points_left(found.points, by_cause), by_cause)


def _points_left(points: list[ContestablePoint], by_cause: list[Cost]) -> list[ContestablePoint]:
    """A record that a cause listed twice is owed, and no longer merely contestable."""
    twice = {claim.seq for cost in by_cause if cost.cause.lists_twice for claim in cost.fitting}
    return [e for e in points if not (e.kind == "listed_twice" and e.fact and e.fact.seq in twice)]


def may_exceed_usual_prices(found: Examination) -> bool:
    """Whether a figure that no list can check may be above the usual price.

    A replay with no trace tells this several times sooner than an examination does.
    """
    (timeline, line, _), skipped = found.indexed.run, found.comparison.skipped
    unchecked = {each.claim.seq for each in skipped if each.kind == "unknown_price"}
    if not line.rules.usual or not unchecked:
        return False
    if line.missing and any(e.charged is None for e in timeline.facts if e.rank == facts.USAGE):
        return True  # then a balance may be the only figure that shows it
    usual = charges(timeline, line.rules._replace(prices=line.rules.usual), line.now)
    return not unchecked.isdisjoint(mismatches(timeline, usual, found.indexed.end))


def _checks(found: Examination, faults: list[Fault]) -> Checks:
    comparison = found.comparison
    unchecked = {each.claim.seq for each in comparison.skipped}
    unchecked.update(each.claim.seq for each in comparison.in_range if each.claim)
    return Checks(
        excess={each.claim.seq: each.amount for each in faults if each.claim},
        unchecked=unchecked,
        has_totals=any(type(claim) in _TOTALS for claim in comparison.checked),
        totals_fall_short=any(type(each.claim) in _TOTALS and each.amount < 0 for each in faults),
        holes=[(hole.start, hole.end) for hole in found.indexed.holes],
    )


def _against_the_terms(fault: Fault, not_taken: dict[int, Money]) -> Fault | None:
    """A figure that fits no cause is held against the terms, by which it may well be right."""
    if fault.claim is None or fault.claim.seq not in not_taken:
        return fault
    due = fault.due - not_taken[fault.claim.seq]
    if agrees(fault.claim, fault.claimed, due):
        return None
    period = {name: value for name, value in fault.cause.values.items() if name == "period"}
    return evolve(fault, due=due, absorbed=0, cause=UNSOUGHT._replace(values=period))


def _with_values(fault: Fault, values: Values) -> Fault:
    return evolve(fault, cause=fault.cause._replace(values=fault.cause.values | values))


def _faults_of(cost: Cost, number: str, terms: Rules) -> list[Fault]:
    if not cost.parts:
        return []
    root = cost.cause
    values: Values = {
        ROOT_CAUSE: root.id,
        "rule": _rule(root, terms.prices, spoken().code),
        "ref": refund_ref(root.id, number),
    }
    return [_fault(part, root, values) for part in cost.parts]


@lru_cache(maxsize=64)
def _rule(root: RootCause, book: PriceBook, language: str) -> str:
    return rule_in_words(root, book)


def _fault(part: Part, root: RootCause, values: Values) -> Fault:
    """What is due is the operator's figure less this cause's part, as if it were the only one."""
    claim, kind = part.claim, _DIFFERENCE_KINDS[root.kind]
    if isinstance(claim, facts.BillClaimed):
        claimed, values = claim.amount, values | {"period": claim.period}
    else:
        claimed = max(part.amount, 0) if claim is None or claim.charged is None else claim.charged
    if part.amount < 0 and kind == "inside_allowance":
        kind = "not_charged"
    cause = Cause(kind, values, root.clause)
    return Fault(part.at, claim, claimed, claimed - part.amount, cause, part.basis, root.clause)
