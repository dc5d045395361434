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
    """Choose the best days, destinations and holders in turn, each given the other two."""
    for _ in range(_ROUNDS):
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
        box, before = _Box(frozenset(+by_holder), frozenset(+by_leaf), first, last), box
        if box == before:
            break
    return box if box.holders else None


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
    """Enough lines, nine in ten that fit, and more of them than chance would gather in a scope.

    A much-called ported number counts as one voice where that is kinder to the change.
    """
    inside = [vote for vote in votes if box.has(vote[0])]
    outside = [vote for vote in votes if not box.has(vote[0])]
    if len({place.line for place, is_for in inside if is_for}) < FEWEST_LINES:
        return False
    records, (parties, dissenting) = sum(is_for for _, is_for in inside), _parties(inside)
    if 10 * records < 9 * len(inside) and parties < 5 * dissenting:
        return False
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
    during = [v for v in votes if box.first <= v[0].day <= box.last and v[0].holder in box.holders]
    others = [vote for vote in during if not box.would_have(vote[0])]
    spared = _speaking_against(others, during)
    whole = {network for network, _ in box.leaves} - spared
    prefixes = {prefix for network, prefix in box.leaves if network in spared}
    own = [vote for vote in votes if box.would_have(vote[0])]
    before = _dissent(own, lambda day: day < box.first)
    after = _dissent(own, lambda day: day > box.last)
    return Scope(
        tuple(sorted(box.holders)),
        tuple(sorted(whole | prefixes)),
        spared,
        start_of(max(before) + 1) if before else 0,
        start_of(min(after)) if after else NEVER,
        [place for place, is_for in votes if is_for and box.has(place)],
    )


def _speaking_against(others: Sequence[Vote], during: Sequence[Vote]) -> frozenset[str]:
    """Return the networks with a prefix that does not fit. One number alone may be ported."""
    parties = {(p.network, p.line, p.party) for p, is_for in others if not is_for}
    fitting = {place.network for place, is_for in during if is_for}
    counted = Counter(network for network, *_ in parties)
    return frozenset(name for name, count in counted.items() if count > (name in fitting))


def _dissent(votes: Sequence[Vote], is_beyond: Callable[[Day], bool]) -> list[Day]:
    """Return the days of the votes against, unless they are strays among more that are for it."""
    beyond = [(place.day, is_for) for place, is_for in votes if is_beyond(place.day)]
    against = [day for day, is_for in beyond if not is_for]
    return against if 2 * len(against) > len(beyond) else []
