"""The search for root causes: propose from what disagrees, confirm by replay, and go on."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import count
from typing import NamedTuple

from msgspec.structs import replace

from domain.calendar import Instant
from domain.events import facts
from domain.line.timeline import Timeline
from domain.prices import root_cause as kinds
from domain.prices.root_cause import RootCause, in_order
from domain.replay import last_moment
from domain.rules import Rules
from projections.causes import allowance_proposals, price_proposals, repeat_proposals
from projections.causes.charges import charges, operators_records, operators_rules, twins
from projections.causes.costing import may_touch
from projections.causes.scoping import FEWEST_LINES
from projections.causes.sightings import mismatches, sighted

Causes = tuple[RootCause, ...]
# Adds to a line's records what was running when they began, and the top-ups that they lack.
Presume = Callable[[Timeline, Rules, Instant], Timeline]
_Wrong = list[set[int]]  # for each line, the `seq` of each figure that disagrees

# Of two that explain as much, the earlier one is taken.
_PROPOSERS = (
    repeat_proposals.duplicates,
    repeat_proposals.periods,
    allowance_proposals.sizes,
    allowance_proposals.coverage,
    price_proposals.flat_prices,
    price_proposals.rates,
    price_proposals.setup_inside_allowances,
)
_SERVICES: tuple[type[facts.Fact], ...] = (
    facts.Called,
    facts.SmsSent,
    facts.MmsSent,
    facts.DataUsed,
)
_MOST_CAUSES = 12


class _Tried(NamedTuple):
    causes: Causes
    wrong: _Wrong

    @property
    def weight(self) -> int:
        return sum(map(len, self.wrong))


def root_causes(
    lines: Sequence[Timeline],
    rules: Rules,
    at: Instant | None,
    presume: Presume,
    known: Causes = (),
) -> Causes:
    """Return the causes that these subscriptions show, in the order in which they apply."""
    sample = _Sample(lines, rules._replace(causes=()), at, presume)
    found = sample.tried(known)
    while len(found.causes) < _MOST_CAUSES and sum(map(bool, found.wrong)) >= FEWEST_LINES:
        better = _with_best_of(sample.proposals(found), found, sample)
        if better is found:
            break
        found = _with_like_causes_joined(better, sample)
    return _numbered(_needed(found, sample, known).causes, known)


def _with_best_of(proposals: Iterable[Causes], found: _Tried, sample: "_Sample") -> _Tried:
    """Take the proposal that mends most, and each other one that then still mends as much."""
    trials = ((each, sample.tried(in_order((*found.causes, *each)), found)) for each in proposals)
    confirmed = [(each, tried) for each, tried in trials if _is_confirmed(tried, found)]
    best = found
    for proposal, alone in sorted(confirmed, key=lambda pair: pair[1].weight):
        gain = found.weight - alone.weight
        if best is found:
            best = alone
        elif 10 * _mended_by_both(found, alone, best) < gain:
            tried = sample.tried(in_order((*best.causes, *proposal)), best)
            best = tried if 10 * (best.weight - tried.weight) >= 9 * gain else best
    return best


def _mended_by_both(before: _Tried, one: _Tried, other: _Tried) -> int:
    return sum(len(a - b - c) for a, b, c in zip(before.wrong, one.wrong, other.wrong, strict=True))


class _Sample:
    def __init__(
        self, lines: Sequence[Timeline], rules: Rules, at: Instant | None, presume: Presume
    ) -> None:
        self._lines, self._rules, self._presume = lines, rules, presume
        self._ends = [last_moment(each, rules) if at is None else at for each in lines]
        self._presumed: dict[tuple[int, Causes], Timeline] = {}

    def tried(self, causes: Causes, before: _Tried | None = None) -> _Tried:
        """Replay the lines under these causes, but for those that fare as they did `before`."""
        other = set(causes) ^ set(before.causes) if before else set()
        wrong = [
            before.wrong[place]
            if before
            and not any(may_touch(each, self._records(place, before.causes)) for each in other)
            else self._wrong(place, causes)
            for place in range(len(self._lines))
        ]
        return _Tried(causes, wrong)

    def _wrong(self, place: int, causes: Causes) -> set[int]:
        """A second record that no cause accounts for is wrong too, though its figure agrees."""
        timeline, end = self._records(place, causes), self._ends[place]
        line = charges(timeline, operators_rules(self._rules, causes), end)
        repeats = {each.seq for each in twins(timeline) if each.charged and each.at <= end}
        named = {each.seq for c in causes if c.lists_twice for each in twins(timeline, c)}
        return mismatches(timeline, line, end) | (repeats - named)

    def proposals(self, found: _Tried) -> Iterator[Causes]:
        rules = operators_rules(self._rules, found.causes)
        wrong = zip(self._lines, found.wrong, strict=True)
        faulty = Counter(kind for e, own in wrong for kind in {type(e.by_seq.get(n)) for n in own})
        services = {kind for kind in _SERVICES if faulty[kind] >= FEWEST_LINES}
        lines = [
            sighted(place, self._records(place, found.causes), rules, end, services)
            for place, end in enumerate(self._ends)
        ]
        proposed = (each for propose in _PROPOSERS for each in propose(lines, rules.prices))
        return (each for each in dict.fromkeys(proposed) if set(each).isdisjoint(found.causes))

    def _records(self, place: int, causes: Causes) -> Timeline:
        """What is presumed turns on when plans end, and hardly on any other cause."""
        key = place, tuple(each for each in causes if each.kind == kinds.PERIOD)
        if key not in self._presumed:
            self._presumed[key] = self._completed(place, operators_rules(self._rules, key[1]))
        return operators_records(self._presumed[key], causes)

    def _completed(self, place: int, rules: Rules) -> Timeline:
        timeline, end = self._lines[place], self._ends[place]
        if type(timeline.facts[0]) is facts.Activated:
            renewals = {f.seq for f in timeline.beside_usage if type(f) is facts.RenewalClaimed}
            if not renewals or renewals.isdisjoint(
                mismatches(timeline, charges(timeline, rules, end), end)
            ):
                return timeline
        return self._presume(timeline, rules, end)


def _is_confirmed(tried: _Tried, before: _Tried) -> bool:
    """It must mend enough lines, and spoil few figures that were right."""
    pairs = list(zip(before.wrong, tried.wrong, strict=True))
    mended = [len(was - now) for was, now in pairs]
    spoiled = sum(len(now - was) for was, now in pairs)
    return sum(map(bool, mended)) >= FEWEST_LINES and sum(mended) >= 3 * spoiled


def _with_like_causes_joined(found: _Tried, sample: _Sample) -> _Tried:
    """One mistake may be found in two parts, where another one hid some of it."""
    for place, first in enumerate(found.causes):
        for second in found.causes[place + 1 :]:
            if (first.id, first.key) != (second.id, second.key):
                continue
            rest = (each for each in found.causes if each not in (first, second))
            tried = sample.tried(in_order((*rest, _joined(first, second))), found)
            if tried.weight <= found.weight:
                return _with_like_causes_joined(tried, sample)
    return found


def _joined(first: RootCause, second: RootCause) -> RootCause:
    changes = {each.holder: each for each in (*second.changes, *first.changes)}
    named = {*first.destinations, *second.destinations}
    return replace(
        first,
        changes=tuple(sorted(changes.values())),
        destinations=tuple(sorted(named)) if first.destinations and second.destinations else (),
        start=min(first.start, second.start),
        end=max(first.end, second.end),
        manner=first.manner or second.manner,
    )


def _needed(found: _Tried, sample: _Sample, known: Causes) -> _Tried:
    """A cause that was taken early may have been made needless by later ones."""
    new = [each for each in found.causes if each.id not in {old.id for old in known}]
    for cause in new if new[1:] else ():
        without = sample.tried(tuple(each for each in found.causes if each != cause), found)
        if not _is_confirmed(found, without):
            found = without
    return found


def _numbered(causes: Causes, known: Causes) -> Causes:
    """Give each new cause an id of its own."""
    numbered = {each.id: each for each in causes if each in known}
    for cause in (each for each in causes if each not in known):
        own = (replace(cause, serial=serial) for serial in count(1))
        free = next(each for each in own if each.id not in numbered)
        numbered[free.id] = free
    return in_order(numbered.values())
