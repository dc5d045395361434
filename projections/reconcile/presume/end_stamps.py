"""A listing may give the time at which a call ended, where the terms go by its start."""

from bisect import bisect_right
from itertools import pairwise
from operator import attrgetter
from typing import NamedTuple, TypeGuard

from msgspec.structs import replace

from domain.calendar import Instant, day_of
from domain.events import facts
from domain.events.enums import Event, Kind
from domain.events.facts import Fact
from domain.line.timeline import Timeline, is_implied
from projections.reconcile.compare.examination import Examination
from projections.reconcile.comparison import Fault
from projections.reconcile.presume.search import likeliest_story
from projections.reconcile.presume.story import Story

_AT = attrgetter("at")
_CHANGES_PRICES = (Event.RENEWED, Event.LAPSED, Event.FORFEITED, Event.BILL, Event.SUSPENSION)


class Stories(NamedTuple):
    plain: Story  # with nothing presumed
    likeliest: Story
    # Where the calls are taken as stamped at their end: the faults if they are not.
    as_listed: list[Fault] | None = None


def stories_as_stamped(plain: Story) -> Stories:
    """Search for the likeliest story, with the calls at their start or end, whichever fits."""
    told = _searched(plain)
    if not _may_matter(told.likeliest):
        return told
    moved = _at_their_starts(plain.listed)
    if _overlaps(moved) > _overlaps(plain.listed):
        return told
    other = _searched(Story(moved, plain.rules, plain.end))
    if _amiss(other.likeliest) >= _amiss(told.likeliest):
        return told
    return other._replace(as_listed=told.likeliest.found.comparison.faults)


def _searched(plain: Story) -> Stories:
    story, judged = likeliest_story(plain), plain.judged()
    return Stories(judged, judged if story is plain else story.judged())


def _amiss(story: Story) -> tuple[int, int]:
    return len(story.found.comparison.faults) + len(story.found.points), len(story.presumed)


def _may_matter(story: Story) -> bool:
    """Return whether some call would have begun under other prices, or on another bill."""
    found = story.found
    if not (found.comparison.faults or found.points or story.presumed):
        return False
    if any(point.values.get("overlaps") for point in found.points):
        return True
    wrong, changes = {fault.identity for fault in found.comparison.faults}, _changes(found)
    return any(
        bisect_right(changes, _start(call)) < bisect_right(changes, call.at)
        or (call.seq in wrong and day_of(_start(call)) < day_of(call.at))
        for call in filter(_is_timed_call, story.listed.facts)
    )


def _overlaps(timeline: Timeline) -> int:
    """Count the calls that began before the last had ended. The right times give the fewest."""
    pairs = pairwise(filter(_is_timed_call, timeline.facts))
    return sum(b.at + 60 * b.to_minute < a.at + a.duration for a, b in pairs if not a.forwarded)


def _changes(found: Examination) -> list[Instant]:
    """Return the times at which a call's price or its bill may have become another."""
    outcomes = found.indexed.outcomes
    times = [each.at for event in _CHANGES_PRICES for _, each in outcomes[event]]
    times += (e.at for _, e in outcomes[Event.CHARGE] if e.kind in (Kind.PLAN, Kind.OPTION))
    others = facts.RenewalClaimed | facts.Order | facts.Opened
    times += (each.at for each in found.indexed.beside_usage if isinstance(each, others))
    return sorted([*times, *found.indexed.rules.prices.changes_between(0, found.indexed.end)])


def _is_timed_call(fact: Fact) -> TypeGuard[facts.Called]:
    """A phone's own log gives the start."""
    return type(fact) is facts.Called and not (fact.date_only or fact.evidence)


def _start(fact: Fact) -> Instant:
    return fact.at - fact.duration if _is_timed_call(fact) else fact.at


def _at_their_starts(timeline: Timeline) -> Timeline:
    """Return the same records with each call moved back by its duration."""
    first, *rest = timeline.facts
    begins = min(map(_start, timeline.facts)) if is_implied(first) else first.at
    moved = [
        replace(each, at=max(_start(each), begins)) if _is_timed_call(each) else each
        for each in rest
    ]
    return timeline.with_timeline([replace(first, at=begins), *sorted(moved, key=_AT)])
