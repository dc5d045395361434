"""The library's recorder for a ledger: read-only, and with a subscription on both databases."""

from collections.abc import Sequence
from functools import cache
from typing import Any, NoReturn, get_args
from uuid import UUID

from eventsourcing.persistence import ApplicationRecorder, Notification, StoredEvent

from domain.errors import InputError
from domain.translation import tr
from tefter.following.log_subscription import LedgerSubscription
from tefter.store import events
from tefter.store.application import Store

# One of each kind.
_STREAMS = ("+", events.BOOKED, events.COMPLAINT, events.LEDGER, events.SEALS)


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
        """Return a part of the log. A topic is an event's name, such as "call"."""
        stored = _stored_topics(topics)
        return self._reading(
            lambda: self._recorder.select_notifications(
                start, limit, stop, stored, inclusive_of_start=inclusive_of_start
            )
        )

    def max_notification_id(self) -> int | None:
        return self._reading(self._recorder.max_notification_id)

    def subscribe(self, gt: int | None = None, topics: Sequence[str] = ()) -> LedgerSubscription:
        _stored_topics(topics)  # a wrong one is refused now, and not on the reading thread
        return LedgerSubscription(self, self.store.database, gt, topics)


def event_name(topic: str) -> str:
    return topic.partition("/")[0]


def _stored_topics(topics: Sequence[str]) -> list[str]:
    """A stored topic ends in its format, and one ledger may hold events of every format."""
    names = [event_name(topic) for topic in topics]
    for name in names:
        if name not in (known := _event_names()):
            raise InputError(
                tr(
                    'No event of a ledger has the topic "{topic}". A topic is the name of an '
                    "event: {names}.",
                    topic=name,
                    names=", ".join(known),
                )
            )
    return [f"{name}/{number}" for name in names for number in range(1, events.FORMAT + 1)]


@cache
def _event_names() -> list[str]:
    decoders: list[Any] = [events.decoder_for(stream) for stream in _STREAMS]
    unions = [each.__self__.type for each in decoders]
    kinds = (kind for union in unions for kind in get_args(union) or [union])
    return sorted({kind.__struct_config__.tag for kind in kinds})
