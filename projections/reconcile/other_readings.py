"""The same story under each other reading that its replay turned on."""

from collections.abc import Hashable, Iterator
from typing import NamedTuple

from domain.calendar import day_of
from domain.events.facts import BalanceClaimed, BillClaimed
from domain.registry.readings import READINGS
from projections.reconcile.compare.contestable_points import Ground
from projections.reconcile.examination import Examination, weight
from projections.reconcile.presume import story as stories
from projections.reconcile.presume.questions import is_a_question
from projections.reconcile.presume.story import Story
from projections.reconcile.replay_index import Fault


class Alternative(NamedTuple):
    reading: str  # plan_expiry=end_of_day
    clause: str
    faults: list[Fault]
    grounds: list[Ground]
    removes: set[Hashable]  # by `identity`


def identity(found: Fault | Ground) -> Hashable:
    if isinstance(found, Fault):
        return stories.identity(found)
    about = found.fact.seq if found.fact else day_of(found.at)
    return found.kind, found.values.get("notice"), about


def alternatives(story: Story) -> Iterator[Alternative]:
    """A reading that the replay never consulted cannot change it, so it is not tried."""
    consulted, rules = story.found.indexed.run.line.consulted, story.rules
    for name, reading in READINGS.items():
        for value in reading.values if name in consulted else ():
            if value != rules.readings[name]:
                other = story.under(rules.with_reading(name, value))
                faults = [f for f in other.found.comparison.faults if not is_a_question(f, other)]
                removes = _removed(story.found, other.found)
                yield Alternative(
                    f"{name}={value}", reading.clause, faults, other.found.grounds, removes
                )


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
