"""Reconciling one line: presume, replay, compare, name the causes, and sum it up."""

from collections import defaultdict
from collections.abc import Hashable, Iterable
from decimal import Decimal
from operator import attrgetter
from typing import NamedTuple

from domain.calendar import NEVER, Instant, first_day, local, month_of, start_of
from domain.events.enums import Basis
from domain.events.facts import BillClaimed, Fact
from domain.events.trace import Trace
from domain.line.aggregate import Line
from domain.line.timeline import Timeline
from domain.money import Money, from_km, plain_km, to_km
from domain.replay import Run, last_moment, run, subscriptions
from domain.rules import Rules
from projections.caveats import caveats
from projections.reconcile.causes.naming import with_causes
from projections.reconcile.compare.contestable_points import Ground
from projections.reconcile.examination import Examination
from projections.reconcile.other_readings import Alternative, alternatives, identity
from projections.reconcile.presume.other_tariff import better_tariff
from projections.reconcile.presume.question_words import question
from projections.reconcile.presume.questions import Doubt, doubts_of, in_question, is_a_question
from projections.reconcile.presume.search import likeliest_story
from projections.reconcile.presume.story import Story
from projections.reconcile.reconciliation import (
    Contestable,
    Difference,
    LineReconciliation,
    ReadingEffect,
    Unchecked,
)
from projections.reconcile.refunds import note_refunds
from projections.reconcile.replay_index import Fault, ReplayIndex, Skipped
from projections.reconcile.running_totals import as_one_line
from projections.wording import Language, words_for
from projections.wording.causes import in_words
from projections.wording.verdicts import NOTES, OBSTACLES

# An amount in the line's own records is as firm as a published one. The operator's is not.
_BASES = {Basis.STATED: Basis.PUBLISHED, Basis.CHARGED: Basis.ASSUMED, Basis.UNKNOWN: Basis.ASSUMED}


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

    def number_of(self, claims: list[Fact]) -> int:
        is_all = not self.start and self.end == NEVER
        return len(claims) if is_all else sum(self.holds(claim.at, claim) for claim in claims)

    def of(self, faults: list[Fault]) -> list[Fault]:
        return [fault for fault in faults if self.holds(fault.at, fault.claim)]


class Examined(NamedTuple):
    reconciled: LineReconciliation
    found: Examination  # with the presumed facts, so that every report tells one story
    by_terms: Run  # of the records alone; its trace may be brief

    @property
    def run(self) -> Run:
        return self.found.indexed.in_full.run


def reconcile_line(
    timeline: Timeline,
    rules: Rules,
    at: Instant | None = None,
    *,
    readings: bool = True,
    start: Instant | None = None,
    end: Instant | None = None,
) -> LineReconciliation:
    """Claims up to `at` are compared, on every subscription that the number has had.

    Those from `start` to `end` are reported. With `readings`, the other readings are tried too.
    """
    found = [
        examine_subscription(each, rules, at, readings=readings, start=start, end=end).reconciled
        for each in subscriptions(timeline, rules, at)
    ]
    return found[0] if len(found) == 1 else as_one_line(found)


def examine_subscription(
    timeline: Timeline,
    rules: Rules,
    at: Instant | None = None,
    *,
    readings: bool = True,
    removals_from: Instant | None = None,
    start: Instant | None = None,
    end: Instant | None = None,
) -> Examined:
    """The same for one subscription.

    With `removals_from`, `by_reading` is not wanted. A reading then matters only if it may remove
    something that was found from that time on.
    """
    until = last_moment(timeline, rules) if at is None else at
    plain, window = (
        Story(timeline, rules, until),
        _Window(start or 0, NEVER if end is None else end),
    )
    story, by_terms = likeliest_story(plain), plain.found.by_terms
    times = [each.at for each in story.found.comparison.faults]
    times += (each.at for each in story.found.grounds)
    matter = removals_from is None or any(at >= removals_from for at in times)
    tried = alternatives(story, only_removing=removals_from is not None)
    others = list(tried) if readings and matter else []
    doubts = list(doubts_of(story, plain, window.holds))
    if by_terms.line.now > until:
        by_terms = run(timeline, rules, until, Trace(is_brief=True))
    reconciled = _summed_up(story, window, others, doubts, by_terms.line)
    return Examined(reconciled, story.found, by_terms)


def _summed_up(
    story: Story, window: _Window, others: list[Alternative], doubts: list[Doubt], line: Line
) -> LineReconciliation:
    indexed, comparison, grounds = story.found.indexed, story.found.comparison, story.found.grounds
    named = with_causes(indexed, [f for f in comparison.faults if not is_a_question(f, story)])
    note_refunds(indexed, named)
    faults = window.of(named)
    grounds = sorted((g for g in grounds if window.holds(g.at)), key=attrgetter("at"))
    skipped = [each for each in comparison.skipped if window.holds(each.claim.at, each.claim)]
    checked = window.number_of(story.found.checked)
    # Where several readings remove a difference, the one that leaves the fewest is named.
    ranked = sorted(others, key=lambda other: -len(other.faults))
    removers = {each: other.reading for other in ranked for each in other.removes}
    words, (overcharged, undercharged) = words_for(story.rules.prices), _totals(faults)
    refunded, absorbed = sum(f.refunded for f in faults), sum(f.absorbed for f in faults)
    effects = (_effect(other, faults, grounds, window) for other in others)
    return LineReconciliation(
        line.number,
        overcharged,
        undercharged,
        absorbed=to_km(absorbed),
        claims=checked + len(skipped),
        checked=checked,
        differences=tuple(_difference(indexed, fault, removers, words) for fault in faults),
        contestable=tuple(_contestable(indexed, ground, removers, words) for ground in grounds),
        unchecked=tuple(_unchecked(line.number, skipped, words)),
        by_reading=tuple(filter(None, effects)),
        notes=tuple(words.term(NOTES, note) for note in dict.fromkeys(comparison.notes)),
        caveats=tuple(caveats(indexed.run.line, is_reconciled=True)),
        certain=min([overcharged, *(_totals(window.of(other.faults))[0] for other in others)]),
        refunded=to_km(refunded),
        owed=to_km(from_km(overcharged) - refunded - absorbed, 2),
        in_question=to_km(in_question(doubts)),
        questions=tuple(question(doubt, indexed.run, words) for doubt in doubts),
        other_tariff=better_tariff(story),
    )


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
        event=indexed.run.timeline.by_seq.get(claim.seq, claim).event if claim else "renewal",
        reference=indexed.run.timeline.reference_of(claim.seq) if claim else None,
        tariff=indexed.tariff_name(about),
        removed_by=removers.get(identity(fault)),
        put_right=None if fault.put_right is None else local(fault.put_right),
        values=values,
        absorbed=to_km(fault.absorbed),
        refunded=to_km(fault.refunded),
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
        reference=indexed.run.timeline.reference_of(fact.seq) if fact else None,
        tariff=indexed.tariff_name(ground.at),
        removed_by=removers.get(identity(ground)),
        values=ground.values,
    )


def _unchecked(number: str, skipped: list[Skipped], words: Language) -> Iterable[Unchecked]:
    groups: defaultdict[tuple[str, str | None], list[Fact]] = defaultdict(list)
    for claim, kind, price, _ in sorted(skipped, key=lambda each: each.claim.at):
        groups[kind, price].append(claim)
    for (kind, price), claims in groups.items():
        first, last = claims[0], claims[-1]
        when = local(first.at), local(last.at)
        reason = words.term(OBSTACLES, kind)
        yield Unchecked(number, kind, reason, price, len(claims), *when, first.source)


def _effect(
    other: Alternative, faults: list[Fault], grounds: list[Ground], window: _Window
) -> ReadingEffect | None:
    theirs = window.of(other.faults)
    their_grounds = [each for each in other.grounds if window.holds(each.at)]
    totals, ours = _totals(theirs), _totals(faults)
    removes = sum(identity(fault) in other.removes for fault in faults)
    known = {*map(identity, faults), *map(identity, grounds)}
    adds = len({*map(identity, theirs), *map(identity, their_grounds)} - known)
    contested = sum(g.amount or 0 for g in their_grounds) - sum(g.amount or 0 for g in grounds)
    if totals == ours and not (removes or adds or contested):
        return None
    change = totals[0] - ours[0]
    return ReadingEffect(
        other.reading, other.clause, *totals, change, removes, adds, to_km(contested)
    )
