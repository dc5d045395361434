"""The size of an allowance, from the months in which free usage ran out at the same point."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from domain.money import divide
from projections.inference.evidence import RunOut
from projections.inference.price_changes import FEWEST_RECURRENCES
from projections.inference.rates import Rate, most_agreed

# Sizes are round numbers of minutes, messages or MB. The roundest that fits is taken.
_ROUND_SIZES = (1024, 500, 100, 50, 10, 5, 1)


class AllowanceSize(NamedTuple):
    size: int  # in the units that one price buys: minutes, messages or MB
    fitting: int
    departing: int


def allowance_size(
    months: Sequence[RunOut], rate_of: Callable[[RunOut], Rate | None]
) -> AllowanceSize | None:
    """Return the size that nine in ten of the months bear out, if there are enough of them."""
    rated = [(month, rate) for month in months if (rate := rate_of(month))]
    if len(rated) < FEWEST_RECURRENCES:
        return None
    ranges, per = [sizes_shown(month, rate) for month, rate in rated], rated[0][1].per
    size, fitting = roundest_size(ranges, per)
    if not size or fitting < FEWEST_RECURRENCES or 10 * fitting < 9 * len(ranges):
        return None
    return AllowanceSize(size, fitting, len(ranges) - fitting)


def roundest_size(ranges: Sequence[tuple[int, int]], per: int) -> tuple[int, int]:
    """Return the size that most of the ranges hold, in units of `per`, and how many hold it."""
    middle = most_agreed(sorted(low for low, _ in ranges), sorted(high for _, high in ranges))

    def fitting(size: int) -> int:
        return sum(low <= size * per <= high for low, high in ranges)

    size = max((divide(middle, each * per) * each for each in _ROUND_SIZES), key=fitting)
    return size, fitting(size)


def sizes_shown(month: RunOut, rate: Rate) -> tuple[int, int]:
    """Return the least and the most that the allowance held. The first paid record had its end."""
    record = month.first_paid
    least = sum(rate.units(size) for size, _ in month.free) + rate.units(record.least)
    most = sum(rate.units(size) for _, size in month.free) + rate.units(record.most)
    cheapest, dearest = (exact - rate.setup for exact in record.exact_range)
    most_paid = min(dearest * rate.per // rate.fine, rate.units(record.most))
    least_paid = min(-(-cheapest * rate.per // rate.fine), most_paid)
    return least - most_paid, most - least_paid
