"""A ledger in PostgreSQL.

Nothing is kept in a session between two transactions, so a connection may be lost or pooled.
"""

import logging
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from typing import Any, TypeVar

import psycopg
from eventsourcing.persistence import IntegrityError, OperationalError, PersistenceError
from eventsourcing.postgres import PostgresDatastore, PostgresFactory
from eventsourcing.utils import Environment
from psycopg.rows import dict_row, tuple_row
from psycopg_pool import PoolTimeout

from domain.errors import LedgerError
from domain.translation import marked, tr
from tefter.store.database import Conflict, Database, Identity, Listener, Row, Transaction
from tefter.store.postgres_address import label_of, settings_in, without_passwords
from tefter.store.postgres_listener import CHANNEL, PostgresListener
from tefter.store.postgres_schema import create_ledger, find_schema

T = TypeVar("T")
_RECONNECTIONS = 3
_LOST_CONNECTION = ("08", "57P0")  # the SQLSTATEs of a broken line and of an ended session
_NEVER_RECYCLED_SECONDS = 10 * 365 * 86_400
_LAST_POSITION = "SELECT coalesce(max({position}), 0) FROM {events}"
# The first lock waits for a writer that locks the whole table, as the library does. The second
# makes writers queue, so that positions are in the order of commits. Neither needs UPDATE rights.
_BEGIN_WRITING = """
SET TRANSACTION ISOLATION LEVEL READ COMMITTED;
SET LOCAL idle_in_transaction_session_timeout = '600s';
LOCK TABLE {events} IN ROW EXCLUSIVE MODE;
SELECT pg_advisory_xact_lock(8321, '{events}'::regclass::oid::int)
"""
# Kept up for other programs' sake, where this role may do so.
_MOVE_SEQUENCE = """
SELECT setval(name, ?) FROM pg_get_serial_sequence('{events}', '{position}') AS name
WHERE has_sequence_privilege(name, 'UPDATE')
"""
_REMEDIES: dict[type, str] = {
    psycopg.errors.InsufficientPrivilege: marked("Use a role that may do this."),
    psycopg.errors.ReadOnlySqlTransaction: marked("Use a role and a server that may write."),
    psycopg.errors.DiskFull: marked("Free some space on the server and run the command again."),
}
_USUAL_REMEDY = marked("Check the address and the server, then run the command again.")


class Postgres(Database):
    shared = True

    def __init__(self, location: str, like: Identity | None = None) -> None:
        self.location = "postgresql://" + location.partition("://")[2]
        self._settings = settings_in(self.location)
        self._schema = like.schema if like else None
        if like:
            self._settings.setdefault("dbname", like.database)
        self.label = label_of(self._settings)
        # The pool logs each failed reconnection, and we report the failure ourselves.
        logging.getLogger("psycopg.pool").setLevel(logging.CRITICAL)

    def _connect(self) -> psycopg.Connection[Any]:
        return psycopg.connect(**self._settings, autocommit=True, prepare_threshold=None)

    def probe(self, *, create: bool) -> bool:
        # Our own connection, because the library's pool would wait and then hide the cause.
        with self.translating(), self._connect() as connection:
            self._found = found = find_schema(connection, self._schema)
            # A pooler, such as pgbouncer, makes up the process id that it gives a client.
            [(process,)] = connection.execute("SELECT pg_backend_pid()")
            self._is_pooled = process != connection.info.backend_pid
        if (create or found.holds_ledger) and not found.usable:
            raise LedgerError(
                tr(
                    'Cannot use the ledger {label}: its search_path begins with "{name}". '
                    "That must be a schema that exists, that this role may use, and that is "
                    "named in letters, digits and _. Set one in PGOPTIONS.",
                    label=self.label,
                    name=found.name,
                )
            )
        self._schema, self.identity = found.name, found.identity
        self.names, self.keeps_snapshots = found.sql_names(), found.keeps_snapshots
        return found.holds_ledger

    def advice_if_missing(self) -> str | None:
        if not self._found.others:
            return None
        return tr(
            'The search_path leads to the schema "{schema}". These schemas do hold a '
            "ledger: {others}.",
            schema=self._schema,
            others=", ".join(self._found.others),
        )

    def factory(self) -> PostgresFactory:
        unused = {f"POSTGRES_{key}": "" for key in ("DBNAME", "HOST", "USER", "PASSWORD")}
        settings = unused | {"CREATE_TABLE": "no", "IS_SNAPSHOTTING_ENABLED": "yes"}
        factory = PostgresFactory(Environment("tefter", settings))
        self._datastore = factory.datastore = _Datastore(
            dbname="",
            host="",
            port="",
            user="",
            password="",
            schema=self._found.name,
            originator_id_type="text",
            connect_timeout=10,
            conn_max_age=_NEVER_RECYCLED_SECONDS,
        )
        # The library knows five settings. An address may hold any, such as sslmode.
        self._datastore.pool.kwargs = self._settings | {"row_factory": dict_row}
        if self._is_pooled:
            self._datastore.pool.kwargs["prepare_threshold"] = None
        return factory

    def create_tables(self, *recorders: Any) -> None:
        with self.translating(), self._connect() as connection:
            create_ledger(connection, self._found.name, recorders)
        self.probe(create=True)

    def is_guarded(self) -> bool:
        enabled = "tgname = 'refuse_changes' AND tgenabled IN ('O', 'A') AND tgrelid = ?::regclass"
        return bool(
            self.select(f"SELECT 1 FROM pg_trigger WHERE {enabled}", [self.names["events"]])
        )

    def reading(self, action: Callable[[], T]) -> T:
        """A server may end an idle session, so a lost connection is made again."""
        with self.translating():
            attempt = 0
            while True:
                try:
                    if attempt:
                        self._refuse_lagging_server()
                    return action()
                except OperationalError as error:
                    attempt += 1
                    if attempt > _RECONNECTIONS or not _is_lost_connection(error.__cause__):
                        raise

    def _refuse_lagging_server(self) -> None:
        """An address may name several servers, and the new connection may be to a standby."""
        if self.furthest_seen and self._select(_LAST_POSITION)[0][0] < self.furthest_seen:
            raise LedgerError(
                tr(
                    "The connection to {label} was lost, and the server that answers now has "
                    "fewer events. Check the server, then run the command again.",
                    label=self.label,
                )
            )

    def select(self, sql: str, parameters: Sequence[object] = ()) -> list[Any]:
        return self.reading(lambda: self._select(sql, parameters))

    def _select(self, sql: str, parameters: Sequence[object] = ()) -> list[Any]:
        with self._datastore.get_connection() as connection:
            return _PostgresCursor(connection, self.names).execute(sql, parameters)

    @contextmanager
    def writing(self) -> Iterator[Transaction]:
        with self.translating():
            try:
                held, cursor = self.reading(self._begin_writing)
                with held:
                    yield cursor
                    cursor.announce_events()
            except IntegrityError as error:
                raise Conflict(str(error).partition("\n")[0]) from None

    def _begin_writing(self) -> tuple[ExitStack, "_PostgresCursor"]:
        with ExitStack() as held:
            connection = held.enter_context(self._datastore.get_connection())
            held.enter_context(connection.transaction())
            connection.execute(_BEGIN_WRITING.format_map(self.names).encode(), prepare=False)
            return held.pop_all(), _PostgresCursor(connection, self.names)

    def listener(self) -> Listener:
        return Listener() if self._is_pooled else PostgresListener(self._connect)

    @contextmanager
    def translating(self) -> Iterator[None]:
        try:
            yield
        except (psycopg.Error, PersistenceError) as error:
            cause = error.__cause__ if isinstance(error, PersistenceError) else error
            words = " ".join(str(error).partition("\n")[0].split()).rstrip(".")
            words = without_passwords(words, self._settings)
            remedy = tr(_REMEDIES.get(type(cause), _USUAL_REMEDY))
            raise LedgerError(
                tr(
                    "Cannot use the ledger {label}: {words}. {remedy}",
                    label=self.label,
                    words=words,
                    remedy=remedy,
                )
            ) from None


class _Datastore(PostgresDatastore):
    def after_connect_func(self) -> Callable[[psycopg.Connection[Any]], None]:
        """The library would also change a setting, which a pooler passes on to other clients."""
        return lambda connection: connection.set_autocommit(True)


class _PostgresCursor:
    def __init__(self, connection: psycopg.Connection[Any], names: dict[str, str]) -> None:
        self._cursor = connection.cursor(row_factory=tuple_row, binary=True)
        self._names = names
        self._position: int | None = None  # of the last event that this transaction has added

    def execute(self, sql: str, parameters: Sequence[object] = ()) -> list[Any]:
        self._cursor.execute(sql.replace("?", "%s").format_map(self._names).encode(), parameters)
        return self._cursor.fetchall() if self._cursor.description else []

    def insert(self, table: str, rows: Iterable[Row]) -> None:
        columns = {"originator_id": "text", "originator_version": "bigint"}
        columns |= {"topic": "text", "state": "bytea"}
        if table != "events":
            return self._copy(table, columns, rows)
        # Positions follow on from the log itself. Its sequence may be behind, as it is after
        # logical replication, and would then put an event into an old gap.
        if self._position is None:
            self._position = int(self.execute(_LAST_POSITION)[0][0])
        placed = ((*row, position) for position, row in enumerate(rows, self._position + 1))
        self._copy(table, columns | {"notification_id": "bigint"}, placed)
        self._position += self._cursor.rowcount
        return None

    def _copy(self, table: str, columns: dict[str, str], rows: Iterable[Sequence[object]]) -> None:
        statement = f"COPY {self._names[table]} ({', '.join(columns)}) FROM STDIN (FORMAT binary)"
        with self._cursor.copy(statement.encode()) as copy:
            copy.set_types(list(columns.values()))
            for row in rows:
                copy.write_row(row)

    def announce_events(self) -> None:
        if self._position:
            self.execute(_MOVE_SEQUENCE, [self._position])
            self.execute(f"NOTIFY {CHANNEL}")


def _is_lost_connection(error: BaseException | None) -> bool:
    if not isinstance(error, psycopg.Error) or isinstance(error, PoolTimeout):
        return False
    return error.sqlstate is None or error.sqlstate.startswith(_LOST_CONNECTION)
