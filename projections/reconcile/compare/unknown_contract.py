"""The most that leaving a contract can cost, where the records do not give its subsidy."""

from fractions import Fraction

from msgspec.structs import replace

from domain.calendar import Instant, months_later
from domain.events import facts
from domain.events.enums import Event, Kind, Topic
from domain.events.facts import PRESUMED, Committed, Fact
from domain.events.outcomes import Penalty
from domain.line.terms_interface import terms_named
from domain.money import FENING, Money, rounded
from domain.prices.tariff import Tariff
from domain.replay import run
from projections.reconcile.comparison import UNBOUNDED, Range, Unknown
from projections.reconcile.replay.replay_index import ReplayIndex

UNKNOWN_SUBSIDY = "unknown_subsidy"
_LONGEST_TERM = 24  # months


def penalty_range(indexed: ReplayIndex, at: Instant) -> Range | None:
    """Return how much more than the replay's nothing a penalty of about that time may be."""
    if (found := unknown_penalty(indexed, at)) is None:
        return None if leaving_orders(indexed) else _if_it_had_ended(indexed, at)
    unknown, minimums = found
    minimum = _tariff_left(indexed, _nearest_order(indexed, at)).monthly
    most: Money = rounded(minimums * minimum.exact, FENING) if minimum.known else UNBOUNDED
    return Range(unknown, more=most)


def unknown_penalty(indexed: ReplayIndex, at: Instant) -> tuple[Unknown, Fraction] | None:
    """Return what is not known of a penalty of about that time, and how many minimums it may be."""
    order = _nearest_order(indexed, at)
    topic = Topic.DOWNGRADE if isinstance(order, facts.Switched) else Topic.PENALTY
    clause = terms_named(_tariff_left(indexed, order).terms).clause(topic)
    if clause is None or indexed.cost(order) or indexed.blanks.denies(UNKNOWN_SUBSIDY):
        return None
    unknown = Unknown(UNKNOWN_SUBSIDY, at=order.at, clause=clause)
    commits = [f for f in indexed.beside_usage if type(f) is Committed and f.seq >= 0]
    return _of_a_blank_subsidy(indexed, order, commits, unknown) or _of_no_contract(
        indexed, commits, unknown
    )


def _of_a_blank_subsidy(
    indexed: ReplayIndex, order: Fact, commits: list[Committed], unknown: Unknown
) -> tuple[Unknown, Fraction] | None:
    blank = [each for each in commits if _is_blank(each) and each.at <= order.at]
    penalty = _penalty_of(indexed, order) if blank else None
    if penalty is None or penalty.subsidy != UNBOUNDED or not penalty.shares:
        return None
    # Recorded again with its subsidy, it replaces the first, whose instalments go on.
    again = replace(blank[-1], granted=True, id=None, instalments=None, instalment=None)
    minimums = sum((Fraction(each.days, each.of) for each in penalty.shares), Fraction())
    return unknown._replace(rows=(again,), needs=("subsidy",)), minimums


def _of_no_contract(
    indexed: ReplayIndex, commits: list[Committed], unknown: Unknown
) -> tuple[Unknown, Fraction] | None:
    if any(_was_passed_over(indexed, each, unknown.at) for each in commits):
        return unknown._replace(values={"idle": True}), Fraction(_LONGEST_TERM)
    if commits or (start := indexed.first_start) is None:
        return None
    row = Committed(at=start.at, line=start.line, months=_LONGEST_TERM, file=PRESUMED)
    needs = ("since", "months", "subsidy")
    unknown = unknown._replace(values={"no_contract": True}, rows=(row,), needs=needs)
    return unknown, Fraction(_LONGEST_TERM)


def _if_it_had_ended(indexed: ReplayIndex, at: Instant) -> Range | None:
    """The contract is known, and the records lack only the termination."""
    order = _nearest_order(indexed, at)
    clause = indexed.terms(at).clause(Topic.PENALTY)
    unknown = Unknown(UNKNOWN_SUBSIDY, "end", at, {"no_end": True}, clause, (order,))
    if indexed.denies(unknown) or (penalty := _penalty_of(indexed, order)) is None:
        return None
    most = (penalty.subsidy or UNBOUNDED) if penalty.amount is None else penalty.amount
    return Range(unknown, more=most)


def _nearest_order(indexed: ReplayIndex, at: Instant) -> Fact:
    """With none on record, the subscription is taken to end then."""
    ends = facts.Terminated(at=at, line=indexed.run.line.number, file=PRESUMED)
    return min(leaving_orders(indexed), key=lambda each: abs(each.at - at), default=ends)


def _tariff_left(indexed: ReplayIndex, order: Fact) -> Tariff:
    return indexed.tariff(order.at - isinstance(order, facts.Switched))


def leaving_orders(indexed: ReplayIndex) -> list[Fact]:
    """Return the orders that would bring a penalty under a contract."""
    orders = indexed.recorded(Fact)
    return [each for each in orders if each.rank == facts.END or _may_lower(indexed, each)]


def _may_lower(indexed: ReplayIndex, order: Fact) -> bool:
    if not isinstance(order, facts.Switched):
        return False
    old, new = indexed.tariff(order.at - 1).monthly, indexed.tariff(order.at).monthly
    return not (old.known and new.known) or new.exact < old.exact


def _is_blank(commit: Committed) -> bool:
    return commit.subsidy is None and commit.discount is None


def _penalty_of(indexed: ReplayIndex, order: Fact) -> Penalty | None:
    """Replay up to an order, with each blank subsidy so high that it is never the lesser."""
    timeline = indexed.run.timeline
    earlier = [
        replace(fact, subsidy=UNBOUNDED) if type(fact) is Committed and _is_blank(fact) else fact
        for fact in timeline.facts
        if fact.at <= order.at and fact is not order
    ]
    replayed = run(timeline.with_timeline([*earlier, order]), indexed.rules, order.at)
    workings = (each.working for each in replayed.trace.outcomes if each.at == order.at)
    return next((each for each in workings if isinstance(each, Penalty)), None)


def _was_passed_over(indexed: ReplayIndex, commit: Committed, at: Instant) -> bool:
    """Whether one that would still run had no effect, for a reason that is not in the terms."""
    is_early = indexed.own_outcome(commit, Event.FINDING, Kind.NO_SERVICE)
    overlaps = indexed.own_outcome(commit, Event.REFUSAL, Kind.COMMITMENT_RUNNING)
    runs = commit.at <= at < months_later(commit.since or commit.at, commit.months)
    return runs and bool(is_early or overlaps)
