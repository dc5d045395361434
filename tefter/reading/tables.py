"""Which rows of a table are records: the header is found, and titles and totals are set aside."""

import re
from collections.abc import Callable, Iterator
from itertools import chain, islice

from attrs import frozen

from domain.errors import InputError
from domain.names import remedy
from tefter.reading import limits
from tefter.reading.asides import TOTAL, event_of, why_not_a_record
from tefter.reading.conventions import Record
from tefter.reading.headers import meaning
from tefter.reading.layout import Layout
from tefter.reading.report import Notes, excerpt
from tefter.reading.shape import Shape, check_headers, cleaned, misspelt, recognise, value_key
from tefter.reading.values import BadValue

Row = tuple[int, list[str]]
_A_DATE = re.compile(r"\d[-./] ?\d\d?[-./] ?\d|\d:\d\d")
NEEDS_LAYOUT = (
    "Describe it with --layout (asterisk, freeswitch or a file of your own); "
    "`tefter import --dry-run --write-layout` starts one."
)


class NoHeader(InputError):
    """Nothing in a table says what its columns are."""


@frozen
class Table:
    file: str
    rows: Callable[[bool], Iterator[Row]]  # anew each time; True reports the progress
    sheet: str | None = None
    delimiter: str | None = None
    may_be_cut: bool = False  # its last line has no end


def header_shape(cells: list[str], layout: Layout | None, sheet: str | None = None) -> Shape | None:
    """What the columns are, if this row is a header that can be used."""
    if len(cells) > limits.COLUMNS:
        cells = cells[: max(index for index, cell in enumerate(cells) if cell or not index) + 1]
    if len(cells) > limits.COLUMNS:
        return None
    if layout:
        return None if layout.absent_from(cells) else layout.shape(cells)
    if any(_A_DATE.search(cell[: limits.VALUE_LENGTH]) and not meaning(cell) for cell in cells):
        return None
    shape = recognise(cells)
    if "event" not in shape.columns and sheet and len(shape.columns) > 1 and _is_usage(sheet):
        shape = shape.with_constant("event", sheet)  # sheets named "Pozivi", "SMS" and "Internet"
    return shape if {"at", "event"} <= shape.columns.keys() else None


def _is_usage(text: str) -> bool:
    return event_of(text) in ("call", "sms", "mms", "data")


class Walk:
    """One pass over a table's records."""

    def __init__(self, table: Table, layout: Layout | None, notes: Notes, watched: bool) -> None:
        self._table, self._layout, self._notes = table, layout, notes
        self._rows = table.rows(watched)
        self._short_rows = 0
        self._pads_every_row: bool | None = None
        self.titles: list[str] = []
        self.on_total: Callable[[Shape, int, list[str]], None] = lambda shape, row, cells: None

    def records(self) -> Iterator[Record]:
        """Each with as many cells as its shape has, or more if it overflows its header."""
        shape = self._find_header()
        width, at, plain = len(shape.header), shape.columns["at"].index, _is_plain(shape)
        for row, cells in self._rows:
            if plain and len(cells) == width and "0" <= cells[at] < ":":
                yield shape, row, cells
            elif not "".join(cells).strip():
                continue
            elif not _is_dated(shape, cells) and (again := self._header_again(row, cells, shape)):
                shape = again
                width, at, plain = len(shape.header), shape.columns["at"].index, _is_plain(shape)
            elif self._is_record(shape, row, cells):
                yield shape, row, self._fitted(shape, row, cells)

    def _find_header(self) -> Shape:
        table, layout = self._table, self._layout
        filled = (each for each in self._rows if "".join(each[1]).strip())
        above: list[Row] = []
        for row, cells in islice(filled, limits.ROWS_ABOVE_HEADER + 1):
            if shape := header_shape(cells, layout, table.sheet):
                for number, title in above:
                    self._leave_out(number, title, "above the header")
                return self._checked(row, shape)
            above.append((row, cells[: limits.COLUMNS + 1]))
            if layout and layout.header and len(cells) > 1:
                self._rows = chain(above, self._rows)
                return layout.shape(layout.header)
        raise no_header(table.file, above, layout)

    def _checked(self, row: int, shape: Shape) -> Shape:
        try:
            check_headers(shape)
        except BadValue as fault:
            raise InputError(
                f"{self._table.file}, row {row}: {fault.cause}. {fault.remedy}"
            ) from None
        return shape

    def _header_again(self, row: int, cells: list[str], current: Shape) -> Shape | None:
        if cleaned(cells) == current.header:
            shape = current
        elif found := header_shape(cells, self._layout, self._table.sheet):
            shape = self._checked(row, found)
        else:
            return None
        self._leave_out(row, cells, "a header")
        return shape

    def _is_record(self, shape: Shape, row: int, cells: list[str]) -> bool:
        """In doubt it is one, since a bad row is seen and one left out may not be."""
        if "".join(cells[limits.COLUMNS :]).strip():
            raise _too_wide(f"{self._table.file}, row {row}")
        for index, values in shape.skips:
            if index < len(cells) and value_key(cells[index]) in values:
                self._leave_out(row, cells, "skipped by the layout")
                return False
        return _is_dated(shape, cells) or not self.sets_aside(shape, row, cells)

    def sets_aside(self, shape: Shape, row: int, cells: list[str]) -> bool:
        """Leave out a row if it is no record. Asked of those that have no date or fail to read."""
        if not (why := why_not_a_record(shape, cells)):
            return False
        self._leave_out(row, cells, why)
        if why == TOTAL:
            self.on_total(shape, row, self._padded(shape, cells))
        return True

    def _leave_out(self, row: int, cells: list[str], why: str) -> None:
        text = excerpt(" | ".join(cell.strip()[:200] for cell in cells if cell.strip()))
        sheet = f"{self._table.sheet}, " if self._table.file.endswith("]") else ""
        self._notes.left_out.add(f"{sheet}row {row}, {why}: {text}")
        if len(self.titles) < limits.ROWS_ABOVE_HEADER and why != "skipped by the layout":
            self.titles.append(text)

    def _fitted(self, shape: Shape, row: int, cells: list[str]) -> list[str]:
        width = len(shape.header)
        if len(cells) < width and self._table.may_be_cut:
            self._short_rows += 1
            if self._short_rows == 1 and self._is_cut_at(row, width):
                raise InputError(
                    f"{self._table.file}, row {row}: the file is cut off here, in the middle of a "
                    "row. Get a whole copy, or if the row is whole, end it with a line break."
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


def _is_dated(shape: Shape, cells: list[str]) -> bool:
    index = shape.columns["at"].index
    return index < len(cells) and cells[index].lstrip(" \t\xa0'")[:1].isdigit()


def likeliest_header(rows: list[Row]) -> Row | None:
    """The row with the most words in it, and no figures."""
    wordy = [row for row in rows if not any(re.match(r"\s*[-+]?\d", cell) for cell in row[1])]
    widest = max((sum(map(bool, cells)) for _, cells in rows), default=0)
    best = max(wordy, key=lambda row: sum(map(bool, row[1])), default=None)
    return best if best and sum(map(bool, best[1])) >= max(widest // 2, 2) else None


def _too_wide(place: str) -> InputError:
    return InputError(f"{place}: more than the limit of {limits.COLUMNS:,} columns. Remove some.")


def no_header(file: str, rows: list[Row], layout: Layout | None) -> NoHeader:
    if not rows:
        return NoHeader(f"{file}: it is empty. Check that it is the right file.")
    if any(len(cells) > limits.COLUMNS for _, cells in rows):
        raise _too_wide(file)
    if not (found := likeliest_header(rows)):
        advice = "Give the layout a list named header." if layout else NEEDS_LAYOUT
        return NoHeader(
            f"{file}: no header names its columns, such as at, line and event. {advice}"
        )
    cause, advice = unusable(found[1], layout)
    return NoHeader(f"{file}, row {found[0]}: {cause}. {advice}")


def unusable(cells: list[str], layout: Layout | None) -> tuple[str, str]:
    """Why a header will not do, and what to do about it."""
    header = [excerpt(name) for name in cleaned(cells) if name]
    if layout:
        name = layout.absent_from(cells)[0]
        return f'no column "{excerpt(name)}", which {layout.name} names', remedy(name, header)
    shape = recognise(cells)
    absent = "at" if "at" not in shape.columns else "event"
    near = [name for name in header if misspelt(name, shape) == absent]
    advice = f'Did you mean "{near[0]}" to be "{absent}"?' if near else NEEDS_LAYOUT
    what = "time (at)" if absent == "at" else "kind of record (event)"
    return f"no column gives the {what} among: {excerpt(', '.join(header))}", advice
