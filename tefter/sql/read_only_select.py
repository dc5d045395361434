"""Running a user's SQL on the tables, which it can read and nothing more."""

import re
import sqlite3
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from datetime import date, datetime
from decimal import Decimal
from pathlib import Path
from typing import Self

from domain.calendar import instant, local
from domain.errors import InputError, LedgerError
from domain.names import folded
from projections.audit.sql_rows import wall_clock
from projections.audit.sql_schema import TABLES
from tefter.sql.exact_sums import decimal_of
from tefter.sql.tables_recorder import definition
from tefter.store.sqlite_file import uri_of

Cell = str | int | Decimal | None
Parameters = Sequence[object] | Mapping[str, object]

_READS = (
    sqlite3.SQLITE_SELECT,
    sqlite3.SQLITE_READ,
    sqlite3.SQLITE_RECURSIVE,
    sqlite3.SQLITE_FUNCTION,
)
_UNSAFE_FUNCTIONS = ("load_extension", "fts3_tokenizer")
_STEPS_BETWEEN_SIGNALS = 100_000
_LARGEST_VALUE = 10_000_000
_DAMAGE = ("SQLITE_CORRUPT", "SQLITE_NOTADB", "SQLITE_IOERR", "SQLITE_FULL", "SQLITE_CANTOPEN")
_SELECT = re.compile(r"(?is)(?:\s|--[^\n]*+|/\*.*?\*/)*+(?:select|with|values)\b")
_SEE_TABLES = (
    f"The tables are {', '.join(table.name for table in TABLES)}; "
    "`tefter query --tables` lists their columns."
)


class QueryResult:
    """The rows of a query as tuples, read as they are asked for. Iterate over it once.

    `lines_redone` is how many lines had to be replayed to bring the tables up to date.
    `caveats` say what the tables' figures rest on, where that is in doubt.
    """

    def __init__(
        self, cursor: sqlite3.Cursor, lines_redone: int, caveats: tuple[str, ...], held: ExitStack
    ) -> None:
        self.columns = tuple(column[0] for column in cursor.description)
        self.lines_redone, self.caveats = lines_redone, caveats
        self._cursor, self._held = cursor, held

    def __iter__(self) -> Iterator[tuple[Cell, ...]]:
        with self._held, _explained():
            for row in self._cursor:
                yield tuple(map(_cell, row))

    def close(self) -> None:
        """Needed only when the rows are not read to their end."""
        self._held.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


def connect(path: Path) -> sqlite3.Connection:
    """Read-only, and in a transaction, so that all its reads see one moment."""
    connection = sqlite3.connect(
        f"{uri_of(path)}?mode=ro", uri=True, isolation_level=None, timeout=30
    )
    connection.execute("BEGIN")
    connection.execute("SELECT 1 FROM _state").fetchall()  # the moment is that of the first read
    return connection


def check(sql: str, parameters: Parameters) -> None:
    """Find a mistake on empty tables, before any time goes into filling them."""
    with ExitStack() as stack:
        connection = sqlite3.connect(":memory:", isolation_level=None)
        stack.callback(connection.close)
        for table in TABLES:
            connection.execute(definition(table))
        if not _SELECT.match(sql):
            raise InputError(f"The SQL must be one SELECT: the tables are read-only. {_SEE_TABLES}")
        _restrict(connection)
        with _explained():
            connection.execute(f"EXPLAIN {sql}", _bound(parameters))


def execute(connection: sqlite3.Connection, sql: str, parameters: Parameters) -> sqlite3.Cursor:
    _restrict(connection)
    with _explained():
        return connection.execute(sql, _bound(parameters))


def _restrict(connection: sqlite3.Connection) -> None:
    # On first use these declare their columns, which the authorizer would take for a write.
    with suppress(sqlite3.OperationalError):
        connection.execute("SELECT 1 FROM json_each('1'), json_tree('1')").fetchall()
    connection.setlimit(sqlite3.SQLITE_LIMIT_ATTACHED, 0)
    connection.setlimit(sqlite3.SQLITE_LIMIT_LENGTH, _LARGEST_VALUE)
    connection.set_authorizer(_authorize)
    # Python sees Ctrl-C only while its own code runs.
    connection.set_progress_handler(lambda: 0, _STEPS_BETWEEN_SIGNALS)


def _authorize(action: int, _: str | None, name: str | None, *__: str | None) -> int:
    unsafe = action == sqlite3.SQLITE_FUNCTION and name in _UNSAFE_FUNCTIONS
    return sqlite3.SQLITE_OK if action in _READS and not unsafe else sqlite3.SQLITE_DENY


def _bound(parameters: Parameters) -> Sequence[object] | dict[str, object]:
    if isinstance(parameters, Mapping):
        return {name: _parameter(value) for name, value in parameters.items()}
    return [_parameter(value) for value in parameters]


def _parameter(value: object) -> object:
    if isinstance(value, datetime):
        return wall_clock(local(instant(value)))
    if isinstance(value, date):
        return value.isoformat()
    return float(value) if isinstance(value, Decimal) else value


def _cell(value: str | float | bytes | None) -> Cell:
    if isinstance(value, float):
        return decimal_of(value)
    return value.hex() if isinstance(value, bytes) else value


@contextmanager
def _explained() -> Iterator[None]:
    try:
        yield
    except (sqlite3.Error, ValueError, OverflowError) as error:
        message = str(error).rstrip(".")
        # Our own functions fail only when Ctrl-C lands inside one.
        if message == "interrupted" or message.startswith("user-defined"):
            raise KeyboardInterrupt from None
        if (getattr(error, "sqlite_errorname", None) or "").startswith(_DAMAGE):
            raise LedgerError(
                f"The query's tables cannot be read: {message}. The ledger itself is untouched. "
                "Check that the disk has room, and run the query with --rebuild."
            ) from None
        raise InputError(_explanation(message)) from None


def _explanation(message: str) -> str:
    if re.search("not authorized|authorization denied|may not be modified|readonly", message):
        return f"The SQL must be one SELECT: the tables are read-only. {_SEE_TABLES}"
    hint = ""
    if "one statement" in message:
        message = "it holds more than one statement"
    elif unknown := re.fullmatch(r"no such (table|column): (?:.*\.)?(.*)", message):
        hint = _nearest(unknown[2], is_table=unknown[1] == "table")
    elif message.lower().startswith('near "to"'):
        hint = "A history's `to` is the column to_number here. "
    return f"The SQL cannot be run: {message}. {hint}{_SEE_TABLES}"


def _nearest(name: str, *, is_table: bool) -> str:
    from difflib import get_close_matches

    homes: dict[str, list[str]] = {}
    for table in TABLES:
        for known in [table.name] if is_table else [column.name for column in table.columns]:
            homes.setdefault(known, []).append(table.name)
    for near in get_close_matches(folded(name), homes, n=1, cutoff=0.7):
        where = "" if is_table else f" (in {', '.join(homes[near])})"
        return f'Did you mean "{near}"{where}? '
    return ""
