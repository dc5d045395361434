"""What root causes cost one line: the replay under the operator's rules, less the terms'."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence, Set
from operator import attrgetter
from typing import NamedTuple

from msgspec.structs import replace

from domain.calendar import DAY_SECONDS, Instant
from domain.events import facts
from domain.events.enums import Basis
from domain.events.facts import Fact
from domain.events.price import UNLISTED, weakest
from domain.line.timeline import Timeline
from domain.money import FENING, Money
from domain.prices import root_cause as kinds
from domain.prices.root_cause import RootCause
from domain.replay import Run
from domain.rules import Rules
from projections.causes.charges import (
    ChargedLine,
    Charges,
    Key,
    Timed,
    charges,
    charges_in,
    claim_on,
    is_rounded_twice,
    operators_rules,
    twins,
    without,
)

_ABOUT_ALLOWANCES = (kinds.ALLOWANCE, kinds.COVERAGE)
_LONGEST_PERIOD = 31 * DAY_SECONDS
_MONTHLY_PRICES = (("fee",), ("minimum",))


class Checks(NamedTuple):
    """How the operator's figures compare with the replay under its own rules."""

    excess: Mapping[int, Money]  # by the `seq` of each claim that still disagrees
    unchecked: Set[int]
    has_totals: bool  # a bill or a balance, which shows what records with no figure cost
    totals_fall_short: bool  # by one of those, the operator took less than its rules give
    holes: Sequence[tuple[Instant, Instant]] = ()


class Part(NamedTuple):
    """What one record, renewal or bill cost more because of one cause."""

    key: Key
    at: Instant
    claim: Fact | None
    amount: Money
    basis: Basis
    only_offsets: bool  # such as the rest of a minimum, which is no fault of its own


class Cost(NamedTuple):
    cause: RootCause
    parts: list[Part]  # all of one sign, after the others were set off against them
    fitting: list[Fact]  # the claims that it changes, and that bear it out
    misfits: list[Instant]  # of those that do not
    overlaid: int  # claims that may hold it, and some other fault besides


class Costs(NamedTuple):
    by_cause: list[Cost]
    # For a claim that fits no cause: how much more than the terms the causes would have taken.
    not_taken: dict[int, Money]


def costs(operated: Run, rules: Rules, end: Instant, checks: Checks) -> Costs:
    """`operated` is the replay under the operator's rules. Its charges up to `end` count."""
    timeline = operated.timeline
    causes = tuple(each for each in rules.causes if may_touch(each, timeline))
    if not causes:
        return Costs([], {})
    steps = list(_steps(operated, rules, causes))
    totals: defaultdict[Key, list[Money]] = defaultdict(list)
    for step in steps:
        for key, amount in step.changes.items():
            totals[key].append(amount)
    slips = _slips_of_rounding(timeline, checks, causes)
    found = Costs([], slips)
    checks = checks._replace(excess={**checks.excess, **dict.fromkeys(slips, 0)})
    for step in steps:
        found.by_cause.append(_Weighing(step, totals, timeline, checks, found.not_taken).cost(end))
    return found


def _slips_of_rounding(
    timeline: Timeline, checks: Checks, causes: Sequence[RootCause]
) -> dict[int, Money]:
    listed = ((timeline.by_seq.get(seq), excess) for seq, excess in checks.excess.items())
    return {e.seq: -excess for e, excess in listed if e and is_rounded_twice(e, excess, causes)}


def may_touch(cause: RootCause, timeline: Timeline) -> bool:
    """A code or a command may stand for any plan, option or service."""
    holders = {each.holder[1] for each in cause.changes if len(each.holder) > 1}
    if cause.lists_twice or (timeline.has_commands and cause.changes[0].holder[0] != "tariffs"):
        return True
    named = (getattr(f, field, None) for f in timeline.beside_usage for field in ("tariff", "item"))
    return not (holders or {"mton"}).isdisjoint(named)


class _Step(NamedTuple):
    """The replay with one more cause than the step before."""

    cause: RootCause
    before: ChargedLine
    after: ChargedLine | Charges
    changes: dict[Key, Money]
    is_least: bool  # the terms may give less, since the plan's own dates are not on record


def _steps(operated: Run, rules: Rules, causes: tuple[RootCause, ...]) -> Iterator[_Step]:
    timeline, horizon = operated.timeline, operated.line.now
    repeats = [{e.seq for e in twins(timeline, c)} if c.lists_twice else set() for c in causes]

    def records(count: int) -> Timeline:
        return without(timeline, set().union(*repeats[count:]))

    def replay(count: int, listed: Timeline) -> ChargedLine:
        return charges(listed, operators_rules(rules, causes[:count]), horizon)

    lines = [replay(count, records(count)) for count in range(len(causes))]
    later: list[ChargedLine | Charges] = [*lines[1:], charges_in(operated.trace)]
    for count, (before, after) in enumerate(zip(lines, later, strict=True)):
        early = _renewing_at_once(records(count)) if causes[count].kind == kinds.PERIOD else None
        base = replay(count, early) if early else before
        old, new = base.amounts, after.amounts
        changes = {key: new.get(key, 0) - old.get(key, 0) for key, _ in new.items() ^ old.items()}
        yield _Step(causes[count], base, after, changes, is_least=early is not None)


def _renewing_at_once(timeline: Timeline) -> Timeline | None:
    """Where a running plan's end is not on record, the terms may have renewed it on any day."""

    def is_guessed(fact: Fact) -> bool:
        if type(fact) is not facts.Opened or fact.item is None:
            return False
        return getattr(timeline.whole.by_seq.get(fact.seq), "until", None) is None

    if not any(map(is_guessed, timeline.beside_usage)):
        return None
    return timeline.with_timeline(
        [replace(fact, until=fact.at + 1) if is_guessed(fact) else fact for fact in timeline.facts]
    )


class _Weighing:
    """Counts a change only where the operator's own figures show that it was made."""

    def __init__(
        self,
        step: _Step,
        totals: Mapping[Key, list[Money]],
        timeline: Timeline,
        checks: Checks,
        not_taken: dict[int, Money],
    ) -> None:
        self._step, self._totals, self._timeline, self._checks = step, totals, timeline, checks
        self._not_taken, self._known_from = not_taken, step.before.allowances_known_from
        self._fitting: list[Fact] = []
        self._misfits: list[Instant] = []
        self._overlaid = 0

    def cost(self, end: Instant) -> Cost:
        step = self._step
        parts = (self._part(key, amount) for key, amount in step.changes.items() if amount)
        counted = filter(None, (self._counted(each) for each in parts if each.at <= end))
        left = _set_off(sorted(counted, key=_in_order))
        if step.is_least and left and left[0].amount < 0:
            left = []
        return Cost(
            step.cause,
            left,
            sorted(self._fitting, key=attrgetter("at")),
            self._misfits,
            self._overlaid,
        )

    def _part(self, key: Key, amount: Money) -> Part:
        before, after = self._step.before.bases_of, self._step.after.bases_of
        basis = weakest(*(each[key] for each in (before, after) if key in each))
        if not isinstance(key, Timed):
            record = self._timeline.by_seq[key]
            return Part(key, record.at, record, amount, basis, False)
        claim = claim_on(key, self._timeline) if key in after else None
        only_offsets = key.is_billed and self._step.cause.key not in _MONTHLY_PRICES
        return Part(key, claim.at if claim else key.at, claim, amount, basis, only_offsets)

    def _counted(self, change: Part) -> Part | None:
        """What may have been to the subscriber's good lessens the cost, even if it is unproved."""
        if self._counts(change):
            return change
        return change._replace(only_offsets=True) if change.amount < 0 else None

    def _counts(self, change: Part) -> bool:
        claim, checks = change.claim, self._checks
        if change.only_offsets:
            return True
        if claim is None:  # a renewal that only the terms give, or that the records do not list
            return change.amount < 0 or self._totals_show_it
        if claim.seq < 0 or claim.seq in checks.unchecked or self._is_unknown(change):
            return self._step.cause.lists_twice and self._is_repeat(change)
        if claim.charged is None and not isinstance(claim, facts.Claim):
            return self._totals_show_it
        return self._is_borne_out(change, claim)

    @property
    def _totals_show_it(self) -> bool:
        return self._checks.has_totals and not self._checks.totals_fall_short

    def _is_unknown(self, change: Part) -> bool:
        if change.basis in UNLISTED and change.basis is not Basis.INFERRED:
            return True
        if self._step.cause.kind not in _ABOUT_ALLOWANCES or change.amount < 0:
            return False
        # Usage that the records lack may have left nothing of the allowance under the terms either.
        holes = self._checks.holes
        follows_a_hole = any(start <= change.at < end + _LONGEST_PERIOD for start, end in holes)
        return follows_a_hole or change.at < self._known_from

    def _is_repeat(self, change: Part) -> bool:
        """A second record was never due, whatever its price."""
        claim = change.claim
        if not claim or not claim.charged or claim.seq in self._step.before.amounts:
            return False
        return self._is_borne_out(change, claim)

    def _may_be_charged_once(self) -> bool:
        """A total shows less, or would but for a presumed top-up no larger than the repeats."""
        repeats = sum(self._step.changes.values())
        presumed = (each for each in self._timeline.beside_usage if each.seq < 0)
        made_up = (isinstance(e, facts.MoneyIn) and e.amount <= repeats + FENING for e in presumed)
        return self._checks.totals_fall_short or any(made_up)

    def _is_borne_out(self, change: Part, claim: Fact) -> bool:
        cause, excess = self._step.cause, self._checks.excess.get(claim.seq, 0)
        if cause.lists_twice and self._may_be_charged_once():
            self._misfits.append(change.at)  # an export may list twice what was charged once
            return False
        if not excess:
            self._fitting.append(claim)
            return True
        if all(excess * each > 0 for each in self._totals[change.key]):
            self._overlaid += 1
            return True
        self._misfits.append(change.at)
        self._not_taken[claim.seq] = sum(self._totals[change.key])
        return False


def _in_order(change: Part) -> tuple[Instant, int, Money]:
    return change.at, change.claim.seq if change.claim else 0, change.amount


def _set_off(changes: list[Part]) -> list[Part]:
    """Each amount cancels the latest ones of the other sign, as a month's minimum does."""
    left: list[Part] = []
    for change in changes:
        amount = change.amount
        while left and amount * left[-1].amount < 0:
            last = left.pop()
            if abs(last.amount) > abs(amount):
                left.append(last._replace(amount=last.amount + amount))
            amount = amount + last.amount if abs(last.amount) <= abs(amount) else 0
        if amount:
            left.append(change if amount == change.amount else change._replace(amount=amount))
    return [each for each in left if not each.only_offsets]
