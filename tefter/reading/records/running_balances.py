"""A column such as "Stanje": its figures are gathered as the rows pass, and become claims."""

import sqlite3
from collections import Counter
from collections.abc import Iterator
from enum import Enum, auto
from itertools import groupby, pairwise
from operator import attrgetter

from msgspec.structs import replace

from domain.errors import LedgerError
from domain.events.facts import (
    CLAIM,
    SCANNED,
    START,
    Called,
    Charged,
    Fact,
    MoneyIn,
    RenewalClaimed,
)
from domain.money import Money
from domain.translation import tr
from tefter.reading.cell_text import excerpt
from tefter.reading.records.balance_chain import Movement, are_close, claims_of
from tefter.reading.records.paged_facts import placed
from tefter.reading.report import Notes

_HELD_IN_MEMORY = 20_000
_LEAST_STEPS = 4  # that fit no reading, before the column is taken for something else


class _Shows(Enum):
    BALANCE_AFTER = auto()
    BALANCE_BEFORE = auto()
    RUNNING_TOTAL = auto()


class RunningBalances:
    """Keeps the rows on disk, since a file may list them in any order and by the million."""

    def __init__(self, notes: Notes) -> None:
        self.header, self.is_before = "", False
        self._notes, self._bad_rows = notes, 0
        self._held: list[Movement] = []
        self._database: sqlite3.Connection | None = None
        self._started: set[str] = set()

    def close(self) -> None:
        if self._database:
            self._database.close()

    def skip(self) -> None:
        """Take note of a bad row, which may have moved the balance."""
        self._bad_rows += 1

    def add(self, fact: Fact, balance: Money | None, places: int) -> None:
        if fact.rank == START:
            self._started.add(fact.line)
        if fact.rank == START or (fact.rank == CLAIM and not isinstance(fact, RenewalClaimed)):
            return
        fact = placed(fact)
        lasts = fact.duration + 59 * fact.to_minute if isinstance(fact, Called) else 0
        times = fact.at, fact.at + lasts * (not fact.date_only), fact.date_only, fact.to_minute
        source = fact.file, fact.row, self._bad_rows
        self._held.append(Movement(fact.line, *times, _change(fact), balance, places, *source))
        if len(self._held) >= _HELD_IN_MEMORY:
            self._store()

    def claims(self) -> Iterator[Fact]:
        if not self._held and not self._database:
            return
        if (shows := self._what_it_shows()) in (None, _Shows.RUNNING_TOTAL):
            self._doubt_column(shows)
            return
        for rows in self._by_line():
            if shows is _Shows.BALANCE_BEFORE:
                rows = list(map(_with_balance_after, rows))
            for claim in claims_of(rows, self._doubt_after):
                if not (claim.opening and claim.line in self._started):
                    yield replace(claim, doubt=SCANNED) if self._notes.is_unproven_scan else claim

    def _what_it_shows(self) -> _Shows | None:
        """Go by the reading under which most rows follow from the row before."""
        usual = _Shows.BALANCE_BEFORE if self.is_before else _Shows.BALANCE_AFTER
        fits, steps = Counter({usual: 0}), 0
        for rows in self._by_line():
            for earlier, later in pairwise(rows):
                fitting = _fitting(earlier, later)
                steps += fitting is not None
                fits.update(fitting or ())
        shows, count = fits.most_common(1)[0]
        if count < 2 and steps < _LEAST_STEPS:
            return usual if shows is not _Shows.RUNNING_TOTAL else shows
        return shows if 4 * count >= steps else None

    def _doubt_column(self, shows: _Shows | None) -> None:
        header = excerpt(self.header)
        self._notes.columns[header] = None
        if shows is None:
            self._notes.doubt(
                tr(
                    'the column "{header}" is not used as a balance, because its figures do not '
                    "follow from the rows' costs",
                    header=header,
                )
            )

    def _doubt_after(self, row: Movement) -> None:
        self._notes.doubt(
            tr(
                "the balances from row {row} on are not checked, because a bad row before it may "
                "have moved money",
                row=row.row,
            ),
            "balances after a bad row",
        )

    def _by_line(self) -> Iterator[list[Movement]]:
        order = "DESC" if self._notes.is_newest_first else ""
        rows = self._store().execute(f"SELECT * FROM rows ORDER BY line, at, rowid {order}")
        return (list(own) for _, own in groupby(map(Movement._make, rows), attrgetter("line")))

    def _store(self) -> sqlite3.Connection:
        try:
            if self._database is None:
                self._database = sqlite3.connect("")
                self._database.execute(f"CREATE TABLE rows ({', '.join(Movement._fields)})")
            marks = ",".join("?" * len(Movement._fields))
            self._database.executemany(f"INSERT INTO rows VALUES ({marks})", self._held)
        except sqlite3.Error as error:
            raise LedgerError(
                tr(
                    "Cannot keep the rows in the temporary folder: {error}. Free some space, or "
                    "name another folder in TMPDIR.",
                    error=error,
                )
            ) from None
        self._held = []
        return self._database


def _change(fact: Fact) -> Money | None:
    if isinstance(fact, MoneyIn):
        return fact.change - (fact.charged or 0)
    if isinstance(fact, Charged):
        return -fact.amount
    if fact.charged is not None:
        return -fact.charged
    is_free = getattr(fact, "direction", "") == "in" and not getattr(fact, "roaming", None)
    return 0 if is_free else None


def _fitting(earlier: Movement, later: Movement) -> list[_Shows] | None:
    """Return the readings that explain the step between two rows, or None if it shows nothing."""
    if earlier.balance is None or later.balance is None:
        return None
    if earlier.change is None or not later.change or earlier.at == later.at:
        return None
    step = later.balance - earlier.balance
    expected = {
        _Shows.BALANCE_AFTER: later.change,
        _Shows.BALANCE_BEFORE: earlier.change,
        _Shows.RUNNING_TOTAL: -later.change,
    }
    return [shows for shows, change in expected.items() if are_close(step, change)]


def _with_balance_after(row: Movement) -> Movement:
    if row.balance is None or row.change is None:
        return row._replace(balance=None)
    return row._replace(balance=row.balance + row.change)
