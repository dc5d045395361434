"""What an operator that keeps another calendar of renewals did wrong, said once.

Held against the plain replay, one renewal that it left out comes back as a gift, a month of calls
charged inside an allowance, and a later renewal that was not due.
"""

from collections.abc import Iterable, Iterator
from datetime import datetime

from attrs import evolve

from domain.calendar import NEVER, Instant, local
from domain.events import facts
from domain.events.enums import Event, Kind
from domain.events.outcomes import Outcome
from domain.events.trace import Trace
from domain.line.aggregate import Line
from domain.money import Money, plain_km
from domain.replay import Run, carry_on, new_line
from projections.reconcile.compare.examination import Examination, compared
from projections.reconcile.compare.wrong_periods import with_wrong_periods
from projections.reconcile.comparison import ContestablePoint, Fault, Values, within_a_day
from projections.reconcile.replay.replay_index import ReplayIndex

_MOST_LEFT_OUT = 24


class _DecidedLine(Line):
    """A line that leaves some renewals out, or that always has the money for them."""

    __slots__ = ("has_funds", "left_out")
    has_funds: bool
    left_out: set[Instant]

    def affords(self, amount: Money) -> bool:
        is_renewal = self.fact is None or isinstance(self.fact, facts.MoneyIn)
        if is_renewal and self.now in self.left_out:
            return False
        return self.has_funds or Line.affords(self, amount)


def with_renewals_judged(found: Examination) -> Examination:
    """Return the account of the renewals that leaves the fewest faults."""
    if not found.comparison.faults or not found.indexed.outcomes[Event.RENEWED]:
        return found
    accounts = [*_with_renewals_left_out(found), *_with_periods_folded(found), found]
    return min(accounts, key=lambda each: len(each.comparison.faults))


def _examined_again(found: Examination, left_out: Iterable[Outcome] = ()) -> Examination:
    """Replay by the terms, but for the renewals `left_out`. Unknown funds are taken as enough."""
    timeline, rules, trace = found.by_terms.timeline, found.indexed.rules, Trace()
    line = new_line(_DecidedLine, timeline, rules, trace)
    line.left_out = {each.at for each in left_out}
    line.has_funds = "opening_zero" in found.by_terms.line.assumptions
    again = Run(timeline, carry_on(line, timeline, found.by_terms.line.now), trace)
    indexed = ReplayIndex(again, found.indexed.end, found.indexed.blanks)
    return Examination(indexed, compared(indexed), found.by_terms)


def _with_periods_folded(found: Examination) -> Iterator[Examination]:
    """Their cost is measured against the terms alone, whatever the operator's funds."""
    causes = (each.cause for each in found.comparison.faults)
    if not any(kind == "renewal_not_due" and values["state"] == "on" for kind, values, _ in causes):
        return
    knows_funds = (
        "opening_zero" not in found.by_terms.line.assumptions and not found.indexed.guesses
    )
    plain = found if found.decides_alike and knows_funds else _examined_again(found)
    faults = with_wrong_periods(plain.indexed, plain.comparison.faults)
    if len(faults) < len(plain.comparison.faults):
        yield evolve(plain, comparison=evolve(plain.comparison, faults=faults))


def _with_renewals_left_out(found: Examination) -> Iterator[Examination]:
    """A plan that is left to lapse is due again at each top-up, so more may have to be left out."""
    other, left_out = found, list[Outcome]()
    while len(left_out) < _MOST_LEFT_OUT and (renewal := _first_not_taken(other, left_out)):
        left_out.append(renewal)
        other = _examined_again(found, left_out)
        faults = other.comparison.faults
        if len(faults) < len(found.comparison.faults) and not _has_undue_renewal(faults, renewal):
            points = [*other.comparison.points, *_missed(left_out, found, other)]
            yield evolve(other, comparison=evolve(other.comparison, points=points))


def _has_undue_renewal(faults: list[Fault], missed: Outcome) -> bool:
    """A renewal that follows for no reason shows that this one was only late."""
    return any(each.cause.kind == "renewal_not_due" and each.at > missed.at for each in faults)


def _first_not_taken(found: Examination, left_out: list[Outcome]) -> Outcome | None:
    indexed, after = found.indexed, left_out[-1].at if left_out else 0
    early = _taken_early(found.comparison.faults)
    renewals = [
        each
        for _, each in indexed.outcomes[Event.RENEWED]
        if each.kind == Kind.PLAN and each.at > after and local(each.at) not in early
        if _is_certain(each, indexed)
    ]
    for fault in found.comparison.faults if renewals else ():
        if renewal := _shown_as_not_taken(fault, renewals, indexed):
            return renewal
    return None


def _taken_early(faults: list[Fault]) -> set[datetime]:
    """Return when each renewal was due that the operator took some days before."""
    times = ((local(each.at), each.cause.values.get("instead_of")) for each in faults)
    return {due for taken, due in times if isinstance(due, datetime) and taken < due}


def _is_certain(renewal: Outcome, indexed: ReplayIndex) -> bool:
    is_presumed = min(renewal.causes) < 0
    is_unlisted = indexed.lists_renewals and indexed.may_be_unlisted(renewal.at)
    in_doubt = indexed.renewal_in_doubt(renewal.at) or indexed.blanks.hole_in(0, renewal.at)
    return not (is_presumed or renewal.assumes or is_unlisted or in_doubt)


def _shown_as_not_taken(
    fault: Fault, renewals: list[Outcome], indexed: ReplayIndex
) -> Outcome | None:
    """The records lack the renewal or, where they list none, a balance still holds its price."""
    if fault.claim is None and "records_end" not in fault.cause.values:
        return next((each for each in renewals if each.at == fault.at), None)
    if indexed.lists_renewals or not isinstance(fault.claim, facts.BalanceClaimed):
        return None
    since = within_a_day(fault.adds_up[0])[0] if fault.adds_up else 0
    before = [each for each in renewals if since <= each.at <= fault.at]
    price = _price(before[-1], indexed) if before else 0
    count = round(-fault.amount / price) if price else 0
    return before[-count] if 0 < count <= len(before) else None


def _price(renewal: Outcome, indexed: ReplayIndex) -> Money:
    return indexed.rules.prices.at(renewal.at).plans[renewal.item or ""].price("price").amount


def _missed(
    left_out: list[Outcome], found: Examination, other: Examination
) -> Iterator[ContestablePoint]:
    """Yield a point for each time that the line went without its plan, with what that cost."""
    begun = [
        charge.at for _, charge in other.indexed.outcomes[Event.CHARGE] if charge.kind == Kind.PLAN
    ]
    end = 0
    for renewal in left_out:
        if renewal.at >= end:
            end = next((at for at in begun if at > renewal.at), NEVER)
            yield _point(renewal, end, found, other)


def _point(
    renewal: Outcome, end: Instant, found: Examination, other: Examination
) -> ContestablePoint:
    def usage(examined: Examination) -> Money:
        faults = (each for each in examined.comparison.faults if renewal.at <= each.at < end)
        return sum(each.amount for each in faults if isinstance(each.claim, facts.Usage))

    due = [each for _, each in found.indexed.outcomes[Event.RENEWED] if renewal.at <= each.at < end]
    covered, saved = usage(found) - usage(other), _price(renewal, found.indexed) * max(len(due), 1)
    values: Values = {"item": renewal.item, "plan_cost": plain_km(saved)}
    values |= {"usage_cost": plain_km(covered)} if covered > 0 else {}
    amount = covered - saved if covered > saved else None
    return ContestablePoint(renewal.at, "missed_renewal", amount, renewal.clause, None, values)
