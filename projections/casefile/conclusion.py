"""The first thing that a reader sees: the amount, and whatever qualifies it."""

from collections.abc import Iterable, Iterator
from decimal import Decimal
from typing import NamedTuple

from projections.casefile.phrases import VERDICTS
from projections.reconcile.reconciliation import Difference, LineReconciliation
from projections.wording import Language
from projections.wording.causes import name_of


class CauseTotal(NamedTuple):
    cause: str
    numbers: tuple[int, ...]  # of its differences
    amount: Decimal


class Conclusion(NamedTuple):
    tone: str  # over, contestable, none or nothing
    label: str
    headline: str
    says: str
    warnings: list[str]  # they weaken it
    remarks: list[str]
    causes: list[CauseTotal]


def against(differences: Iterable[Difference]) -> Decimal:
    return sum((each.difference for each in differences if each.difference > 0), Decimal())


def conclusion(
    found: LineReconciliation, words: Language, *, example: bool, unfinished: bool
) -> Conclusion:
    def say(name: str, **values: object) -> str:
        return words.say(VERDICTS[name], **values)

    counts = say(
        "counts" if found.differences else "counts_alike",
        claims=words.count(found.claims, "figure"),
        claims_n=words.figure(found.claims),
        checked=words.figure(found.checked),
        differences=words.count(len(found.differences), "difference"),
        differences_n=words.figure(len(found.differences)),
    )
    label, amount = say("conclusion"), words.money(found.overcharged)
    if found.overcharged:
        bases = {each.basis for each in found.differences if each.difference > 0}
        tone, headline = "over", amount
        label = say("over_example" if "example" in bases else "over")
        says = say("over_if" if bases & {"example", "assumed"} else "over_says", amount=amount)
    else:
        tone = "contestable" if found.contestable else "none" if found.checked else "nothing"
        says = say("none_says" if found.checked < found.claims else "all_right")
        headline, says = say(tone), says if found.checked else ""
    if found.checked or found.differences:
        says = f"{says} {counts}".strip()
    elif not found.claims:
        says = say("no_claims")
    warnings = [*_warnings(found, words, example), *[say("unfinished")] * unfinished]
    remarks = list(_remarks(found, words))
    return Conclusion(tone, label, headline, says, warnings, remarks, _by_cause(found, words))


def _warnings(found: LineReconciliation, words: Language, example: bool) -> Iterator[str]:
    amounts = {
        basis: against(each for each in found.differences if each.basis == basis)
        for basis in ("example", "assumed")
    }
    amounts["put_right"] = against(each for each in found.differences if each.put_right)
    amounts["absorbed"] = found.absorbed
    amounts["may_be_absorbed"] = against(
        each for each in found.differences if "may_be_absorbed" in each.values
    )
    if example and not found.overcharged:
        yield words.say(VERDICTS["example_used"])
    for name, amount in amounts.items():
        if amount:
            yield words.say(VERDICTS[name], amount=words.money(amount))
    lowest = min((each.overcharged for each in found.by_reading), default=found.overcharged)
    if lowest < found.overcharged:
        yield words.say(VERDICTS["reading"], amount=words.money(lowest))
    if unchecked := found.claims - found.checked:
        yield words.say(VERDICTS["unchecked"], figures=words.count(unchecked, "figure"))


def _remarks(found: LineReconciliation, words: Language) -> Iterator[str]:
    if gone := against(each for each in found.differences if each.kind == "money_gone"):
        yield words.say(VERDICTS["no_record"], amount=words.money(gone))
    if found.undercharged:
        yield words.say(VERDICTS["under"], amount=words.money(found.undercharged))
    amounts: dict[str, Decimal] = {}
    for each in found.contestable:
        amounts[each.kind] = amounts.get(each.kind, Decimal()) + (each.amount or 0)
    grounds = [
        name_of(kind, words).lower() + (f" ({words.money(amount)})" if amount else "")
        for kind, amount in amounts.items()
    ]
    if grounds:
        yield words.say(VERDICTS["also_contestable"], grounds=words.listing(grounds))


def _by_cause(found: LineReconciliation, words: Language) -> list[CauseTotal]:
    groups: dict[str, dict[int, Difference]] = {}
    for number, each in enumerate(found.differences, 1):
        if each.difference > 0:
            groups.setdefault(each.kind, {})[number] = each
    totals = [
        CauseTotal(name_of(kind, words), tuple(group), against(group.values()))
        for kind, group in groups.items()
    ]
    return sorted(totals, key=lambda total: -total.amount)
