"""Notices that the terms owe, matched with the `notice` claims."""

from bisect import bisect_left
from collections.abc import Callable
from operator import attrgetter

from domain.calendar import NEVER, Instant
from domain.events.enums import Event, Kind
from domain.events.facts import NoticeClaimed
from domain.events.outcomes import Outcome
from projections.reconcile.comparison import within_a_day
from projections.reconcile.replay.replay_index import ReplayIndex

_KINDS = (
    Kind.PLAN_ON,
    Kind.PLAN_OFF,
    Kind.AT_80_PERCENT,
    Kind.AT_100_PERCENT,
    Kind.RENEWAL,
    Kind.SPEND,
)
Window = Callable[[Outcome], tuple[Instant, Instant]]


def missing_notices(indexed: ReplayIndex) -> list[Outcome]:
    """Only records that list any notice can be said to lack one."""
    claims = [fact for fact in indexed.run.timeline.beside_usage if isinstance(fact, NoticeClaimed)]
    if not claims:
        return []
    periods = _periods(indexed)
    owed = [
        notice for _, notice in indexed.outcomes[Event.NOTIFIED] if _is_certain(indexed, notice)
    ]

    def on_time(notice: Outcome) -> tuple[Instant, Instant]:
        return periods[id(notice)] if notice.kind == Kind.RENEWAL else within_a_day(notice.at)

    def late(notice: Outcome) -> tuple[Instant, Instant]:
        """The terms set no time for the others, and excuse a late spend notice in so many words."""
        return periods[id(notice)] if notice.kind == Kind.RENEWAL else (notice.at, NEVER)

    named: dict[str, list[NoticeClaimed]] = {
        kind: [c for c in claims if c.item == kind] for kind in _KINDS
    }
    unnamed = [claim for claim in claims if claim.item not in _KINDS]
    for window in (on_time, late):
        owed = [n for n in owed if not _take(named.get(n.kind or "", []), window(n))]
    # A notice that says nothing of its kind goes first to one that was owed at that very time.
    for each in (lambda n: (n.at, n.at), lambda n: within_a_day(n.at), on_time, late):
        owed = [notice for notice in owed if not _take(unnamed, each(notice))]
    return [notice for notice in owed if _fell_due(indexed, notice)]


def _is_certain(indexed: ReplayIndex, notice: Outcome) -> bool:
    """Nobody can say when a notice was owed if what was used, or the plan itself, is presumed."""
    guessed = {"opening_plan", "opening_allowances"} & indexed.run.line.assumptions
    in_first_period = notice.at < min(indexed.plan_ends, default=NEVER)
    if indexed.run.timeline.has_presumed:
        return notice.kind == Kind.PLAN_ON
    return not (
        guessed and in_first_period and notice.kind in (Kind.AT_80_PERCENT, Kind.AT_100_PERCENT)
    )


def _take(claims: list[NoticeClaimed], window: tuple[Instant, Instant]) -> bool:
    index = bisect_left(claims, window[0], key=attrgetter("at"))
    if index == len(claims) or claims[index].at > window[1]:
        return False
    del claims[index]
    return True


def _periods(indexed: ReplayIndex) -> dict[int, tuple[Instant, Instant]]:
    """Any time in a plan's period satisfies the notice of its renewal."""
    periods, began = {}, 0
    for _, outcome in sorted(
        [*indexed.outcomes[Event.NOTIFIED], *indexed.outcomes[Event.RENEWED]], key=_place
    ):
        if outcome.kind == Kind.RENEWAL:
            periods[id(outcome)] = began, _renews_at(outcome)
        elif outcome.kind in (Kind.PLAN_ON, Kind.PLAN):
            began = outcome.at
    return periods


def _place(placed: tuple[int, Outcome]) -> int:
    return placed[0]


def _renews_at(notice: Outcome) -> Instant:
    return int((notice.details or {})["due"])


def _fell_due(indexed: ReplayIndex, notice: Outcome) -> bool:
    """A renewal's notice is owed only once the plan has run to its end."""
    if notice.kind != Kind.RENEWAL:
        return notice.at <= indexed.end
    return _renews_at(notice) <= indexed.end and _renews_at(notice) in indexed.plan_ends
