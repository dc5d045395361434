"""An invoice as a set of claims on one bill, and what checking it came to."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from domain.calendar import day_of
from domain.events.facts import INVOICED_USAGE, BillClaimed, Fact
from domain.money import FENING, Money, rounded
from projections.columns import Value

AGREES, DIFFERS, CONTESTABLE, OPEN = "agrees", "differs", "contestable", "open"
_EACH_MONTH = (*INVOICED_USAGE, "minimum", "included", "fee")


class Invoice(NamedTuple):
    items: tuple[BillClaimed, ...]
    total: BillClaimed | None

    @property
    def head(self) -> BillClaimed:
        """The claim that stands for the whole invoice."""
        return self.total or self.items[0]

    @property
    def claims(self) -> tuple[BillClaimed, ...]:
        return (*self.items, self.total) if self.total else self.items

    @property
    def is_whole(self) -> bool:
        """A listing's own rows for fees and discounts are only some of the bill's items."""
        return self.total is not None or bool(self.of(*INVOICED_USAGE))

    def of(self, *kinds: str) -> list[BillClaimed]:
        return [each for each in self.items if each.item in kinds]

    def without(self, amount: Money) -> Money:
        """By how much the total falls, in whole fenings, if this much is taken off its items."""
        exact = sum_of(self.items)
        return rounded(exact, FENING) - rounded(exact - amount, FENING)


class InvoiceCheck(NamedTuple):
    kind: str  # sum, usage, minimum, fee, option, discount, instalment, penalty, limit or other
    state: str  # AGREES, DIFFERS, CONTESTABLE or OPEN
    how: str  # with the kind, a key of the words that say it
    values: Mapping[str, Value] = {}
    paper: str | None = None  # what would settle the rest


class ExaminedInvoice(NamedTuple):
    invoice: Invoice
    checks: tuple[InvoiceCheck, ...]


def sum_of(claims: Iterable[BillClaimed]) -> Money:
    return sum(each.amount for each in claims)


def rounding_of(claims: Iterable[BillClaimed]) -> Money:
    """How far the sum of these may be from the truth, since each was rounded to a fening."""
    return sum(FENING * (117 if each.vat_added else 100) // 200 + 1 for each in claims)


def invoices_among(facts: Iterable[Fact]) -> dict[str, list[Invoice]]:
    """Return the invoices of each month that has any with items, the oldest first."""
    months: defaultdict[str, list[BillClaimed]] = defaultdict(list)
    for fact in facts:
        if isinstance(fact, BillClaimed):
            months[fact.period].append(fact)
    return {month: _of_month(own) for month, own in months.items() if any(e.item for e in own)}


def _of_month(claims: list[BillClaimed]) -> list[Invoice]:
    """Claims of one day and number are one invoice. So are loose items and a lone total."""
    papers: defaultdict[object, list[BillClaimed]] = defaultdict(list)
    for claim in claims:
        papers[day_of(claim.at), claim.invoice].append(claim)
    found = [_as_invoice(own) for own in papers.values()]
    totals = [each for each in found if each.total]
    if any(each.items for each in totals):
        loose = [each for each in found if not each.total and each.is_whole]
        return _unreplaced([*loose, *(each for each in totals if each.items)])
    numbered = [each for each in found if each.is_whole and each.items and each.head.invoice]
    if numbered and not totals:
        return _unreplaced(numbered)
    return [_as_invoice(claims)]


def _as_invoice(claims: list[BillClaimed]) -> Invoice:
    totals = [each for each in claims if each.item is None]
    return Invoice(tuple(each for each in claims if each.item), totals[-1] if totals else None)


def _unreplaced(invoices: list[Invoice]) -> list[Invoice]:
    """A later invoice for the same things corrects the earlier one, or is a copy of it."""

    def things(invoice: Invoice) -> set[str | None]:
        return {"month" if each.item in _EACH_MONTH else each.item for each in invoice.items}

    return [
        each
        for place, each in enumerate(invoices, 1)
        if not any(things(each) & things(later) for later in invoices[place:])
    ]
