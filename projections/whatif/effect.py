"""How two replays of one line differ: in the outcomes, and in the state at the end."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime
from decimal import Decimal

from attrs import frozen

from domain.calendar import local
from domain.events.facts import Fact
from domain.events.outcomes import Outcome
from domain.line.timeline import Timeline
from domain.money import Money, to_km
from domain.replay import Run
from domain.translation import spoken, tr
from projections.summary import LineSummary, summarise
from projections.wording.describing import describe
from projections.wording.language import Language

# They follow every change of a balance or an allowance, and move no money.
_ECHOES = ("notified", "forfeited")


@frozen
class NamedFact:
    at: datetime
    event: str
    description: str
    source: str
    reference: str | None


@frozen
class MovedOutcome:
    at: datetime
    change: str  # added, removed or changed
    event: str
    kind: str | None
    description: str
    before: Decimal | None
    after: Decimal | None
    clause: str | None
    source: str | None  # of the nearest fact behind it


@frozen
class MovedFigure:
    name: str
    before: str | None
    after: str | None


@frozen(kw_only=True)
class Effect:
    balance: Decimal  # by how much it moved
    charges: Decimal  # by how much their sum moved
    figures: tuple[MovedFigure, ...]
    outcomes: tuple[MovedOutcome, ...]


def named(fact: Fact, timeline: Timeline) -> NamedFact:
    reference = timeline.references.get(fact.seq)
    return NamedFact(local(fact.at), fact.event, describe(fact), fact.source, reference)


def effect(before: Run, after: Run) -> Effect:
    """The two must number their facts alike."""
    old, new = _figures(summarise(before.line)), _figures(summarise(after.line))
    return Effect(
        balance=to_km(after.line.balance - before.line.balance),
        charges=to_km(sum(after.line.totals.values()) - sum(before.line.totals.values())),
        figures=tuple(MovedFigure(k, old[k], new[k]) for k in old if old[k] != new[k]),
        outcomes=tuple(sorted(_moved(before, after), key=lambda each: each.at)),
    )


def _figures(line: LineSummary) -> dict[str, str | None]:
    plan, commitment, limit = line.plan, line.commitment, line.limit
    left = {"seconds": line.left.seconds, "sms": line.left.sms, "kb": line.left.kb}
    state = "until" if plan and plan.state == "active" else "lapsed"
    figures = {
        "number": line.line,
        "status": line.status,
        "tariff": line.tariff,
        "holder": line.holder,
        "balance": spoken().number(str(line.balance))
        + ("" if line.complete else tr(" (incomplete)")),
        "plan": plan and f"{plan.name}, {state} {plan.until:%Y-%m-%d %H:%M}",
        "left": Language().allowance(left) or None,
        "commitment_ends": commitment and commitment.ends,
        "exit_fee": commitment
        and (tr("unknown") if commitment.exit_fee is None else commitment.exit_fee),
        "limit": limit and limit.level,
        "mton": line.mton and line.mton.state,
    }
    return {name: None if value is None else str(value) for name, value in figures.items()}


def _by_identity(replayed: Run) -> dict[tuple[object, ...], list[Outcome]]:
    found: dict[tuple[object, ...], list[Outcome]] = defaultdict(list)
    for each in replayed.trace.outcomes:
        if each.event not in _ECHOES:
            found[each.at, each.event, each.kind, each.item, each.own and each.causes[:1]].append(
                each
            )
    return found


def _moved(before: Run, after: Run) -> Iterator[MovedOutcome]:
    old, new = _by_identity(before), _by_identity(after)
    for identity in old | new:
        were, are = old.get(identity, []), new.get(identity, [])
        for was, now in zip(were, are, strict=False):
            if was.amount != now.amount:
                yield _movement("changed", now, after, was.amount, now.amount)
        for was in were[len(are) :]:
            yield _movement("removed", was, before, was.amount, None)
        for now in are[len(were) :]:
            yield _movement("added", now, after, None, now.amount)


def _movement(
    change: str, outcome: Outcome, replayed: Run, before: Money | None, after: Money | None
) -> MovedOutcome:
    cause = replayed.timeline.by_seq.get(outcome.causes[0]) if outcome.causes else None
    return MovedOutcome(
        local(outcome.at), change, outcome.event, outcome.kind, describe(outcome),
        None if before is None else to_km(before), None if after is None else to_km(after),
        outcome.clause, cause.source if cause else None,
    )  # fmt: skip
