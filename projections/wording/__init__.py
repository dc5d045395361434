"""Words for facts, outcomes and their arithmetic, in English and Bosnian."""

from domain.facts import Fact
from domain.outcomes import Outcome
from projections.wording.facts import describe_fact
from projections.wording.language import LANGUAGES, Language
from projections.wording.outcomes import describe_outcome

__all__ = ["LANGUAGES", "Language", "describe"]


def describe(item: Fact | Outcome, lang: str | Language = "en") -> str:
    """One short line, without its time or a charge's amount: tables have columns for those."""
    words = Language(lang) if isinstance(lang, str) else lang
    return describe_fact(item, words) if isinstance(item, Fact) else describe_outcome(item, words)
