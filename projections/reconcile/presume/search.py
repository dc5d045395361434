"""The search for the fewest ordinary, unrecorded facts that make the operator's figures right."""

from functools import cache
from importlib import import_module

from domain.calendar import DAY_SECONDS
from domain.events.enums import Presumed
from domain.line.terms_interface import terms_named
from domain.terms.shared.presuming.clues import Presumption, Proposer
from projections.reconcile.presume.story import FIGURE, Story

# A presumption of these kinds may help only together with others, so those are tried on top of it.
_FOLLOWERS = {
    Presumed.RUNNING_PLAN: ("missing_topup", "unlisted_usage"),
    Presumed.RUNNING_OPTION: ("missing_topup", "unlisted_usage"),
    Presumed.MISSING_TOPUP: ("unlisted_usage",),
}
_MOST_STEPS, _MOST_ROUNDS = 120, 3


def likeliest_story(plain: Story) -> Story:
    """Let each proposer add what helps, and think again once another has added something."""
    if plain.rules.whole or not plain.flaws or not plain.found.indexed.has_start:
        return plain
    story, names = plain, _proposers_of(plain)
    given: dict[Presumption, str] = {}
    stale = list(names)
    for _ in range(_MOST_ROUNDS * len(names)):
        if not stale or not story.flaws:
            break
        name = stale.pop(0)
        others = tuple(each for each in story.presumed if given[each] != name)
        base = story if others == story.presumed else story.told_with(others) if others else plain
        grown = _Search(names, given).grow(base, name)
        if grown.weight < story.weight:
            story = grown
            stale += [each for each in names if each not in (name, *stale)]
    return story


def _proposers_of(story: Story) -> list[str]:
    held = story.found.indexed.run.line.first_under
    return list(dict.fromkeys(name for terms in held for name in terms_named(terms).presumes))


@cache
def _proposer(name: str) -> Proposer:
    found: Proposer = import_module(f"domain.terms.{name}").propose
    return found


class _Search:
    def __init__(self, names: list[str], given: dict[Presumption, str]) -> None:
        self._names = names
        self._given = given  # by whom each presumption was proposed

    def grow(self, story: Story, name: str) -> Story:
        """Add one proposer's best presumption, and so on while one helps."""
        for _ in range(_MOST_STEPS):
            best, chosen = story, None
            for presumption in _proposer(name)(story.clues) if story.flaws else ():
                if chosen and _must_wait(presumption, chosen):
                    break
                if story.blanks.denies(presumption.kind, presumption.about):
                    continue
                self._given[presumption] = name
                tried = self.tried_with(story, presumption)
                needs = presumption.needs
                if tried.weight < best.weight and _is_suggested(presumption, story, tried, needs):
                    best, chosen = tried, presumption
                if not best.flaws:
                    break
            if best is story:
                break
            story = best
        return story

    def tried_with(self, story: Story, presumption: Presumption) -> Story:
        tried = story.told_with((*story.presumed, presumption))
        for name in self._names:
            if name.endswith(_FOLLOWERS.get(presumption.kind, ())):
                tried = self.grow(tried, name)
        return tried


def _must_wait(presumption: Presumption, chosen: Presumption) -> bool:
    """A top-up's amount depends on the earlier ones, so those are presumed first."""
    is_topup = presumption.kind == Presumed.MISSING_TOPUP
    return is_topup and presumption.facts[0].at > chosen.facts[0].at + DAY_SECONDS


def _is_suggested(presumption: Presumption, before: Story, after: Story, needs: int) -> bool:
    """It must explain enough, and contradict none of the records that it is about."""
    flaws, is_further = after.flaws, before.clues.has_presumed(presumption.kind, presumption.about)
    explained = sum(max(weight - flaws.get(key, 0), 0) for key, weight in before.flaws.items())
    spoiled = {key for key, weight in flaws.items() if weight > before.flaws.get(key, 0) + 1}
    # A figure that is only excused counts a little, so it never quite explains a whole one.
    if explained < (1 if is_further else needs * (FIGURE - 1)):
        return False
    if after.found.comparison.faults and not before.clues.mismatches:
        return False  # to explain some findings, it would make figures wrong that are right
    if presumption.kind == Presumed.RUNNING_PLAN:
        return True  # a plan that the records show may well bring a wrong charge to light
    listed = after.found.indexed.run.timeline.by_seq
    if presumption.kind in (Presumed.PORTED_NUMBER, Presumed.FAVOURITE):
        # Either changes how fast an allowance is spent, and so may move other figures.
        about = (getattr(listed[key], "to", None) for key in spoiled if isinstance(key, int))
        return presumption.about not in about or presumption.kind == Presumed.FAVOURITE
    claims = (listed[key].event for key in spoiled if isinstance(key, int))
    return "balance" not in claims or presumption.kind != Presumed.MISSING_TOPUP
