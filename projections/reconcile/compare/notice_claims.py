"""Notices that the terms owe, matched with the `notice` claims."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Mapping
from operator import attrgetter
from typing import Any, NamedTuple

from msgspec.structs import replace

from domain.calendar import DAY_SECONDS, NEVER, Instant
from domain.events.enums import Event, Kind
from domain.events.facts import NoticeClaimed
from domain.events.outcomes import Outcome
from projections.reconcile.compare.phone_inbox import Inbox, inbox_of
from projections.reconcile.compare.spend_warnings import SpendWarning, spend_warnings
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
_OF_USAGE = (Kind.AT_80_PERCENT, Kind.AT_100_PERCENT)
_LONGEST_PERIOD = 31 * DAY_SECONDS
Window = Callable[[Outcome], tuple[Instant, Instant]]


def missing_notices(indexed: ReplayIndex) -> list[Outcome]:
    """Only records that list any notice, or a backup that covers its time, can lack one."""
    timeline = indexed.run.timeline
    claims = [fact for fact in timeline.beside_usage if isinstance(fact, NoticeClaimed)]
    inbox = inbox_of(timeline)
    if not claims and not inbox:
        return []
    windows = _Windows(_periods(indexed))
    lacking = [each for each in _unmatched(indexed, claims, windows) if _fell_due(indexed, each)]
    if not inbox:
        return lacking
    if all(claim.stated_by for claim in claims):
        lacking = _shown_by_the_phone(indexed, lacking, windows, inbox)
    warnings = (each for each in spend_warnings(indexed) if each.state == "missing")
    return [*(each for each in lacking if each.kind != Kind.SPEND), *map(_as_owed, warnings)]


def _shown_by_the_phone(
    indexed: ReplayIndex, lacking: list[Outcome], windows: "_Windows", inbox: Inbox
) -> list[Outcome]:
    """A phone that has kept none of the operator's news of a plan shows nothing by lacking one."""
    if not any(fact.stated_by for fact in indexed.beside_usage):
        return []
    covered = (notice for notice in lacking if inbox.covers(notice.at, notice.at))
    return [notice for notice in covered if not inbox.has_unread(*windows.on_time(notice))]


def _as_owed(warning: SpendWarning) -> Outcome:
    assert warning.owed
    return replace(warning.owed, at=warning.at, details={"threshold": warning.threshold})


class _Windows(NamedTuple):
    """The times at which a notice may have been given."""

    periods: dict[int, tuple[Instant, Instant]]

    def on_time(self, notice: Outcome) -> tuple[Instant, Instant]:
        return self.periods.get(id(notice)) or within_a_day(notice.at)

    def late(self, notice: Outcome) -> tuple[Instant, Instant]:
        """The terms set no time for the others, and excuse a late spend notice in so many words."""
        return self.periods.get(id(notice)) or (notice.at, NEVER)


def _unmatched(
    indexed: ReplayIndex, claims: list[NoticeClaimed], windows: _Windows
) -> list[Outcome]:
    owed = [each for _, each in indexed.outcomes[Event.NOTIFIED] if _is_certain(indexed, each)]
    named: defaultdict[str | None, list[NoticeClaimed]] = defaultdict(list)
    for claim in claims:
        named[claim.item if claim.item in _KINDS or claim.stated_by else None].append(claim)
    for window in (windows.on_time, windows.late):
        owed = _left(owed, named, attrgetter("kind"), window)
    # Usage that no phone logs may have made a notice due sooner.
    stated = {kind: [claim for claim in named[kind] if claim.stated_by] for kind in _OF_USAGE}
    owed = _left(owed, stated, attrgetter("kind"), lambda n: (n.at - _LONGEST_PERIOD, n.at))
    # A notice that says nothing of its kind goes first to one that was owed at that very time.
    at_once: list[Window] = [lambda n: (n.at, n.at), lambda n: within_a_day(n.at)]
    for each in (*at_once, windows.on_time, windows.late):
        owed = _left(owed, named, lambda _: None, each)
    return owed


def _left(
    owed: list[Outcome],
    claims: Mapping[Any, list[NoticeClaimed]],
    key: Callable[[Outcome], str | None],
    window: Window,
) -> list[Outcome]:
    """Return the notices that find no claim. Each claim that one takes is removed."""
    return [notice for notice in owed if not _take(claims.get(key(notice), []), window(notice))]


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
