"""Fitting one rate (a price, an interval and a set-up fee) to the charges of like records.

Each record allows a range of prices, because its charge was rounded. The fitted price is one that
the most ranges hold, so a wrong charge is outvoted and cannot pull it as it would pull an average.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import count
from operator import attrgetter
from typing import NamedTuple, TypeVar

from domain.calendar import Day
from domain.events.price import FINE_PER_KM, FINE_PER_MONEY, Price, rounded_up
from domain.money import VAT_PERCENT, Money, divide

T = TypeVar("T")
_Bounds = tuple[int, int, int, int]  # of a record's size, and of its exact cost

# What a list pays for being less simple, against `_RECORD` for each record that it fits.
_RECORD, _SETUP_FEE, _RARE_INTERVAL = 10, 12, 11
_WITH_VAT = FINE_PER_KM * (100 + VAT_PERCENT) // 100
# The amounts that prices are multiples of, the roundest first, each with what it pays.
_GRIDS = (
    (FINE_PER_KM // 100, 0),
    (_WITH_VAT // 100, 1),
    (FINE_PER_KM // 1000, 2),
    (_WITH_VAT // 1000, 4),
    (FINE_PER_KM // 10**4, 5),
    (FINE_PER_KM // 10**6, 15),
)
# Every interval is tried on a few records, and only the best candidates on more.
_FEW_RECORDS, _MORE_RECORDS, _FINALISTS = 48, 400, 24


class Observation(NamedTuple):
    """One record's charge. Its size is a range, because a listing may round a volume."""

    day: Day
    least: int  # seconds, KB or messages
    most: int
    charged: Money
    precision: Money  # what the charge's last decimal stands for
    party: int = 0  # tells one called number from another

    @property
    def exact_range(self) -> tuple[int, int]:
        """The exact costs, in the parts of a KM that prices use, that round to the charge."""
        lowest = (self.charged - self.precision // 2) * FINE_PER_MONEY - FINE_PER_MONEY // 2
        return lowest, lowest + self.precision * FINE_PER_MONEY - 1


class Meter(NamedTuple):
    """How a service is measured, and the intervals that operators use for it."""

    per: int  # the units that one price buys
    usual: tuple[tuple[int, int], ...]
    rare: tuple[tuple[int, int], ...] = ()
    has_setup: bool = False


_USUAL_CALLS = ((60, 60), (60, 1), (1, 1), (30, 30), (30, 1), (60, 30), (60, 10), (60, 15))
_FIRST_SECONDS = (60, 30, 1, 10, 15, 20, 5, 6, 12, 45, 90, 120, 180)
_LATER_SECONDS = (60, 30, 1, 10, 15, 20, 5, 6, 12, 120, 180)
CALLS = Meter(
    60,
    _USUAL_CALLS,
    tuple(
        (first, later)
        for first in _FIRST_SECONDS
        for later in _LATER_SECONDS
        if (later <= first or (first, later) == (30, 60)) and (first, later) not in _USUAL_CALLS
    ),
    has_setup=True,
)
DATA = Meter(
    1024,
    tuple((kb, kb) for kb in (1, 10, 100, 1024)),
    tuple((kb, kb) for kb in (50, 5, 20, 25, 32, 64, 128, 200, 250, 256, 500, 512, 1000)),
)
PIECES = Meter(1, ((1, 1),))
METERS = {
    "call": CALLS, "call_out": CALLS, "call_in": CALLS, "data": DATA, "sms": PIECES, "mms": PIECES,
}  # fmt: skip


class Rate(NamedTuple):
    fine: int
    per: int = 1
    first: int = 1
    step: int = 1
    setup: int = 0

    @classmethod
    def of(cls, price: Price) -> "Rate":
        setup = price.setup.fine if price.setup else 0
        return cls(price.fine or 0, price.per, price.first, price.step, setup or 0)

    def units(self, size: int) -> int:
        return rounded_up(size, self.first, self.step)

    def cost(self, size: int) -> Money:
        exact = self.fine * self.units(size) + self.setup * self.per
        return divide(exact, self.per * FINE_PER_MONEY)

    def departure(self, record: Observation) -> int:
        """1 if the record was charged more than this rate gives, -1 if less, and 0 if it fits."""
        lowest = record.charged - record.precision // 2
        cost = self.cost(record.most)
        if cost < lowest:
            return 1
        if record.least != record.most:
            cost = self.cost(record.least)
        return -1 if cost >= lowest + record.precision else 0

    def misfits(self, records: Sequence[Observation]) -> list[Observation]:
        return [record for record in records if self.departure(record)]


class Fit(NamedTuple):
    """The simplest rate that fits best, and the other rates that fit no fewer records."""

    rate: Rate
    equals: tuple[Rate, ...] = ()

    def rivals(self, records: Sequence[Observation]) -> tuple[Rate, ...]:
        """The equals under which a record that is above the rate would be right."""
        above = {record for record in records if self.rate.departure(record) > 0}
        found = []
        for other in self.equals:
            if excused := {record for record in above if not other.departure(record)}:
                above -= excused
                found.append(other)
        return tuple(found)


class _Candidate(NamedTuple):
    rate: Rate
    fitted: int
    complexity: int

    @property
    def score(self) -> int:
        return self.fitted * _RECORD - self.complexity


def fit_rate(records: Sequence[Observation], meter: Meter) -> Fit:
    """The best rate for `records`, however few of them it fits."""
    by_size = sorted(records, key=attrgetter("most", "charged"))
    few = spread(by_size, _FEW_RECORDS)
    ranked = sorted(_candidates(few, meter), key=attrgetter("score"), reverse=True)
    if len(few) < len(by_size):
        more = _bounds(spread(by_size, _MORE_RECORDS))
        shapes = [each.rate for each in ranked if each.fitted >= ranked[0].fitted - 2]
        finalists = (_priced(shape, more, meter) for shape in shapes[:_FINALISTS])
        ranked = sorted(finalists, key=attrgetter("score"), reverse=True)
    best, *others = ranked
    return Fit(best.rate, tuple(each.rate for each in others if each.fitted >= best.fitted))


def spread(items: Sequence[T], most: int) -> Sequence[T]:
    """At most `most` items, evenly spaced from the first to the last."""
    if len(items) <= most:
        return items
    return [items[place * (len(items) - 1) // (most - 1)] for place in range(most)]


def _bounds(records: Sequence[Observation]) -> list[_Bounds]:
    return [(each.least, each.most, *each.exact_range) for each in records]


def _candidates(by_size: Sequence[Observation], meter: Meter) -> list[_Candidate]:
    """No rare interval is tried where a usual one fits many records without exception."""
    bounds = _bounds(by_size)
    found = [e for each in meter.usual for e in _with_interval(each, by_size, bounds, meter)]
    if all(each.fitted < _FEW_RECORDS for each in found):
        found += (e for each in meter.rare for e in _with_interval(each, by_size, bounds, meter))
    return found


def _with_interval(
    interval: tuple[int, int], by_size: Sequence[Observation], bounds: list[_Bounds], meter: Meter
) -> Iterator[_Candidate]:
    shape = Rate(0, meter.per, *interval)
    yield (plain := _priced(shape, bounds, meter))
    if meter.has_setup and plain.fitted < len(by_size):
        for setup in _likely_setups(shape, by_size):
            yield _priced(shape._replace(setup=setup), bounds, meter)


def _priced(shape: Rate, records: Sequence[_Bounds], meter: Meter) -> _Candidate:
    """The best price for a rate whose interval and set-up fee are given."""
    _, per, first, step, setup = shape
    # `rounded_up` is written out, since this is done for every record under every interval.
    lows = sorted(
        -((setup - lowest) * per // (most + (first - most) % step if most > first else first))
        for _, most, lowest, _ in records
    )
    highs = sorted(
        (highest - setup) * per // (least + (first - least) % step if least > first else first)
        for least, _, _, highest in records
    )
    complexity = _RARE_INTERVAL * ((shape.first, shape.step) not in meter.usual)
    if shape.setup:
        complexity += _SETUP_FEE + next(pays for grid, pays in _GRIDS if not shape.setup % grid)
    middle = most_agreed(lows, highs)
    prices = ((max(divide(middle, grid), 1) * grid, pays) for grid, pays in _GRIDS)
    return max(
        (
            _Candidate(
                shape._replace(fine=price),
                bisect_right(lows, price) - bisect_left(highs, price),
                complexity + pays,
            )
            for price, pays in prices
        ),
        key=attrgetter("score"),
    )


def most_agreed(lows: Sequence[int], highs: Sequence[int]) -> int:
    """The middle of the values that the most ranges hold. Both ends are given sorted."""
    ended = list(map(partial(bisect_left, highs), lows))
    _, place = max((place - before, place) for place, before in zip(count(), ended))
    return (lows[place] + highs[min(ended[place], len(highs) - 1)]) // 2


def _likely_setups(shape: Rate, by_size: Sequence[Observation]) -> list[int]:
    """Round amounts near where a line through the charges meets a call of no length."""
    if (offset := _cost_of_no_length(shape, by_size)) is None:
        return []
    coarse = (
        (offset // grid + above) * grid for grid, _ in _GRIDS[:2] for above in (0, 1)
    )  # fmt: skip
    fine = (divide(offset, grid) * grid for grid, _ in _GRIDS[2:5])
    return [setup for setup in dict.fromkeys((*coarse, *fine)) if setup >= FINE_PER_KM // 200]


def _cost_of_no_length(shape: Rate, by_size: Sequence[Observation]) -> int | None:
    points = [(shape.units(each.most), each.charged * FINE_PER_MONEY) for each in by_size]
    far_apart = zip(points, points[len(points) // 2 :], strict=False)
    slopes = sorted((c2 - c1) // (u2 - u1) for (u1, c1), (u2, c2) in far_apart if u2 > u1)
    if not slopes:
        return None
    offsets = sorted(charged - slopes[len(slopes) // 2] * units for units, charged in points)
    return offsets[len(offsets) // 2]
