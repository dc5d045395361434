"""Time in Sarajevo. An instant is whole seconds since 1970 (UTC); a day is a date's ordinal."""

from datetime import date, datetime, timedelta
from functools import lru_cache
from zoneinfo import ZoneInfo

Instant = int
Day = int

SARAJEVO = ZoneInfo("Europe/Sarajevo")
DAY_SECONDS = 86_400
NEVER: Instant = 2**62
FIRST_YEAR, LAST_YEAR = 1990, 2100
_FIRST_OF_1970 = date(1970, 1, 1).toordinal()


def local(at: Instant) -> datetime:
    return datetime.fromtimestamp(at, SARAJEVO)


def instant(moment: datetime) -> Instant:
    """A time without a zone is Sarajevo's. One that a clock change repeats is its first."""
    return int((moment if moment.tzinfo else moment.replace(tzinfo=SARAJEVO)).timestamp())


@lru_cache(maxsize=16_384)
def _offset_in(hour: int) -> int:
    """How far Sarajevo is ahead of UTC, in seconds. Its clocks change only on the hour."""
    return (local(hour * 3600).utcoffset() or timedelta()).seconds


def day_of(at: Instant) -> Day:
    return (at + _offset_in(at // 3600)) // DAY_SECONDS + _FIRST_OF_1970


@lru_cache(maxsize=4096)
def start_of(day: Day) -> Instant:
    return instant(datetime.fromordinal(day))


def end_of(day: Day) -> Instant:
    """The day's last second: what falls due at the next midnight is not yet in it."""
    return start_of(day + 1) - 1


def days_later(at: Instant, days: int) -> Instant:
    """The same wall clock time, across a clock change too."""
    later = at + days * DAY_SECONDS
    if _offset_in(at // 3600) == _offset_in(later // 3600) == _offset_in(later // 3600 - 1):
        return later
    return instant((local(at) + timedelta(days=days)).replace(fold=0))


@lru_cache(maxsize=4096)
def month_of(day: Day) -> tuple[Day, Day]:
    """The first day of this day's month, and of the next."""
    first = date.fromordinal(day).replace(day=1)
    return first.toordinal(), _first_of_month(first, 1).toordinal()


@lru_cache(maxsize=4096)
def period_of(day: Day) -> str:
    return date.fromordinal(day).isoformat()[:7]


def first_day(period: str) -> Day:
    return date.fromisoformat(f"{period}-01").toordinal()


def months_between(earlier: Day, later: Day) -> int:
    """How many times the month turns from one day to the other."""
    start, end = date.fromordinal(earlier), date.fromordinal(later)
    return (end.year - start.year) * 12 + end.month - start.month


def months_on(day: Day, months: int) -> Day:
    """The same date some months on, or that month's last day if it lacks the date."""
    same_date, next_month = _same_date(date.fromordinal(day), months)
    return min(same_date, next_month - 1)


def months_later(at: Instant, months: int) -> Instant:
    """The same date and time some months on. If that month lacks the date, the next 1st."""
    moment = local(at)
    day = min(_same_date(moment.date(), months))
    return instant(datetime.combine(date.fromordinal(day), moment.time().replace(fold=0)))


def _same_date(start: date, months: int) -> tuple[Day, Day]:
    first, next_month = month_of(_first_of_month(start, months).toordinal())
    return first + start.day - 1, next_month


def _first_of_month(start: date, months: int) -> date:
    year, month = divmod(start.year * 12 + start.month - 1 + months, 12)
    return date(year, month + 1, 1)
