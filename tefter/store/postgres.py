"""A ledger in PostgreSQL. libpq fills what the address leaves out from the PG* variables."""

import logging
import os
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import psycopg
from eventsourcing.persistence import IntegrityError, PersistenceError
from eventsourcing.postgres import PostgresFactory
from eventsourcing.utils import Environment
from psycopg.conninfo import conninfo_to_dict
from psycopg.rows import dict_row, tuple_row
from psycopg.sql import Identifier

from domain.errors import InputError, LedgerError
from tefter.store.database import Conflict, Database, Row, Transaction

_CREATION_LOCK = 0x7EF7E2
_GUARDS = (
    'ALTER TABLE {events} ALTER originator_id TYPE text COLLATE "C"',
    'ALTER TABLE {snapshots} ALTER originator_id TYPE text COLLATE "C"',
    "CREATE OR REPLACE FUNCTION tefter_refuse() RETURNS trigger LANGUAGE plpgsql AS "
    "$$BEGIN RAISE EXCEPTION 'the events of a ledger are immutable'; END$$",
    "CREATE TRIGGER refuse_changes BEFORE UPDATE OR DELETE OR TRUNCATE ON {events} "
    "FOR EACH STATEMENT EXECUTE FUNCTION tefter_refuse()",
    "CREATE VIEW tefter_ledger AS SELECT 'tefter'::text AS product",
)
_REMEDIES = {
    psycopg.errors.InsufficientPrivilege: "Use a role that may do this",
    psycopg.errors.ReadOnlySqlTransaction: "Use a role and a server that may write",
    psycopg.errors.DiskFull: "Free some space on the server and run the command again",
}


class Postgres(Database):
    shared = True

    def __init__(self, location: str) -> None:
        self.location = "postgresql://" + location.partition("://")[2]
        self._settings: dict[str, Any] = _settings_in(self.location)
        user, host, port, name = map(self._settings.get, ("user", "host", "port", "dbname"))
        self.label = (
            "".join(
                [
                    "postgresql://",
                    f"{user}@" if user else "",
                    host or "",
                    f":{port}" if port else "",
                ]
            )
            + f"/{name or ''}"
        )
        if "PGCONNECT_TIMEOUT" not in os.environ:
            self._settings.setdefault("connect_timeout", 10)
        self._settings.setdefault("fallback_application_name", "tefter")
        # The pool logs each failed reconnection, and we report the failure ourselves.
        logging.getLogger("psycopg.pool").setLevel(logging.CRITICAL)

    def probe(self, *, create: bool) -> bool:
        # Our own connection, because the library's pool would wait and then hide the cause.
        with self.translating(), psycopg.connect(**self._settings) as connection:
            found = connection.execute(
                "SELECT current_schema(), (SELECT relnamespace::regnamespace::text FROM pg_class "
                "WHERE oid = to_regclass('tefter_ledger')), "
                "has_table_privilege(to_regclass('tefter_snapshots'), 'SELECT')"
            ).fetchall()
            usual, ours, snapshots = found[0]
            self.keeps_snapshots = ours is None or bool(snapshots)
            self._schema = (ours or usual or "").strip('"')
            # The library does not quote the name everywhere.
            if (create or ours) and not self._schema.isidentifier():
                raise LedgerError(
                    f"Cannot use the ledger {self.label}: its search_path must lead to a schema "
                    "that exists and is named in letters, digits and _. Set one in PGOPTIONS."
                )
            self.names = {
                table: Identifier(self._schema, f"tefter_{table}").as_string(connection)
                for table in ("events", "snapshots")
            } | {"position": "notification_id", "state": "state"}
            self.names["well_typed"] = (
                "num_nulls(originator_id, originator_version, topic, state, notification_id) = 0"
            )
            return ours is not None

    def factory(self) -> PostgresFactory:
        unused = dict.fromkeys(("DBNAME", "HOST", "USER", "PASSWORD"), "")
        settings = unused | {"SCHEMA": self._schema, "POOL_SIZE": "1", "CONNECT_TIMEOUT": "10"}
        settings["IDLE_IN_TRANSACTION_SESSION_TIMEOUT"] = "600"
        environment = {f"POSTGRES_{key}": value for key, value in settings.items()}
        environment |= {"ORIGINATOR_ID_TYPE": "text", "CREATE_TABLE": "no"}
        environment["IS_SNAPSHOTTING_ENABLED"] = "yes"
        factory = PostgresFactory(Environment("tefter", environment))
        self._datastore = factory.datastore
        # The library knows five settings. An address may hold any, such as sslmode.
        self._datastore.pool.kwargs = self._settings | {"row_factory": dict_row}
        return factory

    def create_tables(self, *recorders: Any) -> None:
        with self.translating(), psycopg.connect(**self._settings, autocommit=True) as connection:
            connection.execute("SELECT pg_advisory_lock(%s)", [_CREATION_LOCK])
            if self.probe(create=True):
                return
            for recorder in recorders:
                recorder.create_table()
            with connection.transaction():
                for statement in _GUARDS:
                    connection.execute(statement.format_map(self.names).encode())

    def is_guarded(self) -> bool:
        enabled = "tgname = 'refuse_changes' AND tgenabled IN ('O', 'A') AND tgrelid = ?::regclass"
        return bool(
            self.select(f"SELECT 1 FROM pg_trigger WHERE {enabled}", [self.names["events"]])
        )

    def select(self, sql: str, parameters: Sequence[object] = ()) -> list[Any]:
        with self.translating(), self._datastore.get_connection() as connection:
            return _Cursor(connection, self.names).execute(sql, parameters)

    @contextmanager
    def writing(self) -> Iterator[Transaction]:
        with self.translating():
            try:
                with self._datastore.get_connection() as connection, connection.transaction():
                    cursor = _Cursor(connection, self.names)
                    # Writers queue, so the log's positions are in the order of their commits.
                    cursor.execute("LOCK TABLE {events} IN EXCLUSIVE MODE")
                    yield cursor
            except IntegrityError as error:
                raise Conflict(str(error).partition("\n")[0]) from None

    @contextmanager
    def translating(self) -> Iterator[None]:
        try:
            yield
        except (psycopg.Error, PersistenceError) as error:
            cause = error.__cause__ if isinstance(error, PersistenceError) else error
            words = " ".join(str(error).partition("\n")[0].split()).rstrip(".")
            for secret in (self._settings.get("password"), os.environ.get("PGPASSWORD")):
                words = words.replace(secret, "***") if secret else words
            remedy = next(
                (remedy for kind, remedy in _REMEDIES.items() if isinstance(cause, kind)),
                "Check the address and the server, then run the command again",
            )
            raise LedgerError(f"Cannot use the ledger {self.label}: {words}. {remedy}.") from None


class _Cursor:
    def __init__(self, connection: "psycopg.Connection[Any]", names: dict[str, str]) -> None:
        self._cursor = connection.cursor(row_factory=tuple_row, binary=True)
        self._names = names

    def execute(self, sql: str, parameters: Sequence[object] = ()) -> list[Any]:
        self._cursor.execute(sql.replace("?", "%s").format_map(self._names).encode(), parameters)
        return self._cursor.fetchall() if self._cursor.description else []

    def insert(self, table: str, rows: Iterable[Row]) -> None:
        columns = "originator_id, originator_version, topic, state"
        statement = f"COPY {self._names[table]} ({columns}) FROM STDIN (FORMAT binary)"
        with self._cursor.copy(statement.encode()) as copy:
            copy.set_types(["text", "bigint", "text", "bytea"])
            for row in rows:
                copy.write_row(row)


def _settings_in(address: str) -> dict[str, Any]:
    """libpq's own complaints can quote a password, and so can a host name that it misread."""
    before_query = re.sub(r"\?[a-z_]+=.*", "", address.partition("://")[2])
    credentials = before_query.rpartition("@")[0]
    try:
        if not re.search("[@/]", credentials):
            settings: dict[str, Any] = conninfo_to_dict(address)
            if re.fullmatch("[0-9,]*", settings.get("port", "")):
                return settings
    except (psycopg.Error, ValueError):
        pass
    raise InputError(
        "The ledger's PostgreSQL address cannot be read. Write it as "
        "postgresql://user@host:5432/database and give the password in PGPASSWORD, "
        "or percent-encode it."
    )
