"""The stage that names the cause of each wrong usage charge. It is the costliest, so it is last."""

from bisect import bisect_right
from operator import itemgetter
from typing import NamedTuple

from attrs import evolve

from domain.calendar import Instant, days_later, local
from domain.events import facts
from projections.reconcile.comparison import (
    UNSOUGHT,
    Cause,
    Comparison,
    Fault,
    Values,
)
from projections.reconcile.explain.usage_causes import (
    Fits,
    likeliest_of_all,
    usage_causes,
)
from projections.reconcile.replay.blanks import UNLISTED_PERIOD
from projections.reconcile.replay.holes import quiet_weeks
from projections.reconcile.replay.replay_index import ReplayIndex


class _Detour(NamedTuple):
    """A time in which the operator's allowances were not the replay's."""

    start: Instant
    end: Instant
    fault: Fault


def with_causes(indexed: ReplayIndex, comparison: Comparison) -> list[Fault]:
    """Return a copy of each fault, with its cause."""
    named = [evolve(fault) for fault in comparison.faults]
    _name_silences(indexed, [each for each in named if each.cause.kind == "money_gone"])
    likeliest_of_all([fits for fault in named if (fits := _fits(indexed, fault))])
    detours = sorted(filter(None, (_detour(indexed, each) for each in named)), key=itemgetter(0))
    _trace_consequences(detours, named)
    return named


def _name_silences(indexed: ReplayIndex, gone: list[Fault]) -> None:
    if not gone or indexed.blanks.denies(UNLISTED_PERIOD):
        return
    silences = quiet_weeks(each for each in indexed.facts if each.seq > 0)
    for fault in gone:
        start, end = fault.adds_up or (0, 0)
        if meeting := [(a, b) for a, b in silences if a < end and start < b]:
            first, last = max(meeting, key=lambda span: span[1] - span[0])
            days: Values = {"silent_from": local(first), "silent_to": local(last)}
            fault.cause = fault.cause._replace(values=fault.cause.values | days)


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
