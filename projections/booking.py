"""Booked outcomes: what a close has fixed for a line, and how a new replay differs from it.

The three structs are stored as events, so their names and defaults may never change.
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from heapq import merge
from operator import attrgetter
from typing import NamedTuple

from msgspec import Struct

from domain.calendar import Instant, day_of, period_of
from domain.events.enums import Basis, Event
from domain.events.outcomes import Outcome
from domain.line.timeline import Timeline
from domain.money import Money
from domain.replay import Run, runs
from domain.rules import Rules


class BookEntry(Struct, frozen=True, kw_only=True, omit_defaults=True, gc=False, tag_field="event"):
    recorded: int = 0
    seq: int = 0


class LineClosed(BookEntry, frozen=True, kw_only=True, tag="closed"):
    """Stands ahead of the entries of one close, and says what they were worked out with."""

    through: Instant
    version: str
    readings: dict[str, str]  # those that are not at their default
    prices: str  # the price lists' digest
    facts: int  # how many the line had
    close: int  # the `seq` of the close on the ledger's own stream
    seal: int  # the moment of the ledger that was read
    snapshot: str = ""  # the digest of the one that it kept, from which the next close may start


class Booked(BookEntry, frozen=True, kw_only=True, tag="booked"):
    at: Instant
    outcome: str
    kind: str | None = None
    item: str | None = None
    amount: Money | None = None
    clause: str | None = None
    basis: str | None = None


class Reversed(BookEntry, frozen=True, kw_only=True, tag="reversed"):
    booking: int  # the `seq` of the entry that it cancels


class Books(NamedTuple):
    """A line's booked stream, folded."""

    closes: list[LineClosed]
    booked: list[Booked]  # every one, in the order booked
    reversals: dict[int, Reversed]  # by the `seq` of the booking

    @classmethod
    def of(cls, entries: Sequence[BookEntry]) -> "Books":
        return cls(
            [entry for entry in entries if isinstance(entry, LineClosed)],
            [entry for entry in entries if isinstance(entry, Booked)],
            {entry.booking: entry for entry in entries if isinstance(entry, Reversed)},
        )

    @property
    def in_force(self) -> list[Booked]:
        return [each for each in self.booked if each.seq not in self.reversals]

    @property
    def through(self) -> Instant | None:
        return self.closes[-1].through if self.closes else None


def as_booked(outcome: Outcome) -> Booked:
    return Booked(
        at=outcome.at,
        outcome=outcome.event,
        kind=outcome.kind,
        item=outcome.item,
        amount=outcome.amount,
        clause=outcome.clause,
        basis=outcome.basis,
    )


def _identity(entry: Booked) -> tuple[object, ...]:
    return entry.at, entry.outcome, entry.kind, entry.item, entry.amount


def matched(entries: Iterable[Booked], against: Iterable[Booked]) -> list[bool]:
    """For each entry, whether `against` holds its like. Each of those answers for one entry."""
    unmatched = Counter(map(_identity, against))
    found = []
    for identity in map(_identity, entries):
        count = unmatched.get(identity, 0)
        found.append(count > 0)
        if count:
            unmatched[identity] = count - 1
    return found


def are_booked(outcomes: Iterable[Outcome], in_force: Iterable[Booked]) -> list[bool]:
    """For each outcome of a replay, whether it is booked. The rest are provisional."""
    return matched(map(as_booked, outcomes), in_force)


def own_books(books: Books, shown: Run) -> Books:
    """Return the books without what was booked for the number's other subscriptions."""
    whole, rules = shown.timeline.whole, shown.line.rules
    if not books.booked or not whole.may_have_several_subscriptions:
        return books
    began = shown.timeline.facts[0].at
    others = [
        as_booked(outcome)
        for other in runs(whole, rules, (books.through or 0) + 1)
        if other.timeline.facts[0].at != began
        for outcome in other.trace.outcomes
    ]
    theirs = zip(books.booked, matched(books.booked, others), strict=True)
    return books._replace(booked=[e for e, is_other in theirs if e.at >= began and not is_other])


class Due(NamedTuple):
    outcomes: list[Booked]
    complete: bool  # no price was missing
    made_up: bool  # an outcome rests on the example prices


def to_book(timeline: Timeline, rules: Rules, through: Instant) -> Due:
    """Outcomes up to `through`. A month's last day takes its bill, issued a second later."""
    return due_in(runs(timeline, rules, through + 1), through)


def due_in(replayed: list[Run], through: Instant) -> Due:
    outcomes = list(merge(*(each.trace.outcomes for each in replayed), key=attrgetter("at")))
    count = sum(outcome.at <= through for outcome in outcomes)
    period = period_of(day_of(through))
    if period != period_of(day_of(through + 1)):
        for place, outcome in enumerate(outcomes[count:], count + 1):
            if outcome.event == Event.BILL and outcome.item == period:
                count = place
                break
    return Due(
        [as_booked(outcome) for outcome in outcomes[:count]],
        not any(each.line.missing for each in replayed),
        any(outcome.basis is Basis.EXAMPLE for outcome in outcomes[:count]),
    )


def corrections(books: Books, due: list[Booked]) -> tuple[list[Booked], list[Booked]]:
    """The bookings to reverse, and the outcomes to book."""
    in_force = books.in_force
    if not in_force:
        return [], due
    stale = [each for each, kept in zip(in_force, matched(in_force, due), strict=True) if not kept]
    return stale, [each for each, had in zip(due, matched(due, in_force), strict=True) if not had]
