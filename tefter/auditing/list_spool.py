"""An audit's whole lists, kept in a temporary database because they may not fit in memory."""

import pickle
import sqlite3
import zlib
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from typing import Any

from domain.errors import LedgerError
from domain.translation import tr
from projections.audit.tally import Listed

_RANK_PLACES = 5
_RANK = ", ".join(f"rank{place}" for place in range(_RANK_PLACES))

Packed = tuple[object, ...]  # a list's name, the places of the rank, and the entry as bytes


def scratch_database() -> closing[sqlite3.Connection]:
    """Open a database that SQLite keeps in a nameless file, which goes when it is closed."""
    database = sqlite3.connect("")
    database.execute("PRAGMA journal_mode = OFF")
    return closing(database)


@contextmanager
def scratch_errors() -> Iterator[None]:
    try:
        yield
    except sqlite3.Error as error:
        raise LedgerError(
            tr(
                "Cannot keep the audit's notes in the temporary folder: {error}. Free some space, "
                "or name another folder in TMPDIR.",
                error=error,
            )
        ) from None


def packed(listed: Listed) -> Packed:
    """A worker packs each entry at once, so that a range of lines with many faults stays small."""
    padding = (0,) * (_RANK_PLACES - len(listed.rank))
    packer = zlib.compressobj(1, zlib.DEFLATED, 12, 4)  # the usual size takes longer to set up
    body = packer.compress(pickle.dumps(listed.entry, pickle.HIGHEST_PROTOCOL)) + packer.flush()
    return listed.name, *listed.rank, *padding, body


class ListSpool:
    def __init__(self, database: sqlite3.Connection) -> None:
        self._database = database
        database.executescript(
            f"CREATE TABLE entries (list, {_RANK}, body);"
            f"CREATE INDEX ranked ON entries (list, {_RANK})"
        )

    def add(self, entries: Iterable[Packed]) -> None:
        places = ", ".join("?" * (_RANK_PLACES + 2))
        self._database.executemany(f"INSERT INTO entries VALUES ({places})", entries)

    def clear(self) -> None:
        self._database.execute("DELETE FROM entries")

    def entries(self, name: str) -> Iterator[Any]:
        """Yield a list in the order of its ranks, and of equals the earlier one first."""
        select = f"SELECT body FROM entries WHERE list = ? ORDER BY {_RANK}, rowid"
        with scratch_errors():
            for (body,) in self._database.execute(select, [name]):
                yield pickle.loads(zlib.decompress(body))
