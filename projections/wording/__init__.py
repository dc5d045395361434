"""Words for facts, outcomes and their arithmetic, in English and Bosnian."""

from functools import cache

from domain.calendar import NEVER
from domain.events.facts import Fact
from domain.events.outcomes import Outcome
from domain.prices.book import PriceBook
from projections.wording.facts import describe_fact
from projections.wording.language import LANGUAGES, Language
from projections.wording.outcomes import describe_outcome

__all__ = ["LANGUAGES", "Language", "describe", "language"]

_SERVICES = {"mton": "mTON"}


def describe(item: Fact | Outcome, lang: str | Language = "en") -> str:
    """One short line, without its time or a charge's amount: tables have columns for those."""
    words = Language(lang) if isinstance(lang, str) else lang
    return describe_fact(item, words) if isinstance(item, Fact) else describe_outcome(item, words)


def language(code: str, prices: PriceBook, *, hides_keys: bool = False) -> Language:
    """A language that calls tariffs, plans and options as the price lists do."""

    @cache
    def title(name: str) -> str:
        latest = prices.at(NEVER - 1)
        if name in prices.names("tariffs"):
            return str(latest.tariff(name).get("title", default=name))
        offer = latest.plans.get(name) or latest.options.get(name)
        return str(offer.get("title", default=name)) if offer else _SERVICES.get(name, name)

    return Language(code, title, hides_keys=hides_keys)
