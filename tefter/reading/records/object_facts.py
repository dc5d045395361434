"""Facts from JSON objects, and one fact from the columns given to `record`."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from datetime import date, time, timedelta
from decimal import Decimal
from functools import cache, partial
from itertools import islice

from attrs import evolve

from domain.errors import InputError
from domain.events.facts import Fact
from domain.names import remedy
from domain.translation import tr
from tefter.reading import limits
from tefter.reading.cell_text import BadValue, Memo, Typed, excerpt
from tefter.reading.cells.cell_parsers import NESTED
from tefter.reading.cells.row_reader import RowReader
from tefter.reading.columns.column_contents import settled
from tefter.reading.columns.header_errors import unusable
from tefter.reading.columns.headers import COLUMNS, SIDE_COLUMNS
from tefter.reading.columns.sections import ONLY_CALLS
from tefter.reading.columns.table_shape import Record, Shape, check_headers, recognise
from tefter.reading.formats.interface import Objects
from tefter.reading.records.bill_totals import Totals
from tefter.reading.records.fact_checks import fact_of
from tefter.reading.records.read_context import ReadContext
from tefter.reading.records.row_facts import RowFacts, subject_of
from tefter.reading.report import BadRow, Notes

_OBJECTS_LOOKED_AT = 60


def object_facts(objects: Objects, context: ReadContext) -> Iterator[Fact | BadRow]:
    @cache
    def first_objects() -> list[dict[str, object]]:
        first = islice(objects.items(False), _OBJECTS_LOOKED_AT)
        return [dict(pairs) for _, pairs, _ in first if isinstance(pairs, tuple)]

    shapes = Memo(partial(_json_shape, context, first_objects), 1000)
    parsers = context.parsers(
        lambda: (e for e in _records(objects, shapes, Notes(), False) if isinstance(e, tuple))
    )
    totals = Totals(objects.file, parsers)
    rows = RowFacts(objects.file, ",", parsers, context, totals, [objects.title])
    yield from rows.of(_records(objects, shapes, context.notes, True))
    rows.describe(recognise(list(context.notes.columns)))


def _records(
    objects: Objects, shapes: Mapping[Sequence[str], Shape | BadValue], notes: Notes, watched: bool
) -> Iterator[Record | BadRow]:
    for row, pairs, text in objects.items(watched):
        if not pairs or (isinstance(pairs, BadValue) and text.startswith(("#", "//", "```"))):
            notes.left_out.add(tr("row {row}, not a record: {text}", row=row, text=excerpt(text)))
            continue
        keys, values = zip(*pairs, strict=True) if isinstance(pairs, tuple) else ((), ())
        shape = pairs if isinstance(pairs, BadValue) else shapes[keys]
        if isinstance(shape, BadValue):
            cause, advice = shape.cause, shape.remedy
            yield BadRow(objects.file, row, "", excerpt(text), cause, advice, {"json": text})
            continue
        cells = _cells(values, shape)
        if shape.skips and shape.is_skipped(cells):
            notes.left_out.add(tr("row {row}, skipped by the layout", row=row))
        else:
            yield shape, row, cells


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
        raise InputError(subject_of(bad).lstrip() + bad.cause + ". " + fault.remedy) from None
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
    if shape.is_foreign and "at" in shape.columns:
        shape = settled(shape, [_cells(map(each.get, keys), shape) for each in first_objects()])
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
