"""The record of one replay: its facts and outcomes in order, with the balance after each."""

from typing import NamedTuple

from domain.calendar import Instant
from domain.events.enums import Basis, Event
from domain.events.facts import USAGE, DataUsed, Fact, SmsSent, Usage
from domain.events.outcomes import Contested, Outcome, Rating
from domain.money import Money, divide

_CHARGED = Basis.CHARGED


class Left(NamedTuple):
    seconds: int
    sms: int
    kb: int


class Entry(NamedTuple):
    at: Instant
    item: Fact | Outcome
    balance: Money
    left: Left


# The place of the next entry, the record, its cost, the part of that which counts toward a minimum,
# and its basis. A plain tuple is several times quicker to make than a named one.
RoutineCharge = tuple[int, Usage, Money, Money, Basis]


class Trace:
    """A brief one leaves out routine records: those at home whose figure, if any, is right."""

    def __init__(self, *, is_brief: bool = False) -> None:
        self.is_brief = is_brief
        self.entries: list[Entry] = []
        self.ratings: dict[int, Rating] = {}  # by a listed record's `seq`, charged or not
        self.contested: list[Contested] = []
        self.routine_charges: list[RoutineCharge] = []
        self.covered: list[tuple[str, Usage]] = []  # by an allowance of this unit, routine or not
        self.last_noted: Fact | None = None  # the last fact that had an outcome

    def leaves_out(
        self, record: Usage, cost: Money = 0, counted: Money = 0, basis: Basis | None = None
    ) -> bool:
        """Only a record that was priced has a `basis`. Every record passes here, so it is flat."""
        figure = record.charged
        if figure != cost and figure is not None and not (cost and _is_rounded(cost, record)):
            return False
        if not self.is_brief or record.roaming or record.received or self.last_noted is record:
            return False
        if type(record) is SmsSent and record.text is not None:
            return False
        if basis:
            is_inexact = type(record) is DataUsed and (record.volume_step or record.daily_sum)
            if is_inexact or basis is _CHARGED:
                return False
            if cost:
                self.routine_charges.append((len(self.entries), record, cost, counted, basis))
        return True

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


def _is_rounded(cost: Money, record: Usage) -> bool:
    step: Money = 10 ** (4 - record.places)
    return not record.vat_added and record.charged == divide(cost, step) * step
