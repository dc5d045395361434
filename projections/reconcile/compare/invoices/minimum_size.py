"""How large a minimum spend is: by a price list, or else by the invoices' own rows."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import combinations, product
from typing import NamedTuple

from domain.events import facts
from domain.events.enums import Basis, Kind
from domain.events.facts import INVOICED_USAGE, BillClaimed
from domain.money import FENING, KM, WITH_VAT, Money, rounded
from domain.names import folded
from domain.prices.tariff import Offer
from projections.reconcile.compare.invoices.month import InvoicedMonth
from projections.reconcile.compare.invoices.usage import Listing
from projections.reconcile.invoice import rounding_of, sum_of

_MOST_COMBINED = 8


class MinimumRows(NamedTuple):
    """An invoice prints the whole minimum and takes off what it covered, or only the shortfall."""

    charged: list[BillClaimed]
    included: list[BillClaimed]
    counting: list[BillClaimed]  # what the terms count toward it
    is_a_fee: bool = False  # no row is called a minimum, and one fee stands for it

    @property
    def slack(self) -> Money:
        return rounding_of([*self.charged, *self.included, *self.counting]) + FENING // 2

    @property
    def doubtful(self) -> list[BillClaimed]:
        """Of those that seem to count, the ones that may not."""
        return [
            each
            for each in self.counting
            if each.qualifier in ("unfamiliar", "late")
            or (each.qualifier == "excess" and each.item in ("call", "sms", "usage"))
        ]

    @property
    def own_size(self) -> Money | None:
        """The minimum that these rows imply if they are right."""
        if not self.charged or not sum_of(self.charged):
            return None
        return sum_of(self.charged) + (0 if self.included else sum_of(self.counting))


def minimum_rows(month: InvoicedMonth) -> MinimumRows:
    invoice = month.invoice
    charged, included = invoice.of("minimum"), invoice.of("included")
    usage = invoice.of(*INVOICED_USAGE)
    counting = [each for each in usage if each.qualifier != "favourite"]
    counting += [
        e for e in invoice.of("option") if (o := option_of(e, month)) and o.get("in_minimum")
    ]
    is_shortfall = any(each.qualifier == "shortfall" for each in charged)
    if not included and not is_shortfall and _is_whole_minimum(charged, month):
        included = _set_off_as_discount(invoice.of("discount"), counting)
    if not (sum_of(included) or is_shortfall) and any(e.qualifier == "excess" for e in usage):
        counting = []  # it lists only what the minimum did not cover
    is_told = included or (Listing(month).records and fee_for_minimum(month))
    if is_told and not charged and (fees := invoice.of("fee")):
        own = [each for each in fees if each.qualifier == "tariff"]
        return MinimumRows(own or [max(fees, key=lambda e: e.amount)], included, counting, True)
    return MinimumRows(charged, included, counting)


def fee_for_minimum(month: InvoicedMonth) -> bool:
    """Whether the tariff's own fee is as large as its minimum spend."""
    return _is_whole_minimum([e for e in month.invoice.of("fee") if e.qualifier == "tariff"], month)


def _is_whole_minimum(rows: list[BillClaimed], month: InvoicedMonth) -> bool:
    listed = listed_size(month)
    sizes = [listed[0]] if listed else map(month.prorated, _named_sizes(month))
    return bool(rows) and any(abs(each - sum_of(rows)) <= FENING for each in sizes)


def _set_off_as_discount(
    discounts: list[BillClaimed], counting: list[BillClaimed]
) -> list[BillClaimed]:
    """A discount that is just the sum of some of the usage is what the minimum covered."""
    sums = [sum_of(own) for own in choices(counting)]
    slack = rounding_of([*discounts, *counting])
    return [e for e in discounts if any(abs(e.amount + each) <= slack for each in sums)][:1]


def choices(items: Sequence[BillClaimed]) -> Iterator[tuple[BillClaimed, ...]]:
    few = items[:_MOST_COMBINED]
    return (own for count in range(1, len(few) + 1) for own in combinations(few, count))


def option_of(item: BillClaimed, month: InvoicedMonth) -> Offer | None:
    """The option of the price lists that an item's label names."""
    label, options = folded(item.label or ""), month.indexed.rules.prices.at(month.span[1]).options
    named = (
        (len(spelling), name)
        for name, option in options.items()
        for spelling in map(folded, (name, option.get("title", default=name)))
        if spelling in label
    )
    return options.get(max(named, default=(0, ""))[1])


def listed_size(month: InvoicedMonth) -> tuple[Money, Money, Basis] | None:
    """Return the tariff's monthly amount for the month's days, the whole of it, and its basis.

    If the invoice shows a switch that the records lack, the dearest tariff sets the ceiling.
    """
    prices = [month.tariff_named(name).monthly for name in month.tariffs]
    if not all(each.known for each in prices):
        return None
    dearest, bill = max(prices, key=lambda each: each.amount), month.bill
    due = month.prorated(dearest.exact)
    if bill and month.replay_knows_tariffs and not bill.further:
        by_terms = bill.charges.get(Kind.FEE, 0) if bill.minimum is None else bill.minimum
        due = by_terms if month.recorded_share is not None else min(by_terms, due)
    return due, dearest.amount, dearest.basis


def usual_sizes(month: InvoicedMonth) -> list[Money]:
    """Whole minimums that the tariff's name suggests, or that its other invoices show."""
    shown = (minimum_rows(each).own_size for each in month.whole_months_alike)
    rounds = (_as_round(each, 3 * FENING) for each in shown if each)
    return [*_named_sizes(month), *filter(None, rounds)]


def _named_sizes(month: InvoicedMonth) -> list[Money]:
    size = month.tariff.size
    return [rounded(size * KM * WITH_VAT), size * KM] if size else []


def _as_round(amount: Money, slack: Money) -> Money | None:
    """The price in whole marks, with VAT or without, that an amount stands for."""
    nearest = (rounded(rounded(amount / vat, KM) * vat) for vat in (WITH_VAT, Fraction(1)))
    return next((each for each in nearest if abs(each - amount) <= slack), None)


def whole_size(month: InvoicedMonth) -> tuple[Money, Basis] | None:
    """Return a whole month's minimum. A last invoice may show it for only some of the days."""
    if listed := listed_size(month):
        return listed[1:]
    rows, usual = minimum_rows(month), usual_sizes(month)
    own, days = rows.own_size, (month.span[1] + 3600 - month.span[0]) // 86_400
    shown = usual[2 if month.tariff.size else 0 :]
    if own is None or len(month.tariffs) > 1 or month.indexed.recorded(facts.Suspended):
        return (max(shown), Basis.INFERRED) if shown else None
    any_share = [Fraction(day, days) for day in range(days, 0, -1)]
    shares = [month.share, Fraction(1)] if month.share else any_share  # or it was not prorated
    sizes = (own, own - (0 if rows.included else sum_of(rows.doubtful)))
    fitting = (
        whole
        for share, whole, size in product(shares, usual, sizes)
        if abs(whole * share - size) <= rows.slack
    )
    found = next(fitting, None)
    if found is None and month.share:
        unclear = [] if rows.included else month.invoice.of("other")  # they may have counted
        most = own + sum(max(each.amount, 0) for each in unclear)
        exact, slack = rounded(most / month.share), rounded(rows.slack / month.share)
        found = _as_round(exact, min(slack, 10 * FENING)) or exact + slack
    elif found is None and own > max(usual, default=0):
        found = _as_round(own, rows.slack)
    return (found, Basis.INFERRED) if found else None
