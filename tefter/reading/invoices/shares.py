"""An invoice for several phone numbers, parted into each number's own bill."""

from collections.abc import Iterator, Sequence
from itertools import takewhile

from domain.money import FENING, Money, rounded
from tefter.reading.formats.shown_lines import ShownLine
from tefter.reading.invoices.item_choices import Item, total_of
from tefter.reading.invoices.rows import InvoiceRow
from tefter.reading.invoices.settling import Settled, settle, slack_for
from tefter.reading.invoices.totals import amount_of
from tefter.reading.notation.invoice_labels import TOTALS

_OF_THE_ACCOUNT = ("fee", "interest", "instalment", "other")  # what may belong to no one number


def shares_of(
    rows: Sequence[InvoiceRow], lines: Sequence[ShownLine], basis: str | None
) -> dict[str, Settled]:
    """What belongs to no number, and any slip in the invoice's own totals, goes to the first."""
    numbers = list(dict.fromkeys(row.line for row in rows if row.is_item and row.line))
    whole = settle(rows, lines, basis)
    if whole and not whole.unread and {e.row.line for e in whole.items} >= set(numbers):
        return _parted(whole, numbers, rows) if numbers else {}
    parts = {number: _part_of(rows, number) for number in numbers}
    closing = min((len(_closing(own)) for own in parts.values()), default=0)
    found = {}
    for number, own in parts.items():
        beyond = _closing(own)[closing:]  # the last number's part runs on into the invoice's totals
        own = [row for row in own if not beyond or row.place < beyond[0].place]
        if settled := settle(own, lines, basis or _basis_of(whole)) or _unclosed(whole, number):
            found[number] = settled
    return found


def _basis_of(whole: Settled | None) -> str | None:
    return None if whole is None else "net" if whole.lacks_vat else "gross"


def _unclosed(whole: Settled | None, number: str) -> Settled | None:
    items = [each for each in whole.items if each.row.line == number] if whole else []
    return whole and _share(whole, items, 0)


def _part_of(rows: Sequence[InvoiceRow], number: str) -> list[InvoiceRow]:
    """Without the number's own total in a recapitulation above."""
    own = [row for row in rows if row.line == number]
    first = next(row.place for row in own if row.is_item)
    return [row for row in own if row.place >= first or not row.figures]


def _closing(part: Sequence[InvoiceRow]) -> list[InvoiceRow]:
    """The totals after the last of the number's usage."""
    before_vat = takewhile(lambda row: not row.figures or row.role not in ("vat", "payable"), part)
    items = [row for row in before_vat if row.is_item]
    last = ([row for row in items if row.role not in _OF_THE_ACCOUNT] or items)[-1]
    return [row for row in part if row.figures and row.role in TOTALS and row.place >= last.place]


def _parted(whole: Settled, numbers: list[str], rows: Sequence[InvoiceRow]) -> dict[str, Settled]:
    shares = {}
    for number in numbers:
        items = [each for each in whole.items if each.row.line == number]
        slip = 0 if whole.fits else _slip_in(items, _closing(_part_of(rows, number)), whole)
        items += _of_the_account(whole) if number == numbers[0] else ()
        shares[number] = _share(whole, items, slip)
    rest, first = whole.gross - sum(each.gross for each in shares.values()), shares[numbers[0]]
    if abs(rest) > slack_for([*whole.items, *numbers]):
        shares[numbers[0]] = first._replace(gross=first.gross + rest)
    return shares


def _of_the_account(whole: Settled) -> Iterator[Item]:
    for item in whole.items:
        if item.row.line is None:
            yield (
                item
                if item.role in _OF_THE_ACCOUNT
                else item._replace(role="other", qualifier=None)
            )


def _slip_in(items: list[Item], closing: list[InvoiceRow], whole: Settled) -> Money:
    """By how much a number's own printed sum exceeds its items, if that is the invoice's slip."""
    if not closing:
        return 0
    over = whole.with_vat(items[0]._replace(amount=amount_of(closing[0]) - total_of(items)))
    slip = whole.gross - sum(map(whole.with_vat, whole.items))
    return over if abs(over - slip) <= slack_for(whole.items) else 0


def _share(whole: Settled, items: list[Item], slip: Money) -> Settled:
    gross = rounded(sum(map(whole.with_vat, items)) + slip, FENING)
    return whole._replace(
        items=items, gross=gross, totals=whole.totals._replace(net=None, vat=None)
    )
