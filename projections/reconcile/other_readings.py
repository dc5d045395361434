"""The same claims under each other reading of the terms."""

from collections.abc import Hashable, Iterator
from typing import NamedTuple

from domain.calendar import day_of
from domain.events.facts import BalanceClaimed, BillClaimed
from domain.prices.schema import OPERATORS
from domain.replay import run
from domain.terms.readings import READINGS
from projections.reconcile.compare.contestable_points import Ground
from projections.reconcile.compare.replay_index import Fault
from projections.reconcile.examination import Examination, examine, weight


class Alternative(NamedTuple):
    reading: str  # plan_expiry=end_of_day
    clause: str
    faults: list[Fault]
    removes: set[Hashable]  # by `identity`


def identity(found: Fault | Ground) -> Hashable:
    """What stays the same when another reading moves a renewal by some hours."""
    if isinstance(found, Fault):
        return found.claim.seq if found.claim else ("renewal", day_of(found.at))
    return (
        found.kind,
        found.values.get("notice"),
        found.fact.seq if found.fact else day_of(found.at),
    )


def alternatives(found: Examination) -> Iterator[Alternative]:
    indexed = found.indexed
    operators = {OPERATORS.get(terms) for terms in indexed.run.line.first_under}
    for name, reading in READINGS.items():
        if OPERATORS.get(reading.clause.split()[0]) not in operators:
            continue
        for value in reading.values.keys() - {indexed.rules.readings[name]}:
            rules = indexed.rules.with_reading(name, value)
            replayed = run(indexed.run.timeline, rules, indexed.end)
            other = examine(replayed, rules, indexed.end, guess=False)
            removes = _removed(found, other)
            yield Alternative(f"{name}={value}", reading.clause, other.comparison.faults, removes)


def _removed(found: Examination, other: Examination) -> set[Hashable]:
    staying = {*map(identity, other.comparison.faults), *map(identity, other.grounds)}
    staying |= {skipped.claim.seq for skipped in other.comparison.skipped}
    # A gap in a total that only moves to another claim is not removed.
    shrinks = weight(other.comparison.faults)[1] < weight(found.comparison.faults)[1]
    faults = [
        fault
        for fault in found.comparison.faults
        if shrinks or not isinstance(fault.claim, BalanceClaimed | BillClaimed)
    ]
    return {*map(identity, faults), *map(identity, found.grounds)} - staying
