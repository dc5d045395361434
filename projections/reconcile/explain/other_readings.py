"""The same story under each other reading that its replay turned on."""

from collections.abc import Hashable, Iterator
from typing import NamedTuple

from domain.calendar import NEVER, Instant
from domain.events.facts import BalanceClaimed, BillClaimed, Usage
from domain.registry.readings import READINGS
from domain.rules import Rules
from domain.terms.shared.presuming.allowance_signs import turns_on_a_plan
from projections.reconcile.compare.examination import Examination
from projections.reconcile.comparison import ContestablePoint, Fault, identities, within_a_day
from projections.reconcile.presume.decisions import as_decided
from projections.reconcile.presume.story import Story
from projections.reconcile.replay.replay_index import ReplayIndex


class Alternative(NamedTuple):
    reading: str  # plan_expiry=end_of_day
    clause: str
    faults: list[Fault]
    points: list[ContestablePoint]
    removes: set[Hashable]  # by `identity`


def alternatives(story: Story, removals_from: Instant | None = None) -> list[Alternative]:
    """Return the story's faults and points under each reading that may change them.

    With `removals_from`, only a reading that may remove something from that time on is tried.
    """
    if removals_from is None:
        return [_alternative(story, name, rules) for name, rules in _other_readings(story)]
    found = story.found
    later = [each for each in found.comparison.faults if each.at >= removals_from]
    faults = [each for each in later if not stands_under_every_reading(each, found.indexed)]
    has_points = any(each.at >= removals_from for each in found.points)
    return [
        _alternative(story, name, rules)
        for name, rules in (_other_readings(story) if faults or has_points else ())
        if has_points or not leaves_every_fault(story, faults, name, rules)
    ]


def stands_under_every_reading(fault: Fault, indexed: ReplayIndex) -> bool:
    """A record that already pays its one price in full cannot come to cost more."""
    rating = indexed.ratings.get(fault.claim.seq) if fault.claim and fault.amount > 0 else None
    if rating is None or rating.price is None or getattr(fault.claim, "text", None):
        return False
    return not (rating.draws or rating.free or turns_on_a_plan(rating.price))


def _other_readings(story: Story) -> Iterator[tuple[str, Rules]]:
    """A reading that bears on nothing in the replay cannot change it, so it is not tried."""
    for name, reading in READINGS.items():
        if bears_from(story, name) <= story.found.indexed.run.line.now:
            others = (value for value in reading.values if value != story.rules.readings[name])
            yield from ((name, story.rules.with_reading(name, value)) for value in others)


def _alternative(story: Story, name: str, rules: Rules) -> Alternative:
    other = as_decided(story.under(rules)).found
    reading, removes = f"{name}={rules.readings[name]}", _removed(story.found, other)
    return Alternative(
        reading, READINGS[name].clause, other.comparison.faults, other.points, removes
    )


def bears_from(story: Story, reading: str) -> Instant:
    """A knock-on is measured against the replay by the terms alone, so that one counts too."""
    runs = story.found.indexed.run, story.found.by_terms
    return min(each.line.consulted.get(reading, NEVER) for each in runs)


def leaves_every_fault(story: Story, ours: list[Fault], reading: str, rules: Rules) -> bool:
    """Whether a replay that stops soon after the last wrong usage charge is enough to show that."""
    if not all(isinstance(fault.claim, Usage) for fault in ours):
        return False
    start, end = story.listed.facts[0].at, within_a_day(ours[-1].at)[1]
    if end < bears_from(story, reading) and story.found.decides_alike:
        return True
    if 10 * (end - start) > 9 * (story.end - start):
        return False  # that is nearly the whole replay
    other = story.under(rules, end).found
    theirs = {fault.identity: fault.amount for fault in other.comparison.faults}
    pairs = ((fault.amount, theirs.get(fault.identity, 0)) for fault in ours)
    return other.decides_alike and all(was == now or 0 < was < now for was, now in pairs)


def _removed(found: Examination, other: Examination) -> set[Hashable]:
    staying = identities(other.comparison.faults, other.points)
    staying |= {skipped.claim.seq for skipped in other.comparison.skipped}
    # A gap in a total that only moves to another claim is not removed.
    shrinks = other.comparison.faults_size < found.comparison.faults_size
    faults = [
        fault
        for fault in found.comparison.faults
        if shrinks or not isinstance(fault.claim, BalanceClaimed | BillClaimed)
    ]
    return identities(faults, found.points) - staying
