"""All of one subscription's itemised invoices, each checked when the replay issues its bill."""

from domain.events.facts import BillClaimed
from domain.line.state import Bill
from projections.reconcile.compare.claim_interval import ClaimInterval
from projections.reconcile.compare.invoices.checking import check_invoice
from projections.reconcile.compare.invoices.month import InvoicedMonth
from projections.reconcile.comparison import Comparison
from projections.reconcile.invoice import invoices_among
from projections.reconcile.replay.replay_index import ReplayIndex


class LineInvoices:
    def __init__(self, indexed: ReplayIndex, comparison: Comparison) -> None:
        claims = (each for each in indexed.beside_usage if each.at <= indexed.end)
        self._waiting = {
            period: [InvoicedMonth(each, indexed, comparison) for each in invoices]
            for period, invoices in invoices_among(claims).items()
        }
        self.periods = set(self._waiting)
        months = [month for own in self._waiting.values() for month in own]
        for month in months:
            month.line_months = months

    def awaits(self, bill: Bill) -> bool:
        return bill.period in self._waiting

    def check(self, bill: Bill, interval: ClaimInterval) -> list[BillClaimed]:
        """Check the invoices of a bill's month, and return their totals."""
        months = self._waiting.pop(bill.period)
        for month in months:
            month.bill, month.interval = bill, interval
            check_invoice(month)
        return [month.invoice.total for month in months if month.invoice.total]

    def check_those_without_a_bill(self, billed: set[str]) -> None:
        """They are for a month before the records, after the line's end, or of no known tariff."""
        for period in sorted(self._waiting.keys() - billed):
            for month in self._waiting.pop(period):
                check_invoice(month)
