"""Finds the invoices in a file, and says where the listing behind them begins."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import partial
from itertools import chain
from math import inf
from typing import NamedTuple

from attrs import evolve

from domain.errors import InputError
from domain.events.facts import BillClaimed, Fact
from tefter.reading.formats.interface import FormatHints, Row, Table
from tefter.reading.formats.source import Source
from tefter.reading.invoices.front_lines import Front, fronts_of
from tefter.reading.invoices.item_table import item_table
from tefter.reading.invoices.paper import Paper
from tefter.reading.invoices.stacked_lines import with_columns_paired
from tefter.reading.notation.invoice_labels import labels_for
from tefter.reading.records.read_context import ReadContext
from tefter.reading.report import BadRow


class Invoices(NamedTuple):
    facts: Iterable[Fact | BadRow]
    last_rows: dict[int, float]  # of each table that holds invoices, by the table's place
    has_more: bool  # a listing, or other sheets
    line: str | None = None  # the only one that they name

    def without_them(self, tables: list[Table]) -> list[Table]:
        """The tables from where the invoices end. A PDF's holds only its listing as it is."""
        rest = [
            evolve(table, rows=partial(_rows_after, self.last_rows[place], table))
            if place in self.last_rows and not table.is_paged
            else table
            for place, table in enumerate(tables)
            if self.last_rows.get(place) != inf
        ]
        return [table for table in rest if any(any(cells) for _, cells in table.rows(False))]

    def repeats(self, listed: Fact | BadRow) -> bool:
        """A listing's rows for fees and discounts are on its invoice already."""
        return isinstance(listed, BillClaimed) and self.line is not None


def invoices_in(
    source: Source, tables: list[Table], hints: FormatHints, context: ReadContext
) -> Invoices | None:
    return _of_operator(tables, context) or _of_subscriber(source, tables, hints, context)


def _of_operator(tables: list[Table], context: ReadContext) -> Invoices | None:
    found, labels = {}, labels_for(context.options.words)
    for place, table in enumerate(tables):
        with suppress(InputError):  # text that is pasted need not be a table at all
            if items := item_table(table, labels, context):
                found[place] = items
    facts = chain.from_iterable(each.facts() for each in found.values())
    return Invoices(facts, dict.fromkeys(found, inf), len(found) < len(tables)) if found else None


def _of_subscriber(
    source: Source, tables: list[Table], hints: FormatHints, context: ReadContext
) -> Invoices | None:
    fronts = list(fronts_of(source, tables, hints))
    try:
        return _in_fronts(fronts, source, context)
    except InputError:
        if len(fronts) < 2 or any(each.has_listing for each in fronts):
            raise
    # A workbook may have one invoice's summary on a sheet, and its numbers' items on the next.
    lines = [line._replace(page=page) for page, e in enumerate(fronts, 1) for line in e.lines]
    return _in_fronts([Front(lines, has_listing=False)], source, context)


def _in_fronts(fronts: list[Front], source: Source, context: ReadContext) -> Invoices | None:
    facts, last_rows = list[Fact](), dict[int, float]()
    for place, front in enumerate(fronts):
        if len(front.lines) > 2 and (found := _facts_in(front, source, context)):
            facts += found[0]
            last_rows[place] = found[1] if front.has_listing else inf
    lines = {fact.line for fact in facts}
    has_listing = any(front.has_listing for front in fronts)
    line = min(lines) if len(lines) == 1 else None
    return Invoices(facts, last_rows, has_listing, line) if facts else None


def _facts_in(front: Front, source: Source, context: ReadContext) -> tuple[list[Fact], int] | None:
    """A listing's own summary may look like an invoice, and need not name all that one does."""
    labels = labels_for(context.options.words)
    paper = Paper(with_columns_paired(front.lines, labels), source, labels, context)
    if paper.is_cut_off and not front.has_listing and not source.is_workbook:
        raise paper.lacks_total()
    if not paper.is_invoice:
        return None
    try:
        facts = [fact for each in paper.several() for fact in each.facts()]
    except InputError:
        if front.has_listing:
            return None
        raise
    return facts, paper.last_row


def _rows_after(last: float, table: Table, watched: bool) -> Iterator[Row]:
    return (row for row in table.rows(watched) if row[0] > last)
