"""How far an inferred price binds the operator.

It is only what the operator usually takes. A record that cost less may have had an allowance or a
discount that we do not know of, so its figure stands, as it does where no price is known.
"""

from domain.events.enums import Basis
from domain.events.facts import Called, DataUsed, Fact, Messaged, Usage
from domain.events.price import COST_PER_MONEY, Price, rounded_up
from domain.line.terms_interface import Parts
from domain.money import Money, divide


def precision_of(fact: Fact) -> Money:
    """Return the width of the range of amounts that the operator's figure may stand for."""
    last_decimal = int(10 ** (4 - fact.places))
    return 3 * last_decimal if fact.vat_added else last_decimal  # that one was rounded twice


def sizes_of(record: Usage) -> tuple[int, int]:
    """Return the least and the most seconds, KB or messages that a record may stand for."""
    if isinstance(record, DataUsed):
        half = record.volume_step // 2
        return max(-(-(record.volume - half) // 1024), 1), -(-(record.volume + half) // 1024)
    size = record.duration if isinstance(record, Called) else 1
    size = record.count if isinstance(record, Messaged) else size
    return size, size


def binds(record: Usage, price: Price, parts: Parts, covered: int) -> bool:
    """Whether the operator's figure is the usual one, or above all that the records allow."""
    if record.charged is None:
        return True
    due, precision = _cost(parts), precision_of(record)
    lowest = record.charged - precision // 2
    if lowest <= due < lowest + precision:
        return True
    if lowest < due or (isinstance(record, DataUsed) and record.daily_sum and price.step > 1):
        return False
    _, size = sizes_of(record)
    for each in (price, *price.rivals):
        units = rounded_up(size, each.first, each.step) - covered
        setup = [(each.setup, 1)] if each.setup else []
        if units > 0 and lowest <= _cost([(each, units), *setup]):
            return False
    return True


def unlisted(price: Price) -> Price:
    """Return the price as it would be with no inferred list."""
    if price.basis is not Basis.INFERRED:
        return price
    return Price(price.name, per=price.per, first=price.first, step=price.step)


def _cost(parts: Parts) -> Money:
    return divide(sum((price.unit_cost or 0) * units for price, units in parts), COST_PER_MONEY)
