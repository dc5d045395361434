"""A PDF with a text layer, as one table whose rows know their pages."""

import json
from collections import Counter
from collections.abc import Iterator
from functools import partial
from itertools import chain, islice
from pathlib import Path

from domain.errors import InputError
from domain.translation import marked, tr
from tefter.reading.formats.interface import FormatHints, PagedRow, Row, Table
from tefter.reading.formats.pdf.front_matter import FrontMatter
from tefter.reading.formats.pdf.page_margins import PageMargins
from tefter.reading.formats.pdf.pages import printed_pages
from tefter.reading.formats.pdf.printed_rows import (
    HeadFinder,
    PrintedRow,
    RowKind,
    RowLayout,
    across_breaks,
)
from tefter.reading.formats.pdf.table_heads import table_heads, unknown_heads
from tefter.reading.formats.pdf.text_kinds import DATE, MONEY
from tefter.reading.formats.source import Source

_PAGES_FOR_MARGINS = 20
_SCANNED_SHARE = 0.4  # of a page, under pictures
_FEW_LINES = 5  # as many as a scanner's stamp or a browser's margins add to a picture
_MOST_FRONT_ROWS = 20_000


class Pdf:
    def holds(self, source: Source) -> bool:
        return source.is_pdf

    def read(self, source: Source, hints: FormatHints) -> list[Table]:
        document = _Document(source, hints)
        dump = source.new_file()
        unread: list[Row] = []
        with dump.open("w", encoding="ascii") as file:
            for number, row in enumerate(document.rows(), 1):
                place = number, row.page, row.number
                if row.is_unread:
                    unread.append((PagedRow(*place), row.cells))
                else:
                    print(json.dumps([place, row.cells]), file=file)
        hints.notes.form = "PDF"
        return [Table(source.name, partial(_dumped_rows, dump), is_paged=True, unread=unread)]


def _dumped_rows(dump: Path, watched: bool) -> Iterator[Row]:
    with dump.open("rb") as file:
        for place, cells in map(json.loads, file):
            yield PagedRow(*place), cells


class _Document:
    def __init__(self, source: Source, hints: FormatHints) -> None:
        self._source, self._notes, self._words = source, hints.notes, hints.bill_words()
        self._margins = PageMargins(islice(printed_pages(source, hints.notes), _PAGES_FOR_MARGINS), self._words)
        self._pictured: list[int] = []
        self._letters: Counter[bool] = Counter()  # by whether they can be read

    def rows(self) -> Iterator[PrintedRow]:
        front, rows = self._front_and_rest(table_heads)
        if (header := next(rows, None)) is None:
            front, rows = self._front_and_rest(unknown_heads)
            header = next(rows, None)
        if header is None:
            raise self._no_table()
        matter = FrontMatter(front, self._words)
        notes = [PrintedRow(1, RowKind.TEXT, [text]) for text in self._margins.vat_notes]
        yield from chain(notes, matter.kept(), [header])
        yield from self._table_rows(_without_repeats(header, rows), matter)
        self._warn(matter)

    def _table_rows(self, rows: Iterator[PrintedRow], front: FrontMatter) -> Iterator[PrintedRow]:
        has_total = False
        for row in rows:
            has_total |= row.kind is RowKind.TOTAL and bool(MONEY.search(row.text))
            row.cells[:3] = map(front.with_year, row.cells[:3])
            if row.kind is RowKind.TEXT and row.text[0] in "+0123456789" and not _is_day(row.text):
                row.cells = [f"· {row.text}"]  # a row that begins with a figure is read as a record
            yield row
        if not has_total and (total := front.total()):
            total.cells = [
                f"{MONEY.split(total.text)[0].strip(': ')}: {MONEY.findall(total.text)[-1]}"
            ]
            yield total

    def _front_and_rest(self, find: HeadFinder) -> tuple[list[PrintedRow], Iterator[PrintedRow]]:
        """The rows before the first header, and those from it on."""
        front: list[PrintedRow] = []
        rows = _numbered(across_breaks(self._laid_out(find)))
        for row in rows:
            if row.kind is RowKind.HEADER:
                return front, chain([row], rows)
            if len(front) < _MOST_FRONT_ROWS:
                front.append(row)
        return front, iter(())

    def _laid_out(self, find: HeadFinder) -> Iterator[PrintedRow]:
        layout = RowLayout(self._words, find)
        self._pictured = []
        for page in printed_pages(self._source, self._notes, watched=True):
            if page.picture_share > _SCANNED_SHARE and len(page.lines) <= _FEW_LINES:
                self._pictured += (
                    [] if any(e.is_surely_record for e in page.lines) else [page.number]
                )
            self._letters.update(_is_legible(line.text) for line in page.lines)
            yield from layout.rows(page, self._margins.body(page, keeps_top=not layout.has_table))

    def _warn(self, front: FrontMatter) -> None:
        if self._pictured:
            self._notes.warnings.add(
                tr(
                    "these pages are scans, and any records on them are missing: {pages}",
                    pages=", ".join(map(str, self._pictured[:20])),
                )
            )
        if front.has_lent_year:
            self._notes.warnings.add(tr("its dates have no year, so they take the bill's own"))

    def _no_table(self) -> InputError:
        if self._pictured or not self._letters:
            message = marked(
                "{file}: this PDF is a scan or a picture, with no text to read. Ask the operator "
                "for the original PDF or for a CSV file, or type the rows into a spreadsheet."
            )
        elif self._letters[False] > self._letters[True]:
            message = marked(
                "{file}: the text of this PDF cannot be read, because its fonts do not say which "
                "letters they draw. Ask the operator for a CSV or xlsx file."
            )
        else:
            message = marked(
                "{file}: this PDF has no table of dated records under a header. If it is only the "
                "bill's summary, ask the operator for the itemised listing."
            )
        return InputError(tr(message, file=self._source.name))


def _without_repeats(header: PrintedRow, rows: Iterator[PrintedRow]) -> Iterator[PrintedRow]:
    """Leave out each header that is the same as the one before it."""
    for row in rows:
        if row.kind is not RowKind.HEADER:
            yield row
        elif row.cells != header.cells:
            yield (header := row)


def _is_day(text: str) -> bool:
    return bool(DATE.fullmatch(text.rstrip(".")))


def _is_legible(text: str) -> bool:
    return 2 * sum(letter.isalnum() or letter in " .,:/-" for letter in text) > len(text)


def _numbered(rows: Iterator[PrintedRow]) -> Iterator[PrintedRow]:
    counts: Counter[int] = Counter()
    for row in rows:
        counts[row.page] += 1
        row.number = counts[row.page]
        yield row
