"""The values that pass between the stages: faults, contestable points, unknowns and ranges."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping
from typing import NamedTuple

from attrs import Factory, define, evolve

from domain.calendar import (
    DAY_SECONDS,
    Instant,
    day_of,
    days_later,
)
from domain.events import facts
from domain.events.enums import Basis
from domain.events.facts import Fact
from domain.money import WITH_VAT, Money, divide
from projections.columns import Value
from projections.reconcile.invoice import ExaminedInvoice

Values = dict[str, Value]
_STEPS = (10_000, 1_000, 100, 10, 1)  # by the number of decimals
UNBOUNDED: Money = 10**15
HALF_A_PERIOD = 15 * DAY_SECONDS  # a renewal nearer than this to its due date is that renewal


class Cause(NamedTuple):
    kind: str
    values: Values
    clause: str | None = None  # where the cause has a better one than the claim


UNSOUGHT = Cause("unexplained", {})  # of a usage charge, until a later stage names its cause


def question_key(kind: str, about: str) -> str:
    return f"{kind}:{about}" if about else str(kind)


class Unknown(NamedTuple):
    """Something that no record gives. Those of a kind in QUESTIONS are asked."""

    kind: str
    about: str = ""  # which one, where a line may have several of the kind
    at: Instant = 0
    values: Mapping[str, Value] = {}  # for the question's words
    clause: str | None = None
    rows: tuple[Fact, ...] = ()  # what to record if the answer is yes
    needs: tuple[str, ...] = ()  # the columns of the first row that someone must fill in

    @property
    def key(self) -> str:
        return question_key(self.kind, self.about)


class Range(NamedTuple):
    """How much less, and how much more, than the replay gives may be due for an unknown."""

    unknown: Unknown
    less: Money = 0
    more: Money = 0


class InRange(NamedTuple):
    """The part of a mismatch that an unknown may account for."""

    unknown: Unknown
    claim: Fact | None
    at: Instant
    amount: Money  # positive when it is against the subscriber


@define(eq=False)
class Fault:
    """A claim that parts from the replay. In words, it is a difference."""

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

    @property
    def identity(self) -> Hashable:
        """What stays the same in another story, even if that moves a renewal by some hours."""
        return self.claim.seq if self.claim else ("renewal", day_of(self.at))

    def beyond(self, amount: Money, unknown: Unknown) -> "Fault":
        """Return what is left of it if `amount` more was due, as the most that `unknown` allows."""
        due = self.due + (-amount if isinstance(self.claim, facts.BalanceClaimed) else amount)
        values = {k: v for k, v in self.cause.values.items() if k in ("period", "by_terms")}
        cause = Cause("above_range", values | {unknown.kind: True}, unknown.clause)
        absorbed = min(self.absorbed, self.amount - amount)
        return evolve(self, due=due, cause=cause, absorbed=absorbed)


class ContestablePoint(NamedTuple):
    """Something that the terms say should not have happened, though no figure is wrong."""

    at: Instant
    kind: str
    amount: Money | None
    clause: str | None
    fact: Fact | None
    values: Values

    @property
    def claim(self) -> Fact | None:
        return self.fact

    @property
    def identity(self) -> Hashable:
        about = self.fact.seq if self.fact else day_of(self.at)
        return self.kind, self.values.get("notice"), about


def identities(faults: Iterable[Fault], points: Iterable[ContestablePoint]) -> set[Hashable]:
    return {fault.identity for fault in faults} | {point.identity for point in points}


class Departure(NamedTuple):
    """A decision on an order or a renewal that the terms alone would have made otherwise."""

    at: Instant
    values: Values
    terms_can_tell: bool = True  # the line's money by the terms was known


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
    """What comparing a replay's claims gave. Only `examination.compared` fills one in."""

    faults: list[Fault] = Factory(list)
    checked: list[Fact] = Factory(list)
    skipped: list[Skipped] = Factory(list)
    in_range: list[InRange] = Factory(list)
    points: list[ContestablePoint] = Factory(list)
    invoices: list[ExaminedInvoice] = Factory(list)
    # By the place in the trace after which each applies.
    movements: defaultdict[int, list[Movement]] = Factory(lambda: defaultdict(list))
    leeways: list[Leeway] = Factory(list)
    notes: list[str] = Factory(list)  # keys of NOTES

    @property
    def agrees(self) -> bool:
        """Whether no figure parts from the replay, not even within a range."""
        return not self.faults and not self.in_range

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
