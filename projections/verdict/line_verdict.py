"""One line's reconciliation in words: the verdict first, and then its faults by cause."""

from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from typing import NamedTuple

from domain.events.enums import Basis
from domain.translation import tr, tr_count
from projections.reconcile.reconciliation import (
    Contestable,
    Difference,
    LineReconciliation,
    Question,
    ReadingEffect,
    Unchecked,
)
from projections.reconcile.running_totals import Totals
from projections.verdict.amounts import overcharged_by, to_fening, total
from projections.verdict.invoice_verdict import is_only_invoices
from projections.verdict.kind_names import event_name
from projections.verdict.reservations import OWN_PRICE, WEAK_BASES, ReadingGaps
from projections.wording import Language
from projections.wording.cause_remarks import PROVISOS
from projections.wording.causes import name_of
from projections.wording.price_keys import price_in_words
from projections.wording.terms_words import translated_reading

Found = LineReconciliation | Totals


class FaultGroup(NamedTuple):
    """The differences of one cause and clause, all in one direction."""

    number: int
    name: str
    differences: list[Difference]

    @property
    def amount(self) -> Decimal:
        return total(each.difference for each in self.differences)

    @property
    def largest(self) -> Difference:
        return max(self.differences, key=lambda each: abs(each.difference))

    @property
    def owed(self) -> Decimal:
        return total(e.difference - e.refunded - e.absorbed for e in self.differences)


class PointGroup(NamedTuple):
    name: str
    points: list[Contestable]

    @property
    def amount(self) -> Decimal | None:
        return total(each.amount for each in self.points) or None


class Verdict(NamedTuple):
    tone: str  # owed, settled, contestable, questions, none or nothing
    headline: str
    says: str
    coverage: str
    sums: list[tuple[str, Decimal]]
    warnings: list[str]  # whatever weakens it
    against: list[FaultGroup]
    favours: list[FaultGroup]
    contestable: list[PointGroup]


def verdict_of(found: LineReconciliation, words: Language, gaps: ReadingGaps) -> Verdict:
    against, favours = _fault_groups(found, words)
    by_kind = defaultdict(list)
    for point in found.contestable:
        by_kind[point.kind].append(point)
    tone = _tone(found)
    return Verdict(
        tone,
        headline(found, words),
        _says(tone, found, words),
        coverage(found),
        list(sums(found)),
        [*_warnings(found, words), *gaps.in_words()],
        against,
        favours,
        [PointGroup(name_of(kind, words), points) for kind, points in by_kind.items()],
    )


def _fault_groups(
    found: LineReconciliation, words: Language
) -> tuple[list[FaultGroup], list[FaultGroup]]:
    groups = defaultdict(list)
    for each in found.differences:
        groups[each.difference > 0, each.kind, each.clause].append(each)
    ranked = sorted(
        groups.values(),
        key=lambda own: (own[0].difference < 0, -abs(total(e.difference for e in own))),
    )
    numbered = [FaultGroup(n, name_of(own[0].kind, words), own) for n, own in enumerate(ranked, 1)]
    return [e for e in numbered if e.amount > 0], [e for e in numbered if e.amount < 0]


def _tone(found: Found) -> str:
    if found.owed:
        return "owed"
    if found.contestable:
        return "contestable"
    if to_fening(found.overcharged):
        return "settled"
    if found.in_question:
        return "questions"
    return "none" if found.checked else "nothing"


def headline(found: Found, words: Language) -> str:
    match _tone(found):
        case "owed":
            return tr("Owed: {amount}", amount=words.money(found.owed))
        case "settled":
            return tr("Settled: nothing is owed") if found.refunded else tr("Nothing is owed")
        case "contestable":
            return tr("Nothing is owed, but there are grounds to contest")
        case "nothing":
            return tr("Nothing could be checked")
        case "questions":
            amount = words.money(to_fening(found.in_question))
            return tr("No overcharge found, but {amount} is in question", amount=amount)
    return tr("No overcharge found")


def _says(tone: str, found: LineReconciliation, words: Language) -> str:
    amount = words.money(to_fening(found.overcharged))
    bases = {each.basis for each in found.differences if each.difference > 0}
    if tone == "nothing":
        return ""
    against = [each for each in found.differences if each.difference > 0]
    if against and all("own_price" in each.values for each in against):
        return tr(
            "By the invoice's own figures, the operator took {amount} too much.", amount=amount
        )
    if bases & WEAK_BASES.keys() or (bases and found.questions):
        return tr(
            "On the prices and assumptions used here, the operator took {amount} too much.",
            amount=amount,
        )
    if bases:
        return tr("The operator took {amount} more than its own terms allow.", amount=amount)
    if found.questions:
        is_presumed = all(each.facts and not each.needs for each in found.questions)
        return (
            tr("The figures agree with the terms, if the questions below are answered as expected.")
            if is_presumed and found.checked and not found.contestable
            else tr("No figure can be called wrong, but some raise a question.")
        )
    if not found.checked:
        return ""
    if found.checked < found.claims:
        return tr("Where it could be checked, the operator took no more than was due.")
    return tr("The operator took no more than was due.")


def coverage(found: Found) -> str:
    if not found.claims:
        return tr(
            "No record gives the operator's own figure: a charged amount, a balance or a bill."
        )
    if isinstance(found, LineReconciliation) and is_only_invoices(found):
        return ""  # each invoice says what was checked
    return tr_count(
        "Checked {checked:,} of the operator's {count:,} figure.",
        "Checked {checked:,} of the operator's {count:,} figures.",
        found.claims,
        checked=found.checked,
    )


def sums(found: Found) -> Iterator[tuple[str, Decimal]]:
    """Yield the amounts that lead to what is owed, and those that qualify it."""
    if found.refunded or found.absorbed:
        yield tr("Overcharged"), found.overcharged
    if found.refunded:
        yield tr("Refunded"), found.refunded
    if found.absorbed:
        yield tr("Due anyway as minimum spend"), found.absorbed
    if found.overcharged and not _rests_on_an_assumption(found):
        yield tr("Overcharged under every reading"), found.certain
    elif found.certain < found.overcharged:
        yield tr("The least, if the terms are read otherwise"), found.certain
    if found.in_question:
        yield tr("In question"), found.in_question


def _rests_on_an_assumption(found: Found) -> bool:
    if isinstance(found, Totals):
        return bool(found.caveats or found.presumed)
    against = (each for each in found.differences if each.difference > 0)
    return any(map(_may_fall_away, against)) or any(each.facts for each in found.questions)


def _may_fall_away(difference: Difference) -> bool:
    lacks_funds = difference.values.get("refusal") == "insufficient_funds"
    is_weak = difference.basis in WEAK_BASES or difference.kind == "money_gone"
    return is_weak or lacks_funds or not PROVISOS.isdisjoint(difference.values)


def _warnings(found: LineReconciliation, words: Language) -> Iterator[str]:
    def part(among: Iterator[Difference]) -> str:
        return words.money(to_fening(overcharged_by(among)) or None)

    differences = found.differences
    if found.other_tariff:
        yield tr(
            "The figures fit the tariff {title} better. If that is the line's, give --tariff "
            "{name}.",
            title=words.title(found.other_tariff),
            name=found.other_tariff,
        )
    by_lists = [each for each in differences if "own_price" not in each.values]
    for basis, warning in WEAK_BASES.items():
        if amount := part(each for each in by_lists if Basis(each.basis) is basis):
            yield tr(warning, amount=amount)
    if amount := part(each for each in differences if "own_price" in each.values):
        yield tr(OWN_PRICE, amount=amount)
    if amount := part(each for each in differences if each.kind == "money_gone"):
        yield tr(
            "{amount} of the overcharge has no record behind it, and may be due if the records "
            "are incomplete.",
            amount=amount,
        )
    if amount := part(each for each in differences if "may_be_absorbed" in each.values):
        yield tr(
            "Up to {amount} of the overcharge may be due anyway, as minimum spend.", amount=amount
        )


def difference_in_words(difference: Difference, words: Language) -> str:
    """Return the record and its two figures, in a sentence."""
    said = {"claimed": words.money(difference.claimed), "due": words.money(difference.due)}
    said |= {"time": words.time(difference.at), "record": event_name(difference.event)}
    if difference.event == "charge" and "penalty" in difference.kind:
        said["record"] = tr("Penalty")
    if difference.event in ("balance", "open"):
        return tr("{record} of {time}: shown as {claimed}, should be {due}.", **said)
    if difference.event == "billed":
        said["month"] = words.month(str(difference.values["period"]))
        if label := difference.values.get("label"):
            return tr('"{label}" for {month}: charged {claimed}, due {due}.', label=label, **said)
        return tr("Bill for {month}: charged {claimed}, due {due}.", **said)
    return tr("{record} of {time}: charged {claimed}, due {due}.", **said)


def remarks_on(difference: Difference, words: Language) -> Iterator[str]:
    alone = difference.values.get("by_terms")
    if isinstance(alone, Decimal) and alone != difference.due:
        yield tr(
            "By the terms alone the figure is {amount}. Earlier differences are not counted again.",
            amount=words.money(alone),
        )
    if difference.put_right:
        yield tr("It appears to have been put right on {day}.", day=words.day(difference.put_right))
    elif difference.refunded:
        yield tr("{amount} of it has been refunded.", amount=words.money(difference.refunded))


def stake_in_words(question: Question, words: Language) -> str:
    if not to_fening(question.amount):
        return ""
    amount = words.money(to_fening(question.amount))
    if question.kind in ("unusual_price", "assumed_price"):
        return tr("{amount} hangs on it.", amount=amount)
    return tr("If not, {amount} more can be disputed.", amount=amount)


def effect_in_words(effect: ReadingEffect, words: Language) -> str:
    """Say what the totals would be under another reading."""
    parts = [tr("overcharged by {amount}", amount=words.money(to_fening(effect.overcharged)))]
    if effect.undercharged:
        parts.append(
            tr("undercharged by {amount}", amount=words.money(to_fening(effect.undercharged)))
        )
    if change := effect.contestable_change:
        amount = words.money(to_fening(abs(change)))
        more = tr("{amount} more can be contested", amount=amount)
        parts.append(more if change > 0 else tr("{amount} less can be contested", amount=amount))
    elif effect.adds and not effect.change:
        parts.append(tr("other points can be contested"))
    return words.listing(parts)


def reading_in_words(reading: str) -> tuple[str, str]:
    """Return the point in doubt and this answer to it, for "plan_expiry=end_of_day"."""
    name, value = reading.split("=")
    point = translated_reading(name)
    return point.question, point.values[value]


def obstacle_in_words(unchecked: Unchecked, words: Language) -> str:
    price = unchecked.price and price_in_words(unchecked.price, words)
    return f"{unchecked.reason}: {price}" if price else unchecked.reason
