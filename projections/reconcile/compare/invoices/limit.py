"""An invoice's spend, held against a limit at which the line should have been stopped."""

from msgspec.structs import replace

from domain.events import facts
from domain.events.enums import Presumed
from domain.events.facts import INVOICED_USAGE, LEVELS
from domain.line.terms_interface import terms_named
from domain.money import Money, to_km
from projections.reconcile.compare.contestable_points import over_limit_by
from projections.reconcile.compare.invoices.fees import own_fees
from projections.reconcile.compare.invoices.month import InvoicedMonth
from projections.reconcile.compare.invoices.usage import Listing
from projections.reconcile.comparison import InRange, Unknown, Values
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
    if unknown := _unknown_level(month):
        applied = spend - (point.amount or 0)
        values |= _under_higher_levels(month, spend, applied)
        stake = InRange(unknown, invoice.head, invoice.head.at, point.amount or 0)
        month.comparison.in_range.append(stake)
    month.comparison.points.append(point._replace(values=values))
    month.say("limit", CONTESTABLE, "above", "limit")


def _unknown_level(month: InvoicedMonth) -> Unknown | None:
    """Only records that begin with the line, or that state a level, say which limit it had."""
    start = month.indexed.first_start
    if not isinstance(start, facts.Opened):
        return None
    orders = month.recorded(facts.LimitLifted, facts.LimitGranted, facts.Exempted)
    if orders or any(getattr(each, "level", None) for each in month.indexed.beside_usage):
        return None
    row = replace(start, level=LEVELS[1], implied=False, amount=None, seq=0)
    values: Values = {"level": LEVELS[1]}
    unknown = Unknown(Presumed.LIMIT_LEVEL, LEVELS[1], start.at, values, rows=(row,))
    return None if month.indexed.denies(unknown) else unknown


def _under_higher_levels(month: InvoicedMonth, spend: Money, limit: Money) -> Values:
    ladder = month.indexed.rules.prices.at(month.span[1]).ladder
    higher = [each for level in LEVELS if (each := ladder[level].limit) and each > limit]
    values: Values = {}
    for name, each in zip(("second", "third"), higher, strict=False):
        values[f"{name}_limit"] = to_km(each, 2)
        values[f"above_{name}"] = to_km(max(spend - each, 0), 2)
    return values
