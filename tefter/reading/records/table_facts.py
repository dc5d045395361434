"""Facts from the records of tables and of JSON."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from datetime import date, time, timedelta
from decimal import Decimal
from functools import cache, partial
from itertools import islice

from attrs import evolve

from domain.errors import InputError
from domain.events.facts import Charged, Fact, MoneyIn
from domain.names import remedy
from domain.translation import marked, tr, tr_count
from tefter.reading import limits
from tefter.reading.cell_text import Ambiguous, BadValue, Memo, Typed, excerpt
from tefter.reading.cells.cell_parsers import NESTED, Parsers
from tefter.reading.cells.row_reader import RowReader
from tefter.reading.cells.side_columns import NeverHappened
from tefter.reading.columns.column_contents import settled
from tefter.reading.columns.header_errors import unusable
from tefter.reading.columns.headers import COLUMNS, SIDE_COLUMNS
from tefter.reading.columns.layout_drafts import draft
from tefter.reading.columns.non_records import DAY
from tefter.reading.columns.sections import ONLY_CALLS, lines_in, text_of, titled_line
from tefter.reading.columns.table_shape import (
    Record,
    Shape,
    check_headers,
    misspelt,
    recognise,
    value_key,
)
from tefter.reading.columns.table_walk import Walk
from tefter.reading.formats.interface import Objects, Table
from tefter.reading.records.bill_totals import RowsLackVat, Totals, mentions_vat_below
from tefter.reading.records.fact_checks import fact_of
from tefter.reading.records.read_context import ReadContext
from tefter.reading.records.unused_columns import UnusedColumns
from tefter.reading.report import BadRow, Notes

_OBJECTS_LOOKED_AT = 60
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
        lambda shape: _reader(table.file, table.delimiter, parsers, context, shape), 100
    )
    unused, current = Memo(UnusedColumns, 100), None
    for shape, row, cells in walk.records():
        if shape is not current:
            context = _with_line(table.file, shape, context, walk.titles)
            current, reader, width = shape, readers[shape], len(shape.header) + len(shape.constants)
            spare = unused[shape]
        try:
            if len(cells) > width:
                raise BadValue(*map(tr, _OVERFLOW))
            fact = fact_of(*reader.read(row, cells))
        except NeverHappened:
            _leave_out_failed(context.notes, row)
            continue
        except BadValue as fault:
            if not walk.sets_aside(shape, row, cells):
                context.balances.skip()
                yield _bad_row(reader, row, cells, fault)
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
        _describe(current, parsers, context)
        _check_titles(current, context, walk.titles)


def _leave_out_failed(notes: Notes, row: int) -> None:
    notes.never_happened += 1
    remark = tr_count(
        "{count:,} row whose status says that it failed or is pending: row {row}",
        "{count:,} rows whose status says that they failed or are pending, the last row {row}",
        notes.never_happened,
        row=row,
    )
    notes.left_out.replace(remark, "failed")


def _take_in_aside(
    totals: Totals, parsers: Parsers, why: str, shape: Shape, row: int, cells: list[str]
) -> None:
    if why == DAY:
        parsers.day = text_of(cells)
    else:
        totals.see(why, shape, row, cells)


def object_facts(objects: Objects, context: ReadContext) -> Iterator[Fact | BadRow]:
    file, items, title = objects.file, objects.items, objects.title

    @cache
    def first_objects() -> list[dict[str, object]]:
        first = islice(items(False), _OBJECTS_LOOKED_AT)
        return [dict(pairs) for _, pairs, _ in first if isinstance(pairs, tuple)]

    shapes = Memo(partial(_json_shape, context, first_objects), 1000)

    def records() -> Iterator[Record]:
        for row, pairs, _ in items(False):
            if isinstance(pairs, tuple) and pairs:
                keys, values = zip(*pairs, strict=True)
                if isinstance(shape := shapes[keys], Shape):
                    yield shape, row, _cells(values, shape)

    parsers = context.parsers(records)
    readers: Memo[Shape, RowReader] = Memo(
        lambda shape: _reader(file, ",", parsers, context, shape), 1000
    )
    unused = Memo(UnusedColumns, 1000)
    for row, pairs, text in items(True):
        keys, values = zip(*pairs, strict=True) if isinstance(pairs, tuple) and pairs else ((), ())
        shape = pairs if isinstance(pairs, BadValue) else shapes[keys]
        if isinstance(shape, BadValue):
            if not pairs or text.startswith(("#", "//", "```")):
                context.notes.left_out.add(
                    tr("row {row}, not a record: {text}", row=row, text=excerpt(text))
                )
            else:
                yield BadRow(
                    file, row, "", excerpt(text), shape.cause, shape.remedy, {"json": text}
                )
            continue
        if title:
            context = _with_line(file, shape, context, [title])
            _check_titles(shape, context, [title])
            title = ""
        cells, reader = _cells(values, shape), readers[shape]
        if shape.skips and any(value_key(cells[i]) in skipped for i, skipped in shape.skips):
            context.notes.left_out.add(tr("row {row}, skipped by the layout", row=row))
            continue
        try:
            fact = fact_of(*reader.read(row, cells))
        except NeverHappened:
            _leave_out_failed(context.notes, row)
            continue
        except BadValue as fault:
            context.balances.skip()
            yield _bad_row(reader, row, cells, fault)
            continue
        if (spare := unused[shape]).rows_wanted:
            spare.see(cells)
        if reader.balance_column:
            context.balances.add(fact, *reader.balance(row, cells))
        yield fact
    for each in unused.values():
        each.report(context.notes)
    _describe(recognise(list(context.notes.columns)), parsers, context)


def one_fact(columns: dict[str, object], context: ReadContext) -> Fact:
    named = recognise(tuple(columns)).columns
    if "event" not in named:
        raise InputError(tr("The fact needs its event, such as topup or call."))
    if "at" not in named:
        raise InputError(tr('The fact needs its time. Give it as --at "2026-06-01 09:05".'))
    shape = _json_shape(evolve(context, layout=None), list, tuple(columns))
    if isinstance(shape, BadValue):
        raise InputError(tr("The fact {cause}. {remedy}", cause=shape.cause, remedy=shape.remedy))
    for header in (*shape.unused(), *(name for name in SIDE_COLUMNS if name in shape.columns)):
        raise InputError(
            tr(
                '"{header}" is not a column. {advice}',
                header=excerpt(header),
                advice=remedy(header, COLUMNS),
            )
        )
    cells = _cells(columns.values(), shape)
    parsers = context.parsers(lambda: iter([(shape, 0, cells)]))
    parsers.conventions.usual_mark = lambda: "point"
    reader = RowReader(shape, "", parsers, None)
    try:
        fact = fact_of(*reader.read(0, cells))
    except BadValue as fault:
        bad = reader.bad_row(0, cells, fault)
        raise InputError(f"{_subject(bad)}{bad.cause}. {fault.remedy}".lstrip()) from None
    return fact


def _json_shape(
    context: ReadContext, first_objects: Callable[[], list[dict[str, object]]], keys: Sequence[str]
) -> Shape | BadValue:
    layout = context.layout
    if len(keys) > limits.COLUMNS:
        return BadValue(
            tr("has more than {columns:,} keys", columns=limits.COLUMNS), tr("Remove some.")
        )
    shape = layout.shape(keys) if layout else recognise(keys)
    if not layout and not shape.is_ours and "at" in shape.columns:
        objects = first_objects()
        shape = settled(shape, [_cells(map(each.get, keys), shape) for each in objects])
        if "event" not in shape.columns and shape.holds_only_calls:
            context.notes.warnings.add(tr(ONLY_CALLS))
            shape = shape.with_constant("event", "call")
    try:
        check_headers(shape)
    except BadValue as fault:
        return BadValue(tr("cannot be used: {cause}", cause=fault.cause), fault.remedy)
    if not {"at", "event"} <= shape.columns.keys():
        cause, advice = unusable(list(keys), layout)
        return BadValue(tr("cannot be used: {cause}", cause=cause), advice)
    return shape


def _cells(values: Iterable[object], shape: Shape) -> list[str]:
    cells = [value if isinstance(value, str) else _cell(value) for value in values]
    return [*cells, *shape.constants] if shape.constants else cells


def _cell(value: object) -> str:
    if value is None or isinstance(value, bool):
        return {None: "", True: "yes", False: "no"}[value]
    if isinstance(value, date | time):
        return value.isoformat()
    if isinstance(value, timedelta):
        return f"{value.total_seconds():.0f} s"
    return Typed(value) if isinstance(value, int | float | Decimal) else NESTED


def _reader(
    file: str, delimiter: str | None, parsers: Parsers, context: ReadContext, shape: Shape
) -> RowReader:
    notes = context.notes
    notes.is_history, notes.is_export = shape.is_ours, shape.is_exported
    if balance := shape.columns.get("balance"):
        context.balances.header = balance.header
        context.balances.is_before = balance.is_balance_before
    if len(notes.columns) < limits.COLUMNS:
        ours = {column.index: name for name, column in reversed(shape.columns.items())}
        notes.columns.update({excerpt(h): ours.get(i) for i, h in enumerate(shape.header) if h})
    for header in () if shape.from_layout else shape.unused():
        nearest = misspelt(header, shape)
        hint = tr('; did you mean "{name}"?', name=nearest) if nearest else ""
        remark = tr('the column "{header}" is not used', header=excerpt(header)) + hint
        notes.warnings.add(remark, ("unused", excerpt(header)))
    parsers.conventions.usual_mark = partial(_usual_mark, shape, delimiter, notes)
    return RowReader(shape, file, parsers, context.line)


def _usual_mark(shape: Shape, delimiter: str | None, notes: Notes) -> str | None:
    """Where nothing proves it, a point is decimal in our own format and in English CSV."""
    if shape.is_ours and delimiter != ";":
        return "point"
    if delimiter != "," or any(column.meaning.is_local for column in shape.columns.values()):
        return None
    notes.warnings.add(
        tr("a point is taken as the decimal mark; if it is not, pass --decimal comma")
    )
    return "point"


def _bad_row(reader: RowReader, row: int, cells: list[str], fault: BadValue) -> BadRow:
    bad = reader.bad_row(row, cells, fault)
    if isinstance(fault, Ambiguous):
        raise InputError(
            tr(
                "{file}, row {row}: {bad}{cause}. {remedy}",
                file=bad.file,
                row=row,
                bad=_subject(bad),
                cause=bad.cause,
                remedy=bad.remedy,
            )
        ) from None
    return bad


def _subject(bad: BadRow) -> str:
    return "".join(
        part for part in (bad.column and f"{bad.column} ", bad.value and f'"{bad.value}" ')
    )


def _with_line(file: str, shape: Shape, context: ReadContext, titles: list[str]) -> ReadContext:
    """Where neither a column nor --line names the line, the title may."""
    if context.line or {"line", "caller"} & shape.columns.keys():
        return context
    if line := titled_line(titles):
        context.notes.conventions.add(tr("the line, from the title: {line}", line=line))
        return evolve(context, line=line)
    message = tr("{file}: no column names the line. Pass its number with --line.", file=file)
    for line in lines_in(" | ".join(titles))[:1]:
        message += " " + tr("The title suggests --line {line}.", line=line)
    raise InputError(message)


def _check_titles(shape: Shape, context: ReadContext, titles: list[str]) -> None:
    others = [line for line in lines_in(" | ".join(titles)) if line != context.line]
    if others and not {"line", "caller"} & shape.columns.keys():
        context.notes.warnings.add(
            tr(
                "a title names {others}, but every row is taken as {line}'s",
                others=others[0],
                line=context.line,
            )
        )


def _describe(shape: Shape, parsers: Parsers, context: ReadContext) -> None:
    options, conventions = context.options, parsers.conventions
    context.notes.conventions.add(tr("times with no offset: {zone}", zone=context.zone))
    settings = {
        "timezone": options.timezone,
        "dates": conventions.dates,
        "decimal": conventions.decimal,
        "duration_unit": options.duration_unit,
        "volume_unit": options.volume_unit,
    }
    context.notes.layout = context.notes.layout or (
        context.layout.text if context.layout else draft(shape, settings)
    )
