"""Reads a file of any kind into facts."""

from collections.abc import Iterator, Mapping
from contextlib import AbstractContextManager, closing, suppress
from functools import partial
from itertools import chain, filterfalse, islice
from pathlib import Path
from typing import cast

from attrs import asdict, evolve

from domain.errors import InputError
from domain.events.facts import Fact
from domain.translation import joined, tr
from tefter.reading.columns.column_contents import settled
from tefter.reading.columns.header_errors import NoHeader, likeliest_header
from tefter.reading.columns.layout_drafts import draft
from tefter.reading.columns.table_shape import recognise
from tefter.reading.columns.table_walk import header_shape
from tefter.reading.formats.interface import (
    BillWords,
    Content,
    FormatHints,
    Objects,
    PhoneLog,
    Row,
    Table,
)
from tefter.reading.formats.known_formats import content_of
from tefter.reading.formats.opening import name_of, opened
from tefter.reading.formats.source import NamedFile, Progress, Source
from tefter.reading.invoices.rival_totals import without_rival_totals
from tefter.reading.options import Names, ReadOptions
from tefter.reading.records.listing_habits import with_habits
from tefter.reading.records.object_facts import object_facts, one_fact
from tefter.reading.records.paged_facts import with_pages
from tefter.reading.records.phone_backup import backup_facts
from tefter.reading.records.read_context import ReadContext, context_for
from tefter.reading.records.subscriber_table import subscriber_facts, subscriber_table
from tefter.reading.records.table_facts import table_facts
from tefter.reading.records.workbook_sheets import sheet_facts
from tefter.reading.report import BadRow, FileSummary

Given = str | Path | NamedFile
_SAMPLE_ROWS = 1000


class Reading:
    """Iterate over it for a file's facts and bad rows; `summary` then says how it was read."""

    def __init__(self, source: Given, context: ReadContext, progress: Progress | None) -> None:
        self._source, self._context, self._progress = source, context, progress
        self._summary: FileSummary | None = None

    def __iter__(self) -> Iterator[Fact | BadRow]:
        context, notes = self._context, self._context.notes
        with opened_with(self._source, context) as source, closing(context.balances):
            source.progress = self._progress
            facts = without_rival_totals(_facts(source, context))
            if (first := next(facts, None)) is None:
                notes.warnings.add(tr("it holds no records"))
            else:
                yield first
                yield from facts
                yield from context.balances.claims()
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
            furniture=tuple(each for each in notes.left_out.listed() if each in notes.furniture),
            doubts=notes.doubts.listed(),
            period=notes.period,
        )

    @property
    def summary(self) -> FileSummary:
        if self._summary is None:
            raise RuntimeError(tr("A file has a summary once it is read to its end."))
        return self._summary


def read(
    source: Given, names: Names, options: ReadOptions, progress: Progress | None = None
) -> Reading:
    """Read a file, or "-" for standard input. `progress` gets the bytes done and their total."""
    return Reading(source, context_for(names, options), progress)


def fact_from_columns(columns: Mapping[str, object], names: Names) -> Fact:
    """One fact from the columns of a history, as text or as Python's own values."""
    return one_fact(dict(columns), context_for(names, ReadOptions()))


def draft_layout(source: Given, options: ReadOptions) -> str:
    """A layout to start from, for a table that is not recognised."""
    context = context_for(Names((), (), ()), options)
    with opened_with(source, context) as file:
        rows = first_rows(content_in(file, context))
    if not rows:
        raise InputError(tr("{file}: it has no rows, so it needs no layout.", file=file.name))
    found = next((row for row in rows if header_shape(row[1], None)), likeliest_header(rows[:100]))
    width = max(len(cells) for _, cells in rows)
    number, header = found or (0, [tr("column {index}", index=index + 1) for index in range(width)])
    samples = [cells for row, cells in rows if row > number]
    shape = recognise(header)
    shape = settled(shape, samples) if "at" in shape.columns and not shape.is_ours else shape
    return draft(shape, asdict(context.options), samples, has_header=bool(found))


def opened_with(source: Given, context: ReadContext) -> AbstractContextManager[Source]:
    file = source if isinstance(source, NamedFile) else NamedFile(source, name_of(source))
    return opened(file, context.options.encoding, context.setting("encoding"))


def content_in(source: Source, context: ReadContext) -> Content:
    return content_of(source, _hints(context))


def _hints(context: ReadContext) -> FormatHints:
    return FormatHints(
        notes=context.notes,
        is_header=lambda cells: header_shape(cells, context.layout) is not None,
        bill_words=partial(_bill_words, context),
        sheet=context.options.sheet,
        delimiter=context.setting("delimiter"),
        has_layout=context.layout is not None,
        dates_are_swapped=context.options.dates == "swapped",
    )


def _bill_words(context: ReadContext) -> BillWords:
    from tefter.reading.bill_words import bill_words

    return bill_words(context.layout)


def _facts(source: Source, context: ReadContext) -> Iterator[Fact | BadRow]:
    if source.is_pdf and not context.layout:
        return _document_facts(source, None, context)
    content = content_in(source, context)
    if isinstance(content, PhoneLog):
        return backup_facts(content, context)
    if isinstance(content, Objects):
        return with_habits(object_facts(content, context), context.notes)
    if context.layout or all(map(_is_history, content)):
        return _table_facts(source, content, context)
    return _document_facts(source, content, context)


def _is_history(table: Table) -> bool:
    with suppress(InputError):
        return any("event" in cells for _, cells in islice(table.rows(False), 1))
    return False


def _document_facts(
    source: Source, tables: list[Table] | None, context: ReadContext
) -> Iterator[Fact | BadRow]:
    """A file may hold invoices, a listing, or both. A PDF is laid out only if it has a listing."""
    from tefter.reading.invoices.documents import invoices_in

    invoices = invoices_in(source, tables or [], _hints(context), context)
    if invoices is None or invoices.has_more:
        rest = cast(list[Table], content_in(source, context)) if tables is None else tables
        if invoices is None:
            yield from _table_facts(source, rest, context)
        else:
            behind = evolve(context, line=context.line or invoices.line)
            listed = _table_facts(source, invoices.without_them(rest), behind)
            yield from filterfalse(invoices.repeats, listed)
    if invoices:
        yield from invoices.facts
        form = context.notes.form if invoices.has_more or source.is_workbook else ""
        context.notes.form = joined(", ", filter(None, [tr("invoice"), form]))


def _table_facts(
    source: Source, content: list[Table], context: ReadContext
) -> Iterator[Fact | BadRow]:
    subscribers = [] if context.layout else list(filter(None, map(subscriber_table, content)))
    if not subscribers:
        return _record_facts(source, content, context)
    others = [table for table in content if all(table is not e.table for e in subscribers)]
    listed = chain.from_iterable(subscriber_facts(each, context) for each in subscribers)
    return chain(listed, _beside_subscribers(source, others, context))


def _record_facts(
    source: Source, tables: list[Table], context: ReadContext
) -> Iterator[Fact | BadRow]:
    if len(tables) != 1:
        return sheet_facts(source.name, tables, context)
    facts = with_habits(table_facts(tables[0], context), context.notes)
    return with_pages(tables[0], facts) if tables[0].is_paged else facts


def _beside_subscribers(
    source: Source, sheets: list[Table], context: ReadContext
) -> Iterator[Fact | BadRow]:
    """Read a workbook's other sheets, which need not hold records."""
    try:
        yield from _record_facts(source, sheets, context) if sheets else ()
    except NoHeader as fault:
        context.notes.warnings.add(str(fault))


def first_rows(content: Content) -> list[Row]:
    if isinstance(content, PhoneLog):
        raise InputError(
            tr("{file}: this is a phone's log, which needs no layout.", file=content.file)
        )
    if isinstance(content, Objects):
        items = islice(content.items(False), _SAMPLE_ROWS)
        objects = [dict(pairs) for _, pairs, _ in items if isinstance(pairs, tuple)]
        keys = list(dict.fromkeys(key for each in objects for key in each))
        cells = [[str(each.get(key) or "") for key in keys] for each in objects]
        return list(enumerate([keys, *cells], 1)) if keys else []
    samples = [
        list(islice((row for row in table.rows(False) if any(row[1])), _SAMPLE_ROWS))
        for table in content
    ]
    return max(samples, key=len, default=[])
