"""`LedgerApplication`: a ledger as an application of the `eventsourcing` library."""

from collections.abc import Callable
from typing import Any, NoReturn

from attrs import field, frozen
from eventsourcing.persistence import (
    EventStore,
    InfrastructureFactory,
    JSONTranscoder,
    Mapper,
    StoredEvent,
)
from eventsourcing.system import Leader
from eventsourcing.utils import Environment

from domain.errors import InputError
from domain.translation import tr
from tefter.access import LedgerAccess
from tefter.following.follower_log import FollowerLog
from tefter.following.ledger_recorder import LedgerRecorder, refuse_writing
from tefter.following.line_repository import LineRepository
from tefter.following.log_subscription import PAGE
from tefter.following.published_events import LedgerEvent
from tefter.store.application import APPLICATION_NAME


@frozen
class LineSnapshot:
    originator_id: str
    originator_version: int
    topic: str  # stands for the rules and prices that it was taken under
    state: bytes = field(repr=False)


class _ReadingMapper(Mapper[str]):
    def __init__(self, decode: Callable[[StoredEvent], Any]) -> None:
        super().__init__(JSONTranscoder())
        self._decode = decode

    def to_domain_event(self, stored_event: StoredEvent) -> Any:
        return self._decode(stored_event)

    def to_stored_event(self, domain_event: object) -> NoReturn:
        refuse_writing()


class LedgerApplication(Leader[str]):
    """The ledger that TEFTER_LEDGER names, for reading and following.

    >>> with LedgerApplication(env={"TEFTER_LEDGER": "tefter.db"}) as app:
    ...     app.repository.get("+38765123456").balance
    Decimal('37.4000')

    The library's own settings, such as PERSISTENCE_MODULE and CIPHER_KEY, do not reach a ledger.
    """

    name = APPLICATION_NAME
    log_section_size = PAGE

    def construct_factory(self, env: Environment) -> InfrastructureFactory[Any]:
        self._access = LedgerAccess(env.get("TEFTER_LEDGER"))
        self._store = self._access.open_store()
        return self._store.factory

    def construct_mapper(self) -> Mapper[str]:
        store = self._store
        return _ReadingMapper(lambda row: LedgerEvent.decoded(store, row))

    def construct_recorder(self) -> LedgerRecorder:
        return LedgerRecorder(self._store)

    def construct_notification_log(self) -> FollowerLog:
        return FollowerLog(self.construct_recorder())

    def lead(self, follower: object) -> NoReturn:
        """A `System` wakes its followers when their leader saves, which a ledger never does."""
        raise InputError(
            tr(
                "A ledger cannot lead a System, whose followers would never hear of what other "
                "programs record. Run the follower with EventSourcedProjectionRunner, or call its "
                "follow and pull_and_process."
            )
        )

    def construct_snapshot_store(self) -> EventStore[str]:
        mapper = _ReadingMapper(lambda row: LineSnapshot(**vars(row)))
        return EventStore(mapper, self._store.snapshot_recorder)

    def construct_repository(self) -> LineRepository:
        self._lines = LineRepository(self.events, self._access)
        return self._lines

    @property
    def repository(self) -> LineRepository:
        return self._lines

    def take_snapshot(
        self, aggregate_id: str, version: int | None = None, projector_func: object = None
    ) -> None:
        """Keep the line's state at a version, in place of its last snapshot, as `close` does.

        A line that has changed its number, or has a phone's log, is always replayed whole.
        """
        self._lines.take_snapshot(aggregate_id, version)
