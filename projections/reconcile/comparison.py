"""What holding claims against a replay gives: faults, skipped claims, and money that moved."""

from collections import defaultdict
from typing import NamedTuple

from attrs import Factory, define

from domain.calendar import (
    DAY_SECONDS,
    Instant,
    days_later,
)
from domain.events import facts
from domain.events.enums import Basis
from domain.events.facts import Fact
from domain.money import WITH_VAT, Money, divide
from projections.columns import Value

Values = dict[str, Value]
_STEPS = (10_000, 1_000, 100, 10, 1)  # by the number of decimals
HALF_A_PERIOD = 15 * DAY_SECONDS  # a renewal nearer than this to its due date is that renewal


class Cause(NamedTuple):
    kind: str
    values: Values
    clause: str | None = None  # where the cause has a better one than the claim


UNSOUGHT = Cause("unexplained", {})  # of a usage charge, until a later stage names its cause


@define(eq=False)
class Fault:
    at: Instant
    claim: Fact | None  # None for a renewal that the records lack
    claimed: Money
    due: Money
    cause: Cause
    basis: Basis
    clause: str | None
    put_right: Instant | None = None
    absorbed: Money = 0
    may_be_absorbed: bool = False  # by a minimum spend that is unknown, or not yet billed
    rounding_error: Money = 0  # how far rounding may have moved a gap in a balance
    refunded: Money = 0
    # For a total: the first and last instant of the records that `due` adds up.
    adds_up: tuple[Instant, Instant] | None = None

    @property
    def amount(self) -> Money:
        """Positive when it is against the subscriber."""
        gap = self.claimed - self.due
        return -gap if isinstance(self.claim, facts.BalanceClaimed) else gap


class Skipped(NamedTuple):
    """A claim that could not be checked."""

    claim: Fact
    kind: str
    price: str | None = None
    due: Money | None = None  # where the figure disagrees, and what the records lack may be why


class Movement(NamedTuple):
    """By its own records, the operator took `amount` more than the replay did."""

    at: Instant
    amount: Money
    counts: bool  # toward a minimum spend
    fault: Fault | None = None
    rounding: bool = False  # only the way that it shows a figure, unless it charges what it shows
    rounding_error: Money = (
        0  # the figure is rounded, and the true one may be this far to either side
    )


class Leeway(NamedTuple):
    """Between two times, the operator may or may not have taken `amount` more than the replay."""

    start: Instant
    end: Instant
    amount: Money


@define
class Comparison:
    """What comparing some claims gave."""

    faults: list[Fault] = Factory(list)
    checked: list[Fact] = Factory(list)
    skipped: list[Skipped] = Factory(list)
    # By the place in the trace after which each applies.
    movements: defaultdict[int, list[Movement]] = Factory(lambda: defaultdict(list))
    leeways: list[Leeway] = Factory(list)
    notes: list[str] = Factory(list)  # keys of NOTES

    @property
    def faults_size(self) -> Money:
        """The sum of the faults, in either direction."""
        return sum(abs(fault.amount) for fault in self.faults)


def step_of(claim: Fact) -> Money:
    """The last decimal that the operator wrote."""
    return _STEPS[claim.places]


def agrees(claim: Fact, claimed: Money, due: Money) -> bool:
    if claim.vat_added:  # it was rounded without VAT, and again with it
        return 2 * abs(claimed - due) <= step_of(claim) * (1 + WITH_VAT)
    step = _STEPS[claim.places]
    return claimed == due or (step > 1 and claimed == divide(due, step) * step)


def within_a_day(at: Instant) -> tuple[Instant, Instant]:
    """A day on which the clocks change may have 25 hours."""
    return min(at - DAY_SECONDS, days_later(at, -1)), max(at + DAY_SECONDS, days_later(at, 1))
