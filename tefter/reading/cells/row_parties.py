"""Whose a row is, and who was at the other end."""

from domain.events.facts import NETWORKS
from domain.prices.numbering import HOME
from domain.translation import tr
from tefter.reading.cell_text import (
    Ambiguous,
    BadValue,
    missing,
)
from tefter.reading.cells.cell_parsers import Parsers, Unplaced
from tefter.reading.cells.cell_repair import narrow_network
from tefter.reading.cells.event_columns import EventColumns, Values
from tefter.reading.columns.table_shape import Column, Shape
from tefter.reading.notation import phone_numbers


class RowParties:
    def __init__(self, shape: Shape, parsers: Parsers, line: str | None) -> None:
        self.shape, self._parsers, self._line = shape, parsers, line
        self._line_column = shape.columns.get("line")
        says_more = "caller" in shape.columns or "network" in shape.columns
        self._has_more_to_settle = shape.is_foreign and says_more
        self._caller = None if self._line_column else shape.columns.get("caller")

    def settle(self, plan: EventColumns, row: int, cells: list[str], values: Values) -> None:
        """Check the other party of a call or a message."""
        if not values["line"].startswith(HOME):
            _refuse_national_number(plan, cells, values)
        if type(values.get("to")) is not str:
            self._without_number(plan, row, values)
        if self._has_more_to_settle:
            self._settle_party(cells, values)

    def line_of(self, plan: EventColumns, cells: list[str], values: Values) -> str:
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
        if self._needs_no_number(values):
            return
        shape = self.shape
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

    def _needs_no_number(self, values: Values) -> bool:
        if values.get("direction") == "in" or self.shape.is_exported or "evidence" in values:
            return True
        return "network" in values and "to" not in values


def _refuse_national_number(plan: EventColumns, cells: list[str], values: Values) -> None:
    column, number = plan.columns.get("to"), values.get("to")
    is_at_home = isinstance(number, str) and number.startswith(HOME)
    if column and is_at_home and phone_numbers.is_national(cells[column.index]):
        raise Ambiguous(
            tr("has no country code, and the line {line} is not Bosnian", line=values["line"]),
            tr("tefter reads national numbers as Bosnia's. Write each with its country code."),
            column.header,
        )
