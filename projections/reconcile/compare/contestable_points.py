"""What the terms say should not have happened, though no figure is wrong."""

from collections.abc import Iterator

from domain.calendar import local
from domain.events import facts
from domain.events.enums import Event, Kind
from domain.events.outcomes import Contested, Outcome
from domain.line.timeline import Timeline
from domain.terms.regulation import (
    WESTERN_BALKANS,
    above_home_price,
    exit_after_rise,
    network_fees_too_soon,
)
from projections.columns import outcome_details, plain_details
from projections.reconcile.compare.notice_claims import missing_notices
from projections.reconcile.compare.over_limit import over_limit_in_holes, under_higher_levels
from projections.reconcile.comparison import Comparison, ContestablePoint, Values
from projections.reconcile.replay.replay_index import ReplayIndex

_CONTESTED = (Kind.OVER_LIMIT, Kind.BARRED_USAGE, Kind.WRONGFUL_SUSPENSION, Kind.LATE_ANSWER)
_CLOCKS_DIFFER = 2  # seconds
_WHOLE_NUMBER = len("+38761222333")  # a shorter one has digits hidden, or is a service's


def contestable_points(indexed: ReplayIndex, comparison: Comparison) -> list[ContestablePoint]:
    return [
        *_findings(indexed),
        *(_missing(notice, indexed) for notice in missing_notices(indexed)),
        *_listed_twice(indexed),
        *_beyond_findings(indexed),
        *over_limit_in_holes(indexed, comparison.in_range),
        *comparison.points,
    ]


def _findings(indexed: ReplayIndex) -> Iterator[ContestablePoint]:
    for _, finding in indexed.outcomes[Event.FINDING]:
        kind, amount = finding.kind or "", finding.amount
        if finding.at > indexed.end or kind not in _CONTESTED:
            continue
        fact = indexed.fact_at(finding.causes[0])
        if fact.seq < 0:
            continue  # it is only presumed
        if kind == Kind.BARRED_USAGE:
            amount = indexed.cost(fact)
            # The part above a limit is contested once, as that.
            if not amount or indexed.own_outcome(fact, Event.FINDING, Kind.OVER_LIMIT):
                continue
        values = outcome_details(finding)
        if kind == Kind.OVER_LIMIT:
            values |= under_higher_levels(indexed, finding)
        if "spend_unknown" in finding.assumes:
            values["spend_unknown"] = True
        yield ContestablePoint(finding.at, kind, amount, finding.clause, fact, values)


def _missing(notice: Outcome, indexed: ReplayIndex) -> ContestablePoint:
    values = outcome_details(notice) | {"notice": notice.kind, "item": notice.item}
    if notice.at > indexed.records_end:
        values["records_end"] = local(indexed.records_end)
    return ContestablePoint(notice.at, "missing_notice", None, notice.clause, None, values)


def _listed_twice(indexed: ReplayIndex) -> Iterator[ContestablePoint]:
    for first, record in _doubles(indexed.run.timeline):
        if record.at <= indexed.end and (cost := record.charged or indexed.cost(record)):
            values: Values = {"first": first.source, "overlaps": isinstance(record, facts.Called)}
            yield ContestablePoint(record.at, "listed_twice", cost, None, record, values)


def _doubles(timeline: Timeline) -> list[tuple[facts.Usage, facts.Usage]]:
    latest: dict[tuple[object, ...], facts.Usage] = {}
    found = []
    for record in timeline.facts:
        if type(record) is facts.Called:
            key: tuple[object, ...] = (record.to, record.direction, record.forwarded)
        elif record.id is None or not isinstance(record, facts.Usage) or record.to_minute:
            continue  # two messages alike are two messages, and a minute holds many sessions
        else:
            key = record.event, getattr(record, "to", None), getattr(record, "volume", None)
        if not (record.evidence or record.date_only):
            first, latest[key] = latest.get(key), record
            is_near = first and record.at <= first.at + getattr(first, "duration", 0)
            if first and is_near and _cannot_both_be(first, record):
                found.append((first, record))
    return found


def _cannot_both_be(first: facts.Usage, second: facts.Usage) -> bool:
    """A phone can hold two calls at once, but not two with the same number."""
    if not isinstance(first, facts.Called):
        return first.at == second.at and first.content() == second.content()
    if first.to is None or first.forwarded or len(first.to) < _WHOLE_NUMBER:
        return False
    may_be_later = 59 * (second.to_minute or not second.at % 60) + _CLOCKS_DIFFER
    return second.at + may_be_later < first.at + first.duration


def _beyond_findings(indexed: ReplayIndex) -> Iterator[ContestablePoint]:
    line = indexed.run.line
    points = [*indexed.run.trace.contested, *line.terms.open_points(line), *_by_regulation(indexed)]
    for at, kind, clause, cause, amount, details in points:
        if at <= indexed.end:
            fact = indexed.fact_at(cause)
            yield ContestablePoint(at, kind, amount, clause, fact, plain_details(details))


def _by_regulation(indexed: ReplayIndex) -> Iterator[Contested]:
    yield from network_fees_too_soon(indexed.beside_usage)
    prices, signed = indexed.rules.prices, 0
    for fact in indexed.facts:
        if isinstance(fact, facts.Usage) and fact.roaming in WESTERN_BALKANS:
            # What was charged above the operator's own list is a difference already.
            cost = indexed.cost(fact)
            charge = cost if fact.charged is None else min(fact.charged, cost)
            yield from above_home_price(fact, charge, indexed.tariff(fact.at), prices.at(fact.at))
        elif isinstance(fact, facts.Committed) and indexed.took_effect(fact):
            signed = fact.since or fact.at
        elif isinstance(fact, facts.Terminated):
            for charge_made in indexed.own.get(fact.seq, ()):
                yield from exit_after_rise(
                    charge_made, indexed.tariff(fact.at).name, signed, prices
                )
