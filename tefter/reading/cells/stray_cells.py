"""Cells that a row's event has no field for: a cost, a measure, a mistake or mere detail."""

import re

from domain.names import folded
from domain.translation import tr
from tefter.reading.cell_text import (
    BadValue,
    excerpt,
    is_blank,
)
from tefter.reading.cells.cell_parsers import Parsers
from tefter.reading.cells.event_columns import EventColumns, Values
from tefter.reading.columns.table_shape import MONEY, Column, Shape
from tefter.reading.notation.quantities import SECONDS_IN
from tefter.reading.notation.usage_phrases import Service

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
_NOTHING = re.compile(r"(?i)[0:.,]+ ?[a-z]{0,3}|no|ne|false")


class StrayCells:
    def __init__(self, shape: Shape, parsers: Parsers) -> None:
        self.shape, self._parsers = shape, parsers

    def take(self, plan: EventColumns, row: int, cells: list[str], values: Values) -> None:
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
