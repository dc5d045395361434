"""What the store needs of a database beyond the library's recorders: bulk reads and one lock."""

import time
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from contextlib import AbstractContextManager
from typing import Any, NamedTuple, Protocol, TypeVar

from eventsourcing.persistence import InfrastructureFactory

T = TypeVar("T")
Row = tuple[str, int, str, bytes]  # stream, version, topic, state
LATEST = 2**62  # a position or version beyond any in the log
POLL_SECONDS = 0.1


class Conflict(Exception):
    """Another writer added to one of the same streams first. Nothing was written."""


def retrying(action: Callable[[], T]) -> T:
    """Repeat an action until it meets no conflict. Each conflict is another writer's progress."""
    while True:
        try:
            return action()
        except Conflict:
            continue


class Identity(NamedTuple):
    """Tells a ledger's tables from those of a copy, whatever address they were reached by."""

    database: str
    schema: str | None = None
    object_id: int | None = None
    server: str | None = None  # None for a standby, which holds its primary's very tables

    def is_same_ledger(self, other: "Identity") -> bool:
        if self.server and other.server:
            return self == other
        return self._replace(server=None) == other._replace(server=None)


class Transaction(Protocol):
    def execute(self, sql: str, parameters: Sequence[object] = ()) -> list[Any]: ...

    def insert(self, table: str, rows: Iterable[Row]) -> None: ...


class Listener:
    """Tells a follower when to look at the log again. This plain one says so at every turn."""

    def wait(self) -> bool:
        """Wait for at most `POLL_SECONDS`, and return whether there may be new events."""
        time.sleep(POLL_SECONDS)
        return True

    def close(self) -> None:
        """Let go of what was held for listening."""


class Database(ABC):
    """SQL is written once, with `?` for a parameter and each of `names` in braces."""

    label: str  # safe to print
    location: str  # enough for another process to reach it; may hold a password
    identity: Identity  # known after `probe`
    # The tables events and snapshots, the columns position and state, and the test well_typed.
    names: dict[str, str]
    keeps_snapshots = True  # false if their table was dropped, or this role may not read it
    shared: bool  # other machines can reach it
    furthest_seen = 0  # a position that the log is known to have reached

    @abstractmethod
    def probe(self, *, create: bool) -> bool:
        """Return whether the tables exist. Raise LedgerError if it is out of reach, or not ours."""

    @abstractmethod
    def factory(self) -> InfrastructureFactory[Any]: ...

    @abstractmethod
    def create_tables(self, *recorders: Any) -> None:
        """Make the recorders' tables and the guards on them. It is safe to repeat, and to race."""

    @abstractmethod
    def is_guarded(self) -> bool:
        """Return whether the database still refuses to update and delete events."""

    @abstractmethod
    def reading(self, action: Callable[[], T]) -> T:
        """Run an action that only reads, again if need be, and turn its errors into LedgerError."""

    @abstractmethod
    def select(self, sql: str, parameters: Sequence[object] = ()) -> list[Any]: ...

    @abstractmethod
    def writing(self) -> AbstractContextManager[Transaction]:
        """Open a transaction that holds the ledger's one write lock."""

    @abstractmethod
    def translating(self) -> AbstractContextManager[None]:
        """Turn the driver's and the library's errors into LedgerError."""

    def listener(self) -> Listener:
        return Listener()

    def advice_if_missing(self) -> str | None:
        """Return a sentence on where the ledger may be, when `probe` found none here."""
        return None
