"""Turns a document's pages into the rows of one table, in the order in which they are read."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from enum import Enum, auto
from statistics import median_low

from attrs import define

from tefter.reading.formats.interface import BillWords
from tefter.reading.formats.pdf.column_grid import Grid
from tefter.reading.formats.pdf.printed_lines import Extent, PrintedLine, PrintedPage
from tefter.reading.formats.pdf.side_by_side import panels
from tefter.reading.formats.pdf.table_heads import HeadCell, TableHead
from tefter.reading.formats.pdf.text_kinds import DATE, MONEY, TextKind
from tefter.reading.formats.pdf.wrapped_rows import RowJoiner, joined_cells

Lines = Sequence[PrintedLine]
HeadFinder = Callable[[Lines, BillWords], Iterator[TableHead]]
_ORDINAL = re.compile(r"(?:\d{1,2}|[A-Z]|[IVX]{1,4})[.)][\d.]* (?=\D)")
_FIGURES = re.compile(
    r"(?i)[(:–-]? ?(?:ukupno:? |total:? )?\b\d(?![gG]\b).*|[(–-] ?(?:nastavak|cont).*"
)


class RowKind(Enum):
    HEADER = auto()
    RECORD = auto()
    FRAGMENT = auto()  # the part of a row that a page break cut off
    TOTAL = auto()
    TEXT = auto()


@define
class PrintedRow:
    page: int
    kind: RowKind
    cells: list[str]
    is_surely_record: bool = False
    number: int = 0  # on its page

    @property
    def is_unread(self) -> bool:
        """Whether it is a record with too few cells for the next stage to take it for one."""
        return self.is_surely_record and sum(map(bool, self.cells)) < 3

    @property
    def text(self) -> str:
        return " ".join(filter(None, self.cells))


class RowLayout:
    """Follows the header in force from page to page."""

    def __init__(self, words: BillWords, find_heads: HeadFinder) -> None:
        self._words, self._find_heads = words, find_heads
        self._head: list[HeadCell] = []
        self._dates_left: float | None = None  # where the dates under that header began
        self._grid: Grid | None = None
        self._written_head: list[str] = []
        self._page = 0

    @property
    def has_table(self) -> bool:
        return bool(self._head)

    def rows(self, page: PrintedPage, body: Lines) -> Iterator[PrintedRow]:
        self._page = page.number
        for panel in panels(body, self._words):
            start = 0
            for head in self._find_heads(panel, self._words):
                yield from self._under_head(panel[start : head.first], above=head)
                self._head, self._dates_left, self._grid = list(head.cells), None, None
                yield self._header(self._head)
                start = head.end
            yield from self._under_head(panel[start:])
        for line in page.sideways:
            if line.is_surely_record:
                yield PrintedRow(page.number, RowKind.RECORD, [line.text], is_surely_record=True)

    def _header(self, cells: Sequence[HeadCell]) -> PrintedRow:
        self._written_head = [cell.text or f"#{index}" for index, cell in enumerate(cells, 1)]
        return PrintedRow(self._page, RowKind.HEADER, self._written_head)

    def _under_head(self, lines: Lines, above: TableHead | None = None) -> Iterator[PrintedRow]:
        """The rows of lines that have no header among them. `above` is the header that follows."""
        needs_heading = above and all(cell.column != "event" for cell in above.cells)
        heading = lines[-1] if lines and needs_heading else None
        records = _records_among(lines) if self._head else []
        if not records:
            yield from (self._lone_row(line, line is heading) for line in lines)
            return
        grid = self._grid = self._grid_for(records)
        if len(grid.head) != len(self._written_head):
            yield self._header(grid.head)
        joiner, known = RowJoiner(grid, records, self._words), set(records)
        for group in joiner.rows(lines):
            if not known.isdisjoint(group):
                yield self._record(grid, group)
            elif joiner.is_cut_from_row(group[0], lines):
                yield PrintedRow(self._page, RowKind.FRAGMENT, grid.cells(group[0]))
            else:
                is_listed = joiner.is_undated_record(group[0], lines)
                yield (
                    self._record(grid, group)
                    if is_listed
                    else self._lone_row(group[0], group[0] is heading)
                )

    def _grid_for(self, records: Lines) -> Grid:
        """A table that goes on without its header may stand farther left or right than before."""
        lefts = [extent.left for extent in map(_when, records)]
        head = self._head
        if self._dates_left is not None:
            head = [e._replace(extent=e.extent.moved(min(lefts) - self._dates_left)) for e in head]
        grid = Grid(head, records)
        if self._dates_left is None:
            self._head, self._dates_left = grid.learnt_head(), min(lefts)
        return grid

    def _record(self, grid: Grid, lines: Lines) -> PrintedRow:
        cells = grid.cells(lines[0])
        for line in lines[1:]:
            cells = joined_cells(cells, grid.cells(line))
        whole = PrintedLine(tuple(phrase for line in lines for phrase in line.phrases))
        cells = [_without_weekday(cell) for cell in cells]
        return PrintedRow(self._page, RowKind.RECORD, cells, whole.is_surely_record)

    def _lone_row(self, line: PrintedLine, is_above_header: bool) -> PrintedRow:
        if line.is_surely_record:
            cells = self._grid.cells(line) if self._grid else [line.text]
            return PrintedRow(self._page, RowKind.RECORD, cells, is_surely_record=True)
        if self._words.names_total(line.text):
            has_columns = self._grid and len(line.phrases) > 1
            cells = _total_cells(self._grid, line) if self._grid and has_columns else [line.text]
            return PrintedRow(self._page, RowKind.TOTAL, cells)
        return PrintedRow(self._page, RowKind.TEXT, [self._plain_text(line, is_above_header)])

    def _plain_text(self, line: PrintedLine, is_above_header: bool) -> str:
        """A heading without its numbering or its sum, and a day without its name."""
        if self._words.names_line(line.text):
            return line.text
        if DATE.fullmatch(line.text.rstrip(".")):
            return _without_weekday(line.text)
        text = _ORDINAL.sub("", line.text, 1) if _ORDINAL.match(line.text) else line.text
        bare = _FIGURES.sub("", text).strip()
        is_heading = is_above_header or not MONEY.search(text)
        return bare if is_heading and self._words.names_service(bare) else text


def _when(record: PrintedLine) -> Extent:
    clocks = (phrase for phrase in record.phrases if phrase.kind is TextKind.CLOCK)
    return (record.date or next(clocks)).extent


def _records_among(lines: Lines) -> list[PrintedLine]:
    """The lines that begin a record: a date elsewhere on a line, as in a remark, does not."""
    found = [line for line in lines if line.may_be_record or _is_wrapped_date(line, lines)]
    dates = [line.date.extent for line in found if line.date]
    usual = median_low(dates) if dates else None
    dated = {e for e in found if usual and e.date and e.date.extent.overlap(usual) > 0}
    # Under a date that wraps, the time of day is the rest of the cell and no record of its own.
    timed = {e for e in found if not e.date and not (usual and _when(e).overlap(usual) > 0)}
    return [line for line in found if line in dated or line in timed]


def _is_wrapped_date(line: PrintedLine, lines: Lines) -> bool:
    """Whether the time of day stands under this line's date, in one cell with it."""
    if not line.date:
        return False
    place = lines.index(line)
    return any(
        phrase.kind is TextKind.CLOCK
        and phrase.extent.overlap(line.date.extent) > 0
        and below.baseline - line.baseline < 1.6 * line.size
        for below in lines[place + 1 : place + 3]
        for phrase in below.phrases
    )


def _without_weekday(text: str) -> str:
    match = DATE.match(text)
    return text[match.start(1) :] if match else text


def _total_cells(grid: Grid, line: PrintedLine) -> list[str]:
    """A total's label may run over several columns, and its amount need not be under its own."""
    label, *rest = line.phrases
    cells = grid.cells(PrintedLine(tuple(rest)))
    money = [i for i, cell in enumerate(grid.head) if cell.column in ("charged", "amount")]
    if money and not any(cells[index] for index in money) and rest[-1].kind is TextKind.DECIMAL:
        cells = grid.cells(PrintedLine(tuple(rest[:-1])))
        cells[money[-1]] = rest[-1].text
    return [f"{label.text} {cells[0]}".strip(), *cells[1:]]


def across_breaks(rows: Iterable[PrintedRow]) -> Iterator[PrintedRow]:
    """Gives each fragment to the record on the other side of its page break."""
    held: list[PrintedRow] = []  # the last record, and the headers and fragments since
    for row in rows:
        if row.kind in (RowKind.HEADER, RowKind.FRAGMENT):
            held.append(row)
            continue
        yield from _mended(held, row if row.kind is RowKind.RECORD else None)
        held = [row]
    yield from _mended(held, None)


def _mended(held: list[PrintedRow], following: PrintedRow | None) -> Iterator[PrintedRow]:
    last = held[0] if held and held[0].kind is RowKind.RECORD else None
    ahead = [e for e in held if e.kind is RowKind.FRAGMENT and last and e.page == last.page]
    for row in reversed(ahead):
        if following and following.page != row.page and len(following.cells) == len(row.cells):
            following.cells, row.cells = joined_cells(row.cells, following.cells), []
    for row in held:
        is_rest = row.kind is RowKind.FRAGMENT and last and row.page != last.page
        if is_rest and last and len(last.cells) == len(row.cells):
            last.cells, row.cells = joined_cells(last.cells, row.cells), []
    return (row for row in held if row.cells)
