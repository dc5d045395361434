"""Chooses the reading of an invoice's rows that its own totals bear out.

Where none does, either the invoice does not add up or it was misread. It is only called wrong if
every row was read, in one way only, and the other totals agree with each other.
"""

from collections.abc import Iterator, Sequence
from itertools import chain, combinations, pairwise
from typing import NamedTuple

from attrs import evolve

from domain.events.facts import INVOICE_ITEMS, INVOICED_USAGE
from domain.money import FENING, KM, WITH_VAT, Money, rounded
from tefter.reading.formats.shown_lines import ShownLine
from tefter.reading.invoices import item_choices
from tefter.reading.invoices.item_choices import Item, items_in, total_of
from tefter.reading.invoices.rows import InvoiceRow, has_broken_figure
from tefter.reading.invoices.totals import Totals, amount_of, totals_of, with_vat
from tefter.reading.notation.invoice_labels import TOTALS, Meaning

BASES = {"included": "gross", "excluded": "net"}  # by the value of --vat
_MAY_BEAR_NO_VAT = ("instalment", "penalty", "interest", "other", "premium")


class Settled(NamedTuple):
    items: list[Item]
    lacks_vat: bool  # the items are printed without it
    untaxed: list[Item]  # items that stand as they are printed, whatever the others do
    totals: Totals
    gross: Money  # the bill's own total
    fits: bool = True  # the items add up to one of the totals
    unread: InvoiceRow | None = None  # where the reading is in doubt
    has_slip: bool = False  # the total is not the sum of the items and their VAT

    @property
    def is_borne_out(self) -> bool:
        return self.fits and not self.has_slip

    def with_vat(self, item: Item) -> Money:
        return with_vat(item.amount) if self.adds_vat(item) else item.amount

    def adds_vat(self, item: Item) -> bool:
        return self.lacks_vat and item not in self.untaxed


def slack_for(items: Sequence[object]) -> Money:
    """Each item may have been rounded on its own."""
    return FENING + len(items) * FENING // 2


def settle(
    rows: Sequence[InvoiceRow], lines: Sequence[ShownLine], basis: str | None = None
) -> Settled | None:
    """`basis` is "net" or "gross", if the user has said which the amounts are."""
    found = _settled(rows, lines, basis)
    if found and not found.is_borne_out and any(map(_is_sum_of_usage, rows)):
        as_item = Meaning("usage", "unfamiliar", may_be_sum=True)
        rows = [evolve(row, meaning=as_item) if _is_sum_of_usage(row) else row for row in rows]
        second = _settled(rows, lines, basis)
        return second if second and second.is_borne_out else found
    return found


def _is_sum_of_usage(row: InvoiceRow) -> bool:
    """A summary has "Potrošnja ukupno" in place of the rows that it is the sum of."""
    return row.meaning == Meaning("total", "usage")


def _settled(
    rows: Sequence[InvoiceRow], lines: Sequence[ShownLine], basis: str | None
) -> Settled | None:
    late = _late_items(rows)
    totals = totals_of(rows, [each.amount for each in late])
    if totals.final is None:
        return None
    says = basis or "".join(kind for kind, _ in totals.final.row.columns)
    is_only_total = totals.net is None and all(row.role != "vat" for row in rows)
    if says == "net" and is_only_total and totals.final.role == "total":
        totals = totals._replace(net=totals.final.amount, grosses=())  # one number's own sum
    rows = [row for row in rows if all(row is not each.row for each in late)]
    stretches = item_choices.stretches(rows)
    found = _best(_fitting(stretches, totals)) or _unfitting(stretches, rows, lines, totals, basis)
    if found.has_slip and (_gap_has_a_reason(found, rows) or not _is_closed(found, rows)):
        found = found._replace(unread=totals.final and totals.final.row)
    return found._replace(
        items=found.items + late,
        untaxed=found.untaxed + late,
        gross=found.gross + total_of(late),
        unread=found.unread or _item_with_broken_amount(rows, lines),
    )


def _item_with_broken_amount(
    rows: Sequence[InvoiceRow], lines: Sequence[ShownLine]
) -> InvoiceRow | None:
    """Without it, the other items may still reach the total by chance."""
    named = (row for row in rows if row.role in INVOICE_ITEMS and row.role != "other")
    return next((e for e in named if not e.figures and has_broken_figure(lines[e.place])), None)


def _is_closed(found: Settled, rows: Sequence[InvoiceRow]) -> bool:
    """A copy that has its total only at the top may be cut off above an old debt."""
    last = max(each.row.place for each in found.items)
    below = (row for row in rows if row.place > last and row.figures)
    return any(amount_of(row) >= found.gross for row in below)


def _best(fitting: Iterator[Settled]) -> Settled | None:
    first = next(fitting, None)
    return first and next((each for each in chain([first], fitting) if not each.has_slip), first)


def _late_items(rows: Sequence[InvoiceRow]) -> list[Item]:
    """Instalments, interest and donations bear no VAT, and may stand below it."""
    priced = [row for row in rows if row.figures]
    vats = [place for place, row in enumerate(priced) if row.role == "vat"]
    ends = [place for place, row in enumerate(priced) if row.role in ("gross", "payable", "total")]
    between = priced[vats[-1] : ends[-1]] if vats and ends else []
    own = [row for row in between if row.is_item]
    if any(row.role in INVOICED_USAGE or row.table != between[0].table for row in own):
        return []
    is_above = any(row.is_item for row in priced[: vats[-1]]) if own else False
    return items_in(own, lambda row: row.figures[-1]) if is_above else []


def _fitting(stretches: list[list[InvoiceRow]], totals: Totals) -> Iterator[Settled]:
    plain = [items_in(own, column) for own in stretches for column in item_choices.columns(own)]
    for items in chain(plain, (each for own in plain[:12] for each in item_choices.mended(own))):
        if any(each.role != "other" for each in items) and (found := _fit(items, totals)):
            yield found


def _fit(items: list[Item], totals: Totals) -> Settled | None:
    added, slack = total_of(items), slack_for(items)
    if (gross := totals.gross_near(added, slack)) is not None:
        return Settled(items, False, [], totals, gross)
    if totals.net is not None and abs(totals.net - added) > slack:
        untaxed = _adding_up_to(added - totals.net, items, slack)
        if not untaxed:  # the printed sum may be only that on which VAT is due
            return None
    else:
        untaxed = _untaxed(items, totals.vat, slack)
    vat, taxed = totals.vat, added - total_of(untaxed)
    expected = added + (with_vat(taxed) - taxed if vat is None else vat)
    has_usual_vat = vat is None or _vat_agrees(taxed, vat, slack)
    gross = totals.gross_near(expected, slack)
    if gross is not None or (has_usual_vat and not totals.grosses):
        return Settled(
            items, True, untaxed, totals, rounded(expected, FENING) if gross is None else gross
        )
    if totals.net is None or abs(totals.net - added) > slack or not totals.grosses:
        return None
    assert totals.final
    found = Settled(items, True, untaxed, totals, totals.grosses[0], has_slip=True)
    is_one_slip = vat is not None and has_usual_vat
    is_doubtful = totals.may_hold_debt or not is_one_slip or found.gross < expected
    return found._replace(unread=totals.final.row) if is_doubtful else found


def _vat_agrees(net: Money, vat: Money, slack: Money) -> bool:
    return abs(with_vat(net) - net - vat) <= slack


def _untaxed(items: list[Item], vat: Money | None, slack: Money) -> list[Item]:
    """Where the VAT is less than that of all the items, those that it leaves out."""
    added = total_of(items)
    if vat is None or _vat_agrees(added, vat, slack):
        return []
    return _adding_up_to(added - rounded(vat / (WITH_VAT - 1)), items, slack + 4 * FENING)


def _adding_up_to(amount: Money, items: list[Item], slack: Money) -> list[Item]:
    may = [each for each in items if each.role in _MAY_BEAR_NO_VAT]
    choices = chain([may], (own for count in (1, 2, 3) for own in combinations(may[:12], count)))
    return next((list(own) for own in choices if abs(total_of(own) - amount) <= slack), [])


def _unfitting(
    stretches: list[list[InvoiceRow]],
    rows: Sequence[InvoiceRow],
    lines: Sequence[ShownLine],
    totals: Totals,
    basis: str | None,
) -> Settled:
    assert totals.final
    gross = totals.confirmed_gross(slack_for(rows))
    is_confirmed = gross is not None or (totals.vat is None and not totals.may_hold_debt)
    gross = next(iter(totals.grosses), totals.final.amount) if gross is None else gross
    if not stretches:
        return Settled([], False, [], totals, gross)
    closings = _closing_places(rows, gross)
    own = _likeliest(stretches, closings)
    column, headed = item_choices.sure_column(own) or (None, None)
    items = items_in(own, column or next(item_choices.columns(own)))
    basis = headed or basis or _basis_by_place(total_of(items), own, rows, totals, gross)
    found = Settled(items, basis != "gross", [], totals, gross, fits=False)
    if found.lacks_vat and totals.net is not None:
        vat_base = totals.net if totals.vat is None else rounded(totals.vat / (WITH_VAT - 1))
        found = found._replace(untaxed=_adding_up_to(totals.net - vat_base, items, 6 * FENING))
    unread = _unread_row(found, own, rows, lines, max([own[-1].place + 1, *closings]))
    is_closed = any(place > own[-1].place for place in closings)  # else it may be cut off
    is_sure = is_confirmed and is_closed and column and basis and not _gap_has_a_reason(found, rows)
    return found._replace(unread=unread or (None if is_sure else totals.final.row))


def _closing_places(rows: Sequence[InvoiceRow], gross: Money) -> list[int]:
    """Of the totals of the whole invoice, and not of a group or of one number."""
    totals = (row for row in rows if row.figures and row.role in TOTALS)
    return [row.place for row in totals if 5 * abs(amount_of(row)) >= 4 * abs(gross)]


def _likeliest(stretches: list[list[InvoiceRow]], closings: list[int]) -> list[InvoiceRow]:
    """The fullest stretch that does not run on past the invoice's last total."""
    ends = closings[-1:]
    whole = (own for own in stretches if not any(own[0].place < e < own[-1].place for e in ends))
    return next(whole, stretches[0])


def _basis_by_place(
    added: Money, own: list[InvoiceRow], rows: Sequence[InvoiceRow], totals: Totals, gross: Money
) -> str | None:
    """With no header to say it, items are without VAT if a sum without it comes next."""
    after = (row.role for row in rows if row.figures and row.place > own[-1].place)
    following = next((role for role in after if role not in ("debt", "note")), None)
    if totals.net is not None and following in ("net", "total", "vat") and added < totals.net:
        return "net"
    if totals.vat is not None and following in ("gross", "payable", "total"):
        return "gross" if with_vat(added) > gross else None
    says_gross = any(row.role == "gross" for row in rows)
    return "gross" if says_gross and totals.vat is None and totals.net is None else None


def _unread_row(
    found: Settled,
    own: list[InvoiceRow],
    rows: Sequence[InvoiceRow],
    lines: Sequence[ShownLine],
    end: int,
) -> InvoiceRow | None:
    """A row among the items that gave no amount, and is no heading of the next."""
    taken = {each.row for each in found.items}
    alike = [a for a, b in pairwise(rows) if not a.figures and a.role == b.role != "other"]
    has_groups = len(alike) > 1 or any(e.meaning.may_be_sum and e not in taken for e in own)
    for row in rows:
        is_among = row.place < end and (row.place >= own[0].place - 2 or bool(row.columns))
        has_digits = any(map(str.isdigit, lines[row.place].text))
        is_heading = row.is_title or (has_groups and row in alike and not has_digits)
        is_lost = row.is_item and row not in taken and not row.meaning.may_be_sum
        may_be_item = row.role in INVOICE_ITEMS and (
            row.role != "other" or row.place > own[0].place or bool(row.columns)
        )
        if is_among and (is_lost or (may_be_item and not row.figures and not is_heading)):
            return row
    broken = (place for place in range(end) if has_broken_figure(lines[place]))
    return next((InvoiceRow(place, "", (), own[0].meaning) for place in broken), None)


def _gap_has_a_reason(found: Settled, rows: Sequence[InvoiceRow]) -> bool:
    """Whether a figure that was left out, a sign, or a row that counts for nothing explains it."""
    items, slack = found.items, slack_for(found.items)
    gap = found.gross - sum(map(found.with_vat, items))
    gaps = {abs(gap), abs(rounded(gap / WITH_VAT)) if found.lacks_vat else abs(gap)}
    taken = {(each.row, each.figure) for each in items}
    left = (f for row in rows for f in row.figures if (row, f) not in taken)
    reasons = [each.amount for each in left if each.looks_like_money]
    reasons += [2 * each.amount for each in items if each.amount < 0 or each.role == "other"]
    reasons += [each.amount for each in items if each.amount != each.figure.amount]
    reasons += [each * 1000 * KM for each in range(1, 10)]
    if gap < 0:
        amounts = [each.amount for each in items[:30]]
        reasons += [sum(own) for count in (1, 2, 3) for own in combinations(amounts, count)]
        reasons += [total_of([each for each in items if each.role in INVOICED_USAGE])]
        reasons += [total_of(items) // 2, *(2 * each for each in amounts)]
    if 4 * -gap > found.gross or 2 * gap > found.gross + 10 * KM:
        return True  # a whole table or page is missing, or was read twice
    return any(abs(abs(reason) - size) <= slack for reason in reasons for size in gaps if reason)
