"""Stage 5: the verdict on a window of an explained history, in the values that users get."""

from collections import defaultdict
from collections.abc import Hashable, Iterable
from decimal import Decimal
from operator import attrgetter

from domain.calendar import first_day, local, month_of, start_of
from domain.events.enums import Basis
from domain.events.facts import BalanceClaimed, BillClaimed, Fact
from domain.line.timeline import Timeline
from domain.money import Money, from_km, plain_km, to_km
from projections.caveats import caveats
from projections.reconcile.compare.examination import Examination
from projections.reconcile.comparison import ContestablePoint, Fault, Skipped, identities
from projections.reconcile.explain.explanation import Explanation
from projections.reconcile.explain.other_readings import Alternative
from projections.reconcile.explain.questions import in_question
from projections.reconcile.explain.remarks import remarks
from projections.reconcile.invoice_report import checked_invoice
from projections.reconcile.question_words import question
from projections.reconcile.reconciliation import (
    CheckedInvoice,
    Contestable,
    Difference,
    LineReconciliation,
    ReadingEffect,
    Unchecked,
)
from projections.reconcile.replay.replay_index import ReplayIndex
from projections.reconcile.window import Window
from projections.wording import Language, words_for
from projections.wording.causes import in_words
from projections.wording.verdicts import NOTES, OBSTACLES

# An amount in the line's own records is as firm as a published one. The operator's is not.
_BASES = {Basis.STATED: Basis.PUBLISHED, Basis.CHARGED: Basis.ASSUMED, Basis.UNKNOWN: Basis.ASSUMED}
_AT = attrgetter("at")


def reported(
    found: Examination,
    explanation: Explanation,
    others: list[Alternative],
    window: Window,
    to_add_up: bool,
) -> LineReconciliation:
    """Return the verdict. One that is only `to_add_up` has no words for its causes."""
    indexed, comparison = found.indexed, found.comparison
    line, words = indexed.run.line, words_for(indexed.rules.prices)
    faults, points = window.of(explanation.faults), sorted(window.of(explanation.points), key=_AT)
    asked = (each.within(window) for each in explanation.questions)
    questions = [each for each in asked if each.stakes]
    skipped = [each for each in comparison.skipped if window.holds(each.claim.at, each.claim)]
    checked, removers = window.number_of(comparison.checked), _removers(others)
    overcharged, undercharged = _totals(faults)
    refunded, absorbed = sum(f.refunded for f in faults), sum(f.absorbed for f in faults)
    return LineReconciliation(
        line.number,
        overcharged,
        undercharged,
        absorbed=to_km(absorbed),
        claims=checked + len(skipped),
        checked=checked,
        differences=_differences(indexed, faults, removers, None if to_add_up else words),
        contestable=_contestable(indexed, points, removers, words),
        unchecked=tuple(_unchecked(line.number, skipped, words)),
        by_reading=_effects(others, found, window),
        notes=(
            *(words.term(NOTES, note) for note in dict.fromkeys(comparison.notes)),
            *remarks(indexed, explanation, window, words),
        ),
        caveats=tuple(caveats(line, is_reconciled=True)),
        certain=_certain(overcharged, found, others, window),
        refunded=to_km(refunded),
        owed=to_km(from_km(overcharged) - refunded - absorbed, 2),
        in_question=to_km(in_question(questions)),
        questions=tuple(question(each, indexed.run, words) for each in questions),
        other_tariff=explanation.other_tariff,
        invoices=() if to_add_up else _invoices(found, window, words),
    )


def _invoices(found: Examination, window: Window, words: Language) -> tuple[CheckedInvoice, ...]:
    own = sorted(found.comparison.invoices, key=lambda each: each.invoice.head.period)
    within = (each for each in own if window.holds(each.invoice.head.at, each.invoice.head))
    return tuple(checked_invoice(each, found.indexed.run.line.number, words) for each in within)


def _removers(others: list[Alternative]) -> dict[Hashable, str]:
    """Where several readings remove a difference, the one that leaves the fewest is named."""
    ranked = sorted(others, key=lambda other: -len(other.faults))
    return {each: other.reading for other in ranked for each in other.removes}


def _certain(
    overcharged: Decimal, found: Examination, others: list[Alternative], window: Window
) -> Decimal:
    """Return the least that was overcharged under any one reading."""
    compared = _totals(window.of(found.comparison.faults))[0]
    least = min([compared, *(_totals(window.of(each.faults))[0] for each in others)])
    return max(overcharged - compared + least, to_km(0))


def _totals(faults: list[Fault]) -> tuple[Decimal, Decimal]:
    amounts = [fault.amount for fault in faults]
    return to_km(sum(a for a in amounts if a > 0)), to_km(-sum(a for a in amounts if a < 0))


def _as_written(amount: Money, claim: Fact | None) -> Decimal:
    places = claim.places if claim else 2
    return plain_km(amount) if amount % 10 ** (4 - places) else to_km(amount, places)


def _differences(
    indexed: ReplayIndex, faults: list[Fault], removers: dict[Hashable, str], words: Language | None
) -> tuple[Difference, ...]:
    return tuple(_difference(indexed, each, removers, words) for each in faults)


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
        removed_by=removers.get(fault.identity),
        put_right=None if fault.put_right is None else local(fault.put_right),
        values=values,
        absorbed=to_km(fault.absorbed),
        refunded=to_km(fault.refunded),
    )


def _as_listed(claim: Fact, timeline: Timeline) -> Fact:
    """A later `open` is compared as a balance."""
    return timeline.by_seq.get(claim.seq, claim) if type(claim) is BalanceClaimed else claim


def _contestable(
    indexed: ReplayIndex,
    points: list[ContestablePoint],
    removers: dict[Hashable, str],
    words: Language,
) -> tuple[Contestable, ...]:
    return tuple(_point(indexed, each, removers, words) for each in points)


def _point(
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
        removed_by=removers.get(point.identity),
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


def _effects(
    others: list[Alternative], found: Examination, window: Window
) -> tuple[ReadingEffect, ...]:
    faults, points = window.of(found.comparison.faults), window.of(found.points)
    return tuple(filter(None, (_effect(other, faults, points, window) for other in others)))


def _effect(
    other: Alternative, faults: list[Fault], points: list[ContestablePoint], window: Window
) -> ReadingEffect | None:
    theirs, their_points = window.of(other.faults), window.of(other.points)
    totals, ours = _totals(theirs), _totals(faults)
    removes = sum(fault.identity in other.removes for fault in faults)
    adds = len(identities(theirs, their_points) - identities(faults, points))
    contested = _contested(their_points) - _contested(points)
    if totals == ours and not (removes or adds or contested):
        return None
    change = totals[0] - ours[0]
    return ReadingEffect(
        other.reading, other.clause, *totals, change, removes, adds, to_km(contested)
    )


def _contested(points: list[ContestablePoint]) -> Money:
    return sum(point.amount or 0 for point in points)
