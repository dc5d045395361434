"""Records to facts: the one loop that a table's rows and JSON objects both pass through."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial

from attrs import define

from domain.errors import InputError
from domain.events.facts import USAGE, BillClaimed, Charged, Fact, MoneyIn
from domain.translation import marked, tr, tr_count
from tefter.reading import limits
from tefter.reading.cell_text import Ambiguous, BadValue, Memo, excerpt
from tefter.reading.cells.cell_parsers import Parsers
from tefter.reading.cells.row_reader import RowReader
from tefter.reading.cells.side_columns import NeverHappened
from tefter.reading.columns.layout_drafts import draft
from tefter.reading.columns.table_shape import Record, Shape, misspelt
from tefter.reading.records.bill_totals import Totals
from tefter.reading.records.fact_checks import fact_of
from tefter.reading.records.listing_titles import check_titles, line_of
from tefter.reading.records.read_context import ReadContext
from tefter.reading.records.unused_columns import UnusedColumns
from tefter.reading.report import BadRow, Notes

_OVERFLOW = (
    marked("has more cells than the header"),
    marked("Put quotation marks around a cell that holds the delimiter, such as a decimal comma."),
)


@define
class RowFacts:
    file: str
    delimiter: str | None
    parsers: Parsers
    context: ReadContext
    totals: Totals
    titles: Sequence[str] = ()  # the rows that were no records, so far
    all_titles: Callable[[], Sequence[str]] = tuple  # with those below the records
    sets_aside: Callable[[Shape, int, list[str]], bool] = lambda *_: False
    last_shape: Shape | None = None
    _line: str | None = None

    def of(self, records: Iterable[Record | BadRow]) -> Iterator[Fact | BadRow]:
        readers, unused = Memo(self._reader, 1000), Memo(UnusedColumns, 1000)
        totals, balances = self.totals, self.context.balances
        for record in records:
            if type(record) is BadRow:
                yield record
                continue
            shape, row, cells = record  # type: ignore[misc]
            if shape is not self.last_shape:
                self.last_shape, reader, spare = shape, readers[shape], unused[shape]
            try:
                if len(cells) > reader.width:
                    raise BadValue(*map(tr, _OVERFLOW))
                fact = fact_of(*reader.read(row, cells))
                if fact.rank != USAGE and isinstance(fact, (MoneyIn, Charged, BillClaimed)):
                    yield from reader.received(fact, cells)
                    totals.add(fact)
                elif fact.charged:
                    totals.costs += fact.charged
            except (BadValue, NeverHappened) as fault:
                yield from self._not_a_fact(reader, row, cells, fault)
                continue
            if reader.balance_column:
                balances.add(fact, *reader.balance(row, cells))
            if spare.rows_wanted:
                spare.see(cells)
            yield fact
        for each in unused.values():
            each.report(self.context.notes)

    def describe(self, shape: Shape) -> None:
        """Say how the file was read, once its rows have passed."""
        context, conventions = self.context, self.parsers.conventions
        options, notes = context.options, context.notes
        notes.conventions.add(tr("times with no offset: {zone}", zone=context.zone))
        settings = {
            "timezone": options.timezone,
            "dates": conventions.dates,
            "decimal": conventions.decimal,
            "duration_unit": options.duration_unit,
            "volume_unit": options.volume_unit,
        }
        notes.layout = notes.layout or (
            context.layout.text if context.layout else draft(shape, settings)
        )
        check_titles(self.titles, None if shape.names_line else self._line or context.line, notes)

    def _reader(self, shape: Shape) -> RowReader:
        context, notes = self.context, self.context.notes
        if not (self.last_shape or context.line or shape.names_line):
            self._line = line_of(self.file, self.titles, self.all_titles, notes)
        notes.is_history, notes.is_export = shape.is_ours, shape.is_exported
        if balance := shape.columns.get("balance"):
            context.balances.header = balance.header
            context.balances.is_before = balance.is_balance_before
        _note_columns(shape, notes)
        self.parsers.conventions.usual_mark = partial(_usual_mark, shape, self.delimiter, notes)
        return RowReader(shape, self.file, self.parsers, context.line or self._line)

    def _not_a_fact(
        self, reader: RowReader, row: int, cells: list[str], fault: BadValue | NeverHappened
    ) -> Iterator[BadRow]:
        if isinstance(fault, NeverHappened):
            _leave_out_failed(self.context.notes, row)
        elif not self.sets_aside(reader.shape, row, cells):
            self.context.balances.skip()
            bad = reader.bad_row(row, cells, fault)
            if isinstance(fault, Ambiguous):
                raise InputError(
                    tr(
                        "{file}, row {row}: {bad}{cause}. {remedy}",
                        file=bad.file,
                        row=row,
                        bad=subject_of(bad),
                        cause=bad.cause,
                        remedy=bad.remedy,
                    )
                ) from None
            yield bad


def subject_of(bad: BadRow) -> str:
    return "".join((bad.column and f"{bad.column} ", bad.value and f'"{bad.value}" '))


def _leave_out_failed(notes: Notes, row: int) -> None:
    notes.never_happened += 1
    remark = tr_count(
        "{count:,} row whose status says that it failed or is pending: row {row}",
        "{count:,} rows whose status says that they failed or are pending, the last row {row}",
        notes.never_happened,
        row=row,
    )
    notes.left_out.replace(remark, "failed")


def _note_columns(shape: Shape, notes: Notes) -> None:
    if len(notes.columns) < limits.COLUMNS:
        ours = shape.ours_by_index()
        notes.columns.update({excerpt(h): ours.get(i) for i, h in enumerate(shape.header) if h})
    for header in () if shape.from_layout else shape.unused():
        nearest = misspelt(header, shape)
        hint = tr('; did you mean "{name}"?', name=nearest) if nearest else ""
        remark = tr('the column "{header}" is not used', header=excerpt(header)) + hint
        notes.warnings.add(remark, ("unused", excerpt(header)))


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
