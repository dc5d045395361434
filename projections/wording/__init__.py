"""Words for facts, outcomes and their arithmetic, in the language being spoken."""

from functools import cache

from domain.calendar import NEVER
from domain.events.facts import Fact
from domain.events.outcomes import Outcome
from domain.prices.book import PriceBook
from projections.wording.fact_words import describe_fact
from projections.wording.language import Language
from projections.wording.outcome_words import describe_outcome

__all__ = ["Language", "describe", "words_for"]

_SERVICES = {"mton": "mTON"}


def describe(item: Fact | Outcome, words: Language | None = None) -> str:
    """Describe it in a short line. Its time and a charge's amount are left to a table's columns."""
    words = words or Language()
    return describe_fact(item, words) if isinstance(item, Fact) else describe_outcome(item, words)


def words_for(prices: PriceBook, *, hides_keys: bool = False) -> Language:
    """Return words that call tariffs, plans and options as the price lists do."""

    @cache
    def title(name: str) -> str:
        latest = prices.at(NEVER - 1)
        if name in prices.names("tariffs"):
            return str(latest.tariff(name).get("title", default=name))
        offer = latest.plans.get(name) or latest.options.get(name)
        return str(offer.get("title", default=name)) if offer else _SERVICES.get(name, name)

    return Language(title=title, hides_keys=hides_keys)
