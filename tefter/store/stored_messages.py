"""A message as the ledger keeps it, so that it is worded in the language of whoever reads it."""

from datetime import date, datetime
from decimal import Decimal

from msgspec import Struct

from domain.translation import Message, spoken


class _Number(Struct, frozen=True, tag="number"):
    value: Decimal


class _Day(Struct, frozen=True, tag="day"):
    value: date


class _Time(Struct, frozen=True, tag="time"):
    value: datetime


class StoredMessage(Struct, frozen=True, omit_defaults=True, tag="message"):
    """The key is the English text, so a message that a later release drops still reads."""

    key: str
    values: "tuple[tuple[str, _Value], ...]" = ()
    context: str = ""
    plural: str = ""

    @classmethod
    def of(cls, text: str) -> "StoredMessage":
        if not isinstance(text, Message):
            return cls("{text}", (("text", text),))
        values = tuple((name, _stored(value)) for name, value in text.plain_values.items())
        return cls(text.key, values, text.context, text.plural)

    def worded(self) -> str:
        values = {name: _restored(value) for name, value in self.values}
        return spoken().say(self.key, self.context, self.plural, values)


_Value = str | int | _Number | _Day | _Time | StoredMessage


def _stored(value: object) -> _Value:
    if isinstance(value, Message):
        return StoredMessage.of(value)
    if isinstance(value, date):
        return _Time(value) if isinstance(value, datetime) else _Day(value)
    if isinstance(value, Decimal | float):
        return _Number(Decimal(str(value)))
    return value if type(value) is int else str(value)


def _restored(value: _Value) -> object:
    if isinstance(value, StoredMessage):
        return value.worded()
    return value if isinstance(value, str | int) else value.value
