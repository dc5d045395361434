"""What holding claims against a replay gives: faults, skipped claims, and money that moved."""

from collections import defaultdict
from operator import attrgetter
from typing import NamedTuple

from attrs import Factory, define

from domain.calendar import (
    DAY_SECONDS,
    NEVER,
    Instant,
    day_of,
    days_later,
    month_of,
    start_of,
)
from domain.events import facts
from domain.events.enums import Basis
from domain.events.facts import AnyFact, Fact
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
    blur: Money = 0  # how far rounding may have moved a gap in a balance
    refunded: Money = 0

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
    blur: Money = 0  # the figure is rounded, and the true one may be this far to either side


class Leeway(NamedTuple):
    """Between two times, the operator may or may not have taken `amount` more than the replay."""

    start: Instant
    end: Instant
    amount: Money


class StoredFault(NamedTuple):
    """Enough of a fault to count it in its month's sums."""

    at: Instant
    claim: AnyFact | None
    claimed: Money
    due: Money
    kind: str
    before_records: bool
    basis: Basis
    clause: str | None
    put_right: Instant | None
    absorbed: Money

    @classmethod
    def of(cls, fault: Fault) -> "StoredFault":
        kind, values, clause = fault.cause
        return cls(
            fault.at, fault.claim, fault.claimed, fault.due, kind, "before_records" in values,
            fault.basis, clause or fault.clause, fault.put_right, fault.absorbed,
        )  # fmt: skip

    def as_fault(self) -> Fault:
        cause = Cause(self.kind, {"before_records": True} if self.before_records else {})
        return Fault(
            self.at, self.claim, self.claimed, self.due, cause, self.basis, self.clause,
            self.put_right, self.absorbed,
        )  # fmt: skip


class FaultsSoFar(NamedTuple):
    """All the faults up to some time, added up."""

    number: int = 0
    size: Money = 0  # in either direction
    first: Instant = NEVER
    notes: tuple[str, ...] = ()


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
    earlier: FaultsSoFar = Factory(FaultsSoFar)  # than a checkpoint
    recalled: list[Fault] = Factory(list)  # those of them that are in the checkpoint's month

    @property
    def known_faults(self) -> list[Fault]:
        return [*self.recalled, *self.faults]

    def in_month_of(self, at: Instant) -> list[Fault]:
        first = start_of(month_of(day_of(at))[0])
        return sorted(
            (each for each in self.known_faults if each.at >= first), key=attrgetter("at")
        )

    @property
    def so_far(self) -> FaultsSoFar:
        number, size, first, _ = self.earlier
        return FaultsSoFar(
            number + len(self.faults),
            size + sum(abs(fault.amount) for fault in self.faults),
            min([first, *(fault.at for fault in self.faults)]),
            tuple(dict.fromkeys(self.notes)),
        )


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
