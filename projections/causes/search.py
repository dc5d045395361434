"""The search for root causes: propose from what disagrees, confirm by replay, and go on."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from itertools import combinations, count, product
from operator import attrgetter
from typing import NamedTuple

from msgspec.structs import replace

from domain.calendar import NEVER, Instant, day_of, start_of
from domain.events import facts
from domain.line.timeline import Timeline
from domain.prices import root_cause as kinds
from domain.prices.root_cause import RootCause, in_order
from domain.replay import last_moment
from domain.rules import Rules
from projections.causes import (
    allowance_proposals,
    price_proposals,
    purchase_proposals,
    repeat_proposals,
)
from projections.causes.charges import charges, operators_records, operators_rules, twins
from projections.causes.costing import may_touch
from projections.causes.mismatches import mismatches
from projections.causes.scoping import FEWEST_LINES
from projections.causes.sightings import sighted

Causes = tuple[RootCause, ...]
# Adds to a line's records what was running when they began, and the top-ups that they lack.
Presume = Callable[[Timeline, Rules, Instant], Timeline]
_Wrong = list[set[int]]  # for each line, the `seq` of each figure that disagrees

# Of two that explain as much, the earlier one is taken.
_PROPOSERS = (
    repeat_proposals.twin_records,
    repeat_proposals.doubled_figures,
    repeat_proposals.periods,
    allowance_proposals.sizes,
    allowance_proposals.coverage,
    purchase_proposals.flat_prices,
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
_DAYS_TO_MOVE = (8, 8, 4, 2, 1)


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
    found = first = sample.tried(known)
    while len(found.causes) < _MOST_CAUSES and (better := _with_one_more(found, sample)):
        found = _with_like_causes_joined(better, sample)
    for causes in _to_reconsider(found.causes, known):
        if set(causes) <= set(found.causes):
            found = _reconsidered(causes, found, sample, is_much_left=_is_much(found, first))
    for cause in filter(_spends_allowances, found.causes):
        found = _with_best_days(cause, found, sample) if _is_much(found, first) else found
    return _numbered(found.causes, known)


def _with_one_more(found: _Tried, sample: "_Sample") -> _Tried | None:
    """Take the proposal that mends most, of those that a replay confirms."""
    if sum(map(bool, found.wrong)) < FEWEST_LINES:
        return None
    trials = (sample.tried(in_order((*found.causes, *e)), found) for e in sample.proposals(found))
    confirmed = (each for each in trials if _is_confirmed(each, found))
    return min(confirmed, key=attrgetter("weight"), default=None)


def _is_much(left: _Tried, first: _Tried) -> bool:
    return 20 * left.weight > first.weight


def _to_reconsider(found: Causes, known: Causes) -> Iterator[Causes]:
    """Yield each two new causes of which one may undo a part of the other, and then each alone."""
    new = [each for each in found if each.id not in {old.id for old in known}]
    yield from ((a, b) for a, b in combinations(new, 2) if (a.kind, a.key) == (b.kind, b.key))
    yield from zip(new if new[1:] else ())


def _reconsidered(
    causes: Causes, found: _Tried, sample: "_Sample", *, is_much_left: bool
) -> _Tried:
    """Later causes may have made early ones needless, or shown their scope better."""
    without = sample.tried(tuple(each for each in found.causes if each not in causes), found)
    if not _is_confirmed(found, without):
        return without
    again = _with_one_more(without, sample) if is_much_left or causes[1:] else None
    return min(found, again or found, key=lambda each: (each.weight, len(each.causes)))


def _spends_allowances(cause: RootCause) -> bool:
    return cause.kind == kinds.INTERVAL or cause.manner == kinds.LEFT_OUT


def _with_best_days(cause: RootCause, found: _Tried, sample: "_Sample") -> _Tried:
    """No record inside an allowance shows its interval, so only a replay can date a change."""
    others = tuple(each for each in found.causes if each != cause)
    for days, edge in product(_DAYS_TO_MOVE, ("start", "end")):
        at = getattr(cause, edge)
        for sign in (1, -1) if 0 < at < NEVER else ():
            moved = replace(cause, **{edge: start_of(day_of(at) + sign * days)})
            if moved.start >= moved.end:
                continue
            if (tried := sample.tried(in_order((*others, moved)), found)).weight < found.weight:
                cause, found = moved, tried
                break
    return found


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
        return mismatches(timeline, line, end, causes) | (repeats - named)

    def proposals(self, found: _Tried) -> Iterator[Causes]:
        rules = operators_rules(self._rules, found.causes)
        services = self._faulty_services(found)
        lines = [
            sighted(place, self._records(place, found.causes), rules, end, services)
            for place, end in enumerate(self._ends)
        ]
        proposed = (each for propose in _PROPOSERS for each in propose(lines, rules.prices))
        return (each for each in dict.fromkeys(proposed) if set(each).isdisjoint(found.causes))

    def _faulty_services(self, found: _Tried) -> set[type[facts.Fact]]:
        wrong = zip(self._lines, found.wrong, strict=True)
        faulty = Counter(kind for e, own in wrong for kind in {type(e.by_seq.get(n)) for n in own})
        enough = sum(faulty[kind] for kind in _SERVICES) >= FEWEST_LINES
        return {kind for kind in _SERVICES if enough and faulty[kind]}

    def _records(self, place: int, causes: Causes) -> Timeline:
        """What is presumed turns on when plans end, and hardly on any other cause."""
        key = place, tuple(each for each in causes if each.kind == kinds.PERIOD)
        if key not in self._presumed:
            self._presumed[key] = self._completed(place, operators_rules(self._rules, key[1]))
        return operators_records(self._presumed[key], causes)

    def _completed(self, place: int, rules: Rules) -> Timeline:
        timeline, end = self._lines[place], self._ends[place]
        renewals = {f.seq for f in timeline.beside_usage if type(f) is facts.RenewalClaimed}
        may_lack_facts = type(timeline.facts[0]) is not facts.Activated or (
            renewals and renewals & mismatches(timeline, charges(timeline, rules, end), end)
        )
        return self._presume(timeline, rules, end) if may_lack_facts else timeline


def _is_confirmed(tried: _Tried, before: _Tried) -> bool:
    """It must mend enough lines, and clearly more figures than it spoils under other causes."""
    pairs = list(zip(before.wrong, tried.wrong, strict=True))
    mended = [len(was - now) for was, now in pairs]
    spoiled = sum(len(now - was) for was, now in pairs)
    return sum(map(bool, mended)) >= FEWEST_LINES and 4 * sum(mended) >= 5 * spoiled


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


def _numbered(causes: Causes, known: Causes) -> Causes:
    """Give each new cause an id of its own."""
    numbered = {each.id: each for each in causes if each in known}
    for cause in (each for each in causes if each not in known):
        own = (replace(cause, serial=serial) for serial in count(1))
        free = next(each for each in own if each.id not in numbered)
        numbered[free.id] = free
    return in_order(numbered.values())
