"""Rows of a web page's tables or of Excel 2003's XML: what many portals send as an "xls" file."""

import re
from collections.abc import Iterator
from functools import partial
from html.parser import HTMLParser

from domain.errors import InputError
from domain.translation import tr
from tefter.reading import limits
from tefter.reading.cell_text import Typed
from tefter.reading.formats.interface import FormatHints, Row, Table
from tefter.reading.formats.json_objects import start_of
from tefter.reading.formats.source import Source, row_too_long

_START = re.compile(r"(?i)<(?:!doctype html|html|table|meta|body|head|(?:\w+:)?workbook)\b")
_ROWS, _CELLS = ("tr", "row"), ("td", "th", "cell")
_BLOCKS = ("p", "div", "br", "caption", "h1", "h2", "h3", "h4", "h5", "h6", "table")
_UNSEEN = ("script", "style", "title", "comment", "documentproperties", "worksheetoptions")


class MarkupTable:
    def holds(self, source: Source) -> bool:
        first = re.search(r"<(?![?]|!--)[^<>]*", start_of(source))
        return bool(first and _START.match(first[0]))

    def read(self, source: Source, hints: FormatHints) -> list[Table]:
        hints.notes.form = tr(
            "HTML or XML table, {encoding_name}", encoding_name=source.encoding_name
        )
        return [Table(source.name, partial(_rows, source))]


def _rows(source: Source, watched: bool) -> Iterator[Row]:
    """Text outside the tables comes as rows of one cell, since it may be a title or a heading."""
    parser = _TableParser(source.name)
    for block in source.blocks(whole_lines=False, watched=watched):
        if "<!ENTITY" in block:
            raise InputError(
                tr("{file}: it defines XML entities. Save the records as CSV.", file=source.name)
            )
        try:
            parser.feed(block)
        except AssertionError:  # how the library refuses a malformed declaration
            raise InputError(
                tr("{file}: its markup is damaged. Get a whole copy.", file=source.name)
            ) from None
        if len(parser.rawdata) + parser.held > limits.ROW_BYTES:
            raise row_too_long(source.name)
        yield from parser.take()
    if parser.open_tables > 0:
        raise InputError(
            tr("{file}: the file is cut off inside a table. Get a whole copy.", file=source.name)
        )
    parser.end_row()
    yield from parser.take()


class _TableParser(HTMLParser):
    def __init__(self, file: str) -> None:
        super().__init__()
        self._file, self._done = file, list[Row]()
        self._cells: list[str] = []
        self._text: list[str] = []
        self._spanned: dict[int, tuple[int, str]] = {}  # by column: rows still to fill, with what
        self._cell: dict[str, str] | None = None  # the attributes of the one that is open
        self._unseen: str | None = None
        self._row = self.open_tables = self.held = 0

    def take(self) -> list[Row]:
        done, self._done = self._done, []
        return done

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        tag, given = _local(tag), {_local(name): value or "" for name, value in attrs}
        self.open_tables += tag == "table"
        if self._unseen or tag in _UNSEEN:
            self._unseen = self._unseen or tag
        elif tag in _CELLS:
            self._end_cell()
            self._cells += [""] * (_count(given, "index") - 1 - len(self._cells))
            self._cell = given
        elif tag == "data" and self._cell is not None:
            self._cell |= given
        elif tag in _ROWS or tag == "table" or (tag in _BLOCKS and self._cell is None):
            self.end_row()
        elif tag in _BLOCKS:
            self.handle_data(" ")
        elif tag == "worksheet":
            self._text.append(given.get("name", ""))

    def handle_endtag(self, tag: str) -> None:
        tag = _local(tag)
        self.open_tables -= tag == "table"
        if self._unseen:
            self._unseen = None if tag == self._unseen else self._unseen
        elif tag in _CELLS:
            self._end_cell()
        elif tag in _ROWS or tag == "table":
            self.end_row()

    def handle_data(self, data: str) -> None:
        if not self._unseen:
            self._text.append(data)
            self.held += len(data)

    def end_row(self) -> None:
        self._end_cell()
        if self._cells:
            self._fill_spanned()
            self._row += 1
            self._done.append((self._row, self._cells))
        self._cells, self.held = [], 0

    def _end_cell(self) -> None:
        text, cell = " ".join("".join(self._text).split()), self._cell
        self._text, self._cell = [], None
        if cell is None and not text:
            return
        cell = cell or {}
        self._fill_spanned()
        if (below := _count(cell, "rowspan") - 1) > 0:
            self._spanned[len(self._cells)] = below, text
        self._cells.append(Typed(text) if cell.get("type") in ("Number", "DateTime") else text)
        self._cells += [""] * max(_count(cell, "colspan") - 1, _count(cell, "mergeacross"))
        if len(self._cells) > 2 * limits.COLUMNS:
            raise InputError(
                tr(
                    "{file}: more than the limit of {columns:,} columns.",
                    file=self._file,
                    columns=limits.COLUMNS,
                )
            )

    def _fill_spanned(self) -> None:
        while spanned := self._spanned.pop(len(self._cells), None):
            if spanned[0] > 1:
                self._spanned[len(self._cells)] = spanned[0] - 1, spanned[1]
            self._cells.append(spanned[1])


def _local(name: str) -> str:
    return name.rpartition(":")[2]


def _count(attributes: dict[str, str], name: str) -> int:
    digits = attributes.get(name, "").strip()
    return min(int(digits), limits.COLUMNS) if re.fullmatch("[0-9]{1,6}", digits) else 0
