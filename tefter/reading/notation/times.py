"""Dates and times in any usual spelling."""

import re
from collections.abc import Callable
from datetime import UTC, date, datetime, timedelta, timezone, tzinfo

from domain.calendar import DAY_SECONDS, FIRST_YEAR, LAST_YEAR, SARAJEVO, Instant
from domain.names import folded
from domain.translation import marked, tr
from tefter.reading.cell_text import BadValue, Memo

_MONTH_NAMES = (
    "january januar januara sijecanj sijecnja",
    "february februar februara veljaca veljace",
    "march mart marta ozujak ozujka",
    "april aprila travanj travnja",
    "may maj maja svibanj svibnja",
    "june jun juni juna lipanj lipnja",
    "july jul juli jula srpanj srpnja",
    "august avgust augusta avgusta kolovoz kolovoza",
    "september septembar septembra sept rujan rujna",
    "october oktobar oktobra listopad listopada",
    "november novembar novembra studeni studenog studenoga",
    "december decembar decembra prosinac prosinca",
)
MONTHS = {
    spelling: month
    for month, names in enumerate(_MONTH_NAMES, 1)
    for name in names.split()
    for spelling in (name, name[:3])
}
_ZONE_HOURS = {"z": 0, "utc": 0, "gmt": 0, "cet": 1, "cest": 2}
_SPREADSHEET_EPOCH = datetime(1899, 12, 30)
_REMEDY = marked("Write it as 2026-03-01 09:30 or 1.3.2026. 09:30.")
_REPEATED = marked("{time} is repeated by a clock change; taken as {taken}")
_SKIPPED = marked("{time} is skipped by a clock change; taken as {taken}")

_PLAIN_CLOCK = re.compile(r"([01]?[0-9]|2[0-3]):([0-5][0-9])(?::([0-5][0-9]))?")
_WITH_SECONDS = re.compile(r"(?:\d:\d\d|[ T]\d\d?[.h]\d\d)[:.]00|^\d{10}|[T ]\d{6}|^\d{5}[.,]")
# These are compiled when first used, since most runs need none of them.
_WORD = r"[^\W\d_]{3,10}"
_WEEKDAY = r"(?i)(?:mon|tue|wed|thu|fri|sat|sun|pon|uto|sri|sre|[čc]et|pet|sub|ned)[a-z]*\.?,? "
_YEAR_FIRST = r"(\d{4})[-/.] ?(\d\d?)[-/.] ?(\d\d?)(?!\d)|(\d{4})(\d\d)(\d\d)(?=$|[T ]|\d{4,6}$)"
_YEAR_LAST = r"(\d\d?)[-/.] ?(\d\d?)[-/.] ?(\d{4}|\d\d)(?![\d:])"
_NAMED_MONTH = (
    rf"(?:(\d\d?)(?:\.|st|nd|rd|th)?[- /]?({_WORD})|({_WORD})\.? (\d\d?)(?:st|nd|rd|th)?)"
    r"\.?,?[- /](\d{4}|\d\d)(?![\d:])"
)
_BETWEEN = r"(?i)\.?(?: ?(?:godine|god\.?|g\.))?[,_]? ?(?:T|u |у |at |- )?"
_CLOCK = (
    r"(?i)(?:(\d\d?)[:.h](\d\d)(?:[:.](\d\d)(?:[.,]\d+)?)?|(\d\d)(\d\d)(\d\d)?|(\d\d?)(?= ?[ap]))"
    r" ?(?:h|sati)? ?(?:([ap])\.? ?m\.?)? ?(z|utc|gmt|ces?t)? ?(?:([-+])(\d\d?)(?::?(\d\d))?)?"
)


class _OutOfYears(BadValue):
    """A date exists, but no record can be of its year."""


class Times:
    """Reads the times of one file. `month_first` is asked only about a date such as 01/02/2026."""

    def __init__(
        self,
        zone: tzinfo = SARAJEVO,
        month_first: Callable[[str], bool] = lambda text: False,
        warn: Callable[[str], None] = lambda warning: None,
        pattern: str | None = None,
    ) -> None:
        self._zone, self._month_first, self._warn, self._pattern = zone, month_first, warn, pattern
        self._clocks, self._midnights = Memo(_clock), Memo(self._midnight)
        # The short way for ISO times: hours[text[:13]] and then minutes[text[13:]].
        self.hours = Memo(self._iso_hour)
        self.minutes = Memo(_iso_minutes)

    def read(self, text: str) -> tuple[Instant, bool]:
        """Return the instant, and whether only a date was given."""
        day, _, clock = text.rpartition(" ")
        if (plain := _PLAIN_CLOCK.fullmatch(clock)) and (midnight := self._midnights[day]):
            return midnight + int(plain[1]) * 3600 + int(plain[2]) * 60 + int(plain[3] or 0), False
        try:
            moment, date_only = self._moment(text)
        except (ValueError, OverflowError):
            raise BadValue(tr("is not a date and time that exists"), tr(_REMEDY)) from None
        if not FIRST_YEAR <= moment.year <= LAST_YEAR:
            raise _OutOfYears(
                tr(
                    "is outside the years {first_year} to {last_year}",
                    first_year=FIRST_YEAR,
                    last_year=LAST_YEAR,
                ),
                tr("Check the year."),
            )
        return int(moment.timestamp()) if moment.tzinfo else self._local(moment), date_only

    def lacks_seconds(self, text: str) -> bool:
        """Say whether a time that has been read, and falls on a whole minute, gave no seconds."""
        if self._pattern:
            return not re.search("%[SXc]", self._pattern)
        return not _WITH_SECONDS.search(text)

    def _moment(self, text: str) -> tuple[datetime, bool]:
        if self._pattern:
            return _by_pattern(text, self._pattern)
        if re.fullmatch(r"\d{5}(?:[.,]\d+)?", text):
            seconds = round(float(text.replace(",", ".")) * DAY_SECONDS)
            return _SPREADSHEET_EPOCH + timedelta(seconds=seconds), text.isdigit()
        if match := re.fullmatch(r"(\d{10})(?:\d{3}|[.,]\d+)?", text):
            return datetime.fromtimestamp(int(match[1]), UTC), False
        if weekday := re.match(_WEEKDAY, text):
            text = text[weekday.end() :]
        day, rest = self._date(text)
        if not (clock := re.sub(_BETWEEN, "", rest, count=1)):
            return datetime(day.year, day.month, day.day), True
        since_midnight, zone = self._clocks[clock]
        return datetime(day.year, day.month, day.day, tzinfo=zone) + since_midnight, False

    def _date(self, text: str) -> tuple[date, str]:
        if match := re.match(_YEAR_FIRST, text):
            year, month, day = (int(part) for part in match.groups() if part)
        elif match := re.match(_YEAR_LAST, text):
            (day, month), year = self._in_order(int(match[1]), int(match[2]), text), _year(match[3])
        elif (match := re.match(_NAMED_MONTH, text)) and folded(match[2] or match[3]) in MONTHS:
            day, year = int(match[1] or match[4]), _year(match[5])
            month = MONTHS[folded(match[2] or match[3])]
        else:
            raise BadValue(tr("is not a date"), tr(_REMEDY))
        return date(year, month, day), text[match.end() :]

    def _in_order(self, day: int, month: int, text: str) -> tuple[int, int]:
        if day != month and self._month_first(text):
            day, month = month, day
        if month > 12 >= day:
            raise BadValue(
                tr("has no month {month}", month=month),
                tr("Write day and month in one order throughout; --dates says which."),
            )
        return day, month

    def _local(self, moment: datetime) -> Instant:
        first, second = self._both_readings(moment)
        if first != second:
            taken = datetime.fromtimestamp(first, self._zone).isoformat(" ")
            self._warn(tr(_REPEATED if first < second else _SKIPPED, time=moment, taken=taken))
        return first

    def _both_readings(self, moment: datetime) -> tuple[Instant, Instant]:
        zoned = moment.replace(tzinfo=self._zone)
        return int(zoned.timestamp()), int(zoned.replace(fold=1).timestamp())

    def _midnight(self, text: str) -> Instant | None:
        """Return the start of a day of 24 hours. Any other text is left to the long way."""
        try:
            day, date_only = self._moment(text)
        except (BadValue, ValueError, OverflowError):
            return None
        if self._pattern or not date_only or not FIRST_YEAR <= day.year <= LAST_YEAR:
            return None
        start, other = self._both_readings(day)
        last = self._both_readings(day.replace(hour=23, minute=59))
        return start if start == other and set(last) == {start + DAY_SECONDS - 60} else None

    def _iso_hour(self, text: str) -> tuple[Instant, Instant] | None:
        """Return the hour's start as local time and as UTC, unless the clocks change in it."""
        if self._pattern or not re.fullmatch(r"\d{4}-\d\d-\d\d[ T]\d\d", text):
            return None
        try:
            moment = datetime.fromisoformat(text)
        except ValueError:
            return None
        if not FIRST_YEAR <= moment.year <= LAST_YEAR:
            return None
        start, other = self._both_readings(moment)
        if start != other or set(self._both_readings(moment.replace(minute=59))) != {start + 3540}:
            return None
        return start, int(moment.replace(tzinfo=UTC).timestamp())


def _iso_minutes(text: str) -> tuple[int, bool, bool] | None:
    """Return the seconds to add to the hour, whether to it as UTC, and whether it lacks seconds."""
    match = re.fullmatch(r":([0-5]\d)(?::([0-5]\d))?(Z|([-+])(0\d|1[0-4]):([0-5]\d))?", text)
    if not match:
        return None
    offset = int(match[4] + "1") * (int(match[5]) * 3600 + int(match[6]) * 60) if match[4] else 0
    return int(match[1]) * 60 + int(match[2] or 0) - offset, bool(match[3]), not match[2]


def _clock(text: str) -> tuple[timedelta, tzinfo | None]:
    if re.fullmatch(r"0[.,]\d{3,}", text):  # a spreadsheet's fraction of a day
        return timedelta(seconds=round(float(text.replace(",", ".")) * DAY_SECONDS)), None
    if not (match := re.fullmatch(_CLOCK, text)):
        raise BadValue(tr("has no time of day that can be read"), tr(_REMEDY))
    hour, minute, second, *_ = [int(part) for part in match.groups()[:7] if part] + [0, 0]
    half, *zone = match.groups()[7:]
    hour = _hour_of_the_day(hour, half)
    if max(minute, second) > 59 or (hour, minute, second) > (24, 0, 0):
        raise ValueError(text)
    return timedelta(hours=hour, minutes=minute, seconds=second), _zone(*zone)


def _hour_of_the_day(hour: int, half: str | None) -> int:
    if half and hour > 12:
        raise ValueError(hour)
    return hour % 12 + (12 if half in "pP" else 0) if half else hour


def _zone(name: str | None, sign: str | None, hours: str, minutes: str | None) -> tzinfo | None:
    if not sign:
        return timezone(timedelta(hours=_ZONE_HOURS[name.lower()])) if name else None
    if int(hours) > 14 or int(minutes or 0) > 59:
        raise ValueError(hours)
    offset = timedelta(hours=int(hours), minutes=int(minutes or 0))
    return timezone(-offset if sign == "-" else offset)


def _by_pattern(text: str, pattern: str) -> tuple[datetime, bool]:
    try:
        moment = datetime.strptime(text, pattern)
    except (ValueError, re.error):
        raise BadValue(
            tr("does not fit {pattern}", pattern=pattern),
            tr("Mend it, or the layout's time_format."),
        ) from None
    return moment, not re.search("%[HIXc]", pattern)


def _year(digits: str) -> int:
    year = int(digits)
    return year if len(digits) == 4 else year + (1900 if year >= FIRST_YEAR % 100 else 2000)


def proven_order(text: str) -> str | None:
    """Return the order of day and month, if this date can be read in only one."""
    if match := re.match(rf"(?:{_WORD}\.?,? )?{_YEAR_LAST}", text):
        first, second = int(match[1]), int(match[2])
        if min(first, second) <= 12 < max(first, second) <= 31:
            return "day-first" if first > second else "month-first"
    return None


def period(text: str, times: Times) -> str:
    """Return a month as 2026-03, from that, 03/2026, "mart 2026" or a spreadsheet's date."""
    if match := re.fullmatch(r"(\d{4})[-/.]?(\d\d?)", text):
        text = f"{match[1]}-{match[2]}-01"
    elif match := re.fullmatch(r"(\d\d?)[-/.] ?(\d{4})\.?", text):
        text = f"{match[2]}-{match[1]}-01"
    elif re.fullmatch(rf"{_WORD}\.?[- ](\d\d)?\d\d\.?", text):
        text = f"1 {text}"
    try:
        return datetime.fromtimestamp(times.read(text)[0] + 43_200, SARAJEVO).strftime("%Y-%m")
    except _OutOfYears:
        raise
    except BadValue:
        raise BadValue(tr("is not a month"), tr("Write it as 2026-03.")) from None
