"""Reconciling one line: presume, replay, compare, name the causes, and sum it up."""

from collections import defaultdict
from collections.abc import Hashable, Iterable
from decimal import Decimal
from functools import cached_property
from operator import attrgetter

from domain.calendar import Instant, first_day, local, month_of, start_of
from domain.events.enums import Basis
from domain.events.facts import BalanceClaimed, BillClaimed, Fact
from domain.events.trace import Trace
from domain.line.timeline import Timeline
from domain.money import Money, from_km, plain_km, to_km
from domain.replay import Run, last_moment, run, subscriptions
from domain.rules import Rules
from projections.caveats import caveats
from projections.reconcile.compare.contestable_points import ContestablePoint
from projections.reconcile.comparison import Fault, Skipped
from projections.reconcile.explain.naming import with_causes
from projections.reconcile.explain.other_readings import Alternative, alternatives, identity
from projections.reconcile.explain.other_tariff import better_tariff
from projections.reconcile.explain.question_words import question
from projections.reconcile.explain.questions import doubts_of, in_question, is_a_question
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
from projections.reconcile.replay.replay_index import ReplayIndex
from projections.reconcile.running_totals import as_one_line
from projections.reconcile.window import ALWAYS, Window
from projections.wording import Language, words_for
from projections.wording.causes import in_words
from projections.wording.verdicts import NOTES, OBSTACLES

# An amount in the line's own records is as firm as a published one. The operator's is not.
_BASES = {Basis.STATED: Basis.PUBLISHED, Basis.CHARGED: Basis.ASSUMED, Basis.UNKNOWN: Basis.ASSUMED}
_AT = attrgetter("at")


class Examined:
    """One subscription's story, from which the verdict on any part of its history follows."""

    def __init__(
        self, story: Story, plain: Story, others: list[Alternative], window: Window
    ) -> None:
        self._story, self._plain, self._others, self._window = story, plain, others, window
        self.found = story.found  # with the presumed facts, so that every report tells one story
        self.by_terms = plain.found.by_terms  # of the records alone; its trace may be brief
        if self.by_terms.line.now > plain.end:
            self.by_terms = run(
                self.by_terms.timeline, plain.rules, plain.end, Trace(is_brief=True)
            )
        indexed, comparison = self.found.indexed, self.found.comparison
        self._faults = [e for e in with_causes(indexed, comparison) if not is_a_question(e, story)]
        note_refunds(indexed, self._faults)

    @cached_property
    def reconciled(self) -> LineReconciliation:
        return self.within(self._window)

    @property
    def run(self) -> Run:
        return self.found.indexed.in_full.run

    def within(self, window: Window, *, to_add_up: bool = False) -> LineReconciliation:
        """One that is only `to_add_up` has no words for causes, and references only for bills."""
        story, others, number = self._story, self._others, self.by_terms.line.number
        indexed, comparison = self.found.indexed, self.found.comparison
        faults, doubts = window.of(self._faults), list(doubts_of(story, self._plain, window.holds))
        points = sorted((g for g in self.found.points if window.holds(g.at)), key=_AT)
        skipped = [each for each in comparison.skipped if window.holds(each.claim.at, each.claim)]
        checked = window.number_of(self.found.checked)
        # Where several readings remove a difference, the one that leaves the fewest is named.
        ranked = sorted(others, key=lambda other: -other.leaves)
        removers = {each: other.reading for other in ranked for each in other.removes}
        words, (overcharged, undercharged) = words_for(story.rules.prices), _totals(faults)
        refunded, absorbed = sum(f.refunded for f in faults), sum(f.absorbed for f in faults)
        effects = (_effect(other, faults, points, window) for other in others)
        return LineReconciliation(
            number,
            overcharged,
            undercharged,
            absorbed=to_km(absorbed),
            claims=checked + len(skipped),
            checked=checked,
            differences=tuple(
                _difference(indexed, each, removers, None if to_add_up else words)
                for each in faults
            ),
            contestable=tuple(_contestable(indexed, each, removers, words) for each in points),
            unchecked=tuple(_unchecked(number, skipped, words)),
            by_reading=tuple(filter(None, effects)),
            notes=tuple(words.term(NOTES, note) for note in dict.fromkeys(comparison.notes)),
            caveats=tuple(caveats(indexed.run.line, is_reconciled=True)),
            certain=min([overcharged, *(_totals(window.of(each.faults))[0] for each in others)]),
            refunded=to_km(refunded),
            owed=to_km(from_km(overcharged) - refunded - absorbed, 2),
            in_question=to_km(in_question(doubts)),
            questions=tuple(question(doubt, indexed.run, words) for doubt in doubts),
            other_tariff=better_tariff(story),
        )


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
    window = Window.between(start, end)
    found = [
        examine_subscription(each, rules, at, window, readings=readings).reconciled
        for each in subscriptions(timeline, rules, at)
    ]
    return found[0] if len(found) == 1 else as_one_line(found)


def examine_subscription(
    timeline: Timeline,
    rules: Rules,
    at: Instant | None = None,
    window: Window = ALWAYS,
    *,
    readings: bool = True,
    removals_from: Instant | None = None,
    past: object = None,
) -> Examined:
    """The same for one subscription.

    With `removals_from`, `by_reading` is not wanted. A reading then matters only if it may remove
    something that was found from that time on.
    """
    plain = Story(timeline, rules, last_moment(timeline, rules) if at is None else at)
    story = likeliest_story(plain)
    times = [each.at for each in story.found.comparison.faults]
    times += (each.at for each in story.found.points)
    matter = removals_from is None or any(at >= removals_from for at in times)
    tried = alternatives(story, only_removing=removals_from is not None)
    return Examined(story, plain, list(tried) if readings and matter else [], window)


def _totals(faults: list[Fault]) -> tuple[Decimal, Decimal]:
    amounts = [fault.amount for fault in faults]
    return to_km(sum(a for a in amounts if a > 0)), to_km(-sum(a for a in amounts if a < 0))


def _as_written(amount: Money, claim: Fact | None) -> Decimal:
    places = claim.places if claim else 2
    return plain_km(amount) if amount % 10 ** (4 - places) else to_km(amount, places)


def _difference(
    indexed: ReplayIndex, fault: Fault, removers: dict[Hashable, str], words: Language | None
) -> Difference:
    claim, (kind, values, clause) = fault.claim, fault.cause
    if fault.absorbed:
        values = values | {"absorbed": to_km(fault.absorbed)}
    elif fault.may_be_absorbed:
        values = values | {"may_be_absorbed": True}
    about = fault.at
    if isinstance(claim, BillClaimed):
        about = min(about, start_of(month_of(first_day(claim.period))[1]) - 1)
    timeline, is_cited = indexed.run.timeline, words or isinstance(claim, BillClaimed)
    return Difference(
        line=indexed.run.line.number,
        at=local(fault.at),
        claimed=_as_written(fault.claimed, claim),
        due=to_km(fault.due),
        difference=to_km(fault.amount),
        cause=in_words(kind, values, words) if words else "",
        basis=_BASES.get(fault.basis, fault.basis),
        clause=clause or fault.clause,
        source=claim.source if claim else "",
        kind=kind,
        event=_as_listed(claim, timeline).event if claim else "renewal",
        reference=timeline.reference_of(claim.seq) if claim and is_cited else None,
        tariff=indexed.tariff_name(about),
        removed_by=removers.get(identity(fault)),
        put_right=None if fault.put_right is None else local(fault.put_right),
        values=values,
        absorbed=to_km(fault.absorbed),
        refunded=to_km(fault.refunded),
    )


def _as_listed(claim: Fact, timeline: Timeline) -> Fact:
    """A later `open` is compared as a balance."""
    return timeline.by_seq.get(claim.seq, claim) if type(claim) is BalanceClaimed else claim


def _contestable(
    indexed: ReplayIndex, point: ContestablePoint, removers: dict[Hashable, str], words: Language
) -> Contestable:
    fact = point.fact
    return Contestable(
        line=indexed.run.line.number,
        at=local(point.at),
        kind=point.kind,
        amount=None if point.amount is None else to_km(point.amount),
        reason=in_words(point.kind, point.values, words),
        clause=point.clause,
        source=fact.source if fact else None,
        reference=indexed.run.timeline.reference_of(fact.seq) if fact else None,
        tariff=indexed.tariff_name(point.at),
        removed_by=removers.get(identity(point)),
        values=point.values,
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
    other: Alternative, faults: list[Fault], points: list[ContestablePoint], window: Window
) -> ReadingEffect | None:
    theirs = window.of(other.faults)
    their_points = [each for each in other.points if window.holds(each.at)]
    totals, ours = _totals(theirs), _totals(faults)
    removes = sum(identity(fault) in other.removes for fault in faults)
    known = {*map(identity, faults), *map(identity, points)}
    adds = len({*map(identity, theirs), *map(identity, their_points)} - known)
    contested = sum(g.amount or 0 for g in their_points) - sum(g.amount or 0 for g in points)
    if totals == ours and not (removes or adds or contested):
        return None
    change = totals[0] - ours[0]
    return ReadingEffect(
        other.reading, other.clause, *totals, change, removes, adds, to_km(contested)
    )
