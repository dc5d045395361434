"""Spend above a limit, where the usage is not listed or the limit's level is not known."""

from collections.abc import Iterator

from msgspec.structs import replace

from domain.calendar import first_day, month_of, start_of
from domain.events import facts
from domain.events.enums import Kind, Presumed
from domain.events.facts import LEVELS
from domain.events.outcomes import Outcome
from domain.money import Money, to_km
from domain.replay import run
from projections.columns import outcome_details
from projections.reconcile.comparison import ContestablePoint, InRange, Unknown, Values
from projections.reconcile.replay.blanks import UNLISTED_PERIOD
from projections.reconcile.replay.replay_index import ReplayIndex


def over_limit_in_holes(
    indexed: ReplayIndex, in_range: list[InRange]
) -> Iterator[ContestablePoint]:
    """Whatever usage a bill holds that nobody listed, it could not pass a limit that suspends."""
    line = indexed.run.line
    for unknown, bill, _, amount in in_range if line.terms.limit(line) else ():
        if unknown.kind != UNLISTED_PERIOD or not isinstance(bill, facts.BillClaimed) or bill.item:
            continue  # an itemised invoice is held against the limit as a whole
        if point := over_limit_by(indexed, bill, amount):
            yield point._replace(values=point.values | {"unlisted": True})


def over_limit_by(
    indexed: ReplayIndex, bill: facts.BillClaimed, unlisted: Money
) -> ContestablePoint | None:
    """Replay a bill's month with this much more spend at its end."""
    timeline, ends = indexed.run.timeline, start_of(month_of(first_day(bill.period))[1]) - 1
    at = min([ends, *(each.at for each in indexed.beside_usage if each.rank == facts.END)])
    usage = facts.Charged(at=at, line=bill.line, amount=unlisted, granted=True, seq=bill.seq)
    earlier = [fact for fact in timeline.facts if fact.at <= at and fact.rank < facts.END]
    replayed = run(timeline.with_timeline([*earlier, usage]), indexed.rules, at)
    for found in replayed.trace.outcomes:
        if found.kind == Kind.OVER_LIMIT and found.causes[0] == bill.seq:
            values = outcome_details(found) | under_higher_levels(indexed, found)
            return ContestablePoint(at, found.kind, found.amount, found.clause, bill, values)
    return None


def unknown_level(indexed: ReplayIndex) -> Unknown | None:
    """Only records that begin with the line, or that state a level, say which limit it had."""
    start = indexed.first_start
    if not isinstance(start, facts.Opened):
        return None
    orders = indexed.recorded(facts.LimitLifted, facts.LimitGranted, facts.Exempted)
    if orders or any(getattr(each, "level", None) for each in indexed.beside_usage):
        return None
    row = replace(start, level=LEVELS[1], implied=False, amount=None, seq=0)
    values: Values = {"level": LEVELS[1]}
    unknown = Unknown(Presumed.LIMIT_LEVEL, LEVELS[1], start.at, values, rows=(row,))
    return None if indexed.denies(unknown) else unknown


def under_higher_levels(indexed: ReplayIndex, over_limit: Outcome) -> Values:
    """Return what the spend would exceed the next limits by, if the level is not known."""
    if unknown_level(indexed) is None:
        return {}
    details, ladder = over_limit.details or {}, indexed.rules.prices.at(over_limit.at).ladder
    spend, limit = int(details["spend"]), int(details["limit"])
    higher = [each for level in LEVELS if (each := ladder[level].limit) and each > limit]
    values: Values = {}
    for name, each in zip(("second", "third"), higher, strict=False):
        values[f"{name}_limit"] = to_km(each, 2)
        values[f"above_{name}"] = to_km(max(spend - each, 0), 2)
    return values
