"""Every claim of one line against one set of rules."""

from collections.abc import Sequence
from functools import cached_property, partial
from operator import attrgetter
from typing import NamedTuple

from attrs import define

from domain.calendar import Instant, day_of, month_of, period_of, start_of
from domain.events import facts
from domain.events.facts import Fact
from domain.events.price import UNLISTED
from domain.events.trace import Trace
from domain.line.timeline import Timeline
from domain.money import Money, to_km
from domain.replay import Run, run
from domain.rules import Rules
from domain.terms.shared.presuming.clues import Unsure
from projections.reconcile.compare.balance_claims import compare_balances_and_bills
from projections.reconcile.compare.charge_claims import compare_charges
from projections.reconcile.compare.contestable_points import Ground, grounds_to_contest
from projections.reconcile.compare.renewal_claims import compare_renewals
from projections.reconcile.comparison import (
    Comparison,
    FaultsSoFar,
    StoredFault,
    Values,
    within_a_day,
)
from projections.reconcile.debts import with_operators_debts
from projections.reconcile.funds import Parting, with_operators_funds
from projections.reconcile.memory import NeedsWholeHistory
from projections.reconcile.renewal_history import RenewalHistory
from projections.reconcile.replay_index import ReplayIndex
from projections.reconcile.standing import Standing

_ABOUT_TOTALS = {facts.BalanceClaimed, facts.BillClaimed}


@define(slots=False)
class Examination:
    indexed: ReplayIndex
    comparison: Comparison
    by_terms: Run  # as it went without the operator's own decisions
    knock_on: Ground | None = None
    decides_alike: bool = False  # the operator's own figures never led it to decide otherwise

    @cached_property
    def grounds(self) -> list[Ground]:
        return [*grounds_to_contest(self.indexed), *filter(None, [self.knock_on])]

    @property
    def checked(self) -> list[Fact]:
        return [*self.comparison.checked, *self.indexed.routine_claims]


class Examiner:
    """Holds one subscription's claims up to `end` against its replay.

    There are two replays: by the terms, and with the operator's funds. Most often they are one.
    """

    def __init__(
        self,
        timeline: Timeline,
        rules: Rules,
        end: Instant,
        unsure: Sequence[Unsure],
        past: Standing,
        *,
        keeps: bool,
    ) -> None:
        """With `keeps`, each comparison keeps what a checkpoint after `end` needs."""
        timeline = past.by_terms.going_on(timeline)
        self._rules, self._end, self._unsure = rules, end, unsure
        self._horizon, self._is_brief = _horizon(timeline, end), may_be_brief(timeline)
        self.past, self._keeps = past, keeps
        self._with_funds = partial(with_operators_funds, timeline, rules, self._horizon, past)
        self._theirs, self.funds = self._with_funds(Trace(is_brief=self._is_brief))
        self._ours = self._run(timeline) if self.funds.departs else self._theirs
        self._plain = self._indexed(self._ours)
        line, memory = self._ours.line, self._plain.memory
        no_opening = not line.assumptions.isdisjoint(("opening_unknown", "opening_zero"))
        is_prepaid = not memory.ever("postpaid", not self._plain.is_prepaid)
        lacks_funds = is_prepaid and (no_opening or bool(line.missing))
        self._lacks_funds = memory.ever("unknown funds", lacks_funds)
        self._guesses = self.funds.guesses if lacks_funds else set()
        is_listed = UNLISTED.isdisjoint(line.bases | self._theirs.line.bases)
        if memory.is_used and (self._guesses or not is_listed):
            raise NeedsWholeHistory("a guess at a price or at the funds")

    @cached_property
    def by_the_terms(self) -> Examination:
        return _compared(self._plain, self._ours)

    @cached_property
    def by_the_operator(self) -> Examination:
        again, memory = self._with_funds, self.past.by_operator.memory(keeps=self._keeps)
        indexed = ReplayIndex(
            self._theirs,
            lambda trace: again(trace)[0],
            self._end,
            self._unsure,
            self._guesses,
            memory,
        )
        return _compared(indexed, self._ours)

    def likelier(self) -> Examination:
        """Return the one that leaves less wrong. Ask once: it adds its notes to that one."""
        if self._lacks_funds:
            self.by_the_operator.comparison.notes += ["operators_funds"] * bool(self.funds.parting)
            return self.by_the_operator
        found = self.by_the_terms
        turn = self._turn(found) if found.comparison.so_far.number else None
        found.decides_alike = not self.funds.departs and turn is None
        return found if turn is None or turn.at > self._end else _lighter(found, turn)

    def _turn(self, found: Examination) -> "_Turn | None":
        if found.indexed.is_prepaid:
            return self.funds.parting and _turn_at(self.funds.parting, self.by_the_operator)
        spent = with_operators_debts(found.indexed, found.comparison.faults, self.past.indebted)
        if spent is None:
            return None
        decided, order = spent
        other = _compared(self._indexed(self._run(decided)), self._ours)
        return _Turn(order.at, other, {"item": getattr(order, "item", None)})

    def _run(self, timeline: Timeline) -> Run:
        return run(timeline, self._rules, self._horizon, Trace(is_brief=self._is_brief))

    def _indexed(self, replayed: Run) -> ReplayIndex:
        again = partial(run, replayed.timeline, self._rules, self._horizon)
        memory = self.past.by_terms.memory(keeps=self._keeps)
        return ReplayIndex(replayed, again, self._end, self._unsure, memory=memory)


def may_be_brief(timeline: Timeline) -> bool:
    """A balance that may stand between two routine records needs them listed.

    So will the search for what was running, where the records begin with its renewal.
    """
    others = timeline.beside_usage
    told = [fact for fact in others if isinstance(fact, facts.BalanceClaimed)]
    starts = [fact for fact in others if isinstance(fact, facts.Started)]
    goes_on = timeline.brought_forward is not None
    return not (
        timeline.has_toggles
        or any(fact.date_only for fact in told)
        or len({fact.at for fact in told}) < len(told)
        or any(fact.amount is not None for fact in starts[not goes_on :])
        or (not (timeline.has_presumed or goes_on) and _renews_the_unknown(others))
    )


def _renews_the_unknown(ordered: list[Fact]) -> bool:
    naming = (f for f in ordered if isinstance(f, facts.Order) or getattr(f, "item", None))
    is_mid_life = any(type(fact) is facts.Opened for fact in ordered[:1])
    return is_mid_life and isinstance(next(naming, None), facts.RenewalClaimed)


class _Turn(NamedTuple):
    """Where the operator's own figures first led it to decide otherwise than the terms do."""

    at: Instant
    found: Examination  # with its decisions
    values: Values


def _turn_at(parting: Parting, found: Examination) -> _Turn:
    at, price, by_terms, by_operator = parting
    balances: Values = {"by_terms": to_km(by_terms), "by_operator": to_km(by_operator)}
    return _Turn(at, found, balances | {"price": to_km(price)})


def _lighter(found: Examination, turn: _Turn) -> Examination:
    other = turn.found
    ours, theirs = found.comparison.so_far, other.comparison.so_far
    if (theirs.number, theirs.size) >= (ours.number, ours.size):
        return found
    if theirs.first <= turn.at:
        other.knock_on = _knock_on(turn, found.indexed.in_full, other.indexed.in_full)
    else:
        other.comparison.notes.append("operators_funds")
    return other


class _FaultsKept(NamedTuple):
    sums: FaultsSoFar
    last_month: list[StoredFault]


def _compared(indexed: ReplayIndex, by_terms: Run) -> Examination:
    timeline, memory = indexed.run.timeline, indexed.memory
    earlier, stored = memory.recall(_FaultsKept) or (FaultsSoFar(), [])
    recalled = [each.as_fault() for each in stored]
    comparison = Comparison(notes=list(earlier.notes), earlier=earlier, recalled=recalled)
    compare_charges(indexed, comparison)
    has_totals = timeline.whole.may_have_several_subscriptions or not _ABOUT_TOTALS.isdisjoint(
        timeline.kinds
    )
    if has_totals or indexed.lists_renewals or comparison.faults or memory.is_used:
        history = RenewalHistory(indexed)
        compare_renewals(indexed, history, comparison)
        compare_balances_and_bills(indexed, history, comparison)
        comparison.faults.sort(key=attrgetter("at"))
    memory.keep(
        lambda: _FaultsKept(
            comparison.so_far, list(map(StoredFault.of, comparison.in_month_of(indexed.end)))
        )
    )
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


def _knock_on(turn: _Turn, by_terms: ReplayIndex, by_operator: ReplayIndex) -> Ground:
    def balance(indexed: ReplayIndex) -> Money:
        return indexed.entries[indexed.place_at(indexed.end)].balance

    net = balance(by_terms) - balance(by_operator)
    values = turn.values | {"net": to_km(net)}
    return Ground(turn.at, "knock_on", net if net > 0 else None, None, None, values)
