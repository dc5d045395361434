"""What must hold among the values of one fact. Each check may also tidy them."""

from collections.abc import Callable

from msgspec.structs import fields

from domain.calendar import day_of
from domain.events.facts import EVENTS, MTON_NUMBER, Fact
from domain.translation import tr
from tefter.reading import limits
from tefter.reading.cell_text import BadValue, missing
from tefter.reading.cells.event_columns import Values


def fact_of(event: str, values: Values) -> Fact:
    """Check the values of one event and make its fact."""
    if "received" in values:
        _received(values)
    if event in _CHECKS:
        _CHECKS[event](values)
    try:
        return EVENTS[event](**values)
    except TypeError:
        required = (field.name for field in fields(EVENTS[event]) if field.required)
        raise missing(next(name for name in required if name not in values), event) from None


def _received(values: Values) -> None:
    received, date_only = values["received"]
    if date_only and day_of(received) == day_of(values["at"]):
        received = max(received, values["at"])
    if received < values["at"]:
        raise BadValue(tr("is before the usage itself"), tr("Check both times."), "received")
    values["received"] = received


def _message(values: Values) -> None:
    if values.get("count") == 0:
        raise BadValue(tr("is no message"), tr("Write 1 or more, or remove the row."), "count")
    if "text" in values and (values.get("to") != MTON_NUMBER or values.get("direction") == "in"):
        del values["text"]


def _open(values: Values) -> None:
    if "item" not in values:
        for name in ("until", "minutes", "sms", "volume"):
            if values.get(name):
                raise BadValue(tr("belongs to a running plan"), tr("Name the plan in item."), name)


def _commit(values: Values) -> None:
    if not 1 <= values.get("months", 12) <= limits.INSTALMENTS:
        raise BadValue(tr("is not a term of commitment"), tr("Write its months, as 24."), "months")
    # A subsidy of 0 says that the contract gave nothing, where a blank says that nobody knows.
    blank_if_zero = ("discount", "instalments", "instalment")
    for name in (*blank_if_zero, "subsidy") if values.get("discount") else blank_if_zero:
        if values.get(name) == 0:
            del values[name]
    if "subsidy" in values and "discount" in values:
        raise BadValue(tr("is given beside a subsidy"), tr("Keep one of the two."), "discount")
    for name, other in (("instalments", "instalment"), ("instalment", "instalments")):
        if name in values and other not in values:
            raise missing(other, name)
    if values.get("instalments", 0) > limits.INSTALMENTS:
        raise BadValue(
            tr("is more than {instalments}", instalments=limits.INSTALMENTS),
            tr("Check it."),
            "instalments",
        )
    if values.get("since", 0) > values["at"]:
        raise BadValue(tr("is after the row's own time"), tr("Give the day of signing."), "since")


def _renumber(values: Values) -> None:
    if values.get("to") == values["line"]:
        raise BadValue(tr("is the line's own number"), tr("Give the new number."), "to")


_CHECKS: dict[str, Callable[[Values], None]] = {
    "sms": _message,
    "mms": _message,
    "open": _open,
    "commit": _commit,
    "renumber": _renumber,
}
