"""Money that an honest balance may or may not show yet, since clocks and dates are coarse."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator
from functools import cached_property
from itertools import accumulate, combinations, islice
from operator import attrgetter, itemgetter

from domain.calendar import Day, day_of, end_of, start_of
from domain.events.facts import BalanceClaimed, DataUsed, Usage
from domain.events.outcomes import Rating
from domain.money import FENING, Money
from projections.reconcile.compare.drift import Drift, MoneyRange, span_of
from projections.reconcile.comparison import Comparison, Leeway
from projections.reconcile.replay.replay_index import ReplayIndex

_MOST_IN_AN_INSTANT = 200  # entries of the trace that are looked back over
_MOST_UNSETTLED = 6  # amounts that may or may not be in a balance are tried in every combination


class Unsettled:
    """Each amount is how much more the operator would have taken. Claims come in order of time."""

    def __init__(self, indexed: ReplayIndex, comparison: Comparison) -> None:
        self.indexed, self.comparison = indexed, comparison
        self.leeways: list[Leeway] = []
        self._sums: dict[bool, list[Money]] = {}
        self._coming = sorted(comparison.leeways, key=attrgetter("start"), reverse=True)

    def span_of(self, claim: BalanceClaimed) -> MoneyRange:
        """Return what a balance stands for, given that any part of its day's data may be in it."""
        (low, high), cost = span_of(claim), self._daily_sums[day_of(claim.at)]
        unsure = cost and cost + FENING
        return MoneyRange(low - unsure, high + unsure)

    @cached_property
    def _daily_sums(self) -> Counter[Day]:
        sums = Counter[Day]()
        for fact in self.indexed.facts:
            if isinstance(fact, DataUsed) and fact.daily_sum:
                sums[day_of(fact.at)] += fact.charged or self.indexed.cost(fact)
        return sums

    def amounts(self, claim: BalanceClaimed) -> list[Money]:
        """Any of these may apply together."""
        while self._coming and self._coming[-1].start <= claim.at:
            self.leeways.append(self._coming.pop())
        self.leeways = [leeway for leeway in self.leeways if leeway.end >= claim.at]
        return [leeway.amount for leeway in self.leeways if leeway.amount]

    def within_the_day(self, place: int, claim: BalanceClaimed, drift: Drift) -> list[Money]:
        """A balance with only a date may be of any time of it, and so may that day's top-ups."""
        if not claim.date_only:
            return []
        entries, day = self.indexed.entries, day_of(claim.at)
        first = max(bisect_left(entries, start_of(day), key=itemgetter(0)), 1)
        last = max(self.indexed.place_at(end_of(day)), place)
        spent, others = list[Money](), list[Money]()
        for each in range(first, last + 1):
            item = entries[each].item
            is_usage = isinstance(item, Usage) or isinstance(getattr(item, "working", None), Rating)
            if amount := self._taken(each - 1, each, drift):
                (spent if is_usage else others).append(amount)
        before = self._taken(first - 1, place, drift)
        sums = (a + b - before for a in accumulate([0, *spent]) for b in sums_of(others))
        return sorted(set(sums), key=abs)

    def within_the_instant(self, place: int, drift: Drift) -> list[Money]:
        """Records of one minute may each have a running balance. All but the last are part-way."""
        entries = self.indexed.entries
        following = entries[place + 1 : place + 2]
        at = entries[place].at
        if not any(each.at == at and isinstance(each.item, BalanceClaimed) for each in following):
            return []
        amounts = [0]
        for before in range(place, max(place - _MOST_IN_AN_INSTANT, 0), -1):
            if entries[before].at != at:
                break
            amounts.append(amounts[-1] - self._taken(before - 1, before, drift))
        return list(dict.fromkeys(amounts))

    def _taken(self, first: int, last: int, drift: Drift) -> Money:
        """After one place in the trace, up to and with another."""
        entries, moved = self.indexed.entries, self._moved(drift)
        return entries[first].balance - entries[last].balance + moved[last] - moved[first]

    def _moved(self, drift: Drift) -> list[Money]:
        """The sum of the movements up to and with each place."""
        if drift.rounds not in self._sums:
            places = (
                self.comparison.movements.get(p, ()) for p in range(len(self.indexed.entries))
            )
            shares = (sum(map(drift.share_of, movements)) for movements in places)
            self._sums[drift.rounds] = list(accumulate(shares))
        return self._sums[drift.rounds]


def sums_of(amounts: list[Money]) -> Iterator[Money]:
    """Yield the sum of every choice of these amounts, the smaller choices first."""
    few = list(islice(reversed(amounts), _MOST_UNSETTLED))
    for size in range(len(few) + 1):
        yield from map(sum, combinations(few, size))
    if len(amounts) > len(few):
        yield sum(amounts)
