"""A reconciliation as text that can be read out: the conclusion first, then each difference."""

from collections.abc import Iterable, Iterator
from decimal import Decimal
from itertools import chain, islice

from cli.output import Output, shown
from projections.reconcile.reconciliation import (
    Contestable,
    Difference,
    LineReconciliation,
    ReadingEffect,
    Unchecked,
)
from projections.reconcile.running_totals import Totals
from projections.wording.language import Language

_WORDS = Language()
_km = _WORDS.money
_RESTS_ON = {
    "published": None,
    "price_list": "by your price list",
    "assumed": "rests on an assumption",
    "example": "by made-up example prices",
}
_EVENTS = {
    "sms": "SMS", "mms": "MMS", "ussd": "USSD order", "mton": "mTON command", "billed": "bill",
    "plan_on": "plan order", "option_on": "option order", "topup": "top-up",
    "terminate": "termination", "switch": "tariff switch", "favourite": "favourite number",
}  # fmt: skip


def print_lines(out: Output, lines: Iterator[LineReconciliation], totals: Totals) -> None:
    """`totals` grows as `lines` is read."""
    first = list(islice(lines, 2))
    if len(first) == 1:
        _print_line(out, first[0])
    elif not first:
        out.line("There are no lines.")
    else:
        for line in chain(first, lines):
            if line.found_something or line.unchecked:
                _print_line(out, line)
                out.line()
        out.paragraph(
            f"All {totals.lines} lines: {_verdict(totals, totals.differences)}", bold=True
        )
        out.paragraph(_coverage(totals.claims, totals.checked))
        if totals.contestable:
            out.line(f"{_count(totals.contestable, 'point')} can be contested, in no total.")
    _section(out, "If the terms are read otherwise", map(_effect, totals.by_reading))
    out.caveats([*totals.notes, *totals.caveats])


def _print_line(out: Output, line: LineReconciliation) -> None:
    out.paragraph(f"{line.line}: {_verdict(line, len(line.differences))}", bold=True)
    out.paragraph(" ".join([_coverage(line.claims, line.checked), *_qualifications(line)]))
    width = len(str(len(line.differences)))
    for number, difference in enumerate(line.differences, 1):
        out.line()
        label = f"{number:>{width}}. "
        out.paragraph(_headline(difference), label, bold=True)
        for sentence in (difference.cause, *_remarks(difference)):
            out.paragraph(sentence, " " * len(label))
        out.paragraph(
            _citation(difference, _RESTS_ON[difference.basis]), " " * len(label), dim=True
        )
    _section(out, "Can be contested, and is in no total", map(_contestable, line.contestable))
    _section(out, "Not checked", map(_unchecked, line.unchecked))
    has_remedy = any("prices template" in caveat for caveat in line.caveats)
    if not has_remedy and any(each.kind == "unknown_price" for each in line.unchecked):
        out.paragraph(
            "`tefter prices template` writes a price list to fill in, for --prices.", "  "
        )


def _section(out: Output, title: str, items: Iterable[str]) -> None:
    for place, item in enumerate(items):
        if not place:
            out.line()
            out.line(title, bold=True)
        out.paragraph(item, "- ")


def _count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"


def _verdict(found: LineReconciliation | Totals, differences: int) -> str:
    if not differences:
        if not found.checked:
            return "nothing could be checked." if found.claims else "nothing to check."
        return "no difference" + " in what could be checked" * (found.checked < found.claims) + "."
    sides = [f"overcharged by {_km(found.overcharged)}"] * bool(found.overcharged)
    sides += [f"undercharged by {_km(found.undercharged)}"] * bool(found.undercharged)
    return f"{' and '.join(sides)}, in {_count(differences, 'difference')}."


def _coverage(claims: int, checked: int) -> str:
    if not claims:
        return "No record gives the operator's own figure: a charged amount, a balance or a bill."
    return f"Checked {checked:,} of the operator's {_count(claims, 'figure')}."


def _qualifications(line: LineReconciliation) -> Iterator[str]:
    def total(differences: Iterable[Difference]) -> Decimal:
        return sum((max(each.difference, Decimal()) for each in differences), Decimal())

    parts = {
        "rests on made-up example prices": total(
            d for d in line.differences if d.basis == "example"
        ),
        "rests on an assumption": total(d for d in line.differences if d.basis == "assumed"),
        "would go under another reading": total(d for d in line.differences if d.removed_by),
        "seems to have been put right": total(d for d in line.differences if d.put_right),
        "would have been due anyway, as minimum spend": line.absorbed,
        "may be due anyway, as minimum spend": total(
            d for d in line.differences if "may_be_absorbed" in d.values
        ),
    }
    if said := [f"{_km(amount)} {words}" for words, amount in parts.items() if amount]:
        yield f"Of the overcharge, {'; '.join(said)}."
    if line.contestable:
        amount = sum((each.amount or Decimal() for each in line.contestable), Decimal())
        worth = f", worth {_km(amount)}," if amount else ""
        yield f"Apart from that, {_count(len(line.contestable), 'point')}{worth} can be contested."


def _headline(difference: Difference) -> str:
    event, claimed, due = difference.event, _km(difference.claimed), _km(difference.due)
    what = _EVENTS.get(event, event.replace("_", " "))
    if event == "balance":
        figures = f"shown as {claimed}, should be {due}"
        gap = "short" if difference.difference > 0 else "too high"
    else:
        figures = f"charged {claimed}, due {due}"
        gap = "too much" if difference.difference > 0 else "too little"
    if event == "billed":
        what = f"bill for {_WORDS.month(str(difference.values['period']))}"
    return (
        f"{_WORDS.time(difference.at)}, {what}: {figures}. {_km(abs(difference.difference))} {gap}."
    )


def _remarks(difference: Difference) -> Iterator[str]:
    by_terms = difference.values.get("by_terms")
    if isinstance(by_terms, Decimal) and by_terms != difference.due:
        yield f"By the terms alone it is {_km(by_terms)}. The rest of the gap arose earlier."
    if difference.put_right:
        yield f"A credit, balance or bill of {_WORDS.day(difference.put_right)} seems to undo it."
    if difference.removed_by:
        yield f"It is no difference under --reading {difference.removed_by}."


def _citation(found: Difference | Contestable, *more: str | None) -> str:
    parts = (found.clause and _WORDS.clause(found.clause), *more, found.source)
    return f"({'; '.join(filter(None, parts))})" if any(parts) else ""


def _contestable(point: Contestable) -> str:
    amount = f", {_km(point.amount)}" if point.amount else ""
    reading = f" Not under --reading {point.removed_by}." if point.removed_by else ""
    return f"{_WORDS.time(point.at)}{amount}. {point.reason}{reading} {_citation(point)}"


def _unchecked(claims: Unchecked) -> str:
    days = " to ".join(dict.fromkeys(map(_WORDS.day, (claims.first, claims.last))))
    price = f": {claims.price}" if claims.price else ""
    source = f"{'first at ' * (claims.claims > 1)}{shown(claims.source)}"
    return f"{_count(claims.claims, 'figure')}, {days}. {claims.reason}{price}. ({source})"


def _effect(effect: ReadingEffect) -> str:
    totals = f"overcharged by {_km(effect.overcharged)}"
    if effect.undercharged:
        totals += f" and undercharged by {_km(effect.undercharged)}"
    return f"--reading {effect.reading}: {totals}. ({_WORDS.clause(effect.clause)})"
