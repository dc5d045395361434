"""The stage that names the cause of each wrong usage charge. It is the costliest, so it is last."""

from bisect import bisect_right
from operator import itemgetter
from typing import NamedTuple

from attrs import evolve

from domain.calendar import Instant, days_later, local
from domain.events import facts
from projections.reconcile.causes.usage_causes import (
    Fits,
    likeliest_kind,
    likeliest_of_all,
    usage_causes,
)
from projections.reconcile.comparison import (
    HALF_A_PERIOD,
    UNSOUGHT,
    Cause,
    Comparison,
    Fault,
    Values,
)
from projections.reconcile.memory import NeedsWholeHistory
from projections.reconcile.replay_index import ReplayIndex


class _Detour(NamedTuple):
    """A time in which the operator's allowances were not the replay's."""

    start: Instant
    end: Instant
    fault: Fault


class _CausesSoFar(NamedTuple):
    votes: dict[str, int]
    habits: dict[int, list[str]]  # those that fit each recalled fault, by its record's `seq`
    consequences_end: Instant


def with_causes(indexed: ReplayIndex, comparison: Comparison) -> list[Fault]:
    """Return a copy of each known fault, with its cause."""
    earlier = indexed.memory.recall(_CausesSoFar) or _CausesSoFar({}, {}, 0)
    recalled, named = ([*map(evolve, each)] for each in (comparison.recalled, comparison.faults))
    if any(fault.at < earlier.consequences_end for fault in named):
        raise NeedsWholeHistory("what follows from a wrong renewal")
    fits = {each.claim.seq: fit for each in named if each.claim and (fit := _fits(indexed, each))}
    votes = likeliest_of_all(list(fits.values()), earlier.votes)
    for fault in recalled:
        if fault.claim and (habits := earlier.habits.get(fault.claim.seq)):
            fault.cause = Cause(likeliest_kind(habits, votes), {})
    detours = sorted(filter(None, (_detour(indexed, each) for each in named)), key=itemgetter(0))
    _trace_consequences(detours, named)

    def so_far() -> _CausesSoFar:
        habits = earlier.habits | {seq: fit.habits for seq, fit in fits.items()}
        kept = (each.claim.seq for each in comparison.in_month_of(indexed.end) if each.claim)
        ends = [earlier.consequences_end, *(each.end for each in detours)]
        ends += (each.at + HALF_A_PERIOD for each in named if each.claim is None)
        return _CausesSoFar(votes, {seq: habits[seq] for seq in kept if seq in habits}, max(ends))

    indexed.memory.keep(so_far)
    return recalled + named


def _fits(indexed: ReplayIndex, fault: Fault) -> Fits | None:
    record = fault.claim
    if not isinstance(record, facts.Usage) or getattr(record, "text", None):
        return None
    rating = indexed.ratings.get(record.seq)
    if not rating or fault.cause.kind != UNSOUGHT.kind:
        return None
    found = usage_causes(record, rating, fault.claimed, fault.due)
    causes = [each._replace(values=each.values | fault.cause.values) for each in found]
    return Fits(fault, causes, rating.price.name if rating.price else "")


def _trace_consequences(detours: list[_Detour], faults: list[Fault]) -> None:
    """A renewal too many or too few gives the operator other allowances than the replay has."""
    for fault in faults if detours else ():
        index = bisect_right(detours, fault.at, key=itemgetter(0))
        if not index or not isinstance(fault.claim, facts.Usage):
            continue
        _, end, first = detours[index - 1]
        follows: Values = {"follows": local(first.at), "item": first.cause.values["item"]}
        if fault.at >= end:
            continue
        if first.amount > 0 and fault.cause.kind == "not_charged":
            fault.cause = Cause("allowance_not_due", follows)
        elif first.amount < 0 and fault.cause.kind == "inside_allowance":
            fault.cause = fault.cause._replace(values=fault.cause.values | follows)


def _detour(indexed: ReplayIndex, fault: Fault) -> _Detour | None:
    if fault.cause.kind not in ("renewed_after_deactivation", "renewal_not_due", "renewal_missing"):
        return None
    edition, item = indexed.rules.prices.at(fault.at), str(fault.cause.values["item"])
    if (offer := edition.plans.get(item) or edition.options.get(item)) is None:
        return None
    return _Detour(fault.at, days_later(fault.at, offer.get("days", default=31)), fault)
