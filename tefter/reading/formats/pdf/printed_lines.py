"""A page's words, gathered into phrases and lines."""

import re
from bisect import bisect
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import chain, pairwise
from statistics import mode
from typing import Any, NamedTuple

from attrs import frozen

from tefter.reading.formats.footnote_marks import RAISED_MARK, TYPED_MARK
from tefter.reading.formats.pdf.text_kinds import CLOCK, DATE, MONEY, PHONE, TextKind, kind_of

_SAME_BASELINE_EMS = 0.3
_WIDEST_SPACE_EMS = 0.75  # a typewriter's is 0.6
_WIDEST_UNMARKED_SPACE_EMS = 0.45


class Word(NamedTuple):
    left: float
    right: float
    baseline: float
    size: float
    is_bold: bool
    follows_space: bool
    text: str
    follows_mark: bool = False  # of a footnote


class Extent(NamedTuple):
    """A stretch across the page."""

    left: float
    right: float

    def overlap(self, other: "Extent") -> float:
        """The width that the two share, or minus the gap between them."""
        return min(self.right, other.right) - max(self.left, other.left)

    def joined(self, other: "Extent") -> "Extent":
        return Extent(min(self.left, other.left), max(self.right, other.right))

    def moved(self, points: float) -> "Extent":
        return Extent(self.left + points, self.right + points)


class Phrase(NamedTuple):
    """Words with no more than a space between them."""

    extent: Extent
    text: str
    kind: TextKind
    words: tuple[Word, ...]


def phrase_of(words: Sequence[Word]) -> Phrase:
    text = " ".join(word.text for word in words)
    return Phrase(Extent(words[0].left, words[-1].right), text, kind_of(text), tuple(words))


@frozen(eq=False)
class PrintedLine:
    phrases: tuple[Phrase, ...]

    @property
    def baseline(self) -> float:
        return self.phrases[0].words[0].baseline

    @property
    def size(self) -> float:
        return self.phrases[0].words[0].size

    @property
    def is_bold(self) -> bool:
        return all(phrase.words[0].is_bold for phrase in self.phrases)

    @property
    def texts(self) -> list[str]:
        return [phrase.text for phrase in self.phrases]

    @cached_property
    def text(self) -> str:
        return " ".join(self.texts)

    @cached_property
    def date(self) -> Phrase | None:
        """The first phrase that begins with a date, unless it is a label's value."""
        for phrase in self.phrases:
            if phrase.kind is TextKind.DATE:
                return phrase
            if phrase.text.endswith(":"):
                break
        return None

    @cached_property
    def has_values(self) -> bool:
        """Whether it holds a date, a time, an amount or a phone number, as no header does."""
        return any(pattern.search(self.text) for pattern in (DATE, CLOCK, MONEY, PHONE))

    @cached_property
    def may_be_record(self) -> bool:
        """It has a date and more, or a time of day where the date stands above the day's rows."""
        if self.date:
            rest = DATE.sub("", self.text)
            return len(self.phrases) > 2 or bool(CLOCK.search(rest) or MONEY.search(rest))
        starts = (phrase.kind for phrase in self.phrases[:2])
        has_label = re.search(r"[^\W\d]:(?: |$)", self.phrases[0].text)
        return len(self.phrases) > 2 and TextKind.CLOCK in starts and not has_label

    @cached_property
    def is_surely_record(self) -> bool:
        """It has a time of day, and an amount or a phone number, wherever it stands."""
        rest = DATE.sub("", self.text)
        has_detail = MONEY.search(rest) or PHONE.search(CLOCK.sub("", rest))
        return bool(self.may_be_record and CLOCK.search(rest) and has_detail)


Lines = Sequence[PrintedLine]


@frozen
class PrintedPage:
    number: int
    top: float
    bottom: float
    lines: list[PrintedLine]
    sideways: list[PrintedLine]  # written in another direction, as up the margin
    picture_share: float

    @property
    def is_picture(self) -> bool:
        """It has no more text than a scanner's stamp or a browser's margins add to a picture."""
        has_text = len(self.lines) > 5 or any(line.is_surely_record for line in self.lines)
        return self.picture_share > 0.4 and not has_text


def printed_page(number: int, entry: dict[str, Any]) -> PrintedPage:
    """The page that `word_dump` wrote, turned the way that most of its lines run."""
    turns = [
        _lines(Word(*word[1:]) for word in entry["words"] if word[0] == turn) for turn in range(4)
    ]
    main = max(range(4), key=lambda turn: sum(len(line.phrases) for line in turns[turn]))
    sideways = [line for turn in range(4) if turn != main for line in turns[turn]]
    top, bottom = entry["edges"][main]
    return PrintedPage(number, top, bottom, turns[main], sideways, entry["pictures"])


def _lines(words: Iterable[Word]) -> list[PrintedLine]:
    rows: list[list[Word]] = []
    for word in _without_marks(sorted(words, key=lambda word: word.baseline)):
        first = rows[-1][0] if rows else word
        is_level = word.baseline - first.baseline < _SAME_BASELINE_EMS * min(word.size, first.size)
        if rows and is_level:
            rows[-1].append(word)
        else:
            rows.append([word])
    rows = list(map(sorted, rows))
    spaces = [[b.follows_space for a, b in pairwise(row) if _is_space(a, b, False)] for row in rows]
    usual = mode(chain(*spaces, [False]))
    # A browser may print the spaces of a table and not those of a sentence in its margin.
    return [
        PrintedLine(_phrases(row, prints_spaces=mode(own) if len(own) > 4 else usual))
        for row, own in zip(rows, spaces, strict=True)
    ]


def _without_marks(downward: list[Word]) -> Iterator[Word]:
    """A footnote's mark is raised beside a larger word, or typed as "¹" or "*"."""
    baselines = [word.baseline for word in downward]
    marks: list[Word] = []
    for word in downward:
        start, end = (bisect(baselines, word.baseline + ems * word.size) for ems in (0.15, 1))
        if _is_raised(word, downward[start:end]) or not (text := TYPED_MARK.sub("", word.text)):
            marks.append(word)
        else:
            is_after = any(e.left < word.left and _touch(e, word) for e in marks[-3:])
            yield word._replace(text=text, follows_mark=is_after or not word.text.startswith(text))


def _is_raised(word: Word, lower: list[Word]) -> bool:
    beside = (each for each in lower if word.size < 0.95 * each.size and _touch(word, each))
    return bool(RAISED_MARK.fullmatch(word.text)) and any(beside)


def _touch(mark: Word, word: Word) -> bool:
    gap = max(mark.left - word.right, word.left - mark.right)
    return abs(gap) < 0.65 * word.size and word.baseline - mark.baseline < 0.7 * word.size


def _phrases(words: list[Word], prints_spaces: bool) -> tuple[Phrase, ...]:
    groups = [[words[0]]]
    for word in words[1:]:
        last = groups[-1][-1]
        if word.text == last.text and word.left - last.left < 0.1 * word.size:
            continue  # printed twice, to look bold
        if _is_space(last, word, prints_spaces):
            groups[-1].append(word)
        else:
            groups.append([word])
    return tuple(map(phrase_of, groups))


def _is_space(last: Word, word: Word, prints_spaces: bool) -> bool:
    """Where spaces are printed, a gap without one parts two cells, however narrow it is."""
    gap = word.left - last.right
    if word.follows_space or prints_spaces:
        return word.follows_space and 0 < gap < _WIDEST_SPACE_EMS * word.size
    letters = [(each.right - each.left) / len(each.text) for each in (last, word)]
    is_typewritten = max(gap, *letters) - min(gap, *letters) < 0.03 * word.size
    return is_typewritten or 0 < gap < _WIDEST_UNMARKED_SPACE_EMS * word.size


class Strip(NamedTuple):
    """Phrases that stand under one another."""

    extent: Extent
    phrases: list[Phrase]

    @property
    def kind(self) -> TextKind:
        return mode(phrase.kind for phrase in self.phrases)


def strips_of(phrases: Iterable[Phrase]) -> list[Strip]:
    strips: list[Strip] = []
    for phrase in sorted(phrases, key=lambda phrase: phrase.extent):
        if strips and phrase.extent.left < strips[-1].extent.right:
            strips[-1].phrases.append(phrase)
            strips[-1] = strips[-1]._replace(extent=strips[-1].extent.joined(phrase.extent))
        else:
            strips.append(Strip(phrase.extent, [phrase]))
    return strips
