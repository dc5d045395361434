"""The same story under each other reading that its replay turned on."""

from collections.abc import Hashable, Iterator
from typing import NamedTuple

from domain.calendar import NEVER, Instant, day_of
from domain.events.facts import BalanceClaimed, BillClaimed, Usage
from domain.registry.readings import READINGS
from domain.rules import Rules
from projections.reconcile.compare.contestable_points import ContestablePoint
from projections.reconcile.compare.examination import Examination
from projections.reconcile.comparison import Fault, within_a_day
from projections.reconcile.explain.questions import is_a_question
from projections.reconcile.presume import story as stories
from projections.reconcile.presume.story import Story


class Alternative(NamedTuple):
    reading: str  # plan_expiry=end_of_day
    clause: str
    faults: list[Fault]
    points: list[ContestablePoint]
    removes: set[Hashable]  # by `identity`
    leaves: int  # faults, in the whole history


def identity(found: Fault | ContestablePoint) -> Hashable:
    if isinstance(found, Fault):
        return stories.identity(found)
    about = found.fact.seq if found.fact else day_of(found.at)
    return found.kind, found.values.get("notice"), about


def alternatives(story: Story, *, only_removing: bool = False) -> Iterator[Alternative]:
    """A reading that bears on nothing in the replay cannot change it, so it is not tried."""
    line, rules = story.found.indexed.run.line, story.rules
    for name, reading in READINGS.items():
        for value in reading.values if bears_from(story, name) <= line.now else ():
            if value == rules.readings[name]:
                continue
            other_rules = rules.with_reading(name, value)
            if only_removing and leaves_every_fault(story, name, other_rules):
                continue
            other = story.under(other_rules)
            faults = [f for f in other.found.comparison.faults if not is_a_question(f, other)]
            removes = _removed(story.found, other.found)
            yield Alternative(
                f"{name}={value}",
                reading.clause,
                faults,
                other.found.points,
                removes,
                len(other.found.comparison.faults),
            )


def bears_from(story: Story, reading: str) -> Instant:
    return story.found.indexed.run.line.consulted.get(reading, NEVER)


def leaves_every_fault(story: Story, reading: str, rules: Rules) -> bool:
    """Whether a replay that stops soon after the last wrong usage charge is enough to show that."""
    ours, start = story.found.comparison.faults, story.listed.facts[0].at
    if story.found.points or not ours or not all(isinstance(f.claim, Usage) for f in ours):
        return False
    end = within_a_day(ours[-1].at)[1]
    if end < bears_from(story, reading) and story.found.decides_alike:
        return True
    if 10 * (end - start) > 9 * (story.end - start):
        return False  # that is nearly the whole replay
    other = story.under(rules, end).found
    theirs = {identity(fault): fault.amount for fault in other.comparison.faults}
    pairs = ((fault.amount, theirs.get(identity(fault), 0)) for fault in ours)
    return other.decides_alike and all(was == now or 0 < was < now for was, now in pairs)


def _removed(found: Examination, other: Examination) -> set[Hashable]:
    staying = {*map(identity, other.comparison.faults), *map(identity, other.points)}
    staying |= {skipped.claim.seq for skipped in other.comparison.skipped}
    # A gap in a total that only moves to another claim is not removed.
    shrinks = other.comparison.faults_size < found.comparison.faults_size
    faults = [
        fault
        for fault in found.comparison.faults
        if shrinks or not isinstance(fault.claim, BalanceClaimed | BillClaimed)
    ]
    return {*map(identity, faults), *map(identity, found.points)} - staying
