"""Several totals of one day for one bill, which are most often its items with no `item`."""

from collections.abc import Iterable, Iterator

from domain.calendar import day_of
from domain.events.facts import BillClaimed, Fact
from domain.money import plain_km
from domain.translation import tr
from projections.columns import fact_columns
from tefter.reading.report import BadRow


def without_rival_totals(found: Iterable[Fact | BadRow]) -> Iterator[Fact | BadRow]:
    """A corrected bill has a later day or another invoice number."""
    totals: dict[tuple[object, ...], tuple[int, int]] = {}
    for fact in found:
        if type(fact) is BillClaimed and fact.item is None:
            bill = fact.line, fact.period, day_of(fact.at), fact.invoice
            amount, row = totals.setdefault(bill, (fact.amount, fact.row))
            if amount != fact.amount:
                yield _rival(fact, row)
                continue
        yield fact


def _rival(total: BillClaimed, first_row: int) -> BadRow:
    return BadRow(
        total.file,
        total.row,
        "amount",
        str(plain_km(total.amount)),
        tr("is another total for the same bill as in row {row}", row=first_row),
        tr(
            "If the rows are items of an invoice, say which in a column named item. If one "
            "corrects the other, give it a later day."
        ),
        {name: str(value) for name, value in fact_columns(total).items()},
    )
