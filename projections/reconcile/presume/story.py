"""A story: one subscription's records, some presumed facts, and how well the claims then fit."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Hashable, Iterator
from copy import copy
from functools import cached_property
from itertools import count

from msgspec.structs import replace

from domain.calendar import Instant
from domain.events import facts
from domain.events.enums import Event, Kind
from domain.events.facts import Fact
from domain.line.timeline import Timeline
from domain.money import Money
from domain.rules import Rules
from domain.terms.shared.presuming.clues import Clues, Mismatch, Presumption
from projections.reconcile.compare.examination import examine
from projections.reconcile.compare.renewal_faults import with_renewals_judged
from projections.reconcile.comparison import Fault
from projections.reconcile.replay.blanks import Blanks, Decisions

# How much each thing that is wrong counts against a story.
FIGURE = 20
# A renewal that nothing explains, or a balance that rose. It pays for the presumption that explains
# it and for one more, such as the usage of a presumed plan.
_COMPELLING = 7 * FIGURE // 2
# A plan that keeps renewing was running, even if the operator then charges for what it covers.
_RENEWED_AGAIN = 90 * FIGURE
EXCUSED = 2  # it disagrees, but an allowance of which little is known may be why
_TELLING = (
    Kind.BARRED_USAGE, Kind.OVER_LIMIT, Kind.WRONGFUL_SUSPENSION, Kind.NO_PLAN, Kind.NO_OPTION,
    Kind.NOT_SUBSCRIBED, Kind.LIMIT_NOT_REACHED,
)  # fmt: skip


class Story:
    """Making one replays the records with the presumed facts, and compares the claims."""

    def __init__(
        self, listed: Timeline, rules: Rules, end: Instant, blanks: Blanks | None = None
    ) -> None:
        """`blanks` are those of the listed records, with all that is taken to fill them."""
        self.listed, self.rules, self.end = listed, rules, end
        self.blanks = blanks or Blanks.of(listed, rules)
        self.presumed, self._is_judged = self.blanks.presumed, False
        timeline = with_presumed(listed, self.presumed) if self.presumed else listed
        self.found = examine(timeline, rules, end, self.blanks)

    def judged(self) -> "Story":
        """Return it as it is reported. The search needs each wrong renewal apart, as a clue."""
        told = copy(self)
        told.found, told._is_judged = with_renewals_judged(self.found), True
        if told.found is not self.found:
            vars(told).pop("flaws", None)
        return told

    def told_with(self, presumed: tuple[Presumption, ...]) -> "Story":
        return self._again(self.rules, self.end, self.blanks._replace(presumed=presumed))

    def decided(self, decisions: Decisions) -> "Story":
        return self._again(self.rules, self.end, self.blanks._replace(decisions=decisions))

    def under(self, rules: Rules, end: Instant | None = None) -> "Story":
        return self._again(rules, end or self.end, self.blanks)

    def _again(self, rules: Rules, end: Instant, blanks: Blanks) -> "Story":
        story = Story(self.listed, rules, end, blanks)
        return story.judged() if self._is_judged else story

    def groups(self) -> Iterator[tuple[tuple[Presumption, ...], tuple[Presumption, ...]]]:
        """Yield the presumptions about each one thing, with all the others."""
        groups: defaultdict[Hashable, list[Presumption]] = defaultdict(list)
        for each in self.presumed:
            groups[each.kind, each.about].append(each)
        for own in groups.values():
            yield tuple(own), tuple(each for each in self.presumed if each not in own)

    @cached_property
    def flaws(self) -> dict[Hashable, int]:
        """Each figure or finding that speaks against the story, with how much it counts."""
        return dict(self._flaws())

    @property
    def weight(self) -> int:
        return sum(self.flaws.values())

    @property
    def how_wrong(self) -> tuple[int, Money]:
        """The weight, and between stories of one weight the sum of the faults."""
        return self.weight, self.found.comparison.faults_size

    def _flaws(self) -> Iterator[tuple[Hashable, int]]:
        indexed, comparison = self.found.indexed, self.found.comparison
        for event in (Event.FINDING, Event.REFUSAL):
            for _, outcome in indexed.outcomes[event]:
                if outcome.kind in _TELLING and outcome.causes and outcome.at <= self.end:
                    yield outcome.causes[0], FIGURE
        for skipped in comparison.skipped:
            if skipped.due is not None:
                is_renewal = isinstance(skipped.claim, facts.RenewalClaimed)
                yield skipped.claim.seq, _COMPELLING if is_renewal else EXCUSED
        unordered = [e.identity for e in comparison.faults if "mid_life" in e.cause.values]
        again = set(unordered[1:])
        for fault in comparison.faults:
            yield fault.identity, _RENEWED_AGAIN if fault.identity in again else _weight_of(fault)

    @cached_property
    def clues(self) -> Clues:
        indexed, comparison = self.found.indexed, self.found.comparison
        mismatches = [Mismatch(f.claim, f.claimed, f.due) for f in comparison.faults if f.claim]
        mismatches += [
            Mismatch(each.claim, each.claim.charged or 0, each.due)
            for each in comparison.skipped
            if each.due is not None
        ]
        lacking = (each for each in comparison.faults if each.claim is None)
        mismatches += [Mismatch(facts.Fact(at=each.at, line=""), 0, each.due) for each in lacking]
        mismatches.sort(key=lambda each: each.claim.at)
        listed = [fact for fact in indexed.facts if fact.seq >= 0]
        return Clues(listed, indexed.run.line, indexed.run.trace, mismatches, self.presumed)


def _weight_of(fault: Fault) -> int:
    is_undue = isinstance(fault.claim, facts.RenewalClaimed) and not fault.due
    has_risen = isinstance(fault.claim, facts.BalanceClaimed) and fault.amount < 0
    return _COMPELLING if is_undue or has_risen else FIGURE


def with_presumed(listed: Timeline, presumed: tuple[Presumption, ...]) -> Timeline:
    """A presumed fact has a negative `seq`."""
    amended = {fact.seq: fact for each in presumed for fact in each.amended}
    ordered = [amended.get(fact.seq, fact) for fact in listed.facts] if amended else [*listed.facts]
    for seq, fact in zip(count(-1, -1), (f for each in presumed for f in each.facts), strict=False):
        ordered.insert(_place_of(fact, ordered), replace(fact, seq=seq))
    timeline = listed.with_timeline(ordered)
    timeline.has_presumed = True
    return timeline


def _place_of(fact: Fact, ordered: list[Fact]) -> int:
    place = bisect_left(ordered, fact.at, key=lambda each: each.at)
    last = fact.at, fact.rank - (fact.rank == facts.USAGE)  # unlisted usage came before listed
    while place < len(ordered) and (ordered[place].at, ordered[place].rank) <= last:
        place += 1
    return place
