"""What a listing says of itself outside its records: whose it is, and for which days."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress

from domain.calendar import Day, day_of, first_day, month_of
from domain.translation import tr
from tefter.reading.cell_text import BadValue
from tefter.reading.columns.sections import labelled_line, lines_in, titled_line
from tefter.reading.notation.times import Times, period
from tefter.reading.notation.vocabulary import words
from tefter.reading.report import NoLine, Notes

_HELP_STEMS = tuple(words(
    "kontakt contact podrš support info cent reklamac prigovor pozov nazov fax faks call pošalj"
    " pitanj služb"
))  # fmt: skip
_DATE = r"(?:\d\d?\. ?\d\d?\. ?\d{4}|\d{4}-\d\d-\d\d|\d\d?/\d\d?/\d{4})"
_FIRST_DATE = rf"{_DATE}|\d\d?\. ?\d\d?(?=\.)"  # "1.9. - 30.9.2026."
_DAYS = re.compile(
    rf"(?<![\d.])({_FIRST_DATE})\.?(?: [\d:]{{5,8}})?[ |]*(?:[-–—]|do|до|to)[: |]*({_DATE})", re.I
)
_MONTH = re.compile(
    r"(?:\bza|\bза|\bfor|period|период|razdoblje|mjesec|mesec|мјесец|месец|month)[: |]+"
    r"([^\W\d_]{3,10} \d{4}|\d\d?[/.] ?\d{4}|\d{4}-\d\d)(?![-./]?\d)",
    re.I,
)
# Other things that last from one day to another.
_NOT_THE_LISTING = tuple(words("ugovor obav obvez contract važ vrijed valid akcij promo ponud"))


def line_of(
    file: str, titles: Sequence[str], all_titles: Callable[[], Sequence[str]], notes: Notes
) -> str:
    """Return the number that a listing gives as its own: above its rows, below, or in its name."""
    if line := titled_line(titles) or _only_number(titles) or titled_line(all_titles()):
        notes.conventions.add(tr("the line, from the title: {line}", line=line))
    if line := line or line_in_name(file, notes):
        return line
    message = tr("{file}: no column names the line. Pass its number with --line.", file=file)
    for suggested in lines_in(" | ".join(titles))[:1]:
        message += " " + tr("The title suggests --line {line}.", line=suggested)
    raise NoLine(message)


def line_in_name(file: str, notes: Notes) -> str | None:
    named = set(lines_in(file.replace("_", " ")))
    if len(named) != 1:
        return None
    notes.warnings.add(tr("the line, from the file's name: {line}", line=min(named)))
    return min(named)


def _only_number(titles: Sequence[str]) -> str | None:
    """A number needs no label if it is the only one, and is not given as one to ring."""
    named = {
        line
        for above, title in zip(["", *titles], titles, strict=False)
        for line in lines_in(title)
        if not _asks_to_ring(title) and not (above.endswith(":") and _asks_to_ring(above))
    }
    return named.pop() if len(named) == 1 else None


def _asks_to_ring(title: str) -> bool:
    return any(word.startswith(_HELP_STEMS) and word != "calls" for word in words(title))


def check_titles(titles: Sequence[str], line: str | None, notes: Notes) -> None:
    """Keep the period that the titles state. `line` is that of rows that name none."""
    others = [each for each in lines_in(" | ".join(titles)) if each != line]
    if line and others:
        is_subscriber = any(labelled_line(title) not in (None, line) for title in titles)
        (notes.doubt if is_subscriber else notes.warnings.add)(
            tr(
                "a title names {others}, but every row is taken as {line}'s",
                others=others[0],
                line=line,
            )
        )
    if days := stated_period(titles):
        notes.periods.add(days)


def stated_period(titles: Sequence[str]) -> tuple[Day, Day] | None:
    """Return the first and last day that a listing says it covers, if it says one thing."""
    own = [
        title
        for title in titles
        if not any(word.startswith(_NOT_THE_LISTING) for word in words(title))
    ]
    text = " | ".join(own)
    found = set(_spans_of_days(text)) or set(_months(text))
    return found.pop() if len(found) == 1 else None


def _spans_of_days(text: str) -> Iterator[tuple[Day, Day]]:
    times = Times()
    for first, last in _DAYS.findall(text):
        with suppress(BadValue):
            start = first if re.search(r"\d{4}", first) else f"{first}.{last[-4:]}"
            days = day_of(times.read(start)[0]), day_of(times.read(last)[0])
            if days[0] <= days[1]:
                yield days


def _months(text: str) -> Iterator[tuple[Day, Day]]:
    for month in _MONTH.findall(text):
        with suppress(BadValue):
            first, following = month_of(first_day(period(month, Times())))
            yield first, following - 1
