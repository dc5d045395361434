"""A listing may give an order in one row and its fee in the next. They are one charge."""

from bisect import bisect_left
from collections.abc import Collection
from operator import attrgetter

from msgspec.structs import replace

from domain.calendar import local
from domain.events import facts as kinds
from domain.events.facts import Fact
from domain.line.terms_interface import terms_named
from domain.prices.book import PriceBook
from domain.registry.operators import TERMS

_FEE_SECONDS = 15 * 60  # an order's fee is listed within this time
_FEE_ROWS = {kinds.RenewalClaimed, kinds.Charged}
_MELODY, _MTON = "download", "mton"


def with_fees_on_their_orders(ordered: list[Fact], prices: PriceBook) -> list[Fact]:
    """Give each order that shows no cost of its own the fees that follow it."""
    changed: dict[int, Fact | None] = {}
    paid: set[tuple[int, str]] = set()  # an order, and the item of a fee that it has
    for fee in [each for each in ordered if type(each) in _FEE_ROWS]:
        item = _paid_for(fee)
        order = _order_of(item, fee, ordered, prices, paid) if item else None
        if item and order and not _begins_a_month(item, fee, ordered, prices):
            paid.add((id(order), item))
            so_far = changed.get(id(order)) or order
            amount = fee.amount if isinstance(fee, kinds.Charged) else fee.charged or 0
            changed[id(order)] = replace(
                so_far, charged=(so_far.charged or 0) + amount, file=fee.file, row=fee.row,
                places=fee.places, vat_added=fee.vat_added,
            )  # fmt: skip
            changed[id(fee)] = None
    if not changed:
        return ordered
    return [fact for each in ordered if (fact := changed.get(id(each), each))]


def _paid_for(fee: Fact) -> str | None:
    if isinstance(fee, kinds.Charged):
        return fee.item if fee.item == _MELODY else None
    return getattr(fee, "item", None) if fee.charged else None


def _begins_a_month(item: str, fee: Fact, ordered: list[Fact], prices: PriceBook) -> bool:
    """A monthly option that was on renews on the 1st, whatever is ordered just then."""
    option = prices.at(fee.at).options.get(item)
    if not (option and option.get("monthly")) or local(fee.at).day != 1:
        return False
    earlier = ordered[: bisect_left(ordered, fee.at - _FEE_SECONDS, key=attrgetter("at"))]
    named = (each for each in reversed(earlier) if getattr(each, "item", None) == item)
    return isinstance(next(named, None), kinds.OptionOrdered | kinds.RenewalClaimed)


def _order_of(
    item: str, fee: Fact, ordered: list[Fact], prices: PriceBook, paid: set[tuple[int, str]]
) -> Fact | None:
    """Return the nearest order that still lacks such a fee."""
    orders = _orders_for(item, fee, ordered, prices)
    for order in orders:
        if (id(order), item) not in paid:
            return order
    # A melody that is paid for twice would otherwise pass as a charge that nothing checks.
    return orders[0] if orders and item in (_MELODY, _MTON) else None


def _orders_for(item: str, fee: Fact, ordered: list[Fact], prices: PriceBook) -> list[Fact]:
    """Return those that can have cost this fee, the nearest first.

    An order after the fee did not cause it, but the message that confirms one may come later.
    """
    place = bisect_left(ordered, fee.at - _FEE_SECONDS, key=attrgetter("at"))
    last = bisect_left(ordered, fee.at + _FEE_SECONDS, key=attrgetter("at"))
    latest = fee.at + 59 * fee.to_minute
    before = (each for each in ordered[place:last] if each.at <= latest or each.stated_by)
    orders = (each for each in before if not each.charged and item in _fees_of(each, prices))
    return sorted(orders, key=lambda order: abs(fee.at - order.at))


def _fees_of(fact: Fact, prices: PriceBook) -> Collection[str | None]:
    if isinstance(fact, kinds.PlanOrdered | kinds.OptionOrdered):
        return (fact.item,)
    if isinstance(fact, kinds.UssdDialled):
        key, item = prices.at(fact.at).ussd.get(fact.text, ("", None))
        return (item,) if key != "ussd_off" else ()
    if command := getattr(fact, "text", None):
        return {item for name in TERMS for item in terms_named(name).fees_of(command)}
    return ()
