"""What changed on a line between two states of the ledger, and which additions changed it."""

from collections.abc import Callable, Iterator, Sequence
from datetime import datetime
from decimal import Decimal
from typing import NamedTuple

from attrs import frozen

from domain.calendar import Instant, local
from domain.events.facts import CLAIM, Fact, Voided
from domain.line.timeline import Timeline
from domain.replay import Run, replay, run, subscriptions
from domain.rules import Rules
from projections.caveats import caveats
from projections.columns import recorded_time
from projections.reconcile.verdict import examine_subscription
from projections.whatif.effect import Effect, NamedFact, effect, named

_MOST_STEPS = 30  # each takes a replay, so the earliest of more are taken together


class Pricing(NamedTuple):
    """The rules from the moment that a price list was added."""

    added: int
    name: str
    rules: Rules


class Span(NamedTuple):
    """`added` orders facts as the ledger took them, and what comes after `since` is new."""

    since: int
    added: Callable[[Fact], int]
    rules: Rules  # as they were then
    pricings: Sequence[Pricing] = ()
    is_timed: bool = True  # `added` gives microseconds since 1970


@frozen(kw_only=True)
class Addition:
    """One import, fact, void or price list, and what it changed of all that came before it."""

    recorded: datetime | None
    sources: tuple[str, ...]
    price_lists: tuple[str, ...]
    facts: tuple[NamedFact, ...]
    late: int  # how many of `facts` are dated before one that the line already had
    voided: tuple[NamedFact, ...]
    effect: Effect


@frozen(kw_only=True)
class LineChanges:
    line: str
    at: datetime  # both states are replayed to this moment, so time itself changes nothing
    is_new: bool
    effect: Effect
    overcharged_before: Decimal | None  # None if the operator's records claim nothing
    overcharged_after: Decimal | None
    additions: tuple[Addition, ...]  # their changes of the balance add up to the whole
    caveats: tuple[str, ...]


def changes(span: Span, at: Instant | None, timeline: Timeline, rules: Rules) -> list[LineChanges]:
    """Return the changes of each subscription that was added to, or that a price list changed."""
    new = {span.added(fact) for fact in timeline.recorded} | {p.added for p in span.pricings}
    steps = sorted(moment for moment in new if moment > span.since)[-_MOST_STEPS:]
    if not steps:
        return []
    at = replay(timeline, rules).now if at is None else at
    own = subscriptions(timeline, rules, at)
    return list(filter(None, (_changes_of(each, span, steps, at) for each in own)))


def _changes_of(
    timeline: Timeline, span: Span, steps: list[int], at: Instant
) -> LineChanges | None:
    first = last = _as_known(timeline, span, span.since, at)
    additions = []
    for since, until in zip([span.since, *steps], steps, strict=False):
        before, last = last, _as_known(timeline, span, until, at)
        addition = _addition(span, since, until, before, last)
        if addition.facts or addition.voided or addition.effect.outcomes or addition.effect.figures:
            additions.append(addition)
    if not additions:
        return None
    has_claims = any(fact.rank == CLAIM or fact.charged is not None for fact in timeline.facts)
    return LineChanges(
        line=last.line.number,
        at=local(at),
        is_new=not first.timeline.recorded,
        effect=effect(first, last),
        overcharged_before=_overcharged(first, at) if has_claims else None,
        overcharged_after=_overcharged(last, at) if has_claims else None,
        additions=tuple(additions),
        caveats=tuple(caveats(last.line)),
    )


def _as_known(timeline: Timeline, span: Span, moment: int, at: Instant) -> Run:
    rules = [span.rules, *(each.rules for each in span.pricings if each.added <= moment)][-1]
    known = [fact for fact in timeline.recorded if span.added(fact) <= moment]
    return run(timeline.with_facts(known, rules.prices), rules, at)


def _addition(span: Span, since: int, until: int, before: Run, after: Run) -> Addition:
    timeline = after.timeline
    added = [fact for fact in timeline.recorded if span.added(fact) > since]
    facts = [fact for fact in added if not isinstance(fact, Voided)]
    latest = max((fact.at for fact in before.timeline.facts), default=0)
    return Addition(
        recorded=recorded_time(until) if span.is_timed else None,
        sources=tuple(dict.fromkeys(fact.file for fact in added)),
        price_lists=tuple(each.name for each in span.pricings if since < each.added <= until),
        facts=tuple(named(fact, timeline) for fact in facts),
        late=sum(fact.at < latest for fact in facts),
        voided=tuple(_newly_void(before.timeline, timeline)),
        effect=effect(before, after),
    )


def _newly_void(before: Timeline, after: Timeline) -> Iterator[NamedFact]:
    for seq in sorted(after.voided.keys() - before.voided.keys()):
        yield named(after.by_seq[seq], after)


def _overcharged(replayed: Run, at: Instant) -> Decimal:
    examined = examine_subscription(replayed.timeline, replayed.line.rules, at, readings=False)
    return examined.reconciled.overcharged
