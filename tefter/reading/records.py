"""Facts from the records of tables and of JSON."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import date, time, timedelta, tzinfo
from decimal import Decimal
from functools import cache, partial
from itertools import islice

from attrs import evolve, frozen

from domain.errors import InputError
from domain.facts import Charged, Fact, MoneyIn
from domain.names import remedy
from tefter.reading import limits
from tefter.reading.asides import DAY
from tefter.reading.cells import NESTED, Parsers
from tefter.reading.conventions import Conventions, Record
from tefter.reading.drafts import draft
from tefter.reading.headers import COLUMNS
from tefter.reading.json_objects import Item
from tefter.reading.layout import Layout
from tefter.reading.no_header import unusable
from tefter.reading.options import Names, ReadOptions
from tefter.reading.report import BadRow, Notes, excerpt
from tefter.reading.rows import RowReader
from tefter.reading.samples import settled
from tefter.reading.sections import ONLY_CALLS, lines_in, text_of
from tefter.reading.shape import Shape, check_headers, misspelt, recognise, value_key
from tefter.reading.tables import Table, Walk
from tefter.reading.totals import Totals
from tefter.reading.values import Ambiguous, BadValue, Memo, Typed

_OBJECTS_LOOKED_AT = 60
_OVERFLOW = (
    "has more cells than the header",
    "Put quotation marks around a cell that holds the delimiter, such as a decimal comma.",
)


@frozen
class Job:
    """All that the reading of one file goes by."""

    names: Names
    options: ReadOptions
    layout: Layout | None
    line: str | None
    zone: tzinfo
    notes: Notes

    def setting(self, key: str) -> str | None:
        return self.layout.settings.get(key) if self.layout else None

    def parsers(self, records: Callable[[], Iterator[Record]]) -> Parsers:
        conventions = Conventions(records, self.options, self.notes)
        time_format = self.setting("time_format")
        return Parsers(self.names, self.options, conventions, self.notes, self.zone, time_format)


def table_facts(table: Table, job: Job) -> Iterator[Fact | BadRow]:
    parsers = job.parsers(lambda: Walk(table, job.layout, Notes(), watched=False).records())
    walk, totals = Walk(table, job.layout, job.notes, watched=True), Totals(table.file, parsers)
    walk.on_aside = partial(_take_in_aside, totals, parsers)
    readers = Memo(partial(_reader, table.file, table.delimiter, parsers, job), 100)
    current = None
    for shape, row, cells in walk.records():
        if shape is not current:
            current, reader, width = shape, readers[shape], len(shape.header) + len(shape.constants)
            _check_line(table.file, shape, job, walk.titles)
        try:
            if len(cells) > width:
                raise BadValue(*_OVERFLOW)
            fact = reader.fact(row, cells)
        except BadValue as fault:
            if not walk.sets_aside(shape, row, cells):
                yield _bad_row(reader, row, cells, fault)
            continue
        if isinstance(fact, (MoneyIn, Charged)):
            totals.add(fact)
        elif fact.charged:
            totals.costs += fact.charged
        yield fact
    if current:
        _describe(current, parsers, job)
        _check_titles(current, job, walk.titles)


def _take_in_aside(
    totals: Totals, parsers: Parsers, why: str, shape: Shape, row: int, cells: list[str]
) -> None:
    if why == DAY:
        parsers.day = text_of(cells)
    else:
        totals.see(why, shape, row, cells)


def json_facts(
    file: str, items: Callable[[bool], Iterator[Item]], job: Job, title: str = ""
) -> Iterator[Fact | BadRow]:
    @cache
    def first_objects() -> list[dict[str, object]]:
        first = islice(items(False), _OBJECTS_LOOKED_AT)
        return [dict(pairs) for _, pairs, _ in first if isinstance(pairs, tuple)]

    shapes = Memo(partial(_json_shape, job, first_objects), 1000)

    def records() -> Iterator[Record]:
        for row, pairs, _ in items(False):
            if isinstance(pairs, tuple) and pairs:
                keys, values = zip(*pairs, strict=True)
                if isinstance(shape := shapes[keys], Shape):
                    yield shape, row, _cells(values, shape)

    parsers = job.parsers(records)
    readers = Memo(partial(_reader, file, ",", parsers, job), 1000)
    for row, pairs, text in items(True):
        keys, values = zip(*pairs, strict=True) if isinstance(pairs, tuple) and pairs else ((), ())
        shape = pairs if isinstance(pairs, BadValue) else shapes[keys]
        if isinstance(shape, BadValue):
            if not pairs or text.startswith(("#", "//", "```")):
                job.notes.left_out.add(f"row {row}, not a record: {excerpt(text)}")
            else:
                yield BadRow(
                    file, row, "", excerpt(text), shape.cause, shape.remedy, {"json": text}
                )
            continue
        if title:
            _check_line(file, shape, job, [title])
            _check_titles(shape, job, [title])
            title = ""
        cells, reader = _cells(values, shape), readers[shape]
        if shape.skips and any(value_key(cells[i]) in skipped for i, skipped in shape.skips):
            job.notes.left_out.add(f"row {row}, skipped by the layout")
            continue
        try:
            yield reader.fact(row, cells)
        except BadValue as fault:
            yield _bad_row(reader, row, cells, fault)
    _describe(recognise(list(job.notes.columns)), parsers, job)


def one_fact(columns: dict[str, object], job: Job) -> Fact:
    named = recognise(tuple(columns)).columns
    if "event" not in named:
        raise InputError("The fact needs its event, such as topup or call.")
    if "at" not in named:
        raise InputError('The fact needs its time. Give it as --at "2026-06-01 09:05".')
    shape = _json_shape(evolve(job, layout=None), list, tuple(columns))
    if isinstance(shape, BadValue):
        raise InputError(f"The fact {shape.cause}. {shape.remedy}")
    for header in shape.unused():
        raise InputError(f'"{excerpt(header)}" is not a column. {remedy(header, COLUMNS)}')
    cells = _cells(columns.values(), shape)
    parsers = job.parsers(lambda: iter([(shape, 0, cells)]))
    parsers.conventions.usual_mark = lambda: "point"
    reader = RowReader(shape, "", parsers, None)
    try:
        fact = reader.fact(0, cells)
    except BadValue as fault:
        bad = reader.bad_row(0, cells, fault)
        raise InputError(f"{_subject(bad)}{bad.cause}. {fault.remedy}".lstrip()) from None
    return fact


def _json_shape(
    job: Job, first_objects: Callable[[], list[dict[str, object]]], keys: Sequence[str]
) -> Shape | BadValue:
    layout = job.layout
    if len(keys) > limits.COLUMNS:
        return BadValue(f"has more than {limits.COLUMNS:,} keys", "Remove some.")
    shape = layout.shape(keys) if layout else recognise(keys)
    if not layout and not shape.is_ours and "at" in shape.columns:
        objects = first_objects()
        shape = settled(shape, [_cells(map(each.get, keys), shape) for each in objects])
        if "event" not in shape.columns and shape.holds_only_calls:
            job.notes.warnings.add(ONLY_CALLS)
            shape = shape.with_constant("event", "call")
    try:
        check_headers(shape)
    except BadValue as fault:
        return BadValue(f"cannot be used: {fault.cause}", fault.remedy)
    if not {"at", "event"} <= shape.columns.keys():
        cause, advice = unusable(list(keys), layout)
        return BadValue(f"cannot be used: {cause}", advice)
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
    file: str, delimiter: str | None, parsers: Parsers, job: Job, shape: Shape
) -> RowReader:
    notes = job.notes
    if len(notes.columns) < limits.COLUMNS:
        ours = {column.index: name for name, column in reversed(shape.columns.items())}
        notes.columns.update({excerpt(h): ours.get(i) for i, h in enumerate(shape.header) if h})
    for header in () if shape.from_layout else shape.unused():
        nearest = misspelt(header, shape)
        hint = f'; did you mean "{nearest}"?' if nearest else ""
        notes.warnings.add(f'the column "{excerpt(header)}" is not used{hint}')
    parsers.conventions.usual_mark = partial(_usual_mark, shape, delimiter, notes)
    return RowReader(shape, file, parsers, job.line)


def _usual_mark(shape: Shape, delimiter: str | None, notes: Notes) -> str | None:
    """Where nothing proves it, a point is decimal in our own format and in English CSV."""
    if shape.is_ours and delimiter != ";":
        return "point"
    if delimiter != "," or any(column.meaning.is_local for column in shape.columns.values()):
        return None
    notes.warnings.add("a point is taken as the decimal mark; if it is not, pass --decimal comma")
    return "point"


def _bad_row(reader: RowReader, row: int, cells: list[str], fault: BadValue) -> BadRow:
    bad = reader.bad_row(row, cells, fault)
    if isinstance(fault, Ambiguous):
        raise InputError(
            f"{bad.file}, row {row}: {_subject(bad)}{bad.cause}. {bad.remedy}"
        ) from None
    return bad


def _subject(bad: BadRow) -> str:
    return "".join(
        part for part in (bad.column and f"{bad.column} ", bad.value and f'"{bad.value}" ')
    )


def _check_line(file: str, shape: Shape, job: Job, titles: list[str]) -> None:
    if not job.line and not {"line", "caller"} & shape.columns.keys():
        hint = "".join(
            f" The title suggests --line {line}." for line in lines_in(" | ".join(titles))[:1]
        )
        raise InputError(f"{file}: no column names the line. Pass its number with --line.{hint}")


def _check_titles(shape: Shape, job: Job, titles: list[str]) -> None:
    others = [line for line in lines_in(" | ".join(titles)) if line != job.line]
    if others and not {"line", "caller"} & shape.columns.keys():
        job.notes.warnings.add(f"a title names {others[0]}, but every row is taken as {job.line}'s")


def _describe(shape: Shape, parsers: Parsers, job: Job) -> None:
    options, conventions = job.options, parsers.conventions
    job.notes.conventions.add(f"times with no offset: {job.zone}")
    settings = {
        "timezone": options.timezone,
        "dates": conventions.dates,
        "decimal": conventions.decimal,
        "duration_unit": options.duration_unit,
        "volume_unit": options.volume_unit,
    }
    job.notes.layout = job.notes.layout or (
        job.layout.text if job.layout else draft(shape, settings)
    )
