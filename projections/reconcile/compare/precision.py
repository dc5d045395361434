"""Whether a record's figure could be right, within what the listing shows of its time and size."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from fractions import Fraction
from functools import cached_property, lru_cache
from operator import attrgetter

from attrs import Factory, define

from domain.calendar import DAY_SECONDS, Instant, day_of, end_of, start_of
from domain.events import facts
from domain.events.enums import Event, Kind
from domain.events.facts import Fact
from domain.events.outcomes import Rating
from domain.events.price import COST_PER_MONEY, Price, rounded_up
from domain.line.timeline import Timeline
from domain.line.usual_prices import precision_of
from domain.money import Money, divide
from domain.terms.shared.presuming.coverage import paid_units
from projections.reconcile.compare.vat_rounding import vat_may_explain
from projections.reconcile.replay.replay_index import ReplayIndex

# A day's sum hides its sessions. Each was rounded up to a whole KB, and to the operator's decimals.
_MOST_SESSIONS = 100
_NOT_PAID = (0, -1)  # an empty range of units
_AT = attrgetter("at")
_ORDERS = (facts.PlanOrdered, facts.PlanCancelled, facts.OptionOrdered, facts.RenewalClaimed)


class Precision:
    def __init__(self, indexed: ReplayIndex) -> None:
        self._indexed = indexed

    def allows(self, record: facts.Usage, rating: Rating, claimed: Money) -> bool:
        price = rating.price
        if price is None or not price.known:
            return False
        if vat_may_explain(record, claimed, _exact_cost(rating)):
            return True
        if not self._leans_on_others(record):
            is_free = rating.free and not record.roaming
            least, most = _NOT_PAID if is_free else (rating.uncovered,) * 2
        else:
            least, most = self._paid_units.get(record.seq, _NOT_PAID)
        margin = precision_of(record) // 2 + _MOST_SESSIONS // 2 * getattr(record, "daily_sum", 0)
        if least <= most and _cost(price, least) - margin <= claimed <= _cost(price, most) + margin:
            return rating.unit == "kb" or paid_units(record, rating) is not None
        return self._is_coarse and self._fits_in_another_order(record, rating)

    def rounding_error(self, record: Fact) -> Money:
        """Return how far the true cost of a record may be from ours, for its rounded volume."""
        if type(record) is not facts.DataUsed or not (hidden := hidden_kb(record)):
            return 0
        rating = self._indexed.ratings.get(record.seq)
        return _cost(rating.price, hidden) if rating and rating.parts and rating.price else 0

    def _leans_on_others(self, record: facts.Usage) -> bool:
        """Whether what is hidden of a routine record may bear on this one."""
        if not self._is_coarse:
            return False
        first, last = _span(record, False)
        return (
            (first < last and len(_between(self._indexed.facts, first, last)) > 1)
            or (isinstance(record, facts.DataUsed) and self._hides_volumes)
            or self._has_usage_at_a_turn
        )

    @cached_property
    def _is_coarse(self) -> bool:
        return self._turns_are_dated_only or _has_coarse_usage(self._indexed.run.timeline.whole)

    @cached_property
    def _hides_volumes(self) -> bool:
        return any(isinstance(f, facts.DataUsed) and hidden_kb(f) for f in self._indexed.facts)

    @cached_property
    def _has_usage_at_a_turn(self) -> bool:
        every, reach = self._indexed.facts, DAY_SECONDS + 3600  # the longest day
        near = (f for at in self._turns for f in _between(every, at - reach, at + reach))
        return any(isinstance(f, facts.Usage) and self._is_at_a_turn(f) for f in near)

    @cached_property
    def _paid_units(self) -> dict[int, tuple[int, int]]:
        """By record, the least and the most of it that may have been beyond the allowances."""
        found, indexed = {}, self._indexed
        slacks: defaultdict[str, _Slack] = defaultdict(_Slack)
        for _, record, _, left in indexed.entries:
            rating = indexed.ratings.get(record.seq) if isinstance(record, facts.Usage) else None
            if not isinstance(record, facts.Usage) or rating is None or rating.price is None:
                continue
            own, slack = hidden_kb(record), slacks[rating.unit]
            rest = rating.uncovered
            if record.roaming and not rating.draws:
                found[record.seq] = max(rest - own, 0), rest + own
            elif self._is_at_a_turn(record):
                found[record.seq] = 0, rating.units + own
                slack.add(record, rating, rating.units)
            elif not rating.free:
                fewer, more = slack.around(rating, getattr(left, rating.unit, 0))
                found[record.seq] = max(rest - own - fewer, 0), min(rest + more, rating.units) + own
                slack.add(record, rating, own)
        return found

    def _is_at_a_turn(self, record: facts.Usage) -> bool:
        """Whether a plan or an option began or ended in the record's minute, or its day."""
        first, last = _span(record, self._turns_are_dated_only)
        if first == last:
            return False
        index = bisect_left(self._turns, first)
        return index < len(self._turns) and self._turns[index] <= last

    @cached_property
    def _turns_are_dated_only(self) -> bool:
        orders = (fact for fact in self._indexed.beside_usage if isinstance(fact, _ORDERS))
        return any(each.date_only for each in orders)

    @cached_property
    def _turns(self) -> list[Instant]:
        indexed, outcomes = self._indexed, self._indexed.outcomes
        events = (Event.RENEWED, Event.LAPSED, Event.FORFEITED)
        turns = [each.at for event in events for _, each in outcomes[event]]
        turns += [e.at for _, e in outcomes[Event.CHARGE] if e.kind in (Kind.PLAN, Kind.OPTION)]
        if indexed.run.line.period or indexed.run.line.bills:  # a month turns at a known second
            turns = [at for at in turns if at != start_of(day_of(at))]
        changes = facts.Switched | facts.FavouriteSet | facts.PlanCancelled
        return sorted(
            [*turns, *(f.at for f in indexed.facts if isinstance(f, changes) and f.seq > 0)]
        )

    def _fits_in_another_order(self, record: facts.Usage, rating: Rating) -> bool:
        """Rows of one minute may share the end of an allowance out in any way."""
        indexed, (first, last) = self._indexed, _span(record, False)
        together = []
        for fact in _between(indexed.facts, first, last) if first < last else ():
            other = indexed.ratings.get(fact.seq)
            if isinstance(fact, facts.Usage) and other and other.unit == rating.unit:
                together.append((fact, other))
        gap = sum((fact.charged or 0) - indexed.cost(fact) for fact, _ in together)
        shares_one = len(together) > 1 and any(other.draws for _, other in together)
        is_close = abs(gap) <= len(together) * (precision_of(record) // 2)
        return shares_one and is_close and paid_units(record, rating) is not None


@define
class _Slack:
    """How far the replay's count of one kind of allowance may be from the operator's."""

    doubts: list[tuple[Instant, int]] = Factory(list)
    total: int = 0
    beyond: int = 0
    until: Instant = 0
    networks: set[str | None] = Factory(set)

    def around(self, rating: Rating, left: int) -> tuple[int, int]:
        """Return how many fewer, and how many more, of a record's units may have been paid."""
        if rating.draws and rating.draws[0].until > self.until and self.doubts:
            # A new allowance. Only what was used as it began still bears on it.
            recent = self.doubts[-1][0] - DAY_SECONDS
            self.doubts = [each for each in self.doubts if each[0] > recent]
            self.total, self.beyond = sum(units for _, units in self.doubts), 0
        if not rating.draws and rating.network not in self.networks:
            return 0, 0
        return max(self.total - self.beyond, 0), max(self.total - left, 0) * bool(rating.draws)

    def add(self, record: facts.Usage, rating: Rating, doubt: int) -> None:
        if rating.draws:
            self.until, self.beyond = rating.draws[0].until, 0
            self.networks.add(rating.network)
        if rating.network in self.networks:
            self.beyond += rating.uncovered
        if doubt and (rating.draws or not self.beyond or doubt == rating.units):
            self.doubts.append((record.at, doubt))
            self.total += doubt


@lru_cache(maxsize=2)  # it is the same in every story
def _has_coarse_usage(timeline: Timeline) -> bool:
    usage = facts.USAGE
    return any(
        (fact.rank == usage and (fact.to_minute or fact.date_only))
        or (type(fact) is facts.DataUsed and (fact.volume_step or fact.daily_sum))
        for fact in timeline.facts
    )


def _exact_cost(rating: Rating) -> Fraction:
    return Fraction(sum((each.unit_cost or 0) * n for each, n in rating.parts), COST_PER_MONEY)


def _between(ordered: list[Fact], first: Instant, last: Instant) -> list[Fact]:
    return ordered[bisect_left(ordered, first, key=_AT) : bisect_right(ordered, last, key=_AT)]


def _span(record: facts.Usage, whole_day: bool) -> tuple[Instant, Instant]:
    if whole_day or record.date_only or getattr(record, "daily_sum", False):
        return start_of(day_of(record.at)), end_of(day_of(record.at))
    return record.at, record.at + 59 * record.to_minute


def hidden_kb(record: facts.Usage) -> int:
    """Return how much larger or smaller a rounded volume, or a day's sum, may truly be."""
    if not isinstance(record, facts.DataUsed):
        return 0
    return (
        record.volume_step and record.volume_step // 2048 + 1
    ) + _MOST_SESSIONS * record.daily_sum


def _cost(price: Price, units: int) -> Money:
    if units <= 0:
        return 0
    units = rounded_up(units, 1, price.step) if price.per > 60 else units
    return divide((price.unit_cost or 0) * units, COST_PER_MONEY) + (
        price.setup.amount if price.setup else 0
    )
