"""An invoice's usage, held against the month's records as the operator itself priced them."""

from collections import Counter
from functools import cached_property

from domain.events import facts
from domain.events.enums import Basis, Event, Kind, Topic
from domain.events.facts import INVOICED_USAGE, BillClaimed
from domain.money import Money, to_km
from domain.prices.numbering import HOME
from projections.reconcile.compare.invoices.month import InvoicedMonth
from projections.reconcile.comparison import Cause, InRange
from projections.reconcile.invoice import AGREES, DIFFERS, OPEN, rounding_of, sum_of
from projections.reconcile.replay.blanks import UNLISTED_PERIOD, usage_in
from projections.reconcile.replay.holes import Hole


class Listing:
    """The operator's records that reached the bill of one month."""

    def __init__(self, month: InvoicedMonth) -> None:
        self._month, self._indexed = month, month.indexed

    @cached_property
    def records(self) -> list[facts.Usage]:
        usage = (each for each in self._indexed.facts if isinstance(each, facts.Usage))
        own = (each for each in usage if each.seq > 0 and not (each.evidence or each.stated_by))
        return [each for each in own if self._month.holds(max(each.at, each.received or 0))]

    def cost(self, record: facts.Fact) -> Money:
        return self._indexed.cost(record) if record.charged is None else record.charged

    @cached_property
    def by_item(self) -> Counter[str]:
        found = Counter[str]()
        for record in self.records:
            found[_item_of(record)] += self.cost(record)
        return found

    @property
    def has_prices(self) -> bool:
        silent = (each for each in self.records if each.charged is None)
        return not any(self._indexed.own_outcome(e, Event.FINDING, Kind.UNPRICED) for e in silent)

    @cached_property
    def outside_minimum(self) -> Money:
        """What its records cost that the terms do not count toward a minimum."""
        charges = ((each, self._indexed.charges(each)) for each in self.records)
        return sum(
            self.cost(each) * (not any(c.counted for c in own)) for each, own in charges if own
        )

    @property
    def options(self) -> Money:
        """What the month's recorded options cost. An invoice may put a top-up under its usage."""
        charges = (each for _, each in self._indexed.outcomes[Event.CHARGE])
        own = (each for each in charges if each.kind == Kind.OPTION and self._month.holds(each.at))
        return sum(each.amount or 0 for each in own)


def _item_of(record: facts.Usage) -> str:
    to = getattr(record, "to", None) or HOME
    is_abroad = to.startswith("+") and not to.startswith(HOME)
    return "roaming" if record.roaming else "international" if is_abroad else record.event


def check_usage(month: InvoicedMonth, listing: Listing) -> None:
    """Operators group usage in their own ways, so only an excess of all of it is a fault."""
    items = month.invoice.of(*INVOICED_USAGE)
    if not items:
        return
    amount = to_km(sum_of(items), 2)
    if not listing.records or not listing.has_prices:
        month.leave(items, "as_billed")
        how, paper = ("unpriced", "price_list") if listing.records else ("unlisted", "listing")
        month.say("usage", OPEN, how, paper, amount=amount)
        return
    over = sum_of(items) - _most_by_records(month, listing)
    slack = rounding_of(items) + sum(
        each.rounding_error + abs(each.amount) * each.rounding for each in month.interval.movements
    )
    _note_put_right(month, over, slack)
    if over <= slack:
        month.say("usage", AGREES, "listed", amount=amount)
    else:
        _beyond_records(month, listing, over, slack)


def _most_by_records(month: InvoicedMonth, listing: Listing) -> Money:
    invoice, listed = month.invoice, listing.by_item.total()
    premium = min(sum_of(invoice.of("premium")), listing.outside_minimum)
    return listed - premium + max(listing.options - sum_of(invoice.of("option", "fee")), 0)


def _note_put_right(month: InvoicedMonth, over: Money, slack: Money) -> None:
    """The invoice may bill the right amount for records that the listing overprices."""
    faults = [e.fault for e in month.interval.faults if e.fault and e.fault.claim]
    wrong = [each for each in faults if isinstance(each.claim, facts.Usage) and each.amount > 0]
    extra = sum(each.amount for each in wrong)
    if extra > 2 * slack and abs(over + extra) <= slack and not month.invoice.of("other"):
        for fault in wrong:
            fault.put_right = month.invoice.head.at


def _beyond_records(month: InvoicedMonth, listing: Listing, over: Money, slack: Money) -> None:
    """What the records lack is never the operator's fault: a hole, or a whole kind of usage."""
    indexed, invoice = month.indexed, month.invoice
    hole = indexed.blanks.hole_in(*month.span)
    unknown = usage_in(hole or Hole(*month.span, is_blank=False))
    open_items = [] if indexed.denies(unknown) else _may_be_unlisted(month, listing, bool(hole))
    if in_question := min(over, sum_of(open_items)):
        month.leave(open_items, UNLISTED_PERIOD)
        largest = max(open_items, key=lambda each: each.amount)
        month.comparison.in_range.append(InRange(unknown, largest, largest.at, in_question))
        month.say("usage", OPEN, "partly_listed", "listing", amount=to_km(in_question, 2))
    if (over := over - in_question) <= slack:
        return
    excess = {kind: sum_of(invoice.of(kind)) - listing.by_item[kind] for kind in INVOICED_USAGE}
    closed = (each for each in invoice.of(*INVOICED_USAGE) if each not in open_items)
    claim = max(closed, key=lambda each: (excess[each.item or ""], each.amount))
    billed = sum_of(invoice.of(claim.item or ""))
    cause = Cause("beyond_listing", {}, month.clause(Topic.USAGE))
    is_priced_by_us = any(each.charged is None for each in listing.records)
    basis = month.bill.basis if month.bill and is_priced_by_us else Basis.PUBLISHED
    month.fault(claim, billed, over, cause, basis)
    month.say("usage", DIFFERS, "wrong")


def _may_be_unlisted(month: InvoicedMonth, listing: Listing, has_hole: bool) -> list[BillClaimed]:
    items, bill = month.invoice.of(*INVOICED_USAGE), month.bill
    if has_hole or bill is None or bill.partial or not month.replay_knows_tariffs:
        return items
    earlier = (
        e for e in month.indexed.facts if isinstance(e, facts.Usage) and e.at < month.span[0]
    )
    may_be_late = any(each.roaming and not each.received for each in earlier)
    return [
        each
        for each in items
        if each.item not in listing.by_item
        or each.qualifier in ("late", "unfamiliar")
        or (each.item == "roaming" and may_be_late)
    ]
