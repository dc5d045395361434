"""A date that is printed once for several rows may stand at their top, middle or foot."""

from bisect import bisect
from itertools import accumulate, pairwise, zip_longest

from tefter.reading.formats.pdf.printed_rows import PrintedRow, RowKind
from tefter.reading.formats.pdf.text_kinds import CLOCK, DATE

_FARTHEST_POINTS = 6  # less than a row


def share_merged_dates(rows: list[PrintedRow]) -> bool:
    """Write each date into its rows, unless it tops them. Say whether their days are certain."""
    rows = [row for row in rows if row.kind is RowKind.DAY or row.day_column is not None]
    if not any(row.lacks_day for row in rows) or rows[0].kind is RowKind.DAY:
        return True
    days = _Days(rows)
    ends, is_certain = days.likeliest_ends()
    for date, (start, end) in zip(days.dates, pairwise([0, *ends]), strict=False):
        for row in filter(lambda row: row.lacks_day, days.records[start:end]):
            row.cells[row.day_column or 0] = next(DATE.finditer(date.text))[1]
    return is_certain


class _Days:
    """A day's rows are told by where they end, as an index among the records."""

    def __init__(self, rows: list[PrintedRow]) -> None:
        self._rows = rows
        self.records = [row for row in rows if row.kind is RowKind.RECORD]
        counts = zip(rows, accumulate(row.kind is RowKind.RECORD for row in rows), strict=True)
        self.dates = {row: count - 1 for row, count in counts if row.date_height is not None}
        self._turns = _turns(self.records)

    def likeliest_ends(self) -> tuple[list[int], bool]:
        """None if the dates top their rows, which is how any table's are read."""
        places, ends, is_centred = list(self.dates.values()), [0], True
        for date, following in zip_longest(self.dates, places[1:]):
            end, fits = self._centred_end(date, min(ends[-1], len(self.records) - 1), following)
            ends.append(end)
            is_centred &= fits
        is_likelier = is_centred and self._misfits(ends) < self._misfits(places)
        if self._rows[0] in self.dates and self.records == self._rows and not is_likelier:
            return [], True
        if not is_centred and self._rows[-1] in self.dates:
            return [place + 1 for place in places], True
        return ends[1:], is_centred

    def _misfits(self, ends: list[int]) -> int:
        return len(set(self._turns) - set(ends))

    def _centred_end(self, date: PrintedRow, start: int, following: int | None) -> tuple[int, bool]:
        """The end that best puts a date in the middle of its rows, and whether it does."""
        records, first = self.records, self.dates[date] + 1
        choices = [len(records)] if following is None else range(first, max(following, first) + 1)
        turns = self._turns[bisect(self._turns, start) : bisect(self._turns, choices[-1])]
        is_cut = records[start].page != records[choices[-1] - 1].page
        if is_cut and len(turns) == (following is not None) and set(turns) <= set(choices):
            return [*turns, choices[0]][0], True  # a browser does not centre a cell that it cuts
        foot = 2 * (date.date_height or 0) - records[start].middle
        _, miss, end = min(
            (records[end - 1].page != date.page, abs(records[end - 1].middle - foot), end)
            for end in choices
        )
        return end, miss < _FARTHEST_POINTS or end - start < 2


def _turns(records: list[PrintedRow]) -> list[int]:
    """Where the time of day runs against the listing, as it does when a day ends."""
    clocks = ["".join(CLOCK.findall(row.text)[:1]).zfill(8) for row in records]
    steps = list(enumerate(pairwise(clocks), 1))
    return min([n for n, (a, b) in steps if b < a], [n for n, (a, b) in steps if b > a], key=len)
