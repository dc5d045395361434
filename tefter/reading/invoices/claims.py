"""The facts that one phone number's part of an invoice states."""

from collections.abc import Iterator
from functools import partial

from attrs import frozen

from domain.calendar import Day, month_of, period_of, start_of
from domain.events.facts import BillClaimed, Fact, Opened
from tefter.reading import limits
from tefter.reading.invoices.heading import Days
from tefter.reading.invoices.item_choices import Item, total_of
from tefter.reading.invoices.settling import Settled


@frozen(kw_only=True)
class InvoiceHead:
    """What all the claims of one number on one invoice share."""

    file: str
    line: str
    days: Days
    number: str | None = None
    issued: Day | None = None
    due: Day | None = None
    tariff: str | None = None
    doubt: str | None = None

    def opening(self, row: int) -> Iterator[Fact]:
        """The invoice opens a line that has no start of its own, as --tariff would."""
        if self.tariff:
            at = start_of(month_of(self.days.first)[0])
            yield Opened(
                file=self.file, row=row, at=at, line=self.line, tariff=self.tariff, implied=True
            )

    def claim(self) -> "partial[BillClaimed]":
        """An invoice with no date of its own is dated as the terms issue the bill."""
        issued = max(self.issued or month_of(self.days.first)[1], self.days.last + 1)
        return partial(
            BillClaimed, file=self.file, at=start_of(issued), date_only=True, line=self.line,
            period=period_of(self.days.first), invoice=self.number, tariff=self.tariff,
            due=self.due and start_of(self.due), doubt=self.doubt, invoice_days=self._part_month,
        )  # fmt: skip

    @property
    def _part_month(self) -> int | None:
        first, following = month_of(self.days.first)
        count = self.days.last + 1 - self.days.first
        return count if count < following - first else None


def item_claim(
    head: InvoiceHead, item: Item, settled: Settled, row: int, named_tariff: str | None
) -> BillClaimed:
    """A fee that names a tariff is that tariff's own."""
    is_monthly = item.role in ("fee", "minimum", "other") and item.amount > 0 and named_tariff
    is_own_fee = is_monthly and item.role != "minimum"
    return head.claim()(
        row=row,
        item="fee" if is_own_fee else item.role,
        label=item.row.label[: limits.VALUE_LENGTH],
        amount=settled.with_vat(item),
        vat_added=settled.adds_vat(item),
        qualifier="tariff" if is_own_fee else item.qualifier,
        tariff=named_tariff if is_monthly else head.tariff,
    )


def total_claim(head: InvoiceHead, settled: Settled, row: int) -> BillClaimed:
    net, vat = settled.totals.net, settled.totals.vat
    if (
        net is not None
        and vat is not None
        and settled.gross == net + vat + total_of(settled.untaxed)
    ):
        net += total_of(settled.untaxed)
    return head.claim()(
        row=row,
        amount=settled.gross,
        invoice_net=net,
        invoice_vat=vat,
    )
