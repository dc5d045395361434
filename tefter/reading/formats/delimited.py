"""Rows of a CSV or TSV file."""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import chain, islice

from attrs import evolve

from domain.errors import InputError
from domain.translation import tr
from tefter.reading import limits
from tefter.reading.formats.interface import FormatHints, Row, Table
from tefter.reading.formats.source import Source, row_too_long

DELIMITERS = {",": "commas", ";": "semicolons", "\t": "tabs", "|": "bars"}
_END = "\0"  # no text holds it, so it is a row of its own unless a quotation is left open
_SEP_LINE = re.compile(r'\s*"?sep=(.)"?[,;\t ]*[\r\n]', re.IGNORECASE)


class Delimited:
    def holds(self, source: Source) -> bool:
        return True

    def read(self, source: Source, hints: FormatHints) -> list[Table]:
        delimiter = hints.delimiter or _delimiter_of_header(source.start(), hints.is_header)
        if not delimiter:
            from tefter.reading.formats.pasted.pasted_text import pasted_table

            if table := pasted_table(source, hints):
                return [table]
            delimiter = _most_regular(source.start(), DELIMITERS)
        hints.notes.form = f"CSV, {source.encoding_name}, {DELIMITERS.get(delimiter, delimiter)}"
        rows = partial(_rows, source, delimiter)
        return [Table(source.name, rows, delimiter=delimiter, may_be_cut=_ends_mid_line(source))]


def split_if_one_column(table: Table, hints: FormatHints) -> Table:
    """Split the rows that a spreadsheet, expecting another delimiter, left whole in one cell."""
    first = list(islice((cells for _, cells in table.rows(False) if any(cells)), 10))
    if any(any(cells[1:]) for cells in first):
        return table
    for delimiter in DELIMITERS:
        if any(hints.is_header(_split(cells, delimiter)) for cells in first):
            return evolve(table, rows=partial(_split_rows, table, delimiter), delimiter=delimiter)
    return table


def _split_rows(table: Table, delimiter: str, watched: bool) -> Iterator[Row]:
    return ((row, _split(cells, delimiter)) for row, cells in table.rows(watched))


def _delimiter_of_header(start: str, is_header: Callable[[list[str]], bool]) -> str | None:
    """The one that a sep= line names, or that makes a header."""
    if (declared := _SEP_LINE.match(start)) and declared[1] not in '"\r':
        return declared[1]
    present = (delimiter for delimiter in DELIMITERS if delimiter in start)
    fitting = [each for each in present if any(map(is_header, _rows_of_cells(start, each)))]
    return _most_regular(start, fitting) if fitting[1:] else next(iter(fitting), None)


def _most_regular(start: str, delimiters: Iterable[str]) -> str:
    def regularity(delimiter: str) -> int:
        widths = Counter(map(len, _rows_of_cells(start, delimiter)))
        return max((rows * min(width, 5) for width, rows in widths.items()), default=0)

    return max(delimiters, key=regularity)


def _rows_of_cells(start: str, delimiter: str) -> Iterator[list[str]]:
    """Yield those of the first rows that the delimiter splits."""
    reader = csv.reader(io.StringIO(start, newline=""), delimiter=delimiter, skipinitialspace=True)
    return islice((row for row in reader if row[1:] and any(row)), limits.ROWS_ABOVE_HEADER + 1)


def _rows(source: Source, delimiter: str, watched: bool) -> Iterator[Row]:
    """Each row that is not empty, with the number of the line that it starts on."""
    done = 0

    def blocks() -> Iterator[Iterator[str]]:
        pending, seen = 0, 0
        for block in source.blocks(whole_lines=True, watched=watched):
            yield io.StringIO(block.rstrip("\x1a"), newline="")
            pending, seen = pending + len(block) if seen == done else 0, done
            if pending > limits.ROW_BYTES:
                raise row_too_long(tr("{file}, row {done}", file=source.name, done=done + 1))
        yield iter([_END])

    reader = csv.reader(chain.from_iterable(blocks()), delimiter=delimiter, skipinitialspace=True)
    try:
        for cells in reader:
            row, done = done + 1, reader.line_num
            if row != done:
                _check_quotation(
                    tr("{file}, row {row}", file=source.name, row=row), cells, delimiter
                )
            if cells and cells[0] != _END:
                yield row, cells
    except csv.Error:
        raise InputError(
            tr(
                "{file}, row {done}: a cell is longer than the limit of {field_size_limit:,} "
                "characters. Look for a quotation mark that is not closed.",
                file=source.name,
                done=done + 1,
                field_size_limit=csv.field_size_limit(),
            )
        ) from None


def _split(cells: list[str], delimiter: str) -> list[str]:
    """A row that stands whole in its first cell. Further cells stay, and so make it a bad row."""
    try:
        first = next(csv.reader(cells[:1], delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error:
        return cells
    return first + cells[1:] if any(cells[1:]) else first


def _check_quotation(place: str, cells: list[str], delimiter: str) -> None:
    """A stray quotation mark would swallow the rows after it without a sign."""
    if cells[-1].endswith(_END):
        raise InputError(
            tr(
                "{place}: a quotation mark is never closed. Close it, or if the file is cut "
                "off, get a whole copy.",
                place=place,
            )
        )
    for cell in cells:
        for line in cell.splitlines()[1:]:
            if line.count(delimiter) >= max(len(cells) - 2, 2) and re.search(r"\d[-./]\d", line):
                raise InputError(
                    tr(
                        "{place}: a quotation mark opens a cell that swallows the next rows. "
                        "Close it or remove it.",
                        place=place,
                    )
                )


def _ends_mid_line(source: Source) -> bool:
    with source.path.open("rb") as file:
        file.seek(max(source.path.stat().st_size - 4, 0))
        return not file.read().rstrip(b"\0\x1a").endswith((b"\n", b"\r"))
