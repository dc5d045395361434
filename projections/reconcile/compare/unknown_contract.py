"""The most that leaving a contract can cost, where the records do not give its subsidy."""

from fractions import Fraction

from msgspec.structs import replace

from domain.calendar import Instant, months_later
from domain.events import facts
from domain.events.enums import Event, Kind, Topic
from domain.events.facts import PRESUMED, Committed, Fact
from domain.events.outcomes import Penalty
from domain.money import FENING, Money, rounded
from domain.replay import run
from projections.reconcile.comparison import UNBOUNDED, Range, Unknown
from projections.reconcile.replay.replay_index import ReplayIndex

UNKNOWN_SUBSIDY = "unknown_subsidy"
_LONGEST_TERM = 24  # months


def penalty_range(indexed: ReplayIndex, at: Instant) -> Range | None:
    """Return how much more than the replay's nothing a penalty of about that time may be."""
    if (found := unknown_penalty(indexed, at)) is None:
        return None
    unknown, minimums = found
    minimum = indexed.tariff(unknown.at - 1).monthly
    most: Money = rounded(minimums * minimum.exact, FENING) if minimum.known else UNBOUNDED
    return Range(unknown, more=most)


def unknown_penalty(indexed: ReplayIndex, at: Instant) -> tuple[Unknown, Fraction] | None:
    """Return what is not known of a penalty of about that time, and how many minimums it may be."""
    order = min(leaving_orders(indexed), key=lambda each: abs(each.at - at), default=None)
    order = order or facts.Terminated(at=at, line=indexed.run.line.number)
    topic = Topic.DOWNGRADE if isinstance(order, facts.Switched) else Topic.PENALTY
    clause = indexed.terms(order.at - 1).clause(topic)
    if clause is None or indexed.cost(order) or indexed.blanks.denies(UNKNOWN_SUBSIDY):
        return None
    unknown = Unknown(UNKNOWN_SUBSIDY, at=order.at, clause=clause, needs=("subsidy",))
    commits = [f for f in indexed.beside_usage if type(f) is Committed and f.seq >= 0]
    blank = [each for each in commits if _is_blank(each) and indexed.took_effect(each)]
    if blank and (minimums := _remaining_minimums(indexed, order, blank)):
        last = next((each for each in reversed(blank) if each.at <= order.at), blank[0])
        # Recorded again with its subsidy, it replaces the first, whose instalments go on.
        again = replace(last, granted=True, id=None, instalments=None, instalment=None)
        return unknown._replace(rows=(again,)), minimums
    if any(_was_passed_over(indexed, each, order.at) for each in commits):
        return unknown._replace(values={"idle": True}, needs=()), Fraction(_LONGEST_TERM)
    if indexed.first_start and not commits:
        start = indexed.first_start
        row = Committed(at=start.at, line=start.line, months=_LONGEST_TERM, file=PRESUMED)
        needs = ("since", "months", "subsidy")
        unknown = unknown._replace(values={"no_contract": True}, rows=(row,), needs=needs)
        return unknown, Fraction(_LONGEST_TERM)
    return None


def leaving_orders(indexed: ReplayIndex) -> list[Fact]:
    """Return the orders that would bring a penalty under a contract."""
    orders = (f for f in indexed.beside_usage if f.seq > 0 and indexed.took_effect(f))
    return [each for each in orders if each.rank == facts.END or _may_lower(indexed, each)]


def _may_lower(indexed: ReplayIndex, order: Fact) -> bool:
    if not isinstance(order, facts.Switched):
        return False
    old, new = indexed.tariff(order.at - 1).monthly, indexed.tariff(order.at).monthly
    return not (old.known and new.known) or new.exact < old.exact


def _is_blank(commit: Committed) -> bool:
    return commit.subsidy is None and commit.discount is None


def _remaining_minimums(indexed: ReplayIndex, order: Fact, blank: list[Committed]) -> Fraction:
    """Replay up to the order with a subsidy that is never the lesser, and count the months."""
    timeline, seqs = indexed.run.timeline, {each.seq for each in blank}
    earlier = [
        replace(fact, subsidy=UNBOUNDED) if fact.seq in seqs else fact
        for fact in timeline.facts
        if fact.at <= order.at and fact.seq != order.seq
    ]
    replayed = run(timeline.with_timeline([*earlier, order]), indexed.rules, order.at)
    penalties = (each.working for each in replayed.trace.outcomes if each.at == order.at)
    for penalty in penalties:
        if isinstance(penalty, Penalty) and penalty.subsidy == UNBOUNDED:
            return sum((Fraction(each.days, each.of) for each in penalty.shares), Fraction())
    return Fraction()


def _was_passed_over(indexed: ReplayIndex, commit: Committed, at: Instant) -> bool:
    """Whether one that would still run had no effect, for a reason that is not in the terms."""
    is_early = indexed.own_outcome(commit, Event.FINDING, Kind.NO_SERVICE)
    overlaps = indexed.own_outcome(commit, Event.REFUSAL, Kind.COMMITMENT_RUNNING)
    runs = commit.at <= at < months_later(commit.since or commit.at, commit.months)
    return runs and bool(is_early or overlaps)
