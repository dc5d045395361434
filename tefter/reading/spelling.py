"""Single values as people type them in options."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, datetime
from decimal import Decimal

from domain.calendar import Instant, day_of, end_of, month_of, start_of
from domain.errors import InputError
from domain.money import Money
from domain.translation import tr
from tefter.reading.cell_text import BadValue, Typed, excerpt, tidy
from tefter.reading.notation.phone_numbers import line_number

_MONTH = r"\d{4}[-/]\d\d?|(?:\d\d?[-/.] ?|[^\W\d]+\.? )\d{4}\.?"


def phone_number(text: str) -> str:
    """A line's number as +38765123456."""
    with _reading(text):
        return line_number(tidy(text))


def moment(value: str | date | datetime, *, end_of_day: bool = False) -> Instant:
    """A time, day first. A day or a month is its start, or with `end_of_day` its last second."""
    from tefter.reading.notation.times import Times

    text = value.isoformat() if isinstance(value, date) else str(value)
    with _reading(text):
        if re.fullmatch(_MONTH, text.strip()):
            first_day, next_month = month_of(day_of(Times().read(f"{month(text)}-01")[0]))
            return end_of(next_month - 1) if end_of_day else start_of(first_day)
        at, date_only = Times().read(tidy(text))
    return end_of(day_of(at)) if date_only and end_of_day else at


def month(text: str) -> str:
    """As 2026-03, from that, 03/2026 or "mart 2026"."""
    from tefter.reading.notation.times import Times, period

    with _reading(text):
        if not re.fullmatch(_MONTH, text.strip()):
            raise BadValue(tr("is not a month"), tr("Write it as 2026-03."))
        return period(tidy(text), Times())


def money(value: str | Decimal | int) -> Money:
    """An amount in KM, with either decimal mark."""
    from tefter.reading.notation.quantities import Quantities

    with _reading(str(value)):
        text = tidy(value if isinstance(value, str) else Typed(value))
        return Quantities(_mark_of).money(text)[0]


def _mark_of(digits: str) -> str:
    from tefter.reading.notation.quantities import proven_mark

    if mark := proven_mark(digits):
        return mark
    whole, decimals = digits.replace(",", ".").split(".")
    raise BadValue(
        tr("can be read in two ways"),
        tr("Write {whole}{decimals} or {whole}.{decimals}0.", whole=whole, decimals=decimals),
    )


@contextmanager
def _reading(text: str) -> Iterator[None]:
    try:
        yield
    except BadValue as error:
        raise InputError(f'"{excerpt(text)}" ' + error.cause + ". " + error.remedy) from None
