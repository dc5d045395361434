"""What an audit is asked to look at."""

import re
from collections.abc import Iterable, Mapping
from functools import cached_property

from attrs import evolve, frozen

from domain.calendar import Instant, first_day, period_of
from domain.errors import InputError
from domain.names import folded, remedy
from domain.prices.book import PriceBook
from domain.terms.catalogue import CLAUSES, TEXTS
from domain.translation import tr
from projections.reconcile.window import Window
from projections.wording.outcome_words import OBJECTIONS
from projections.wording.verdicts import CAUSES, GROUNDS

UNPAID_GIFT = "unpaid_gift"
KINDS = tuple(dict.fromkeys((*CAUSES, *GROUNDS, *OBJECTIONS, UNPAID_GIFT)))


@frozen(kw_only=True, slots=False)
class Scope:
    """An empty set lets everything through."""

    at: Instant | None = None
    start: Instant | None = None
    end: Instant | None = None
    months: frozenset[str] = frozenset()
    kinds: frozenset[str] = frozenset()
    clauses: frozenset[str] = frozenset()
    tariffs: frozenset[str] = frozenset()
    ending_within: int = 30  # days
    near_limit: int = 80  # percent
    top: int | None = 10

    def __attrs_post_init__(self) -> None:
        if self.ending_within < 0:
            raise InputError(tr("--ending-within is a number of days, such as 30."))
        if not 0 <= self.near_limit <= 100:
            raise InputError(tr("--near-limit is a percentage from 0 to 100, such as 80."))
        if self.top is not None and self.top < 1:
            raise InputError(tr("--top must be 1 or more. For whole lists give --all."))

    @cached_property
    def window(self) -> Window:
        return Window.between(self.start, self.end, self.months)

    @cached_property
    def month_before(self) -> "Scope | None":
        """What to compare with, if the audit is of one whole month."""
        if len(self.months) != 1 or self.start is not None or self.end is not None:
            return None
        return evolve(self, months=frozenset([period_of(first_day(min(self.months)) - 1)]))

    @cached_property
    def reach(self) -> Instant:
        """The first instant that the audit reports on."""
        return (self.month_before or self).window.first_instant

    def spans(self, at: Instant) -> bool:
        return (self.start is None or self.start <= at) and (self.end is None or at <= self.end)

    def takes(self, kind: str, clause: str | None, tariff: str | None, month: str) -> bool:
        return (
            (not self.kinds or kind in self.kinds)
            and (not self.clauses or clause in self.clauses)
            and (not self.months or month in self.months)
            and self.takes_tariff(tariff)
        )

    def takes_tariff(self, tariff: str | None) -> bool:
        return not self.tariffs or tariff in self.tariffs


def months_named(names: Iterable[str]) -> frozenset[str]:
    months = frozenset(name.strip() for name in names)
    for month in months:
        if not re.fullmatch(r"[0-9]{4}-(0[1-9]|1[0-2])", month):
            raise InputError(
                tr('--month: "{month}" is not a month. Write it as 2026-06.', month=month)
            )
    return months


def kinds_named(names: Iterable[str]) -> frozenset[str]:
    return _named(names, {kind: [kind] for kind in KINDS}, "--kind", tr("kind"))


def clauses_named(names: Iterable[str]) -> frozenset[str]:
    """A text's name stands for all of its clauses."""
    known = {text: [each for each in CLAUSES if each.startswith(f"{text} ")] for text in TEXTS}
    return _named(names, known | {clause: [clause] for clause in CLAUSES}, "--clause", tr("clause"))


def tariffs_named(names: Iterable[str], book: PriceBook) -> frozenset[str]:
    """An operator's name stands for all of its tariffs."""
    known: dict[str, list[str]] = {}
    for name in book.terms:
        tariff = book.at(0).tariff(name)
        known[name] = [name]
        if folded(title := tariff.get("title", default=name)) != folded(name):
            known[title] = [name]
        known.setdefault(tariff.operator or name, []).append(name)
    return _named(names, known, "--on-tariff", tr("tariff or operator"))


def _named(
    names: Iterable[str], known: Mapping[str, list[str]], option: str, what: str
) -> frozenset[str]:
    """A misspelt filter would match nothing, and that would look like a clean audit."""
    by_fold = {folded(name): meant for name, meant in known.items()}
    found: set[str] = set()
    for name in names:
        if folded(name) not in by_fold:
            raise InputError(
                tr(
                    '{option}: "{name}" is not a known {what}. {advice}',
                    option=option,
                    name=name,
                    what=what,
                    advice=remedy(name, known),
                )
            )
        found.update(by_fold[folded(name)])
    return frozenset(found)
