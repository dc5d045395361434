"""Which lines an audit searches for root causes. They do not depend on the workers."""

from collections.abc import Iterable
from itertools import chain, zip_longest

from domain.calendar import Instant
from domain.events.enums import Presumed
from domain.line.timeline import Timeline
from domain.prices.root_cause import in_order
from domain.replay import subscriptions
from domain.rules import Rules
from projections.audit.scope import Scope
from projections.audit.tally import Tally
from projections.causes.scoping import FEWEST_LINES
from projections.causes.search import Causes, root_causes
from projections.causes.usual_changes import UsualChange, as_at_first, is_changed_by, usual_changes
from projections.reconcile.presume.search import likeliest_story
from projections.reconcile.presume.story import Story
from tefter.price_evidence import lines_by_tariff
from tefter.store.events import LINES_END
from tefter.view import View

# A ledger of up to this many events is searched whole.
_SMALL_LEDGER = 40_000
# A sample has this many lines and facts, unless the lines are so long that fewer must do.
_LINES, _FACTS, _FACTS_OF_SUSPECTS, _MOST_FACTS = 16, 16_000, 40_000, 100_000
# These would explain a cause away, one line at a time.
_RIVALS = frozenset({Presumed.PORTED_NUMBER, Presumed.FAVOURITE, Presumed.UNLISTED_USAGE})


class CauseFinder:
    def __init__(self, view: View, scope: Scope, *, is_of_one_line: bool) -> None:
        self._view, self._at, self._is_of_one_line = view, scope.at, is_of_one_line
        self._is_small = view.position <= _SMALL_LEDGER
        # A month of a long history is audited sooner than a sample of whole lines is searched.
        self._looks_first = self._is_small or not scope.reach or bool(view.confirmed_causes)
        self._has_seen_suspects = self._is_small

    def first(self) -> Causes:
        """Return what a sample across the base shows, and the confirmed causes that it does not."""
        confirmed = self._view.confirmed_causes
        if self._is_of_one_line or not self._looks_first:
            return confirmed
        found = self._search(
            _every_line(self._view) if self._is_small else _some_of_each(self._view), ()
        )
        return in_order({each.id: each for each in (*confirmed, *found)}.values())

    def revised(self, causes: Causes, total: Tally) -> Causes:
        """Return the causes as all the lines show them, with any that the suspects add."""
        if self._is_of_one_line:
            return causes
        sums, confirmed = total.causes.sums, {each.id for each in self._view.confirmed_causes}
        standing = (e for e in causes if e.id in confirmed or sums[e.id].is_borne_out)
        kept = tuple(sums[each.id].as_ended(each) for each in standing)
        if self._has_seen_suspects or kept != causes:
            return kept
        self._has_seen_suspects = True
        numbers = chain.from_iterable(total.suspects.numbers())
        return self._search(_enough_of(self._view, numbers, _FACTS_OF_SUSPECTS), causes)

    def usual_changes(self, causes: Causes) -> list[UsualChange]:
        """Return the changes in usual prices that are none of these causes."""
        settings = self._view.settings
        others = [e for e in settings.usual if settings.infers or not is_changed_by(causes, e)]
        changes = [] if self._is_of_one_line else usual_changes(others)
        return [each for each in changes if not any(map(each.is_part_of, causes))]

    def _search(self, lines: Iterable[Timeline], known: Causes) -> Causes:
        settings = self._view.settings
        earliest = settings._replace(usual=as_at_first(settings.usual, lambda _: True), causes=())
        rules = self._view.with_settings(earliest).rules
        own = [
            each for line in lines for each in subscriptions(line, rules, self._at) if each.facts
        ]
        if len(own) < FEWEST_LINES:
            return known
        return root_causes(own, rules, self._at, _completed, known)


def _every_line(view: View) -> list[Timeline]:
    streams = view.store.streams("", LINES_END, view.position)
    return [each for stream, _ in streams for each in view.timelines_owned_by(stream)]


def _some_of_each(view: View) -> list[Timeline]:
    """Return lines of each tariff in turn, taken by a hash of their numbers."""
    in_turn = zip_longest(*lines_by_tariff(view).values())
    return _enough_of(view, filter(None, chain.from_iterable(in_turn)), _FACTS)


def _enough_of(view: View, numbers: Iterable[str], facts: int) -> list[Timeline]:
    found: dict[tuple[str, int], Timeline] = {}
    for number in dict.fromkeys(numbers):
        found |= {(each.number, each.generation): each for each in view.timelines_tied_to(number)}
        size = sum(len(each.facts) for each in found.values())
        if size >= (facts if len(found) >= _LINES else _MOST_FACTS) and len(found) > FEWEST_LINES:
            break
    return list(found.values())


def _completed(timeline: Timeline, rules: Rules, end: Instant) -> Timeline:
    story = Story(timeline, rules._replace(denied=rules.denied | _RIVALS, usual=None), end)
    return likeliest_story(story).found.indexed.run.timeline
