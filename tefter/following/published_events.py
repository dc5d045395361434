"""Stored events as other programs see them: money as decimals, and times as Sarajevo's."""

from collections.abc import Callable
from datetime import datetime
from functools import cached_property
from typing import Any

from attrs import field, frozen
from eventsourcing.persistence import StoredEvent
from msgspec import to_builtins

from domain.calendar import local
from domain.events.facts import Fact, Voided
from domain.events.references import references
from domain.money import to_km
from projections.columns import fact_columns, recorded_time
from tefter.store.application import Store
from tefter.store.events import HASH_BYTES, SEALS, Sealed

_CONVERTERS: dict[str, Callable[[int], object]] = {
    "at": local,
    "through": local,
    "until": local,
    "start": local,
    "end": local,
    "overcharged": to_km,
    "amount": to_km,
    "balance": to_km,
}
_IN_THE_ENVELOPE = ("event", "seq", "recorded")


@frozen
class LedgerEvent:
    """One event of a ledger. docs/format.md lists the streams, and the events on each."""

    originator_id: str  # its stream, which for a fact is the line's number
    originator_version: int  # its place in that stream, from 1
    event: str  # its name, such as "call", "void" or "sealed"
    timestamp: datetime  # when the ledger took it
    digest: str | None  # on a seal, which ends each transaction: the ledger's digest then
    _stored: Any = field(repr=False, hash=False)

    @cached_property
    def data(self) -> dict[str, Any]:
        """Its other fields. A fact's are the columns of a history."""
        stored = self._stored
        data: dict[str, Any]
        if isinstance(stored, Fact):
            data = fact_columns(stored) | {"source": stored.source}
            if not isinstance(stored, Voided):
                data["reference"] = references([stored])[stored.seq]
        else:
            data = {name: _converted(name, value) for name, value in to_builtins(stored).items()}
        if isinstance(stored, Sealed):
            data["streams"] = {name: last for name, (_, last, _) in stored.streams.items()}
        return {name: value for name, value in data.items() if name not in _IN_THE_ENVELOPE}

    @classmethod
    def decoded(cls, store: Store, row: StoredEvent) -> "LedgerEvent":
        stream, version = str(row.originator_id), row.originator_version
        stored = store.decode(stream, row.topic, row.state)
        digest = f"{version}:{row.state[:HASH_BYTES].hex()}" if stream == SEALS else None
        name = stored.__struct_config__.tag
        return cls(stream, version, name, recorded_time(stored.recorded), digest, stored)

    def as_stored(self) -> Any:
        """Return tefter's own value for it, whose class is no part of the public API."""
        return self._stored


def _converted(name: str, value: object) -> object:
    return _CONVERTERS[name](value) if name in _CONVERTERS and isinstance(value, int) else value
