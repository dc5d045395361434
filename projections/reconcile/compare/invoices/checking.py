"""Every check of one invoice, in an order in which each allows for those before it."""

from domain.events.enums import Basis
from domain.money import to_km
from projections.reconcile.compare.invoices import fees
from projections.reconcile.compare.invoices.limit import check_limit
from projections.reconcile.compare.invoices.minimum import check_minimum
from projections.reconcile.compare.invoices.month import InvoicedMonth
from projections.reconcile.compare.invoices.penalty import check_penalty
from projections.reconcile.compare.invoices.sums import check_sums
from projections.reconcile.compare.invoices.usage import Listing, check_usage
from projections.reconcile.comparison import Cause, Fault
from projections.reconcile.invoice import DIFFERS, OPEN, ExaminedInvoice, sum_of


def check_invoice(month: InvoicedMonth) -> list[Fault]:
    """Add all that is found to the month's comparison, and return the faults."""
    invoice, comparison = month.invoice, month.comparison
    if doubt := next(filter(None, (each.doubt for each in invoice.claims)), None):
        month.leave(invoice.claims, doubt)
        month.say("sum", OPEN, "misread")
    else:
        _check(month)
    comparison.faults += month.faults
    comparison.skipped += month.unchecked.values()
    comparison.checked += [each for each in invoice.claims if each.seq not in month.unchecked]
    comparison.invoices.append(ExaminedInvoice(invoice, tuple(month.checks)))
    return month.faults


def _check(month: InvoicedMonth) -> None:
    invoice, listing = month.invoice, Listing(month)
    month.leave(invoice.of("premium", "interest", "fee", "minimum", "included"), "as_billed")
    check_sums(month)
    check_usage(month, listing)
    if month.recorded_share == 0:
        _check_after_the_end(month)
    elif month.tariff.has_minimum:
        check_minimum(month, listing)
    elif month.tariff.operator:
        fees.check_fee(month)
    else:
        month.say("tariff", OPEN, "unknown")
    for check in (fees.check_options, fees.check_discount, fees.check_instalments, check_penalty):
        check(month)
    check_limit(month, listing)
    month.leave(invoice.of("other"), "not_understood")
    for item in invoice.of("other"):
        month.say("other", OPEN, "unknown", label=item.label, amount=to_km(item.amount, 2))


def _check_after_the_end(month: InvoicedMonth) -> None:
    """Late roaming, a penalty or interest may follow a subscription. Its monthly charge may not."""
    invoice = month.invoice
    rows = [*invoice.of("minimum", "included"), *fees.own_fees(month)]
    if (charged := sum_of(rows)) > 0:
        cause = Cause("no_service", {"stage": "terminated"})
        month.fault(rows[0], charged, charged, cause, Basis.PUBLISHED)
        month.say("fee", DIFFERS, "wrong")
