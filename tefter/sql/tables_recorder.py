"""The tables' own database: their rows, and how far they have followed the ledger."""

import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

import msgspec
from eventsourcing.persistence import Tracking
from eventsourcing.sqlite import SQLiteDatastore, SQLiteTrackingRecorder

from domain.calendar import Instant
from projections.audit.sql_schema import TABLES, Table
from tefter.sql.price_dependence import Fingerprints, changes
from tefter.sql.replayed_rows import DOUBTS, Group
from tefter.store.application import APPLICATION_NAME
from tefter.store.sqlite_file import uri_of

_TYPES = {"text": "TEXT", "time": "TEXT", "integer": "INTEGER", "KM": "REAL"}
_BOOKKEEPING = (
    "CREATE TABLE _state (code TEXT, digest TEXT, prices BLOB)",
    "CREATE TABLE _stale (number TEXT PRIMARY KEY) WITHOUT ROWID",
    # Many lines share what they depend on and what is in doubt about them.
    "CREATE TABLE _profiles (id INTEGER PRIMARY KEY, topics, doubts, UNIQUE (topics, doubts))",
    "CREATE TABLE _numbers (number TEXT PRIMARY KEY, owner TEXT, until INTEGER, profile INTEGER) "
    "WITHOUT ROWID",
    "CREATE INDEX _numbers_by_profile ON _numbers (profile)",
)


class State(msgspec.Struct):
    code: str
    digest: str
    prices: Fingerprints


def definition(table: Table) -> str:
    columns = ", ".join(f'"{column.name}" {_TYPES[column.type]}' for column in table.columns)
    return f"CREATE TABLE {table.name} ({columns})"


class TablesRecorder(SQLiteTrackingRecorder):
    """Keeps the tables so that work that is interrupted goes on from where it stopped.

    A number is marked stale together with the ledger's digest, and cleared with its new rows.
    """

    def __init__(self, path: Path) -> None:
        super().__init__(SQLiteDatastore(uri_of(path), lock_timeout=60, pool_size=1))

    def close(self) -> None:
        self.datastore.close()

    @contextmanager
    def _transaction(self) -> Iterator[sqlite3.Cursor]:
        with self.datastore.transaction(commit=True) as cursor:
            yield cursor.sqlite_cursor

    def _select(self, sql: str) -> list[sqlite3.Row]:
        with self._transaction() as cursor:
            return cursor.execute(sql).fetchall()

    def state(self) -> State | None:
        if not self._select("SELECT 1 FROM sqlite_master WHERE name = '_state'"):
            return None
        for code, digest, prices in self._select("SELECT * FROM _state"):
            return State(code, digest, msgspec.json.decode(prices, type=Fingerprints))
        return None

    def start_afresh(self) -> None:
        with self._transaction() as cursor:
            tables = "SELECT name FROM sqlite_master WHERE type = 'table' AND name GLOB '[_a-z]*'"
            for (name,) in cursor.execute(f"{tables} AND name NOT GLOB 'sqlite*'").fetchall():
                cursor.execute(f'DROP TABLE "{name}"')
            for statement in _BOOKKEEPING:
                cursor.execute(statement)
            for table in TABLES:
                cursor.execute(definition(table))
                cursor.execute(f"CREATE INDEX _{table.name}_by_line ON {table.name} (line)")
            for statement in self.create_table_statements:
                cursor.execute(statement)

    @property
    def position(self) -> int:
        return self.max_tracking_id(APPLICATION_NAME) or 0

    def mark(self, numbers: Iterable[str], position: int, old: State | None, new: State) -> None:
        """Note what the log up to `position`, and any change of prices, have touched."""
        with self._transaction() as cursor:
            cursor.executemany(
                "INSERT OR IGNORE INTO _stale "
                "SELECT ?1 UNION SELECT owner FROM _numbers WHERE number = ?1",
                ((number,) for number in numbers),
            )
            _mark_for_prices(cursor, changes(old.prices, new.prices) if old else {})
            cursor.execute("DELETE FROM _state")
            state = new.code, new.digest, msgspec.json.encode(new.prices)
            cursor.execute("INSERT INTO _state VALUES (?, ?, ?)", state)
        # If this is cut off here, the two disagree, and the next query starts afresh.
        if position > self.position:
            self.insert_tracking(Tracking(APPLICATION_NAME, position))

    def count(self, table: str) -> int:
        return int(self._select(f"SELECT count(*) FROM {table}")[0][0])

    def stale(self) -> Iterator[str]:
        """Yield the stale numbers in order. Earlier ones may be cleared meanwhile."""
        last = ""
        while True:
            with self._transaction() as cursor:
                page = "SELECT number FROM _stale WHERE number > ? ORDER BY number LIMIT 1000"
                numbers = [number for (number,) in cursor.execute(page, [last])]
            if not numbers:
                return
            yield from numbers
            last = numbers[-1]

    def replace(self, redone: Iterable[tuple[str, Group | None]]) -> None:
        with self._transaction() as cursor:
            for number, group in redone:
                if group:
                    _replace_group(cursor, number, group)
                cursor.execute("DELETE FROM _stale WHERE number = ?", [number])

    def refill(self, table: str, rows: list[list[object]]) -> None:
        with self._transaction() as cursor:
            cursor.execute(f"DELETE FROM {table}")
            _insert(cursor, table, rows)

    def caveats(self) -> tuple[str, ...]:
        in_use = "EXISTS (SELECT 1 FROM _numbers WHERE profile = _profiles.id)"
        rows = self._select(f"SELECT DISTINCT doubts FROM _profiles WHERE {in_use}")
        doubts = {doubt for (text,) in rows for doubt in text.split()}
        return tuple(sentence for doubt, sentence in DOUBTS.items() if doubt in doubts)


def _mark_for_prices(cursor: sqlite3.Cursor, changed: dict[str, Instant]) -> None:
    profiles = cursor.execute("SELECT id, topics FROM _profiles").fetchall() if changed else ()
    for profile, topics in profiles:
        if starts := [changed[topic] for topic in topics.split("\n") if topic in changed]:
            cursor.execute(
                "INSERT OR IGNORE INTO _stale "
                "SELECT owner FROM _numbers WHERE profile = ? AND until >= ?",
                [profile, min(starts)],
            )


def _replace_group(cursor: sqlite3.Cursor, owner: str, group: Group) -> None:
    profile = "\n".join(group.topics), " ".join(group.doubts)
    cursor.execute("INSERT OR IGNORE INTO _profiles (topics, doubts) VALUES (?, ?)", profile)
    for number in group.numbers:
        if cursor.execute("DELETE FROM _numbers WHERE number = ?", [number]).rowcount:
            for table in TABLES:  # the number itself, and its labels such as +38765123456-1
                delete = f"DELETE FROM {table.name} WHERE line >= ?1 AND line < ?1 || '.'"
                cursor.execute(delete, [number])
        cursor.execute(
            "INSERT INTO _numbers SELECT ?, ?, ?, id "
            "FROM _profiles WHERE topics = ? AND doubts = ?",
            [number, owner, group.until, *profile],
        )
    for name, rows in group.rows.items():
        _insert(cursor, name, rows)


def _insert(cursor: sqlite3.Cursor, table: str, rows: list[list[object]]) -> None:
    if rows:
        cursor.executemany(f"INSERT INTO {table} VALUES ({','.join('?' * len(rows[0]))})", rows)
