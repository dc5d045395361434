"""Every claim of one subscription, held against its replay under one set of rules."""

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
from projections.reconcile.replay.funds_range import run_within_funds
from projections.reconcile.replay.renewal_history import RenewalHistory
from projections.reconcile.replay.replay_index import ReplayIndex

_OPERATORS_FUNDS = "operators_funds"


@frozen(slots=False)
class Examination:
    indexed: ReplayIndex
    comparison: Comparison
    by_terms: Run  # as it went without the operator's own decisions
    is_undecided: bool = False  # no record shows a decision that the operator's balance changes

    @property
    def decides_alike(self) -> bool:
        """Whether the operator's own figures could not have led it to decide otherwise."""
        return self.by_terms is self.indexed.run and not self.is_undecided

    @cached_property
    def points(self) -> list[ContestablePoint]:
        return contestable_points(self.indexed, self.comparison)

    @property
    def checked(self) -> list[Fact]:
        return self.comparison.checked


def examine(timeline: Timeline, rules: Rules, end: Instant, blanks: Blanks) -> Examination:
    """Replay a subscription, and compare its claims up to `end`."""
    horizon, (decided, departures) = _horizon(timeline, end), blanks.decisions.applied_to(timeline)
    replayed, funds = run_within_funds(decided, rules, horizon, blanks)
    indexed = ReplayIndex(replayed, end, blanks, funds.guesses)
    found = Examination(indexed, compared(indexed), replayed, funds.is_undecided)
    if departures := departures or funds.departures:
        return _with_departures(found, run(timeline, rules, horizon), departures)
    return found


def compared(indexed: ReplayIndex) -> Comparison:
    """Hold each claim against one replay. The later steps allow for what the earlier ones found."""
    comparison, history = Comparison(), RenewalHistory(indexed)
    compare_charges(indexed, comparison)
    compare_renewals(indexed, history, comparison)
    compare_balances_and_bills(indexed, history, comparison)
    comparison.faults.sort(key=attrgetter("at"))
    comparison.faults = without_refunding_bills(indexed, comparison.faults)
    return within_ranges(indexed, comparison)


def _with_departures(found: Examination, by_terms: Run, departures: list[Departure]) -> Examination:
    """What a wrong figure made the operator decide is one point, with its net cost to the line."""
    indexed, comparison, first = found.indexed, found.comparison, departures[0]
    earlier = (each for each in comparison.faults if each.at <= first.at <= indexed.end)
    # Where records are known to be lacking, money that the operator had to spare is no ground.
    follows_a_fault = any(each.amount > 0 or not indexed.blanks.presumed for each in earlier)
    if follows_a_fault and all(each.terms_can_tell for each in departures):
        point = _knock_on(first, ReplayIndex(by_terms, indexed.end, indexed.blanks), indexed)
        comparison = evolve(comparison, points=[*comparison.points, point])
    else:
        comparison = evolve(comparison, notes=[*comparison.notes, _OPERATORS_FUNDS])
    return evolve(found, comparison=comparison, by_terms=by_terms)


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
