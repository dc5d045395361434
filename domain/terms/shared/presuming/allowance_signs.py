"""Which wrong figures a plan, an option or another state of an allowance could make right."""

from bisect import bisect_left, bisect_right
from collections.abc import Collection, Sequence
from operator import attrgetter

from domain.calendar import DAY_SECONDS
from domain.events.facts import Fact, Usage
from domain.events.outcomes import Rating
from domain.events.price import Price
from domain.prices.root_cause import ON_PLAN
from domain.prices.schema import NO_PLAN
from domain.terms.shared.presuming.coverage import paid_units

_AT = attrgetter("at")
_NETWORK_DIGITS = len("+38765")


def may_be_partly_covered(record: Usage, rating: Rating | None) -> bool:
    """Whether its figure is the price of some of its units, or a plan would change that price."""
    if rating is None or rating.price is None or not rating.price.known:
        return True
    return turns_on_a_plan(rating.price) or paid_units(record, rating) is not None


def turns_on_a_plan(price: Price) -> bool:
    is_for_one_state = not {NO_PLAN, ON_PLAN}.isdisjoint(price.name.split("."))
    return bool(price.without_plan or price.on_plans or is_for_one_state)


def stands_alone(record: Usage, listed: Sequence[Fact], wrong: Collection[int]) -> bool:
    """Whether the like records just before and after it are right, and both paid or both free.

    No allowance begins and runs out between two records that are within a day of one.
    """
    first = bisect_left(listed, record.at - DAY_SECONDS, key=_AT)
    last = bisect_right(listed, record.at + DAY_SECONDS, key=_AT)
    alike = [each for each in listed[first:last] if _service(each) == _service(record)]
    before = next((each for each in reversed(alike) if each.at < record.at), None)
    after = next((each for each in alike if each.at > record.at), None)
    if before is None or after is None or before.seq in wrong or after.seq in wrong:
        return False
    figures = (before.charged, after.charged)
    return None not in figures and bool(figures[0]) == bool(figures[1])


def _service(fact: Fact) -> tuple[object, ...] | None:
    if not isinstance(fact, Usage) or getattr(fact, "direction", "out") == "in":
        return None
    is_empty = not getattr(fact, "duration", True)
    network = getattr(fact, "network", None) or (getattr(fact, "to", "") or "")[:_NETWORK_DIGITS]
    return type(fact), fact.roaming, network, is_empty, getattr(fact, "app", None)
