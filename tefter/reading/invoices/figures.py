"""Parts a line of an invoice into its words and its figures."""

import re
from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import NamedTuple

from domain.money import KM, Money, from_km
from tefter.reading.cell_text import Typed
from tefter.reading.formats.shown_lines import ShownCell

_DASHES = str.maketrans(dict.fromkeys("‐‑‒–—―−", "-") | dict.fromkeys("\xa0\u202f\u2009", " "))
_CURRENCY = r"(?:KM|BAM|КМ)\.?"
_UNIT = (
    r"(?:%|(?:min|minut[ae]?|sek|sec|kom|komada|dana?|[KMG]i?B|h|s|x|мин|ком|дана|[КМГ]Б)"
    r"(?![^\W\d])\.?)"
)
_DIGITS = r"\d{1,3}(?:[.,' ]\d{3}){1,2}[.,]\d\d|\d{1,7}(?:[.,]\d{1,4})?"
_WHOLE_CELL = re.compile(
    rf"(?P<before>[-+(]? ?(?:{_CURRENCY} ?)?-?)(?P<digits>{_DIGITS})"
    rf"(?P<after>[-)]? ?(?:{_CURRENCY})?[-)]?)\*?",
    re.I,
)
_AMONG_WORDS = re.compile(
    r"(?<![\w.,/'-])(?P<before>[-(]?)"
    r"(?P<digits>\d{1,3}(?:[.,']\d{3}){1,2}[.,]\d\d|\d{1,7}(?:,\d{2,4}|\.(?!20\d\d)\d{2,4})"
    rf"|\d{{1,5}}(?= ?{_CURRENCY}$))"
    rf"(?![\d.]|[,:/]\d| ?(?:{_UNIT}|(?:{_CURRENCY} ?)?/)|-\d)"
    rf"(?P<after>[-)]?(?: ?{_CURRENCY})?)",
    re.I,
)
_DAY = r"(?:0?[1-9]|[12]\d|3[01])\.(?:0?[1-9]|1[0-2])"
_DAYS = re.compile(rf"(?<!\d){_DAY}\.?(?:-| - ){_DAY}(?![\d,])")
_LEADER = re.compile(r"(?: ?[._·…=-]){3,} ?|…+")
_QUANTITY = re.compile(
    rf"(?:^| )(?:\d[\d:,./]* ?{_UNIT}|[\d:]*:\d\d)$|^{_UNIT}$|(?<=\S) 1$"
    r"|(?<=[^\d.]) \d+ ?(?:sms|mms|poruk[ae]|poziva?)$",
    re.I,
)
_COUNT_OF_THINGS = re.compile(r"\d+ ?(?:sms|mms|poruk[ae]|poziva?)", re.I)
_THOUSANDS_APART = re.compile(r"(?<![\w.,])(\d{1,2}) $")
_LONGEST_CELL = 400


class Figure(NamedTuple):
    amount: Money
    places: int  # decimals as written; a workbook's number counts as having two
    left: float
    right: float
    # "Penal 1 404,00" may be one penalty of 404, or 1404. This is the second reading.
    with_thousands: Money | None = None

    @property
    def looks_like_money(self) -> bool:
        return self.places > 1

    def is_under(self, cell: "ShownCell | Figure") -> bool:
        return self.left < cell.right and cell.left < self.right


class Entry(NamedTuple):
    """A label and the figures that follow it."""

    label: str
    figures: tuple[Figure, ...]


def plain(text: str) -> str:
    return " ".join(text[:_LONGEST_CELL].translate(_DASHES).split())


def entries_in(cells: Sequence[ShownCell]) -> list[Entry]:
    """A line has one entry, or several where words follow its first figures."""
    entries = [Entry("", ())]
    for part in _parts(cells):
        label, figures = entries[-1]
        if isinstance(part, Figure):
            entries[-1] = Entry(label, (*figures, part))
        elif label and any(each.looks_like_money for each in figures):
            entries.append(Entry(part, ()))
        else:
            entries[-1] = Entry(f"{label} {part}".strip(), figures)
    return entries


def _parts(cells: Sequence[ShownCell]) -> Iterator[str | Figure]:
    texts = [plain(cell.text) for cell in cells]
    for cell, text, following in zip(cells, texts, [*texts[1:], ""], strict=False):
        if figure := figure_in(cell):
            if not re.fullmatch(_UNIT, following, re.I):
                yield figure
        elif not _COUNT_OF_THINGS.fullmatch(text):
            yield from _among_words(_LEADER.sub(" ", text).strip(), cell)


def figure_in(cell: ShownCell) -> Figure | None:
    """The figure that a cell holds, if it holds nothing else."""
    text = plain(cell.text)
    if type(cell.text) is Typed and re.fullmatch(r"-?\d{1,7}(\.\d+)?", text):
        return Figure(from_km(Decimal(text)), 2, cell.left, cell.right)
    found = _WHOLE_CELL.fullmatch(text)
    if found is None or re.match(r"0\d", found["digits"]):
        return None
    return _figure(found, cell)


def _among_words(text: str, cell: ShownCell) -> Iterator[str | Figure]:
    done = 0
    for found in _AMONG_WORDS.finditer(_DAYS.sub(lambda days: "#" * len(days[0]), text)):
        yield from _wording(text[done : found.start()])
        figure, done = _figure(found, cell), found.end()
        apart = _THOUSANDS_APART.search(text, 0, found.start())
        if apart and re.fullmatch(r"\d{3}[.,]\d\d", found["digits"]) and not found["before"]:
            figure = figure._replace(with_thousands=figure.amount + int(apart[1]) * 1000 * KM)
        yield figure
    yield from _wording(text[done:])


def _wording(text: str) -> Iterator[str]:
    """Quantities, units and the currency are no part of a label."""
    text = _QUANTITY.sub("", re.sub(rf"(?:^| ){_CURRENCY}$", "", text.strip(" :-*|"))).strip(" :-")
    if any(map(str.isalpha, text)):
        yield text


def _figure(found: re.Match[str], cell: ShownCell) -> Figure:
    before, after = found["before"], found["after"]
    whole, decimals = re.findall(r"^(.*?)(?:[.,](\d{1,4}))?$", found["digits"])[0]
    amount = from_km(re.sub(r"\D", "", whole) + "." + (decimals or "0"))
    is_negative = "-" in before + after or ("(" in before and ")" in after)
    has_currency = any(map(str.isalpha, before + after))
    places = max(len(decimals), 2 * has_currency)
    return Figure(-amount if is_negative else amount, places, cell.left, cell.right)
