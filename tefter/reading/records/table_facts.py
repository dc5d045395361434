"""Facts from the rows of a table."""

from collections import deque
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from itertools import islice

from attrs import evolve

from domain.errors import InputError
from domain.events.facts import Charged, Fact, MoneyIn
from domain.translation import marked, tr
from tefter.reading.cell_text import BadValue, Memo
from tefter.reading.cells.cell_parsers import Parsers
from tefter.reading.cells.row_reader import RowReader
from tefter.reading.cells.side_columns import NeverHappened
from tefter.reading.columns.non_records import DAY
from tefter.reading.columns.sections import text_of
from tefter.reading.columns.table_shape import (
    Shape,
)
from tefter.reading.columns.table_walk import Walk
from tefter.reading.formats.interface import Table
from tefter.reading.records.bill_totals import RowsLackVat, Totals, mentions_vat_below
from tefter.reading.records.fact_checks import fact_of
from tefter.reading.records.read_context import ReadContext
from tefter.reading.records.row_steps import (
    bad_row,
    check_titles,
    describe_reading,
    leave_out_failed,
    row_reader,
    with_line,
)
from tefter.reading.records.unused_columns import UnusedColumns
from tefter.reading.report import BadRow, Notes

_OVERFLOW = (
    marked("has more cells than the header"),
    marked("Put quotation marks around a cell that holds the delimiter, such as a decimal comma."),
)


def table_facts(table: Table, context: ReadContext) -> Iterator[Fact | BadRow]:
    if _footer_adds_vat(table, context):
        context = evolve(context, options=evolve(context.options, vat="excluded"))
    return _table_facts(table, context)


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
    parsers = context.parsers(lambda: Walk(table, context.layout, Notes(), watched=False).records())
    walk = Walk(table, context.layout, context.notes, watched=watched)
    totals = Totals(table.file, parsers)
    walk.on_aside = partial(_take_in_aside, totals, parsers)
    readers: Memo[Shape, RowReader] = Memo(
        lambda shape: row_reader(table.file, table.delimiter, parsers, context, shape), 100
    )
    unused, current = Memo(UnusedColumns, 100), None
    for shape, row, cells in walk.records():
        if shape is not current:
            context = with_line(table.file, shape, context, walk.titles)
            current, reader, width = shape, readers[shape], len(shape.header) + len(shape.constants)
            spare = unused[shape]
        try:
            if len(cells) > width:
                raise BadValue(*map(tr, _OVERFLOW))
            fact = fact_of(*reader.read(row, cells))
        except NeverHappened:
            leave_out_failed(context.notes, row)
            continue
        except BadValue as fault:
            if not walk.sets_aside(shape, row, cells):
                context.balances.skip()
                yield bad_row(reader, row, cells, fault)
            continue
        if isinstance(fact, (MoneyIn, Charged)):
            totals.add(fact)
        elif fact.charged:
            totals.costs += fact.charged
        if reader.balance_column:
            context.balances.add(fact, *reader.balance(row, cells))
        if spare.rows_wanted:
            spare.see(cells)
        yield fact
    for each in unused.values():
        each.report(context.notes)
    if current:
        describe_reading(current, parsers, context)
        check_titles(current, context, walk.titles)


def _take_in_aside(
    totals: Totals, parsers: Parsers, why: str, shape: Shape, row: int, cells: list[str]
) -> None:
    if why == DAY:
        parsers.day = text_of(cells)
    else:
        totals.see(why, shape, row, cells)
