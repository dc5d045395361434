"""A fact or an outcome in one short line."""

from domain.events.facts import Fact
from domain.events.outcomes import Outcome
from projections.wording.fact_words import describe_fact
from projections.wording.language import Language
from projections.wording.outcome_words import describe_outcome


def describe(item: Fact | Outcome, words: Language | None = None) -> str:
    """Describe it in a short line. Its time and a charge's amount are left to a table's columns."""
    words = words or Language()
    return describe_fact(item, words) if isinstance(item, Fact) else describe_outcome(item, words)
