"""Finds a table's header among a page's lines. Its cells may wrap over several of them."""

from collections.abc import Iterator
from itertools import chain, pairwise
from typing import NamedTuple

from tefter.reading.formats.interface import BillWords
from tefter.reading.formats.pdf.printed_lines import (
    Extent,
    Lines,
    Phrase,
    PrintedLine,
    Strip,
    phrase_of,
    strips_of,
)

_MOST_LINES_EACH_WAY = 3
_WIDEST_LEADING_EMS = 2.1
_MOST_WORDS = 60


class HeadCell(NamedTuple):
    extent: Extent
    text: str
    column: str | None


class TableHead(NamedTuple):
    first: int  # the index of its first line
    end: int  # and of the line after its last
    cells: list[HeadCell]


def table_heads(lines: Lines, words: BillWords) -> Iterator[TableHead]:
    end = 0
    for index, line in enumerate(lines):
        if index < end or len(line.phrases) < 2 or not _may_be_head(line):
            continue
        first = _farthest(lines, index, range(index - 1, end - 1, -1), words)
        last = _farthest(lines, index, range(index + 1, len(lines)), words)
        for start, stop in dict.fromkeys([(first, last), (index, last), (index, index)]):
            cells = _stacked(lines[start : stop + 1], words)
            if words.is_header([cell.text for cell in cells]):
                end = stop + 1
                yield TableHead(start, end, cells)
                break


def unknown_heads(lines: Lines, words: BillWords) -> Iterator[TableHead]:
    """Lines of words straight above a record, for a bill in which no header is recognised."""
    for index, (line, below) in enumerate(pairwise(lines)):
        if len(line.phrases) > 2 and _may_be_head(line) and below.may_be_record:
            yield TableHead(index, index + 1, _stacked([line], words))


def _may_be_head(line: PrintedLine) -> bool:
    labels = [text.endswith(":") for text in line.texts]
    has_label = any(labels[:-1]) and not all(labels)
    return line.text.count(" ") < _MOST_WORDS and not line.has_values and not has_label


def _farthest(lines: Lines, seed: int, onward: range, words: BillWords) -> int:
    """The last line in one direction that is still part of the header on the line `seed`."""
    reached, cells = seed, _stacked([lines[seed]], words)
    for index in onward[:_MOST_LINES_EACH_WAY]:
        line, near = lines[index], lines[reached]
        leading_ems = abs(line.baseline - near.baseline) / near.size
        if leading_ems >= _WIDEST_LEADING_EMS or not _may_be_head(line):
            break
        longer = _stacked(lines[min(seed, index) : max(seed, index) + 1], words)
        are_known = {bool(cell.column) for cell in longer if cell not in cells} == {True}
        is_wrapped = leading_ems < 1.6 and _is_rest_of_cells(line, near, cells, words)
        if not 0 <= len(longer) - len(cells) <= len(line.phrases) or not (are_known or is_wrapped):
            break
        reached, cells = index, longer
    return reached


def _is_rest_of_cells(
    line: PrintedLine, near: PrintedLine, cells: list[HeadCell], words: BillWords
) -> bool:
    """A heading or a title may stand as close to the header as the header's own lines do."""
    is_alike = abs(line.size - near.size) < 0.1 and line.is_bold == near.is_bold
    if not is_alike or ":" in line.text or words.names_service(line.texts[0]):
        return False
    touched = [cell for cell in cells if cell.extent.overlap(line.phrases[0].extent) > 0]
    return len(line.phrases) > 1 or (len(touched) == 1 and touched != cells[:1])


def _stacked(lines: Lines, words: BillWords) -> list[HeadCell]:
    """The cells that these lines make. A phrase above several cells belongs to each of them."""
    rows = [list(chain(*(_parts(each, words) for each in line.phrases))) for line in lines]
    spanning = [
        each for row, below in pairwise(rows) for each in row if len(_over(each, below)) > 1
    ]
    strips = strips_of(each for each in chain(*rows) if each not in spanning)
    return [_cell(strip, _over(strip, spanning), words) for strip in strips]


def _over(place: Phrase | Strip, others: list[Phrase]) -> list[str]:
    return [other.text for other in others if other.extent.overlap(place.extent) > 0]


def _cell(strip: Strip, above: list[str], words: BillWords) -> HeadCell:
    own = " ".join(e.text for e in sorted(strip.phrases, key=lambda e: e.words[0].baseline))
    whole = " ".join([*above, own])
    text = whole if words.column_of(whole) or not words.column_of(own) else own
    return HeadCell(strip.extent, text, words.column_of(text))


def _parts(phrase: Phrase, words: BillWords) -> list[Phrase]:
    """The phrase as a run of known headers, each as long as it can be, or else whole."""
    parts, rest = [], phrase.words
    while rest:
        starts = (phrase_of(rest[:length]) for length in range(min(len(rest), 8), 0, -1))
        if not (part := next((start for start in starts if words.column_of(start.text)), None)):
            return [phrase]
        parts.append(part)
        rest = rest[len(part.words) :]
    return parts
