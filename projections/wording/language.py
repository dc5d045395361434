"""One language's way with phrases, money, dates and quantities."""

import re
from collections.abc import Callable, Iterable, Mapping
from datetime import date, datetime
from decimal import Decimal
from functools import cache

from domain.calendar import Instant, local
from domain.errors import InputError
from domain.money import Money, plain_km

LANGUAGES = ("en", "bs")

# English, then Bosnian. A part in [brackets] is left out when a value that it names is missing.
Phrase = tuple[str, str]

_MONTHS: Phrase = (
    "January February March April May June July August September October November December",
    "januar februar mart april maj juni juli august septembar oktobar novembar decembar",
)
# English has a form for one and one for many. Bosnian has a third, for 2 to 4.
_NOUNS: dict[str, Phrase] = {
    "day": ("day|days", "dan|dana|dana"),
    "month": ("month|months", "mjesec|mjeseca|mjeseci"),
    "record": ("record|records", "zapis|zapisa|zapisa"),
    "figure": ("figure|figures", "iznos|iznosa|iznosa"),
    "difference": ("difference|differences", "razlika|razlike|razlika"),
    "instalment": ("instalment|instalments", "rata|rate|rata"),
    "time": ("time|times", "put|puta|puta"),
}
_TERMS = {"dopuna": "Dopuna", "optimum": "Optimum 25", "ekstra": "Ekstra Plan", "mton": "mTON"}
_LOCAL_SIGNS = str.maketrans(",.", ".,")
# A Bosnian date ends in a dot, which gives way to any punctuation that follows.
_DOT_BEFORE_A_MARK = re.compile(r"(?<= \d{4})\.(?=[.,:;])")
_HOME_NUMBER = re.compile(r"\+387(\d\d)(\d{3})(\d{3,4})")


@cache
def _parts(template: str) -> list[tuple[str, tuple[str, ...]]]:
    """A template's parts, each with the values that it cannot do without."""
    return [
        (part, tuple(re.findall(r"{(\w+)}", part)) if place % 2 else ())
        for place, part in enumerate(re.split(r"[\[\]]", template))
    ]


class Language:
    """`title` gives a tariff, plan or option its published name in place of the one typed.

    With `hides_keys` a missing price is named in words, and not by its key in a price list.
    """

    def __init__(
        self, code: str = "en", title: Callable[[str], str] = str, *, hides_keys: bool = False
    ) -> None:
        if code not in LANGUAGES:
            raise InputError(f'There is no language "{code}". Use {" or ".join(LANGUAGES)}.')
        self.code, self.title, self._column = code, title, LANGUAGES.index(code)
        self.hides_keys = hides_keys

    def say(self, phrase: Phrase, **values: object) -> str:
        text = "".join(
            part.format_map(values)
            for part, needs in _parts(phrase[self._column])
            if all(values.get(name) not in (None, "") for name in needs)
        )
        return _DOT_BEFORE_A_MARK.sub("", text) if self._column else text

    def pick(self, english: str, bosnian: str) -> str:
        return (english, bosnian)[self._column]

    def term(self, table: Mapping[str, Phrase], name: str | None) -> str:
        """The table's word for a name, or the name itself: some come from users' files."""
        return table[name][self._column] if name and name in table else name or ""

    def listing(self, items: Iterable[str]) -> str:
        *first, last = [*items] or [""]
        return f"{', '.join(first)} {self.pick('and', 'i')} {last}" if first else last

    # Numbers

    def figure(self, number: int | Decimal) -> str:
        text = f"{number:,}" if isinstance(number, int) else f"{number:,f}"
        return text.translate(_LOCAL_SIGNS) if self._column else text

    def amount(self, amount: Money | Decimal) -> str:
        """Without the unit, to two decimals or to as many as it takes to lose nothing."""
        if isinstance(amount, int):
            return self.figure(plain_km(amount))
        short = amount.quantize(Decimal("0.01"))
        return self.figure(short if short == amount else amount)

    def money(self, amount: Money | Decimal | None) -> str:
        return "" if amount is None else f"{self.amount(amount)} KM"

    def count(self, number: int, noun: str) -> str:
        forms = _NOUNS[noun][self._column].split("|")
        if not self._column:
            form = 0 if number == 1 else 1
        elif number % 100 in range(11, 15):
            form = 2
        else:
            form = {1: 0, 2: 1, 3: 1, 4: 1}.get(number % 10, 2)
        return f"{self.figure(number)} {forms[form]}"

    def duration(self, seconds: int) -> str:
        minutes, rest = divmod(seconds, 60)
        if not minutes:
            return f"{rest} s"
        return f"{self.figure(minutes)} min" + (f" {rest} s" if rest else "")

    def volume(self, kb: int, *, exact: bool = False) -> str:
        """`exact` is for arithmetic: a larger unit only where it loses nothing."""
        for unit, size in (("GB", 1024**2), ("MB", 1024)):
            if kb >= size and not kb % size:
                return f"{self.figure(kb // size)} {unit}"
            if kb >= size and not exact:
                return f"{self.figure(round(Decimal(kb) / size, 2 if unit == 'GB' else 1))} {unit}"
        return f"{self.figure(kb)} KB"

    def quantity(self, unit: str, units: int, *, exact: bool = False) -> str:
        if unit == "kb":
            return self.volume(units, exact=exact)
        return self.duration(units) if unit == "seconds" else f"{self.figure(units)} {unit.upper()}"

    def allowance(self, left: Mapping[str, int]) -> str:
        return ", ".join(self.quantity(unit, units) for unit, units in left.items() if units)

    def number(self, number: str | None) -> str:
        found = _HOME_NUMBER.fullmatch(number or "")
        return "0" + " ".join(found.groups()) if found else number or ""

    # Time

    def day(self, day: date) -> str:
        if self._column:
            return f"{day.day}. {day.month}. {day.year}."
        return f"{day.day} {self.month_name(day.month)[:3]} {day.year}"

    def time(self, at: Instant | datetime | None) -> str:
        if at is None:
            return ""
        moment = local(at) if isinstance(at, int) else at
        return f"{self.day(moment)} {moment:%H:%M}"

    def month_name(self, month: int) -> str:
        return _MONTHS[self._column].split()[month - 1]

    def month(self, period: str | None) -> str:
        """2026-03 in words."""
        if not period:
            return ""
        year, month = period.split("-")
        return f"{self.month_name(int(month))} {year}{self.pick('', '.')}"

    def clause(self, clause: str | None) -> str:
        """A clause as a reader would cite it."""
        if clause is None:
            return self.pick("the ledger's own rule", "pravilo evidencije")
        terms, *prices, number = clause.split()
        if prices:
            part: Phrase = ("{terms} price list, part {n}", "cjenovnik {terms}, dio {n}")
        elif terms == "mton":
            part = ("{terms} terms, article {n}", "uslovi {terms}, član {n}")
        else:
            part = ("{terms} terms, clause {n}", "uslovi {terms}, tačka {n}")
        return self.say(part, terms=_TERMS.get(terms, terms), n=number)

    def short_clause(self, clause: str | None) -> str:
        """For a narrow column."""
        terms, _, number = (clause or "").partition(" ")
        number = number.replace("prices", self.pick("prices", "cjenovnik"))
        return f"{_TERMS.get(terms, terms).split(' ')[0]} {number}".strip()


def capital(text: str) -> str:
    return text if text.startswith(("mTON", "novotel")) else text[:1].upper() + text[1:]
