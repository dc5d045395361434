"""Reconciling one line."""

from collections import defaultdict
from collections.abc import Hashable, Iterable
from decimal import Decimal
from operator import attrgetter
from typing import NamedTuple

from domain.calendar import NEVER, Instant, first_day, local, month_of, start_of
from domain.events.facts import BillClaimed, Fact
from domain.line.timeline import Timeline
from domain.money import Money, plain_km, to_km
from domain.replay import Run, run
from domain.rules import Rules
from projections.caveats import caveats
from projections.reconcile.compare.contestable_points import Ground
from projections.reconcile.compare.replay_index import Fault, ReplayIndex, Skipped
from projections.reconcile.examination import examine
from projections.reconcile.other_readings import Alternative, alternatives, identity
from projections.reconcile.reconciliation import (
    Contestable,
    Difference,
    LineReconciliation,
    ReadingEffect,
    Unchecked,
)
from projections.wording import Language, language
from projections.wording.causes import in_words
from projections.wording.verdicts import NOTES, OBSTACLES

# An amount in the line's own records is as firm as a published one. The operator's is not.
_BASES = {"stated": "published", "charged": "assumed", "unknown": "assumed"}


class _Window(NamedTuple):
    start: Instant
    end: Instant

    def holds(self, at: Instant, claim: Fact | None = None) -> bool:
        """A bill belongs to the month that it is for, as well as to the day that it is dated."""
        if isinstance(claim, BillClaimed):
            month_ends = start_of(month_of(first_day(claim.period))[1]) - 1
            if self.start <= min(month_ends, at) <= self.end:
                return True
        return self.start <= at <= self.end

    def of(self, faults: list[Fault]) -> list[Fault]:
        return [fault for fault in faults if self.holds(fault.at, fault.claim)]


def reconcile_line(
    timeline: Timeline,
    rules: Rules,
    at: Instant | None = None,
    *,
    readings: bool = True,
    start: Instant | None = None,
    end: Instant | None = None,
) -> LineReconciliation:
    """Claims up to `at` are compared, and those from `start` to `end` are reported.

    With `readings`, a line on which something is found is replayed under each other reading too.
    """
    replayed = run(timeline, rules, at)
    return reconcile_run(replayed, rules, at, readings=readings, start=start, end=end)


def reconcile_run(
    replayed: Run,
    rules: Rules,
    at: Instant | None = None,
    *,
    readings: bool = True,
    start: Instant | None = None,
    end: Instant | None = None,
) -> LineReconciliation:
    """The same, for a caller that has already replayed the line up to `at`."""
    found = examine(replayed, rules, replayed.line.now if at is None else at)
    window = _Window(start or 0, NEVER if end is None else end)
    indexed, comparison, number = found.indexed, found.comparison, replayed.line.number
    faults = window.of(comparison.faults)
    grounds = sorted((g for g in found.grounds if window.holds(g.at)), key=attrgetter("at"))
    skipped = [each for each in comparison.skipped if window.holds(each.claim.at, each.claim)]
    checked = sum(window.holds(claim.at, claim) for claim in comparison.checked)
    others = list(alternatives(found)) if readings and (faults or grounds) else []
    # Where several readings remove a difference, the one that leaves the fewest is named.
    ranked = sorted(others, key=lambda other: -len(other.faults))
    removers = {each: other.reading for other in ranked for each in other.removes}
    words = language("en", rules.prices)
    overcharged = sum(fault.amount for fault in faults if fault.amount > 0)
    refunded = sum(map(_refunded, faults))
    return LineReconciliation(
        number,
        *_totals(faults),
        absorbed=to_km(sum(fault.absorbed for fault in faults)),
        claims=checked + len(skipped),
        checked=checked,
        differences=tuple(_difference(indexed, fault, removers, words) for fault in faults),
        contestable=tuple(_contestable(indexed, ground, removers, words) for ground in grounds),
        unchecked=tuple(_unchecked(number, skipped, words)),
        by_reading=tuple(filter(None, (_effect(other, faults, window) for other in others))),
        notes=tuple(words.term(NOTES, note) for note in dict.fromkeys(comparison.notes)),
        caveats=tuple(caveats(replayed.line)),
        certain=min([to_km(overcharged), *(_totals(window.of(o.faults))[0] for o in others)]),
        refunded=to_km(refunded),
        owed=to_km(overcharged - refunded - sum(fault.absorbed for fault in faults), 2),
    )


def _refunded(fault: Fault) -> Money:
    return fault.amount - fault.absorbed if fault.amount > 0 and fault.put_right else 0


def _totals(faults: list[Fault]) -> tuple[Decimal, Decimal]:
    amounts = [fault.amount for fault in faults]
    return to_km(sum(a for a in amounts if a > 0)), to_km(-sum(a for a in amounts if a < 0))


def _as_written(amount: Money, claim: Fact | None) -> Decimal:
    places = claim.places if claim else 2
    return plain_km(amount) if amount % 10 ** (4 - places) else to_km(amount, places)


def _difference(
    indexed: ReplayIndex, fault: Fault, removers: dict[Hashable, str], words: Language
) -> Difference:
    claim, (kind, values, clause) = fault.claim, fault.cause
    if fault.absorbed:
        values = values | {"absorbed": to_km(fault.absorbed)}
    elif fault.may_be_absorbed:
        values = values | {"may_be_absorbed": True}
    about = fault.at
    if isinstance(claim, BillClaimed):
        about = min(about, start_of(month_of(first_day(claim.period))[1]) - 1)
    return Difference(
        line=indexed.run.line.number,
        at=local(fault.at),
        claimed=_as_written(fault.claimed, claim),
        due=to_km(fault.due),
        difference=to_km(fault.amount),
        cause=in_words(kind, values, words),
        basis=_BASES.get(fault.basis, fault.basis),
        clause=clause or fault.clause,
        source=claim.source if claim else "",
        kind=kind,
        event=claim.event if claim else "renewal",
        reference=indexed.run.timeline.references.get(claim.seq) if claim else None,
        tariff=indexed.tariff_name(about),
        removed_by=removers.get(identity(fault)),
        put_right=None if fault.put_right is None else local(fault.put_right),
        values=values,
        absorbed=to_km(fault.absorbed),
        refunded=to_km(_refunded(fault)),
    )


def _contestable(
    indexed: ReplayIndex, ground: Ground, removers: dict[Hashable, str], words: Language
) -> Contestable:
    fact = ground.fact
    return Contestable(
        line=indexed.run.line.number,
        at=local(ground.at),
        kind=ground.kind,
        amount=None if ground.amount is None else to_km(ground.amount),
        reason=in_words(ground.kind, ground.values, words),
        clause=ground.clause,
        source=fact.source if fact else None,
        reference=indexed.run.timeline.references.get(fact.seq) if fact else None,
        tariff=indexed.tariff_name(ground.at),
        removed_by=removers.get(identity(ground)),
        values=ground.values,
    )


def _unchecked(number: str, skipped: list[Skipped], words: Language) -> Iterable[Unchecked]:
    groups: defaultdict[tuple[str, str | None], list[Fact]] = defaultdict(list)
    for claim, kind, price in sorted(skipped, key=lambda each: each.claim.at):
        groups[kind, price].append(claim)
    for (kind, price), claims in groups.items():
        first, last = claims[0], claims[-1]
        when = local(first.at), local(last.at)
        reason = words.term(OBSTACLES, kind)
        yield Unchecked(number, kind, reason, price, len(claims), *when, first.source)


def _effect(other: Alternative, faults: list[Fault], window: _Window) -> ReadingEffect | None:
    totals, ours = _totals(window.of(other.faults)), _totals(faults)
    removes = sum(identity(fault) in other.removes for fault in faults)
    if totals == ours and not removes:
        return None
    return ReadingEffect(other.reading, other.clause, *totals, totals[0] - ours[0], removes)
