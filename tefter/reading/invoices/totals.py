"""The totals that an invoice prints: without VAT, the VAT, and with it."""

from collections.abc import Iterator, Sequence
from itertools import product
from typing import NamedTuple

from domain.money import FENING, WITH_VAT, Money, rounded
from tefter.reading.invoices.rows import InvoiceRow, is_sum_vat_and_total
from tefter.reading.notation.invoice_labels import TOTALS

_MOST_SET_OFFS = 5


class Printed(NamedTuple):
    role: str
    amount: Money
    row: InvoiceRow


class Totals(NamedTuple):
    net: Money | None
    vat: Money | None
    final: Printed | None  # the one that is likeliest to be the bill's own total
    grosses: tuple[Money, ...]  # what the total may be, once old debts are left out
    may_hold_debt: bool  # only the amount to pay is printed, and a debt is named with no amount

    def gross_near(self, amount: Money, slack: Money) -> Money | None:
        return next((each for each in self.grosses if abs(each - amount) <= slack), None)

    def confirmed_gross(self, slack: Money) -> Money | None:
        """The total that the VAT, or the sum without it, bears out."""
        if self.net is not None:
            vat = with_vat(self.net) - self.net if self.vat is None else self.vat
            is_usual = abs(with_vat(self.net) - self.net - vat) <= slack
            unprinted = self.net + vat if is_usual else None
            return self.gross_near(self.net + vat, slack) if self.grosses else unprinted
        return next((e for e in self.grosses if _is_vat_in(self.vat, e, slack)), None)


def with_vat(net: Money) -> Money:
    return rounded(net * WITH_VAT)


def totals_of(rows: Sequence[InvoiceRow], late_items: Sequence[Money] = ()) -> Totals:
    """Where each phone number has its own totals, the largest of a kind is the invoice's.

    `late_items` stand below the VAT, and only the amount to pay may take them in.
    """
    priced = [row for row in rows if row.figures]
    printed = [
        each
        for place, row in enumerate(priced)
        if row.role in TOTALS and not _is_subtotal(place, priced)
        for each in _in(row)
    ]
    vat = _largest(printed, "vat")
    above = printed.index(vat) if vat else 0
    printed[:above] = [_above_vat(each, vat) for each in printed[:above] if vat]
    nets = filter(None, [_largest(printed, "net"), _last_sum_before(vat, printed)])
    net = max(nets, key=lambda each: each.row.place, default=None)
    finals = [each for role in ("gross", "total", "payable") if (each := _largest(printed, role))]
    debts = [amount_of(row) for row in rows if row.figures and row.role in ("debt", "rounding")]
    names_debt = any(row.role == "debt" and not row.figures for row in rows)
    return Totals(
        net and net.amount,
        vat and vat.amount,
        finals[0] if finals else net,
        tuple(dict.fromkeys(_grosses(finals, debts, late_items))),
        may_hold_debt=bool(finals) and finals[0].role == "payable" and names_debt,
    )


def _is_subtotal(place: int, priced: Sequence[InvoiceRow]) -> bool:
    """Whether a plain total stands among the items, with another total further down."""
    follows_vat = place > 0 and priced[place - 1].role == "vat"
    if priced[place].role != "total" or follows_vat:
        return False
    later = priced[place + 1 :]
    is_closed_later = any(row.role in TOTALS and row.role != "payable" for row in later)
    return is_closed_later and later[0].is_item


def amount_of(row: InvoiceRow) -> Money:
    figure = ([each for each in row.figures if each.looks_like_money] or row.figures)[-1]
    return figure.with_thousands or figure.amount


def _in(row: InvoiceRow) -> Iterator[Printed]:
    """A row of totals may give the sum, its VAT and the total side by side."""
    money = [e.with_thousands or e.amount for e in row.figures if e.looks_like_money][-3:]
    net, gross = (money[0], money[-1]) if money else (0, 0)
    if is_sum_vat_and_total(money):
        roles = ("net", "vat", "payable" if row.role == "payable" else "gross")
        yield from (Printed(role, each, row) for role, each in zip(roles, money, strict=True))
    elif len(money) > 1 and net and abs(with_vat(money[-2]) - gross) <= 5 * FENING:
        yield from (Printed("net", money[-2], row), Printed("gross", gross, row))
    else:
        yield Printed(row.role, amount_of(row), row)


def _largest(printed: Sequence[Printed], role: str) -> Printed | None:
    own = [each for each in reversed(printed) if each.role == role]
    return max(own, key=lambda each: abs(each.amount), default=None)


def _above_vat(total: Printed, vat: Printed) -> Printed:
    """A plain "Ukupno" above the VAT is a sum without it, unless that VAT is a part of it."""
    if total.role != "total":
        return total
    on_top, inside = with_vat(total.amount), rounded(total.amount / WITH_VAT)
    holds_it = abs(total.amount - inside - vat.amount) <= 3 * FENING
    is_base = abs(on_top - total.amount - vat.amount) <= FENING
    return total if holds_it and not is_base else total._replace(role="sum")


def _last_sum_before(vat: Printed | None, printed: Sequence[Printed]) -> Printed | None:
    sums = [each for each in printed if each.role == "sum"]
    if vat is None or not sums or vat.row.place - sums[-1].row.place > 2:
        return None
    between = printed[printed.index(sums[-1]) + 1 : printed.index(vat)]
    return None if any(each.role in ("gross", "payable") for each in between) else sums[-1]


def _grosses(
    finals: Sequence[Printed], debts: Sequence[Money], late_items: Sequence[Money]
) -> Iterator[Money]:
    """A debt or a payment may be printed with either sign, and be in a total or not."""
    for final in finals:
        is_payable = final.role == "payable"
        yield final.amount - is_payable * (sum(debts) + sum(late_items))
    set_offs = [*dict.fromkeys(filter(None, debts)), sum(late_items)][-_MOST_SET_OFFS:]
    for final, signs in product(finals, product((0, 1, -1), repeat=len(set_offs))):
        yield final.amount - sum(sign * each for sign, each in zip(signs, set_offs, strict=True))


def _is_vat_in(vat: Money | None, gross: Money, slack: Money) -> bool:
    return vat is not None and abs(gross - rounded(gross / WITH_VAT) - vat) <= slack
