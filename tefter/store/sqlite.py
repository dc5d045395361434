"""A ledger in one SQLite file."""

import os
import sqlite3
import threading
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing, contextmanager
from itertools import chain, islice
from pathlib import Path
from typing import Any, TypeVar

from eventsourcing.persistence import PersistenceError
from eventsourcing.sqlite import SQLiteConnectionPool, SQLiteDatastore, SQLiteFactory

from domain.errors import InputError, LedgerError
from domain.translation import marked, tr
from tefter.store.database import Conflict, Database, Identity, Row, Transaction
from tefter.store.events import CREDITS_OR_CORRECTS, SETS_A_TARIFF
from tefter.store.sqlite_file import FileAccess

T = TypeVar("T")
_OWNER_ONLY = 0o600
_LONGEST_WAIT_SECONDS, _PAUSE_SECONDS = 600, 0.02
_ROWS_A_STATEMENT = 100  # each statement opens the table and its indexes anew
_GUARDS = [
    f"refuse_{change} BEFORE {change} ON stored_events "
    "BEGIN SELECT RAISE(ABORT, 'the events of a ledger are immutable'); END"
    for change in ("update", "delete")
]
# INSERT OR REPLACE deletes a row without setting off the guard on DELETE.
_REPLACE_GUARD = """
CREATE TRIGGER refuse_replace BEFORE INSERT ON stored_events WHEN EXISTS (
    SELECT 1 FROM stored_events WHERE rowid = NEW.rowid
    OR (originator_id = NEW.originator_id AND originator_version = NEW.originator_version)
) BEGIN SELECT RAISE(ABORT, 'the events of a ledger are immutable'); END
"""
# Short, and tried again, because Ctrl-C cannot break into SQLite's own wait.
_LOCK_SECONDS = 1
# What a read-only user may meet for a moment while the owner makes or removes the side files.
_SIDE_FILES_CHANGING = ("SQLITE_CANTOPEN", "SQLITE_READONLY", "SQLITE_IOERR", "SQLITE_PROTOCOL")
_SIDE_FILES_SECONDS = 2
_REMEDIES = {
    "SQLITE_FULL": marked("the disk is full. Free some space and run the command again"),
    "SQLITE_READONLY": marked(
        "it is read-only. Make it and its folder writable, or work on a copy"
    ),
    "SQLITE_NOTADB": marked("it is not a tefter ledger, or its start is damaged. Check --ledger"),
    "SQLITE_CORRUPT": marked("the file is damaged. Restore it from a backup"),
    "SQLITE_IOERR": marked("the disk failed or is full. Check it and run the command again"),
    "SQLITE_CANTOPEN": marked("it cannot be opened. Check the path and its permissions"),
    "SQLITE_BUSY": marked("another program has kept it locked. Stop that one and try again"),
}


class Sqlite(Database):
    shared = False

    def __init__(self, location: str) -> None:
        if not location.strip() or "\0" in location:
            raise InputError(tr("The ledger's name is empty. Give a file, such as tefter.db."))
        named = Path(location).expanduser().absolute()
        # SQLite follows a symbolic link, and keeps the side files beside the file itself.
        self.path = Path(os.path.realpath(named))
        self.label, self.location = location, str(named)
        self.identity = Identity(str(self.path))
        self._datastore: SQLiteDatastore | None = None
        self._reopening = threading.RLock()
        self.names = {"events": "stored_events", "snapshots": "stored_snapshots"}
        # A column of SQLite's holds whatever type someone last put in it.
        self.names |= {"position": "rowid", "state": "CAST(state AS BLOB)"}
        self.names["well_typed"] = (
            "typeof(originator_id) = 'text' AND typeof(originator_version) = 'integer' "
            "AND typeof(topic) = 'text' AND typeof(state) = 'blob'"
        )

    def probe(self, *, create: bool) -> bool:
        with self.translating():
            if self.path.is_dir():
                raise LedgerError(
                    tr("The ledger {label} is a folder. Give a file in it.", label=self.label)
                )
            if not self.path.exists():
                if not create:
                    return False
                self.path.touch(_OWNER_ONLY)
            if self._datastore is None:
                self._access = FileAccess.to(self.path)
            names = self.reading(self._tables)
            if names and "tefter_ledger" not in names:
                raise LedgerError(
                    tr("{label} is not a tefter ledger. Check --ledger.", label=self.label)
                )
            if create and not names:
                self.path.chmod(_OWNER_ONLY)
            self.keeps_snapshots = not names or self.names["snapshots"] in names
            return bool(names)

    def _tables(self) -> set[str]:
        # Our own connection, because the library's would change the mode of a stranger's file.
        connection = sqlite3.connect(self._access.uri, uri=True, timeout=_LOCK_SECONDS)
        with closing(connection):
            return {name for (name,) in connection.execute("SELECT name FROM sqlite_master")}

    def factory(self) -> SQLiteFactory:
        factory = SQLiteFactory(
            {
                "SQLITE_DBNAME": self._access.uri,
                "SQLITE_LOCK_TIMEOUT": str(_LOCK_SECONDS),
                "ORIGINATOR_ID_TYPE": "text",
                "IS_SNAPSHOTTING_ENABLED": "yes",
                "CREATE_TABLE": "no",
            }
        )
        self._datastore = factory.datastore
        return factory

    def create_tables(self, *recorders: Any) -> None:
        with self.writing() as transaction:
            for recorder in recorders:
                for statement in recorder.create_table_statements:
                    transaction.execute(statement)
            indexes = {"tariff_settings": SETS_A_TARIFF, "credits": CREDITS_OR_CORRECTS}
            for name, condition in indexes.items():
                transaction.execute(
                    f"CREATE INDEX IF NOT EXISTS {name} ON stored_events (topic) WHERE {condition}"
                )
            transaction.execute("CREATE VIEW IF NOT EXISTS tefter_ledger AS SELECT 'tefter'")
            for guard in _GUARDS:
                transaction.execute(f"CREATE TRIGGER IF NOT EXISTS {guard}")

    def is_guarded(self) -> bool:
        triggers = self.select("SELECT sql FROM sqlite_master WHERE type = 'trigger'")
        return all(any(sql.endswith(guard) for (sql,) in triggers) for guard in _GUARDS)

    def reading(self, action: Callable[[], T]) -> T:
        with self.translating():
            if self._access.writable:
                return _patiently(action)
            with self._reopening:
                return self._reading_beside_the_owner(action)

    def _reading_beside_the_owner(self, action: Callable[[], T]) -> T:
        """Read again, on a new connection, if the owner wrote to a file that we took as immutable.

        Events are only ever added, so what earlier reads gave still holds.
        """
        deadline = time.monotonic() + _SIDE_FILES_SECONDS
        while True:
            try:
                result = _patiently(action)
                if not self._is_outdated():
                    return result
            except (sqlite3.Error, PersistenceError) as error:
                passing = _code(error) in _SIDE_FILES_CHANGING and time.monotonic() < deadline
                if not passing and not self._is_outdated():
                    raise
                time.sleep(_PAUSE_SECONDS)
            self._reopen()

    def _is_outdated(self) -> bool:
        return self._access.stamp is not None and FileAccess.to(self.path) != self._access

    def _reopen(self) -> None:
        self._access = FileAccess.to(self.path)
        if self._datastore and not self._datastore.pool.closed:
            self._datastore.pool.close()
            self._datastore.pool = SQLiteConnectionPool(
                db_name=self._access.uri, lock_timeout=_LOCK_SECONDS
            )

    def select(self, sql: str, parameters: Sequence[object] = ()) -> list[Any]:
        def rows() -> list[Any]:
            with self._cursor() as cursor:
                return _SqliteCursor(cursor, self.names).execute(sql, parameters)

        return self.reading(rows)

    @contextmanager
    def writing(self) -> Iterator[Transaction]:
        with self.translating(), self._cursor() as cursor:
            cursor.execute("PRAGMA cache_size = -32000")
            _patiently(lambda: cursor.execute("BEGIN IMMEDIATE"))
            try:
                # That guard would slow each of our own inserts, and no other connection sees it
                # lifted. This also gives it to a ledger that was made without it.
                cursor.execute("DROP TRIGGER IF EXISTS refuse_replace")
                yield _SqliteCursor(cursor, self.names)
                cursor.execute(_REPLACE_GUARD)
                cursor.execute("COMMIT")
            except sqlite3.IntegrityError as error:
                raise Conflict(error) from None
            finally:
                cursor.connection.rollback()

    @contextmanager
    def _cursor(self) -> Iterator[sqlite3.Cursor]:
        assert self._datastore is not None
        pool = self._datastore.pool
        connection = _patiently(pool.get_connection)
        try:
            cursor = connection.cursor().sqlite_cursor
            cursor.row_factory = None
            yield cursor
        finally:
            pool.put_connection(connection)

    @contextmanager
    def translating(self) -> Iterator[None]:
        try:
            yield
        except (sqlite3.Error, PersistenceError) as error:
            cause = (
                tr(_REMEDIES[code])
                if (code := _code(error)) in _REMEDIES
                else tr("{error}. It may be damaged: run `tefter verify`", error=error)
            )
            raise LedgerError(
                tr("Cannot use the ledger {label}: {cause}.", label=self.label, cause=cause)
            ) from None
        except OSError as error:
            raise LedgerError(
                tr(
                    "Cannot use the ledger {label}: {strerror}. Check that its folder exists "
                    "and is yours.",
                    label=self.label,
                    strerror=error.strerror,
                )
            ) from None


class _SqliteCursor:
    def __init__(self, cursor: sqlite3.Cursor, names: dict[str, str]) -> None:
        self._cursor, self._names = cursor, names

    def execute(self, sql: str, parameters: Sequence[object] = ()) -> list[Any]:
        return self._cursor.execute(sql.format_map(self._names), parameters).fetchall()

    def insert(self, table: str, rows: Iterable[Row]) -> None:
        # OR FAIL spares a journal for each statement. A failure ends the transaction anyway.
        into, remaining = f"INSERT OR FAIL INTO {self._names[table]} VALUES ", iter(rows)
        while some := list(islice(remaining, _ROWS_A_STATEMENT)):
            values = ",".join(["(?,?,?,?)"] * len(some))
            self._cursor.execute(into + values, list(chain.from_iterable(some)))


def _code(error: BaseException) -> str:
    name = getattr(error, "sqlite_errorname", None) or getattr(
        error.__cause__, "sqlite_errorname", ""
    )
    return "_".join(str(name).split("_")[:2])


def _patiently(action: Callable[[], T]) -> T:
    """Wait for another process to let go of the file."""
    deadline = time.monotonic() + _LONGEST_WAIT_SECONDS
    while True:
        try:
            return action()
        except (sqlite3.OperationalError, PersistenceError) as error:
            if _code(error) != "SQLITE_BUSY" or time.monotonic() > deadline:
                raise
            time.sleep(_PAUSE_SECONDS)
