"""Columns that change what a row means: its status, its billed seconds, and its end."""

import re

from domain.calendar import DAY_SECONDS, local
from domain.names import folded
from domain.translation import tr
from tefter.reading import limits
from tefter.reading.cell_text import BadValue, Memo, excerpt, tidy
from tefter.reading.cells.cell_parsers import Parsers
from tefter.reading.cells.event_columns import Values
from tefter.reading.columns.table_shape import Column, Shape
from tefter.reading.notation.statuses import Status, status
from tefter.reading.notation.times import Times

_CLOCK = re.compile(r"(?:1899-12-3[01][ T])?(\d\d?:\d\d(?::\d\d)?)")
# Under other headers, nothing billed may only mean that an allowance covered the call.
_TIME_CONNECTED = ("billsec", "talktime", "billable")


class NeverHappened(Exception):
    """The row's own status says so, and nothing was charged for it."""


class SideColumns:
    def __init__(self, shape: Shape, parsers: Parsers, times: Times) -> None:
        self._shape, self._parsers, self._times = shape, parsers, times
        self._status, self._billsec, self._end = map(
            shape.columns.get, ("status", "billsec", "end")
        )
        self._statuses = Memo(self._status_of)

    def __bool__(self) -> bool:
        return bool(self._status or self._billsec or self._end)

    def apply(self, event: str, cells: list[str], values: Values) -> None:
        if event == "call":
            self._settle_duration(cells, values)
        said = self._status and self._statuses[cells[self._status.index]]
        if said in (None, Status.DONE):
            return
        if event == "call" and said is not Status.PENDING:
            values["duration"] = 0
        elif not values.get("charged") and event not in ("call", "data", "billed"):
            raise NeverHappened

    def _settle_duration(self, cells: list[str], values: Values) -> None:
        if self._end and "duration" not in values:
            self._duration_from_end(self._end, cells, values)
        if self._billsec:
            self._without_ringing(self._billsec, cells, values)

    def _status_of(self, cell: str) -> Status | None:
        assert self._status
        text = self._status.mapped(cell).strip()[: limits.VALUE_LENGTH]
        if (said := status(text)) is None and text.strip("-/"):
            doubt = tr(
                '"{value}" under "{header}" is not understood, so such rows stand as they are',
                value=excerpt(text),
                header=excerpt(self._status.header),
            )
            self._parsers.notes.doubt(doubt, "unknown status")
        return said

    def _without_ringing(self, column: Column, cells: list[str], values: Values) -> None:
        """Billed seconds above the duration are the operator's rounding, which we check."""
        billed = self._parsers.memo("duration", "call", column, self._shape)[cells[column.index]]
        if isinstance(billed, int) and (
            billed or folded(column.header).startswith(_TIME_CONNECTED)
        ):
            values["duration"] = min(billed, values.get("duration", billed))

    def _duration_from_end(self, column: Column, cells: list[str], values: Values) -> None:
        try:
            if not (text := tidy(cells[column.index])):
                return
            clock = _CLOCK.fullmatch(text)
            text = f"{local(values['at']).date()} {clock[1]}" if clock else text
            end, date_only = self._times.read(text)
            seconds = (end - values["at"]) % DAY_SECONDS if clock else end - values["at"]
            has_seconds = not (date_only or values.get("to_minute") or values.get("date_only"))
            if not has_seconds:
                raise BadValue(
                    tr("gives no duration, since the times lack seconds"),
                    tr('Add the column "duration".'),
                )
            if not 0 <= seconds <= limits.SECONDS:
                raise BadValue(
                    tr("is before the call's start, or over 7 days after it"),
                    tr("Check both times."),
                )
        except BadValue as fault:
            fault.column = column.header
            raise
        values["duration"] = seconds
