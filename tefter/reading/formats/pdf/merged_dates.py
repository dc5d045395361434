"""A date that is printed once for several rows may stand at their top, middle or foot."""

from bisect import bisect
from itertools import accumulate, pairwise

from tefter.reading.formats.pdf.printed_rows import PrintedRow, RowKind
from tefter.reading.formats.pdf.text_kinds import CLOCK, DATE

_LEVEL_POINTS = 3


def share_merged_dates(rows: list[PrintedRow]) -> bool:
    """Write each date into its rows, unless it tops them. Say whether their days are certain."""
    rows = [row for row in rows if row.kind is RowKind.DAY or row.day_column is not None]
    days = _Days(rows)
    if not (days.dates and any(row.lacks_day for row in rows)) or rows[0].kind is RowKind.DAY:
        return True
    ends, misfits = days.centred()
    if days.may_top_rows and (misfits or days.turns(days.places) <= days.turns(ends)):
        return True
    if misfits and rows[-1] is days.dates[-1]:
        ends, misfits = [place + 1 for place in days.places], 0
    for date, (start, end) in zip(days.dates, pairwise([0, *ends]), strict=True):
        for row in filter(lambda row: row.lacks_day, days.records[start:end]):
            row.cells[row.day_column or 0] = next(DATE.finditer(date.text))[1]
    return not misfits


class _Days:
    """A day's rows are told by where they end, as an index among the records."""

    def __init__(self, rows: list[PrintedRow]) -> None:
        self.records = [row for row in rows if row.kind is RowKind.RECORD]
        self.dates = [row for row in rows if row.date_height is not None]
        counts = accumulate(row.kind is RowKind.RECORD for row in rows)
        self.places = [
            n - 1 for n, row in zip(counts, rows, strict=True) if row.date_height is not None
        ]
        self.may_top_rows = self.records == rows and rows[:1] == self.dates[:1]
        clocks = ["".join(CLOCK.findall(row.text)[:1]).zfill(8) for row in self.records]
        back = [end for end in range(1, len(clocks)) if clocks[end] < clocks[end - 1]]
        on = [end for end in range(1, len(clocks)) if clocks[end] > clocks[end - 1]]
        self._turns = min(back, on, key=len)  # where the time of day runs against the listing

    def turns(self, ends: list[int]) -> int:
        return len(set(self._turns) - set(ends))

    def centred(self) -> tuple[list[int], int]:
        """The ends that put each date in the middle of its rows, and how many dates are not."""
        records, ends, misfits = self.records, [0], 0
        for date, place, following in zip(
            self.dates, self.places, [*self.places[1:], None], strict=True
        ):
            start = min(ends[-1], len(records) - 1)
            choices = (
                [len(records)]
                if following is None
                else range(place + 1, following + 1) or [place + 1]
            )
            below = 2 * (date.date_height or 0) - records[start].middle
            end = min(
                choices,
                key=lambda end: (
                    records[end - 1].page != date.page,
                    abs(records[end - 1].middle - below),
                ),
            )
            is_centred = abs(records[end - 1].middle - below) < 2 * _LEVEL_POINTS
            # A browser does not centre the date of a cell that a page break cuts.
            turns = self._turns[bisect(self._turns, start) : bisect(self._turns, choices[-1])]
            is_cut = records[start].page != records[choices[-1] - 1].page
            if is_cut and len(turns) == (following is not None) and {*turns} <= {*choices}:
                end, is_centred = [*turns, end][0], True
            misfits += not is_centred and end - start > 1
            ends.append(end)
        return ends[1:], misfits
