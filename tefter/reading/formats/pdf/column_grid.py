"""Decides which column each phrase is in, with no help from ruled lines.

A header need not stand straight above its values: it may be centred over a wide column, or be on
an earlier page. So the records' phrases are gathered into strips, and the strips are given to the
headers in order, by how near each is and whether its values suit the header.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from tefter.reading.formats.pdf.printed_lines import (
    Extent,
    Phrase,
    PrintedLine,
    Strip,
    phrase_of,
    strips_of,
)
from tefter.reading.formats.pdf.table_heads import HeadCell
from tefter.reading.formats.pdf.text_kinds import DASHES, DATE, UNIT, TextKind, suits

# What each doubtful choice costs, against one for every two ems between a strip and its header.
_FARTHEST_COST = 7
_UNSUITED_COST = 12
_NO_HEADER_COST = 10
_SHARED_HEADER_COST = 1
_TWO_VALUES_COST = 12


class Grid:
    """The columns of one run of records. A strip under no header gets a column at the end."""

    def __init__(self, head: Sequence[HeadCell], records: Sequence[PrintedLine]) -> None:
        self.head = list(head)
        self._strips: list[tuple[Extent, int]] = []
        phrases = (part for line in records for part in self._parted(line))
        strips = strips_of(p for p in phrases if not self._bridges(p) and p.text not in DASHES)
        for strip, index in zip(strips, _headers_of(strips, head), strict=True):
            if index is None:
                index = len(self.head)
                self.head.append(HeadCell(strip.extent, "", None))
            self._strips.append((strip.extent, index))

    def learnt_head(self) -> list[HeadCell]:
        """The header with each cell as wide as its values, to read the next page by."""
        cells = list(self.head)
        for extent, index in self._strips:
            cells[index] = cells[index]._replace(extent=extent)
        return [cell for cell in cells if cell.text]

    def placed(self, line: PrintedLine) -> list[tuple[int, Phrase]]:
        """A dash before an amount is its minus, unless it stands in a column for a blank."""
        phrases = list(self._parted(line))
        anchors = [
            after
            if each.text in DASHES and after.kind is TextKind.DECIMAL and not self._touched(each)
            else each
            for each, after in pairwise(phrases + phrases[-1:])
        ]
        return list(zip(map(self._index_of, anchors), phrases, strict=True))

    def cells(self, line: PrintedLine) -> list[str]:
        cells = [""] * len(self.head)
        for index, phrase in self.placed(line):
            cells[index] = f"{cells[index]} {phrase.text}".strip()
        return cells

    def fits(self, line: PrintedLine) -> bool:
        """Whether each of its phrases stands in one column, as a sentence's do not."""
        return all(len({index for _, index in self._touched(e)}) == 1 for e in line.phrases)

    def _places(self) -> list[tuple[Extent, int]]:
        return self._strips + [(cell.extent, index) for index, cell in enumerate(self.head)]

    def _touched(self, phrase: Phrase) -> list[tuple[Extent, int]]:
        return [each for each in self._places() if each[0].overlap(phrase.extent) > 0]

    def _index_of(self, phrase: Phrase) -> int:
        for extent, index in self._strips:
            if extent.joined(phrase.extent) == extent:
                return index
        touched = self._touched(phrase)
        suited = [each for each in touched if suits(phrase.kind, self.head[each[1]].column)]
        if suited and phrase.kind is TextKind.WORDS:
            return min(suited)[1]  # long words run on to the right
        places = suited or touched or self._places()
        return max(places, key=lambda place: place[0].overlap(phrase.extent))[1]

    def _bridges(self, phrase: Phrase) -> bool:
        return sum(cell.extent.overlap(phrase.extent) > 0 for cell in self.head) > 1

    def _parted(self, line: PrintedLine) -> Iterator[Phrase]:
        """Its phrases, cut where only a space's width lies between two columns."""
        for phrase in line.phrases:
            if len(phrase.words) == 1 or not self._bridges(phrase):
                yield phrase
                continue
            cuts = [0, *filter(None, (self._cut(phrase, *two) for two in pairwise(self.head)))]
            for start, end in pairwise(sorted({*cuts, len(phrase.words)})):
                yield phrase_of(phrase.words[start:end])

    @staticmethod
    def _cut(phrase: Phrase, left: HeadCell, right: HeadCell) -> int | None:
        """The index of the word with which the right of two columns begins, if one does."""
        if min(left.extent.overlap(phrase.extent), right.extent.overlap(phrase.extent)) <= 0:
            return None
        found = []
        for index, (last, word) in enumerate(pairwise(phrase.words), 1):
            if word.left < left.extent.right or last.right > right.extent.left + 0.5:
                continue
            is_aligned = abs(word.left - right.extent.left) < 0.5
            is_figure = [each.text.lstrip("+-")[:1].isdigit() for each in (last, word)]
            if is_aligned or (any(is_figure) and not UNIT.fullmatch(word.text)):
                found.append((not is_aligned, is_figure[0] == is_figure[1], index))
        return min(found)[2] if found else None


def _headers_of(strips: list[Strip], head: Sequence[HeadCell]) -> list[int | None]:
    """The cheapest way to give strips to headers from left to right."""
    # By the last header taken so far: the cost, the choices, and that header's last strip.
    best: dict[int, tuple[float, list[int | None], Strip | None]] = {-1: (0, [], None)}
    for strip in strips:
        costs = [_cost(strip, cell) for cell in head]
        after = {
            last: (cost + _NO_HEADER_COST, [*chosen, None], neighbour)
            for last, (cost, chosen, neighbour) in best.items()
        }
        for last, (cost, chosen, neighbour) in best.items():
            for index in range(max(last, 0), len(head)):
                shared = _sharing_cost(neighbour, strip) if neighbour and index == last else 0
                total = cost + costs[index] + shared
                if index not in after or total < after[index][0]:
                    after[index] = total, [*chosen, index], strip
        best = after
    return min(best.values(), key=lambda way: way[0])[1]


def _cost(strip: Strip, cell: HeadCell) -> float:
    gap_ems = -strip.extent.overlap(cell.extent) / strip.phrases[0].words[0].size
    values = [phrase for phrase in strip.phrases if not UNIT.fullmatch(phrase.text)]
    unsuited = sum(not suits(phrase.kind, cell.column) for phrase in values) / len(strip.phrases)
    if gap_ems < 0:
        return unsuited * _UNSUITED_COST / 2  # straight under a header, even odd values are its own
    return 1 + min(gap_ems / 2, _FARTHEST_COST) + unsuited * _UNSUITED_COST


def _sharing_cost(left: Strip, right: Strip) -> float:
    """One cell may be a date and a time, a figure and its unit, or several words."""
    rows = {round(phrase.words[0].baseline) for phrase in left.phrases}
    beside = [phrase for phrase in right.phrases if round(phrase.words[0].baseline) in rows]
    is_one_value = (
        all(UNIT.fullmatch(phrase.text) for phrase in beside)
        or (right.kind is TextKind.CLOCK and bool(DATE.fullmatch(left.phrases[0].text.rstrip("."))))
        or (
            left.kind is right.kind
            and -left.extent.overlap(right.extent) < beside[0].words[0].size / 2
        )
    )
    return _SHARED_HEADER_COST if is_one_value else _TWO_VALUES_COST
