"""What a story is told of the records before a checkpoint."""

from collections.abc import Mapping
from typing import NamedTuple

from domain.rules import Rules
from domain.terms.shared.presuming.clues import Earlier, Presumption
from projections.reconcile.memory import NeedsWholeHistory
from projections.reconcile.standing import Standing


class Past(NamedTuple):
    rules: Rules
    presumed: tuple[Presumption, ...]
    standings: Mapping[str, Standing]  # of each story that a verdict draws on, by `story_name`
    clues: Earlier
    had_such_hints: bool  # of lost records, which nothing has explained

    def standing(self, rules: Rules, presumed: tuple[Presumption, ...]) -> Standing:
        """Under a reading that nothing had turned on by then, a line stood as under the default."""
        places = [place for place, each in enumerate(self.presumed) if each in presumed]
        found = self.standings.get(story_name(places, rules, self.rules))
        found = found or self.standings.get(story_name(places, self.rules, self.rules))
        if found is None or rules.prices is not self.rules.prices:
            raise NeedsWholeHistory("another story")
        return found


def story_name(presumed: list[int], rules: Rules, given: Rules) -> str:
    """Name a story by the places of its presumptions, and the readings that it changes."""
    return f"{presumed} {sorted(rules.readings.items() - given.readings.items())}"
