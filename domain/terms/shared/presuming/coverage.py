"""What the operator's figures show of an allowance: which records it covered, and when it ended."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from domain.calendar import Instant
from domain.events import facts
from domain.events.enums import Origin
from domain.events.outcomes import Rating
from domain.events.price import COST_PER_MONEY
from domain.line.allowances import Allowance
from domain.line.usual_prices import precision_of
from domain.money import Money, divide
from domain.prices.book import Edition

_LARGER_THAN_USAGE = 10**12


class Seen(NamedTuple):
    """One record that an allowance could cover."""

    at: Instant
    unit: str
    units: int
    paid: int | None  # the units that the operator charged for; None if its figure does not tell

    @property
    def is_free(self) -> bool:
        return self.paid == 0


def paid_units(record: facts.Usage, rating: Rating) -> int | None:
    """Return how many units give the operator's figure at our price, if any number of them does."""
    price, claimed = rating.price, record.charged
    if not claimed:
        return claimed
    if price is None or not price.unit_cost:
        return None
    setup = price.setup.amount if price.setup else 0
    step = price.step if rating.unit == "seconds" else 1
    steps = divide(max(claimed - setup, 0) * COST_PER_MONEY, price.unit_cost * step)
    hidden = getattr(record, "volume_step", 0) // 2048 + 1 if rating.unit == "kb" else 0
    slack = precision_of(record) // 2 + hidden * price.unit_cost // COST_PER_MONEY
    # A rounded figure may fit several numbers of units, and the whole record is the likeliest.
    for units in (rating.units, min(max(steps, 1) * step, rating.units)):
        if abs(divide(price.unit_cost * units, COST_PER_MONEY) + setup - claimed) <= slack:
            return units
    return None


def weekend_fee(rating: Rating) -> Money | None:
    """A call that spends weekend minutes pays for being set up, wherever in it they end."""
    is_weekend = rating.draws and rating.draws[0].origin == Origin.WEEKEND
    return rating.parts[0][0].amount if is_weekend and rating.parts else None


def covering(allowances: Sequence[Allowance], edition: Edition) -> Callable[[facts.Usage], bool]:
    """Return a test of whether one of these allowances would take a record."""
    covers = {each.unit: each.covers for each in allowances}

    def takes(record: facts.Usage) -> bool:
        if not isinstance(record, facts.Dialled):
            return "kb" in covers and not record.roaming
        unit = "seconds" if isinstance(record, facts.Called) else record.event
        keys = edition.destination(record.to, record.network).keys
        return not record.roaming and not covers.get(unit, frozenset()).isdisjoint(keys)

    return takes


def left_at_first(seen: Sequence[Seen], size: int = _LARGER_THAN_USAGE) -> tuple[int | None, int]:
    """Return what must have been left for the first records alone to be free, and how many defy it.

    The first is None if nothing shows that the allowance ran out.
    """
    free_later, paid_earlier, used = sum(each.is_free for each in seen), 0, 0
    best: tuple[int | None, int] = None, len(seen) + 1
    for each in seen:
        if each.paid:
            left = used + each.units - each.paid
            if left <= size and paid_earlier + free_later < best[1]:
                best = left, paid_earlier + free_later
        free_later -= each.is_free
        paid_earlier += bool(each.paid)
        used += each.units
    whole = None, defying(seen, size)
    return whole if whole[1] <= best[1] else best


def defying(seen: Sequence[Seen], left: int) -> int:
    """Count the records whose figure is not what this much of an allowance would give."""
    count = 0
    for each in seen:
        count += each.paid is not None and each.paid != max(each.units - left, 0)
        left = max(left - each.units, 0)
    return count
