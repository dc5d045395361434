"""Finding the schema that holds a ledger, and making a ledger's tables in it."""

import re
from collections.abc import Iterable
from typing import Any, NamedTuple

from psycopg import Connection
from psycopg.sql import Identifier

from tefter.store.database import Identity
from tefter.store.events import CREDITS_OR_CORRECTS, SETS_A_TARIFF

_CREATION_LOCK = 0x7EF7E2
_NAME_IN_PATH = re.compile(r'"((?:[^"]|"")*)"|([^\s,]+)')
_NEVER_A_LEDGER = ("", "$user", "pg_catalog", "pg_temp")
# The moment at which a server started tells it from a promoted copy of its files.
_SESSION = """
SELECT current_setting('search_path'), current_user::text, current_database()::text,
    CASE WHEN NOT pg_is_in_recovery() THEN extract(epoch FROM pg_postmaster_start_time())::text END,
    array(SELECT nspname::text FROM pg_namespace WHERE has_schema_privilege(oid, 'USAGE'))
"""
_LEDGERS = """
SELECT nspname::text, relname::text, pg_class.oid::bigint,
    has_table_privilege(pg_class.oid, 'SELECT')
FROM pg_class JOIN pg_namespace ON pg_namespace.oid = relnamespace
WHERE relname IN ('tefter_ledger', 'tefter_snapshots')
"""
# The library's other statements make a type and a function that every application in the schema
# shares. Replacing that function would send a neighbour's events into our table.
_OUR_STATEMENTS = ("CREATE TABLE", "CREATE UNIQUE INDEX")
_ADDITIONS = (
    'ALTER TABLE {events} ALTER originator_id TYPE text COLLATE "C"',
    'ALTER TABLE {snapshots} ALTER originator_id TYPE text COLLATE "C"',
    f"CREATE INDEX tefter_tariff_settings ON {{events}} (notification_id) WHERE {SETS_A_TARIFF}",
    f"CREATE INDEX tefter_credits ON {{events}} (notification_id) WHERE {CREDITS_OR_CORRECTS}",
    "CREATE OR REPLACE FUNCTION {schema}.tefter_refuse() RETURNS trigger LANGUAGE plpgsql AS "
    "$$BEGIN RAISE EXCEPTION 'the events of a ledger are immutable'; END$$",
    "CREATE TRIGGER refuse_changes BEFORE UPDATE OR DELETE OR TRUNCATE ON {events} "
    "FOR EACH STATEMENT EXECUTE FUNCTION {schema}.tefter_refuse()",
    "CREATE VIEW {schema}.tefter_ledger AS SELECT 'tefter'::text AS product",
)


class LedgerSchema(NamedTuple):
    name: str
    usable: bool  # it exists, this role may use it, and the library can spell it
    identity: Identity
    keeps_snapshots: bool
    others: list[str]  # the other schemas of this database that hold a ledger

    @property
    def holds_ledger(self) -> bool:
        return self.identity.object_id is not None

    def sql_names(self) -> dict[str, str]:
        schema = Identifier(self.name or "public").as_string()
        return {
            "schema": schema,
            "events": f"{schema}.tefter_events",
            "snapshots": f"{schema}.tefter_snapshots",
            "position": "notification_id",
            "state": "state",
            "well_typed": (
                "num_nulls(originator_id, originator_version, topic, state, notification_id) = 0"
            ),
        }


def find_schema(connection: Connection[Any], wanted: str | None) -> LedgerSchema:
    """Return the schema that is wanted, or else the first one that the search path names."""
    [(path, role, database, server, usable)] = connection.execute(_SESSION)
    rows = connection.execute(_LEDGERS).fetchall()
    ledgers = {schema: oid for schema, table, oid, _ in rows if table == "tefter_ledger"}
    readable = {schema for schema, table, _, may in rows if table == "tefter_snapshots" and may}
    name = wanted or _first_in(path, role if role in usable else None, ledgers)
    return LedgerSchema(
        name,
        usable=name in usable and name.isidentifier(),
        identity=Identity(database, name, ledgers.get(name), server),
        keeps_snapshots=name not in ledgers or name in readable,
        others=sorted(ledgers.keys() - {name}),
    )


def _first_in(path: str, own_schema: str | None, ledgers: Iterable[str]) -> str:
    """PostgreSQL passes over a schema that lacks a table, which would lead to another's ledger.

    Only "$user" is passed over here, because it stands first by default and not by choice.
    """
    names = [
        quoted.replace('""', '"') or bare.lower() for quoted, bare in _NAME_IN_PATH.findall(path)
    ]
    named = next((name for name in names if name not in _NEVER_A_LEDGER), "")
    leads = own_schema and "$user" in names[: names.index(named) if named else None]
    if own_schema and leads and (own_schema in ledgers or named not in ledgers):
        return own_schema
    return named


def create_ledger(connection: Connection[Any], name: str, recorders: Iterable[Any]) -> None:
    """Make the tables in one transaction, unless another process has just made them."""
    with connection.transaction():
        connection.execute("SET TRANSACTION ISOLATION LEVEL READ COMMITTED")
        connection.execute("SELECT pg_advisory_xact_lock(%s)", [_CREATION_LOCK])
        schema = find_schema(connection, name)
        if schema.holds_ledger:
            return
        for recorder in recorders:
            for statement in recorder.sql_create_statements:
                if statement.as_string().startswith(_OUR_STATEMENTS):
                    connection.execute(statement)
        for addition in _ADDITIONS:
            connection.execute(addition.format_map(schema.sql_names()).encode())
