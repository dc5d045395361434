"""Every claim of one subscription, held against its replay under one set of rules.

A wrong figure can make the operator decide otherwise than the terms do: it lapses a plan for want
of money that it took, or refuses an order at a limit that it reached too soon. The claims are then
also held against a replay with its decisions, so that one fault is not counted many times.
"""

from functools import cached_property
from operator import attrgetter

from attrs import evolve, frozen

from domain.calendar import Instant, day_of, month_of, period_of, start_of
from domain.events import facts
from domain.events.facts import Fact
from domain.line.timeline import Timeline
from domain.money import Money, to_km
from domain.replay import Run, run
from domain.rules import Rules
from projections.reconcile.compare.balance_claims import compare_balances_and_bills
from projections.reconcile.compare.charge_claims import compare_charges
from projections.reconcile.compare.contestable_points import contestable_points
from projections.reconcile.compare.ranges import within_ranges
from projections.reconcile.compare.renewal_claims import compare_renewals
from projections.reconcile.comparison import Comparison, ContestablePoint, Departure, within_a_day
from projections.reconcile.refunds import without_refunding_bills
from projections.reconcile.replay.blanks import Blanks
from projections.reconcile.replay.operators_debts import with_operators_debts
from projections.reconcile.replay.operators_funds import Funds, with_operators_funds
from projections.reconcile.replay.renewal_history import RenewalHistory
from projections.reconcile.replay.replay_index import ReplayIndex

_OPERATORS_FUNDS = "operators_funds"


@frozen(slots=False)
class Examination:
    indexed: ReplayIndex
    comparison: Comparison
    by_terms: Run  # as it went without the operator's own decisions
    decides_alike: bool = False  # the operator's own figures never led it to decide otherwise

    @cached_property
    def points(self) -> list[ContestablePoint]:
        return contestable_points(self.indexed, self.comparison)

    @property
    def checked(self) -> list[Fact]:
        return self.comparison.checked


def examine(timeline: Timeline, rules: Rules, end: Instant, blanks: Blanks) -> Examination:
    """Replay a subscription, and compare its claims up to `end`."""
    horizon = _horizon(timeline, end)
    theirs, funds = with_operators_funds(timeline, rules, horizon, blanks.holes)
    ours = run(timeline, rules, horizon) if funds.departs else theirs
    if not _lacks_funds(ours):
        found = _examined(ReplayIndex(ours, end, blanks), ours)
        if found.comparison.agrees:
            return evolve(found, decides_alike=not funds.departs)
        if not (blanks.holes and found.indexed.is_prepaid and (funds.departs or funds.guesses)):
            return _with_likelier_decisions(found, theirs, funds)
    # Only the operator's records can show what the line could afford.
    found = _examined(ReplayIndex(theirs, end, blanks, funds.guesses), ours)
    return _with_note(found, _OPERATORS_FUNDS) if funds.departure else found


def _with_likelier_decisions(found: Examination, theirs: Run, funds: Funds) -> Examination:
    """Return it as it is, unless the operator's own decisions leave less wrong."""
    indexed, faults = found.indexed, found.comparison.faults
    departure = funds.departure if faults else None
    if not indexed.is_prepaid and (decided := with_operators_debts(indexed, faults)):
        theirs, departure = run(decided[0], indexed.rules, indexed.run.line.now), decided[1]
    if departure is None or departure.at > indexed.end:
        return evolve(found, decides_alike=not funds.departs and departure is None)
    other = _examined(ReplayIndex(theirs, indexed.end, indexed.blanks), found.by_terms)
    return _with_fewer_faults(found, other, departure)


def compared(indexed: ReplayIndex) -> Comparison:
    """Hold each claim against one replay. The later steps allow for what the earlier ones found."""
    comparison, history = Comparison(), RenewalHistory(indexed)
    compare_charges(indexed, comparison)
    compare_renewals(indexed, history, comparison)
    compare_balances_and_bills(indexed, history, comparison)
    comparison.faults.sort(key=attrgetter("at"))
    comparison.faults = without_refunding_bills(indexed, comparison.faults)
    return within_ranges(indexed, comparison)


def _examined(indexed: ReplayIndex, by_terms: Run) -> Examination:
    return Examination(indexed, compared(indexed), by_terms)


def _lacks_funds(by_terms: Run) -> bool:
    """Whether a prepaid line's balance is not known, for want of its opening or of a price."""
    line = by_terms.line
    no_opening = not line.assumptions.isdisjoint(("opening_unknown", "opening_zero"))
    is_prepaid = line.period is None and not line.bills
    return is_prepaid and bool(no_opening or line.missing)


def _with_note(found: Examination, note: str) -> Examination:
    notes = [*found.comparison.notes, note]
    return evolve(found, comparison=evolve(found.comparison, notes=notes))


def _with_fewer_faults(found: Examination, other: Examination, departure: Departure) -> Examination:
    """Return `other`, which has the operator's decisions, only if it leaves less wrong."""
    ours, theirs = found.comparison, other.comparison
    if (len(theirs.faults), theirs.faults_size) >= (len(ours.faults), ours.faults_size):
        return found
    if not any(fault.at <= departure.at for fault in theirs.faults):
        return _with_note(other, _OPERATORS_FUNDS)
    points = [*theirs.points, _knock_on(departure, found.indexed, other.indexed)]
    return evolve(other, comparison=evolve(theirs, points=points))


def _knock_on(
    departure: Departure, by_terms: ReplayIndex, by_operator: ReplayIndex
) -> ContestablePoint:
    def balance(indexed: ReplayIndex) -> Money:
        return indexed.entries[indexed.place_at(indexed.end)].balance

    net = balance(by_terms) - balance(by_operator)
    values = departure.values | {"net": to_km(net)}
    return ContestablePoint(departure.at, "knock_on", net if net > 0 else None, None, None, values)


def _horizon(timeline: Timeline, end: Instant) -> Instant:
    """Return how far to replay: a claim may be dated before the renewal or bill it is about."""
    horizon, is_cut_short = end, any(fact.at > end for fact in timeline.facts[-1:])
    for fact in timeline.beside_usage:
        if fact.at > end:
            break
        if isinstance(fact, facts.RenewalClaimed):
            horizon = max(horizon, within_a_day(fact.at)[1])
        elif isinstance(fact, facts.BillClaimed) and fact.period == period_of(day_of(fact.at)):
            issued = start_of(month_of(day_of(fact.at))[1])
            horizon = max(horizon, issued if issued - 1 <= end or not is_cut_short else end)
    return horizon
