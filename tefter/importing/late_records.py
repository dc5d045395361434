"""Records of an earlier month that come with the next month's export and table of subscribers."""

from collections import Counter
from collections.abc import Callable
from itertools import accumulate, groupby
from operator import itemgetter

from domain.calendar import Instant, day_of, month_of, start_of
from tefter.importing.spool import Spool


def firsts_after_late_records(
    records: Spool, openings_of: Callable[[str], set[Instant]]
) -> dict[str, Instant | None]:
    """Return, for each line that has late records, its first other record's time if it has one.

    They are few, and their month has an opening of its own. An export that runs from
    the 25th to the 25th has none.
    """
    firsts, last = records.first_times(), records.last_time()
    first = min((at for at in firsts.values() if at is not None), default=last)
    if _month(first) == _month(last) or (own_month := _own_month(records)) <= first:
        return {}
    found: dict[str, Instant | None] = {}
    for line, chunks in groupby(records.chunks(), itemgetter(0)):
        at = firsts[line]
        if at is not None and at < own_month and _has_its_opening(openings_of(line), _month(at)):
            times = (fact.at for _, _, facts in chunks for fact in facts)
            found[line] = min((each for each in times if each >= own_month), default=None)
    return found


def _month(at: Instant) -> Instant:
    return start_of(month_of(day_of(at))[0])


def _own_month(records: Spool) -> Instant:
    """Return the start of the month in which the first quarter of the records ends."""
    counts = Counter(_month(fact.at) for _, _, facts in records.chunks() for fact in facts)
    months, few = sorted(counts), max(counts.total() // 4, 1)
    totals = accumulate(counts[month] for month in months)
    return next(month for month, total in zip(months, totals, strict=True) if total > few)


def _has_its_opening(openings: set[Instant], month: Instant) -> bool:
    """Exports by the week have several, and the last of those may well run into the next month."""
    return sum(_month(at) == month for at in openings) == 1
