"""The times and periods that a caller gives, as instants."""

import re
from datetime import date, datetime
from typing import TYPE_CHECKING

from domain.calendar import Day, Instant, day_of, local
from domain.errors import InputError
from domain.translation import tr
from tefter.reading import spelling

if TYPE_CHECKING:
    from projections.explanation.selection import Span

When = str | date | datetime | None
_MONTH = r"(\d{4})[-/.](\d\d?)\.?|(\d\d?)[-/.] ?(\d{4})\.?"
_DAY = r"\d{4}-\d\d?-\d\d?\b.*|\d\d?[./] ?\d\d?[./] ?\d{2,4}\b.*"


def instant(when: When, *, end_of_day: bool = True) -> Instant | None:
    return None if when is None else spelling.moment(when, end_of_day=end_of_day)


def last_instant(when: When) -> Instant | None:
    """Return the last second of a month, a day or a minute. A time with seconds is itself."""
    last = instant(when)
    if last is None or last != instant(when, end_of_day=False):
        return last
    to_the_minute = isinstance(when, str) and not re.search(r"\d[:.]\d\d[:.]\d\d", when[8:])
    return last + 59 if to_the_minute and not last % 60 else last


def period(start: When, end: When) -> tuple[Instant | None, Instant | None]:
    """Return the first and last second from `start` to `end`, both taken whole."""
    return checked_period(instant(start, end_of_day=False), last_instant(end))


def span(when: When) -> "Span":
    from projections.explanation.selection import Span

    first, last = period(when, when)
    return Span(first or 0, last or 0)


def month(period: str | date) -> Day:
    if isinstance(period, str):
        found = re.fullmatch(_MONTH, period.strip())
        if not found or not 1 <= int(found[2] or found[3]) <= 12:
            raise InputError(
                tr('"{period}" is not a month. Write it as 2026-03.', period=period[:40])
            )
        period = f"{found[1] or found[4]}-{int(found[2] or found[3]):02}-01"
    return day_of(instant(period) or 0)


def names_a_time(text: str) -> bool:
    """Whether the text is written as a month, a day or a minute."""
    return bool(re.fullmatch(_MONTH, text) or re.fullmatch(_DAY, text))


def checked_period(
    first: Instant | None, last: Instant | None
) -> tuple[Instant | None, Instant | None]:
    if first is not None and last is not None and first > last:
        raise InputError(
            tr(
                "The period ends before it begins: from {first:%Y-%m-%d %H:%M} to "
                "{last:%Y-%m-%d %H:%M}. Swap --from and --to.",
                first=local(first),
                last=local(last),
            )
        )
    return first, last


def microseconds(known_at: When) -> int | None:
    """A time given to the second takes in all of that second."""
    if known_at is None:
        return None
    whole = spelling.moment(known_at, end_of_day=True) * 1_000_000
    try:
        fraction = datetime.fromisoformat(str(known_at)).microsecond
    except ValueError:
        fraction = 0
    return whole + (fraction or 999_999)
