"""Outcomes: what the terms make of a fact or of time passing, and the working behind each.

They are small values. Projections make words of them when someone asks.
"""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import NamedTuple

from msgspec import Struct

from domain.calendar import Day, Instant
from domain.events.enums import Basis, Event, Free, Kind, Origin, Point
from domain.events.price import FINE_PER_MONEY, Price
from domain.money import Money

# The clause of an outcome that follows from how the ledger works, not from an operator's text.
LEDGER_RULE = None
_ANY_MONTH = 28 * 29 * 30 * 31  # a multiple of every month's length


class Draw(Struct, frozen=True, gc=False):
    """Units that one record took from one allowance."""

    source: str  # the plan, option or tariff that gave it
    origin: Origin
    before: int
    taken: int
    until: Instant  # when the allowance ends


class Rating(Struct, frozen=True, gc=False):
    """How a usage record was priced: rounded up, drawn from allowances, the rest at a price."""

    unit: str  # seconds, sms, mms or kb
    units: int  # after rounding up to the interval
    network: str | None
    price: Price | None  # the tariff's, whether or not any unit came to it
    draws: tuple[Draw, ...]
    parts: tuple[tuple[Price, int], ...]  # each price paid, with its units
    free: Free | None
    clause: str | None
    basis: Basis
    assumes: tuple[str, ...] = ()
    readings: tuple[str, ...] = ()

    @property
    def uncovered(self) -> int:
        """The units that no allowance took."""
        return self.units - sum(draw.taken for draw in self.draws) if self.draws else self.units


class Share(NamedTuple):
    """Some days of one month at a monthly price."""

    period: str
    name: str  # the tariff, or "discount"
    price: Price
    days: int
    of: int


def total_of(shares: Iterable[Share]) -> Fraction:
    fine = sum((each.price.fine or 0) * each.days * _ANY_MONTH // each.of for each in shares)
    return Fraction(fine, FINE_PER_MONEY * _ANY_MONTH)


class Proration(NamedTuple):
    shares: tuple[Share, ...]
    counted: Money | None = None  # for a minimum: the spend that went toward it


class Penalty(NamedTuple):
    """What ending a commitment costs: `amount`, or None while a minimum is unknown."""

    amount: Money | None
    subsidy: Money | None
    remaining: Money | None  # the remaining minimums
    shares: tuple[Share, ...]
    ends: Day
    basis: Basis


Working = Rating | Proration | Penalty | Price


class Outcome(Struct, frozen=True):
    at: Instant
    event: Event
    kind: Kind | None = None
    amount: Money | None = None
    clause: str | None = None
    item: str | None = None  # the plan, option, melody, unit, period or missing price
    causes: tuple[int, ...] = ()  # the `seq` of each fact behind it, the nearest first
    own: bool = False  # part of what its first cause itself cost or brought about
    basis: Basis | None = None
    working: Working | None = None
    counted: Money = 0  # the part of a charge that goes toward the minimum spend
    details: Mapping[str, int | str] | None = None  # what is money or a time says so in DETAILS
    assumes: tuple[str, ...] = ()
    readings: tuple[str, ...] = ()


class Contested(NamedTuple):
    at: Instant
    point: Point
    clause: str | None
    cause: int  # the `seq` of the fact that it is about
    amount: Money | None = None
    details: Mapping[str, int | str] | None = None


# Details that are not plain counts or words.
DETAILS = {
    "money": (
        "balance",
        "price",
        "spend",
        "limit",
        "threshold",
        "vat",
        "paid",
        "each",
        "exact",
        "at_home",
    ),
    "instant": ("until", "due", "used", "asked", "rose", "since"),
}
