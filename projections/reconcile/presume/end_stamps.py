"""A listing may give the time at which a call ended, where the terms go by its start."""

from bisect import bisect_left
from itertools import groupby, pairwise
from operator import attrgetter
from typing import NamedTuple, TypeGuard

from msgspec.structs import replace

from domain.calendar import NEVER, Instant, day_of, month_of, start_of
from domain.events import facts
from domain.events.enums import Event, Kind
from domain.events.facts import Fact
from domain.line.timeline import Timeline, is_implied
from projections.reconcile.compare.examination import Examination
from projections.reconcile.comparison import Fault
from projections.reconcile.presume.decisions import as_decided
from projections.reconcile.presume.search import likeliest_story
from projections.reconcile.presume.story import Story

_AT = attrgetter("at")
_MOST_ACROSS_MIDNIGHT = 24  # each costs a replay
_CHANGES_PRICES = (Event.RENEWED, Event.LAPSED, Event.FORFEITED, Event.BILL, Event.SUSPENSION)


class Stories(NamedTuple):
    plain: Story  # with nothing presumed
    likeliest: Story
    # Where the calls are taken as stamped at their end: the faults if they are not.
    as_listed: list[Fault] | None = None


def stories_as_stamped(plain: Story) -> Stories:
    """Search for the likeliest story, with the calls at their start or end, whichever fits."""
    told = _searched(plain)
    if plain.rules.whole:
        return told
    moved = _by_their_durations(plain, told.likeliest) or _across_midnight(plain, told.likeliest)
    if moved is None:
        return told
    other = _searched(moved)
    if _amiss(other.likeliest) >= _amiss(told.likeliest):
        return told
    return other._replace(as_listed=told.likeliest.found.comparison.faults)


def _by_their_durations(plain: Story, likeliest: Story) -> Story | None:
    """Return the story with every timed call moved back, unless more of them would overlap."""
    if not _may_matter(likeliest):
        return None
    first, calls = plain.listed.facts[0], list(filter(_is_timed_call, plain.listed.facts))
    if type(first) is facts.Activated and any(_start(e) < first.at <= e.at for e in calls):
        return None  # no call began before the line did
    moved = _moved(plain.listed, {call.seq: _start(call) for call in calls})
    is_likely = _overlaps(moved) <= _overlaps(plain.listed)
    return Story(moved, plain.rules, plain.end) if is_likely else None


def _across_midnight(plain: Story, likeliest: Story) -> Story | None:
    """With dates alone, a day's first call may have begun the day before. Move those that help.

    A move that only passes a gap on to the next month may help together with the next move.
    """
    told, story, starts = likeliest.found.by_terms.timeline, likeliest, dict[int, Instant]()
    best, kept = story, starts
    for call in _first_calls_in_doubt(likeliest):
        tried = starts | {call.seq: call.at - 1}
        moved = Story(_moved(told, tried), plain.rules, plain.end, blanks=plain.blanks)
        moved = as_decided(moved).judged()
        if moved.how_wrong < best.how_wrong:
            best, kept = moved, tried
        if moved is best or _progress(moved) > _progress(story):
            story, starts = moved, tried
    return Story(_moved(plain.listed, kept), plain.rules, plain.end) if kept else None


def _progress(story: Story) -> tuple[int, Instant]:
    return -story.weight, min(map(_AT, story.found.comparison.faults), default=NEVER)


def _first_calls_in_doubt(story: Story) -> list[facts.Called]:
    """Return those with only a date, on days with a wrong call and in months from a wrong total."""
    faults = story.found.comparison.faults
    days = {day_of(fault.at) for fault in faults if type(fault.claim) is facts.Called}
    if totals := [fault.adds_up[1] for fault in faults if fault.adds_up]:
        days |= {month_of(day)[0] for day in range(day_of(min(totals)), day_of(story.end) + 1)}
    usage = (fact for fact in story.listed.facts if fact.rank == facts.USAGE) if days else ()
    calls = (fact for fact in usage if type(fact) is facts.Called and fact.date_only)
    firsts = (next(of_day) for day, of_day in groupby(calls, lambda call: day_of(call.at)))
    return [call for call in firsts if day_of(call.at) in days][:_MOST_ACROSS_MIDNIGHT]


def _searched(plain: Story) -> Stories:
    plain = as_decided(plain)
    story, judged = likeliest_story(plain), plain.judged()
    return Stories(judged, judged if story is plain else story.judged())


def _amiss(story: Story) -> tuple[int, int, int]:
    return len(story.found.comparison.faults), len(story.found.points), len(story.presumed)


def _may_matter(story: Story) -> bool:
    """Return whether some call would have begun under other prices, or on another bill."""
    found = story.found
    if not (found.comparison.faults or found.points or story.presumed):
        return False
    if any(point.values.get("overlaps") for point in found.points):
        return True
    wrong = (fault.claim for fault in found.comparison.faults if fault.claim)
    if any(day_of(_start(record)) < day_of(record.at) for record in wrong):
        return True
    calls = list(filter(_is_timed_call, story.listed.facts))
    longest = max((call.duration for call in calls), default=0)
    for at in _changes(found):
        first, last = (bisect_left(calls, each, key=_AT) for each in (at, at + longest))
        if any(_start(call) < at for call in calls[first:last]):
            return True
    return False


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
    return [*times, *found.indexed.rules.prices.changes_between(0, found.indexed.end)]


def _is_timed_call(fact: Fact) -> TypeGuard[facts.Called]:
    """A phone's own log gives the start."""
    return type(fact) is facts.Called and not (fact.date_only or fact.evidence)


def _start(fact: Fact) -> Instant:
    return fact.at - fact.duration if _is_timed_call(fact) else fact.at


def _moved(timeline: Timeline, starts: dict[int, Instant]) -> Timeline:
    """Return the same records with other times for some calls, which are given by `seq`."""
    first, *rest = timeline.facts
    begins = min([first.at, *starts.values()]) if is_implied(first) else first.at
    times = {seq: max(start, begins) for seq, start in starts.items()}
    for opening, call in pairwise(rest):
        # A table of subscribers was put just before its first record. It stays within its month.
        if type(opening) is facts.Opened and call.at - opening.at <= 1 and call.seq in starts:
            times[opening.seq] = max(times[call.seq], start_of(month_of(day_of(call.at))[0]))
    moved = [replace(e, at=times[e.seq]) if e.seq in times else e for e in rest]
    return timeline.with_timeline([replace(first, at=begins), *sorted(moved, key=_AT)])
