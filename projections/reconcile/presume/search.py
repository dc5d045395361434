"""The search for the fewest ordinary, unrecorded facts that make the operator's figures right."""

from functools import cache
from importlib import import_module

from domain.calendar import DAY_SECONDS
from domain.events.enums import Event, Presumed
from domain.events.facts import RenewalClaimed
from domain.line.terms_interface import terms_named
from domain.terms.shared.presuming.clues import Clues, Presumption, Proposer
from projections.reconcile.memory import NeedsWholeHistory
from projections.reconcile.presume.past import Past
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
    if plain.past:
        return _story_so_far(plain, plain.past)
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


def _story_so_far(plain: Story, past: Past) -> Story:
    """Return the checkpoint's story, unless later records speak against it or for anything more.

    What helps at all may help enough together with earlier figures, and only those can tell.
    """
    story = plain.told_with(past.presumed) if past.presumed else plain
    if any(_is_shaken(own, story, story.with_only(rest, plain)) for own, rest in story.groups()):
        raise NeedsWholeHistory("a record against what is presumed")
    if _may_turn_on_the_order(story, plain):
        raise NeedsWholeHistory("presumptions that lean on each other")
    if story.rules.whole or not story.flaws:
        return story
    if story.hints_at_lost_records or _adds_to_earlier_hints(story.clues, past):
        raise NeedsWholeHistory("a figure that an earlier, unrecorded fact may explain")
    names = _proposers_of(story)
    proposed = (each for name in names for each in _proposer(name)(story.clues))
    if any(_may_help(each, story, _Search(names, {})) for each in proposed):
        raise NeedsWholeHistory("a record for a further presumption")
    return story


def _is_shaken(own: tuple[Presumption, ...], story: Story, without: Story) -> bool:
    if own[0].kind == Presumed.RUNNING_PLAN:  # which may well bring a wrong charge to light
        return without.weight < story.weight or _renews_early(story)
    return any(weight > without.flaws.get(key, 0) for key, weight in story.flaws.items())


def _may_turn_on_the_order(story: Story, plain: Story) -> bool:
    """The search mends what is amiss without one presumption before it has found that one."""
    later = (rest for own, rest in story.groups() if rest and own[0].kind != Presumed.RUNNING_PLAN)
    return any(story.with_only(rest, plain).hints_at_lost_records for rest in later)


def _may_help(presumption: Presumption, story: Story, search: "_Search") -> bool:
    if story.clues.has_presumed(presumption.kind, presumption.about):
        return True  # the earlier ones would be proposed together with it
    tried = search.tried_with(story, presumption)
    return tried.weight < story.weight and _is_suggested(presumption, story, tried, needs=0)


def _adds_to_earlier_hints(clues: Clues, past: Past) -> bool:
    if past.had_such_hints:
        return any(claimed < due for _, claimed, due in clues.mismatches)
    return past.clues.had_signs and bool(clues.cheap_signs) and not clues.lists_orders


def _renews_early(story: Story) -> bool:
    """A presumed plan is dated by the promptest of its renewals."""
    indexed = story.found.indexed
    listed = [fact.at for fact in indexed.facts if type(fact) is RenewalClaimed]
    due = (renewal.at for _, renewal in indexed.outcomes[Event.RENEWED])
    return any(0 < ours - theirs <= DAY_SECONDS for ours in due for theirs in listed)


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
