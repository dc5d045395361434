"""The record of one replay: every fact and outcome in order, with the balance after each."""

from typing import NamedTuple

from domain.calendar import Instant
from domain.events.enums import Event
from domain.events.facts import USAGE, Fact
from domain.events.outcomes import Contested, Outcome, Rating
from domain.money import Money


class Left(NamedTuple):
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
        self.ratings: dict[int, Rating] = {}  # by a usage record's `seq`, charged or not
        self.contested: list[Contested] = []

    def add_fact(self, place: int, fact: Fact, balance: Money, left: Left) -> None:
        """List a fact at `place`, ahead of its outcomes, with the balance before their charges."""
        if place < len(self.entries):
            if fact.rank == USAGE:  # a notice may be owed before the record has drawn all it needs
                self.entries[place:] = [e._replace(left=left) for e in self.entries[place:]]
            _, first, balance, left = self.entries[place]
            if isinstance(first, Outcome) and first.event == Event.CHARGE:
                balance += first.amount or 0
        self.entries.insert(place, Entry(fact.at, fact, balance, left))

    @property
    def outcomes(self) -> list[Outcome]:
        return [entry.item for entry in self.entries if isinstance(entry.item, Outcome)]
