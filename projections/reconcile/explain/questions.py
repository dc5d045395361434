"""What hangs on each presumption, and on the operator's usual prices."""

from collections.abc import Callable, Hashable, Iterator
from typing import NamedTuple

from domain.calendar import Instant
from domain.events import facts
from domain.events.enums import Basis, Presumed
from domain.events.facts import Fact
from domain.money import Money
from domain.prices.schema import NO_PLAN
from domain.terms.shared.presuming.clues import Presumption
from projections.reconcile.compare.obstacles import PRESUMED_LEFT
from projections.reconcile.comparison import Fault
from projections.reconcile.presume.story import FIGURE, Story, identity

Holds = Callable[[Instant, Fact | None], bool]


class OpenQuestion(NamedTuple):
    """A question, before it is put into words."""

    kind: str
    claims: list[Fact]  # the operator's figures that it explains
    amounts: dict[Hashable, Money]  # by figure: how much more was overcharged if the answer is no
    presumed: tuple[Presumption, ...] = ()
    clause: str | None = None


def is_a_question(fault: Fault, story: Story) -> bool:
    """A charge that something agreed before the records begin would make due is no difference."""
    return "before_records" in fault.cause.values and not story.rules.whole


def doubts_of(story: Story, plain: Story, holds: Holds) -> Iterator[OpenQuestion]:
    for own, others in story.groups():
        doubt = _on_presumed(own, story, story.with_only(others, plain), holds)
        yield from [doubt] if doubt.claims else []
    for fault in story.found.comparison.faults:
        if fault.claim and is_a_question(fault, story) and holds(fault.at, fault.claim):
            is_entry = isinstance(fault.claim, facts.FavouriteSet)
            kind = Presumed.FAVOURITE if is_entry else Presumed.RUNNING_OPTION
            yield OpenQuestion(
                kind, [fault.claim], {identity(fault): fault.amount}, (), fault.cause.clause
            )
    yield from (doubt for doubt in _on_prices(story, holds) if doubt.amounts)


def _on_presumed(
    own: tuple[Presumption, ...], story: Story, without: Story, holds: Holds
) -> OpenQuestion:
    listed = story.listed.by_seq
    amounts, flaws = _overcharged_more(without, story, holds), story.flaws
    explained = [
        listed[key]
        for key, weight in without.flaws.items()
        if isinstance(key, int) and key in listed and flaws.get(key, 0) < min(weight, FIGURE)
    ]
    # A fault that an unsure allowance excuses must not vanish.
    for claim, kind, _, due in story.found.comparison.skipped:
        unsure = (each.unsure for each in own if each.unsure and isinstance(claim, facts.Usage))
        is_ours = isinstance(claim, facts.Usage) and any(each.covers(claim) for each in unsure)
        if kind == PRESUMED_LEFT and is_ours and holds(claim.at, claim):
            amounts[claim.seq] = max(amounts.get(claim.seq, 0), (claim.charged or 0) - (due or 0))
    before = {(each.kind, each.at) for each in story.found.points}
    for point in without.found.points if own[0].kind == Presumed.LIMIT_LEVEL else ():
        if (point.kind, point.at) not in before and holds(point.at, None):
            amounts[point.kind, point.at] = point.amount or 0
    claims = sorted((each for each in explained if holds(each.at, each)), key=lambda each: each.at)
    return OpenQuestion(
        own[0].kind, claims, amounts, own, next((e.clause for e in own if e.clause), None)
    )


def _on_prices(story: Story, holds: Holds) -> Iterator[OpenQuestion]:
    rules, indexed, comparison = story.rules, story.found.indexed, story.found.comparison
    if rules.usual and any(each.kind == "unknown_price" for each in comparison.skipped):
        usual = story.at_prices(rules.usual)
        yield _on_other_prices("unusual_price", usual, story, holds, Basis.INFERRED)
    if Basis.INFERRED in indexed.run.line.bases and any(
        each.price and NO_PLAN in each.price.name for each in indexed.in_full.ratings.values()
    ):
        assumed = story.at_prices(rules.prices.without_inferred)
        yield _on_other_prices("assumed_price", assumed, story, holds, Basis.ASSUMED)


def _on_other_prices(
    kind: str, other: Story, story: Story, holds: Holds, basis: Basis
) -> OpenQuestion:
    faults = {identity(each): each for each in other.found.comparison.faults if each.basis == basis}
    amounts = {k: more for k, more in _overcharged_more(other, story, holds).items() if k in faults}
    claims = [claim for key in amounts if (claim := faults[key].claim)]
    return OpenQuestion(
        kind, claims, amounts, (), next((faults[key].clause for key in amounts), None)
    )


def _overcharged_more(other: Story, story: Story, holds: Holds) -> dict[Hashable, Money]:
    ours = {identity(each): max(each.amount, 0) for each in story.found.comparison.faults}
    theirs = (each for each in other.found.comparison.faults if holds(each.at, each.claim))
    more = ((identity(each), each.amount - ours.get(identity(each), 0)) for each in theirs)
    return {key: amount for key, amount in more if amount > 0}


def in_question(doubts: list[OpenQuestion]) -> Money:
    """A figure that hangs on two questions is counted once."""
    most: dict[Hashable, Money] = {}
    for doubt in doubts:
        for key, amount in doubt.amounts.items():
            most[key] = max(most.get(key, 0), amount)
    return sum(most.values())
