"""A PDF with a text layer, as one table whose rows know their pages."""

from collections import Counter
from collections.abc import Iterator
from itertools import islice, pairwise

from domain.errors import InputError
from domain.translation import marked, tr
from tefter.reading.formats.interface import FormatHints, PagedRow, Row, Table
from tefter.reading.formats.pdf.front_matter import FrontMatter
from tefter.reading.formats.pdf.merged_dates import share_merged_dates
from tefter.reading.formats.pdf.page_margins import PageMargins
from tefter.reading.formats.pdf.pages import printed_pages
from tefter.reading.formats.pdf.printed_rows import HeadFinder, PrintedRow, RowKind, RowLayout
from tefter.reading.formats.pdf.table_heads import table_heads, unknown_heads
from tefter.reading.formats.pdf.text_kinds import MONEY
from tefter.reading.formats.pdf.wrapped_rows import joined_cells
from tefter.reading.formats.source import INSTEAD_OF_A_PICTURE, Source

_PAGES_FOR_MARGINS = 20


class Pdf:
    def holds(self, source: Source) -> bool:
        return source.is_pdf

    def read(self, source: Source, hints: FormatHints) -> list[Table]:
        hints.notes.form = "PDF"
        printed = _Document(source, hints).rows()
        numbers = {row: PagedRow(n, row.page, row.number) for n, row in enumerate(printed, 1)}
        rows: list[Row] = [(numbers[row], row.cells) for row in printed if not row.is_unread]
        table = Table(
            source.name,
            lambda _: ((number, list(cells)) for number, cells in rows),
            is_paged=True,
            is_scanned=source.is_scanned,
            unread=[(numbers[row], row.cells) for row in printed if row.is_unread],
            repeated=[numbers[row] for row in _repeated_over_breaks(printed)],
        )
        return [table]


class _Document:
    def __init__(self, source: Source, hints: FormatHints) -> None:
        self._source, self._notes, self._words = source, hints.notes, hints.bill_words()
        first_pages = islice(printed_pages(source, self._notes), _PAGES_FOR_MARGINS)
        self._margins = PageMargins(first_pages, self._words)
        self._pictures: set[int] = set()  # pages

    def rows(self) -> list[PrintedRow]:
        for find in (table_heads, unknown_heads):
            rows = _numbered(_across_breaks(list(self._laid_out(find))))
            if headers := [n for n, row in enumerate(rows) if row.kind is RowKind.HEADER]:
                front = FrontMatter(rows[: headers[0]], self._words)
                notes = [PrintedRow(1, RowKind.TEXT, [text]) for text in self._margins.vat_notes]
                return [*notes, *front.kept(), *self._table(rows[headers[0] :], front)]
        advice = tr(INSTEAD_OF_A_PICTURE)
        raise InputError(tr(self._why_no_table(rows), file=self._source.name, advice=advice))

    def _laid_out(self, find: HeadFinder) -> Iterator[PrintedRow]:
        layout = RowLayout(self._words, find)
        for page in printed_pages(self._source, self._notes, watched=True):
            self._pictures.update([page.number] if page.is_picture else [])
            yield from layout.rows(page, self._margins.body(page, keeps_top=not layout.has_table))

    def _table(self, rows: list[PrintedRow], front: FrontMatter) -> Iterator[PrintedRow]:
        if not share_merged_dates(rows):
            self._notes.doubt(
                tr("some rows share a date that is not in their middle, so their day may be wrong")
            )
        header = None
        for row in rows:
            row.cells[:3] = map(front.with_year, row.cells[:3])
            if row.cells != header:
                yield row
            header = row.cells if row.kind is RowKind.HEADER else header
        if not any(row.kind is RowKind.TOTAL and MONEY.search(row.text) for row in rows):
            yield from front.total()
        if front.has_lent_year:
            self._notes.warnings.add(tr("its dates have no year, so they take the bill's own"))
        if pages := ", ".join(map(str, sorted(self._pictures)[:20])):
            self._notes.doubt(
                tr(
                    "these pages are scans, and any records on them are missing: {pages}",
                    pages=pages,
                )
            )

    def _why_no_table(self, rows: list[PrintedRow]) -> str:
        text = "".join(row.text for row in rows)
        if self._pictures or not text:
            return marked("{file}: this PDF is a scan or a picture, with no text to read. {advice}")
        if 2 * sum(letter.isalnum() or letter in " .,:/-" for letter in text) < len(text):
            return marked(
                "{file}: the text of this PDF cannot be read, because its fonts do not say which "
                "letters they draw. Ask the operator for a CSV or xlsx file."
            )
        return marked(
            "{file}: this PDF has no table of dated records under a header, and is no invoice with "
            "items and a total. If it is an invoice, run `tefter serve` and type its figures into "
            "the form there."
        )


def _across_breaks(rows: list[PrintedRow]) -> list[PrintedRow]:
    """Give each fragment to the record on the other side of its page break."""
    for step in (1, -1):
        record = None
        for row in rows[::step]:
            if row.kind not in (RowKind.HEADER, RowKind.FRAGMENT):
                record = row if row.kind is RowKind.RECORD else None
            elif row.kind is RowKind.FRAGMENT and record and record.takes_rest(row):
                record.cells, row.cells = joined_cells(*(record.cells, row.cells)[::step]), []
    return [row for row in rows if row.cells]


def _repeated_over_breaks(rows: list[PrintedRow]) -> Iterator[PrintedRow]:
    for last, row in pairwise(rows):
        if row.kind is RowKind.RECORD and row.page != last.page and row.cells == last.cells:
            yield row


def _numbered(rows: list[PrintedRow]) -> list[PrintedRow]:
    counts: Counter[int] = Counter()
    for row in rows:
        row.number = counts[row.page] = counts[row.page] + 1
    return rows
