"""A prepaid line's funds are a range, and a price within it is for the records to decide.

The range runs from what the terms leave to what the operator's own figures leave, and has no end
where something is not known. An operator that took too much will later let a plan lapse. Held
against the terms alone, that one fault would come back as a missing renewal, a month of calls
charged inside an allowance, and a renewal that was not due.
"""

from bisect import bisect_left
from collections import Counter
from operator import attrgetter

from domain.calendar import NEVER, Day, Instant, day_of
from domain.events import facts
from domain.events.trace import Trace
from domain.line.aggregate import Line
from domain.line.timeline import Timeline
from domain.money import Money, to_km
from domain.replay import Run, carry_on, new_line
from domain.rules import Rules
from domain.terms.shared.presuming.missing_topup import PROMPTLY
from projections.reconcile.comparison import UNBOUNDED, Departure, Values, within_a_day
from projections.reconcile.replay.blanks import Blanks
from projections.reconcile.replay.operators_balance import OperatorsBalance


class FundsRange:
    """Answers whether the line affords each price, and keeps what those answers rested on."""

    def __init__(self, timeline: Timeline, trace: Trace, blanks: Blanks) -> None:
        self.departures: list[Departure] = []  # from what the terms alone would have decided
        self.guesses: set[Instant] = set()  # when nothing showed whether there was enough
        self.is_undecided = False  # no record showed a decision that the operator's figures change
        self._blanks, self._theirs = blanks, OperatorsBalance(trace, blanks.holes)
        claims = [f for f in timeline.beside_usage if type(f) is facts.RenewalClaimed]
        self._claimed_at = [claim.at for claim in claims]
        self._lists_renewals = not all(claim.stated_by for claim in claims)
        self._paid_at = [f.at for f in timeline.beside_usage if isinstance(f, facts.ToppedUp)]
        # By day, what was taken by records that may have come before anything else of their day.
        self._undated: Counter[Day] = Counter()
        for fact in filter(attrgetter("date_only"), timeline.facts):
            self._undated[day_of(fact.at)] += (fact.charged or 0) * (fact.rank == facts.USAGE)

    def covers(self, line: Line, price: Money) -> bool:
        is_renewal = line.fact is None or isinstance(line.fact, facts.MoneyIn)
        by_operator = self._theirs.of(line, for_a_renewal=is_renewal)
        least, most = self._range(line, by_operator, is_renewal)
        if not price:
            enough = Line.affords(line, price) or not self._theirs.terms_can_tell
        elif not least < price <= most:
            enough = price <= least
        elif (shown := self._renewal_shown(line) if is_renewal else _order_shown(line)) is not None:
            enough = shown
        else:
            enough = self._where_nothing_shows(line, price, by_operator, is_renewal)
        if enough != Line.affords(line, price):
            amounts = {"by_terms": line.balance, "by_operator": by_operator, "price": price}
            values: Values = {name: to_km(amount) for name, amount in amounts.items()}
            self.departures.append(Departure(line.now, values, self._theirs.terms_can_tell))
        return enough

    def _range(self, line: Line, by_operator: Money, is_renewal: bool) -> tuple[Money, Money]:
        theirs = self._theirs
        days = {theirs.dated_as_of, day_of(line.now) if is_renewal else None}
        ends = [by_operator, by_operator - sum(self._undated[day] for day in days if day)]
        ends += [line.balance] * theirs.terms_can_tell
        ends += [-UNBOUNDED] * theirs.may_be_less + [UNBOUNDED] * theirs.may_be_more
        return min(ends), max(ends)

    def _renewal_shown(self, line: Line) -> bool | None:
        """Return whether one is listed for now, or None if the records would not list it."""
        if not self._lists_renewals or self._is_blank(line.now):
            return None
        first, last = within_a_day(line.now)
        index = bisect_left(self._claimed_at, first)
        claimed = self._claimed_at[index] if index < len(self._claimed_at) else NEVER
        # A renewal that is listed with a later top-up was that top-up's doing.
        paid = bisect_left(self._paid_at, max(claimed - PROMPTLY, line.now + 1))
        is_later = any(at <= claimed for at in self._paid_at[paid : paid + 1])
        return claimed <= last and not is_later

    def _where_nothing_shows(
        self, line: Line, price: Money, by_operator: Money, is_renewal: bool
    ) -> bool:
        """Take unknown funds as enough, and else go by the terms. The search tries the other way.

        A renewal in a hole needs no guess, since the hole itself puts the plan in doubt.
        """
        in_hole = is_renewal and self._is_blank(line.now)
        if not (self._theirs.terms_can_tell or in_hole):
            if is_renewal or self._theirs.may_be_less:
                self.guesses.add(line.now)
            return True
        presumed, by_own_balance = in_hole or Line.affords(line, price), by_operator >= price
        self.is_undecided |= presumed != by_own_balance
        return by_own_balance if self._blanks.decisions.by_own_balance else presumed

    def _is_blank(self, at: Instant) -> bool:
        return self._blanks.hole_in(at, at, blank=True) is not None


def _order_shown(line: Line) -> bool | None:
    return None if line.fact is None or line.fact.charged is None else line.fact.charged != 0


class _LineWithinFunds(Line):
    __slots__ = ("funds",)
    funds: FundsRange

    def affords(self, amount: Money) -> bool:
        return self.period is not None or self.funds.covers(self, amount)


def run_within_funds(
    timeline: Timeline, rules: Rules, at: Instant, blanks: Blanks
) -> tuple[Run, FundsRange]:
    """Unless the funds have departures, it is the plain replay too."""
    trace = Trace()
    line = new_line(_LineWithinFunds, timeline, rules, trace)
    line.funds = funds = FundsRange(timeline, trace, blanks)
    return Run(timeline, carry_on(line, timeline, at), trace), funds
