"""The balance that the operator's own figures give, followed while a prepaid line is replayed."""

from collections.abc import Sequence

from domain.calendar import Day, Instant, day_of
from domain.events import facts
from domain.events.enums import Event, Kind
from domain.events.facts import Fact
from domain.events.outcomes import Outcome
from domain.events.trace import Trace
from domain.line.aggregate import Line
from domain.money import Money
from projections.reconcile.comparison import agrees, within_a_day
from projections.reconcile.replay.holes import Hole


class OperatorsBalance:
    """It reads the trace only as far as it is asked, so a line that buys nothing costs nothing."""

    def __init__(self, trace: Trace, holes: Sequence[Hole]) -> None:
        self.may_be_more = False  # there is no opening balance, or a top-up may be in a hole
        self.may_be_less = False  # something had no price, or there was a hole
        self.terms_can_tell = True  # neither has been so since an opening balance was last stated
        self.dated_as_of: Day | None = None  # it rests on a balance of any time of that day
        self._entries, self._followed = trace.entries, 0
        self._holes = list(holes)  # those that are not yet over
        self._taken: Money = 0  # by the operator, beyond what the replay took
        self._started = False
        self._renewals: list[tuple[Instant, Money]] = []  # that have not met their claim
        self._claims: list[tuple[Instant, Money]] = []  # that have not met their renewal

    def of(self, line: Line, *, for_a_renewal: bool) -> Money:
        """Return it just before what the line is about to buy. A renewal may be listed early."""
        self._catch_up(line.fact)
        self._pass_time(line.now)
        early = 0 if for_a_renewal else sum(amount for _, amount in self._claims)
        return line.balance - self._taken - early

    def _catch_up(self, unfinished: Fact | None) -> None:
        """Follow the trace up to the fact that is being applied."""
        entries = self._entries
        while self._followed < len(entries):
            _, item, balance, _ = entries[self._followed]
            if unfinished and _is_from(unfinished, item):
                return
            self._followed += 1
            if isinstance(item, Outcome):
                self._follow_outcome(item)
                continue
            cost = 0
            while self._followed < len(entries):
                outcome = entries[self._followed].item
                if not isinstance(outcome, Outcome) or not _is_from(item, outcome):
                    break
                self._followed += 1
                self._follow_outcome(outcome)
                cost += (outcome.amount or 0) * (outcome.event == Event.CHARGE and outcome.own)
            self._follow_fact(item, cost, balance)

    def _follow_outcome(self, outcome: Outcome) -> None:
        if outcome.event == Event.CHARGE and not outcome.own:
            self._renewed(outcome.at, outcome.amount or 0)
        elif outcome.kind == Kind.UNPRICED:
            self._widen(less=True)

    def _follow_fact(self, fact: Fact, cost: Money, balance: Money) -> None:
        if self._holes or self._renewals or self._claims:
            self._pass_time(fact.at)
        if fact.charged == cost and fact.rank == facts.USAGE:
            return
        if isinstance(fact, facts.Started):
            self._start(fact)
        elif isinstance(fact, facts.RenewalClaimed):
            self._claimed(fact)
        elif isinstance(fact, facts.BalanceClaimed):
            self._told(fact, balance)
        elif fact.charged is not None and _is_taken_at_once(fact):
            self._taken += 0 if agrees(fact, fact.charged, cost) else fact.charged - cost

    def _start(self, fact: facts.Started) -> None:
        if fact.amount is not None or isinstance(fact, facts.Activated):
            self._taken, self.terms_can_tell, self.dated_as_of = 0, True, None
            self.may_be_more = self.may_be_less = False
        elif not self._started:
            self._widen(more=True)
        self._started = True

    def _widen(self, *, less: bool = False, more: bool = False) -> None:
        self.may_be_less |= less
        self.may_be_more |= more
        self.terms_can_tell = False

    def _renewed(self, at: Instant, amount: Money) -> None:
        self._pass_time(at)
        if self._claims:
            self._taken += self._claims.pop(0)[1] - amount
        else:
            self._renewals.append((at, amount))

    def _claimed(self, claim: facts.RenewalClaimed) -> None:
        if self._renewals:
            _, amount = self._renewals.pop(0)
            self._taken += 0 if claim.charged is None else claim.charged - amount
        elif claim.charged is not None:
            self._claims.append((claim.at, claim.charged))

    def _told(self, claim: facts.BalanceClaimed, balance: Money) -> None:
        known = not self.may_be_more and not self.may_be_less
        unsettled = known and (self._renewals or self._claims or claim.date_only)
        if self._started and not unsettled:
            self.dated_as_of = day_of(claim.at) if claim.date_only else None
            self.may_be_more = self.may_be_less = False
            if not agrees(claim, claim.amount, balance - self._taken):
                self._taken = balance - claim.amount

    def _pass_time(self, now: Instant) -> None:
        for hole in [each for each in self._holes if each.start <= now]:
            self._widen(less=True, more=hole.is_blank)
            if hole.end < now:
                self._holes.remove(hole)
        while self._renewals and within_a_day(self._renewals[0][0])[1] < now:
            self._renewals.pop(0)
        while self._claims and within_a_day(self._claims[0][0])[1] < now:
            self._taken += self._claims.pop(0)[1]


def _is_from(fact: Fact, item: Fact | Outcome) -> bool:
    return isinstance(item, Outcome) and item.at == fact.at and item.causes[:1] == (fact.seq,)


def _is_taken_at_once(fact: Fact) -> bool:
    shows_itself = isinstance(fact, facts.MoneyIn) and fact.charged == fact.amount
    return not shows_itself and not getattr(fact, "received", None)
