"""A reconciliation as text that can be read out: the verdict first, then its faults by cause."""

from collections.abc import Iterable, Iterator
from decimal import Decimal
from itertools import chain, islice

from cli.reports.invoices import InvoicesText
from cli.terminal.output import Output
from domain.translation import marked, tr, tr_count
from projections.caveats import is_assumption, is_missing_price
from projections.reconcile.reconciliation import (
    Contestable,
    Difference,
    LineReconciliation,
    Question,
    ReadingEffect,
    Unchecked,
)
from projections.reconcile.running_totals import Totals
from projections.verdict import line_verdict
from projections.verdict.amounts import to_fening
from projections.verdict.invoice_verdict import OF_INVOICES, is_only_invoices
from projections.verdict.line_verdict import FaultGroup, PointGroup, verdict_of
from projections.verdict.reservations import ReadingGaps
from projections.wording import Language

_RESTS_ON = {
    "price_list": marked("by your price list"),
    "assumed": marked("rests on an assumption"),
    "inferred": marked("by the operator's usual price"),
    "invoice": marked("by the invoice's own figures"),
    "example": marked("by made-up example prices"),
}
_FEW_LINES = 10
_COLOURS = {
    "owed": "red",
    "contestable": "yellow",
    "questions": "yellow",
    "settled": "green",
    "none": "green",
}


class ReconciliationText:
    """With `every_row`, each difference is listed, and not only the largest of its cause."""

    def __init__(self, out: Output, words: Language, gaps: ReadingGaps, every_row: bool) -> None:
        self._out, self._words, self._gaps, self._every_row = out, words, gaps, every_row
        self._has_more = self._lacks_prices = self._has_records = False
        self._invoices = InvoicesText(out, words, every_row)

    def print(self, lines: Iterator[LineReconciliation], totals: Totals) -> None:
        """`totals` grows as `lines` is read."""
        out, first = self._out, list(islice(lines, 2))
        if len(first) == 1:
            self._line(first[0], self._gaps)
        elif not first:
            out.line(tr("There are no lines."))
        else:
            for line in chain(first, lines):
                if line.found_something or line.questions or self._is_worth_showing(line, totals):
                    self._line(line, ReadingGaps(), is_alone=False)
                    out.line()
            self._all_lines(totals)
        self._close(totals)

    def _is_worth_showing(self, line: LineReconciliation, totals: Totals) -> bool:
        """A family's invoice is shown number by number, and an operator's thousands are not."""
        is_shown = bool(line.invoices) and (self._every_row or totals.lines <= _FEW_LINES)
        return is_shown or any(each.kind != "as_billed" for each in line.unchecked)

    def _line(self, line: LineReconciliation, gaps: ReadingGaps, is_alone: bool = True) -> None:
        out, words = self._out, self._words
        verdict = verdict_of(line, words, gaps)
        out.paragraph(
            f"{words.number(line.line)}. {verdict.headline}",
            bold=True,
            fg=_COLOURS.get(verdict.tone),
        )
        out.paragraph(f"{verdict.says} {verdict.coverage}".strip())
        self._sums(verdict.sums)
        for warning in verdict.warnings:
            out.paragraph(warning, "! ", fg="yellow")
        for group in verdict.against:
            self._faults(group)
        self._section(tr("Questions"), map(self._question, line.questions))
        points = (each for group in verdict.contestable for each in self._points(group))
        self._section(tr("Can be contested, and is in no total"), points)
        unchecked = [each for each in line.unchecked if each.kind not in OF_INVOICES]
        self._section(tr("Not checked"), map(self._unchecked, unchecked))
        self._lacks_prices |= any(each.kind == "unknown_price" for each in line.unchecked)
        if verdict.favours:
            out.line()
            out.line(tr("In the subscriber's favour, and not set off"), bold=True)
        for group in verdict.favours:
            self._faults(group)
        self._invoices.print(line.invoices, briefly=not is_alone)
        self._has_records |= not is_only_invoices(line)

    def _all_lines(self, totals: Totals) -> None:
        headline = line_verdict.headline(totals, self._words)
        lines = tr_count("All {count:,} line", "All {count:,} lines", totals.lines)
        self._out.paragraph(f"{lines}. {headline}", bold=True)
        self._out.paragraph(line_verdict.coverage(totals))
        self._sums(line_verdict.sums(totals))
        for warning in self._gaps.in_words():
            self._out.paragraph(warning, "! ", fg="yellow")

    def _sums(self, sums: Iterable[tuple[str, Decimal]]) -> None:
        self._out.pairs((label, self._words.money(to_fening(amount))) for label, amount in sums)

    def _faults(self, group: FaultGroup) -> None:
        out, words, count = self._out, self._words, len(group.differences)
        label, title = f"{group.number}. ", f"{group.name}: {words.money(abs(group.amount))}"
        indent = " " * len(label)
        out.line()
        out.paragraph(
            title + (f" ({words.count(count, 'record')})" if count > 1 else ""), label, bold=True
        )
        self._has_more |= count > 1
        for each in group.differences if self._every_row else [group.largest]:
            largest = tr("The largest:") if count > 1 and not self._every_row else ""
            detail = each.cause.partition(". ")[2]
            sentences = [largest, line_verdict.difference_in_words(each, words), detail]
            sentences += [*line_verdict.remarks_on(each, words), self._removed_by(each)]
            out.paragraph(" ".join(filter(None, sentences)), indent)
            basis = "invoice" if "own_price" in each.values else each.basis
            rests_on = words.term(_RESTS_ON, basis) if basis in _RESTS_ON else ""
            out.paragraph(self._citation(each, rests_on), indent, dim=True)

    @staticmethod
    def _removed_by(found: Difference | Contestable) -> str:
        return (
            tr("It falls away under --reading {reading}.", reading=found.removed_by)
            if found.removed_by
            else ""
        )

    def _citation(self, found: Difference | Contestable, basis: str = "") -> str:
        parts = (found.clause and self._words.clause(found.clause), basis, found.source)
        return f"({'; '.join(filter(None, parts))})" if any(parts) else ""

    def _question(self, question: Question) -> str:
        stake = line_verdict.stake_in_words(question, self._words)
        return " ".join(filter(None, (question.ask, question.evidence, stake)))

    def _points(self, group: PointGroup) -> Iterator[str]:
        words, count = self._words, len(group.points)
        self._has_more |= count > 1
        for point in group.points if self._every_row else group.points[:1]:
            amount = f", {words.money(point.amount)}" if point.amount else ""
            said = [f"{words.time(point.at)}{amount}.", point.reason, self._removed_by(point)]
            if count > 1 and not self._every_row:
                worth = group.amount and words.money(group.amount)
                said.append(
                    words.say(
                        marked("There are {count} of these[, worth {worth}]."),
                        count=count,
                        worth=worth,
                    )
                )
            yield " ".join(filter(None, [*said, self._citation(point)]))

    def _unchecked(self, claims: Unchecked) -> str:
        words = self._words
        days = " – ".join(dict.fromkeys(map(words.day, (claims.first, claims.last))))
        reason = line_verdict.obstacle_in_words(claims, words)
        return f"{words.count(claims.claims, 'figure')}, {days}: {reason}. ({claims.source})"

    def _effect(self, effect: ReadingEffect) -> str:
        then, clause = line_verdict.effect_in_words(effect, self._words), effect.clause
        return f"--reading {effect.reading}: {then}. ({self._words.clause(clause)})"

    def _section(self, title: str, items: Iterable[str]) -> None:
        for place, item in enumerate(items):
            if not place:
                self._out.line()
                self._out.line(title, bold=True)
            self._out.paragraph(item, "- ")

    def _close(self, totals: Totals) -> None:
        caveats = [*totals.notes, *totals.caveats]
        if (
            self._invoices.has_any and not self._has_records
        ):  # an invoice alone needs no prices of ours
            caveats = [e for e in caveats if not (is_missing_price(e) or is_assumption(e))]
        effects = map(self._effect, totals.by_reading)
        self._section(tr("If the terms are read otherwise"), effects)
        assumed = [each for each in caveats if is_assumption(each)]
        if len(assumed) > 1 and not (self._every_row or totals.overcharged or totals.contestable):
            caveats = [each for each in caveats if each not in assumed]
            caveats.append(
                tr_count(
                    "This rests on {count} assumption, which --all lists.",
                    "This rests on {count} assumptions, which --all lists.",
                    len(assumed),
                )
            )
        if self._lacks_prices and not any(is_missing_price(each) for each in caveats):
            caveats.append(
                tr(
                    "With no price list, --prices inferred holds charges against the operator's "
                    "usual prices. `tefter prices template` writes a list to fill in."
                )
            )
        self._out.caveats(caveats)
        if hints := list(self._hints(totals)):
            self._out.line()
            self._out.paragraph(" ".join(hints), dim=True)

    def _hints(self, totals: Totals) -> Iterator[str]:
        if (self._has_more or self._invoices.has_more) and not self._every_row:
            yield tr("--all lists every record.")
        if totals.presumed:
            yield tr("--save-presumed FILE writes the presumed facts, to check and import.")
        if totals.lines == 1 and (totals.owed or totals.contestable or totals.in_question):
            yield tr("`tefter dispute --letter` writes to the operator.")
