"""Which rows of a table are records: the header is found, and titles and totals are set aside."""

import re
from collections import deque
from collections.abc import Callable, Generator, Iterator
from functools import cached_property
from itertools import chain, islice, takewhile

from domain.errors import InputError, fault_at
from domain.translation import marked, tr
from tefter.reading import limits
from tefter.reading.cell_text import BadValue, excerpt
from tefter.reading.columns.column_contents import joined_header, settled
from tefter.reading.columns.header_errors import header_too_low, no_header, too_wide
from tefter.reading.columns.headers import meaning
from tefter.reading.columns.layout import Layout
from tefter.reading.columns.non_records import DAY, PAGE, REMARK, TOTAL, VAT, why_not_a_record
from tefter.reading.columns.sections import (
    Sections,
    heading_in,
    labelled_line,
    names_event,
    text_of,
)
from tefter.reading.columns.table_shape import Record, Shape, check_headers, recognise
from tefter.reading.formats.interface import Row, Table
from tefter.reading.report import Notes

_A_DATE = re.compile(r"\d[-./] ?\d\d?[-./] ?\d|\d:\d\d")
_A_RECORDS_DATE = re.compile(r"\d{1,4}[-./] ?\d\d?[-./] ?\d+\.? ?\S")
_SAMPLE_ROWS, _ROWS_OF_A_BILL = 60, 20_000
_LEAST_CELLS = 3  # in a record
_HEADER, _TITLE = marked("a header"), marked("above the header")
_SECOND_ROW, SKIPPED = marked("the header's second row"), marked("skipped by the layout")
_FURNITURE = (_HEADER, _TITLE, _SECOND_ROW, TOTAL, VAT, DAY, PAGE)
_USAGE_COLUMNS = {"to", "duration", "volume", "quantity", "charged", "amount"}


def header_shape(cells: list[str], layout: Layout | None) -> Shape | None:
    """What the columns are, if this row is a header. The rows may yet have to show the event."""
    if any(cells[limits.COLUMNS :]):
        return None
    if len(cells) > limits.COLUMNS:
        cells = cells[: max(index for index, cell in enumerate(cells) if cell or not index) + 1]
    if layout:
        return None if layout.absent_from(cells) else layout.shape(cells)
    return None if any(map(_is_a_date, cells)) else _if_usable(recognise(cells))


def _is_a_date(cell: str) -> bool:
    return bool(_A_DATE.search(cell[: limits.VALUE_LENGTH])) and not meaning(cell)


def _if_usable(shape: Shape) -> Shape | None:
    is_usable = "event" in shape.columns or not _USAGE_COLUMNS.isdisjoint(shape.columns)
    return shape if "at" in shape.columns and is_usable else None


class Walk:
    """One pass over a table's records."""

    def __init__(self, table: Table, layout: Layout | None, notes: Notes, watched: bool) -> None:
        self._table, self._layout, self._notes = table, layout, notes
        self._rows = table.rows(watched)
        self._ahead: deque[Row] = deque()  # looked at, and still to be walked
        self._sections = Sections(table.sheet, notes, lambda: self._has_several_lines)
        self._headers: dict[tuple[str, ...], Shape | None] = {}
        self._has_header, self._short_rows = False, 0
        self._pads_every_row: bool | None = None
        self.titles: list[str] = []
        self.on_aside: Callable[[str, Shape, int, list[str]], None] = lambda *_: None

    def records(self) -> Iterator[Record]:
        """Each with as many cells as its shape has, or more if it overflows its header."""
        header: Shape | None = self._find_header()
        self._has_header = True
        while header:
            header = yield from self._records_under(header)

    def all_titles(self) -> list[str]:
        """Return what stands above, among and below the records."""
        deque(islice(self.records(), _ROWS_OF_A_BILL), maxlen=0)
        return self.titles

    def _records_under(self, header: Shape) -> Generator[Record, None, Shape | None]:
        """Up to the next row that may change the shape. Returns the header that then holds."""
        shape = self._sections.shape(header) if header.is_foreign else header
        width, at = len(shape.header) if _is_plain(shape) else -1, shape.columns["at"].index
        most_empty = width - _LEAST_CELLS
        for row, cells in self._remaining():
            # A row with few cells may be a heading that begins with a line's number.
            if len(cells) == width and "0" <= cells[at] < ":" and cells.count("") <= most_empty:
                yield shape, row, cells
            elif not "".join(cells).strip():
                continue
            elif not _is_dated(shape, cells) and (again := self._header(row, cells)):
                self._leave_out(row, cells, _HEADER)
                return again
            elif self._is_record(shape, row, cells):
                yield shape, row, self._fitted(shape, row, cells)
            elif header.is_foreign:
                return header
        return None

    def _remaining(self) -> Iterator[Row]:
        if not self._ahead:
            return self._rows
        return chain((self._ahead.popleft() for _ in range(len(self._ahead))), self._rows)

    def _peek(self) -> list[list[str]]:
        filled = (each for each in self._rows if "".join(each[1]).strip())
        self._ahead.extend(islice(filled, max(_SAMPLE_ROWS - len(self._ahead), 0)))
        return [cells for _, cells in self._ahead]

    def _find_header(self) -> Shape:
        table, layout = self._table, self._layout
        above: list[Row] = []
        while len(above) <= limits.ROWS_ABOVE_HEADER and (found := next(self._remaining(), None)):
            row, cells = found
            if not "".join(cells).strip():
                continue
            if shape := self._header(row, cells):
                for number, title in above:
                    self._leave_out(number, title, _TITLE)
                return shape
            above.append((row, cells[: limits.COLUMNS + 1]))
            self._sections.see(cells, is_title=True)
            if layout and layout.header and len(cells) > 1:
                self._ahead.extend(above)
                return layout.shape(layout.header)
        if len(above) > limits.ROWS_ABOVE_HEADER:
            self._refuse_late_header()
        raise no_header(table.file, above, layout)

    def _refuse_late_header(self) -> None:
        for row, cells in islice(self._remaining(), _ROWS_OF_A_BILL):
            if header_shape(cells, self._layout):
                raise header_too_low(self._table.file, row)

    def _header(self, row: int, cells: list[str]) -> Shape | None:
        shape = header_shape(cells, self._layout)
        if shape and shape.is_foreign:
            ahead = self._peek()
            if ahead and (joined := joined_header(cells, ahead[0])):
                self._leave_out(*self._ahead.popleft(), _SECOND_ROW)
                shape = header_shape(joined, None) or shape
        if shape is None:
            return None
        if not self._headers.get(shape.header):
            if len(self._headers) > _SAMPLE_ROWS:
                self._headers.clear()
            self._headers[shape.header] = self._usable(row, shape)
        return self._headers[shape.header]

    def _usable(self, row: int, shape: Shape) -> Shape | None:
        if shape.is_foreign:
            rows = list(takewhile(lambda cells: not header_shape(cells, None), self._peek()))
            shape = settled(shape, rows)
            headings = self._sections.heading, heading_in(rows[0]) if rows else None
            has_event = "event" in shape.columns or shape.holds_only_calls
            # After the first header, rows of no known kind are bad rows, which are seen.
            if not (has_event or self._has_header or any(map(names_event, headings))):
                return None
        try:
            check_headers(shape)
        except BadValue as fault:
            place = tr("{file}, row {row}", file=self._table.file, row=row)
            raise InputError(fault_at(place, fault.cause, fault.remedy)) from None
        return shape

    @cached_property
    def _has_several_lines(self) -> bool:
        texts = (
            text_of(cells)
            for _, cells in self._table.rows(False)
            if _is_sparse(cells) or not cells[0][:1].isdigit()
        )
        lines = (labelled_line(text) for text in texts)
        first = next(filter(None, lines), None)
        return any(line not in (None, first) for line in lines)

    def _is_record(self, shape: Shape, row: int, cells: list[str]) -> bool:
        """In doubt it is one, since a bad row is seen and one left out may not be."""
        if "".join(cells[limits.COLUMNS :]).strip():
            raise too_wide(tr("{file}, row {row}", file=self._table.file, row=row))
        if shape.skips and shape.is_skipped(cells):
            self._leave_out(row, cells, SKIPPED)
            return False
        return _is_dated(shape, cells) or not self.sets_aside(shape, row, cells, has_failed=False)

    def sets_aside(
        self, shape: Shape, row: int, cells: list[str], *, has_failed: bool = True
    ) -> bool:
        """Leave out a row if it is no record. Asked of those that have no date or fail to read."""
        if not (why := why_not_a_record(shape, cells, has_failed=has_failed)):
            return False
        self._leave_out(row, cells, why)
        if why == REMARK:
            self._sections.see(cells)
        self.on_aside(why, shape, row, self._padded(shape, cells))
        return True

    def _leave_out(self, row: int, cells: list[str], why: str) -> None:
        text = excerpt(" | ".join(cell.strip()[:200] for cell in cells if cell.strip()))
        sheet = f"{self._table.sheet}, " if self._table.file.endswith("]") else ""
        remark = sheet + tr("row {row}, {why}: {text}", row=f"{row}", why=tr(why), text=text)
        self._notes.left_out.add(remark)
        if (
            why in _FURNITURE
            and not _A_RECORDS_DATE.match(text)
            and len(self._notes.furniture) < _SAMPLE_ROWS
        ):
            self._notes.furniture.add(remark)
        if len(self.titles) < limits.ROWS_ABOVE_HEADER and why != SKIPPED:
            self.titles.append(text_of(cells))

    def _fitted(self, shape: Shape, row: int, cells: list[str]) -> list[str]:
        width = len(shape.header)
        if len(cells) < width and self._table.may_be_cut:
            self._short_rows += 1
            if self._short_rows == 1 and self._is_cut_at(row, width):
                raise InputError(
                    tr(
                        "{file}, row {row}: the file is cut off here, in the middle of a "
                        "row. Get a whole copy, or if the row is whole, end it with a line "
                        "break.",
                        file=self._table.file,
                        row=row,
                    )
                )
        if len(cells) > width and not shape.is_ragged and self._overflows(shape, cells):
            return [*cells[:width], *shape.constants, *cells[width:]]
        return [*self._padded(shape, cells), *shape.constants]

    def _overflows(self, shape: Shape, cells: list[str]) -> bool:
        if "".join(cells[len(shape.header) :]).strip():
            return True
        if self._table.delimiter != "," or not shape.has_split_amount(cells):
            return False
        if self._pads_every_row is None:
            rows = islice(self._table.rows(False), 1000)
            widths = [len(each) for _, each in rows if _is_dated(shape, each)]
            self._pads_every_row = len(widths) > 1 and set(widths) == {len(cells)}
        return not self._pads_every_row

    def _is_cut_at(self, row: int, width: int) -> bool:
        """Whether this is the last row, and comes after whole ones."""
        whole = 0
        for number, cells in self._table.rows(False):
            if number > row:
                return False
            whole += len(cells) >= width
        return whole > 1

    @staticmethod
    def _padded(shape: Shape, cells: list[str]) -> list[str]:
        width = len(shape.header)
        return cells[:width] + [""] * (width - len(cells))


def _is_plain(shape: Shape) -> bool:
    return not shape.constants and not shape.skips


def _is_sparse(cells: list[str]) -> bool:
    return len(cells) - cells.count("") < _LEAST_CELLS


def _is_dated(shape: Shape, cells: list[str]) -> bool:
    if _is_sparse(cells) and labelled_line(text_of(cells)):
        return False
    index = shape.columns["at"].index
    return index < len(cells) and cells[index].lstrip(" \t\xa0'")[:1].isdigit()
