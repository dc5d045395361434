"""The record of one replay: its facts and outcomes in order, with the balance after each."""

from typing import NamedTuple

from msgspec import Struct

from domain.calendar import Instant
from domain.events.enums import Basis, Event
from domain.events.facts import USAGE, Fact, Usage
from domain.events.outcomes import Contested, Outcome, Rating
from domain.money import Money


class Left(Struct, frozen=True, gc=False):
    seconds: int
    sms: int
    kb: int


class Entry(NamedTuple):
    at: Instant
    item: Fact | Outcome
    balance: Money
    left: Left


class Trace:
    def __init__(self) -> None:
        self.entries: list[Entry] = []
        self.ratings: dict[int, Rating] = {}  # by a listed record's `seq`, charged or not
        self.contested: list[Contested] = []

    def leaves_out(
        self, record: Usage, cost: Money = 0, counted: Money = 0, basis: Basis | None = None
    ) -> bool:
        """A subclass may skip the records that it has no use for. A priced one has a `basis`."""
        return False

    def add_fact(self, place: int, fact: Fact, balance: Money, left: Left) -> None:
        """List a fact at `place`, ahead of its outcomes, with the balance before their charges."""
        if place < len(self.entries):
            # A notice may be owed before the record has drawn all that it needs.
            if fact.rank == USAGE and self.entries[place].left != left:
                own = self.entries[place:]
                self.entries[place:] = [Entry(at, item, after, left) for at, item, after, _ in own]
            _, first, balance, left = self.entries[place]
            if isinstance(first, Outcome) and first.event == Event.CHARGE:
                balance += first.amount or 0
        self.entries.insert(place, Entry(fact.at, fact, balance, left))

    @property
    def outcomes(self) -> list[Outcome]:
        return [entry.item for entry in self.entries if isinstance(entry.item, Outcome)]
