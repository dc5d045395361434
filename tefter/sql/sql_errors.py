"""SQLite's complaints about a user's SQL, as errors that give the cause and a remedy."""

import re
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager

from domain.errors import InputError, LedgerError
from domain.names import folded
from domain.translation import joined, tr
from projections.audit.sql_schema import TABLES
from tefter.sql.temporary_data import MB, TemporaryDataLimit

_DAMAGE = ("SQLITE_CORRUPT", "SQLITE_NOTADB", "SQLITE_IOERR", "SQLITE_FULL", "SQLITE_CANTOPEN")


@contextmanager
def explained(sql: str, limit: TemporaryDataLimit | None = None) -> Iterator[None]:
    try:
        yield
    except (sqlite3.Error, ValueError, OverflowError) as error:
        message = str(error).rstrip(".")
        if limit and limit.bytes and limit.is_passed:
            raise InputError(
                tr(
                    "The query was stopped, because it wrote more than {megabytes:,} MB of "
                    "temporary data. Look for a join with no condition or a recursion with no "
                    "end. If it is meant to be that large, add --no-limit.",
                    megabytes=limit.bytes // MB,
                )
            ) from None
        # Our own functions fail only when Ctrl-C lands inside one.
        if message == "interrupted" or message.startswith("user-defined"):
            raise KeyboardInterrupt from None
        if (getattr(error, "sqlite_errorname", None) or "").startswith(_DAMAGE):
            raise LedgerError(
                tr(
                    "The query's tables cannot be read: {cause}. The ledger itself is untouched. "
                    "Check that the disk has room, and run the query with --rebuild.",
                    cause=message,
                )
            ) from None
        if re.search("not authorized|authorization denied|may not be modified|readonly", message):
            raise not_one_select() from None
        raise InputError(joined(" ", [*_explanation(message, sql), _see_tables()])) from None


def not_one_select() -> InputError:
    refusal = tr("The SQL must be one SELECT: the tables are read-only.")
    return InputError(joined(" ", [refusal, _see_tables()]))


def _see_tables() -> str:
    return tr(
        "The tables are {names}; `tefter query --tables` lists their columns.",
        names=", ".join(table.name for table in TABLES),
    )


def _explanation(message: str, sql: str) -> Iterator[str]:
    if "one statement" in message:
        yield tr("The SQL cannot be run: it holds more than one statement.")
        return
    yield tr("The SQL cannot be run: {cause}.", cause=message)
    unknown = re.fullmatch(r"no such (table|column): (?:.*\.)?(.*)", message)
    if message.lower().startswith('near "to"') or (unknown and unknown[2] == "to"):
        yield tr("A history's `to` is the column to_number here.")
    elif unknown and (hint := _nearest(unknown[2], is_table=unknown[1] == "table")):
        yield hint
    elif unknown and unknown[1] == "column" and f'"{unknown[2]}"' in sql:
        yield tr("If it is meant as text, write it in single quotes.")


def _nearest(name: str, *, is_table: bool) -> str | None:
    from difflib import get_close_matches

    homes: dict[str, list[str]] = {}
    for table in TABLES:
        for known in [table.name] if is_table else [column.name for column in table.columns]:
            homes.setdefault(known, []).append(table.name)
    for near in get_close_matches(folded(name), homes, n=1, cutoff=0.7):
        if is_table:
            return tr('Did you mean "{name}"?', name=near)
        return tr('Did you mean "{name}" (in {tables})?', name=near, tables=", ".join(homes[near]))
    return None
