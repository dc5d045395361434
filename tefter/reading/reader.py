"""Reads a file of any kind into facts."""

import re
from collections.abc import Iterator, Mapping
from contextlib import AbstractContextManager
from datetime import tzinfo
from functools import partial
from itertools import islice
from pathlib import Path
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from attrs import asdict, evolve, fields

from domain.calendar import SARAJEVO
from domain.errors import InputError
from domain.facts import Fact
from tefter.reading import delimited, json_objects
from tefter.reading.drafts import draft
from tefter.reading.layout import load_layout
from tefter.reading.no_header import NoHeader, likeliest_header
from tefter.reading.options import Names, ReadOptions
from tefter.reading.records import Job, json_facts, one_fact, table_facts
from tefter.reading.report import BadRow, FileSummary, Notes, excerpt
from tefter.reading.samples import settled
from tefter.reading.shape import recognise
from tefter.reading.source import Progress, Source, opened
from tefter.reading.spelling import phone_number
from tefter.reading.tables import Row, Table, header_shape

_SAMPLE_ROWS = 1000


class Reading:
    """Iterate over it for a file's facts and bad rows; `summary` then says how it was read."""

    def __init__(self, source: str | Path, job: Job, progress: Progress | None) -> None:
        self._source, self._job, self._progress = source, job, progress
        self._summary: FileSummary | None = None

    def __iter__(self) -> Iterator[Fact | BadRow]:
        job, notes = self._job, self._job.notes
        with _opened(self._source, job) as source:
            source.progress = self._progress
            facts = _facts(source, job)
            if (first := next(facts, None)) is None:
                notes.warnings.add("it holds no records")
            else:
                yield first
                yield from facts
            source.report(1)
        self._summary = FileSummary(
            name=source.name,
            sha256=source.sha256,
            size=source.size,
            form=", ".join(filter(None, [notes.form, source.packing])),
            columns=notes.columns,
            conventions=notes.conventions.listed(),
            left_out=notes.left_out.listed(),
            warnings=notes.warnings.listed(),
            layout=notes.layout,
        )

    @property
    def summary(self) -> FileSummary:
        if self._summary is None:
            raise RuntimeError("A file has a summary once it is read to its end.")
        return self._summary


def read(
    source: str | Path, names: Names, options: ReadOptions, progress: Progress | None = None
) -> Reading:
    """Read a file, or "-" for standard input. `progress` gets the bytes done and their total."""
    return Reading(source, _job(names, options), progress)


def fact_from_columns(columns: Mapping[str, object], names: Names) -> Fact:
    """One fact from the columns of a history, as text or as Python's own values."""
    return one_fact(dict(columns), _job(names, ReadOptions()))


def draft_layout(source: str | Path, options: ReadOptions) -> str:
    """A layout to start from, for a table that is not recognised."""
    job = _job(Names((), (), ()), options)
    with _opened(source, job) as file:
        rows = _first_rows(file, job)
    if not rows:
        raise InputError(f"{file.name}: it has no rows, so it needs no layout.")
    found = next((row for row in rows if header_shape(row[1], None)), likeliest_header(rows[:100]))
    width = max(len(cells) for _, cells in rows)
    number, header = found or (0, [f"column {index + 1}" for index in range(width)])
    samples = [cells for row, cells in rows if row > number]
    shape = recognise(header)
    shape = settled(shape, samples) if "at" in shape.columns and not shape.is_ours else shape
    return draft(shape, asdict(job.options), samples, has_header=bool(found))


def _job(names: Names, options: ReadOptions) -> Job:
    layout = load_layout(str(options.layout)) if options.layout else None
    options = layout.under(options) if layout else options
    for field in fields(ReadOptions):
        value, choices = getattr(options, field.name), field.metadata["choices"]
        if value is not None and choices and value not in choices:
            raise InputError(f'{field.name} cannot be "{value}". Use one of: {", ".join(choices)}.')
    line = phone_number(options.line) if options.line else None
    return Job(names, options, layout, line, _zone(options.timezone), Notes())


def _zone(name: str | None) -> tzinfo:
    try:
        return ZoneInfo("UTC" if name.lower() == "utc" else name) if name else SARAJEVO
    except (ZoneInfoNotFoundError, ValueError, OSError):
        raise InputError(
            f'"{excerpt(name or "")}" is not a time zone. Write it as UTC or Europe/Sarajevo.'
        ) from None


def _opened(source: str | Path, job: Job) -> AbstractContextManager[Source]:
    return opened(source, job.options.encoding, job.setting("encoding"))


def _kind(source: Source) -> str:
    if source.is_workbook:
        return "workbook"
    start = json_objects.without_comments(source.start()).lstrip()
    if re.match(r"<[?!\w]", start):
        from tefter.reading.markup_tables import is_markup_table

        return "HTML or XML table" if is_markup_table(start) else "XML"
    if re.match(r"(?:\{\s*(?:[\"'}]|\w+:|$)|\[\s*(?:[\[\]{\"]|$))", start):
        return "JSON Lines" if json_objects.is_json_lines(start) else "JSON"
    return "CSV"


def _facts(source: Source, job: Job) -> Iterator[Fact | BadRow]:
    kind = _kind(source)
    encoding = source.encoding.upper().replace("WINDOWS", "Windows")
    job.notes.form = f"{kind}, {encoding}"
    if source.is_doubtful:
        job.notes.warnings.add(f"it is read as {encoding}; if letters look wrong, pass --encoding")
    if kind == "XML":
        from tefter.reading.android import backup_facts

        job.notes.form = f"SMS Backup & Restore, {encoding}"
        return backup_facts(source, job.line, job.notes)
    if kind.startswith("JSON"):
        items = json_objects.items if kind == "JSON" else json_objects.lines
        title = json_objects.wrapper(source) if kind == "JSON" else ""
        return json_facts(source.name, lambda watched: items(source, watched=watched), job, title)
    tables = [_split_if_one_column(table, job) for table in _tables(source, job)]
    return table_facts(tables[0], job) if len(tables) == 1 else _sheet_facts(source, tables, job)


def _tables(source: Source, job: Job) -> list[Table]:
    if source.is_workbook:
        from tefter.reading.workbook import sheets, swapped

        tables = sheets(source, job.options.sheet, job.notes)
        return list(map(swapped, tables)) if job.options.dates == "swapped" else tables
    if _kind(source) != "CSV":
        from tefter.reading import markup_tables

        return [Table(source.name, partial(markup_tables.rows, source))]
    layout = job.layout
    delimiter = job.setting("delimiter") or delimited.delimiter_of(
        source.start(), lambda cells: header_shape(cells, layout) is not None
    )
    job.notes.form += f", {delimited.DELIMITERS.get(delimiter, delimiter)}"
    table = Table(
        source.name,
        lambda watched: delimited.rows(source, delimiter, watched=watched),
        delimiter=delimiter,
        may_be_cut=delimited.ends_mid_line(source),
    )
    return [table]


def _split_if_one_column(table: Table, job: Job) -> Table:
    """A spreadsheet that expects another delimiter puts each whole row in its first cell."""
    first = list(islice((cells for _, cells in table.rows(False) if any(cells)), 10))
    if any(any(cells[1:]) for cells in first):
        return table
    for delimiter in delimited.DELIMITERS:
        if any(header_shape(delimited.split(cells, delimiter), job.layout) for cells in first):
            rows = partial(_split_rows, table, delimiter)
            return evolve(table, rows=rows, delimiter=delimiter)
    return table


def _split_rows(table: Table, delimiter: str, watched: bool) -> Iterator[Row]:
    return ((row, delimited.split(cells, delimiter)) for row, cells in table.rows(watched))


def _sheet_facts(source: Source, tables: list[Table], job: Job) -> Iterator[Fact | BadRow]:
    faults = []
    for table in tables:
        try:
            yield from table_facts(table, job)
        except NoHeader as fault:
            faults.append(fault)
            job.notes.warnings.add(f"{table.file} is not read: it has no header that is known")
    if len(faults) == len(tables):
        raise faults[0] if faults else InputError(f"{source.name}: name a sheet with --sheet.")


def _first_rows(source: Source, job: Job) -> list[Row]:
    kind = _kind(source)
    if kind == "XML":
        raise InputError(f"{source.name}: a layout describes a table, and this is XML.")
    if kind.startswith("JSON"):
        items = (json_objects.items if kind == "JSON" else json_objects.lines)(source)
        objects = [
            dict(pairs) for _, pairs, _ in islice(items, _SAMPLE_ROWS) if isinstance(pairs, tuple)
        ]
        keys = list(dict.fromkeys(key for each in objects for key in each))
        cells = [[str(each.get(key) or "") for key in keys] for each in objects]
        return list(enumerate([keys, *cells], 1)) if keys else []
    samples = [
        list(islice((row for row in table.rows(False) if any(row[1])), _SAMPLE_ROWS))
        for table in _tables(source, job)
    ]
    return max(samples, key=len, default=[])
