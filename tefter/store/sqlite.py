"""A ledger in one SQLite file."""

import os
import sqlite3
import stat
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any, TypeVar

from eventsourcing.persistence import PersistenceError
from eventsourcing.sqlite import SQLiteFactory

from domain.errors import InputError, LedgerError
from tefter.store.database import Conflict, Database, Row, Transaction

T = TypeVar("T")
_OWNER_ONLY = 0o600
_LONGEST_WAIT_SECONDS = 600
_GUARDS = [
    f"refuse_{change} BEFORE {change} ON stored_events "
    "BEGIN SELECT RAISE(ABORT, 'the events of a ledger are immutable'); END"
    for change in ("update", "delete")
]
_REMEDIES = {
    "SQLITE_FULL": "the disk is full. Free some space and run the command again",
    "SQLITE_READONLY": "it is read-only. Make it and its folder writable, or work on a copy",
    "SQLITE_NOTADB": "it is not a tefter ledger, or its start is damaged. Check --ledger",
    "SQLITE_CORRUPT": "the file is damaged. Restore it from a backup",
    "SQLITE_IOERR": "the disk failed or is full. Check it and run the command again",
    "SQLITE_CANTOPEN": "it cannot be opened. Check the path and its permissions",
    "SQLITE_BUSY": "another program has kept it locked. Stop that one and try again",
}


class Sqlite(Database):
    shared = False

    def __init__(self, location: str) -> None:
        if not location.strip() or "\0" in location:
            raise InputError("The ledger's name is empty. Give a file, such as tefter.db.")
        self.path = Path(location).expanduser().absolute()
        self.label, self.location = location, str(self.path)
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
                raise LedgerError(f"The ledger {self.label} is a folder. Give a file in it.")
            if not self.path.exists():
                if not create:
                    return False
                self.path.touch(_OWNER_ONLY)
            # Our own connection, because the library's would change the mode of a stranger's file.
            with closing(sqlite3.connect(self._uri(), uri=True, timeout=1)) as connection:
                listing = "SELECT name FROM sqlite_master"
                names = {name for (name,) in _patiently(lambda: connection.execute(listing))}
            if names and "tefter_ledger" not in names:
                raise LedgerError(f"{self.label} is not a tefter ledger. Check --ledger.")
            if create and not names:
                self.path.chmod(_OWNER_ONLY)
            self.keeps_snapshots = not names or self.names["snapshots"] in names
            return bool(names)

    def _uri(self) -> str:
        writable = self.path.stat().st_mode & stat.S_IWUSR and all(
            os.access(place, os.W_OK) for place in (self.path, self.path.parent)
        )
        uri = self.path.as_uri()
        if not uri.startswith("file:///"):  # a Windows share: SQLite wants its host in the path
            uri = uri.replace("file://", "file:////", 1)
        if writable:
            return f"{uri}?mode=rw"
        # Without its side files nobody is writing, and SQLite need not make them to read.
        in_use = self.path.with_name(f"{self.path.name}-wal").exists()
        return f"{uri}?mode=ro" + ("" if in_use else "&immutable=1")

    def factory(self) -> SQLiteFactory:
        factory = SQLiteFactory(
            {
                "SQLITE_DBNAME": self._uri(),
                # Short, and tried again, because Ctrl-C cannot break into SQLite's own wait.
                "SQLITE_LOCK_TIMEOUT": "1",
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
            transaction.execute("CREATE VIEW IF NOT EXISTS tefter_ledger AS SELECT 'tefter'")
            for guard in _GUARDS:
                transaction.execute(f"CREATE TRIGGER IF NOT EXISTS {guard}")

    def is_guarded(self) -> bool:
        triggers = self.select("SELECT sql FROM sqlite_master WHERE type = 'trigger'")
        return all(any(sql.endswith(guard) for (sql,) in triggers) for guard in _GUARDS)

    def select(self, sql: str, parameters: Sequence[object] = ()) -> list[Any]:
        with self._cursor() as cursor:
            return _patiently(lambda: _Cursor(cursor, self.names).execute(sql, parameters))

    @contextmanager
    def writing(self) -> Iterator[Transaction]:
        with self._cursor() as cursor:
            cursor.execute("PRAGMA cache_size = -32000")
            _patiently(lambda: cursor.execute("BEGIN IMMEDIATE"))
            try:
                yield _Cursor(cursor, self.names)
                cursor.execute("COMMIT")
            except sqlite3.IntegrityError as error:
                raise Conflict(error) from None
            finally:
                cursor.connection.rollback()

    @contextmanager
    def _cursor(self) -> Iterator[sqlite3.Cursor]:
        pool = self._datastore.pool
        with self.translating():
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
            cause = _REMEDIES.get(_code(error), f"{error}. It may be damaged: run `tefter verify`")
            raise LedgerError(f"Cannot use the ledger {self.label}: {cause}.") from None
        except OSError as error:
            raise LedgerError(
                f"Cannot use the ledger {self.label}: {error.strerror}. "
                "Check that its folder exists and is yours."
            ) from None


class _Cursor:
    def __init__(self, cursor: sqlite3.Cursor, names: dict[str, str]) -> None:
        self._cursor, self._names = cursor, names

    def execute(self, sql: str, parameters: Sequence[object] = ()) -> list[Any]:
        return self._cursor.execute(sql.format_map(self._names), parameters).fetchall()

    def insert(self, table: str, rows: Iterable[Row]) -> None:
        self._cursor.executemany(f"INSERT INTO {self._names[table]} VALUES (?,?,?,?)", rows)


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
        except sqlite3.OperationalError as error:
            if _code(error) != "SQLITE_BUSY" or time.monotonic() > deadline:
                raise
            time.sleep(0.02)
