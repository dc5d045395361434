"""Joins the lines of a row whose cells wrap. Its date may be on its first, middle or last line."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

from tefter.reading.formats.interface import BillWords
from tefter.reading.formats.pdf.column_grid import Grid
from tefter.reading.formats.pdf.printed_lines import Lines, PrintedLine
from tefter.reading.formats.pdf.text_kinds import UNIT, TextKind, kind_of, suits

_WIDEST_LEADING_EMS = 1.75
_TIGHT_LEADING_EMS = 1.4
_FARTHEST_ROW_EMS = 3.2
_EQUAL_POINTS = 0.9  # a browser rounds each line to a whole pixel
_NEVER_WRAPPED = (TextKind.DECIMAL, TextKind.DATE)


class RowJoiner:
    """Knows the lines under one header that each begin a record, and finds the rest of each."""

    def __init__(self, grid: Grid, records: Lines, words: BillWords) -> None:
        self._grid, self._records, self._words = grid, set(records), words
        self._usual = records[0]
        self._row_pitch = float("inf")

    def rows(self, lines: Lines) -> Iterator[list[PrintedLine]]:
        """Each record's lines together, and every other line alone."""
        neighbours = (two for two in pairwise(lines) if self._records.issuperset(two))
        self._row_pitch = min((_leading(*two) for two in neighbours), default=float("inf"))
        places = [index for index, line in enumerate(lines) if line in self._records]
        start = 0
        row: list[PrintedLine] = []
        for place in [*places, len(lines)]:
            between, record = list(lines[start:place]), lines[place : place + 1]
            tail, head = self._shares(row[-1:], between, record)
            if row:
                yield row + between[:tail]
            yield from ([line] for line in between[tail : len(between) - head])
            row, start = [*between[len(between) - head :], *record], place + 1

    def is_cut_from_row(self, line: PrintedLine, lines: Lines) -> bool:
        """Whether a line at the very top or foot may be the rest of a row on another page."""
        place = lines.index(line)
        edges = lines[: place + 1], lines[place:]
        is_at_edge = any(len(edge) < 3 and all(map(self._is_fragment, edge)) for edge in edges)
        if not is_at_edge or any(phrase.kind in _NEVER_WRAPPED for phrase in line.phrases):
            return False
        beside = lines[max(place - 1, 0) : place + 2]
        is_heading = self._grid.placed(line)[0][0] == 0 and self._words.names_service(line.text)
        return not is_heading and not any(self._is_far(line, each) for each in beside)

    def undated_records(self, lines: Lines) -> Iterator[PrintedLine]:
        """Lines with an amount or a number that follow on from a record, or lead up to one."""
        for onward in (lines, lines[::-1]):
            last = None
            for line in onward:
                if line in self._records:
                    last = line
                elif last and not self._is_far(last, line) and self._is_like_record(line):
                    yield (last := line)
                else:
                    last = last if self._is_fragment(line) else None

    def _is_like_record(self, line: PrintedLine) -> bool:
        has_value = any(each.kind in (TextKind.DECIMAL, TextKind.PHONE) for each in line.phrases)
        is_labelled = line.texts[0].endswith(":") or self._words.names_total(line.text)
        is_labelled |= self._words.names_line(line.text)
        is_plain = self._usual.is_bold or not line.is_bold
        return has_value and len(line.phrases) > 1 and is_plain and not is_labelled

    def _is_far(self, line: PrintedLine, other: PrintedLine) -> bool:
        return _leading(line, other) > _FARTHEST_ROW_EMS * self._usual.size

    def _is_fragment(self, line: PrintedLine) -> bool:
        """Whether it could be the rest of some cells, by its type and by where it stands."""
        usual = self._usual
        if line.size > usual.size + 0.1 or (line.is_bold and not usual.is_bold):
            return False
        is_heading = self._grid.placed(line)[0][0] == 0 and self._words.names_line(line.text)
        if is_heading or self._words.names_total(line.text):
            return False
        return self._grid.fits(line) and all(
            suits(phrase.kind, self._grid.head[index].column) or UNIT.fullmatch(phrase.text)
            for index, phrase in self._grid.placed(line)
        )

    def _shares(self, above: Lines, between: Lines, below: Lines) -> tuple[int, int]:
        """How many of the lines between two records go with the one above, and the one below."""
        tail = self._reach(above[0], between) if above else 0
        head = self._reach(below[0], between[::-1]) if below else 0
        if tail + head <= len(between):
            return tail, head
        leadings = [_leading(*two) for two in pairwise([*above, *between, *below])]
        cuts = range(len(between) - head, tail + 1)
        widest = max(leadings[cut] for cut in cuts)
        likely = [cut for cut in cuts if leadings[cut] > widest - _EQUAL_POINTS]
        cut = max(likely, key=lambda cut: (self._begins_row([*between[cut:], *below]), cut))
        return cut, len(between) - cut

    def _begins_row(self, lines: Lines) -> bool:
        """Where rows are no farther apart than lines, a small letter shows the middle of a cell."""
        first: dict[int, str] = {}
        for line in lines:
            for index, phrase in self._grid.placed(line):
                first.setdefault(index, phrase.text)
        events = [index for index, cell in enumerate(self._grid.head) if cell.column == "event"]
        return all(index in first and not first[index][0].islower() for index in events)

    def _reach(self, record: PrintedLine, onward: Lines) -> int:
        """How many lines in one direction may belong to a record."""
        cells, near = self._grid.cells(record), record
        for count, line in enumerate(onward):
            if not (self._is_close(near, line) and self._is_fragment(line)):
                return count
            for index, phrase in self._grid.placed(line):
                if phrase.kind in _NEVER_WRAPPED and kind_of(cells[index]) is phrase.kind:
                    return count
            near = line
        return len(onward)

    def _is_close(self, line: PrintedLine, other: PrintedLine) -> bool:
        leading, size = _leading(line, other), self._usual.size
        is_inside_row = leading < self._row_pitch - _EQUAL_POINTS
        return leading < size * (_WIDEST_LEADING_EMS if is_inside_row else _TIGHT_LEADING_EMS)


def _leading(line: PrintedLine, other: PrintedLine) -> float:
    return abs(other.baseline - line.baseline)


def joined_cells(upper: Sequence[str], lower: Sequence[str]) -> list[str]:
    return [_joined(*two) if all(two) else "".join(two) for two in zip(upper, lower, strict=True)]


def _joined(upper: str, lower: str) -> str:
    if kind_of(upper) is TextKind.PHONE and kind_of(lower) is TextKind.WORDS:
        return f"{upper} ({lower.strip('()')})"  # a name or a network under the number
    if re.search(r"[^\W\d]-$", upper) and lower[0].islower():
        return upper[:-1] + lower
    return upper + lower if re.search(r"\S[-/]$", upper) else f"{upper} {lower}"
