"""Words for facts, outcomes and their arithmetic, in English and Bosnian."""

from domain.calendar import NEVER
from domain.facts import Fact
from domain.outcomes import Outcome
from domain.prices.book import PriceBook
from projections.wording.facts import describe_fact
from projections.wording.language import LANGUAGES, Language
from projections.wording.outcomes import describe_outcome

__all__ = ["LANGUAGES", "Language", "describe", "language"]


def describe(item: Fact | Outcome, lang: str | Language = "en") -> str:
    """One short line, without its time or a charge's amount: tables have columns for those."""
    words = Language(lang) if isinstance(lang, str) else lang
    return describe_fact(item, words) if isinstance(item, Fact) else describe_outcome(item, words)


def language(code: str, prices: PriceBook) -> Language:
    """A language that calls tariffs, plans and options as the price lists do."""
    latest = prices.at(NEVER - 1)
    tariffs = {name: latest.tariff(name) for name in prices.names("tariffs")}
    sections = {**latest.options, **latest.plans, **tariffs}
    titles = {name: str(section.get("title", default=name)) for name, section in sections.items()}
    return Language(code, lambda name: titles.get(name, name))
