"""A subscription to a ledger's log, on both databases, that notices when the log is replaced."""

from collections import deque
from collections.abc import Sequence
from threading import RLock

from eventsourcing.persistence import ApplicationRecorder, Notification, Subscription

from domain.errors import LedgerError
from domain.translation import tr
from tefter.store.database import Database, Listener

PAGE = 1_000


def log_was_replaced(database: Database) -> LedgerError:
    return LedgerError(
        tr(
            "The ledger {label} no longer holds the events that were being followed, as after a "
            "failover to a replica that lagged, or a restore. Drop what you took after the last "
            "digest that `tefter verify --digest` accepts, and follow from that digest.",
            label=database.label,
        )
    )


class LedgerSubscription(Subscription[ApplicationRecorder]):
    """Yields the log from a position on, and then waits for more until it is stopped.

    The library has none for SQLite, and its own for PostgreSQL hears nothing through a pooler.
    """

    def __init__(
        self, log: ApplicationRecorder, database: Database, gt: int | None, topics: Sequence[str]
    ) -> None:
        super().__init__(log, gt, topics)
        self._log, self._database, self._wanted = log, database, topics
        self._position = gt or 0
        self._last_read = self._event_at(self._position)
        self._page: deque[Notification] = deque()
        self._listener: Listener | None = None
        # A signal handler may call `stop` on the very thread that is reading.
        self._in_use = RLock()
        self._is_stopped = self._is_reading = False
        self._is_behind = True

    def __next__(self) -> Notification:
        while not self._is_stopped:
            if self._page:
                return self._page.popleft()
            with self._in_use:
                self._is_reading = True
                try:
                    if not self._is_stopped:
                        self._wait_and_read()
                finally:
                    self._is_reading = False
        self.stop()
        raise StopIteration

    def stop(self) -> None:
        self._is_stopped = True
        with self._in_use:
            if self._listener and not self._is_reading:
                self._listener.close()

    def _wait_and_read(self) -> None:
        # It listens before the first read, so that no write can fall between the two.
        self._listener = self._listener or self._database.listener()
        if not self._is_behind and not self._listener.wait():
            return
        end = self._log.max_notification_id() or 0
        if end < self._position:
            raise log_was_replaced(self._database)
        newest, page = self._event_at(end), []
        if end > self._position:
            page = [*self._log.select_notifications(self._position + 1, PAGE, end, self._wanted)]
        # Each read may have met another server, which uses the same positions for other events.
        if (self._event_at(self._position), self._event_at(end)) != (self._last_read, newest):
            raise log_was_replaced(self._database)
        self._page.extend(page)
        self._is_behind = len(page) == PAGE
        if self._is_behind:
            self._position, self._last_read = page[-1].id, page[-1].state
        else:
            self._position, self._last_read = end, newest

    def _event_at(self, position: int) -> bytes | None:
        """Its state begins with its hash, which no event of another history has."""
        found = self._log.select_notifications(position, 1, position) if position else ()
        return found[0].state if found else None
