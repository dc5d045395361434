"""Answering for each line of a range from all of its records."""

from collections.abc import Callable, Iterator
from typing import NamedTuple, TypeVar

from domain.calendar import Instant
from domain.line.timeline import Timeline
from tefter.view import Streams, View

T = TypeVar("T")


class Wanted(NamedTuple):
    rows_from: Instant
    sums_from: Instant
    at: Instant | None


def from_checkpoints(
    view: View, streams: Streams, wanted: Wanted, answer: Callable[[Timeline, None], T]
) -> Iterator[T]:
    for stream, _ in streams:
        yield from (answer(each, None) for each in view.timelines_owned_by(stream))
