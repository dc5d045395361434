"""Running a user's SQL on the tables, which it can read and nothing more."""

import re
import sqlite3
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, closing, suppress
from datetime import date, datetime
from decimal import Decimal
from pathlib import Path
from typing import Self

from domain.calendar import instant, local
from domain.translation import tr
from projections.audit.sql_rows import wall_clock
from projections.audit.sql_schema import TABLES
from tefter.sql.exact_sums import decimal_of
from tefter.sql.quoted_names import with_strict_names
from tefter.sql.sql_errors import explained, not_one_select
from tefter.sql.tables_recorder import definition
from tefter.sql.temporary_data import TemporaryDataLimit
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
_STEPS_BETWEEN_CHECKS = 1_000
_LARGEST_VALUE = 10_000_000
_SELECT = re.compile(r"(?is)(?:\s|--[^\n]*+|/\*.*?\*/)*+(?:select|with|values)\b")


class QueryResult:
    """The rows of a query as tuples, read as they are asked for. Iterate over it once.

    `lines_redone` is how many lines had to be replayed to bring the tables up to date.
    `caveats` say what the tables' figures rest on, where that is in doubt.
    """

    def __init__(
        self,
        cursor: sqlite3.Cursor,
        lines_redone: int,
        caveats: tuple[str, ...],
        held: ExitStack,
        limit: TemporaryDataLimit,
    ) -> None:
        self.columns = tuple(column[0] for column in cursor.description)
        self.lines_redone, self.caveats = lines_redone, caveats
        self._cursor, self._held, self._limit = cursor, held, limit

    def __iter__(self) -> Iterator[tuple[Cell, ...]]:
        with self._held, explained("", self._limit):
            for row in self._cursor:
                yield tuple(map(_cell, row))

    def close(self) -> None:
        """Let go of the tables. This is needed only when the rows are not read to their end."""
        self._held.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


def connect(path: Path) -> sqlite3.Connection:
    """Open the tables read-only and in a transaction, so that all reads see one moment."""
    connection = sqlite3.connect(
        f"{uri_of(path)}?mode=ro", uri=True, isolation_level=None, timeout=30
    )
    connection.execute("BEGIN")
    connection.execute("SELECT 1 FROM _state").fetchall()  # the moment is that of the first read
    return connection


def check(sql: str, parameters: Parameters) -> Iterator[str]:
    """Find a mistake on empty tables, before any time goes into filling them. Yield warnings."""
    if not _SELECT.match(sql):
        raise not_one_select()
    with closing(sqlite3.connect(":memory:", isolation_level=None)) as connection:
        for table in TABLES:
            connection.execute(definition(table))
        _restrict(connection)

        def prepare(statement: str) -> None:
            connection.execute(f"EXPLAIN {statement}", _bound(parameters))

        with explained(sql):
            prepare(sql)
            prepare(with_strict_names(sql, even_where_text_fits=False))
        try:
            prepare(with_strict_names(sql, even_where_text_fits=True))
        except sqlite3.OperationalError as error:
            yield tr(
                'There is no column "{name}", so it is read as text. Write text in single quotes.',
                name=str(error).partition(": ")[2],
            )


def execute(
    connection: sqlite3.Connection, sql: str, parameters: Parameters, limit: TemporaryDataLimit
) -> sqlite3.Cursor:
    _restrict(connection)
    # This also lets Python see Ctrl-C, which it does only while its own code runs.
    connection.set_progress_handler(limit.check, _STEPS_BETWEEN_CHECKS)
    with explained(sql, limit):
        return connection.execute(sql, _bound(parameters))


def _restrict(connection: sqlite3.Connection) -> None:
    # On first use these declare their columns, which the authorizer would take for a write.
    with suppress(sqlite3.OperationalError):
        connection.execute("SELECT 1 FROM json_each('1'), json_tree('1')").fetchall()
    connection.setlimit(sqlite3.SQLITE_LIMIT_ATTACHED, 0)
    connection.setlimit(sqlite3.SQLITE_LIMIT_LENGTH, _LARGEST_VALUE)
    connection.set_authorizer(_authorize)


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
