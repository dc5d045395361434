"""What the sign of an amount says: money in or out, a refund, or a discount."""

from domain.events.facts import EVENTS
from domain.translation import tr
from tefter.reading.cell_text import BadValue
from tefter.reading.cells.cell_parsers import Parsers, negative_cost
from tefter.reading.cells.event_columns import EventColumns, Values
from tefter.reading.columns.table_shape import Shape

_LESSEN_THE_BILL = ("discount", "included")


class SignedAmounts:
    def __init__(self, shape: Shape, parsers: Parsers) -> None:
        self._shape, self._parsers, self._conventions = shape, parsers, parsers.conventions

    def event_of(self, plan: EventColumns, cells: list[str], values: Values) -> str:
        """Return the event that a row is, once its sign is known, and settle its amount."""
        is_negative, service = values["amount"] < 0, plan.service
        values["amount"] = abs(values["amount"])
        if service.is_of_the_bill:
            return self._item_of_the_bill(values, is_negative)
        if service.item == "transfer":
            goes_out = self._goes_out(plan, cells, is_negative)
            return _turned_into("charge" if goes_out else "credit", values)
        if plan.event == "charge":
            return self._charge(values, is_negative)
        if service.is_correction and is_negative == self._conventions.costs_are_negative:
            return _turned_into("charge", values, item=None, charged=None)
        return self._money_in(plan.event, values, is_negative)

    def _item_of_the_bill(self, values: Values, is_negative: bool) -> str:
        if values["item"] == "discount" and "balance" in self._shape.columns:
            # A line with a running balance gets it at once, and has no bill.
            return _turned_into("credit", values, item="bonus", note=values["label"])
        is_taken_back = is_negative and self._conventions.has_unsigned_costs
        if values["item"] in _LESSEN_THE_BILL or is_taken_back:
            values["amount"] = -values["amount"]
        if "period" not in values:
            months = self._parsers.billed_months
            values["period"] = months.period(values["label"], values["item"], values["at"])
        return "billed"

    def _goes_out(self, plan: EventColumns, cells: list[str], is_negative: bool) -> bool:
        """In doubt a transfer goes out, since a balance that is too high accuses nobody."""
        column, direction = self._shape.columns.get("direction"), plan.service.direction
        if column and not direction:
            said = self._parsers.memo("direction", "call", column, self._shape)
            direction = said[cells[column.index]]  # type: ignore[assignment]
        if direction or is_negative:
            return direction != "in"
        conventions, amount = self._conventions, plan.columns["amount"]
        has_plus = cells[amount.index].lstrip().startswith("+")
        return not (has_plus or conventions.costs_are_negative or conventions.has_negative_credits)

    def _charge(self, values: Values, is_negative: bool) -> str:
        """Among costs that have no sign, a fee with a minus is one that was given back."""
        if not is_negative or self._conventions.costs_are_negative:
            return "charge"
        if self._shape.is_ours or not self._conventions.has_unsigned_costs:
            raise negative_cost("amount")
        return _turned_into("credit", values, item=None, charged=None)

    def _money_in(self, event: str, values: Values, is_negative: bool) -> str:
        bonus = abs(values.pop("bonus", 0))
        if not is_negative or event in ("credit", "reversal"):
            values.update({"bonus": bonus} if bonus else {})
            return event
        if self._shape.is_ours or self._conventions.minus_takes_money_back:
            values["amount"] += bonus
            return "reversal"
        raise BadValue(
            tr("is negative, as is all money in here, so it may or may not have been taken back"),
            tr('Write it without a sign, or name the row "reversal".'),
            "amount",
        )


def _turned_into(event: str, values: Values, **changed: object) -> str:
    """Leave a row's values those that another event has a field for."""
    values |= changed
    for name in values.keys() - EVENTS[event].__struct_fields__:
        del values[name]
    return event
