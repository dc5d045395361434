"""The search for the fewest ordinary, unrecorded facts that make the operator's figures right.

It has one measure: the weight of what is still wrong, plus a price for each presumption. The terms
name the proposers. Each in turn thinks its own presumptions over again, given the others'.
"""

from collections.abc import Hashable, Iterable, Iterator
from functools import cache
from importlib import import_module

from domain.calendar import DAY_SECONDS
from domain.events.enums import Presumed
from domain.events.facts import BalanceClaimed
from domain.line.terms_interface import terms_named
from domain.terms.shared.presuming.clues import Presumption, Proposer
from domain.terms.shared.presuming.network_fee import Gap
from projections.reconcile.comparison import Fault
from projections.reconcile.presume.decisions import as_decided
from projections.reconcile.presume.story import EXCUSED, FIGURE, Story

_TOPUP = "shared.presuming.missing_topup"
# Another network gives a number any price, and would stand in the way of a closer explanation.
_LAST_RESORT = "shared.presuming.ported_number"
_MOST_ROUNDS = 3
_CONTRADICTED = 100 * FIGURE


def likeliest_story(plain: Story) -> Story:
    """Return the story that costs least, starting from the one that presumes nothing."""
    if plain.rules.whole or not plain.flaws or not plain.found.indexed.has_start:
        return plain
    search, story = _Search(plain), plain
    stale = list(search.proposers)
    for _ in range(_MOST_ROUNDS * len(search.proposers)):
        if not stale or not story.flaws:
            break
        name = stale.pop(0)
        rethought = search.grown(search.without(story, name), name)
        if name == _TOPUP:
            rethought = search.past_a_setback(rethought)
        if search.cost(rethought) < search.cost(story):
            story = rethought
            stale += [each for each in search.proposers if each not in (name, *stale)]
    return story


class _Search:
    def __init__(self, plain: Story) -> None:
        held = plain.found.indexed.run.line.first_under
        self.proposers = list(dict.fromkeys(e for name in held for e in terms_named(name).presumes))
        self.proposers.sort(key=_LAST_RESORT.__eq__)
        completing = (each for name in held for each in terms_named(name).completes_with)
        self._completing = list(dict.fromkeys(completing))
        self._plain = plain
        self._proposed_by: dict[Presumption, str] = {}

    def cost(self, story: Story) -> int:
        spoiled = sum(self._contradicts(fault, story) for fault in story.found.comparison.faults)
        return story.weight + _price(story.presumed) + _CONTRADICTED * spoiled

    def _contradicts(self, fault: Fault, story: Story) -> bool:
        """A presumption may bring a wrong charge to light, but only among others that it explains.

        It never makes a listed balance wrong, unless by money that may well be unlisted.
        """
        if fault.identity in self._plain.flaws:
            return False
        if not self._plain.clues.mismatches:
            return True
        return type(fault.claim) is BalanceClaimed and not self._may_be_unlisted(fault, story)

    def _may_be_unlisted(self, gap: Fault, story: Story) -> bool:
        """Whether it may be a top-up or network fees, and is not what a guessed sum left over."""
        if gap.amount < 0:
            return not self._plain.clues.lists_money_in
        indexed, (since, until) = story.found.indexed, gap.adds_up or (0, 0)
        is_fees = indexed.is_prepaid and Gap(since, until, gap.amount).has_room_for_its_fees
        return is_fees and not indexed.presumes_money_in

    def without(self, story: Story, name: str) -> Story:
        """Return the story less the presumptions of one proposer."""
        others = tuple(each for each in story.presumed if self._proposed_by[each] != name)
        if others == story.presumed:
            return story
        return _retold(story, others) if others else self._plain

    def grown(self, story: Story, name: str) -> Story:
        """Add a proposer's best presumption, and so on while one lowers the cost."""
        while story.flaws:
            best = story
            for presumed in self._proposals(story, name):
                if best is not story and _comes_after(
                    presumed[-1], best.presumed[len(story.presumed)]
                ):
                    break
                if _price(presumed) < self.cost(best):
                    tried = self._completed(_retold(story, presumed), name)
                    best = min(best, tried, key=self.cost)
            if best is story:
                break
            story = best
        return story

    def past_a_setback(self, story: Story) -> Story:
        """A top-up that mends one lapse may bring on the next, and help only with another."""
        if not story.flaws or not story.found.indexed.presumes_money_in:
            return story
        ahead = next(self._proposals(story, _TOPUP), None)
        further = self.grown(_retold(story, ahead), _TOPUP) if ahead else story
        return min(story, further, key=self.cost)

    def _proposals(self, story: Story, name: str) -> Iterator[tuple[Presumption, ...]]:
        for each in _proposer(name)(story.clues):
            if not story.blanks.denies(each.kind, each.about):
                self._proposed_by[each] = name
                yield *story.presumed, each

    def _completed(self, story: Story, name: str) -> Story:
        done = self._completing.index(name) + 1 if name in self._completing else 0
        for each in self._completing[done:]:
            story = self.grown(story, each)
        return story


def _retold(story: Story, presumed: tuple[Presumption, ...]) -> Story:
    return as_decided(story.told_with(presumed))


def _comes_after(proposed: Presumption, helping: Presumption) -> bool:
    """Top-ups are presumed in order of time, since the size of each depends on those before it.

    One just before a plan's end and one at a renewal listed a day later are rivals for one place.
    """
    is_topup = proposed.kind == Presumed.MISSING_TOPUP
    return is_topup and proposed.facts[0].at > helping.facts[0].at + 1 + DAY_SECONDS


def _price(presumed: Iterable[Presumption]) -> int:
    """Each thing that is presumed costs just under the figures that it needs to explain.

    A further presumption about the same thing, such as another top-up, is free.
    """
    prices: dict[Hashable, int] = {}
    for each in presumed:
        price = FIGURE + EXCUSED - 1 if each.is_exact else each.needs * (FIGURE - EXCUSED) - EXCUSED
        prices.setdefault((each.kind, each.about), price)
    return sum(prices.values())


@cache
def _proposer(name: str) -> Proposer:
    found: Proposer = import_module(f"domain.terms.{name}").propose
    return found
