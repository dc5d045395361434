"""Words for reports, in the language being spoken."""

from functools import cache

from domain.calendar import NEVER
from domain.prices.book import PriceBook
from projections.wording.language import Language

__all__ = ["Language", "words_for"]

_SERVICES = {"mton": "mTON"}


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
