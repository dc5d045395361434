"""Whether another tariff fits the operator's figures better than the one that was given."""

from msgspec.structs import replace

from domain.events import facts
from domain.events.enums import Basis
from projections.reconcile.presume.search import likeliest_story
from projections.reconcile.presume.story import FIGURE, Story

_LEAST_FIGURES = 2


def better_tariff(story: Story) -> str | None:
    """Return a tariff of the same operator under which at most half as much is wrong."""
    start, rules = story.found.indexed.first_start, story.rules
    if not isinstance(start, facts.Opened) or not start.implied:
        return None
    if Basis.INFERRED in story.found.indexed.run.line.bases:
        # The usual prices that stand in for assumed ones would hide another tariff's.
        story = story.under(rules := rules._replace(prices=rules.prices.without_inferred))
    if story.weight < _LEAST_FIGURES * FIGURE:
        return None
    edition, weights = rules.prices.at(start.at), {}
    given, checked = edition.tariff(start.tariff), len(story.found.checked)
    for name in rules.prices.terms:
        if name != given.name and edition.tariff(name).operator == given.operator:
            listed = story.listed.with_timeline([_on(name, fact) for fact in story.listed.facts])
            other = likeliest_story(Story(listed, rules, story.end))
            if len(other.found.checked) >= checked and len(other.presumed) <= len(story.presumed):
                weights[name] = other.weight
    best = min(weights, key=weights.__getitem__, default=None)
    return best if best and 2 * weights[best] <= story.weight else None


def _on(tariff: str, fact: facts.Fact) -> facts.Fact:
    return replace(fact, tariff=tariff) if isinstance(fact, facts.Opened) and fact.implied else fact
