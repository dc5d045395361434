"""How the rows of one event are read in one table: worked out once, used for every such row."""

from collections.abc import Callable
from contextlib import suppress
from functools import cache
from operator import itemgetter
from typing import Any

from attrs import evolve, frozen
from msgspec.structs import fields

from domain.events.facts import EVENTS, Dialled, MoneyIn
from domain.names import remedy
from domain.translation import tr
from tefter.reading.cell_text import BadValue, Memo
from tefter.reading.cells.cell_parsers import Parsers
from tefter.reading.columns.headers import SIDE_COLUMNS
from tefter.reading.columns.table_shape import Column, Shape
from tefter.reading.notation.usage_phrases import Service
from tefter.reading.notation.vocabulary import named, named_or_slug

_NOT_COLUMNS = ("file", "row", "recorded", "seq", "places", "at", "line", "date_only")
_READ_FOR_EVERY_ROW = (
    "at",
    "time",
    "line",
    "caller",
    "event",
    "detail",
    "unit",
    "currency",
    "decimals",
    *SIDE_COLUMNS,
)
_MEASURES = ("duration", "count", "volume")

Values = dict[str, Any]  # by the name of a fact's field
Step = tuple[int, str, Memo[str, object]]


@frozen
class EventColumns:
    event: str
    given: Values  # what the service's name says, as in "Incoming call"
    steps: tuple[Step, ...]
    columns: dict[str, Column]  # by field
    strays: dict[str, Column]  # the table's columns that this event has no use for
    stray_cells: Callable[[list[str]], tuple[str, ...]] | None
    is_dialled: bool
    is_money_in: bool
    is_correction: bool  # a refund or a further charge: only its sign can tell
    volume_steps: tuple[Step, ...]  # read only where the volume is not a plain number of bytes
    added_steps: tuple[Step, ...]  # for the columns that a layout adds to another


@cache
def _fields(event: str) -> tuple[tuple[str, str, bool], ...]:
    return tuple(
        (field.name, field.encode_name, field.required)
        for field in fields(EVENTS[event])
        if field.name not in _NOT_COLUMNS
    )


def columns_for(service: Service, shape: Shape, parsers: Parsers) -> EventColumns:
    service = _with_known_item(service, parsers)
    event, kind = service.event, EVENTS[service.event]
    sources = [
        (field, column)
        for field, name, _ in _fields(event)
        for column in _sources(name, event, shape)
    ]
    strays = _strays(shape, {column.index for _, column in sources})
    indexes = [column.index for column in strays.values()]
    added = [(field, each) for field, column in sources for each in column.addends]
    steps = _steps(sources, service, shape, parsers)
    if column := shape.columns.get("decimals"):  # a workbook's number has lost its trailing zeros
        steps.append((column.index, "places", parsers.memo("decimals", event, column, shape)))
    return EventColumns(
        event=event,
        given=_given(service) | _vat_added(event, dict(sources), shape, parsers),
        steps=tuple(steps),
        columns=dict(sources),
        strays=strays,
        # With one index an itemgetter gives no tuple, so the first is asked for twice.
        stray_cells=itemgetter(indexes[0], *indexes) if indexes else None,
        is_dialled=issubclass(kind, Dialled),
        is_money_in=issubclass(kind, MoneyIn),
        is_correction=service.is_correction,
        volume_steps=_volume_steps([*sources, *added], shape, parsers) if event == "data" else (),
        added_steps=tuple(_steps(added, service, shape, parsers)),
    )


def _steps(
    sources: list[tuple[str, Column]], service: Service, shape: Shape, parsers: Parsers
) -> list[Step]:
    event, steps = service.event, list[Step]()
    for field, column in sources:
        if not (service.missed and field == "duration"):  # a log gives the time that it rang
            steps.append((column.index, field, parsers.memo(field, event, column, shape)))
        if field == ("amount" if event in ("balance", "billed") else "charged"):
            steps.append((column.index, "places", parsers.memo("places", event, column, shape)))
    return steps


def _volume_steps(
    sources: list[tuple[str, Column]], shape: Shape, parsers: Parsers
) -> tuple[Step, ...]:
    return tuple(
        (column.index, "volume_step", parsers.memo("rounding", "data", column, shape))
        for field, column in sources
        if field == "volume"
    )


def _strays(shape: Shape, used: set[int]) -> dict[str, Column]:
    strays = {
        name: column
        for name, column in shape.columns.items()
        if name not in _READ_FOR_EVERY_ROW and column.index not in used and not column.is_spare
    }
    return strays | {column.header: column for column in shape.unnamed()}


def _with_known_item(service: Service, parsers: Parsers) -> Service:
    """ "Aktivacija Ekstra Plan Net" does not say that it is an option and no plan."""
    if service.item is None:
        return service
    names = parsers.names
    if service.event.startswith("option"):
        return evolve(service, item=named_or_slug(service.item, names.options))
    for kind, known in (("plan", names.plans), ("option", names.options)):
        with suppress(BadValue):
            item = named(service.item, known, kind)
            return evolve(service, event=service.event.replace("plan", kind), item=item)
    raise BadValue(tr("names no known plan or option"), remedy(service.item, names.plans))


def _given(service: Service) -> Values:
    said = {"roaming": service.roaming, "item": service.item}
    is_premium_message = service.network == "premium" and service.event != "data"
    said["network"] = service.network if service.event == "call" or is_premium_message else None
    given: Values = {field: value for field, value in said.items() if value}
    if service.direction and service.event != "data":
        given["direction"] = service.direction
    if service.missed and service.event == "call":
        given["duration"] = 0
    if service.forwarded and service.event == "call":
        given["forwarded"] = True
    if service.is_daily and service.event == "data":
        given["daily_sum"] = True
    return given


def _vat_added(event: str, columns: dict[str, Column], shape: Shape, parsers: Parsers) -> Values:
    cost = columns.get("amount" if event == "charge" else "charged")
    return {"vat_added": True} if cost and parsers.adds_vat(cost, shape) else {}


def _is_an_amount(event: str, shape: Shape) -> bool:
    is_claim = event in ("balance", "billed") and not shape.is_ours
    return issubclass(EVENTS[event], MoneyIn) or event == "charge" or is_claim


def _sources(name: str, event: str, shape: Shape) -> list[Column]:
    """The columns that may hold a field. Of those that are filled in, the last counts."""
    columns = shape.columns
    has_amount = any(field == "amount" for field, _, _ in _fields(event))
    names = [name]
    if name in _MEASURES and event != "open":
        # Beside a duration, a call's "quantity" is how many calls it was.
        names = [name] if name == "duration" and name in columns else ["quantity", name]
    elif event == "balance" and "balance" in columns and name in ("amount", "charged"):
        names = ["charged", "amount", "balance"] if name == "amount" else []
    elif "amount" not in columns and _is_an_amount(event, shape):
        names = {"amount": ["charged"], "charged": []}.get(name, names)
    elif name == "charged" and name not in columns and not has_amount:
        names = ["amount"]
    elif name == "roaming" and "roaming" not in columns:
        names = ["country"]
    elif name == "text" and name not in columns and event == "ussd":
        names = ["to"]
    elif name == "item" and name not in columns and event in ("plan_on", "plan_off", "renewal"):
        names = [] if shape.is_ours else ["tariff"]
        if names and event == "plan_on" and "tariff" not in columns:
            names = ["note"]  # "Aktivacija paketa", with the plan's name under "Opis"
    return [columns[each] for each in names if each in columns]
