"""From what someone asks about to the facts and outcomes that they mean."""

import re
from typing import NamedTuple

from domain.calendar import DAY_SECONDS, Instant, local
from domain.events.enums import Event, Kind
from domain.events.facts import EVENTS, Fact
from domain.events.outcomes import Outcome, Penalty
from domain.line.timeline import Timeline
from domain.replay import Run
from projections.wording.outcome_words import OBJECTIONS, OUTCOMES

FIGURES = ("balance", "bill", "exit_fee")
_OUTCOME_WORDS = {word for key in OUTCOMES for word in key.split("::")[0].split(":")}
WORDS = (*FIGURES, *sorted({*_OUTCOME_WORDS, *OBJECTIONS, *EVENTS, "finding", "refusal", "lapse"}))
# People ask for what happened. These facts only order it or report it.
_OUTCOME_FOR = {"renewal": "renewed", "lapse": "lapsed"}


class Span(NamedTuple):
    first: Instant
    last: Instant

    def holds(self, at: Instant) -> bool:
        return self.first <= at <= self.last

    @property
    def is_month(self) -> bool:
        return self.last - self.first > 27 * DAY_SECONDS


def word_for(what: str) -> str | None:
    """The event, kind or figure that someone means, however they join its words."""
    word = re.sub(r"[ -]", "_", what.strip().lower())
    return next((each for each in (word, word.removesuffix("s")) if each in WORDS), None)


def facts_named(timeline: Timeline, name: str) -> list[Fact]:
    """By the source's id, the ledger's reference, file:row, or a row's bare number."""
    if named := timeline.named(name):
        return named
    recorded, references = timeline.recorded, timeline.references
    if voids := [fact for fact in recorded if name in (fact.id, references[fact.seq])]:
        return voids
    found = re.fullmatch(r"(?:(.*):|row +)?([0-9]{1,12})", name)
    if not found:
        return []
    file, row = _base_name(found[1] or ""), int(found[2])
    in_row = [fact for fact in recorded if row and fact.row == row]
    exact = [fact for fact in in_row if fact.source == name]
    return exact or [fact for fact in in_row if file in ("", _base_name(fact.file))]


def items_called(run: Run, word: str | None, span: Span | None) -> list[Fact | Outcome]:
    """Those of one event or kind, or in one span of time, or both."""
    items = [
        item for at, item, _, _ in run.trace.entries if span is None or _within(item, at, span)
    ]
    if word is None:
        listed = {item.seq for item in items if isinstance(item, Fact)}
        return [item for item in items if isinstance(item, Fact) or _stands_alone(item, listed)]
    return _answering_to(word, items)


def _answering_to(word: str, items: list[Fact | Outcome]) -> list[Fact | Outcome]:
    """A renewal is both the operator's claim and the outcome that the terms give."""
    names_facts = word in EVENTS and word != "charge"
    facts = [e for e in items if isinstance(e, Fact) and e.event == word] if names_facts else []
    if names_facts and word not in _OUTCOME_FOR:
        return [*facts]
    return [*facts, *_outcomes_called(_OUTCOME_FOR.get(word, word), items)]


def _outcomes_called(word: str, items: list[Fact | Outcome]) -> list[Fact | Outcome]:
    if word == "renewed":
        return list(filter(_is_renewal, items))
    return [item for item in items if isinstance(item, Outcome) and _is_called(item, word)]


def _base_name(path: str) -> str:
    return re.split(r"[/\\]", path)[-1].casefold()


def _within(item: Fact | Outcome, at: Instant, span: Span) -> bool:
    """A month's fee or minimum is charged as the next begins, and is asked for by its own month."""
    if span.is_month and isinstance(item, Outcome) and re.fullmatch(r"\d{4}-\d\d", item.item or ""):
        return item.item == f"{local(span.first):%Y-%m}"
    return span.holds(at)


def _stands_alone(outcome: Outcome, listed: set[int]) -> bool:
    """A fact's own outcomes are explained with it, and a renewal with its charge."""
    return outcome.event != Event.RENEWED and not (outcome.own and outcome.causes[0] in listed)


def _is_renewal(item: Fact | Outcome) -> bool:
    if not isinstance(item, Outcome) or item.event != Event.CHARGE:
        return False
    return item.kind in (Kind.PLAN, Kind.OPTION, Kind.MTON_FEE) and not item.own


def _is_called(outcome: Outcome, word: str) -> bool:
    if word == "penalty":
        return isinstance(outcome.working, Penalty)
    return word == outcome.event or (word == outcome.kind and outcome.event != Event.RENEWED)
