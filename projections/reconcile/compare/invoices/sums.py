"""An invoice's items, their sum, its VAT and its total, held against each other."""

from domain.events.enums import Basis, Topic
from domain.events.facts import BillClaimed
from domain.money import FENING, WITH_VAT, Money, rounded, to_km
from projections.reconcile.compare.invoices.month import InvoicedMonth
from projections.reconcile.comparison import Cause, Values
from projections.reconcile.invoice import AGREES, DIFFERS, rounding_of, sum_of


def check_sums(month: InvoicedMonth) -> None:
    items, total = month.invoice
    if total is None:
        return
    added, slack = sum_of(items), rounding_of(items) + 2 * FENING
    if abs(total.amount - added) <= slack:
        month.say("sum", AGREES, "vat" if total.invoice_vat else "items")
        return
    kind, values = _slip(total, added, slack)
    cause = Cause(kind, values, month.clause(Topic.BILL))
    fault = month.fault(total, total.amount, 0, cause, Basis.PUBLISHED)
    fault.due = rounded(added, FENING)
    month.say("sum", DIFFERS, "wrong")


def _slip(total: BillClaimed, added: Money, slack: Money) -> tuple[str, Values]:
    """Return which of the printed figures does not follow from those above it."""
    net, vat = total.invoice_net, total.invoice_vat
    if net is not None and vat is not None and abs(net + vat - total.amount) > slack:
        return "invoice_total", {"sum": to_km(net, 2), "vat": to_km(vat, 2)}
    net = total.amount - vat if net is None and vat is not None else net
    if net is not None and vat is not None and vat - net * (WITH_VAT - 1) > slack:
        due = rounded(net * (WITH_VAT - 1))
        return "invoice_vat", {"sum": to_km(net, 2), "vat": to_km(vat, 2), "due": to_km(due, 2)}
    return "invoice_sum", {"items": to_km(added, 2), "total": to_km(total.amount, 2)}
