"""Facts from the rows of a table."""

from collections import deque
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from itertools import chain, islice

from attrs import evolve

from domain.errors import InputError
from domain.events.facts import Fact
from tefter.reading.cells.cell_parsers import Parsers
from tefter.reading.columns.non_records import DAY
from tefter.reading.columns.sections import text_of
from tefter.reading.columns.table_shape import Shape
from tefter.reading.columns.table_walk import Walk
from tefter.reading.formats.interface import Table
from tefter.reading.records.bill_totals import RowsLackVat, Totals, mentions_vat_below
from tefter.reading.records.doubted_rows import with_doubts
from tefter.reading.records.read_context import ReadContext
from tefter.reading.records.row_facts import RowFacts
from tefter.reading.report import BadRow, Notes


def table_facts(table: Table, context: ReadContext) -> Iterator[Fact | BadRow]:
    if _footer_adds_vat(table, context):
        context = evolve(context, options=evolve(context.options, vat="excluded"))
    return with_doubts(table, context, _table_facts)


def _footer_adds_vat(table: Table, context: ReadContext) -> bool:
    """The footer comes after the rows that it explains, so such a bill is read twice."""
    if context.options.vat or not mentions_vat_below(Walk(table, context.layout, Notes(), False)):
        return False
    with context.on_trial() as trial:
        try:
            deque(_table_facts(table, trial, watched=False), maxlen=0)
        except RowsLackVat:
            return True
    return False


def first_facts(table: Table, context: ReadContext, count: int) -> list[Fact]:
    """Return a table's first facts, and say nothing of how they were read."""
    with context.on_trial() as trial, suppress(InputError):
        found = islice(_table_facts(table, trial, watched=False), count)
        return [each for each in found if isinstance(each, Fact)]
    return []


def _table_facts(
    table: Table, context: ReadContext, *, watched: bool = True
) -> Iterator[Fact | BadRow]:
    def unwatched() -> Walk:
        return Walk(table, context.layout, Notes(), watched=False)

    parsers = context.parsers(lambda: unwatched().records())
    walk = Walk(table, context.layout, context.notes, watched=watched)
    totals = Totals(table.file, parsers)
    walk.on_aside = partial(_take_in_aside, totals, parsers)
    rows = RowFacts(
        table.file, table.delimiter, parsers, context, totals, walk.titles,
        lambda: unwatched().all_titles(), walk.sets_aside,
    )  # fmt: skip
    return chain(rows.of(walk.records()), _at_the_end(rows))


def _at_the_end(rows: RowFacts) -> Iterator[Fact]:
    """Chained, and not wrapped, since each generator around the rows costs time for every row."""
    totals = rows.totals
    rows.context.notes.total_agrees = 0 < totals.costs == totals.borne_out
    if rows.last_shape:
        rows.describe(rows.last_shape)
    yield from ()


def _take_in_aside(
    totals: Totals, parsers: Parsers, why: str, shape: Shape, row: int, cells: list[str]
) -> None:
    if why == DAY:
        parsers.day = text_of(cells)
    else:
        totals.see(why, shape, row, cells)
