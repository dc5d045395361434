"""How the rows of one event are read in one table: worked out once, used for every such row."""

from collections.abc import Callable, Iterator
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
from tefter.reading.cells.fee_rows import fee_service, named_alone
from tefter.reading.columns.headers import SIDE_COLUMNS
from tefter.reading.columns.table_shape import Column, Shape
from tefter.reading.notation import services
from tefter.reading.notation.usage_phrases import Service
from tefter.reading.notation.vocabulary import known_name, named_or_slug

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
_ORDERS = ("plan_on", "plan_off", "option_on", "option_off", "renewal")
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
    service: Service
    has_sign: bool  # what its amount's sign means depends on the table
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
    event, kind = service.event, EVENTS[service.event]
    sources = list(_fields_and_columns(service, shape))
    strays = _strays(shape, {column.index for _, column in sources})
    indexes = [column.index for column in strays.values()]
    added = [(field, each) for field, column in sources for each in column.addends]
    steps = _steps(sources, service, shape, parsers)
    if column := shape.columns.get("decimals"):  # a workbook's number has lost its trailing zeros
        steps.append((column.index, "places", parsers.memo("decimals", event, column, shape)))
    return EventColumns(
        event=event,
        given=_given(service) | _vat_added(service, dict(sources), shape, parsers),
        steps=tuple(steps),
        columns=dict(sources),
        strays=strays,
        # With one index an itemgetter gives no tuple, so the first is asked for twice.
        stray_cells=itemgetter(indexes[0], *indexes) if indexes else None,
        is_dialled=issubclass(kind, Dialled),
        service=service,
        has_sign=issubclass(kind, MoneyIn) or event == "charge" or service.is_of_the_bill,
        volume_steps=_volume_steps([*sources, *added], shape, parsers) if event == "data" else (),
        added_steps=tuple(_steps(added, service, shape, parsers)),
    )


def _fields_and_columns(service: Service, shape: Shape) -> Iterator[tuple[str, Column]]:
    for field, name, _ in _fields(service.event):
        if not (service.label and field in ("item", "text")):  # a fee's words have settled these
            yield from ((field, column) for column in _sources(name, service.event, shape))


def _steps(
    sources: list[tuple[str, Column]], service: Service, shape: Shape, parsers: Parsers
) -> list[Step]:
    event, steps = service.event, list[Step]()
    for field, column in sources:
        if not (service.missed and field == "duration"):  # a log gives the time that it rang
            read_as = "charge" if service.is_of_the_bill and field == "amount" else event
            steps.append((column.index, field, parsers.memo(field, read_as, column, shape)))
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


def service_named(text: str, parsers: Parsers) -> Service:
    """Return what a row's service is, with the plan or option in it as the price lists name it."""
    names = parsers.names
    if not services.event_of(text) and (plan := named_alone(text, names)):
        return plan
    service = services.service(text)
    if service.is_fee:
        return fee_service(text, names, parsers.options.words)
    if service.item is None or service.event not in _ORDERS:
        return service
    if service.event.startswith("option"):
        return evolve(service, item=named_or_slug(service.item, names.options))
    # "Aktivacija Ekstra Plan Net" does not say that it is an option and no plan.
    for kind, known in (("plan", names.plans), ("option", names.options)):
        if item := known_name(service.item, known):
            return evolve(service, event=service.event.replace("plan", kind), item=item)
    raise BadValue(tr("names no known plan or option"), remedy(service.item, names.plans))


def _given(service: Service) -> Values:
    """Return what a service's name says, as far as its event has a field for it."""
    is_premium_message = service.network == "premium"
    said = {
        "roaming": service.roaming,
        "item": service.item,
        "network": service.network if service.event == "call" or is_premium_message else None,
        "direction": service.direction,
        "forwarded": service.forwarded,
        "daily_sum": service.is_daily,
        "label" if service.event == "billed" else "note": service.label,
        "qualifier": service.qualifier,
        "text": service.text,
    }
    own = {field for field, _, _ in _fields(service.event)}
    given: Values = {field: value for field, value in said.items() if value and field in own}
    return given | ({"duration": 0} if service.missed and "duration" in own else {})


def _vat_added(
    service: Service, columns: dict[str, Column], shape: Shape, parsers: Parsers
) -> Values:
    is_an_amount = service.event == "charge" or service.is_of_the_bill
    cost = columns.get("amount" if is_an_amount else "charged")
    return {"vat_added": True} if cost and parsers.adds_vat(cost, shape) else {}


def _sources(name: str, event: str, shape: Shape) -> list[Column]:
    """The columns that may hold a field. Of those that are filled in, the last counts."""
    columns = shape.columns
    if name in _MEASURES and event != "open":
        # Beside a duration, a call's "quantity" is how many calls it was.
        names = [name] if name == "duration" and name in columns else ["quantity", name]
    elif name in ("amount", "charged"):
        names = _money_columns(name, event, shape)
    else:
        names = [name] if name in columns else _stand_in(name, event, shape)
    return [columns[each] for each in names if each in columns]


def _money_columns(name: str, event: str, shape: Shape) -> list[str]:
    """Someone else's table has one column of money, whatever the event calls its own."""
    columns = shape.columns
    if event == "balance" and "balance" in columns:
        return ["charged", "amount", "balance"] if name == "amount" else []
    if "amount" not in columns and _is_an_amount(event, shape):
        return ["charged"] if name == "amount" else []
    has_amount = any(field == "amount" for field, _, _ in _fields(event))
    return [name] if name in columns or has_amount else ["amount"]


def _is_an_amount(event: str, shape: Shape) -> bool:
    is_claim = event in ("balance", "billed") and not shape.is_ours
    return issubclass(EVENTS[event], MoneyIn) or event == "charge" or is_claim


def _stand_in(name: str, event: str, shape: Shape) -> list[str]:
    """Return the column that holds a field which has none of its own."""
    if name == "item" and event in ("plan_on", "plan_off", "renewal") and not shape.is_ours:
        # "Aktivacija paketa" may have the plan's name under "Opis".
        return ["note"] if event == "plan_on" and "tariff" not in shape.columns else ["tariff"]
    return {"roaming": ["country"], "text": ["to"] * (event == "ussd")}.get(name, [])
