"""A prepaid line replayed with the funds that the operator believed it had.

An operator that took too much will later let a plan lapse which the terms would renew. Held against
the plain replay, that one fault would come back as a missing renewal, a month of calls charged
inside an allowance, and a renewal that was not due. Here the terms and prices are the same. Only
the question "can the line afford it?" is answered from the operator's own figures.
"""

from bisect import bisect_left
from collections import deque
from typing import NamedTuple

from domain.calendar import NEVER, Instant
from domain.events import facts
from domain.events.enums import Event, Kind
from domain.events.facts import Fact
from domain.events.outcomes import Outcome
from domain.events.trace import Trace
from domain.line.aggregate import Line
from domain.line.timeline import Timeline
from domain.money import Money
from domain.replay import Run, expect_renewals, in_order
from domain.rules import Rules
from domain.terms.shared.presuming.missing_topup import PROMPTLY
from projections.reconcile.replay_index import agrees, within_a_day


class Parting(NamedTuple):
    """The first time that the operator's balance decided otherwise than the replay's."""

    at: Instant
    price: Money
    by_terms: Money
    by_operator: Money


class Funds:
    """Follows how much more the operator has taken than the replay, fact by fact."""

    def __init__(self, timeline: Timeline) -> None:
        self.taken: Money = 0
        self.may_have_more = False  # there is no opening balance
        self.may_have_less = False  # something had no price
        self.parting: Parting | None = None
        self.guesses: set[Instant] = set()  # when nothing showed whether there was enough
        self._claimed_at = [f.at for f in timeline.facts if isinstance(f, facts.RenewalClaimed)]
        # Renewals and claims of the last day that have not met their match.
        self._renewals: deque[tuple[Instant, Money]] = deque()
        self._claims: deque[tuple[Instant, Money]] = deque()
        self._started = False
        self._paid_at = [f.at for f in timeline.facts if isinstance(f, facts.ToppedUp)]

    def cover(self, line: Line, price: Money) -> bool:
        self._forget(line.now)
        renewing = line.fact is None or isinstance(line.fact, facts.MoneyIn)
        early = 0 if renewing else sum(amount for _, amount in self._claims)
        balance = line.balance - self.taken - early
        enough = balance >= price
        if self.may_have_less if enough else self.may_have_more:
            enough = self._shown_by_records(line, renewing)
        if self.parting is None and enough != Line.affords(line, price):
            self.parting = Parting(line.now, price, line.balance, balance)
        return enough

    def _shown_by_records(self, line: Line, renewing: bool) -> bool:
        if line.fact is not None and not renewing:
            if line.fact.charged is None and self.may_have_less:
                self.guesses.add(line.now)
            return line.fact.charged != 0
        if not self._claimed_at:
            self.guesses.add(line.now)
            return True
        first, last = within_a_day(line.now)
        index = bisect_left(self._claimed_at, first)
        claimed = self._claimed_at[index] if index < len(self._claimed_at) else NEVER
        # A renewal that is listed with a later top-up was that top-up's doing.
        paid = bisect_left(self._paid_at, max(claimed - PROMPTLY, line.now + 1))
        is_later = any(at <= claimed for at in self._paid_at[paid : paid + 1])
        return claimed <= last and not is_later

    def follow(self, line: Line, fact: Fact, outcomes: list[Outcome]) -> None:
        """`outcomes` are all that the replay gave since the fact before."""
        cost = 0
        for outcome in outcomes:
            if outcome.event == Event.CHARGE and outcome.own:
                cost += (outcome.amount or 0) if outcome.causes[0] == fact.seq else 0
            elif outcome.event == Event.CHARGE:
                self._renewed(outcome.at, outcome.amount or 0)
            elif outcome.kind == Kind.UNPRICED:
                self.may_have_less = True
        self._forget(fact.at)
        if isinstance(fact, facts.Started):
            self._start(fact)
        elif isinstance(fact, facts.RenewalClaimed):
            self._claimed(fact)
        elif isinstance(fact, facts.BalanceClaimed):
            self._told(fact, line.balance)
        elif fact.charged is not None and _is_taken_at_once(fact):
            self.taken += 0 if agrees(fact, fact.charged, cost) else fact.charged - cost

    def _start(self, fact: facts.Started) -> None:
        if fact.amount is not None or isinstance(fact, facts.Activated):
            self.taken, self.may_have_more, self.may_have_less = 0, False, False
        elif not self._started:
            self.may_have_more = True
        self._started = True

    def _renewed(self, at: Instant, amount: Money) -> None:
        self._forget(at)
        if self._claims:
            self.taken += self._claims.popleft()[1] - amount
        else:
            self._renewals.append((at, amount))

    def _claimed(self, claim: facts.RenewalClaimed) -> None:
        if self._renewals:
            _, amount = self._renewals.popleft()
            self.taken += 0 if claim.charged is None else claim.charged - amount
        elif claim.charged is not None:
            self._claims.append((claim.at, claim.charged))

    def _told(self, claim: facts.BalanceClaimed, balance: Money) -> None:
        known = not self.may_have_more and not self.may_have_less
        unsettled = known and (self._renewals or self._claims or claim.date_only)
        if self._started and not unsettled:
            self.may_have_more = self.may_have_less = False
            if not agrees(claim, claim.amount, balance - self.taken):
                self.taken = balance - claim.amount

    def _forget(self, now: Instant) -> None:
        while self._renewals and within_a_day(self._renewals[0][0])[1] < now:
            self._renewals.popleft()
        while self._claims and within_a_day(self._claims[0][0])[1] < now:
            self.taken += self._claims.popleft()[1]


def _is_taken_at_once(fact: Fact) -> bool:
    shows_itself = isinstance(fact, facts.MoneyIn) and fact.charged == fact.amount
    return not shows_itself and not getattr(fact, "received", None)


class _OperatorsLine(Line):
    __slots__ = ("funds",)
    funds: Funds

    def affords(self, amount: Money) -> bool:
        return self.period is not None or not amount or self.funds.cover(self, amount)


def with_operators_funds(timeline: Timeline, rules: Rules, at: Instant) -> tuple[Run, Funds]:
    line, trace, funds = _OperatorsLine(timeline.number), Trace(), Funds(timeline)
    line.funds, line.predecessor = funds, timeline.predecessor
    line.attach(rules, Line.new(timeline.number, rules).terms, trace)
    expect_renewals(line, timeline)
    for fact in in_order(line, timeline, at):
        seen = len(trace.entries)
        line.apply([fact])
        new = [entry.item for entry in trace.entries[seen:] if isinstance(entry.item, Outcome)]
        funds.follow(line, fact, new)
    line.advance(at)
    return Run(timeline, line, trace), funds
