"""Every claim of one line against one set of rules."""

from collections.abc import Sequence
from operator import attrgetter
from typing import NamedTuple

from domain.calendar import Instant, day_of, month_of, period_of, start_of
from domain.events import facts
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
from projections.reconcile.funds import with_operators_funds
from projections.reconcile.renewal_history import RenewalHistory
from projections.reconcile.replay_index import (
    Comparison,
    Fault,
    ReplayIndex,
    Values,
    within_a_day,
)

_ABOUT_TOTALS = {facts.BalanceClaimed, facts.BillClaimed}


class Examination(NamedTuple):
    indexed: ReplayIndex
    comparison: Comparison
    grounds: list[Ground]


def examine(
    timeline: Timeline,
    rules: Rules,
    end: Instant,
    unsure: Sequence[Unsure] = (),
    replayed: Run | None = None,
) -> Examination:
    """Hold one subscription's claims up to `end` against its replay, which may be at hand."""
    horizon = _horizon(timeline, end)
    if replayed is None or horizon > replayed.line.now:
        replayed = run(timeline, rules, horizon)
    if _funds_unknown(replayed):
        theirs, funds = with_operators_funds(timeline, rules, horizon)
        found = _examine(ReplayIndex(theirs, rules, end, unsure, funds.guesses))
        found.comparison.notes.extend(["operators_funds"] if funds.parting else [])
        return found
    found = _examine(ReplayIndex(replayed, rules, end, unsure))
    turn = _turned_by_operator(found, horizon) if found.comparison.faults else None
    if turn is None or turn.at > end:
        return found
    other = _examine(ReplayIndex(turn.replayed, rules, end, unsure))
    if weight(other.comparison.faults) >= weight(found.comparison.faults):
        return found
    if any(fault.at <= turn.at for fault in other.comparison.faults):
        other.grounds.append(_knock_on(turn, found.indexed, other.indexed))
    else:
        other.comparison.notes.append("operators_funds")
    return other


def weight(faults: list[Fault]) -> tuple[int, Money]:
    return len(faults), sum(abs(fault.amount) for fault in faults)


class _Turn(NamedTuple):
    """Where the operator's own figures first led it to decide otherwise than the terms do."""

    at: Instant
    replayed: Run  # with its decisions
    values: Values


def _turned_by_operator(found: Examination, horizon: Instant) -> _Turn | None:
    indexed, line = found.indexed, found.indexed.run.line
    if not _is_prepaid(line):
        spent = with_operators_debts(indexed, found.comparison.faults)
        return spent and _Turn(spent[1].at, spent[0], {"item": getattr(spent[1], "item", None)})
    theirs, funds = with_operators_funds(indexed.run.timeline, indexed.rules, horizon)
    if funds.parting is None:
        return None
    at, price, by_terms, by_operator = funds.parting
    balances: Values = {"by_terms": to_km(by_terms), "by_operator": to_km(by_operator)}
    return _Turn(at, theirs, balances | {"price": to_km(price)})


def _examine(indexed: ReplayIndex) -> Examination:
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
    return Examination(indexed, comparison, grounds_to_contest(indexed))


def _horizon(timeline: Timeline, end: Instant) -> Instant:
    """A claim may be dated before the renewal or the bill that it is about."""
    horizon, kinds = end, timeline.kinds
    if kinds.isdisjoint((facts.RenewalClaimed, facts.BillClaimed)):
        return horizon
    is_cut_short = any(fact.at > end for fact in timeline.facts[-1:])
    for fact in timeline.facts:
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
