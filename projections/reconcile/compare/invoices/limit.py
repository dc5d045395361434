"""An invoice's spend, held against a limit at which the line should have been stopped."""

from domain.events.facts import INVOICED_USAGE
from domain.line.terms_interface import terms_named
from domain.money import to_km
from projections.reconcile.compare.invoices.fees import own_fees
from projections.reconcile.compare.invoices.month import InvoicedMonth
from projections.reconcile.compare.invoices.usage import Listing
from projections.reconcile.compare.over_limit import over_limit_by, unknown_level
from projections.reconcile.comparison import InRange, Values
from projections.reconcile.invoice import AGREES, CONTESTABLE, rounding_of, sum_of


def check_limit(month: InvoicedMonth, listing: Listing) -> None:
    """The replay holds the listed spend against the limit. This adds what only the invoice has."""
    indexed, invoice, line = month.indexed, month.invoice, month.indexed.run.line
    limit = month.replay_knows_tariffs and terms_named(month.tariff.terms)().limit(line)
    if not invoice.is_whole or not limit:
        return
    items = [e for e in invoice.of(*INVOICED_USAGE, "premium", "option") if e.qualifier != "late"]
    spend = sum_of(items) + (sum_of(own_fees(month)) if limit.lacks_fee else 0)
    unlisted = spend - sum(map(indexed.cost, listing.records)) - listing.options
    unlisted -= sum(each.amount for each in month.interval.faults)
    unlisted -= sum(each.amount for each in month.faults if each.cause.kind == "beyond_listing")
    point = (
        over_limit_by(indexed, invoice.head, unlisted) if unlisted > rounding_of(items) else None
    )
    if point is None:
        if not listing.records:
            month.say("limit", AGREES, "within", amount=to_km(spend, 2))
        return
    values: Values = {"invoiced": True, "period": invoice.head.period, **point.values}
    values |= {"invoice": invoice.head.invoice} if invoice.head.invoice else {}
    if roaming := sum_of(invoice.of("roaming")):
        values["roaming"] = to_km(roaming, 2)
    if unknown := unknown_level(indexed):
        stake = InRange(unknown, invoice.head, invoice.head.at, point.amount or 0)
        month.comparison.in_range.append(stake)
    month.comparison.points.append(point._replace(values=values))
    month.say("limit", CONTESTABLE, "above", "limit")
