"""Turns a document's pages into the rows of one table, in the order in which they are read."""

import re
from collections.abc import Callable, Iterator, Sequence
from enum import Enum, auto
from functools import reduce
from statistics import median_low

from attrs import define

from tefter.reading.formats.interface import BillWords
from tefter.reading.formats.pdf.column_grid import Grid
from tefter.reading.formats.pdf.printed_lines import Extent, Lines, Phrase, PrintedLine, PrintedPage
from tefter.reading.formats.pdf.side_by_side import panels
from tefter.reading.formats.pdf.table_heads import HeadCell, TableHead
from tefter.reading.formats.pdf.text_kinds import DATE, MONEY, TextKind
from tefter.reading.formats.pdf.wrapped_rows import RowJoiner, joined_cells

HeadFinder = Callable[[Lines, BillWords], Iterator[TableHead]]
_ORDINAL = re.compile(r"^(?:\d{1,2}|[A-Z]|[IVX]{1,4})[.)][\d.]* (?=\D)")
_FIGURES = re.compile(
    r"(?i)[(:–-]? ?(?:ukupno:? |total:? )?\b\d(?![gG]\b).*|[(–-] ?(?:nastavak|cont).*"
)


class RowKind(Enum):
    HEADER = auto()
    RECORD = auto()
    FRAGMENT = auto()  # the part of a row that a page break cut off
    DAY = auto()  # a date on a line of its own
    TOTAL = auto()
    TEXT = auto()


@define(eq=False)
class PrintedRow:
    page: int
    kind: RowKind
    cells: list[str]
    is_surely_record: bool = False
    middle: float = 0  # its height on the page
    date_height: float | None = None  # that of its date, if it has one
    day_column: int | None = None  # of a record under a header
    number: int = 0  # on its page

    @property
    def is_unread(self) -> bool:
        """Whether it is a record with too few cells for the next stage to take it for one."""
        return self.is_surely_record and sum(map(bool, self.cells)) < 3

    @property
    def lacks_day(self) -> bool:
        return self.day_column is not None and not self.cells[self.day_column]

    def takes_rest(self, fragment: "PrintedRow") -> bool:
        return fragment.page != self.page and len(fragment.cells) == len(self.cells)

    @property
    def text(self) -> str:
        return " ".join(filter(None, self.cells))


class RowLayout:
    """Follows the header in force from page to page."""

    def __init__(self, words: BillWords, find_heads: HeadFinder) -> None:
        self._words, self._find_heads = words, find_heads
        self._head: list[HeadCell] = []
        self._lefts: dict[TextKind, float] = {}  # where the dates or times under that header began
        self._grid: Grid | None = None
        self._page = self._width = 0

    @property
    def has_table(self) -> bool:
        return bool(self._head)

    def rows(self, page: PrintedPage, body: Lines) -> Iterator[PrintedRow]:
        self._page = page.number
        for panel in panels(body, self._words):
            start = 0
            for head in self._find_heads(panel, self._words):
                yield from self._under_head(panel[start : head.first], next_head=head.cells)
                self._head, self._lefts, self._grid, start = head.cells, {}, None, head.end
                yield self._header(head.cells)
            yield from self._under_head(panel[start:])
        for line in page.sideways:
            if line.is_surely_record:
                yield PrintedRow(page.number, RowKind.RECORD, [line.text], is_surely_record=True)

    def _header(self, cells: Sequence[HeadCell]) -> PrintedRow:
        self._width = len(cells)
        texts = [cell.text or f"#{index}" for index, cell in enumerate(cells, 1)]
        return PrintedRow(self._page, RowKind.HEADER, texts)

    def _under_head(self, lines: Lines, next_head: Sequence[HeadCell] = ()) -> Iterator[PrintedRow]:
        """The rows of lines that have no header among them."""
        needs_heading = next_head and all(cell.column != "event" for cell in next_head)
        heading = lines[-1:] if needs_heading else []
        if self._head and (records := _records_among(lines)):
            yield from self._with_records(lines, records, heading)
        else:
            yield from (self._lone_row(line, line in heading) for line in lines)

    def _with_records(self, lines: Lines, records: Lines, heading: Lines) -> Iterator[PrintedRow]:
        grid = self._grid = self._grid_for(records)
        if len(grid.head) != self._width:
            yield self._header(grid.head)
        joiner = RowJoiner(grid, records, self._words)
        dated, undated = set(records), set(joiner.undated_records(lines))
        for group in _groups(lines, dated, joiner):
            if dated.isdisjoint(group) and joiner.is_cut_from_row(group[0], lines):
                yield PrintedRow(self._page, RowKind.FRAGMENT, grid.cells(group[0]))
            elif group[0] in undated or not dated.isdisjoint(group):
                yield self._record(grid, group)
            else:
                yield self._lone_row(group[0], group[0] in heading)

    def _grid_for(self, records: Lines) -> Grid:
        """A table that goes on without its header may stand farther left or right than before."""
        lefts = {e.kind: e.extent.left for e in sorted(map(_when, records), reverse=True)}
        shift = next((lefts[kind] - self._lefts[kind] for kind in lefts if kind in self._lefts), 0)
        grid = Grid([e._replace(extent=e.extent.moved(shift)) for e in self._head], records)
        if not self._lefts:
            self._head, self._lefts = grid.learnt_head(), lefts
        return grid

    def _record(self, grid: Grid, lines: Lines) -> PrintedRow:
        whole = PrintedLine(tuple(phrase for line in lines for phrase in line.phrases))
        cells = reduce(joined_cells, map(grid.cells, lines))
        return PrintedRow(
            self._page,
            RowKind.RECORD,
            list(map(_without_weekday, cells)),
            whole.is_surely_record,
            _middle(lines),
            next((line.baseline for line in lines if line.date), None),
            next((n for n, cell in enumerate(grid.head) if cell.column == "at"), None),
        )

    def _lone_row(self, line: PrintedLine, is_above_header: bool) -> PrintedRow:
        if line.is_surely_record:
            cells = self._grid.cells(line) if self._grid else [line.text]
            return PrintedRow(self._page, RowKind.RECORD, cells, is_surely_record=True)
        if _is_day(line):
            cells = [_without_weekday(line.text)]
            return PrintedRow(self._page, RowKind.DAY, cells, date_height=line.baseline)
        if self._words.names_total(line.text):
            cells = (
                _total_cells(self._grid, line) if self._grid and line.phrases[1:] else [line.text]
            )
            return PrintedRow(self._page, RowKind.TOTAL, cells)
        return PrintedRow(self._page, RowKind.TEXT, [self._plain_text(line.text, is_above_header)])

    def _plain_text(self, text: str, is_above_header: bool) -> str:
        """A heading without its numbering or its sum."""
        if self._words.names_line(text):
            return text
        text = _ORDINAL.sub("", text)
        bare = _FIGURES.sub("", text).strip()
        if (is_above_header or not MONEY.search(text)) and self._words.names_service(bare):
            return bare
        return f"· {text}" if text[0] in "+0123456789" else text  # or it would be read as a record


def _is_day(line: PrintedLine) -> bool:
    return bool(DATE.fullmatch(line.text) or DATE.fullmatch(line.text.rstrip(".")))


def _groups(lines: Lines, records: set[PrintedLine], joiner: RowJoiner) -> list[list[PrintedLine]]:
    """A date on a line of its own is in no row, though it may stand between the lines of one."""
    days = [line for line in lines if _is_day(line) and line not in records]
    rows = joiner.rows([line for line in lines if line not in days])
    return sorted([*rows, *([day] for day in days)], key=_middle)


def _middle(lines: Lines) -> float:
    return (lines[0].baseline + lines[-1].baseline) / 2


def _when(record: PrintedLine) -> Phrase:
    return record.date or next(each for each in record.phrases if each.kind is TextKind.CLOCK)


def _records_among(lines: Lines) -> Lines:
    """The lines that begin a record: a date elsewhere on a line, as in a remark, does not."""
    found = [
        line
        for place, line in enumerate(lines, 1)
        if line.may_be_record or _has_time_under_date(line, lines[place : place + 2])
    ]
    usual = median_low([line.date.extent for line in found if line.date] or [Extent(0, 0)])
    # Under a date that wraps, the time of day is the rest of the cell and no record of its own.
    return [line for line in found if bool(line.date) == (_when(line).extent.overlap(usual) > 0)]


def _has_time_under_date(line: PrintedLine, below: Lines) -> bool:
    """A date that stands alone above a whole record is the heading of a day."""
    near = (each for each in below if each.baseline - line.baseline < 1.6 * line.size)
    near = (each for each in near if line.phrases[1:] or not each.may_be_record)
    clocks = (e.extent for each in near for e in each.phrases if e.kind is TextKind.CLOCK)
    return line.date is not None and any(line.date.extent.overlap(each) > 0 for each in clocks)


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
