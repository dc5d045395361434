"""Money that an honest balance may or may not show yet, since clocks and dates are coarse."""

from itertools import accumulate
from operator import attrgetter

from domain.calendar import Instant, day_of, end_of
from domain.events.facts import BalanceClaimed
from domain.money import Money
from projections.reconcile.compare.drift import Drift
from projections.reconcile.comparison import Comparison, Leeway
from projections.reconcile.replay_index import ReplayIndex

_MOST_IN_AN_INSTANT = 200  # entries of the trace that are looked back over


class Unsettled:
    """Each amount is how much more the operator would have taken. Claims come in order of time."""

    def __init__(self, indexed: ReplayIndex, comparison: Comparison) -> None:
        self.indexed, self.comparison = indexed, comparison
        self.leeways: list[Leeway] = []
        self._sums: dict[bool, list[Money]] = {}
        self._coming = sorted(comparison.leeways, key=attrgetter("start"), reverse=True)

    def amounts(self, place: int, claim: BalanceClaimed, drift: Drift) -> list[Money]:
        """Any of these may apply together."""
        while self._coming and self._coming[-1].start <= claim.at:
            self.leeways.append(self._coming.pop())
        self.leeways = [leeway for leeway in self.leeways if leeway.end >= claim.at]
        amounts = [leeway.amount for leeway in self.leeways]
        if claim.date_only:
            # It may be the balance at the day's end.
            last = max(self.indexed.place_at(end_of(day_of(claim.at))), place)
            amounts.append(self._taken(place, last, drift))
        return [amount for amount in amounts if amount]

    def lasting_beyond(self, at: Instant) -> list[Leeway]:
        return [leeway for leeway in (*self.leeways, *reversed(self._coming)) if leeway.end > at]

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
