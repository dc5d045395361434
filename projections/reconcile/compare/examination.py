"""Every claim of one line against one set of rules."""

from collections.abc import Sequence
from functools import cached_property, partial
from operator import attrgetter
from typing import NamedTuple

from attrs import define

from domain.calendar import Instant, day_of, month_of, period_of, start_of
from domain.events import facts
from domain.events.facts import Fact
from domain.events.trace import Trace
from domain.line.timeline import Timeline
from domain.money import Money, to_km
from domain.replay import Run, run
from domain.rules import Rules
from domain.terms.shared.presuming.clues import Unsure
from projections.reconcile.compare.balance_claims import compare_balances_and_bills
from projections.reconcile.compare.charge_claims import compare_charges
from projections.reconcile.compare.contestable_points import ContestablePoint, contestable_points
from projections.reconcile.compare.renewal_claims import compare_renewals
from projections.reconcile.comparison import (
    Comparison,
    Values,
    within_a_day,
)
from projections.reconcile.replay.debts import with_operators_debts
from projections.reconcile.replay.funds import Parting, with_operators_funds
from projections.reconcile.replay.renewal_history import RenewalHistory
from projections.reconcile.replay.replay_index import ReplayIndex

_ABOUT_TOTALS = {facts.BalanceClaimed, facts.BillClaimed}


@define(slots=False)
class Examination:
    indexed: ReplayIndex
    comparison: Comparison
    by_terms: Run  # as it went without the operator's own decisions
    knock_on: ContestablePoint | None = None
    decides_alike: bool = False  # the operator's own figures never led it to decide otherwise

    @cached_property
    def points(self) -> list[ContestablePoint]:
        return [*contestable_points(self.indexed), *filter(None, [self.knock_on])]

    @property
    def checked(self) -> list[Fact]:
        return [*self.comparison.checked, *self.indexed.routine_claims]


class Examiner:
    """Holds one subscription's claims up to `end` against its replay.

    There are two replays: by the terms, and with the operator's funds. Most often they are one.
    """

    def __init__(
        self, timeline: Timeline, rules: Rules, end: Instant, unsure: Sequence[Unsure]
    ) -> None:
        self._rules, self._end, self._unsure = rules, end, unsure
        self._horizon, self._is_brief = _horizon(timeline, end), may_be_brief(timeline)
        self._with_funds = partial(with_operators_funds, timeline, rules, self._horizon)
        self._theirs, self.funds = self._with_funds(Trace(is_brief=self._is_brief))
        self._ours = self._run(timeline) if self.funds.departs else self._theirs
        self._plain = self._indexed(self._ours)
        line = self._ours.line
        no_opening = not line.assumptions.isdisjoint(("opening_unknown", "opening_zero"))
        self._lacks_funds = self._plain.is_prepaid and (no_opening or bool(line.missing))
        self._guesses = self.funds.guesses if self._lacks_funds else set()

    @cached_property
    def by_the_terms(self) -> Examination:
        return _compared(self._plain, self._ours)

    @cached_property
    def by_the_operator(self) -> Examination:
        again = self._with_funds
        indexed = ReplayIndex(
            self._theirs, lambda trace: again(trace)[0], self._end, self._unsure, self._guesses
        )
        return _compared(indexed, self._ours)

    def likelier(self) -> Examination:
        """Return the one that leaves less wrong. Ask once: it adds its notes to that one."""
        if self._lacks_funds:
            self.by_the_operator.comparison.notes += ["operators_funds"] * bool(self.funds.parting)
            return self.by_the_operator
        found = self.by_the_terms
        departure = self._departure(found) if found.comparison.faults else None
        found.decides_alike = not self.funds.departs and departure is None
        return (
            found
            if departure is None or departure.at > self._end
            else _with_fewer_faults(found, departure)
        )

    def _departure(self, found: Examination) -> "_Departure | None":
        if found.indexed.is_prepaid:
            return self.funds.parting and _departure_at(self.funds.parting, self.by_the_operator)
        spent = with_operators_debts(found.indexed, found.comparison.faults)
        if spent is None:
            return None
        decided, order = spent
        other = _compared(self._indexed(self._run(decided)), self._ours)
        return _Departure(order.at, other, {"item": getattr(order, "item", None)})

    def _run(self, timeline: Timeline) -> Run:
        return run(timeline, self._rules, self._horizon, Trace(is_brief=self._is_brief))

    def _indexed(self, replayed: Run) -> ReplayIndex:
        again = partial(run, replayed.timeline, self._rules, self._horizon)
        return ReplayIndex(replayed, again, self._end, self._unsure)


def may_be_brief(timeline: Timeline) -> bool:
    """A balance that may stand between two routine records needs them listed.

    So will the search for what was running, where the records begin with its renewal.
    """
    others = timeline.beside_usage
    told = [fact for fact in others if isinstance(fact, facts.BalanceClaimed)]
    starts = [fact for fact in others if isinstance(fact, facts.Started)]
    return not (
        timeline.has_toggles
        or any(fact.date_only for fact in told)
        or len({fact.at for fact in told}) < len(told)
        or any(fact.amount is not None for fact in starts[1:])
        or (not timeline.has_presumed and _renews_the_unknown(others))
    )


def _renews_the_unknown(ordered: list[Fact]) -> bool:
    naming = (f for f in ordered if isinstance(f, facts.Order) or getattr(f, "item", None))
    is_mid_life = any(type(fact) is facts.Opened for fact in ordered[:1])
    return is_mid_life and isinstance(next(naming, None), facts.RenewalClaimed)


class _Departure(NamedTuple):
    """Where the operator's own figures first led it to decide otherwise than the terms do."""

    at: Instant
    found: Examination  # with its decisions
    values: Values


def _departure_at(parting: Parting, found: Examination) -> _Departure:
    at, price, by_terms, by_operator = parting
    balances: Values = {"by_terms": to_km(by_terms), "by_operator": to_km(by_operator)}
    return _Departure(at, found, balances | {"price": to_km(price)})


def _with_fewer_faults(found: Examination, departure: _Departure) -> Examination:
    other = departure.found
    ours, theirs = found.comparison, other.comparison
    if (len(theirs.faults), theirs.faults_size) >= (len(ours.faults), ours.faults_size):
        return found
    if any(fault.at <= departure.at for fault in theirs.faults):
        other.knock_on = _knock_on(departure, found.indexed.in_full, other.indexed.in_full)
    else:
        other.comparison.notes.append("operators_funds")
    return other


def _compared(indexed: ReplayIndex, by_terms: Run) -> Examination:
    timeline, comparison = indexed.run.timeline, Comparison()
    compare_charges(indexed, comparison)
    has_totals = timeline.whole.may_have_several_subscriptions or not _ABOUT_TOTALS.isdisjoint(
        timeline.kinds
    )
    if has_totals or indexed.lists_renewals or comparison.faults:
        history = RenewalHistory(indexed)
        compare_renewals(indexed, history, comparison)
        compare_balances_and_bills(indexed, history, comparison)
        comparison.faults.sort(key=attrgetter("at"))
    return Examination(indexed, comparison, by_terms)


def _horizon(timeline: Timeline, end: Instant) -> Instant:
    """A claim may be dated before the renewal or the bill that it is about."""
    horizon, kinds = end, timeline.kinds
    if kinds.isdisjoint((facts.RenewalClaimed, facts.BillClaimed)):
        return horizon
    is_cut_short = any(fact.at > end for fact in timeline.facts[-1:])
    for fact in timeline.beside_usage:
        if fact.at > end:
            break
        if isinstance(fact, facts.RenewalClaimed):
            horizon = max(horizon, within_a_day(fact.at)[1])
        elif isinstance(fact, facts.BillClaimed) and fact.period == period_of(day_of(fact.at)):
            issued = start_of(month_of(day_of(fact.at))[1])
            horizon = max(horizon, issued if issued - 1 <= end or not is_cut_short else end)
    return horizon


def _knock_on(
    departure: _Departure, by_terms: ReplayIndex, by_operator: ReplayIndex
) -> ContestablePoint:
    def balance(indexed: ReplayIndex) -> Money:
        return indexed.entries[indexed.place_at(indexed.end)].balance

    net = balance(by_terms) - balance(by_operator)
    values = departure.values | {"net": to_km(net)}
    return ContestablePoint(departure.at, "knock_on", net if net > 0 else None, None, None, values)
