"""Rows of a web page's tables or of Excel 2003's XML: what many portals send as an "xls" file."""

import json
import re
from collections.abc import Iterator
from functools import partial
from html.parser import HTMLParser
from pathlib import Path

from domain.errors import InputError
from domain.translation import tr
from tefter.reading import limits
from tefter.reading.cell_text import Typed, excerpt
from tefter.reading.formats.footnote_marks import RAISED_MARK, TYPED_MARK
from tefter.reading.formats.interface import FormatHints, Row, Table
from tefter.reading.formats.json_objects import start_of
from tefter.reading.formats.markup_looks import OpenElements, style_sheet_in
from tefter.reading.formats.row_dumps import dumped_rows
from tefter.reading.formats.source import Source, row_too_long
from tefter.reading.report import Notes

_START = re.compile(r"(?i)<(?:!doctype html|html|table|meta|body|head|(?:\w+:)?workbook)\b")
_ROWS, _CELLS = ("tr", "row"), ("td", "th", "cell")
_BLOCKS = (
    *("p", "div", "br", "hr", "caption", "h1", "h2", "h3", "h4", "h5", "h6", "table"),
    *("pre", "li", "dt", "dd", "section", "article", "header", "footer", "address"),
)
# Outside tables, styles set a label and its amount apart, with no space between their elements.
_LABEL_END, _AMOUNT_START = re.compile(r"(?:[^\W\d]|[):%])$"), re.compile(r"[-−]?\d")
_DAY = re.compile(r"\s*\d{1,4}[-./] ?\d\d?[-./] ?\d")


class MarkupTable:
    def holds(self, source: Source) -> bool:
        first = re.search(r"<(?![?]|!--)[^<>]*", start_of(source))
        return bool(first and _START.match(first[0]))

    def read(self, source: Source, hints: FormatHints) -> list[Table]:
        hints.notes.form = tr(
            "HTML or XML table, {encoding_name}", encoding_name=source.encoding_name
        )
        source.dump = source.dump or _dumped(source, hints.notes)
        return [Table(source.name, partial(dumped_rows, source, source.dump, 0))]


def _dumped(source: Source, notes: Notes) -> Path:
    """A table is walked several times, and its markup is slow to parse."""
    dump = source.new_file()
    with dump.open("w", encoding="ascii") as file:
        for row, cells in _rows(source, notes):
            typed = ([cell] if type(cell) is Typed else cell for cell in cells)
            print(json.dumps([row, *typed]), file=file)
    return dump


def _rows(source: Source, notes: Notes) -> Iterator[Row]:
    """Text outside the tables comes as rows of one cell, since it may be a title or a heading."""
    parser = _TableParser(
        source.name, OpenElements(style_sheet_in(source.blocks(whole_lines=False)))
    )
    for block in source.blocks(whole_lines=False):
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
    if parser.unshown:
        notes.doubt(
            tr(
                "rows that the page hides or strikes out are not read, such as {text}",
                text=parser.unshown,
            )
        )
    parser.end_row()
    yield from parser.take()


class _TableParser(HTMLParser):
    def __init__(self, file: str, elements: OpenElements) -> None:
        super().__init__()
        self._elements = elements
        self._file, self._done = file, list[Row]()
        self._cells: list[str] = []
        self._text: list[str] = []
        self._spanned: dict[int, tuple[int, str]] = {}  # by column: rows still to fill, with what
        self._cell: dict[str, str] | None = None  # the attributes of the one that is open
        self._unshown_day = self.unshown = ""  # in this row, and in the first that shows nothing
        self._is_footnote = self._follows_element = self._keeps_lines = False
        self._marks: set[str] = set()  # that were raised: a footnote's own need not be
        self._row = self.open_tables = self.held = 0

    def take(self) -> list[Row]:
        done, self._done = self._done, []
        return done

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        tag, given = _local(tag), _by_name(attrs)
        self.open_tables += tag == "table"
        self._keeps_lines |= tag == "pre"
        is_gone = self._elements.start(tag, given).is_gone
        if is_gone and (tag not in _ROWS or self._elements.is_inside_gone):
            return
        if tag in _CELLS:
            self._end_cell()
            self._cells += [""] * (_count(given, "index") - 1 - len(self._cells))
            self._cell = given
        elif tag in (*_ROWS, *_BLOCKS):
            self._break(tag)
        else:
            self._of_excel(tag, given)

    def _of_excel(self, tag: str, given: dict[str, str]) -> None:
        if tag == "data" and self._cell is not None:
            self._cell |= given
        elif tag == "worksheet":
            self._text.append(given.get("name", ""))

    def _break(self, tag: str) -> None:
        if tag in _ROWS or tag == "table" or self._cell is None:
            self.end_row()
        else:
            self.handle_data(" ")

    def handle_endtag(self, tag: str) -> None:
        tag, is_gone = _local(tag), self._elements.look.is_gone
        self.open_tables -= tag == "table"
        self._keeps_lines &= tag != "pre"
        self._follows_element = True
        self._elements.end(tag)
        if is_gone and self._elements.look.is_gone:
            return
        if tag in _CELLS:
            self._end_cell()
        elif tag in _ROWS or (tag == "table" and not is_gone):
            self.end_row()

    def handle_data(self, data: str) -> None:
        look, text = self._elements.look, data.strip()
        if text and not look.shows_text:
            self._unshown_day = self._unshown_day or (excerpt(text) if _DAY.match(text) else "")
            return
        if self._cell is None:
            data = self._outside_tables(data)
        self._follows_element = False
        self._add(data, is_mark=look.is_raised and bool(RAISED_MARK.fullmatch(text)))

    def _outside_tables(self, data: str) -> str:
        """End each line of preformatted text, and return what belongs to the row that is open."""
        *ended, rest = data.split("\n") if self._keeps_lines else [data]
        for line in ended:
            self._add(line, is_mark=False)
            self.end_row()
        after_label = self._follows_element and _LABEL_END.search("".join(self._text[-1:]))
        return f" {rest}" if after_label and _AMOUNT_START.match(rest) else rest

    def _add(self, data: str, *, is_mark: bool) -> None:
        shown, text = "" if is_mark else TYPED_MARK.sub("", data), data.strip()
        first, _, rest = text.partition(" ")
        begins_with_mark = shown.lstrip()[:1] != text[:1] or (rest and first in self._marks)
        if begins_with_mark and not self._has_text:
            self._is_footnote = True
        if is_mark:
            self._marks.add(text)
        self._text.append(shown)
        self.held += len(data)

    @property
    def _has_text(self) -> bool:
        return any(map(str.strip, (*self._cells, *self._text)))

    def end_row(self) -> None:
        self._end_cell()
        filled = list(filter(None, self._cells))
        if self._cells:
            self._fill_spanned()
            self._row += 1
            is_footnote = self._is_footnote and len(filled) == 1
            self._done.append((self._row, [f"# {filled[0]}"] if is_footnote else self._cells))
        if not filled:
            self.unshown = self.unshown or self._unshown_day
        self._cells, self.held, self._unshown_day, self._is_footnote = [], 0, "", False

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


def _by_name(attributes: list[tuple[str, str | None]]) -> dict[str, str]:
    return {_local(name): value or "" for name, value in attributes}


def _count(attributes: dict[str, str], name: str) -> int:
    digits = attributes.get(name, "").strip()
    return min(int(digits), limits.COLUMNS) if re.fullmatch("[0-9]{1,6}", digits) else 0
