"""Finds a table's header among a page's lines. Its cells may wrap over several of them."""

import itertools
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from attrs import frozen

from tefter.reading.formats.interface import BillWords
from tefter.reading.formats.pdf.printed_lines import (
    Extent,
    Phrase,
    PrintedLine,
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


@frozen
class TableHead:
    first: int  # the index of its first line
    end: int  # and of the line after its last
    cells: tuple[HeadCell, ...]


def table_heads(lines: Sequence[PrintedLine], words: BillWords) -> Iterator[TableHead]:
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
                yield TableHead(start, end, tuple(cells))
                break


def unknown_heads(lines: Sequence[PrintedLine], words: BillWords) -> Iterator[TableHead]:
    """Lines of words straight above a record, for a bill in which no header is recognised."""
    for index, (line, below) in enumerate(itertools.pairwise(lines)):
        if len(line.phrases) > 2 and _may_be_head(line) and below.may_be_record:
            yield TableHead(index, index + 1, tuple(_stacked([line], words)))


def _may_be_head(line: PrintedLine) -> bool:
    has_label = any(phrase.text.endswith(":") for phrase in line.phrases[:-1]) and not all(
        phrase.text.endswith(":") for phrase in line.phrases
    )
    return line.text.count(" ") < _MOST_WORDS and not line.has_values and not has_label


def _farthest(lines: Sequence[PrintedLine], seed: int, onward: range, words: BillWords) -> int:
    """The last line in one direction that is still part of the header on the line `seed`."""
    reached = seed
    for index in onward[:_MOST_LINES_EACH_WAY]:
        line, near = lines[index], lines[reached]
        is_close = abs(line.baseline - near.baseline) < _WIDEST_LEADING_EMS * near.size
        if not (is_close and _may_be_head(line)):
            break
        so_far = lines[min(seed, reached) : max(seed, reached) + 1]
        longer = lines[min(seed, index) : max(seed, index) + 1]
        if not _belongs(line, near, _stacked(so_far, words), _stacked(longer, words), words):
            break
        reached = index
    return reached


def _belongs(
    line: PrintedLine,
    near: PrintedLine,
    before: list[HeadCell],
    after: list[HeadCell],
    words: BillWords,
) -> bool:
    """A heading or a title may stand as close to the header as the header's own lines do."""
    changed = [cell for cell in after if cell not in before]
    if changed and all(cell.column for cell in changed) and len(after) >= len(before):
        return True
    is_alike = abs(line.size - near.size) < 0.1 and line.is_bold == near.is_bold
    is_wrapped = abs(line.baseline - near.baseline) < 1.6 * near.size
    if not (is_alike and is_wrapped) or ":" in line.text or len(after) < len(before):
        return False
    if len(line.phrases) > 1:
        return not any(words.names_service(phrase.text) for phrase in line.phrases[:1])
    extent = line.phrases[0].extent
    touched = [cell for cell in before if cell.extent.overlap(extent) > 0]
    is_at_margin = extent.left < before[0].extent.right
    return len(touched) == 1 and not is_at_margin and not words.names_service(line.text)


def _stacked(lines: Sequence[PrintedLine], words: BillWords) -> list[HeadCell]:
    """The cells that these lines make. A phrase above several cells belongs to each of them."""
    rows = [_head_phrases(line, words) for line in lines]
    spanning = [
        phrase
        for row, below in itertools.pairwise(rows)
        for phrase in row
        if sum(phrase.extent.overlap(other.extent) > 0 for other in below) > 1
    ]
    cells = []
    for extent, members in strips_of(each for row in rows for each in row if each not in spanning):
        members.sort(key=lambda phrase: phrase.words[0].baseline)
        text = " ".join(phrase.text for phrase in members)
        above = [phrase.text for phrase in spanning if phrase.extent.overlap(extent) > 0]
        whole = " ".join([*above, text])
        text = whole if words.column_of(whole) or not words.column_of(text) else text
        cells.append(HeadCell(extent, text, words.column_of(text)))
    return cells


def _head_phrases(line: PrintedLine, words: BillWords) -> list[Phrase]:
    """A line's phrases, mended where a space's width parts one header or joins two."""
    phrases: list[Phrase] = []
    for phrase in line.phrases:
        last = phrases[-1] if phrases else None
        if last and -last.extent.overlap(phrase.extent) < 0.4 * line.size:
            columns = {words.column_of(last.text), words.column_of(phrase.text)} - {None}
            if len(columns) < 2 and words.column_of(f"{last.text} {phrase.text}"):
                phrase = phrase_of(phrases.pop().words + phrase.words)
        phrases.append(phrase)
    return [part for phrase in phrases for part in _known_parts(phrase, words) or [phrase]]


def _known_parts(phrase: Phrase, words: BillWords) -> list[Phrase]:
    """The phrase as a run of known headers, each as long as it can be. Empty if it is not one."""
    parts, rest = [], phrase.words
    while rest:
        starts = (phrase_of(rest[:length]) for length in range(min(len(rest), 8), 0, -1))
        part = next((start for start in starts if words.column_of(start.text)), None)
        if part is None:
            return []
        parts.append(part)
        rest = rest[len(part.words) :]
    return parts
