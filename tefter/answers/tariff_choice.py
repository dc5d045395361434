"""The tariffs that a line with no start of its own may be on, and the one that its charges fit."""

from attrs import frozen

from domain.calendar import NEVER
from domain.errors import InputError
from domain.events.facts import START
from domain.line.timeline import Opening, Timeline
from domain.prices.book import PriceBook
from domain.registry.operators import OPERATORS
from projections.reconcile.presume.search import likeliest_story
from projections.reconcile.presume.story import Story
from tefter.view import View


@frozen
class TariffChoice:
    line: str
    tariffs: tuple[str, ...]  # those of the operator that has the number's prefix come first
    best: str | None  # None unless one fits better than every other


def tariff_choice(view: View, line: str | None) -> TariffChoice | None:
    """Return None unless there is one line, and it needs a tariff."""
    try:
        timeline = view.timeline(line)
    except InputError:
        return None
    if not timeline.facts or any(fact.rank == START for fact in timeline.facts):
        return None
    prices, end = view.rules.prices, timeline.facts[-1].at
    edition = prices.at(end)
    network = edition.destination(timeline.number, None).network
    names = sorted(prices.terms, key=lambda name: edition.tariff(name).operator != network)
    fits = {}
    for name in (each for each in names if edition.tariff(each).operator == network):
        opened = Timeline(timeline.number, timeline.recorded, prices, Opening(name))
        story = likeliest_story(Story(opened, view.rules, end))
        fits[name] = -len(story.found.checked), story.weight
    best = [name for name in fits if fits[name] == min(fits.values()) and fits[name][0]]
    return TariffChoice(timeline.number, tuple(names), best[0] if len(best) == 1 else None)


def tariffs_by_operator(prices: PriceBook) -> dict[str, list[str]]:
    found: dict[str, list[str]] = {}
    for name in prices.terms:
        operator = prices.at(NEVER - 1).tariff(name).operator
        found.setdefault(OPERATORS[operator].name if operator else "", []).append(name)
    return found
