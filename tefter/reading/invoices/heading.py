"""What an invoice says of itself: its number, period, dates, phone numbers and tariffs."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from domain.calendar import Day, day_of, first_day, month_of, period_of
from tefter.reading.cell_text import BadValue
from tefter.reading.formats.shown_lines import ShownCell, ShownLine
from tefter.reading.invoices.figures import plain
from tefter.reading.notation.invoice_labels import Labels
from tefter.reading.notation.phone_numbers import line_number
from tefter.reading.notation.times import Times, period
from tefter.reading.notation.vocabulary import words

_WORD = r"[^\W\d_]{3,10}"
_DATE = (
    rf"(?:\d\d?[./-] ?\d\d?[./-] ?(?:20)?\d\d|20\d\d-\d\d-\d\d|\d\d?\.? ?{_WORD} 20\d\d)(?![\d/])"
)
_ONE_DAY = re.compile(rf"(?<![\d./-])({_DATE})")
_DAYS = re.compile(
    rf"(?<![\d./-])({_DATE}|\d\d?\. ?\d\d?|\d\d?(?=\.))\.?(?: ?(?:god|год|g|г)\w*\.?)?"
    rf"(?:[ T][\d:]{{5,8}})? ?(?:-|(?:\w+ )?(?:do|до|to):?) ?({_DATE})",
    re.I,
)
_ROMAN = ("I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X", "XI", "XII")
_NUMBERED_MONTH = (
    rf"(\d\d?|{'|'.join(_ROMAN)})(?:\.? (?i:mj?esec|мј?есец)\w* |[/.-] ?|(?<=\D) )(20\d\d)"
)
_MONTH = re.compile(
    rf"(?<![\w./-])({_NUMBERED_MONTH}|{_WORD}[ /,.]+20\d\d|20\d\d[-/]\d\d)(?![-./]?\d)"
)
# These are months only under a label that says so.
_SHORT_MONTH = re.compile(r"(?<![\w./-])(20\d\d[01]\d|[01]\d/\d\d|20\d\d-\d\d-01)(?![\w./-])")
_PHONE = re.compile(
    r"(?<![\w/.,-])((?:(?:\+|00)?387[ /-]?(?:\(0\) ?)?|\(?0)6\d\)?(?:[ /.-]{0,3}\d){6}"
    r"\d?|^6\d{7,8}$)(?![\d/-]|,\d)"
)
_CODE = re.compile(r"(?<![\w/.-])((?=[\w/-]*\d)\w[\w/-]*\w|\d)(?![.,]?[\w/-])")
_NAMES_A_NUMBER = re.compile(r"br|broj|no|nr|number|racuna?|faktur[ae]|invoice|dokumenta")
_DIGITS_OF_AN_ACCOUNT = 16


class Said(NamedTuple):
    """A value on the paper, and the words before it or above it."""

    found: re.Match[str]
    label: str


class Days(NamedTuple):
    first: Day
    last: Day


def month_before(issued: Day) -> Days:
    """An invoice is issued on its month's last day, or early in the next."""
    first, following = month_of(month_of(issued + 1)[0] - 1)
    return Days(first, following - 1)


class Heading:
    """Reads these fields from any line of one document."""

    def __init__(self, lines: Sequence[ShownLine], labels: Labels, tariffs: Sequence[str]) -> None:
        self._lines, self._labels, self._times = lines, labels, Times()
        self._tariffs = {name: _spellings_of(name) for name in tariffs}

    def number_at(self, place: int) -> str | None:
        for found, label in self._said(place, _CODE):
            code, last_word = found[1], "".join(words(label)[-1:])
            is_day = _ONE_DAY.fullmatch(code) and self._day(code)
            is_other = is_day or _PHONE.match(found.string, found.start())
            if is_other or sum(map(str.isdigit, code)) >= _DIGITS_OF_AN_ACCOUNT:
                continue
            if words(label) in (["broj"], ["br"]):  # the title beside it or above it says of what
                label = " ".join(
                    e.cells[0].text for e in self._lines[max(place - 1, 0) : place + 1]
                )
            is_under_labels = not found.start() and self._is("number", " ".join(words(label)[:2]))
            if (_NAMES_A_NUMBER.fullmatch(last_word) and self._is("number", label)) or (
                is_under_labels and len(code) > 4 and not _MONTH.fullmatch(code)
            ):
                return code
        return None

    def periods_at(self, place: int) -> Iterator[tuple[int, Days]]:
        """Each span of days or month, after how surely it is the invoice's own period."""
        for found, label in self._said(place, _DAYS, across_cells=True):
            if (days := self._days(found)) and days.last - days.first <= 31:
                yield 3 if self._is("period", label) else 1, days
        for found, label in self._said(place, _MONTH):
            with suppress(BadValue):
                if not re.search(r"(?<![\w/-])\d\d?\.? ?$", found.string[: found.start()]):
                    yield 2 * self._is("period", label), self.month_in(found[1])
        for pattern in (_SHORT_MONTH, _ONE_DAY):  # a period's first and last day may stand apart
            for found, label in self._said(place, pattern):
                with suppress(BadValue):
                    if self._labels.key_for("columns", label) == "period":
                        yield 0, self.month_in(found[1])

    def month_in(self, text: str) -> Days:
        if found := re.fullmatch(_NUMBERED_MONTH, text):
            text = f"{_ROMAN.index(found[1]) + 1 if found[1] in _ROMAN else found[1]}/{found[2]}"
        text = re.sub(r"^(\d\d)/(\d\d)$", r"\1/20\2", re.sub(r"(?<=[^\W\d])[ /,.]+", " ", text))
        first, following = month_of(first_day(period(text, self._times)))
        return Days(first, following - 1)

    def days_in(self, text: str) -> Days | None:
        return next(filter(None, map(self._days, _DAYS.finditer(plain(text)))), None)

    def days_at(self, place: int, field: str) -> list[Day]:
        """Several labels may have run together above their dates, so all of those are given."""
        named = (each for each in self._said(place, _ONE_DAY) if self._is(field, each.label))
        return sorted(filter(None, (self._day(each.found[1]) for each in named)))

    def numbers_at(self, place: int) -> Iterator[tuple[str, bool]]:
        """Each phone number that may be the subscriber's, and whether the line says that it is."""
        for found, label in self._said(place, _PHONE):
            nearest = " ".join(words(label)[-3:])
            if not self._is("not_line", nearest):
                with suppress(BadValue):
                    is_named = self._is("line", nearest) or self.tariff_in(self._lines[place].text)
                    yield line_number(found[1]), bool(is_named)

    def tariff_in(self, text: str) -> str | None:
        said = " ".join(words(text[:1000])).replace("extra", "ekstra")
        named = ((found, name) for name, own in self._tariffs.items() if (found := own(said)))
        return max(named, key=lambda each: each[0].start(), default=(None, None))[1]

    def _is(self, field: str, label: str) -> bool:
        return self._labels.says("fields", field, label)

    def _said(
        self, place: int, pattern: re.Pattern[str], *, across_cells: bool = False
    ) -> Iterator[Said]:
        cells = self._lines[place].cells
        texts = [plain(cell.text) for cell in cells]
        for index, text in enumerate(texts):
            done, length = 0, len(text)
            for found in pattern.finditer(" ".join(texts[index:]) if across_cells else text):
                if found.start() < length:
                    before = text[done if pattern is not _CODE else 0 : found.start()]
                    has_label = len(re.sub(r"(?i)\b(?:od|од|from)\b|[\W\d]", "", before)) > 1
                    yield Said(found, before if has_label else self._beside(place, index))
                done = found.end()

    def _beside(self, place: int, index: int) -> str:
        """The label in the cell to the left, or else in the one above."""
        cells = self._lines[place].cells
        above = self._lines[place - 1].cells if place else []
        over = [each for each in above if _overlap(each, cells[index]) and _is_label(each)]
        if len(above) == len(cells) and all(map(_is_label, above)):
            over = [above[index]]  # tabs and spaces do not keep a column under its header
        left = [each for each in cells[index - 1 : index] if _is_label(each)]
        is_stacked = over and len(above) > 1 and all(map(_is_label, above))
        if is_stacked and not (left and self._labels.key_for("fields", left[0].text)):
            return over[0].text
        return next((each.text for each in (*left, *over)), "")

    def _day(self, text: str) -> Day | None:
        with suppress(BadValue):
            return day_of(self._times.read(text)[0])
        return None

    def _days(self, found: re.Match[str]) -> Days | None:
        """The first day may leave out its year, or its month too."""
        if (last := self._day(found[2])) is None:
            return None
        year, month = period_of(last).split("-")
        spellings = (found[1], f"{found[1]}.{year}", f"{found[1]}.{month}.{year}")
        first = next(filter(None, map(self._day, spellings)), None)
        return Days(first, last) if first and first <= last else None


def _overlap(one: ShownCell, other: ShownCell) -> bool:
    return one.left < other.right and other.left < one.right


def _is_label(cell: ShownCell) -> bool:
    return any(map(str.isalpha, cell.text)) and not re.search(r"\d{3}|\d[.,]\d", cell.text)


def _spellings_of(tariff: str) -> Callable[[str], re.Match[str] | None]:
    """ "Ekstra Plan 15" is ekstra-15, and "mreža m:tel" is not mreza-m."""
    name = " ?(?:plan ?)?".join(map(re.escape, words(tariff)))
    return re.compile(rf"\b{name}\b(?! tel\b| popust| pdv| dodat)").search
