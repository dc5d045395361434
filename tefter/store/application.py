"""The store: streams of hash-chained events in `eventsourcing`'s tables, sealed in batches.

It reads and writes in bulk. `tefter.LedgerApplication` reads the same events the library's way.
"""

import time
from collections.abc import Iterable, Iterator, Sequence
from itertools import starmap
from typing import Any, NamedTuple

from msgspec import DecodeError
from msgspec.structs import replace

from domain.errors import LedgerError
from domain.translation import joined, tr
from tefter.store import events
from tefter.store.addresses import database_at
from tefter.store.database import LATEST, Conflict, Database, Identity, Row, Transaction
from tefter.store.events import (
    HASH_BYTES,
    LEDGER,
    NO_HASH,
    SEALS,
    STREAMS_END,
    LedgerCreated,
    Sealed,
)
from tefter.store.snapshot_rows import replace_snapshots
from tefter.version import __version__

APPLICATION_NAME = "tefter"
_PAGE = 5_000
_SEALS_AT_ONCE = 20  # each may name thousands of lines
# SQLite sorts text after every number, so this passes over a version that was edited into text.
_LAST = f"AND originator_version < {LATEST} ORDER BY originator_version DESC LIMIT 1"
_OF_STREAM = (
    "SELECT originator_version, topic, {state}, {position} FROM {events} WHERE originator_id = ?"
)
_HEAD = f"{_OF_STREAM} {_LAST}"
_EVENT_AT = f"{_OF_STREAM} AND originator_version = ?"
_VERSION_AT = f"{_OF_STREAM} AND {{position}} + 0 <= ? {_LAST}"
TARIFF_SETTINGS = (
    "SELECT originator_id, topic, {state}, {position} FROM {events} WHERE {position} > ? "
    f"AND {{position}} <= ? AND {events.SETS_A_TARIFF} ORDER BY {{position}} LIMIT ?"
)
CREDITS_AND_CORRECTIONS = (
    "SELECT originator_id, topic, {state} FROM {events} "
    f"WHERE {{position}} + 0 <= ? AND {events.CREDITS_OR_CORRECTS}"
)
# Hops from one stream to the next along the index, so it costs by the stream and not by the event.
_STREAMS = f"""
WITH RECURSIVE streams(name) AS (
    SELECT min(originator_id) FROM {{events}} WHERE originator_id >= ?
    UNION ALL
    SELECT (SELECT min(originator_id) FROM {{events}} WHERE originator_id > name)
    FROM streams WHERE (name < ? OR ?) AND name IS NOT NULL
)
SELECT name, (
    SELECT originator_version FROM {{events}} WHERE originator_id = name AND {{position}} + 0 <= ?
    {_LAST}
) FROM streams WHERE (name < ? OR ?) AND name IS NOT NULL LIMIT ?
"""


class DamagedError(LedgerError):
    """An event is missing or cannot be read."""


class Head(NamedTuple):
    version: int = 0
    hash: bytes = NO_HASH
    position: int = 0


class Store:
    def __init__(self, database: Database) -> None:
        self.database = database
        with database.translating():
            self.factory = database.factory()
            self.recorder = self.factory.application_recorder()
            self.snapshot_recorder = self.factory.aggregate_recorder(purpose="snapshots")

    @classmethod
    def open(
        cls,
        location: str,
        *,
        create: bool = False,
        empty: bool = False,
        like: Identity | None = None,
    ) -> "Store":
        """Connect to a ledger. `empty` makes the tables and no first event, for a copy to fill.

        `like` gives PostgreSQL's database and schema, in place of the PG* variables.
        """
        database = database_at(location, like)
        exists = database.probe(create=create)
        if not exists and not create:
            raise no_ledger(database)
        store = cls(database)
        if not exists:
            database.create_tables(store.recorder, store.snapshot_recorder)
        if create and not empty and store.is_empty():
            store._begin()
        return store

    def close(self) -> None:
        self.factory.close()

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
        """Return the version, hash and position of a stream's last event."""
        head = _head(self.database.select(_HEAD, [stream]))
        self.database.furthest_seen = max(self.database.furthest_seen, head.position or 0)
        return head

    def event_at(self, stream: str, version: int) -> Head:
        """Return an event's version, hash and position, or an empty Head if there is none."""
        return _head(self.database.select(_EVENT_AT, [stream, version]))

    def version_at(self, stream: str, position: int) -> int:
        """Return how many events a stream had at a position in the log."""
        rows = self.database.select(_VERSION_AT, [stream, position])
        return rows[0][0] if rows else 0

    def position_of_seal(self, seal: int) -> int:
        """Ledgers with one digest may differ in this, since a rollback could leave a gap."""
        return self.event_at(SEALS, seal).position

    def streams(self, start: str, end: str, position: int = LATEST) -> Iterator[tuple[str, int]]:
        """Yield each stream from `start` and before `end`, with its last version at `position`."""
        # Not every database's encoding can spell the name that stands for "no end".
        before = ["", True] if end == STREAMS_END else [end, False]
        page = self.database.select(_STREAMS, [start, *before, position, *before, _PAGE])
        while page:
            yield from ((name, version) for name, version in page if version is not None)
            if len(page) < _PAGE:
                return
            again = [page[-1][0], *before, position, *before, _PAGE + 1]
            page = self.database.select(_STREAMS, again)[1:]

    def read(
        self, stream: str, position: int = LATEST, after: int = 0, to: int = LATEST
    ) -> list[Any]:
        """Return a stream's events, decoded in bulk, which is several times the library's speed."""
        rows = self.database.select(
            "SELECT substr({state}, 33) FROM {events} WHERE originator_id = ? "
            "AND originator_version > ? AND originator_version <= ? AND {position} + 0 <= ? "
            "ORDER BY originator_version",
            [stream, after, to, position],
        )
        decode = events.decoder_for(stream)
        try:
            found = list(starmap(decode, rows))
        except (DecodeError, TypeError, ValueError):
            raise self.damaged(stream) from None
        if found and found[-1].seq != after + len(found):
            raise self.damaged(stream)
        return found

    def tariff_settings(self, position: int) -> Iterator[Any]:
        """Yield every line's starts and switches, in the order in which they were recorded."""
        after = 0
        while page := self.database.select(TARIFF_SETTINGS, [after, position, _PAGE]):
            yield from (self.decode(*row[:3]) for row in page if row[0] < events.LINES_END)
            after = page[-1][3] if len(page) == _PAGE else position

    def credits_and_corrections(self, position: int) -> Iterator[tuple[str, Any]]:
        """Yield every line's credits, and whatever may take one back, each with its stream."""
        rows = self.database.select(CREDITS_AND_CORRECTIONS, [position])
        return ((row[0], self.decode(*row)) for row in rows if row[0] < events.LINES_END)

    def seals(self, after: int, through: int) -> Iterator[Sealed]:
        for start in range(after, through, _SEALS_AT_ONCE):
            end = min(start + _SEALS_AT_ONCE, through)
            found = self.read(SEALS, after=start, to=end)
            if len(found) != end - start:
                raise self.damaged(SEALS)
            yield from found

    def ledger_events(self, last_version: int) -> list[events.LedgerEvent]:
        """Return the ledger's own events. Raise LedgerError if its format is newer than ours."""
        rows = self.database.select(
            "SELECT topic, {state} FROM {events} WHERE originator_id = ? "
            "AND originator_version <= ? ORDER BY originator_version",
            [LEDGER, last_version],
        )
        found = [self.decode(LEDGER, topic, state) for topic, state in rows]
        if not found or not isinstance(found[0], LedgerCreated) or found[-1].seq != len(found):
            raise self.damaged(LEDGER)
        if found[0].format > events.FORMAT:
            raise _newer_format(found[0].format)
        return found

    def decode(self, stream: str, topic: str, state: bytes) -> Any:
        """Return one stored event. It is found by its tag, so moving a module breaks no ledger."""
        _refuse_newer(topic)
        try:
            return events.decoder_for(stream)(state[HASH_BYTES:])
        except (DecodeError, TypeError, ValueError):
            raise self.damaged(stream) from None

    def damaged(self, stream: str) -> DamagedError:
        return DamagedError(
            tr(
                'The ledger {label} has an event on "{stream}" that is missing or cannot be '
                "read. Run `tefter verify`.",
                label=self.database.label,
                stream=stream,
            )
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
                tr(
                    "The ledger {label} refuses new events: {refusal}. Its tables were "
                    "altered or restored in part. `tefter copy` makes a ledger that takes "
                    "them.",
                    label=self.database.label,
                    refusal=refusal,
                )
            ) from None

    def fill(self, batches: Iterable["Batch"]) -> int:
        """Write a new ledger in one transaction, and return how many events it has."""
        count = 0
        with self.database.writing() as transaction:
            for batch in (each for each in batches if each.rows):
                transaction.insert("events", batch.rows)
                transaction.insert("events", self._seal(batch, transaction))
                count += len(batch.rows) + 1
        return count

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
    """Events for one transaction. Each stream goes on from the head that was first read for it."""

    def __init__(self, store: Store | None) -> None:
        """With no store, it is for a new ledger, and an event keeps the time that it has."""
        self.rows: list[Row] = []
        self.heads: dict[str, Head] = {}
        self.written: dict[str, int] = {}  # each stream with its first new version
        self.recorded = time.time_ns() // 1000
        self._store = store

    def head(self, stream: str) -> Head:
        if stream not in self.heads:
            self.heads[stream] = self._store.head(stream) if self._store else Head()
        return self.heads[stream]

    def add(self, stream: str, new_events: Iterable[Any]) -> None:
        from tefter.store.links import link

        version, digest, _ = self.head(stream)
        rows, recorded, is_live = self.rows, self.recorded, self._store is not None
        encode, topic_of = events.encode, events.topic_of
        for event in new_events:
            version += 1
            kind: type = type(event)
            topic = topic_of(kind)
            when = recorded if is_live else event.recorded or recorded
            body = encode(replace(event, seq=version, recorded=when))
            digest = link(digest, stream, version, topic, body)
            rows.append((stream, version, topic, digest + body))
        if version != self.heads[stream].version:
            self.written.setdefault(stream, self.heads[stream].version + 1)
            self.heads[stream] = Head(version, digest)


def no_ledger(database: Database) -> LedgerError:
    missing = tr(
        "There is no ledger at {label}. Make one with `tefter import FILE`, name another "
        "with --ledger, or give the files themselves to this command.",
        label=database.label,
    )
    return LedgerError(joined(" ", filter(None, [missing, database.advice_if_missing()])))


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
        tr(
            "This ledger is of format {found}, and tefter {version} reads up to {format}. "
            "Upgrade tefter.",
            found=found,
            version=__version__,
            format=events.FORMAT,
        )
    )
