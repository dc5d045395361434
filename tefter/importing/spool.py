"""Facts that are read but not yet recorded, kept on disk and handed back line by line."""

import sqlite3
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from copy import copy
from operator import attrgetter
from typing import Any

import msgspec

from domain.calendar import Instant
from domain.errors import LedgerError
from domain.events.facts import CLAIM, START, Fact, Voided
from domain.line.timeline import is_implied
from domain.translation import tr
from tefter.store.events import encode, line_decoder

_HELD_IN_MEMORY = 50_000
_AT, _ID = attrgetter("at"), attrgetter("id")


class Spool:
    def __init__(self) -> None:
        # With no name, SQLite keeps it in memory while small, and deletes it whatever happens.
        self._database = sqlite3.connect("")
        self._database.executescript(
            "PRAGMA journal_mode = OFF; PRAGMA cache_size = -16000;"
            "CREATE TABLE chunks (line TEXT, file INT, first INT, last INT, starts INT, facts BLOB)"
        )
        self._chunks = "chunks"  # the table, or the part of it that is read
        self.has_ids = False
        self.count = 0
        self.lines_with_voids: set[str] = set()

    def close(self) -> None:
        self._database.close()

    def of_files(self, files: Iterable[int]) -> "Spool":
        """Return a view of the same spool whose times and chunks are only those of these files."""
        part = copy(self)
        part._chunks = f"(SELECT rowid, * FROM chunks WHERE file IN ({','.join(map(str, files))}))"
        return part

    def add(self, file: int, facts: Iterator[Fact]) -> int:
        """Take one file's facts, and return how many it had."""
        before = self.count
        held: defaultdict[str, list[Fact]] = defaultdict(list)
        for count, fact in enumerate(facts, 1):
            held[fact.line].append(fact)
            if not count % _HELD_IN_MEMORY:
                self._store(file, held)
        self._store(file, held)
        return self.count - before

    def drop(self, file: int) -> None:
        """Forget what was taken from a file before it proved unreadable."""
        with _on_disk():
            query = "SELECT facts FROM chunks WHERE file = ?"
            chunks = self._database.execute(query, [file])
            self.count -= sum(len(msgspec.json.decode(facts)) for (facts,) in chunks)
            self._database.execute("DELETE FROM chunks WHERE file = ?", [file])

    def _store(self, file: int, held: dict[str, list[Fact]]) -> None:
        rows = []
        for line, facts in held.items():
            self.count += len(facts)
            self.has_ids = self.has_ids or any(map(_ID, facts))
            ranks = {fact.rank for fact in facts}
            if CLAIM in ranks and Voided in map(type, facts):
                self.lines_with_voids.add(line)
            # An invoice's implied start gives way to --tariff and to a table of subscribers.
            starts = START in ranks and any(e.rank == START and not is_implied(e) for e in facts)
            times = list(map(_AT, facts))
            rows.append((line, file, min(times), max(times), starts, encode(facts)))
        with _on_disk():
            self._database.executemany("INSERT INTO chunks VALUES (?,?,?,?,?,?)", rows)
        held.clear()

    def lines_with_no_start(self, tables: Iterable[int]) -> Iterator[tuple[str, Instant]]:
        """Each with the time of its first fact. More may be added meanwhile.

        The files that are `tables` of subscribers give no start to records before their own.
        """
        is_table = f"file IN ({','.join(map(str, tables))})"
        with _on_disk():
            self._database.execute(
                "CREATE TABLE unstarted AS "
                "SELECT line, min(first) FROM chunks GROUP BY line "
                f"HAVING NOT max(starts AND NOT {is_table}) "
                f"AND min(first) IS NOT min(CASE WHEN {is_table} THEN first END)"
            )
            yield from self._database.execute("SELECT * FROM unstarted")

    def first_times(self) -> dict[str, Instant | None]:
        """Return the time of each line's first fact, or None if it has a start of its own."""
        with _on_disk():
            query = f"SELECT line, min(first), max(starts) FROM {self._chunks} GROUP BY line"
            rows = self._database.execute(query)
            return {line: None if starts else first for line, first, starts in rows}

    def last_time(self) -> Instant:
        with _on_disk():
            query = f"SELECT max(last) FROM {self._chunks}"
            return int(self._database.execute(query).fetchone()[0] or 0)

    def spans(self, line: str) -> list[tuple[int, Instant, Instant]]:
        """Return each file's place in the import, with its first and last time on this line."""
        with _on_disk():
            query = "SELECT file, first, last FROM chunks WHERE line = ? ORDER BY file"
            return self._database.execute(query, [line]).fetchall()

    def chunks(self, start: str = "") -> Iterator[tuple[str, int, list[Fact]]]:
        """Line, file and facts, from the line `start` on. A line's are together, in file order."""
        kinds: Any = line_decoder().type
        decode = msgspec.json.Decoder(list[kinds]).decode
        with _on_disk():
            self._database.execute("CREATE INDEX IF NOT EXISTS by_line ON chunks (line, file)")
            query = (
                f"SELECT line, file, facts FROM {self._chunks} WHERE line >= ? "
                "ORDER BY line, file, rowid"
            )
            for line, file, facts in self._database.execute(query, [start]):
                yield line, file, decode(facts)


@contextmanager
def _on_disk() -> Iterator[None]:
    try:
        yield
    except sqlite3.Error as error:
        raise LedgerError(
            tr(
                "Cannot keep the rows in the temporary folder: {error}. Its disk may be "
                "full: free some space, or name another folder in TMPDIR, and run the "
                "command again.",
                error=error,
            )
        ) from None
