"""Every claim of one line against one set of rules."""

from collections.abc import Collection, Sequence
from functools import cached_property, partial
from operator import attrgetter
from typing import NamedTuple

from attrs import define

from domain.calendar import Instant, day_of, month_of, period_of, start_of
from domain.events import facts
from domain.events.facts import Fact
from domain.events.trace import Trace
from domain.line.aggregate import Line
from domain.line.timeline import Timeline
from domain.money import Money, to_km
from domain.replay import Run, run
from domain.rules import Rules
from domain.terms.shared.presuming.clues import Unsure
from projections.reconcile.compare.balance_claims import compare_balances_and_bills
from projections.reconcile.compare.charge_claims import compare_charges
from projections.reconcile.compare.contestable_points import Ground, grounds_to_contest
from projections.reconcile.compare.renewal_claims import compare_renewals
from projections.reconcile.debts import with_operators_debts
from projections.reconcile.funds import Parting, with_operators_funds
from projections.reconcile.renewal_history import RenewalHistory
from projections.reconcile.replay_index import (
    Comparison,
    Fault,
    ReplayIndex,
    Values,
    within_a_day,
)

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


def examine(
    timeline: Timeline, rules: Rules, end: Instant, unsure: Sequence[Unsure] = ()
) -> Examination:
    """Hold one subscription's claims up to `end` against its replay."""
    horizon, is_brief = _horizon(timeline, end), may_be_brief(timeline)

    def indexed(facts: Timeline, replayed: Run | None = None) -> ReplayIndex:
        replay = partial(run, facts, rules, horizon)
        return ReplayIndex(replayed or replay(Trace(is_brief=is_brief)), replay, end, unsure)

    def with_funds(guesses: Collection[Instant] = ()) -> ReplayIndex:
        def replay(trace: Trace) -> Run:
            return with_operators_funds(timeline, rules, horizon, trace)[0]

        return ReplayIndex(theirs, replay, end, unsure, guesses)

    theirs, funds = with_operators_funds(timeline, rules, horizon, Trace(is_brief=is_brief))
    by_terms = run(timeline, rules, horizon, Trace(is_brief=is_brief)) if funds.departs else theirs
    if _funds_unknown(by_terms):
        found = _examine(with_funds(funds.guesses), by_terms)
        found.comparison.notes.extend(["operators_funds"] if funds.parting else [])
        return found
    found = _examine(indexed(timeline, by_terms), by_terms)
    found.decides_alike = not funds.departs
    if not found.comparison.faults:
        return found
    if _is_prepaid(by_terms.line):
        turn = funds.parting and _turn_at(funds.parting, with_funds())
    elif spent := with_operators_debts(found.indexed, found.comparison.faults):
        turn = _Turn(spent[1].at, indexed(spent[0]), {"item": getattr(spent[1], "item", None)})
    else:
        turn = None
    found.decides_alike &= turn is None
    return found if turn is None or turn.at > end else _lighter(found, turn)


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
    return isinstance(next(naming, None), facts.RenewalClaimed)


def weight(faults: list[Fault]) -> tuple[int, Money]:
    return len(faults), sum(abs(fault.amount) for fault in faults)


class _Turn(NamedTuple):
    """Where the operator's own figures first led it to decide otherwise than the terms do."""

    at: Instant
    indexed: ReplayIndex  # with its decisions
    values: Values


def _turn_at(parting: Parting, indexed: ReplayIndex) -> _Turn:
    at, price, by_terms, by_operator = parting
    balances: Values = {"by_terms": to_km(by_terms), "by_operator": to_km(by_operator)}
    return _Turn(at, indexed, balances | {"price": to_km(price)})


def _lighter(found: Examination, turn: _Turn) -> Examination:
    other = _examine(turn.indexed, found.by_terms)
    if weight(other.comparison.faults) >= weight(found.comparison.faults):
        return found
    if any(fault.at <= turn.at for fault in other.comparison.faults):
        other.knock_on = _knock_on(turn, found.indexed.in_full, other.indexed.in_full)
    else:
        other.comparison.notes.append("operators_funds")
    return other


def _examine(indexed: ReplayIndex, by_terms: Run) -> Examination:
    comparison, timeline = Comparison(), indexed.run.timeline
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


def _funds_unknown(replayed: Run) -> bool:
    line = replayed.line
    no_opening = not line.assumptions.isdisjoint(("opening_unknown", "opening_zero"))
    return _is_prepaid(line) and (no_opening or bool(line.missing))


def _is_prepaid(line: Line) -> bool:
    return line.period is None and not line.bills


def _knock_on(turn: _Turn, by_terms: ReplayIndex, by_operator: ReplayIndex) -> Ground:
    def balance(indexed: ReplayIndex) -> Money:
        return indexed.entries[indexed.place_at(indexed.end)].balance

    net = balance(by_terms) - balance(by_operator)
    values = turn.values | {"net": to_km(net)}
    return Ground(turn.at, "knock_on", net if net > 0 else None, None, None, values)
