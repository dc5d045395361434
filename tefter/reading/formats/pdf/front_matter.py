"""What a bill says before its first table: a title, an address, and perhaps pages of summary."""

import re
from collections.abc import Iterator

from attrs import evolve

from tefter.reading.formats.interface import BillWords
from tefter.reading.formats.pdf.printed_rows import PrintedRow, RowKind
from tefter.reading.formats.pdf.text_kinds import MONEY, PHONE

_FIRST_LINES, _LAST_LINES, _MOST_LINES = 1, 2, 40
_BESIDES_USAGE = re.compile(r"(?i)naknad|pretplat|minimaln|\bpdv|\bvat|\bfee|\bdug|\brata|popust")
_OF_USAGE = re.compile(r"(?i)potrošnj|promet|saobraćaj|usage")
_DAY_AND_MONTH = re.compile(r"(\d\d?)(?:\. ?(\d\d?)\.|/(\d\d?))(?=$| \d\d?:)")
_STATED_DAY = re.compile(r"\b[0-3]?\d[./] ?(0?[1-9]|1[0-2])[./] ?(20\d\d)\b")


class FrontMatter:
    def __init__(self, rows: list[PrintedRow], words: BillWords) -> None:
        self._rows, self._words = rows, words
        self._stated = _STATED_DAY.search(" ".join(row.text for row in rows))
        self.has_lent_year = False

    def kept(self) -> Iterator[PrintedRow]:
        """The lines that bear on the records. A summary's headings would be taken for theirs."""
        count = 0
        for index, row in enumerate(self._rows):
            if self._is_of_summary(index) and self._words.excludes_vat(row.text):
                continue  # an invoice's amounts may be without VAT, and its listing's with it
            is_last = len(self._rows) - index <= _LAST_LINES
            count += (is_telling := index < _FIRST_LINES or self._tells(row.text))
            if row.is_surely_record or is_last or (is_telling and count <= _MOST_LINES):
                yield row

    def _is_of_summary(self, index: int) -> bool:
        """Whether a row has an amount, or heads a row that has one."""
        own = self._rows[index : index + 2]
        return any(MONEY.search(row.text) and not row.is_surely_record for row in own)

    def _tells(self, text: str) -> bool:
        return bool(PHONE.search(text)) or self._words.excludes_vat(text)

    def total(self) -> Iterator[PrintedRow]:
        """The summary's total of the records, unless it may take in fees, debts or VAT too."""
        totals = [e for e in self._rows if e.kind is RowKind.TOTAL and MONEY.search(e.text)]
        if any(_BESIDES_USAGE.search(e.text) and MONEY.search(e.text) for e in self._rows):
            totals = [e for e in totals if _OF_USAGE.search(e.text)]
        for total in totals[-1:]:
            label, amount = MONEY.split(total.text)[0].strip(": "), MONEY.findall(total.text)[-1]
            yield evolve(total, cells=[f"{label}: {amount}"])

    def with_year(self, cell: str) -> str:
        """A date such as "4.5." in the year that brings it nearest to the bill's own first date."""
        if not (self._stated and (match := _DAY_AND_MONTH.match(cell))):
            return cell
        month = int(match[2] or match[3])
        year = int(self._stated[2]) + round((int(self._stated[1]) - month) / 12)
        self.has_lent_year = True
        return f"{int(match[1])}.{month}.{year}.{cell[match.end() :]}"
