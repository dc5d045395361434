"""Where a change holds: the tariffs, destinations and days on which nearly all records fit it."""

from collections import Counter
from collections.abc import Callable, Hashable, Sequence
from math import log
from typing import NamedTuple

from domain.calendar import NEVER, Day, Instant, start_of
from domain.prices.pricelist import Path

FEWEST_LINES = 5
_AGAINST = 3  # records that it takes to make up for one that speaks against a change
_SEEDS, _ROUNDS = 3, 3
# So many scopes are tried that one in a million may fit by chance.
_LEAST_SURPRISE = log(10**6)


class Place(NamedTuple):
    """Where a claim stands, in each way that a cause may be limited."""

    line: int
    day: Day
    holder: Path
    network: str = ""
    prefix: str = ""
    party: Hashable = None  # claims about one number of one line may all have one other reason


Vote = tuple[Place, bool]  # True if only the change gives the figure, False if only the lists do
Leaf = tuple[str, str]  # a network, and a prefix in it


class Scope(NamedTuple):
    holders: tuple[Path, ...]
    destinations: tuple[str, ...]  # each network that fits whole, and the prefixes of the others
    spared: frozenset[str]  # the networks in which some records speak against it
    start: Instant
    end: Instant
    supporters: list[Place]


class _Box(NamedTuple):
    holders: frozenset[Path]
    leaves: frozenset[Leaf]
    first: Day
    last: Day

    def has(self, place: Place) -> bool:
        return self.first <= place.day <= self.last and self.would_have(place)

    def would_have(self, place: Place) -> bool:
        return place.holder in self.holders and (place.network, place.prefix) in self.leaves


_Cells = Counter[tuple[Path, Leaf, Day]]


def scope_of(votes: Sequence[Vote]) -> Scope | None:
    """Return the scope that the votes bear out best, if it is wide and clear enough."""
    if len({place.line for place, is_for in votes if is_for}) < FEWEST_LINES:
        return None
    cells: _Cells = Counter()
    for place, is_for in votes:
        cells[place.holder, (place.network, place.prefix), place.day] += 1 if is_for else -_AGAINST
    boxes = {box for seed in _seeds(votes) if (box := _grown(seed, cells))}
    for box in sorted(boxes, key=lambda each: (-_score(each, cells), sorted(each.leaves))):
        if _is_clear(box, votes):
            return _widened(box, votes)
    return None


def _seeds(votes: Sequence[Vote]) -> list[_Box]:
    """Everything that speaks for it, and the places that do so most often."""
    counted = Counter((p.holder, (p.network, p.prefix)) for p, is_for in votes if is_for)
    holders = frozenset(holder for holder, _ in counted)
    leaves = frozenset(leaf for _, leaf in counted)
    seeds = [_Box(holders, leaves, 0, 0)]
    for (holder, leaf), _ in counted.most_common(_SEEDS):
        seeds += [_Box(frozenset([holder]), e, 0, 0) for e in (frozenset([leaf]), leaves)]
        seeds.append(_Box(holders, frozenset([leaf]), 0, 0))
    return list(dict.fromkeys(seeds))


def _grown(box: _Box, cells: _Cells) -> _Box | None:
    for _ in range(_ROUNDS):
        box, before = _refitted(box, cells), box
        if box == before:
            break
    return box if box.holders else None


def _refitted(box: _Box, cells: _Cells) -> _Box:
    """Choose the best days, destinations and holders in turn, each given the other two."""
    by_day: Counter[Day] = Counter()
    by_leaf: Counter[Leaf] = Counter()
    by_holder: Counter[Path] = Counter()
    for (holder, leaf, day), net in cells.items():
        by_day[day] += net if holder in box.holders and leaf in box.leaves else 0
    first, last = _best_days(by_day)
    during = [(h, leaf, net) for (h, leaf, day), net in cells.items() if first <= day <= last]
    for holder, leaf, net in during:
        by_leaf[leaf] += net * (holder in box.holders)
    for holder, leaf, net in during:
        by_holder[holder] += net * (by_leaf[leaf] > 0)
    return _Box(frozenset(+by_holder), frozenset(+by_leaf), first, last)


def _best_days(by_day: Counter[Day]) -> tuple[Day, Day]:
    best, running, since = (0, 0, 0), 0, 0
    for day, net in sorted(by_day.items()):
        running, since = (running + net, since) if running > 0 else (net, day)
        if running > best[0]:
            best = running, since, day
    return best[1:]


def _score(box: _Box, cells: _Cells) -> int:
    return sum(
        net
        for (holder, leaf, day), net in cells.items()
        if box.first <= day <= box.last and holder in box.holders and leaf in box.leaves
    )


def _is_clear(box: _Box, votes: Sequence[Vote]) -> bool:
    """It has enough lines, and nine in ten records that fit, or all but a few ported numbers."""
    inside = [vote for vote in votes if box.has(vote[0])]
    supporters, (parties, dissenting) = [p for p, is_for in inside if is_for], _parties(inside)
    if len({place.line for place in supporters}) < FEWEST_LINES:
        return False
    is_pure = 10 * len(supporters) >= 9 * len(inside) or parties >= 5 * dissenting
    return is_pure and _is_beyond_chance(box, parties, votes)


def _is_beyond_chance(box: _Box, parties: int, votes: Sequence[Vote]) -> bool:
    """Where stray faults or favourites are common, some scope will gather a few of them."""
    outside = [vote for vote in votes if not box.has(vote[0])]
    same_days = [vote for vote in outside if box.first <= vote[0].day <= box.last]
    chance = max(_share(outside), _share(same_days))
    return not chance or parties * -log(chance) >= _LEAST_SURPRISE


def _parties(votes: Sequence[Vote]) -> tuple[int, int]:
    """Return how many speak for the change, and how many against it."""
    voices = {(place.line, place.party, is_for) for place, is_for in votes}
    supporting = sum(is_for for *_, is_for in voices)
    return supporting, len(voices) - supporting


def _share(votes: Sequence[Vote]) -> float:
    supporting, dissenting = _parties(votes)
    return supporting / (supporting + dissenting + 1)


def _widened(box: _Box, votes: Sequence[Vote]) -> Scope:
    """A change is taken to hold wherever no record speaks against it."""
    own = [vote for vote in votes if box.would_have(vote[0])]
    before = _dissent(own, lambda day: day < box.first)
    after = _dissent(own, lambda day: day > box.last)
    wide = box._replace(first=max(before, default=-1) + 1, last=min(after, default=NEVER) - 1)
    spared = _spared(wide, votes)
    named = {prefix if network in spared else network for network, prefix in box.leaves}
    return Scope(
        tuple(sorted(box.holders)),
        tuple(sorted(named)),
        spared,
        start_of(wide.first) if before else 0,
        start_of(wide.last + 1) if after else NEVER,
        [place for place, is_for in own if is_for and box.has(place)],
    )


def _spared(box: _Box, votes: Sequence[Vote]) -> frozenset[str]:
    """Return the networks with a prefix that does not fit. One number alone may be ported."""
    against = (p for p, is_for in votes if not is_for and box.first <= p.day <= box.last)
    others = (p for p in against if p.holder in box.holders and not box.would_have(p))
    counted = Counter(network for network, *_ in {(p.network, p.line, p.party) for p in others})
    return frozenset(counted - Counter(dict.fromkeys(dict(box.leaves), 1)))


def _dissent(votes: Sequence[Vote], is_beyond: Callable[[Day], bool]) -> list[Day]:
    """Return the days of the votes against, unless they are strays among more that are for it."""
    beyond = [(place.day, is_for) for place, is_for in votes if is_beyond(place.day)]
    against = [day for day, is_for in beyond if not is_for]
    return against if 5 * len(against) > len(beyond) else []
