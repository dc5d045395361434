"""The `Complaint` aggregate. Each of its events carries the value that the ledger stores."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, datetime
from typing import Any, NamedTuple, Self

from eventsourcing.domain import BaseAggregate, CanInitAggregate, CanMutateAggregate
from eventsourcing.utils import get_topic

from domain.errors import InputError
from domain.translation import tr
from projections.columns import recorded_time
from tefter.store import events as stored
from tefter.store.events import COMPLAINT


class Answer(NamedTuple):
    given: stored.ComplaintAnswered
    points: list[stored.PointDecided]


class Complaint(BaseAggregate[str]):
    """Its `id` is its stream's name, and its `number` is what the officer and a credit call it."""

    @dataclass(frozen=True, kw_only=True)
    class Event(CanMutateAggregate[str]):
        originator_id: str
        originator_version: int
        timestamp: datetime
        value: Any

    @dataclass(frozen=True, kw_only=True)
    class Received(Event, CanInitAggregate[str]):
        originator_topic: str

    class Answered(Event):
        def apply(self, complaint: "Complaint") -> None:
            complaint.answers.append(Answer(self.value, []))

    class PointUpheld(Event):
        def apply(self, complaint: "Complaint") -> None:
            complaint.answers[-1].points.append(self.value)

    class PointRejected(PointUpheld): ...

    class TakenBack(Event):
        def apply(self, complaint: "Complaint") -> None:
            firsts = {first for first, _ in self.value.spans}
            complaint.answers = [e for e in complaint.answers if e.given.seq not in firsts]
            complaint.stands = complaint.receipt.seq not in firsts

    class ReceivedAgain(Event):
        """The number is free again once its complaint has been taken back."""

        def apply(self, complaint: "Complaint") -> None:
            complaint.receipt, complaint.stands = self.value, True

    def __init__(self, value: stored.ComplaintReceived) -> None:
        self.receipt, self.stands = value, True
        self.answers: list[Answer] = []

    @property
    def number(self) -> str:
        return self.id.removeprefix(COMPLAINT)

    @classmethod
    def receive(cls, number: str, receipt: stored.ComplaintReceived, earlier: Self | None) -> Self:
        """`earlier` is what the ledger already holds under this number."""
        if receipt.due < receipt.day:
            raise InputError(
                tr(
                    "The answer cannot be due on {due}, since the complaint was received on "
                    "{day}. Give a later --due.",
                    due=receipt.due,
                    day=receipt.day,
                )
            )
        if earlier is None:
            return cls._create(cls.Received, id=COMPLAINT + number, value=receipt)
        if earlier.stands:
            raise InputError(
                tr(
                    "Complaint {id} is already in the register: it was received on {day}, about "
                    "{line}. Give another --id.",
                    id=number,
                    day=earlier.receipt.day,
                    line=earlier.receipt.line,
                )
            )
        earlier.trigger_event(cls.ReceivedAgain, value=receipt)
        return earlier

    def answer(self, given: stored.ComplaintAnswered, points: list[stored.PointDecided]) -> None:
        """A further answer must have something new to say."""
        last = self.last_judged()
        if given.day < last.day:
            raise InputError(
                tr(
                    "The answer cannot be dated {day}, since complaint {id} has a step on "
                    "{last}. Give a later --at.",
                    day=given.day,
                    id=self.number,
                    last=last.day,
                )
            )
        if self.answers and given.amount == last.amount and all(each.proved for each in points):
            raise InputError(
                tr(
                    "Complaint {id} was answered on {day}, and nothing has changed since. "
                    "`tefter complaint show {id} --output answer.html` writes that answer again.",
                    id=self.number,
                    day=last.day,
                )
            )
        self.trigger_event(self.Answered, value=given)
        for point in points:
            self.trigger_event(_EVENTS[type(point)], value=point)

    def answers_by(self, day: date | None) -> list[Answer]:
        return [each for each in self.answers if day is None or each.given.day <= day]

    def last_judged(self, day: date | None = None) -> stored.Judged:
        answers = self.answers_by(day)
        return answers[-1].given if answers else self.receipt

    def officers_decisions(self) -> list[stored.PointDecided]:
        return [each for answer in self.answers for each in answer.points if not each.proved]


_EVENTS: dict[type, type[Complaint.Event]] = {
    stored.ComplaintReceived: Complaint.ReceivedAgain,
    stored.ComplaintAnswered: Complaint.Answered,
    stored.PointUpheld: Complaint.PointUpheld,
    stored.PointRejected: Complaint.PointRejected,
    stored.Withdrawn: Complaint.TakenBack,
}
_TOPIC = get_topic(Complaint)


def domain_events(stream: str, values: Iterable[Any]) -> Iterable[Complaint.Event]:
    """Yield the aggregate's event for each value that its stream holds."""
    for value in values:
        fields = {
            "originator_id": stream,
            "originator_version": value.seq,
            "timestamp": recorded_time(value.recorded),
            "value": value,
        }
        if value.seq == Complaint.INITIAL_VERSION:
            yield Complaint.Received(originator_topic=_TOPIC, **fields)
        else:
            yield _EVENTS[type(value)](**fields)
