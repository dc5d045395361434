"""What interrupts a table and is no part of it: heads, footers, footnotes and a payment slip."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import pairwise, takewhile

from domain.names import folded
from tefter.reading.formats.interface import BillWords
from tefter.reading.formats.pdf.printed_lines import Lines, PrintedLine, PrintedPage
from tefter.reading.formats.pdf.table_heads import table_heads
from tefter.reading.formats.pdf.text_kinds import MONEY

_PAGE_NUMBER = re.compile(
    r"(?i)\b(?:stran(?:ic)?a|str\.?|list|page|стран(?:иц)?а):? ?\d|(?:^| )\d{1,4} ?/ ?\d{1,4}$"
    r"|^[-– ]*\d{1,4}[-– ]*$"
)
_CARRIED = re.compile(
    r"(?i)(?:prenos|prijenos|donos)(?::| ?\d| (?:sa?|na) \w+ stran)|(?:carried|brought) forward"
)
_OF_A_SLIP = re.compile(
    "uplatnica|nalogza(?:placanje|uplatu)|uplatilac|uplatitelj|uplatioje|platitelj|svrha|iban"
    "|pozivnabroj|racunprima|ziroracun|(?:datum|mjesto)uplate|paymentslip"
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
            notes = (line.text for line in (*foot, *_footnotes(page.lines)))
            self.vat_notes |= dict.fromkeys(filter(words.excludes_vat, notes))

    def body(self, page: PrintedPage, *, keeps_top: bool) -> Lines:
        """The page's other lines. Before any table, the top is the title."""
        dropped = {*self._footer(page), *_footnotes(page.lines), *self._slip(page.lines)}
        top = [] if keeps_top else self._top(page.lines)
        dropped.update(line for line in top if self._recurs(line) and not self._is_heading(line))
        return [e for e in page.lines if e not in dropped and not _CARRIED.match(e.text)]

    def _top(self, lines: Lines) -> Lines:
        """The first lines of a header that wraps recur too."""
        head = next(table_heads(lines[:_MOST_LINES], self._words), None)
        return self._outer(lines[: head.first] if head else lines)

    def _footer(self, page: PrintedPage) -> Iterator[PrintedLine]:
        foot_begins = page.bottom - _FOOT_SHARE * (page.bottom - page.top)
        for line, above in zip(self._outer(page.lines[::-1]), page.lines[-2::-1], strict=False):
            is_low = line.baseline > max(foot_begins, above.baseline + 2 * line.size)
            if (self._recurs(line) or is_low) and not self._is_lone_heading(line):
                yield line

    def _slip(self, lines: Lines) -> Iterator[PrintedLine]:
        """From a slip's first label to the next record or header, but for the headings."""
        labels = {line: _OF_A_SLIP.findall(folded(line.text)) for line in lines}
        is_in_slip, has_slip = False, len(set().union(*labels.values())) > 1
        for line in lines if has_slip else ():
            is_table = line.is_surely_record or (self._columns(line) > 2 and not labels[line])
            is_in_slip = not is_table and (is_in_slip or bool(labels[line]))
            if is_in_slip and not self._is_lone_heading(line):
                yield line

    def _outer(self, inward: Lines) -> Lines:
        """The lines from one edge up to the first that belongs to a table."""
        return list(takewhile(lambda line: not self._is_of_table(line), inward[:_MOST_LINES]))

    def _is_of_table(self, line: PrintedLine) -> bool:
        if _PAGE_NUMBER.search(line.text) and not MONEY.search(line.text):
            return False
        if not line.has_values:
            return self._columns(line) > 1
        is_record = line.may_be_record and (len(line.phrases) > 2 or line.is_surely_record)
        is_day = bool(line.date) and len(line.phrases) == 1
        return is_record or is_day or self._words.names_total(line.text)

    def _columns(self, line: PrintedLine) -> int:
        return sum(bool(self._words.column_of(text)) for text in line.texts)

    def _recurs(self, line: PrintedLine) -> bool:
        # A wrapped cell may well recur, but it is one short phrase that begins with a small letter.
        is_fragment = line.text[0].islower() and "." not in line.text
        is_repeated = self._counts[_key(line)] > 1 and not is_fragment
        return is_repeated or bool(_PAGE_NUMBER.search(line.text))

    def _is_lone_heading(self, line: PrintedLine) -> bool:
        return len(line.phrases) == 1 and self._is_heading(line)

    def _is_heading(self, line: PrintedLine) -> bool:
        return self._words.names_line(line.text) or any(map(self._words.names_service, line.texts))


def _footnotes(lines: Lines) -> Iterator[PrintedLine]:
    """Each sentence that begins with a mark, and the lines that it runs on to."""
    is_note = False
    for above, line in pairwise(lines):
        runs_on = is_note and line.baseline - above.baseline < 1.5 * line.size
        if is_note := len(line.phrases) == 1 and (runs_on or line.phrases[0].words[0].follows_mark):
            yield line


def _key(line: PrintedLine) -> tuple[str, int]:
    return re.sub(r"\d+", "0", line.text), round(line.baseline)
