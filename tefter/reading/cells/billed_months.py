"""Which month's bill a listing's row for a fee or a discount belongs to."""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cached_property

from domain.calendar import Instant, day_of, month_of, period_of
from domain.translation import tr
from tefter.reading.cell_text import BadValue, Memo, tidy
from tefter.reading.columns.table_shape import Record
from tefter.reading.notation.services import event_of
from tefter.reading.notation.times import Times, period
from tefter.reading.notation.usage_phrases import USAGE_EVENTS

_NAMED_MONTH = re.compile(r"[^\W\d_]{3,10} \d{4}|(?<![\d.])\d\d?[/.-]\d{4}|\d{4}-\d\d(?![-\d])")
_DAYS_TO_BILL = 5  # a month is billed by this day of the next


class BilledMonths:
    """Looks through the whole file, once a row needs it."""

    def __init__(self, records: Callable[[], Iterator[Record]], times: Times) -> None:
        self._records, self._times = records, times

    def period(self, label: str, item: str, at: Instant) -> str:
        for named in _NAMED_MONTH.findall(label):
            with suppress(BadValue):
                return period(named, self._times)
        first = month_of(day_of(at))[0]
        is_early = day_of(at) - first < _DAYS_TO_BILL
        # What a minimum lacks is known only once its month is over.
        is_in_arrears = self._bills_in_arrears or item in ("minimum", "included")
        return period_of(first - 1 if is_early and is_in_arrears else first)

    def time_of_undated(self) -> Instant:
        """Return the time for a row of the bill that has none: that of the month's last usage.

        Beside fees that have dates, it may only sum them up.
        """
        usage, fees = self._times_of_rows
        if fees or len({period_of(day_of(at)) for at in usage}) != 1:
            raise BadValue(tr("is missing"), tr("Give the row a date in the month that it is for."))
        return max(usage)

    @cached_property
    def _bills_in_arrears(self) -> bool:
        """Say whether a row is dated in the month after the last usage, as a bill is."""
        usage, others = self._times_of_rows
        return bool(usage and others) and day_of(max(others)) >= month_of(day_of(max(usage)))[1]

    @cached_property
    def _times_of_rows(self) -> tuple[set[Instant], set[Instant]]:
        """The days of the usage, and those of the fees and discounts."""
        usage, others = set[Instant](), set[Instant]()
        events, days = Memo(event_of), Memo(self._day)
        for shape, _, cells in self._records():
            column = shape.columns["event"]
            event = events[column.mapped(cells[column.index])]
            day = days[re.sub(r"[ T]+\d\d?:\d\d.*", "", cells[shape.columns["at"].index])]
            if day and event in (*USAGE_EVENTS, "billed", "charge"):
                (usage if event in USAGE_EVENTS else others).add(day)
        return usage, others

    def _day(self, cell: str) -> Instant | None:
        with suppress(BadValue):
            return self._times.read(tidy(cell))[0]
        return None
