"""A listing may give an order in one row and its fee in the next. They are one charge."""

from bisect import bisect_left
from operator import attrgetter

from msgspec.structs import replace

from domain.calendar import local
from domain.events import facts as kinds
from domain.events.facts import Fact
from domain.prices.book import PriceBook

_FEE_SECONDS = 15 * 60  # an order's fee is listed within this time
_MTON = "mton"


def with_fees_on_their_orders(ordered: list[Fact], prices: PriceBook) -> list[Fact]:
    """Give each order that shows no cost of its own the fees that follow it."""
    changed: dict[int, Fact | None] = {}
    for fee in [each for each in ordered if type(each) in (kinds.RenewalClaimed, kinds.Charged)]:
        item = _paid_for(fee)
        order = _order_of(item, fee, ordered, prices) if item else None
        is_taken = item != _MTON and id(order) in changed
        if item and order and not is_taken and not _begins_a_month(item, fee, ordered, prices):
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
        return _MTON if fee.item == "download" else None
    return getattr(fee, "item", None) if fee.charged else None


def _begins_a_month(item: str, fee: Fact, ordered: list[Fact], prices: PriceBook) -> bool:
    """A monthly option that was on renews on the 1st, whatever is ordered just then."""
    option = prices.at(fee.at).options.get(item)
    if not (option and option.get("monthly")) or local(fee.at).day != 1:
        return False
    earlier = ordered[: bisect_left(ordered, fee.at - _FEE_SECONDS, key=attrgetter("at"))]
    named = (each for each in reversed(earlier) if getattr(each, "item", None) == item)
    return isinstance(next(named, None), kinds.OptionOrdered | kinds.RenewalClaimed)


def _order_of(item: str, fee: Fact, ordered: list[Fact], prices: PriceBook) -> Fact | None:
    """An order after the fee did not cause it, but the message that confirms one may come later."""
    place = bisect_left(ordered, fee.at - _FEE_SECONDS, key=attrgetter("at"))
    last = bisect_left(ordered, fee.at + _FEE_SECONDS, key=attrgetter("at"))
    for fact in ordered[place:last]:
        is_before = fact.at <= fee.at + 59 * fee.to_minute or fact.stated_by
        if is_before and not fact.charged and _ordered_by(fact, prices) == item:
            return fact
    return None


def _ordered_by(fact: Fact, prices: PriceBook) -> str | None:
    if isinstance(fact, kinds.PlanOrdered | kinds.OptionOrdered):
        return fact.item
    if isinstance(fact, kinds.UssdDialled):
        key, item = prices.at(fact.at).ussd.get(fact.text, ("", None))
        return item if key != "ussd_off" else None
    return _MTON if getattr(fact, "text", None) else None
