"""Invoices as text: what each item was taken for, what was checked, and what to ask for."""

from collections.abc import Iterator, Sequence

from cli.terminal.output import Output
from domain.translation import tr
from projections.reconcile.reconciliation import CheckedInvoice
from projections.verdict.invoice_verdict import invoice_title, papers_to_ask_for
from projections.wording import Language

_MOST_IN_FULL = 2  # invoices of one line


class InvoicesText:
    """With `in_full`, every invoice has its items, however many there are."""

    def __init__(self, out: Output, words: Language, in_full: bool) -> None:
        self._out, self._words, self._in_full = out, words, in_full
        self.has_any = self.has_more = False

    def print(self, invoices: Sequence[CheckedInvoice], *, briefly: bool = False) -> None:
        is_brief = (briefly or len(invoices) > _MOST_IN_FULL) and not self._in_full
        for invoice in invoices:
            self.has_any = True
            self._out.line()
            self._out.paragraph(invoice_title(invoice, self._words), bold=True)
            is_plain = all(
                e.state in ("agrees", "open") and e.kind != "other" for e in invoice.checks
            )
            if is_brief and is_plain:
                self.has_more = True
            else:
                self._items(invoice)
            self._checks(invoice)
        if papers := papers_to_ask_for(invoices, self._words):
            self._out.line()
            self._out.paragraph(papers)

    def _items(self, invoice: CheckedInvoice) -> None:
        header = tr("Item"), tr("Taken for"), tr("With VAT")
        rows = ((each.label or "", each.name, each.amount) for each in invoice.items)
        self._out.table(header, rows, right=header[2:], indent="  ", fold=(), widest=50)

    def _checks(self, invoice: CheckedInvoice) -> None:
        for mark, sentence in _marked(invoice):
            self._out.paragraph(sentence, f"  {mark} ", "    ")


def _marked(invoice: CheckedInvoice) -> Iterator[tuple[str, str]]:
    marks = {
        "differs": tr("Wrong:"),
        "contestable": tr("Can be contested:"),
        "agrees": tr("Checked:"),
        "open": tr("Not checked:"),
    }
    for state, mark in marks.items():
        if own := [each.words for each in invoice.checks if each.state == state]:
            yield mark, " ".join(own)
