"""One row of cells to one fact."""

from operator import itemgetter
from typing import Any, cast

from domain.events.facts import Charged, Credited, Fact
from domain.money import Money
from domain.translation import tr
from tefter.reading.cell_text import (
    Ambiguous,
    BadValue,
    Memo,
    Typed,
    excerpt,
    missing,
    tidy,
)
from tefter.reading.cells.cell_parsers import NESTED, Parsers
from tefter.reading.cells.cell_repair import unit_joiner
from tefter.reading.cells.event_columns import EventColumns, Values, columns_for, service_named
from tefter.reading.cells.row_parties import RowParties
from tefter.reading.cells.row_times import RowTimes
from tefter.reading.cells.side_columns import SideColumns
from tefter.reading.cells.signed_amounts import SignedAmounts
from tefter.reading.cells.stray_cells import StrayCells
from tefter.reading.columns.table_shape import Column, Shape, misspelt
from tefter.reading.notation import services
from tefter.reading.notation.usage_phrases import Service
from tefter.reading.report import BadRow

_OF_BOTH_SIDES = ("file", "row", "id", "at", "date_only", "to_minute", "amount", "item")


class RowReader:
    def __init__(self, shape: Shape, file: str, parsers: Parsers, line: str | None) -> None:
        self.shape, self._file, self._parsers = shape, file, parsers
        columns = shape.columns
        self._details = [columns[name] for name in ("detail", "section") if name in columns]
        if "note" in columns and columns["note"].is_description and not shape.is_ours:
            self._details.append(columns["note"])
        self._service = itemgetter(*(each.index for each in (columns["event"], *self._details)))
        self._plans: Memo[str | tuple[str, ...], EventColumns] = Memo(self._plan, 1000)
        self._plans_by_service: Memo[Service, EventColumns] = Memo(
            lambda service: columns_for(service, shape, parsers), 1000
        )
        self._with_units = unit_joiner(shape)
        self._when, self._parties = RowTimes(shape, parsers), RowParties(shape, parsers, line)
        self._signs, self._strays = SignedAmounts(shape, parsers), StrayCells(shape, parsers)
        self._side_columns = SideColumns(shape, parsers, self._when.times) or None
        self.width = len(shape.header) + len(shape.constants)
        self.balance_column = columns.get("balance")
        self._at, self._time = columns["at"].index, self._when.clock
        self._hours, self._minutes = self._when.times.hours, self._when.times.minutes
        own = columns.get("line")
        self._line_index = own.index if own else -1
        self._lines = parsers.memo("line", "", own, shape) if own else None

    def read(self, row: int, cells: list[str]) -> tuple[str, Values]:
        """Every row of every file passes here, so what is usual is done in place."""
        plan = self._plans[self._service(cells)]
        if self._with_units:
            cells = self._with_units(cells)
        values: dict[str, Any] = {"file": self._file, "row": row, **plan.given}
        text = cells[self._at]
        hour = self._time is None and self._hours[text[:13]]
        if hour and (minutes := self._minutes[text[13:]]):
            values["at"], values["to_minute"] = hour[minutes[1]] + minutes[0], minutes[2]
        else:
            values["at"], values["date_only"], values["to_minute"] = self._when.when(plan, cells)
        for index, field, parsed in plan.steps:
            if (cell := cells[index]) and (value := parsed[cell]) is not None:
                values[field] = value
        if plan.added_steps:
            _add_up(plan, cells, values)
        line = self._lines is not None and self._lines[cells[self._line_index]]
        values["line"] = line or self._parties.line_of(plan, cells, values)
        if plan.stray_cells and any(plan.stray_cells(cells)):
            self._strays.take(plan, row, cells, values)
        if self._side_columns:
            self._side_columns.apply(plan.event, cells, values)
        if plan.is_dialled:
            self._parties.settle(plan, row, cells, values)
        elif plan.volume_steps:
            _mark_precision(plan, cells, values)
        elif plan.has_sign and "amount" in values:
            return self._signs.event_of(plan, cells, values), values
        return plan.event, values

    def received(self, fact: Fact, cells: list[str]) -> list[Fact]:
        """Return the other side of a transfer of credit, where one row names both lines."""
        column = self.shape.columns.get("receiver")
        if not (column and isinstance(fact, Charged) and fact.item == "transfer"):
            return []
        line = self._parsers.memo("line", "", column, self.shape)[cells[column.index]]
        source: Values = {name: getattr(fact, name) for name in _OF_BOTH_SIDES}
        return [Credited(line=str(line), **source)] if line else []

    def balance(self, row: int, cells: list[str]) -> tuple[Money | None, int]:
        """Return the balance beside a row, and its decimals. It may be that of a bundle instead."""
        column = self.balance_column
        assert column is not None
        cell, memo = cells[column.index], self._parsers.memo
        try:
            amount = memo("amount", "balance", column, self.shape)[cell]
            places = memo("places", "balance", column, self.shape)[cell]
        except Ambiguous:
            return None, 2
        except BadValue:
            self._parsers.notes.doubt(
                tr(
                    'row {row}, and perhaps others: "{value}" under "{header}" is not an amount '
                    "in KM, so it is not checked as a balance",
                    row=row,
                    value=excerpt(cell),
                    header=excerpt(column.header),
                ),
                "no balance",
            )
            return None, 2
        return cast(Money | None, amount), cast(int, places or 2)

    def bad_row(self, row: int, cells: list[str], fault: BadValue) -> BadRow:
        shape = self.shape
        column = self._column(fault.column, cells)
        joined = self._with_units(cells) if self._with_units else cells
        value = joined[column.index] if column else ""
        if column and column.index == self._at and self._time:
            value = f"{value} {cells[self._time.index]}"
        remedy = _how_to_add(fault.column, shape) if fault.column and not column else fault.remedy
        name = column.header if column else fault.column
        own_cells = cells[: len(shape.header)] if shape.constants else cells
        shown = excerpt(value.strip().replace(NESTED, "..."))
        return BadRow(
            self._file, row, name, shown, fault.cause, remedy, by_header(shape, own_cells)
        )

    def _column(self, name: str, cells: list[str]) -> Column | None:
        """A fault names a header, or a field that some column stands for."""
        columns = self.shape.columns
        plan = self._plans.get(self._service(cells))
        by_title = {column.header: column for column in (*self.shape.unnamed(), *columns.values())}
        return by_title.get(name) or (plan and plan.columns.get(name)) or columns.get(name)

    def _plan(self, cells: str | tuple[str, ...]) -> EventColumns:
        cell, *details = [cells] if isinstance(cells, str) else cells
        column = self.shape.columns["event"]
        try:
            if not (text := tidy(column.mapped(cell))):
                raise missing(column.header, tr("every row"))
            service = service_named(text, self._parsers)
            for other, more in zip(self._details, details, strict=True):
                said = services.detail(other.mapped(more)[:200], is_prose=other.is_description)
                service = service.refined(said)
            return self._plans_by_service[service]
        except BadValue as fault:
            fault.column = column.header
            raise


def _how_to_add(column: str, shape: Shape) -> str:
    if near := [header for header in shape.unused() if misspelt(header, shape) == column]:
        return tr('Did you mean "{near}" to be "{column}"?', near=near[0], column=column)
    return tr('Add the column "{column}".', column=column)


def _add_up(plan: EventColumns, cells: list[str], values: Values) -> None:
    for index, field, parsed in plan.added_steps:
        if (cell := cells[index]) and isinstance(value := parsed[cell], int):
            so_far = values.get(field, 0)
            values[field] = max(so_far, value) if field == "places" else so_far + value


def _mark_precision(plan: EventColumns, cells: list[str], values: Values) -> None:
    for index, field, parsed in plan.volume_steps:
        if (cell := cells[index]) and (type(cell) is Typed or not cell.isdigit()):
            values[field] = values.get(field, 0) + (parsed[cell] or 0)
    if values.get("date_only"):
        values["daily_sum"] = True


def by_header(shape: Shape, cells: list[str]) -> dict[str, str]:
    named: dict[str, str] = {}
    for index, cell in enumerate(cells):
        header = shape.header[index] if index < len(shape.header) else ""
        name = header if header and header not in named else tr("column {index}", index=index + 1)
        named[_writable(name)] = _writable(cell.replace(NESTED, "..."))
    return named


def _writable(text: str) -> str:
    return text.encode("utf-8", "replace").decode("utf-8").replace("\0", "")
