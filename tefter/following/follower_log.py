"""The notification log in the form that the library's `Follower` can read.

A `Follower` decodes with a mapper of its own, which needs a topic that names a class and a state
that is JSON. It also drops each notification whose topic is not spelled as it asked.
"""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime
from typing import Any

from eventsourcing.application import LocalNotificationLog
from eventsourcing.persistence import DatetimeAsISO, DecimalAsStr, JSONTranscoder, Notification
from eventsourcing.utils import register_topic

from tefter.following.ledger_recorder import LedgerRecorder, event_name
from tefter.following.log_subscription import PAGE
from tefter.following.published_events import LedgerEvent
from tefter.store.application import Store

_TRANSCODER = JSONTranscoder()
_TRANSCODER.register(DecimalAsStr())
_TRANSCODER.register(DatetimeAsISO())


class FollowedEvent:
    """What a `Follower`'s policy is given. Its fields are those of `LedgerEvent`."""

    originator_id: str
    originator_version: int
    event: str
    timestamp: datetime
    digest: str | None
    data: dict[str, Any]


class _State(bytes):
    """The stored bytes, as programs have always had them, which decode to the library's JSON."""

    source: tuple[Store, Notification]

    def decode(self, encoding: str = "utf-8", errors: str = "strict") -> str:
        event = LedgerEvent.decoded(*self.source)
        fields = {name: getattr(event, name) for name in ("event", "timestamp", "digest", "data")}
        return _TRANSCODER.encode(fields).decode()

    def __reduce__(self) -> tuple[Any, ...]:
        return bytes, (bytes(self),)


class FollowerLog(LocalNotificationLog):
    def __init__(self, recorder: LedgerRecorder) -> None:
        super().__init__(recorder, section_size=PAGE)
        self._store = recorder.store

    def select(
        self,
        start: int | None,
        limit: int,
        stop: int | None = None,
        topics: Sequence[str] = (),
        *,
        inclusive_of_start: bool = True,
    ) -> Sequence[Notification]:
        as_asked = {event_name(topic): topic for topic in topics}
        found = super().select(start, limit, stop, topics, inclusive_of_start=inclusive_of_start)
        return [
            self._readable(each, as_asked.get(event_name(each.topic), each.topic)) for each in found
        ]

    def _readable(self, stored: Notification, topic: str) -> Notification:
        register_topic(topic, FollowedEvent)
        state = _State(stored.state)
        state.source = self._store, stored
        return replace(stored, topic=topic, state=state)
