"""What a phone's backup can show of a message that never came."""

from bisect import bisect_left, bisect_right
from typing import NamedTuple

from domain.calendar import Instant
from domain.events.facts import Messaged
from domain.line.timeline import Timeline


class Inbox(NamedTuple):
    received: list[Instant]  # anybody's messages
    not_understood: list[Instant]  # the operator's that may be notices

    def covers(self, first: Instant, last: Instant) -> bool:
        return bool(self.received) and self.received[0] <= first and last <= self.received[-1]

    def has_unread(self, first: Instant, last: Instant) -> bool:
        return bisect_left(self.not_understood, first) < bisect_right(self.not_understood, last)


def inbox_of(timeline: Timeline) -> Inbox | None:
    if not timeline.has_phone_log:
        return None
    messages = [
        fact
        for fact in timeline.recorded
        if isinstance(fact, Messaged) and fact.evidence and fact.direction == "in"
    ]
    unread = sorted(fact.at for fact in messages if fact.stated_by)
    return Inbox(sorted(fact.at for fact in messages), unread) if messages else None
