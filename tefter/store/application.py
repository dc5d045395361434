"""The ledger's `eventsourcing` application: streams of hash-chained events, sealed in batches."""

import time
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from eventsourcing.application import Application
from eventsourcing.persistence import InfrastructureFactory, Mapper, StoredEvent
from eventsourcing.utils import Environment, EnvType
from msgspec import DecodeError, Struct
from msgspec.structs import replace

from domain.errors import LedgerError
from tefter.store import events
from tefter.store.addresses import database_at
from tefter.store.database import LATEST, Conflict, Database, Row, Transaction
from tefter.store.events import HASH_BYTES, LEDGER, NO_HASH, SEALS, LedgerCreated, Sealed
from tefter.store.snapshot_rows import replace_snapshots
from tefter.version import __version__

_PAGE = 5_000
# SQLite sorts text after every number, so this passes over a version that was edited into text.
_LAST = f"AND originator_version < {LATEST} ORDER BY originator_version DESC LIMIT 1"
_OF_STREAM = (
    "SELECT originator_version, topic, {state}, {position} FROM {events} WHERE originator_id = ?"
)
_HEAD = f"{_OF_STREAM} {_LAST}"
_EVENT_AT = f"{_OF_STREAM} AND originator_version = ?"
# Hops from one stream to the next along the index, so it costs by the stream and not by the event.
_STREAMS = f"""
WITH RECURSIVE streams(name) AS (
    SELECT min(originator_id) FROM {{events}} WHERE originator_id >= ?
    UNION ALL
    SELECT (SELECT min(originator_id) FROM {{events}} WHERE originator_id > name)
    FROM streams WHERE name < ?
)
SELECT name, (
    SELECT originator_version FROM {{events}} WHERE originator_id = name AND {{position}} + 0 <= ?
    {_LAST}
) FROM streams WHERE name < ? LIMIT ?
"""


class DamagedError(LedgerError):
    """An event is missing or cannot be read."""


class Head(NamedTuple):
    version: int = 0
    hash: bytes = NO_HASH
    position: int = 0


class StableMapper(Mapper[str]):
    """Events are named by their tags, so moving a module breaks no ledger."""

    def to_domain_event(self, stored_event: StoredEvent) -> Any:
        _refuse_newer(stored_event.topic)
        return events.decoder_for(str(stored_event.originator_id))(stored_event.state[HASH_BYTES:])


class Store(Application[str]):
    name = "tefter"
    log_section_size = _PAGE

    def __init__(self, database: Database) -> None:
        self.database = database
        with database.translating():
            super().__init__()

    @classmethod
    def open(cls, location: str, *, create: bool = False, empty: bool = False) -> "Store":
        """`empty` makes the tables and no first event: a copy brings its own."""
        database = database_at(location)
        exists = database.probe(create=create)
        if not exists and not create:
            raise no_ledger(database)
        store = cls(database)
        if not exists:
            assert store.snapshots is not None
            database.create_tables(store.recorder, store.snapshots.recorder)
        if create and not empty and store.is_empty():
            store._begin()
        return store

    def construct_env(self, name: str, env: EnvType | None = None) -> Environment:
        """The library's own variables, such as CIPHER_KEY, must not reach a ledger."""
        return Environment(name, {})

    def construct_factory(self, env: Environment) -> InfrastructureFactory[Any]:
        return self.database.factory()

    def construct_mapper(self) -> Mapper[str]:
        return StableMapper(self.construct_transcoder())

    def _begin(self) -> None:
        batch = Batch(self)
        batch.heads[LEDGER] = Head()
        batch.add(LEDGER, [LedgerCreated(format=events.FORMAT, version=__version__)])
        try:
            self.commit(batch)
        except Conflict:
            return  # another process began it at the same time

    # Reading

    def is_empty(self) -> bool:
        return not self.database.select("SELECT 1 FROM {events} LIMIT 1")

    def head(self, stream: str) -> Head:
        return _head(self.database.select(_HEAD, [stream]))

    def event_at(self, stream: str, version: int) -> Head:
        """Return an event's version, hash and position, or an empty Head if there is none."""
        return _head(self.database.select(_EVENT_AT, [stream, version]))

    def position_of_seal(self, seal: int) -> int:
        """Ledgers with one digest may number their logs differently: a rollback leaves a gap."""
        return self.event_at(SEALS, seal).position

    def streams(self, start: str, end: str, position: int = LATEST) -> Iterator[tuple[str, int]]:
        """Each stream from `start` and before `end`, with its last version at `position`."""
        page = self.database.select(_STREAMS, [start, end, position, end, _PAGE])
        while page:
            yield from ((name, version) for name, version in page if version is not None)
            if len(page) < _PAGE:
                return
            page = self.database.select(_STREAMS, [page[-1][0], end, position, end, _PAGE + 1])[1:]

    def read(
        self, stream: str, position: int = LATEST, after: int = 0, to: int = LATEST
    ) -> list[Any]:
        """A stream's events, decoded in bulk: the library's way takes several times as long."""
        rows = self.database.select(
            "SELECT substr({state}, 33) FROM {events} WHERE originator_id = ? "
            "AND originator_version > ? AND originator_version <= ? AND {position} + 0 <= ? "
            "ORDER BY originator_version",
            [stream, after, to, position],
        )
        decode = events.decoder_for(stream)
        try:
            found = [decode(body) for (body,) in rows]
        except (DecodeError, TypeError, ValueError):
            raise self.damaged(stream) from None
        if found and found[-1].seq != after + len(found):
            raise self.damaged(stream)
        return found

    def ledger_events(self, last_version: int) -> list[events.LedgerEvent]:
        """The ledger's own events, once its format is known to be one that we read."""
        rows = self.database.select(
            "SELECT originator_version, topic, {state} FROM {events} WHERE originator_id = ? "
            "AND originator_version <= ? ORDER BY originator_version",
            [LEDGER, last_version],
        )
        try:
            found: list[Any] = [self.mapper.to_domain_event(StoredEvent(LEDGER, *e)) for e in rows]
        except (DecodeError, TypeError, ValueError):
            raise self.damaged(LEDGER) from None
        if not found or not isinstance(found[0], LedgerCreated) or found[-1].seq != len(found):
            raise self.damaged(LEDGER)
        if found[0].format > events.FORMAT:
            raise _newer_format(found[0].format)
        return found

    def damaged(self, stream: str) -> DamagedError:
        return DamagedError(
            f'The ledger {self.database.label} has an event on "{stream}" that is missing or '
            "cannot be read. Run `tefter verify`."
        )

    # Writing

    def commit(self, batch: "Batch", snapshots: Sequence[Row] = ()) -> None:
        """Append a batch and its seal, whole or not at all. Raise Conflict if it is out of date."""
        if not batch.rows and not snapshots:
            return
        try:
            with self.database.writing() as transaction:
                if batch.rows:
                    transaction.insert("events", batch.rows)
                    transaction.insert("events", self._seal(batch, transaction))
                if self.database.keeps_snapshots:
                    replace_snapshots(transaction, snapshots)
        except Conflict as refusal:
            if any(self.head(name).version >= first for name, first in batch.written.items()):
                raise
            # No other writer is the cause, so trying again would never end.
            raise LedgerError(
                f"The ledger {self.database.label} refuses new events: {refusal}. Its tables were "
                "altered or restored in part. `tefter copy` makes a ledger that takes them."
            ) from None

    def _seal(self, batch: "Batch", transaction: Transaction) -> list[Row]:
        streams = {
            name: (first, batch.heads[name].version, batch.heads[name].hash.hex())
            for name, first in sorted(batch.written.items())
        }
        seal = Batch(self)
        seal.heads[SEALS] = _head(transaction.execute(_HEAD, [SEALS]))
        seal.add(SEALS, [Sealed(streams=streams)])
        return seal.rows


class Batch:
    """Events chained onto their streams' heads as they were when first asked for."""

    def __init__(self, store: Store) -> None:
        self.rows: list[Row] = []
        self.heads: dict[str, Head] = {}
        self.written: dict[str, int] = {}  # each stream with its first new version
        self.recorded = time.time_ns() // 1000
        self._store = store

    def head(self, stream: str) -> Head:
        if stream not in self.heads:
            self.heads[stream] = self._store.head(stream)
        return self.heads[stream]

    def add(self, stream: str, new_events: Iterable[Struct]) -> None:
        version, digest, _ = self.head(stream)
        rows, recorded = self.rows, self.recorded
        encode, link, topic_of = events.encode, events.link, events.topic_of
        for event in new_events:
            version += 1
            topic = topic_of(type(event))
            body = encode(replace(event, seq=version, recorded=recorded))
            digest = link(digest, stream, version, topic, body)
            rows.append((stream, version, topic, digest + body))
        if version != self.heads[stream].version:
            self.written.setdefault(stream, self.heads[stream].version + 1)
            self.heads[stream] = Head(version, digest)


def no_ledger(database: Database) -> LedgerError:
    return LedgerError(
        f"There is no ledger at {database.label}. Make one with `tefter import FILE`, "
        "name another with --ledger, or give the files themselves to this command."
    )


def _head(rows: list[Any]) -> Head:
    if not rows:
        return Head()
    version, topic, state, position = rows[0]
    _refuse_newer(topic)  # every transaction ends with a seal, so its head speaks for them all
    return Head(version, state[:HASH_BYTES] if isinstance(state, bytes) else NO_HASH, position)


def _refuse_newer(topic: object) -> None:
    found = str(topic).rpartition("/")[2]
    if found.isdecimal() and int(found) > events.FORMAT:
        raise _newer_format(found)


def _newer_format(found: object) -> LedgerError:
    return LedgerError(
        f"This ledger is of format {found}, and tefter {__version__} reads up to "
        f"{events.FORMAT}. Upgrade tefter."
    )
