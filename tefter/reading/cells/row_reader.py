"""One row of cells to one fact."""

import re
from operator import itemgetter
from typing import Any, cast

from domain.calendar import Instant
from domain.events.facts import NETWORKS, Charged, Credited, Fact
from domain.money import Money
from domain.names import folded
from domain.prices.numbering import HOME
from domain.translation import tr
from tefter.reading.cell_text import (
    Ambiguous,
    BadValue,
    Memo,
    Typed,
    excerpt,
    is_blank,
    missing,
    tidy,
)
from tefter.reading.cells.cell_parsers import NESTED, Parsers, Unplaced
from tefter.reading.cells.cell_repair import joined_time, narrow_network, unit_joiner
from tefter.reading.cells.event_columns import EventColumns, Values, columns_for, service_named
from tefter.reading.cells.side_columns import SideColumns
from tefter.reading.cells.signed_amounts import SignedAmounts
from tefter.reading.columns.table_shape import MONEY, Column, Shape, misspelt
from tefter.reading.notation import phone_numbers, services
from tefter.reading.notation.quantities import SECONDS_IN
from tefter.reading.notation.usage_phrases import Service
from tefter.reading.report import BadRow

# What exports repeat on every row, or add to usage, without meaning anything by it.
_DESCRIPTIVE = (
    "tariff", "holder", "customer", "direction", "network", "roaming", "received", "app", "text",
    "granted", "evidence", "period", "from", "bonus", "label", "invoice", "due", "spend",
)  # fmt: skip
_DESCRIPTIVE_ON = {
    "data": ("to", "duration"),
    "sms": ("duration", "volume"),
    "mms": ("duration", "volume"),
}
_OF_BOTH_SIDES = ("file", "row", "id", "at", "date_only", "to_minute", "amount", "item")
_NOTHING = re.compile(r"(?i)[0:.,]+ ?[a-z]{0,3}|no|ne|false")


class RowReader:
    def __init__(self, shape: Shape, file: str, parsers: Parsers, line: str | None) -> None:
        self.shape, self._file, self._parsers, self._line = shape, file, parsers, line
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
        self._is_foreign, self._signs = shape.is_foreign, SignedAmounts(shape, parsers)
        self.width = len(shape.header) + len(shape.constants)
        self.balance_column = columns.get("balance")
        self._at = columns["at"].index
        self._time = columns.get("time")
        is_utc = any(c and c.meaning.unit in ("utc", "gmt") for c in (columns["at"], self._time))
        self._times = parsers.utc_times if is_utc else parsers.times
        self._hours, self._minutes = self._times.hours, self._times.minutes
        self._side_columns = SideColumns(shape, parsers, self._times) or None
        self._line_column = columns.get("line")
        self._caller = None if self._line_column else columns.get("caller")
        self._line_index = self._line_column.index if self._line_column else -1
        self._lines = (
            parsers.memo("line", "", columns["line"], shape) if "line" in columns else None
        )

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
            values["at"], values["date_only"], values["to_minute"] = self._when(plan, cells)
        for index, field, parsed in plan.steps:
            if (cell := cells[index]) and (value := parsed[cell]) is not None:
                values[field] = value
        if plan.added_steps:
            _add_up(plan, cells, values)
        line = self._lines is not None and self._lines[cells[self._line_index]]
        values["line"] = line or self._line_of(plan, cells, values)
        if plan.stray_cells and any(plan.stray_cells(cells)):
            self._strays(plan, row, cells, values)
        if self._side_columns:
            self._side_columns.apply(plan.event, cells, values)
        if plan.is_dialled:
            if not values["line"].startswith(HOME):
                _refuse_national_number(plan, cells, values)
            if type(values.get("to")) is not str:
                self._without_number(plan, row, values)
            if self._is_foreign:
                self._settle_party(cells, values)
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
        remedy = fault.remedy
        if fault.column and not column:
            near = [header for header in shape.unused() if misspelt(header, shape) == fault.column]
            remedy = tr('Add the column "{column}".', column=fault.column)
            if near:
                remedy = tr(
                    'Did you mean "{near}" to be "{column}"?', near=near[0], column=fault.column
                )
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

    def _when(self, plan: EventColumns, cells: list[str]) -> tuple[Instant, bool, bool]:
        """Return a row's time, whether it is only a date, and whether it lacks seconds."""
        header = self.shape.columns["at"].header
        try:
            text = tidy(cells[self._at])
            if self._time and (clock := tidy(cells[self._time.index])):
                text = joined_time(self._day_of(text), clock)
            elif self._parsers.day and re.fullmatch(r"\d\d?:[\d:]+", text):
                text = joined_time(self._day_of(""), text)
            if not text and plan.service.is_of_the_bill:
                return self._parsers.billed_months.time_of_undated(), True, False
            if not text:
                raise missing(header, tr("every row"))
            at, date_only = self._times.read(text)
            if date_only and type(text) is Typed:
                return at, not self._parsers.conventions.is_midnight(text[:10]), False
            return at, date_only, not (date_only or at % 60) and self._times.lacks_seconds(text)
        except BadValue as fault:
            fault.column = header
            raise

    def _day_of(self, text: str) -> str:
        """A bill may give the date only on each day's first row, or above it."""
        parsers = self._parsers
        if not self._is_foreign:
            return text
        if not text and parsers.day:
            parsers.notes.warnings.add(tr("a row with no date takes the last one above it"))
        parsers.day = text or parsers.day
        return parsers.day

    def _line_of(self, plan: EventColumns, cells: list[str], values: Values) -> str:
        if self._caller:
            return self._calling_line(self._caller, plan, cells, values)
        if self._line:
            return self._line
        if self._line_column:
            raise BadValue(
                tr("is missing"), tr("Fill it in, or pass --line."), self._line_column.header
            )
        raise Ambiguous(tr("no column names the line"), tr("Pass its number with --line."))

    def _calling_line(
        self, column: Column, plan: EventColumns, cells: list[str], values: Values
    ) -> str:
        """Where a table names both parties, the line is the one called if the call comes in."""
        caller = self._parsers.memo("to", "call", column, self.shape)[cells[column.index]]
        called = values.get("to")
        comes_in = values.get("direction") == "in" or (called and called == self._line)
        called = called if type(called) is str else self._line
        if plan.is_dialled and comes_in and caller != self._line and called:
            values["to"], values["direction"] = caller, "in"
            return str(called)
        line = self._parsers.memo("line", "", column, self.shape)[cells[column.index]] or self._line
        if not line:
            raise BadValue(tr("is missing"), tr("Fill it in, or pass --line."), column.header)
        return str(line)

    def _settle_party(self, cells: list[str], values: Values) -> None:
        caller = self._line_column and self.shape.columns.get("caller")
        if caller and values.get("to") == values["line"]:
            other = self._parsers.memo("to", "call", caller, self.shape)[cells[caller.index]]
            if other != values["line"]:
                values["to"], values["direction"] = other if type(other) is str else None, "in"
        network = self.shape.columns.get("network")
        if network and "network" in values and cells[network.index] not in NETWORKS:
            narrow_network(values)

    def _without_number(self, plan: EventColumns, row: int, values: Values) -> None:
        party: Unplaced | None = values.pop("to", None)
        if party and party.digits:
            values["to"] = party.digits
        shape = self.shape
        if values.get("direction") == "in" or shape.is_exported or "evidence" in values:
            return
        if "network" in values and not (party and party.digits):
            return
        if not shape.from_layout and (party or shape.is_ours or "to" in shape.columns):
            fault = party.fault if party else missing("to", plan.event)
            more = "" if shape.is_ours else tr(" With a --layout it is kept, unpriced.")
            raise BadValue(fault.cause, fault.remedy + more, "to")
        self._parsers.notes.warnings.add(
            tr(
                "row {row}, and perhaps others: no number says where the {event} went, so it "
                "has no price",
                row=row,
                event=plan.event,
            ),
            "no number",
        )

    def _strays(self, plan: EventColumns, row: int, cells: list[str], values: Values) -> None:
        """A value that the event has no use for is a mistake, or at least worth a word."""
        for name, column in plan.strays.items():
            cell = cells[column.index]
            if not cell or is_blank(cell):
                continue
            if name == "amount" and self._amount_is_cost(plan, column, cell, values):
                continue
            if name == "duration" and self._duration_is_shared(plan, column, cell, values):
                continue
            if _says_nothing(name, cell.strip(), plan.service):
                continue
            if self._is_misplaced(name, plan.event, cells):
                raise BadValue(
                    tr("has no meaning for {event}", event=plan.event),
                    tr(
                        "Move it to its column or remove it. A decimal comma may have split a cell."
                    ),
                    column.header,
                )
            self._parsers.notes.warnings.add(
                tr(
                    'row {row}, and perhaps others: "{header}" has no meaning for {event} '
                    "and is not used",
                    row=row,
                    header=excerpt(column.header),
                    event=plan.event,
                ),
                (name, plan.event),
            )

    def _is_misplaced(self, name: str, event: str, cells: list[str]) -> bool:
        if name not in self.shape.columns:
            return self.shape.has_split_amount(cells)
        if name in _DESCRIPTIVE or name in _DESCRIPTIVE_ON.get(event, ()):
            return False
        return self.shape.is_ours or (name in MONEY and name != "discount")

    def _duration_is_shared(
        self, plan: EventColumns, column: Column, cell: str, values: Values
    ) -> bool:
        """A table's only measure may be headed "Duration" and hold messages and data too."""
        if {"quantity", "volume", "count"} & self.shape.columns.keys() or ":" in cell:
            return False
        if column.meaning.unit in SECONDS_IN or folded(column.header) in ("duzina", "length"):
            return False
        field = {"data": "volume", "sms": "count", "mms": "count"}.get(plan.event)
        if field == "volume" or (field and not _NOTHING.fullmatch(cell.strip())):
            values[field] = self._parsers.memo(field, plan.event, column, self.shape)[cell]
        return field is not None

    def _amount_is_cost(
        self, plan: EventColumns, column: Column, cell: str, values: Values
    ) -> bool:
        cost = self._parsers.memo("charged", plan.event, column, self.shape)[cell]
        charged = self.shape.columns["charged"]
        if values.get("charged", cost) != cost and not charged.may_be_unit_price:
            is_list_price = column.meaning.without_vat or charged.is_what_was_paid
            return charged.meaning.rank > 0 and is_list_price
        if "charged" in values and column.meaning.without_vat:
            return True
        values["charged"] = cost
        values["places"] = self._parsers.memo("places", plan.event, column, self.shape)[cell]
        return True


def _says_nothing(name: str, cell: str, service: Service) -> bool:
    """A fee's row may show a quantity of one, and the number of the service or the other line."""
    is_of_a_fee = service.label or service.item == "transfer"
    if is_of_a_fee and name in ("to", "direction", "quantity", "item"):
        return True
    return bool(_NOTHING.fullmatch(cell)) or (name == "quantity" and cell == "1")


def _refuse_national_number(plan: EventColumns, cells: list[str], values: Values) -> None:
    column, number = plan.columns.get("to"), values.get("to")
    is_at_home = isinstance(number, str) and number.startswith(HOME)
    if column and is_at_home and phone_numbers.is_national(cells[column.index]):
        raise Ambiguous(
            tr("has no country code, and the line {line} is not Bosnian", line=values["line"]),
            tr("tefter reads national numbers as Bosnia's. Write each with its country code."),
            column.header,
        )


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
