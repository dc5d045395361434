"""Columns that are lined up with spaces: each cell belongs to the header that stands above it."""

import re
from collections.abc import Callable, Iterator
from itertools import pairwise
from operator import itemgetter
from typing import NamedTuple

from domain.names import folded
from tefter.reading import limits
from tefter.reading.formats.interface import FormatHints, Row
from tefter.reading.formats.pasted.loose_records import ROW_NUMBERS

_CELL = re.compile(r"\S+(?: \S+)*")
_STARTS_AS_A_RECORD = re.compile(r"(?:\S+ +){0,2}\d+[-./:] ?\d+\S* +\S+ +\S")
_ENDS_IN_MONEY = re.compile(r"(?:^| )[-+−]?\d+[.,]\d\d(?:\d\d)?(?: ?KM)?$")
_NO_MONEY = ("at", "time", "event", "to", "line", "duration", "count", "quantity", "volume")


class _Cell(NamedTuple):
    start: int
    end: int
    text: str


def spaced_rows(lines: list[str], hints: FormatHints) -> list[Row] | None:
    """Return the rows, unless there is no such header or the cells do not stand under it."""
    rows: list[Row] = []
    header: list[_Cell] = []
    for number, line in filter(itemgetter(1), enumerate(lines, 1)):
        cells = [_Cell(*match.span(), match[0]) for match in _CELL.finditer(line.expandtabs())]
        texts = [cell.text for cell in cells]
        if names := _as_header(cells, hints):
            header, texts = names, [name.text for name in names]
        elif not header or not (cells[1:] or _STARTS_AS_A_RECORD.match(line.strip())):
            texts = [line.strip()]  # a title, a heading or a remark
        elif len(cells) != len(header):
            texts = _under(header, cells)
            if _STARTS_AS_A_RECORD.match(line.strip()) and _is_out_of_line(header, texts, hints):
                return None
        rows.append((number, texts))
    return rows if header else None


def _as_header(cells: list[_Cell], hints: FormatHints) -> list[_Cell] | None:
    if not 1 < len(cells) <= limits.COLUMNS or re.search(
        r"\d[.,:]\d", "".join(c.text for c in cells)
    ):
        return None
    names = [name for cell in cells for name in _names_in(cell, hints.bill_words().column_of)]
    return names if hints.is_header([name.text for name in names]) else None


def _names_in(cell: _Cell, column_of: Callable[[str], str | None]) -> list[_Cell]:
    """Two headers may stand only one space apart."""
    gaps = () if column_of(cell.text) else re.finditer(" ", cell.text[: limits.VALUE_LENGTH])
    for gap in (each.start() for each in gaps):
        left, right = cell.text[:gap], cell.text[gap + 1 :]
        if (column_of(left) or folded(left) in ROW_NUMBERS) and column_of(right):
            return [
                _Cell(cell.start, cell.start + gap, left),
                _Cell(cell.end - len(right), cell.end, right),
            ]
    return [cell]


def _under(header: list[_Cell], cells: list[_Cell]) -> list[str]:
    placed: list[list[str]] = [[] for _ in header]
    for cell in (part for whole in cells for part in _split(whole, header)):
        overlaps = [min(cell.end, head.end) - max(cell.start, head.start) for head in header]
        placed[overlaps.index(max(overlaps))].append(cell.text)
    return ["  ".join(texts) for texts in placed]


def _split(cell: _Cell, header: list[_Cell]) -> Iterator[_Cell]:
    """A cell that fills its column stands only one space from the next."""
    start = cell.start
    for left, right in pairwise(header):
        gap = right.start - 1
        if start < left.end and gap < cell.end and cell.text[gap - cell.start] == " ":
            yield _Cell(start, gap, cell.text[start - cell.start : gap - cell.start])
            start = right.start
    yield _Cell(start, cell.end, cell.text[start - cell.start :])


def _is_out_of_line(header: list[_Cell], texts: list[str], hints: FormatHints) -> bool:
    """Text from a page with letters of several widths keeps its gaps, but not its columns."""
    columns = map(hints.bill_words().column_of, (head.text for head in header))
    return any(
        "  " in text or (column in _NO_MONEY and _ENDS_IN_MONEY.search(text))
        for column, text in zip(columns, texts, strict=True)
    )
