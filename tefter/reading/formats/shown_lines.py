"""A document's lines as a person sees them, for what is no table of records, such as an invoice."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from tefter.reading.formats.interface import FormatHints, PagedRow, Table
from tefter.reading.formats.json_objects import starts_as_markup
from tefter.reading.formats.source import Source

_CELL = re.compile(r"\S+(?: \S+)*")


class ShownCell(NamedTuple):
    """Its edges are points in a PDF, letters in plain text and columns in a table."""

    text: str
    left: float
    right: float


class ShownLine(NamedTuple):
    row: int  # a `PagedRow` in a PDF
    cells: list[ShownCell]  # those that are not empty
    page: int = 1  # or a workbook's sheet
    is_bold: bool = False

    @property
    def text(self) -> str:
        return " ".join(cell.text for cell in self.cells)


def shown_lines(source: Source, hints: FormatHints) -> Iterator[ShownLine]:
    """The lines that hold any text. Each call starts anew."""
    if source.is_pdf:
        return _of_pdf(source, hints)
    if source.is_workbook:
        from tefter.reading.formats.spreadsheets import Spreadsheet

        return _of_tables(Spreadsheet().read(source, hints))
    if starts_as_markup(source):
        from tefter.reading.formats.markup_tables import MarkupTable

        if MarkupTable().holds(source):
            return _of_tables(MarkupTable().read(source, hints))
    return _of_text(source)


def _of_pdf(source: Source, hints: FormatHints) -> Iterator[ShownLine]:
    from tefter.reading.formats.pdf.pages import printed_pages

    number = 0
    for page in printed_pages(source, hints.notes):
        for on_page, line in enumerate(page.lines, 1):
            number += 1
            cells = [ShownCell(phrase.text, *phrase.extent) for phrase in line.phrases]
            row = PagedRow(number, page.number, on_page)
            yield ShownLine(row, cells, page.number, line.is_bold)


def _of_tables(tables: Iterable[Table]) -> Iterator[ShownLine]:
    for page, table in enumerate(tables, 1):
        for row, texts in table.rows(False):
            cells = [ShownCell(text, at, at + 1) for at, text in enumerate(texts) if text.strip()]
            if cells:
                yield ShownLine(row, cells, page)


def _of_text(source: Source) -> Iterator[ShownLine]:
    lines = (line for block in source.blocks(whole_lines=True) for line in block.splitlines())
    for row, line in enumerate(lines, 1):
        spaced = line.replace("\xa0", " ").replace("\t", " \t").expandtabs()
        if cells := [ShownCell(found[0], *found.span()) for found in _CELL.finditer(spaced)]:
            yield ShownLine(row, cells)
