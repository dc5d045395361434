"""A checked invoice in the values and words that users get."""

from domain.calendar import local
from domain.events.facts import BillClaimed
from domain.money import to_km
from projections.reconcile.invoice import ExaminedInvoice
from projections.reconcile.reconciliation import CheckedInvoice, CheckResult, InvoiceItem
from projections.wording import Language
from projections.wording.invoice_checks import check_in_words, item_name


def checked_invoice(examined: ExaminedInvoice, line: str, words: Language) -> CheckedInvoice:
    invoice, head = examined.invoice, examined.invoice.head
    checks = (
        CheckResult(kind, state, check_in_words(kind, how, values, words), paper)
        for kind, state, how, values, paper in examined.checks
    )
    return CheckedInvoice(
        line=line,
        period=head.period,
        number=head.invoice,
        issued=local(head.at).date(),
        due=local(head.due).date() if head.due else None,
        tariff=head.tariff,
        total=to_km(invoice.total.amount, 2) if invoice.total else None,
        source=head.source,
        items=tuple(_item(each, words) for each in invoice.items),
        checks=tuple(checks),
    )


def _item(claim: BillClaimed, words: Language) -> InvoiceItem:
    item = claim.item or ""
    return InvoiceItem(
        claim.label, item, item_name(item, words), to_km(claim.amount, 2), claim.source
    )
