"""A prepaid line replayed with the funds that the operator believed it had.

An operator that took too much will later let a plan lapse which the terms would renew. Held against
the plain replay, that one fault would come back as a missing renewal, a month of calls charged
inside an allowance, and a renewal that was not due. Here the terms and prices are the same. Only
the question "can the line afford it?" is answered from the operator's own figures.
"""

from bisect import bisect_left
from collections import Counter
from collections.abc import Sequence
from operator import attrgetter

from domain.calendar import NEVER, Day, Instant, day_of
from domain.events import facts
from domain.events.enums import Event, Kind
from domain.events.facts import Fact
from domain.events.outcomes import Outcome
from domain.events.trace import Trace
from domain.line.aggregate import Line
from domain.line.timeline import Timeline
from domain.money import Money, to_km
from domain.replay import Run, carry_on, new_line
from domain.rules import Rules
from domain.terms.shared.presuming.missing_topup import PROMPTLY
from projections.reconcile.comparison import Departure, agrees, within_a_day
from projections.reconcile.replay.holes import Hole


class Funds:
    """Follows how much more the operator has taken than the replay, as far as it is asked."""

    def __init__(self, timeline: Timeline, trace: Trace, holes: Sequence[Hole]) -> None:
        self._holes = list(holes)  # those that are not yet over
        self.taken: Money = 0
        self.may_have_more = False  # there is no opening balance, or a top-up may be in a hole
        self.may_have_less = False  # something had no price, or there was a hole
        self.departure: Departure | None = None
        self.departs = False  # from the plain replay, if only over something that costs nothing
        self.started = False
        self.renewals: list[tuple[Instant, Money]] = []  # that have not met their claim
        self._entries, self._followed = trace.entries, 0
        self.guesses: set[Instant] = set()  # when nothing showed whether there was enough
        claims = [f for f in timeline.beside_usage if type(f) is facts.RenewalClaimed]
        self._claimed_at = [claim.at for claim in claims]
        self._lists_renewals = not all(claim.stated_by for claim in claims)
        self._claims: list[tuple[Instant, Money]] = []  # that have not met their renewal
        self._paid_at = [f.at for f in timeline.beside_usage if isinstance(f, facts.ToppedUp)]
        # By day, what was taken by records that may have come before anything else of their day.
        self._undated: Counter[Day] = Counter()
        for fact in filter(attrgetter("date_only"), timeline.facts):
            self._undated[day_of(fact.at)] += (fact.charged or 0) * (fact.rank == facts.USAGE)

    def cover(self, line: Line, price: Money) -> bool:
        self._catch_up(line.fact)
        self._pass_time(line.now)
        renewing = line.fact is None or isinstance(line.fact, facts.MoneyIn)
        early = 0 if renewing else sum(amount for _, amount in self._claims)
        balance = line.balance - self.taken - early
        enough = balance >= price
        may_be_spent = renewing and balance - self._undated[day_of(line.now)] < price
        if (self.may_have_less or may_be_spent) if enough else self.may_have_more:
            enough = self._shown_by_records(line, renewing)
        if self.departure is None and enough != Line.affords(line, price):
            amounts = {"by_terms": line.balance, "by_operator": balance, "price": price}
            self.departure = Departure(line.now, {k: to_km(v) for k, v in amounts.items()})
        return enough

    def _shown_by_records(self, line: Line, renewing: bool) -> bool:
        if line.fact is not None and not renewing:
            if line.fact.charged is None and self.may_have_less:
                self.guesses.add(line.now)
            return line.fact.charged != 0
        if self._holes and self._holes[0].is_blank and self._holes[0].start <= line.now:
            return True  # nothing is listed here, and the hole puts the plan in doubt
        if not self._lists_renewals:
            self.guesses.add(line.now)
            return True
        first, last = within_a_day(line.now)
        index = bisect_left(self._claimed_at, first)
        claimed = self._claimed_at[index] if index < len(self._claimed_at) else NEVER
        # A renewal that is listed with a later top-up was that top-up's doing.
        paid = bisect_left(self._paid_at, max(claimed - PROMPTLY, line.now + 1))
        is_later = any(at <= claimed for at in self._paid_at[paid : paid + 1])
        return claimed <= last and not is_later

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
            self.may_have_less = True

    def _follow_fact(self, fact: Fact, cost: Money, balance: Money) -> None:
        self._pass_time(fact.at)
        if isinstance(fact, facts.Started):
            self._start(fact)
        elif isinstance(fact, facts.RenewalClaimed):
            self._claimed(fact)
        elif isinstance(fact, facts.BalanceClaimed):
            self._told(fact, balance)
        elif fact.charged is not None and _is_taken_at_once(fact):
            self.taken += 0 if agrees(fact, fact.charged, cost) else fact.charged - cost

    def _start(self, fact: facts.Started) -> None:
        if fact.amount is not None or isinstance(fact, facts.Activated):
            self.taken, self.may_have_more, self.may_have_less = 0, False, False
        elif not self.started:
            self.may_have_more = True
        self.started = True

    def _renewed(self, at: Instant, amount: Money) -> None:
        self._pass_time(at)
        if self._claims:
            self.taken += self._claims.pop(0)[1] - amount
        else:
            self.renewals.append((at, amount))

    def _claimed(self, claim: facts.RenewalClaimed) -> None:
        if self.renewals:
            _, amount = self.renewals.pop(0)
            self.taken += 0 if claim.charged is None else claim.charged - amount
        elif claim.charged is not None:
            self._claims.append((claim.at, claim.charged))

    def _told(self, claim: facts.BalanceClaimed, balance: Money) -> None:
        known = not self.may_have_more and not self.may_have_less
        unsettled = known and (self.renewals or self._claims or claim.date_only)
        if self.started and not unsettled:
            self.may_have_more = self.may_have_less = False
            if not agrees(claim, claim.amount, balance - self.taken):
                self.taken = balance - claim.amount

    def _pass_time(self, now: Instant) -> None:
        for hole in [each for each in self._holes if each.start <= now]:
            self.may_have_less, self.may_have_more = True, self.may_have_more or hole.is_blank
            if hole.end < now:
                self._holes.remove(hole)
        while self.renewals and within_a_day(self.renewals[0][0])[1] < now:
            self.renewals.pop(0)
        while self._claims and within_a_day(self._claims[0][0])[1] < now:
            self.taken += self._claims.pop(0)[1]


def _is_from(fact: Fact, item: Fact | Outcome) -> bool:
    return isinstance(item, Outcome) and item.at == fact.at and item.causes[:1] == (fact.seq,)


def _is_taken_at_once(fact: Fact) -> bool:
    shows_itself = isinstance(fact, facts.MoneyIn) and fact.charged == fact.amount
    return not shows_itself and not getattr(fact, "received", None)


class _OperatorsLine(Line):
    __slots__ = ("funds",)
    funds: Funds

    def affords(self, amount: Money) -> bool:
        enough = self.period is not None or not amount or self.funds.cover(self, amount)
        self.funds.departs |= enough != Line.affords(self, amount)
        return enough


def with_operators_funds(
    timeline: Timeline, rules: Rules, at: Instant, holes: Sequence[Hole]
) -> tuple[Run, Funds]:
    """Unless the funds say that it departs from the plain replay, it is that replay too."""
    trace = Trace()
    line = new_line(_OperatorsLine, timeline, rules, trace)
    line.funds = funds = Funds(timeline, trace, holes)
    return Run(timeline, carry_on(line, timeline, at), trace), funds
