"""A bill's own totals, held against its rows."""

import re

from attrs import define

from domain.errors import InputError
from domain.events.facts import Fact, MoneyIn
from domain.money import FENING, Money, plain_km
from domain.names import folded
from tefter.reading.cell_text import BadValue, tidy
from tefter.reading.cells.cell_parsers import Parsers
from tefter.reading.columns.non_records import FEE, TOTAL
from tefter.reading.columns.sections import says_without_vat, text_of
from tefter.reading.columns.table_shape import Shape
from tefter.reading.notation.quantities import Quantities, proven_mark

_NET = re.compile("bezpdv|(?:without|excl|excluding|ex)vat|osnovica")


@define
class Totals:
    file: str
    parsers: Parsers
    costs: Money = 0
    money_in: Money = 0
    _at_last_total: tuple[Money, Money] = (0, 0)

    def add(self, fact: Fact) -> None:
        if isinstance(fact, MoneyIn):
            self.money_in += fact.amount
        elif fact.event == "charge":
            self.costs += getattr(fact, "amount", 0)

    def see(self, why: str, shape: Shape, row: int, cells: list[str]) -> None:
        """Take in a row that is no record."""
        if why == FEE:
            self.costs += sum(self._stated(shape, cells)[:1])
        elif says_without_vat(text_of(cells)):
            self._doubt_vat(shape, row, "says that amounts are without VAT")
        elif why == TOTAL:
            self._check(shape, row, cells)

    def _doubt_vat(self, shape: Shape, row: int, sign: str) -> None:
        """It comes after the rows, so they have been read as with VAT."""
        column = shape.columns.get("charged") or shape.columns.get("amount")
        if not column or column.meaning.with_vat or column.meaning.without_vat:
            return
        if not (self.parsers.options.vat or shape.is_without_vat or shape.is_ours):
            raise InputError(
                f"{self.file}, row {row}: this row {sign}. If the rows' costs are, pass "
                "--vat excluded, and 17 % is added; if not, --vat included."
            )

    def _check(self, shape: Shape, row: int, cells: list[str]) -> None:
        """A total may cover all the rows or those since the last, and may take in top-ups."""
        spans = [
            (self.costs, self.money_in),
            (self.costs - self._at_last_total[0], self.money_in - self._at_last_total[1]),
        ]
        self._at_last_total = spans[0]
        sums = [abs(x) for out, paid in spans for x in (out, paid, out + paid, out - paid)]
        stated, is_net = self._stated(shape, cells), _NET.search(folded(text_of(cells)))
        if is_net and self.costs and any(abs(each - self.costs) <= FENING for each in stated):
            self._doubt_vat(shape, row, "is a total without VAT, and the rows add up to it")
        if is_net or self.parsers.options.vat == "excluded" or shape.is_without_vat:
            return
        if stated and not any(2 * abs(total - x) <= FENING for total in stated for x in sums):
            self.parsers.notes.warnings.add(
                f"row {row}: the total is {plain_km(stated[0])} KM, but the rows above it add up "
                f"to {plain_km(self.costs)} KM: some may be missing"
            )

    def _stated(self, shape: Shape, cells: list[str]) -> list[Money]:
        columns = [shape.columns[name] for name in ("charged", "amount") if name in shape.columns]
        if any(column.meaning.without_vat for column in columns):
            return []
        texts = [cells[column.index] for column in columns if column.index < len(cells)]
        if columns and not any(texts):  # as in "Ukupno: 1,64 KM"
            last = next((c for c in reversed(cells) if c.strip()), "").rpartition(":")[2]
            texts = [last] if proven_mark(last[:100]) and ":" not in "".join(cells[1:]) else []
        decimal = self.parsers.conventions.decimal
        quantities = Quantities(lambda digits: proven_mark(digits) or decimal or "point")
        stated = []
        for text in texts:
            try:
                stated.append(abs(quantities.money(tidy(text))[0]))
            except BadValue:
                continue
        return stated
