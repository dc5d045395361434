"""What is said of a story: the cause of each fault, the refunds, the questions, other readings."""

from operator import attrgetter
from typing import NamedTuple

from domain.events.facts import Upheld
from domain.rules import Rules
from projections.causes.costing import Cost
from projections.reconcile.comparison import ContestablePoint, Fault
from projections.reconcile.explain.naming import with_causes
from projections.reconcile.explain.other_tariff import better_tariff
from projections.reconcile.explain.questions import OpenQuestion, open_questions
from projections.reconcile.explain.root_causes import with_root_causes
from projections.reconcile.explain.upheld_points import with_upheld
from projections.reconcile.presume.story import Story
from projections.reconcile.refunds import Excess, with_refunds


class Explanation(NamedTuple):
    """Of a subscription's whole history. A report takes a window of it."""

    faults: list[Fault]
    points: list[ContestablePoint]
    questions: list[OpenQuestion]
    other_tariff: str | None  # one that fits the figures better than the one given
    costs: list[Cost]  # of each root cause that touches the line
    excess_refunds: list[Excess]
    if_stamped_at_start: list[Fault] | None = None  # given where calls are taken as stamped at end


def explained(story: Story, plain: Story, terms: Rules) -> Explanation:
    """`plain` is the story of the same records with nothing presumed.

    Both are under the operator's rules, which are the `terms` with their root causes.
    """
    indexed = story.found.indexed
    faults = with_causes(indexed, story.found.comparison)
    faults, points, costs = with_root_causes(story.found, terms, faults)
    questions = open_questions(story, plain)
    if Upheld in indexed.run.timeline.kinds:
        upheld, points, questions = with_upheld(indexed.facts, points, questions)
        faults = sorted([*faults, *upheld], key=attrgetter("at"))
    faults, excess_refunds = with_refunds(indexed, faults)
    return Explanation(faults, points, questions, better_tariff(story), costs, excess_refunds)
