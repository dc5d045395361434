"""Facts and outcomes as plain columns: money as decimals, times as Sarajevo's."""

from collections.abc import Mapping
from datetime import UTC, date, datetime, timedelta
from decimal import Decimal
from functools import cache, lru_cache

from domain.calendar import SARAJEVO, Day, local
from domain.events.facts import (
    PRECISION,
    BalanceClaimed,
    BillClaimed,
    Charged,
    Fact,
    claims_penalty,
)
from domain.events.outcomes import DETAILS, Outcome
from domain.events.trace import Entry
from domain.money import Money, plain_km, to_km

Value = str | int | bool | Decimal | datetime | date | None

_MONEY = (
    *("amount", "charged", "limit", "subsidy", "discount", "instalment", "bonus", "spend"),
    *("invoice_net", "invoice_vat"),
)
_TIMES = ("received", "until", "since", "due")
_NOT_COLUMNS = (
    "file",
    "row",
    "recorded",
    "seq",
    "places",
    "same_as",
    "at",
    "line",
    "date_only",
    *PRECISION,
)
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)


def as_date(day: Day) -> date:
    return date.fromordinal(day)


@lru_cache(maxsize=256)  # a whole batch of facts shares one
def recorded_time(microseconds: int) -> datetime:
    return (_EPOCH + timedelta(microseconds=microseconds)).astimezone(SARAJEVO)


@cache
def _fields(kind: type[Fact]) -> list[tuple[str, str, object]]:
    from msgspec.structs import fields

    return [(f.name, f.encode_name, f.default) for f in fields(kind) if f.name not in _NOT_COLUMNS]


def fact_columns(fact: Fact) -> dict[str, Value]:
    """The columns that would be read back as this fact. A column at its default is left out."""
    at = local(fact.at)
    columns: dict[str, Value] = {"at": at.date() if fact.date_only else at}
    columns |= {"line": fact.line, "event": fact.event}
    claim = "amount" if isinstance(fact, BalanceClaimed | BillClaimed) else "charged"
    for name, column, default in _fields(type(fact)):
        if (value := getattr(fact, name)) == default:
            continue
        if name == claim:
            columns[column] = as_written(value, fact.places)
        elif name in _MONEY:
            columns[column] = plain_km(value)
        else:
            columns[column] = local(value) if name in _TIMES else value
    return columns


def as_written(claim: Money, places: int) -> Decimal:
    """A claim's decimals decide how closely it must agree, so they are kept."""
    return to_km(claim, 4 if claim % 10 ** (4 - places) else places)


def outcome_columns(outcome: Outcome) -> dict[str, Value]:
    columns: dict[str, Value] = {
        "at": local(outcome.at),
        "event": outcome.event,
        "kind": outcome.kind,
        "amount": None if outcome.amount is None else to_km(outcome.amount),
        "clause": outcome.clause,
        "item": outcome.item,
        "basis": outcome.basis,
    }
    return columns | outcome_details(outcome)


def outcome_details(outcome: Outcome) -> dict[str, Value]:
    return plain_details(outcome.details)


def plain_details(stored: Mapping[str, int | str] | None) -> dict[str, Value]:
    details: dict[str, Value] = {}
    for name, value in (stored or {}).items():
        if isinstance(value, int) and name in DETAILS["money"]:
            details[name] = to_km(value)
        elif isinstance(value, int) and name in DETAILS["instant"]:
            details[name] = local(value)
        else:
            details[name] = value
    return details


def listed(entries: list[Entry]) -> list[Entry]:
    """A `charge` fact is listed once, as its outcome."""
    return [
        entry
        for entry in entries
        if not isinstance(entry.item, Charged) or claims_penalty(entry.item)
    ]
