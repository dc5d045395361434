"""Holes: the times for which a line's records do not give the operator's usage."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Mapping, Sequence
from heapq import nlargest
from itertools import pairwise
from operator import attrgetter
from typing import NamedTuple

from domain.calendar import DAY_SECONDS, Day, Instant, day_of, first_day, month_of, start_of
from domain.events import facts
from domain.events.facts import Fact

Span = tuple[Instant, Instant]  # the first and the last instant
StatedPeriods = Mapping[str, tuple[Day, Day]]  # by file: the first and last day that it covers

_SOME_DAYS, _WEEK = 3 * DAY_SECONDS, 7 * DAY_SECONDS
_FAR_LONGER = 2  # times the longest of the line's other silences
_LEAST_ORDINARY, _MOST_UNUSUAL = 6, 3  # silences: a few records show no rhythm to break
_AT = attrgetter("at")


class Hole(NamedTuple):
    start: Instant
    end: Instant
    is_blank: bool  # nothing else is listed in it either, so orders and top-ups may be missing too

    def meets(self, start: Instant, end: Instant) -> bool:
        return self.start <= end and start <= self.end


def holes_in(ordered: Sequence[Fact], stated: StatedPeriods | None = None) -> list[Hole]:
    """Return one subscription's holes in order of time. Those that touch are joined."""
    if not ordered:
        return []
    listed = _the_operators_usage(ordered)
    others = [fact for fact in ordered if fact.rank != facts.USAGE]
    times, (first, last) = list(map(_AT, listed)), _life(ordered, others)
    covered = _covered_by_listings(listed, others, stated or {})
    empty_months = (
        (start, end)
        for start, end in _months_that_need_usage(ordered, others)
        if bisect_left(times, start) == bisect_right(times, end)
        and not any(a <= start and end <= b for a, b in covered)
    )
    spans = [*empty_months, *_silences(listed, first, last)]
    if covered:
        spans += _outside(covered, first, last)
    elif any(fact.stated_by for fact in others) or (not times and _has_phone_log(ordered)):
        spans += _outside([(times[0], times[-1])] if times else [], first, last)
    within = ((max(start, first), min(end, last)) for start, end in _joined(spans))
    return [Hole(a, b, _is_blank(others, a, b)) for a, b in within if a <= b]


def quiet_weeks(ordered: Iterable[Fact]) -> list[Span]:
    """Return the silences in a listing of paid records that look as a missing week would.

    Such a listing is often silent, so they are no holes, and nothing rules one out.
    """
    listed = _the_operators_usage(ordered)
    if len(listed) <= _LEAST_ORDINARY or not all(each.charged for each in listed):
        return []
    return [(a, b) for a, b in pairwise(map(_AT, listed)) if b - a >= _WEEK]


def _the_operators_usage(ordered: Iterable[Fact]) -> list[facts.Usage]:
    """A phone's log shows no data and no purchases, so it never closes a hole."""
    return [f for f in ordered if isinstance(f, facts.Usage) and not (f.evidence or f.stated_by)]


def _has_phone_log(ordered: Iterable[Fact]) -> bool:
    return any(getattr(fact, "evidence", None) for fact in ordered)


def _month(day: Day) -> Span:
    first, following = month_of(day)
    return start_of(first), start_of(following) - 1


def _life(ordered: Sequence[Fact], others: list[Fact]) -> Span:
    """Return the time whose usage the records bear on. A bill bears on its month only."""
    ended = (fact.at for fact in others if fact.rank == facts.END)
    billed = (_month(first_day(f.period))[1] for f in others if type(f) is facts.BillClaimed)
    last = next((f.at for f in reversed(ordered) if type(f) is not facts.BillClaimed), 0)
    return ordered[0].at, next(ended, None) or max([last, *billed])


def _months_that_need_usage(ordered: Sequence[Fact], others: list[Fact]) -> Iterator[Span]:
    """Yield each billed month, and the months with no record at all before a later `open`."""
    for fact in others:
        if type(fact) is facts.BillClaimed:
            yield _month(first_day(fact.period))
        elif type(fact) is facts.Opened and fact.at > ordered[0].at:
            places = range(bisect_left(ordered, fact.at, key=_AT) - 1, -1, -1)
            earlier = (ordered[place] for place in places)
            last = next((f for f in earlier if not _says_nothing_of_its_month(f)), fact)
            yield _month(day_of(last.at))[1] + 1, _month(day_of(fact.at))[0] - 1


def _says_nothing_of_its_month(fact: Fact) -> bool:
    return type(fact) is facts.BillClaimed or bool(getattr(fact, "evidence", None))


def _silences(listed: list[facts.Usage], first: Instant, last: Instant) -> list[Span]:
    """A listing of paid records is silent while a month's allowance lasts, and that is no gauge."""
    most = min(_MOST_UNUSUAL, len(listed) - 1 - _LEAST_ORDINARY)
    if most < 1:
        return []
    ends = list(pairwise([first - 1, *map(_AT, listed), last + 1]))
    unusual = _far_longer(ends, most)
    if unusual or any(each.charged == 0 for each in listed):
        # The times before the first record and after the last need not be the line's own silences.
        return unusual or _far_longer(ends[1:-1], most)
    within_months = [(a, b) for a, b in ends[1:] if b <= _month(day_of(a))[1]]
    return _far_longer(within_months, min(most, len(within_months) - _LEAST_ORDINARY))


def _far_longer(ends: list[Span], most: int) -> list[Span]:
    """Return the few silences of some days that are far longer than all the others."""
    longest = nlargest(most + 1, ((end - start, start) for start, end in ends))
    for count in range(most, 0, -1):
        if longest[count - 1][0] >= max(_SOME_DAYS, _FAR_LONGER * longest[count][0]):
            return [(start + 1, start + length - 1) for length, start in longest[:count]]
    return []


def _covered_by_listings(
    listed: list[facts.Usage], others: list[Fact], stated: StatedPeriods
) -> list[Span]:
    """Return nothing unless a listing states its period. Any other then covers its months."""
    files = {fact.file for fact in (*listed, *others)} & stated.keys() if stated else set()
    spans = [(start_of(stated[file][0]), start_of(stated[file][1] + 1) - 1) for file in files]
    unstated = {day_of(each.at) for each in listed if each.file not in files} if files else ()
    return _joined([*spans, *map(_month, unstated)])


def _outside(covered: list[Span], first: Instant, last: Instant) -> list[Span]:
    edges = pairwise([(first - 1, first - 1), *covered, (last + 1, last + 1)])
    return [(before[1] + 1, after[0] - 1) for before, after in edges]


def _joined(spans: Iterable[Span]) -> list[Span]:
    joined: list[Span] = []
    for start, end in sorted(span for span in spans if span[0] <= span[1]):
        if joined and start <= joined[-1][1] + 1:
            joined[-1] = joined[-1][0], max(joined[-1][1], end)
        else:
            joined.append((start, end))
    return joined


def _is_blank(others: list[Fact], start: Instant, end: Instant) -> bool:
    """A silence begins and ends on days that are listed, so only its whole days count."""
    first, last = start_of(day_of(start - 1) + 1), start_of(day_of(end + 1)) - 1
    within = others[bisect_left(others, first, key=_AT) : bisect_left(others, last, key=_AT)]
    return not any(
        isinstance(f, facts.Order | facts.MoneyIn | facts.RenewalClaimed) for f in within
    )
