"""What the store needs of a database beyond the library's recorders: bulk reads and one lock."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from contextlib import AbstractContextManager
from typing import Any, Protocol, TypeVar

from eventsourcing.persistence import InfrastructureFactory

T = TypeVar("T")
Row = tuple[str, int, str, bytes]  # stream, version, topic, state
LATEST = 2**62  # a position or version beyond any in the log


class Conflict(Exception):
    """Another writer added to one of the same streams first. Nothing was written."""


def retrying(action: Callable[[], T]) -> T:
    """A conflict means that another writer got ahead, so trying again always ends."""
    while True:
        try:
            return action()
        except Conflict:
            continue


class Transaction(Protocol):
    def execute(self, sql: str, parameters: Sequence[object] = ()) -> list[Any]: ...

    def insert(self, table: str, rows: Iterable[Row]) -> None: ...


class Database(ABC):
    """SQL is written once, with `?` for a parameter and each of `names` in braces."""

    label: str  # safe to print
    location: str  # enough for another process to reach it; may hold a password
    # The tables events and snapshots, the columns position and state, and the test well_typed.
    names: dict[str, str]
    keeps_snapshots = True  # false if their table was dropped, or this role may not read it
    shared: bool  # other machines can reach it

    @abstractmethod
    def probe(self, *, create: bool) -> bool:
        """Whether the tables are there. Raise LedgerError if it is out of reach, or not ours."""

    @abstractmethod
    def factory(self) -> InfrastructureFactory[Any]: ...

    @abstractmethod
    def create_tables(self, *recorders: Any) -> None:
        """Make the recorders' tables and the guards on them. Safe to repeat, and to race."""

    @abstractmethod
    def is_guarded(self) -> bool:
        """Whether the database still refuses to update and delete events."""

    @abstractmethod
    def select(self, sql: str, parameters: Sequence[object] = ()) -> list[Any]: ...

    @abstractmethod
    def writing(self) -> AbstractContextManager[Transaction]:
        """A transaction that holds the ledger's one write lock."""

    @abstractmethod
    def translating(self) -> AbstractContextManager[None]:
        """Turn the driver's and the library's errors into LedgerError."""
