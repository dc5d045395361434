"""What a listing's first records show of the whole: its order, and how exact its times are."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from itertools import chain, islice, pairwise

from msgspec.structs import replace

from domain.calendar import day_of, local
from domain.events.facts import DataUsed, Fact
from domain.translation import tr
from tefter.reading.report import BadRow, Notes

Found = Iterator[Fact | BadRow]

_SAMPLE = 2_000
_LEAST_WHOLE_MINUTES = 3
_LEAST_DAYS = 14  # with one record of data on each, which sessions would hardly give
_ENDS_OF_DAY = ("00:00:00", "23:59:00", "23:59:59")
_LONGEST_TIE = 100_000


def with_habits(found: Found, notes: Notes) -> Found:
    """Put a table's facts in the order in which they happened, and mark those that are inexact."""
    sample = list(islice(found, _SAMPLE))
    facts = [each for each in sample if isinstance(each, Fact)]
    found = chain(sample, found)
    if notes.is_export:
        return found
    by_line: defaultdict[str, list[Fact]] = defaultdict(list)
    for fact in facts:
        by_line[fact.line].append(fact)
    if _runs_newest_first(by_line.values(), is_history=notes.is_history):
        notes.conventions.add(tr("it runs newest first, so it is read from the bottom"))
        notes.is_newest_first = True
        found = _with_ties_reversed(found)
    if _pads_its_seconds(facts):
        found = map(_to_the_minute, found)
    if _sums_data_by_day(facts, by_line.values()):
        notes.conventions.add(tr("each record of data is taken as a day's sum"))
        found = map(_as_daily_sum, found)
    return found


def _runs_newest_first(lines: Iterable[list[Fact]], *, is_history: bool) -> bool:
    """Say so if most steps go back. A history may well end with one row that was forgotten."""
    steps = Counter(
        later.at < earlier.at
        for facts in lines
        for earlier, later in pairwise(facts)
        if later.at != earlier.at
    )
    return steps[True] > max(2 * steps[False], is_history)


def _with_ties_reversed(found: Found) -> Found:
    """Reverse only the rows of one time, since a replay sorts the others."""
    tied: list[Fact] = []
    for each in found:
        if isinstance(each, BadRow):
            yield each
            continue
        if tied and (each.at != tied[0].at or len(tied) >= _LONGEST_TIE):
            yield from reversed(tied)
            tied = []
        tied.append(each)
    yield from reversed(tied)


def _pads_its_seconds(facts: list[Fact]) -> bool:
    """Say whether every time ends in :00, as a spreadsheet holds one that has no seconds."""
    times = [fact.at for fact in facts if not fact.date_only and not fact.to_minute]
    return len(times) >= _LEAST_WHOLE_MINUTES and not any(at % 60 for at in times)


def _to_the_minute(each: Fact | BadRow) -> Fact | BadRow:
    if isinstance(each, BadRow) or each.date_only or each.at % 60:
        return each
    return replace(each, to_minute=True)


def _sums_data_by_day(facts: list[Fact], lines: Iterable[list[Fact]]) -> bool:
    data = [fact for fact in facts if isinstance(fact, DataUsed)]
    if len({fact.at for fact in data}) < 2 or all(fact.daily_sum for fact in data):
        return False
    if all(f"{local(fact.at):%H:%M:%S}" in _ENDS_OF_DAY for fact in data):
        return True
    if len({(fact.line, fact.app, fact.roaming, day_of(fact.at)) for fact in data}) < len(data):
        return False
    return any(map(_has_data_nearly_every_day, lines))


def _has_data_nearly_every_day(facts: list[Fact]) -> bool:
    days = {day_of(fact.at) for fact in facts if isinstance(fact, DataUsed)}
    return len(days) >= _LEAST_DAYS and len(days) > 0.8 * (max(days) - min(days))


def _as_daily_sum(each: Fact | BadRow) -> Fact | BadRow:
    return replace(each, daily_sum=True) if isinstance(each, DataUsed) else each
