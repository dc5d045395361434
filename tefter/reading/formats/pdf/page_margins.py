"""Running heads and footers, which interrupt a table and are no part of it."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import takewhile

from tefter.reading.formats.interface import BillWords
from tefter.reading.formats.pdf.printed_lines import PrintedLine, PrintedPage
from tefter.reading.formats.pdf.text_kinds import MONEY

_PAGE_NUMBER = re.compile(
    r"(?i)\b(?:stran(?:ic)?a|str\.?|list|page|стран(?:иц)?а):? ?\d|(?:^| )\d{1,4} ?/ ?\d{1,4}$"
    r"|^[-– ]*\d{1,4}[-– ]*$"
)
_CARRIED = re.compile(
    r"(?i)(?:prenos|prijenos|donos)(?::| ?\d| (?:sa?|na) \w+ stran)|(?:carried|brought) forward"
)
_MOST_LINES = 12
_FOOT_SHARE = 0.07  # of the page's height


class PageMargins:
    """Learns from a document's first pages which lines recur at their top and their foot."""

    def __init__(self, pages: Iterable[PrintedPage], words: BillWords) -> None:
        self._words = words
        self._counts: Counter[tuple[str, int]] = Counter()
        self.vat_notes: dict[str, None] = {}
        for page in pages:
            top, foot = self._outer(page.lines), self._outer(page.lines[::-1])
            self._counts.update({_key(line) for line in (*top, *foot)})
            self.vat_notes |= {e.text: None for e in foot if words.excludes_vat(e.text)}

    def body(self, page: PrintedPage, *, keeps_top: bool) -> list[PrintedLine]:
        """The page's lines without its margins. Before any table, the top is the title."""
        top = [] if keeps_top else self._outer(page.lines)
        dropped = {line for line in top if self._recurs(line) and not self._is_heading(line)}
        foot_begins = page.bottom - _FOOT_SHARE * (page.bottom - page.top)
        foot = self._outer(page.lines[::-1])
        for line, above in zip(foot, page.lines[-2::-1], strict=False):
            is_apart = line.baseline - above.baseline > 2 * line.size
            is_low = line.baseline > foot_begins and is_apart
            is_heading = self._words.names_service(line.text) and len(line.phrases) == 1
            if (self._recurs(line) or is_low) and not is_heading:
                dropped.add(line)
        return [e for e in page.lines if e not in dropped and not _CARRIED.match(e.text)]

    def _outer(self, inward: Sequence[PrintedLine]) -> list[PrintedLine]:
        """The lines from one edge up to the first that belongs to a table."""
        return list(takewhile(lambda line: not self._is_of_table(line), inward[:_MOST_LINES]))

    def _is_of_table(self, line: PrintedLine) -> bool:
        if _PAGE_NUMBER.search(line.text) and not MONEY.search(line.text):
            return False
        if line.has_values:
            is_record = line.may_be_record and (len(line.phrases) > 2 or line.is_surely_record)
            is_day = bool(line.date) and len(line.phrases) == 1
            return is_record or is_day or self._words.names_total(line.text)
        return sum(bool(self._words.column_of(text)) for text in _texts(line)) > 1

    def _recurs(self, line: PrintedLine) -> bool:
        if _PAGE_NUMBER.search(line.text):
            return True
        # A wrapped cell may well recur, but it is one short phrase that begins with a small letter.
        is_fragment = line.text[0].islower() and "." not in line.text
        return self._counts[_key(line)] > 1 and not is_fragment

    def _is_heading(self, line: PrintedLine) -> bool:
        words = self._words
        return words.names_line(line.text) or any(map(words.names_service, _texts(line)))


def _texts(line: PrintedLine) -> Iterator[str]:
    return (phrase.text for phrase in line.phrases)


def _key(line: PrintedLine) -> tuple[str, int]:
    return re.sub(r"\d+", "0", line.text), round(line.baseline)
