"""Taking a checkpoint: every story that a verdict may draw on is examined up to it."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from domain.calendar import Instant, day_of, month_of, months_between, start_of
from domain.events import facts
from domain.events.enums import Event
from domain.events.facts import BroughtForward, Fact
from domain.line.stored_line import packed
from domain.line.timeline import Timeline
from domain.registry.readings import READINGS
from domain.replay import Run
from domain.rules import Rules
from domain.terms.shared.presuming.clues import Presumption
from projections.reconcile.causes.naming import with_causes
from projections.reconcile.checkpoints.checkpoint import (
    Checkpoint,
    StoredPresumption,
    kinds_listed,
    refuse_the_far_reaching,
)
from projections.reconcile.compare.obstacles import NEIGHBOURLY, Obstacles
from projections.reconcile.debts import with_faults_taken, with_operators_debts
from projections.reconcile.examination import Examination
from projections.reconcile.memory import NeedsWholeHistory
from projections.reconcile.presume.past import Past, story_name
from projections.reconcile.presume.search import likeliest_story
from projections.reconcile.presume.story import Story
from projections.reconcile.standing import Branch, Standing


def checkpoint_at(
    at: Instant, timeline: Timeline, rules: Rules, last: tuple[Checkpoint, Past] | None = None
) -> Checkpoint:
    """The timeline is a whole subscription's, or the rest of one after the `last` checkpoint."""
    earlier, past = last or (None, None)
    before = [fact for fact in timeline.facts if fact.at < at]
    # The comparison is told only that the records go on.
    listed = timeline.with_timeline([*before, Fact(at=timeline.facts[-1].at, line="")])
    refuse_the_far_reaching(listed)
    plain = Story(listed, rules, at - 1, past=past, keeps=True)
    story = likeliest_story(plain)
    indexed = story.found.indexed
    is_unsettled = not indexed.has_start or Obstacles(indexed).left_is_assumed(at)
    if is_unsettled or any(_lasts(each, at) for each in story.presumed):
        raise NeedsWholeHistory("how the line began is not settled")
    told = dict(_all_told(story, plain))
    month = start_of(month_of(day_of(at - 1))[0])
    has_sums = _has_only_faults(story, list(told.values()), month)
    kinds = kinds_listed(listed) if story.presumed else set()
    return Checkpoint(
        story.clues.before(at),
        [StoredPresumption(e.kind, e.about, e.facts, e.clause, e.values) for e in story.presumed],
        {name: each.standing for name, each in told.items()},
        kinds.union(earlier.listed if earlier else ()),
        story.hints_at_lost_records or bool(earlier and earlier.had_such_hints),
        _lacks_a_month(listed) or bool(earlier and earlier.lacks_a_month),
        month if has_sums and not (earlier and earlier.at > month) else at,
    )


def _lasts(presumption: Presumption, at: Instant) -> bool:
    """Whether later records would be read differently for it, and not only replayed after it."""
    unsure = presumption.unsure
    return (
        bool(presumption.amended)
        or bool(unsure and unsure.end + NEIGHBOURLY > at)
        or any(fact.at >= at for fact in presumption.facts)
    )


def _lacks_a_month(timeline: Timeline) -> bool:
    every = (*filter(None, [timeline.brought_forward]), *timeline.facts)
    days = dict.fromkeys(day_of(fact.at) for fact in every)
    return any(months_between(*pair) > 1 for pair in pairwise(days))


class _Told(NamedTuple):
    standing: Standing
    branches: list[Examination]
    readings: set[str]  # those that any of its replays turned on


def _all_told(story: Story, plain: Story) -> Iterator[tuple[str, _Told]]:
    rules, every = story.rules, list(range(len(story.presumed)))
    likeliest = _told(story, names_causes=True)
    yield story_name(every, rules, rules), likeliest
    for name in likeliest.readings:
        for value in set(READINGS[name].values) - {rules.readings[name]}:
            other = rules.with_reading(name, value)
            yield story_name(every, other, rules), _told(story.under(other))
    for rest in {(), *(others for _, others in story.groups())} - {story.presumed}:
        places = list(map(story.presumed.index, rest))
        yield story_name(places, rules, rules), _told(story.with_only(rest, plain))


def _told(story: Story, *, names_causes: bool = False) -> _Told:
    examiner = story.examiner
    found = [examiner.by_the_terms, *([examiner.by_the_operator] if examiner.funds.departs else [])]
    for each in found if names_causes else ():
        with_causes(each.indexed, each.comparison)
    by_terms, *departed = (Branch(_carried(e.indexed.run), e.indexed.memory.kept) for e in found)
    indebted = _indebted(found[0], examiner.past)
    standing = Standing(
        by_terms,
        departed[0] if departed else None,
        examiner.funds.packed(story.end + 1),
        Branch(_carried(indebted)) if indebted else None,
    )
    runs = [*(each.indexed.run for each in found), *filter(None, [indebted])]
    return _Told(standing, found, {name for each in runs for name in each.line.consulted})


def _indebted(found: Examination, past: Standing) -> Run | None:
    indexed, faults = found.indexed, found.comparison.faults
    if indexed.is_prepaid or not found.comparison.so_far.number:
        return None
    if with_operators_debts(indexed, faults, past.indebted):
        raise NeedsWholeHistory("an order that the operator's own figures decided")
    return with_faults_taken(indexed, faults, past.indebted, indexed.end)


def _carried(replayed: Run) -> BroughtForward:
    timeline, line, _ = replayed
    line.claimed_renewals = []  # none is within a day of a checkpoint
    return BroughtForward(
        at=timeline.facts[-2].at,
        line=line.number,
        records_begin=timeline.records_begin,
        tariff=line.tariff_name or "",
        state=packed(line),
    )


def _has_only_faults(story: Story, told: list[_Told], month: Instant) -> bool:
    """Whether the recalled faults are all that an audit would count in this month so far."""
    branches = [branch for each in told for branch in each.branches]
    times = [each.claim.at for branch in branches for each in branch.comparison.skipped]
    times += (ground.at for branch in branches for ground in branch.grounds)
    for branch in told[0].branches:
        times += (finding.at for _, finding in branch.indexed.outcomes[Event.FINDING])
        times += (fact.at for fact in branch.indexed.facts if type(fact) is facts.Credited)
    only_opens = isinstance(story.listed.facts[-2], facts.Opened)
    is_plain = not (
        only_opens or story.hints_at_lost_records or (story.past and story.past.had_such_hints)
    )
    return is_plain and max(times, default=0) < month
