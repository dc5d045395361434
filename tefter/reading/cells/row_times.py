"""When a row happened, where its time is not in the one plain spelling."""

import re

from domain.calendar import Instant
from domain.translation import tr
from tefter.reading.cell_text import (
    BadValue,
    Typed,
    missing,
    tidy,
)
from tefter.reading.cells.cell_parsers import Parsers
from tefter.reading.cells.cell_repair import joined_time
from tefter.reading.cells.event_columns import EventColumns
from tefter.reading.columns.table_shape import Shape


class RowTimes:
    def __init__(self, shape: Shape, parsers: Parsers) -> None:
        self._parsers, self._is_foreign = parsers, shape.is_foreign
        self._at, self.clock = shape.columns["at"], shape.columns.get("time")
        units = {column.meaning.unit for column in (self._at, self.clock) if column}
        self.times = parsers.times if units.isdisjoint(["utc", "gmt"]) else parsers.utc_times

    def when(self, plan: EventColumns, cells: list[str]) -> tuple[Instant, bool, bool]:
        """Return a row's time, whether it is only a date, and whether it lacks seconds."""
        try:
            if text := self._text(cells):
                return self._read(text)
            if plan.service.is_of_the_bill:
                return self._parsers.billed_months.time_of_undated(), True, False
            raise missing(self._at.header, tr("every row"))
        except BadValue as fault:
            fault.column = self._at.header
            raise

    def _read(self, text: str) -> tuple[Instant, bool, bool]:
        at, date_only = self.times.read(text)
        if date_only and type(text) is Typed:
            return at, not self._parsers.conventions.is_midnight(text[:10]), False
        return at, date_only, not (date_only or at % 60) and self.times.lacks_seconds(text)

    def _text(self, cells: list[str]) -> str:
        text = tidy(cells[self._at.index])
        if self.clock and (clock := tidy(cells[self.clock.index])):
            return joined_time(self._day_of(text), clock)
        if self._parsers.day and re.fullmatch(r"\d\d?:[\d:]+", text):
            return joined_time(self._day_of(""), text)
        return text

    def _day_of(self, text: str) -> str:
        """A bill may give the date only on each day's first row, or above it."""
        parsers = self._parsers
        if not self._is_foreign:
            return text
        if not text and parsers.day:
            parsers.notes.warnings.add(tr("a row with no date takes the last one above it"))
        parsers.day = text or parsers.day
        return parsers.day
