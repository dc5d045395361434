"""The lines of a document that stand before its listing, where an invoice would be."""

import re
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import NamedTuple

from tefter.reading.formats.delimited import Delimited
from tefter.reading.formats.interface import FormatHints, Table
from tefter.reading.formats.json_objects import start_of, starts_as_markup
from tefter.reading.formats.shown_lines import ShownCell, ShownLine, shown_lines
from tefter.reading.formats.source import Source

_MOST_LINES = 20_000
_MOST_LETTERS = 2000  # of a line
DATE = re.compile(r"(?<![\d.])(?:\d\d?[./] ?\d\d?[./] ?(?:\d\d){1,2}|\d{4}-\d\d-\d\d)(?!\d)")
CLOCK = re.compile(r"(?<![\d:])(?!00:00(?::00)?(?![\d:]))\d\d?:\d\d")
_BETWEEN_VALUES = re.compile(r"[;|]|[^\d\s],[^\s]|\d,[^\d\s]|,$")


class Front(NamedTuple):
    lines: list[ShownLine]
    has_listing: bool


def fronts_of(source: Source, tables: list[Table], hints: FormatHints) -> Iterator[Front]:
    """One for a document, or for each sheet of a workbook."""
    if source.is_workbook:
        from tefter.reading.formats.spreadsheets import Spreadsheet

        yield from (_front(lines_of(each), hints) for each in Spreadsheet().read(source, hints))
    elif source.is_pdf:
        yield _front(map(_with_words_joined, shown_lines(source, hints)), hints)
    elif _is_web_page(source):
        yield _front(shown_lines(source, hints), hints)
    elif not starts_as_markup(source) and not start_of(source).startswith(("{", "[")):
        first = list(islice(shown_lines(source, hints), 60))
        is_delimited = 2 * sum(bool(_BETWEEN_VALUES.search(e.text)) for e in first) > len(first)
        lines = lines_of(*Delimited().read(source, hints)) if is_delimited else None
        front = _front(lines or shown_lines(source, hints), hints)
        yield front if front.has_listing else _before_pasted_records(front, tables)


def _before_pasted_records(front: Front, tables: list[Table]) -> Front:
    """A listing with one field to a line shows its records only once they are put together."""
    pasted = (row for table in tables if not table.delimiter for row in table.rows(False))
    timed = [row for row, cells in pasted if cells[1:] and CLOCK.search(cells[0])]
    return Front([e for e in front.lines if e.row < timed[0] - 1], True) if timed else front


def _with_words_joined(line: ShownLine) -> ShownLine:
    """Some PDFs print no spaces. A gap narrower than a letter parts words, and not columns."""
    cells = line.cells[:1]
    for cell in line.cells[1:]:
        last = cells[-1]
        letter = (last.right - last.left + cell.right - cell.left) / len(last.text + cell.text)
        if cell.left - last.right < 0.8 * letter:
            cells[-1] = ShownCell(f"{last.text} {cell.text}", last.left, cell.right)
        else:
            cells.append(cell)
    return line._replace(cells=cells)


def _is_web_page(source: Source) -> bool:
    if not starts_as_markup(source):
        return False
    from tefter.reading.formats.markup_tables import MarkupTable

    return MarkupTable().holds(source)


def lines_of(table: Table) -> Iterator[ShownLine]:
    for row, texts in table.rows(False):
        if cells := [ShownCell(e, at, at + 1) for at, e in enumerate(texts) if e.strip()]:
            yield ShownLine(row, cells)


def _front(lines: Iterable[ShownLine], hints: FormatHints) -> Front:
    """A listing begins with a dated row under a header, or with two that have a time of day."""
    kept: list[ShownLine] = []
    timed = None
    for line in islice(lines, _MOST_LINES):
        if len(line.text) > _MOST_LETTERS:
            continue
        if _is_dated(line):
            heads = [each for each in kept[-2:] if hints.is_header([c.text for c in each.cells])]
            if heads and not _names_a_deadline(line):
                return Front(kept[: kept.index(heads[0])], True)
            if CLOCK.search(line.text) and timed is not None and len(kept) - timed < 10:
                return Front(kept[:timed], True)
            timed = len(kept) if CLOCK.search(line.text) else timed
        kept.append(line)
    return Front(kept, False)


def _is_dated(line: ShownLine) -> bool:
    return any(DATE.match(cell.text.strip()) for cell in line.cells)


def _names_a_deadline(line: ShownLine) -> bool:
    """An invoice's own dates may stand under their labels, as a record does under its header."""
    return len(DATE.findall(line.text)) > 1 and not CLOCK.search(line.text)
