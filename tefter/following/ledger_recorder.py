"""The library's recorder for a ledger: read-only, and with a subscription on both databases."""

from collections import deque
from collections.abc import Sequence
from threading import Event, Lock
from typing import Any, NoReturn
from uuid import UUID

from eventsourcing.persistence import ApplicationRecorder, Notification, StoredEvent, Subscription

from domain.errors import InputError
from domain.translation import tr
from tefter.store.application import Store
from tefter.store.database import Listener
from tefter.store.events import FORMAT

PAGE = 1_000


def refuse_writing() -> NoReturn:
    raise InputError(
        tr(
            "A LedgerApplication only reads. Add facts with Ledger.record or "
            "Ledger.import_files, which check and seal them."
        )
    )


class LedgerRecorder(ApplicationRecorder):
    """Hands each read to the library's recorder, and makes a lost connection again."""

    def __init__(self, store: Store) -> None:
        self.store, self._recorder, self._reading = store, store.recorder, store.database.reading

    def insert_events(self, stored_events: Sequence[StoredEvent], **kwargs: Any) -> NoReturn:
        refuse_writing()

    def select_events(self, originator_id: UUID | str, **limits: Any) -> Sequence[StoredEvent]:
        return self._reading(lambda: self._recorder.select_events(originator_id, **limits))

    def select_notifications(
        self,
        start: int | None,
        limit: int,
        stop: int | None = None,
        topics: Sequence[str] = (),
        *,
        inclusive_of_start: bool = True,
    ) -> Sequence[Notification]:
        """Return a part of the log. A topic may be an event's bare name, such as "call"."""
        stored = [spelled for topic in topics for spelled in _in_every_format(topic)]
        return self._reading(
            lambda: self._recorder.select_notifications(
                start, limit, stop, stored, inclusive_of_start=inclusive_of_start
            )
        )

    def max_notification_id(self) -> int | None:
        return self._reading(self._recorder.max_notification_id)

    def subscribe(self, gt: int | None = None, topics: Sequence[str] = ()) -> "LedgerSubscription":
        return LedgerSubscription(self, gt, topics)


def _in_every_format(topic: str) -> list[str]:
    return [topic] if "/" in topic else [f"{topic}/{number}" for number in range(1, FORMAT + 1)]


class LedgerSubscription(Subscription[ApplicationRecorder]):
    """Yields the log from a position on, and then waits for more until it is stopped.

    The library has none for SQLite, and its own for PostgreSQL hears nothing through a pooler.
    """

    def __init__(self, recorder: LedgerRecorder, gt: int | None, topics: Sequence[str]) -> None:
        super().__init__(recorder, gt, topics)
        self._log, self._position, self._wanted = recorder, gt or 0, topics
        self._page: deque[Notification] = deque()
        self._stopped, self._in_use = Event(), Lock()
        self._listener: Listener | None = None
        self._is_behind = True

    def __next__(self) -> Notification:
        while not self._stopped.is_set():
            if self._page:
                return self._page.popleft()
            with self._in_use:
                if not self._stopped.is_set():
                    self._wait_and_read()
        raise StopIteration

    def _wait_and_read(self) -> None:
        # It listens before the first read, so that no write can fall between the two.
        self._listener = self._listener or self._log.store.database.listener()
        if not self._is_behind and not self._listener.wait():
            return
        end, self._is_behind = self._log.max_notification_id() or 0, False
        if end > self._position:
            page = self._log.select_notifications(self._position + 1, PAGE, end, self._wanted)
            self._page.extend(page)
            self._is_behind = len(page) == PAGE
            self._position = page[-1].id if self._is_behind else end

    def stop(self) -> None:
        self._stopped.set()
        with self._in_use:
            if self._listener:
                self._listener.close()
