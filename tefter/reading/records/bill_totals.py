"""A bill's own totals, held against its rows."""

import re
from collections.abc import Callable
from itertools import islice

from attrs import define

from domain.errors import InputError
from domain.events.facts import BillClaimed, Charged, Fact, MoneyIn
from domain.money import FENING, WITH_VAT, Money, plain_km, rounded
from domain.names import folded
from domain.translation import tr
from tefter.reading.cell_text import BadValue, tidy
from tefter.reading.cells.cell_parsers import Parsers
from tefter.reading.columns.non_records import ROUNDING, TOTAL, VAT, VAT_WORDS
from tefter.reading.columns.sections import says_without_vat, text_of
from tefter.reading.columns.table_shape import Shape
from tefter.reading.columns.table_walk import Walk
from tefter.reading.notation.quantities import Quantities, proven_mark

_NET = re.compile("bezpdv|(?:without|excl|excluding|ex)vat|osnovica")


_ROWS_OF_A_BILL = 20_000


class RowsLackVat(InputError):
    """The footer shows that the costs above it, which were read as they stood, lack VAT."""


def mentions_vat_below(walk: Walk) -> bool:
    """Say whether a row that is no record speaks of VAT, in a table short enough for a bill."""
    asides: list[str] = []
    walk.on_aside = lambda why, shape, row, cells: asides.append(folded(text_of(cells)))
    for shape, _, _ in islice(walk.records(), _ROWS_OF_A_BILL):
        if shape.is_ours:
            return False
    return any(word in text for text in asides for word in (*VAT_WORDS, "osnovica"))


@define
class Totals:
    file: str
    parsers: Parsers
    costs: Money = 0
    money_in: Money = 0
    borne_out: Money = 0  # how much of the costs the totals so far agree with
    _at_last_total: tuple[Money, Money] = (0, 0)

    def add(self, fact: Fact) -> None:
        if isinstance(fact, MoneyIn):
            self.money_in += fact.change
        elif isinstance(fact, Charged) or (isinstance(fact, BillClaimed) and fact.item):
            self.costs += fact.amount

    def see(self, why: str, shape: Shape, row: int, cells: list[str]) -> None:
        """Take in a row that is no record."""
        if why == ROUNDING:
            self.costs += sum(self._stated(shape, cells, int)[:1])
        elif says_without_vat(text_of(cells)):
            self._doubt_vat(shape, row, tr("says that amounts are without VAT"), InputError)
        elif why == VAT:
            self._check_vat(shape, row, cells)
        elif why == TOTAL:
            self._check(shape, row, cells)

    def _doubt_vat(self, shape: Shape, row: int, sign: str, error: type[InputError]) -> None:
        """It comes after the rows, so they have been read as with VAT."""
        column = shape.columns.get("charged") or shape.columns.get("amount")
        if not column or column.meaning.with_vat or column.meaning.without_vat:
            return
        if not (self.parsers.options.vat or shape.is_without_vat or shape.is_ours):
            raise error(
                tr(
                    "{file}, row {row}: this row {sign}. If the rows' costs are, pass "
                    "--vat excluded, and 17 % is added; if not, --vat included.",
                    file=self.file,
                    row=row,
                    sign=sign,
                )
            )

    def _check_vat(self, shape: Shape, row: int, cells: list[str]) -> None:
        """VAT is 17 % of costs that lack it, and 14.5 % of costs that have it."""
        on_top, inside = self.costs * (WITH_VAT - 1), self.costs * (1 - 1 / WITH_VAT)
        for vat in self._stated(shape, cells):
            if abs(vat - on_top) <= FENING < abs(vat - inside):
                sign = tr("adds VAT to the sum of the rows, so they seem to be without it")
                self._doubt_vat(shape, row, sign, RowsLackVat)

    def _check(self, shape: Shape, row: int, cells: list[str]) -> None:
        """A total may cover all the rows or those since the last, and may take in top-ups."""
        spans = [
            (self.costs, self.money_in),
            (self.costs - self._at_last_total[0], self.money_in - self._at_last_total[1]),
        ]
        self._at_last_total = spans[0]
        stated, is_net = self._stated(shape, cells), _NET.search(folded(text_of(cells)))
        if is_net and self.costs and any(abs(each - self.costs) <= FENING for each in stated):
            sign = tr("is a total without VAT, and the rows add up to it")
            self._doubt_vat(shape, row, sign, RowsLackVat)
        agreeing = self._agreeing(stated, spans, shape)
        self._bear_out(agreeing, spans)
        if not is_net and stated and not agreeing:
            self.parsers.notes.doubt(
                tr(
                    "row {row}: the total is {total} KM, but the rows above it add up to {rows} "
                    "KM: some may be missing",
                    row=row,
                    total=plain_km(stated[0]),
                    rows=plain_km(self.costs),
                )
            )

    def _agreeing(
        self, stated: list[Money], spans: list[tuple[Money, Money]], shape: Shape
    ) -> set[Money]:
        sums = [abs(x) for out, paid in spans for x in (out, paid, out + paid, out - paid)]
        slack = FENING // 2
        if self.parsers.options.vat == "excluded" or shape.is_without_vat:
            # Each row was rounded when VAT was added, and the total may be of either kind.
            sums += [rounded(each / WITH_VAT) for each in sums]
            slack = FENING + self.costs // 50
        return {a for a in stated for b in sums if abs(a - b) <= slack}

    def _bear_out(self, agreeing: set[Money], spans: list[tuple[Money, Money]]) -> None:
        """A total of top-ups says nothing of costs, nor one of a section of those before it."""
        follows_on = self.borne_out == self.costs - spans[1][0]
        if self.costs in agreeing or (follows_on and agreeing - {paid for _, paid in spans}):
            self.borne_out = self.costs

    def _stated(
        self, shape: Shape, cells: list[str], sign: Callable[[Money], Money] = abs
    ) -> list[Money]:
        decimal = self.parsers.conventions.decimal
        quantities = Quantities(lambda digits: proven_mark(digits) or decimal or "point")
        stated = []
        for text in _cells_of_money(shape, cells):
            try:
                stated.append(sign(quantities.money(tidy(text))[0]))
            except BadValue:
                continue
        return stated


def _cells_of_money(shape: Shape, cells: list[str]) -> list[str]:
    columns = list(filter(None, map(shape.columns.get, ("charged", "amount"))))
    if not columns or any(column.meaning.without_vat for column in columns):
        return []
    texts = [cells[column.index] for column in columns if column.index < len(cells)]
    return texts if any(texts) else _after_a_label(cells)


def _after_a_label(cells: list[str]) -> list[str]:
    """Find the amount in "Ukupno: 1,64 KM"."""
    last = next((cell for cell in reversed(cells) if cell.strip()), "").rpartition(":")[2]
    return [last] if proven_mark(last[:100]) and ":" not in "".join(cells[1:]) else []
