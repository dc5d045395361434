"""The tariffs and plans that a line's usage can be tried on."""

from collections.abc import Sequence
from typing import NamedTuple

from domain.errors import InputError
from domain.line.terms_interface import terms_named
from domain.names import folded, remedy
from domain.prices.book import Edition, PriceBook
from domain.prices.tariff import Section
from domain.translation import tr

NO_PLAN = "none"
EVERY_OPERATOR = "all"


class Choice(NamedTuple):
    tariff: str
    plan: str | None  # a plan's name, NO_PLAN, or None to keep the orders as recorded

    @property
    def name(self) -> str:
        return f"{self.tariff}+{self.plan}" if self.plan else self.tariff


def choices(names: Sequence[str], current: str, book: PriceBook, edition: Edition) -> list[Choice]:
    """What the names stand for. With none, all that the line's own operator offers."""
    if not names:
        return _offered(book, edition, edition.tariff(current).operator)
    found = (choice for name in names for choice in _named(name, current, book, edition))
    return list(dict.fromkeys(found))


def tariff_named(name: str, book: PriceBook, edition: Edition) -> str:
    if found := _find(name, [edition.tariff(each) for each in book.terms]):
        return found
    raise InputError(
        tr('"{name}" is not a known tariff. {advice}', name=name, advice=remedy(name, book.terms))
    )


def has_plans(tariff: str, edition: Edition) -> bool:
    return terms_named(edition.tariff(tariff).terms).has_plans


def _offered(book: PriceBook, edition: Edition, operator: str | None) -> list[Choice]:
    found = []
    for tariff in map(edition.tariff, book.terms):
        if operator not in (None, tariff.operator):
            continue
        if has_plans(tariff.name, edition):
            plans = [plan.name for plan in edition.plans.values() if plan.is_for(tariff)]
            found += [Choice(tariff.name, plan) for plan in (NO_PLAN, *plans)]
        else:
            found.append(Choice(tariff.name, None))
    return found


def _named(name: str, current: str, book: PriceBook, edition: Edition) -> list[Choice]:
    if folded(name) == EVERY_OPERATOR:
        return _offered(book, edition, None)
    if tariff := _find(name, [edition.tariff(each) for each in book.terms]):
        return [Choice(tariff, None)]
    if "+" in name:
        tariff, _, plan = name.partition("+")
        return [Choice(tariff_named(tariff, book, edition), _plan_named(plan, edition))]
    plan = _plan_named(name, edition, *book.terms)
    offering = [choice for choice in _offered(book, edition, None) if choice.plan == plan]
    return [choice for choice in offering if choice.tariff == current] or offering


def _plan_named(name: str, edition: Edition, *tariffs: str) -> str:
    if folded(name) in (NO_PLAN, "noplan"):
        return NO_PLAN
    if found := _find(name, list(edition.plans.values())):
        return found
    what = tr("tariff or plan") if tariffs else tr("plan")
    advice = remedy(name, [*tariffs, *edition.plans, NO_PLAN])
    raise InputError(
        tr('"{name}" is not a known {what}. {advice}', name=name, what=what, advice=advice)
    )


def _find(name: str, sections: Sequence[Section]) -> str | None:
    for section in sections:
        if folded(name) in (folded(section.name), folded(section.get("title", default="")) or None):
            return section.name
    return None
