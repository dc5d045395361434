"""A blank is not a zero: only what a claim exceeds its range by is a fault.

The claims are first compared as if each blank were nothing. Here every fault that rests on
something unknown gets the range of what may have been due, and what lies within it is set aside.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from operator import attrgetter

from attrs import evolve

from domain.events import facts
from domain.events.enums import Event, Kind, Presumed
from domain.events.facts import Fact
from projections.reconcile.compare.allowance_ranges import AllowanceRanges
from projections.reconcile.compare.unknown_contract import (
    UNKNOWN_SUBSIDY,
    leaving_orders,
    penalty_range,
)
from projections.reconcile.comparison import (
    UNBOUNDED,
    Comparison,
    Fault,
    InRange,
    Range,
    Skipped,
    Unknown,
)
from projections.reconcile.replay.blanks import UNKNOWN_FUNDS, usage_in
from projections.reconcile.replay.replay_index import ReplayIndex

_AT = attrgetter("at")


def within_ranges(indexed: ReplayIndex, comparison: Comparison) -> Comparison:
    """Return the comparison with each fault cut down to what no unknown can account for."""
    ranges, faults = _Ranges(indexed), []
    in_range, unchecked = [*comparison.in_range, *_renewals_in_doubt(indexed, comparison)], []
    for fault in comparison.faults:
        for each in ranges.of(fault):
            if amount := min(max(fault.amount, -each.less), each.more):
                in_range.append(InRange(each.unknown, fault.claim, fault.at, amount))
                if amount == fault.amount:
                    unchecked += _as_unchecked(fault, each.unknown)
                    break
                fault = fault.beyond(amount, each.unknown)
        else:
            faults.append(fault)
    if not in_range:
        return comparison
    open_claims = {each.claim.seq for each in unchecked}
    return evolve(
        comparison,
        faults=faults,
        checked=[claim for claim in comparison.checked if claim.seq not in open_claims],
        skipped=comparison.skipped + unchecked,
        in_range=in_range,
    )


def _as_unchecked(fault: Fault, unknown: Unknown) -> list[Skipped]:
    """A record's own figure keeps its due amount, since a presumption may yet explain it."""
    is_a_clue = fault.adds_up is None and unknown.kind != facts.SCANNED
    due = fault.due if is_a_clue else None
    return [Skipped(fault.claim, unknown.kind, due=due)] if fault.claim else []


def _renewals_in_doubt(indexed: ReplayIndex, comparison: Comparison) -> Iterator[InRange]:
    """Yield the listed renewals that were left unchecked because nobody can date the plan."""
    for claim, kind, _, _ in comparison.skipped:
        if kind == UNKNOWN_FUNDS and (unknown := indexed.renewal_in_doubt(claim.at)):
            yield InRange(unknown, claim, claim.at, claim.charged or 0)


class _Ranges:
    def __init__(self, indexed: ReplayIndex) -> None:
        self._indexed, self._allowances = indexed, AllowanceRanges(indexed)
        self._penalties_seen: set[int] = set()

    def of(self, fault: Fault) -> Iterator[Range]:
        """Yield the ranges that bear on a fault. Ask in order of time."""
        claim = fault.claim
        if claim is None:
            found = [self._of_a_lacking_renewal(fault)]
        elif claim.doubt == facts.SCANNED:
            found = [Range(Unknown(facts.SCANNED), UNBOUNDED, UNBOUNDED)]
        elif fault.adds_up:
            found = [self._of_a_penalty_within(fault), self._of_a_total(fault, claim)]
        elif isinstance(claim, facts.Usage) and not getattr(claim, "text", None):
            found = [self._allowances.of(claim, fault.amount)]
        else:
            found = [self._of_an_order(fault, claim)]
        return filter(None, found)

    def _of_a_lacking_renewal(self, fault: Fault) -> Range | None:
        hole = self._indexed.blanks.hole_in(fault.at, fault.at)
        return hole and Range(usage_in(hole), less=UNBOUNDED)

    def _of_an_order(self, fault: Fault, order: Fact) -> Range | None:
        indexed = self._indexed
        if facts.claims_penalty(order) or order in leaving_orders(indexed):
            return penalty_range(indexed, order.at) if fault.amount > 0 else self._if_older(order)
        if isinstance(order, facts.FavouriteSet) and fault.cause.kind == "not_chargeable":
            # The free entry and change may have been used up before the records begin.
            unknown = Unknown(Presumed.FAVOURITE, "changes", order.at, {"charge": True})
            is_open = indexed.begins_mid_life and not indexed.denies(unknown)
            return Range(unknown._replace(clause=fault.cause.clause), more=UNBOUNDED * is_open)
        if unknown_plan := indexed.renewal_in_doubt(order.at):
            refused = indexed.own_outcome(order, Event.REFUSAL, Kind.PLAN_ACTIVE)
            return Range(unknown_plan, UNBOUNDED, UNBOUNDED if refused else 0)
        return None

    def _if_older(self, order: Fact) -> Range | None:
        """A contract that is only presumed may have been signed earlier, and so cost less."""
        commits = (each for each in self._indexed.beside_usage if type(each) is facts.Committed)
        is_presumed = any(each.seq < 0 for each in commits)
        return Range(Unknown(UNKNOWN_SUBSIDY, at=order.at), less=UNBOUNDED) if is_presumed else None

    def _of_a_penalty_within(self, fault: Fault) -> Range | None:
        """A penalty that has no figure of its own may be in the first total after its order.

        A gap that a known cause fits to the fening is no penalty.
        """
        indexed, (start, end) = self._indexed, fault.adds_up or (0, 0)
        if fault.cause.kind != "money_gone" or getattr(fault.claim, "item", None):
            return None
        for order in leaving_orders(indexed):
            is_new = order.charged is None and order.seq not in self._penalties_seen
            if is_new and start <= order.at <= end + 1:
                self._penalties_seen.add(order.seq)
                has_own_row = any(map(facts.claims_penalty, indexed.beside_usage))
                return None if has_own_row else penalty_range(indexed, order.at)
        return None

    def _of_a_total(self, fault: Fault, claim: Fact) -> Range | None:
        indexed, (start, end) = self._indexed, fault.adds_up or (0, 0)
        is_balance = isinstance(claim, facts.BalanceClaimed)
        if hole := indexed.blanks.hole_in(start + 1, end - 1):
            # A payment may be missing where nothing is listed, but that never lowers a bill.
            may_be_less = is_balance and (hole.is_blank or claim.stated_by)
            return Range(usage_in(hole), UNBOUNDED if may_be_less else 0, UNBOUNDED)
        unknown = indexed.renewal_in_doubt(claim.at) if is_balance else None
        if unknown and (unknown.kind == UNKNOWN_FUNDS or not indexed.lists_renewals):
            return Range(unknown, UNBOUNDED, UNBOUNDED)
        return self._of_records_without_figures(start, end)

    def _of_records_without_figures(self, start: int, end: int) -> Range | None:
        """A total holds what such records cost, if a hole had spent their allowance."""
        listed = self._indexed.facts if self._indexed.holes else []
        within = listed[bisect_left(listed, start, key=_AT) : bisect_right(listed, end, key=_AT)]
        silent = (f for f in within if isinstance(f, facts.Usage) and f.charged is None)
        ranges = list(filter(None, map(self._allowances.spent_in_a_hole, silent)))
        return Range(ranges[-1].unknown, more=sum(e.more for e in ranges)) if ranges else None
