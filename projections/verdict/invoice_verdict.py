"""What a verdict says of invoices as a whole: which they are, and which papers to ask for."""

from collections.abc import Sequence

from domain.translation import joined, marked, tr
from projections.reconcile.reconciliation import CheckedInvoice, LineReconciliation
from projections.wording import Language
from projections.wording.verdicts import PAPERS

# Why a figure of an invoice is unchecked, which the invoice's own checks say in more detail.
OF_INVOICES = ("as_billed", "unknown_minimum", "not_understood", "misread")


def is_only_invoices(found: LineReconciliation) -> bool:
    """Whether the line has invoices, and no figure of the operator's besides theirs."""
    own = sum(len(each.items) + (each.total is not None) for each in found.invoices)
    return 0 < found.claims <= own


def invoice_title(invoice: CheckedInvoice, words: Language) -> str:
    return words.say(
        marked("Invoice[ {number}] for {month}[ ({tariff})][: {total}][, to be paid by {due}]"),
        number=invoice.number,
        month=words.month(invoice.period),
        tariff=invoice.tariff and words.title(invoice.tariff),
        total=words.money(invoice.total),
        due=invoice.due and words.day(invoice.due),
    )


def papers_to_ask_for(invoices: Sequence[CheckedInvoice], words: Language) -> str:
    papers = dict.fromkeys(check.paper for each in invoices for check in each.checks if check.paper)
    named = [words.term(PAPERS, paper) for paper in papers]
    if not named:
        return ""
    return tr("To check the rest, ask the operator for: {papers}.", papers=joined("; ", named))
