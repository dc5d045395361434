"""Choosing the kind of database from a ledger's address."""

import re

from domain.errors import InputError
from domain.translation import tr
from tefter.store.database import Database, Identity


def database_at(location: str, like: Identity | None = None) -> Database:
    """Return the database at a file's path or a postgresql:// address, without connecting."""
    if re.match(r"(?i)postgres(ql)?://", location):
        from tefter.store.postgres import Postgres

        return Postgres(location, like)
    if "://" in location or re.search(r"(?i)password\s*=|:[^\\/]*@", location):
        raise InputError(
            tr(
                "The ledger is neither a file nor a PostgreSQL address. Write it as "
                "tefter.db or postgresql://user@host/database."
            )
        )
    from tefter.store.sqlite import Sqlite

    return Sqlite(location)
