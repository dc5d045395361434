"""Words phrases, money, dates and quantities in the language that is being spoken."""

import re
from collections.abc import Callable, Iterable, Mapping
from datetime import date, datetime
from decimal import Decimal
from functools import cache
from typing import Literal

from domain.calendar import Instant, local
from domain.money import Money, plain_km
from domain.registry.operators import OPERATORS
from domain.translation import marked, spoken, tr, tr_count

Noun = Literal["day", "month", "record", "figure", "difference", "instalment", "time"]

_MONTHS = (
    *(marked("January"), marked("February"), marked("March"), marked("April")),
    *(marked("May"), marked("June"), marked("July"), marked("August")),
    *(marked("September"), marked("October"), marked("November"), marked("December")),
)
_COUNTED: dict[Noun, Callable[[int], str]] = {
    "day": lambda n: tr_count("{count:,} day", "{count:,} days", n),
    "month": lambda n: tr_count("{count:,} month", "{count:,} months", n),
    "record": lambda n: tr_count("{count:,} record", "{count:,} records", n),
    "figure": lambda n: tr_count("{count:,} figure", "{count:,} figures", n),
    "difference": lambda n: tr_count("{count:,} difference", "{count:,} differences", n),
    "instalment": lambda n: tr_count("{count:,} instalment", "{count:,} instalments", n),
    "time": lambda n: tr_count("{count:,} time", "{count:,} times", n),
}
_TERMS = {text: title for each in OPERATORS.values() for text, title in each.titles.items()}
_IN_ARTICLES = {text for each in OPERATORS.values() for text in each.in_articles}
_HOME_NUMBER = re.compile(r"\+387(\d\d)(\d{3})(\d{3,4})")


@cache
def _parts(template: str) -> list[tuple[str, tuple[str, ...]]]:
    """Split a template into its parts, each with the values that it cannot do without."""
    return [
        (part, tuple(re.findall(r"{(\w+)}", part)) if place % 2 else ())
        for place, part in enumerate(re.split(r"[\[\]]", template))
    ]


class Language:
    """The words of whichever language is being spoken when a method is called.

    `title` gives a tariff, plan or option its published name in place of the one typed.
    With `hides_keys` a missing price is named in words, and not by its key in a price list.
    """

    def __init__(self, *, title: Callable[[str], str] = str, hides_keys: bool = False) -> None:
        self.title, self.hides_keys = title, hides_keys

    @property
    def code(self) -> str:
        return spoken().code

    def say(self, phrase: str, /, **values: object) -> str:
        """Translate a marked message, without each [part] that names a missing value."""
        catalogue = spoken()
        template = catalogue.template(phrase)
        kept = "".join(
            part
            for part, needs in _parts(template)
            if all(values.get(name) not in (None, "") for name in needs)
        )
        return catalogue.fill(kept, values)

    def term(self, table: Mapping[str, str], name: str | None) -> str:
        """Return the table's word for a name, or the name itself: some come from users' files."""
        return tr(table[name]) if name and name in table else name or ""

    def listing(self, items: Iterable[str]) -> str:
        *first, last = [*items] or [""]
        return tr("{first} and {last}", first=", ".join(first), last=last) if first else last

    # Numbers

    def figure(self, number: int | Decimal) -> str:
        return spoken().number(f"{number:,}" if isinstance(number, int) else f"{number:,f}")

    def amount(self, amount: Money | Decimal) -> str:
        """Write an amount with no unit, to two decimals or as many as it takes to lose nothing."""
        if isinstance(amount, int):
            return self.figure(plain_km(amount))
        short = amount.quantize(Decimal("0.01"))
        return self.figure(short if short == amount else amount)

    def money(self, amount: Money | Decimal | None) -> str:
        return "" if amount is None else f"{self.amount(amount)} KM"

    def count(self, number: int, noun: Noun) -> str:
        """Count a noun that stands alone. A sentence that agrees with it needs `tr_count`."""
        return _COUNTED[noun](number)

    def duration(self, seconds: int) -> str:
        minutes, rest = divmod(seconds, 60)
        if not minutes:
            return f"{rest} s"
        return f"{self.figure(minutes)} min" + (f" {rest} s" if rest else "")

    def volume(self, kb: int, *, exact: bool = False) -> str:
        """With `exact`, as arithmetic needs, a larger unit is used only if it loses nothing."""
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
        month, year = self.month_name(day.month)[:3], day.year
        return tr(
            "{day} {month} {year}",
            "format",
            day=day.day,
            month=month,
            month_number=day.month,
            year=year,
        )

    def time(self, at: Instant | datetime | None) -> str:
        if at is None:
            return ""
        moment = local(at) if isinstance(at, int) else at
        return tr("{day} {time}", "format", day=self.day(moment), time=f"{moment:%H:%M}")

    def month_name(self, month: int) -> str:
        return tr(_MONTHS[month - 1])

    def month(self, period: str | None) -> str:
        """Put a period such as 2026-03 into words."""
        if not period:
            return ""
        year, month = period.split("-")
        name = self.month_name(int(month))
        return tr("{month} {year}", "format", month=name, month_number=int(month), year=year)

    def clause(self, clause: str | None) -> str:
        """Name a clause as a reader would cite it."""
        if clause is None:
            return tr("the ledger's own rule")
        terms, *prices, number = clause.split()
        if prices:
            part = marked("{terms} price list, part {n}")
        elif terms in _IN_ARTICLES:
            part = marked("{terms} terms, article {n}")
        else:
            part = marked("{terms} terms, clause {n}")
        return tr(part, terms=_TERMS.get(terms, terms), n=number)

    def short_clause(self, clause: str | None) -> str:
        """Name a clause briefly, for a narrow column."""
        terms, _, number = (clause or "").partition(" ")
        number = number.replace("prices", tr("prices", "part of the terms"))
        return f"{_TERMS.get(terms, terms).split(' ')[0]} {number}".strip()


def capital(text: str) -> str:
    return text if text.startswith(("mTON", "novotel")) else text[:1].upper() + text[1:]
