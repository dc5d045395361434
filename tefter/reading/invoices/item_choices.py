"""The ways to take an invoice's rows as its items: which rows, which column, and which signs."""

from collections.abc import Callable, Iterator, Sequence
from itertools import combinations, groupby
from typing import NamedTuple

from domain.events.facts import INVOICED_USAGE
from domain.money import FENING, WITH_VAT, Money
from tefter.reading.invoices.figures import Figure
from tefter.reading.invoices.rows import InvoiceRow

Column = Callable[[InvoiceRow], Figure | None]
_CLOSING = ("net", "vat", "gross", "payable")
_ALWAYS_NEGATIVE = ("included", "discount")
_ENDS_TRIED = 4  # runs of rows, at either end of an invoice
_MOST_MENDED = 60  # among more rows, some change would fit by chance


class Item(NamedTuple):
    row: InvoiceRow
    role: str
    amount: Money
    figure: Figure
    qualifier: str | None = None


def total_of(items: Sequence[Item]) -> Money:
    return sum(each.amount for each in items)


def stretches(rows: Sequence[InvoiceRow]) -> list[list[InvoiceRow]]:
    """The stretches of rows that may be the items, the fullest first.

    The same items may stand twice, summed up and in detail, and an offer has prices too.
    """
    runs, closings = list[tuple[object, InvoiceRow]](), 0
    for row in rows:
        closings += bool(row.figures) and row.role in _CLOSING
        if row.is_item:
            runs.append(((closings, row.table, row.line), row))
    grouped = [[row for _, row in own] for _, own in groupby(runs, key=lambda each: each[0])]
    count = len(grouped)
    spans = {
        (first, last)
        for first in range(min(count, _ENDS_TRIED))
        for last in (first + 1, *range(max(count - _ENDS_TRIED, first) + 1, count + 1))
    }
    found = [[row for run in grouped[first:last] for row in run] for first, last in sorted(spans)]
    return sorted(found, key=lambda own: -sum(row.role != "other" for row in own))


def sure_column(rows: Sequence[InvoiceRow]) -> tuple[Column, str | None] | None:
    """The column of amounts if it is beyond doubt, and whether it is "net" or "gross".

    The rows' own arithmetic says more than a header, which pasted text does not keep in its place.
    """
    money = [[figure.amount for figure in _money(row)] for row in rows]
    several = [own for own in money if len(own) > 1]
    for holds, count, basis in _SIDE_BY_SIDE if len(several) == len(money) else ():
        if 2 * sum(map(holds, several)) > len(several):
            return _from_right(count), basis
    headers = [kind for kind, _ in rows[-1].columns]
    bases = {*headers} - {"amount"}
    if several and (not headers or len(bases) > 1):
        return None
    return _from_right(1), bases.pop() if len(bases) == 1 else None


def _is_with_vat(gross: Money, net: Money) -> bool:
    return abs(gross - net * WITH_VAT) <= FENING


_SIDE_BY_SIDE: tuple[tuple[Callable[[list[Money]], bool], int, str], ...] = (
    (lambda own: any(_is_with_vat(own[-1], each) for each in own[:-1]), 1, "gross"),
    (lambda own: _is_with_vat(own[-2], own[-1]), 1, "net"),
    (lambda own: _is_with_vat(own[-2] + own[-1], own[-2]), 2, "net"),
)


def columns(rows: Sequence[InvoiceRow]) -> Iterator[Column]:
    if sure := sure_column(rows):
        yield sure[0]
    widest = max(rows, key=lambda row: len(row.figures)).figures
    yield from map(_from_right, range(1, min(len(widest), 4) + 1))
    yield from (_under(anchor) for anchor in reversed(widest[-6:]))


def _money(row: InvoiceRow) -> Sequence[Figure]:
    return [each for each in row.figures if each.looks_like_money] or row.figures


def _from_right(count: int) -> Column:
    return lambda row: _money(row)[-count:][0]


def _under(anchor: Figure) -> Column:
    return lambda row: next((each for each in row.figures[::-1] if each.is_under(anchor)), None)


def items_in(rows: Sequence[InvoiceRow], column: Column) -> list[Item]:
    """A discount is taken off whichever way it is printed, and a sum of other rows is no item."""
    found = [_item(row, figure) for row in rows if (figure := column(row))]
    return without_sums(found, lambda item: item.row.meaning.may_be_sum)


def _item(row: InvoiceRow, figure: Figure) -> Item:
    role, amount = row.role, figure.amount
    if role in _ALWAYS_NEGATIVE:
        amount = -abs(amount)
    elif amount < 0:
        role = "included" if role == "minimum" else "other"
    qualifier = row.meaning.qualifier if role == row.role else None
    is_excess = role in INVOICED_USAGE and row.is_net_of_minimum
    return Item(row, role, amount, figure, "excess" if is_excess else qualifier)


def without_sums(items: Sequence[Item], may_be_sum: Callable[[Item], bool]) -> list[Item]:
    """Rows that say little of themselves take the kind of the sum that heads them."""
    kept, rest = list[Item](), list(items)
    while rest:
        item = rest.pop(0)
        below = [each for each in rest[:30] if each.row.line == item.row.line]
        if may_be_sum(item) and (count := _count_summed(item, below)):
            rest[:count] = (_under_head(each, item) for each in rest[:count])
        elif not (may_be_sum(item) and _count_summed(item, kept[::-1])):
            kept.append(item)
    return kept


def _under_head(item: Item, head: Item) -> Item:
    if head.role == "premium" and item.amount > 0:
        return item._replace(role=head.role, qualifier=None)
    if item.role == "other" and item.amount > 0 and head.role in INVOICED_USAGE:
        item = item._replace(role=head.role, qualifier="unfamiliar")
    is_excess = head.qualifier == "excess" and item.role in INVOICED_USAGE
    return item._replace(qualifier="excess") if is_excess else item


def _count_summed(item: Item, neighbours: Sequence[Item]) -> int:
    """How many of the nearest rows it is the sum of. One equal row must be of the same kind."""
    so_far = 0
    for count, other in enumerate(neighbours, 1):
        so_far += other.amount
        is_alike = count > 1 or item.role in (other.role, "other") or item.row.meaning.may_be_sum
        if is_alike and abs(abs(so_far) - abs(item.amount)) <= count * FENING // 2:
            return count
    return 0


def mended(items: list[Item]) -> Iterator[list[Item]]:
    """Other readings of the same rows, each of which stands only if the sums then agree."""
    yield without_sums(items, lambda item: item.role != "other")
    yield without_sums(items, lambda item: True)
    if len(items) > _MOST_MENDED:
        return
    for place, item in enumerate(items):
        before, after = items[:place], items[place + 1 :]
        if item.figure.with_thousands:
            yield [*before, item._replace(amount=item.figure.with_thousands), *after]
        if item.role == "other" or item.amount != item.figure.amount:
            yield [
                *before,
                item._replace(role="other", amount=-item.amount, qualifier=None),
                *after,
            ]
    yield from _with_usage_set_off(items)
    unsure = [each for each in items if _may_only_inform(each, items)][:10]
    for dropped in (own for count in (1, 2, 3) for own in combinations(unsure, count)):
        yield [each for each in items if each not in dropped]
    # Above the first header, a heading may state the tariff's price or a limit.
    yield from (items[first:] for first in (1, 2) if items[first:] and not items[0].row.columns)


def _may_only_inform(item: Item, items: Sequence[Item]) -> bool:
    """So may usage that is called included, and the whole minimum beside its shortfall."""
    if item.role == "minimum" and not item.qualifier:
        return any(each.qualifier == "shortfall" for each in items)
    return item.role == "other" or (item.role == "included" and item.figure.amount > 0)


def _with_usage_set_off(items: list[Item]) -> Iterator[list[Item]]:
    """The minimum may cover the usage, or all but one kind of it, with no row to say so."""
    whole = [each for each in items if each.role == "minimum" and not each.qualifier]
    usage = [each for each in items if each.role in INVOICED_USAGE]
    if whole and all(each.role != "included" for each in items):
        for left_out in (None, *dict.fromkeys(each.role for each in usage)):
            covered = min(total_of(whole), total_of([e for e in usage if e.role != left_out]))
            yield [*items, whole[0]._replace(role="included", amount=-covered)]
