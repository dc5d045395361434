"""An operator's table with one row for each item of its invoices."""

import re
from collections.abc import Callable, Iterator, Sequence
from itertools import groupby, islice
from typing import NamedTuple, TypeVar

from attrs import evolve

from domain.calendar import Day, day_of, month_of
from domain.events.facts import MISREAD, Fact
from domain.money import FENING
from domain.translation import tr
from tefter.reading.cell_text import BadValue, excerpt, tidy
from tefter.reading.formats.interface import Row, Table
from tefter.reading.formats.shown_lines import ShownCell, ShownLine
from tefter.reading.invoices.claims import InvoiceHead, item_claim, total_claim
from tefter.reading.invoices.figures import Figure, figure_in
from tefter.reading.invoices.front_lines import CLOCK, DATE
from tefter.reading.invoices.heading import Days, Heading, month_before
from tefter.reading.invoices.item_choices import Item, items_in
from tefter.reading.invoices.rows import InvoiceRow
from tefter.reading.invoices.settling import BASES, Settled, settle
from tefter.reading.invoices.shares import shares_of
from tefter.reading.invoices.totals import Totals, with_vat
from tefter.reading.notation.invoice_labels import Labels, Meaning
from tefter.reading.notation.phone_numbers import line_number
from tefter.reading.notation.times import Times
from tefter.reading.records.read_context import ReadContext
from tefter.reading.report import BadRow

T = TypeVar("T")
_AMOUNTS = ("gross", "net", "amount", "price")  # the first that the table has is read
_ROWS_LOOKED_AT = 40


class _Entry(NamedTuple):
    row: int
    cells: list[str]
    head: InvoiceHead  # its `line` is empty on a row of the whole invoice
    figure: Figure | None  # None on a bad row


def item_table(table: Table, labels: Labels, context: ReadContext) -> "ItemTable | None":
    """A listing may have the same columns, but its rows have times, or many days to a number."""
    rows = list(islice((each for each in table.rows(False) if any(each[1])), _ROWS_LOOKED_AT))
    for place, (number, header) in enumerate(rows[:-1]):
        if "event" in header or DATE.search(" ".join(header)):
            continue
        below = [cells for _, cells in rows[place + 1 :]]
        columns = _columns(header, below, labels) if len(header) > 3 else {}
        has_needed = {"line", "label"} <= columns.keys() and columns.keys() & set(_AMOUNTS)
        if has_needed and ("period" in columns or {"number", "issued"} <= columns.keys()):
            found = ItemTable(table, (number, header), columns, labels, context)
            return None if found.looks_like_listing(below) else found
    return None


def _columns(header: list[str], below: list[list[str]], labels: Labels) -> dict[str, int]:
    """Of several columns with a label, the one that is understood best is taken."""

    def understood(index: int) -> int:
        return sum(labels.meaning(e[index]).role != "other" for e in below if index < len(e))

    kinds = [(labels.key_for("columns", text) or "", index) for index, text in enumerate(header)]
    columns = dict(reversed(kinds))
    if "label" in columns:
        columns["label"] = max((index for kind, index in kinds if kind == "label"), key=understood)
    return columns if understood(columns.get("label", 0)) else {}


class ItemTable:
    def __init__(
        self,
        table: Table,
        header: Row,
        columns: dict[str, int],
        labels: Labels,
        context: ReadContext,
    ) -> None:
        self._table, self._header, self._columns = table, header, columns
        self._labels, self._context, self._times = labels, context, Times()
        self._heading = Heading((), labels, context.names.tariffs)
        self._amount = next(each for each in _AMOUNTS if each in columns)
        self._opened: set[str] = set()

    def looks_like_listing(self, rows: list[list[str]]) -> bool:
        bills = {
            (self._cell(e, "line"), self._cell(e, "period"), self._cell(e, "number")) for e in rows
        }
        times = {(self._cell(e, "line"), self._cell(e, "issued")) for e in rows}
        has_parties = any(len(re.findall(r"\b(?:387|0)?6\d{7}\b", " ".join(e))) > 1 for e in rows)
        has_times = any(DATE.search(text := " ".join(e)) and CLOCK.search(text) for e in rows)
        return (
            len(times) > len(bills) or has_parties or (has_times and "issued" not in self._columns)
        )

    def facts(self) -> Iterator[Fact | BadRow]:
        used = {index: kind for kind, index in self._columns.items() if kind and kind != "quantity"}
        self._context.notes.columns |= {
            text: used.get(at) for at, text in enumerate(self._header[1])
        }
        bad: list[BadRow] = []
        for _, entries in groupby(self._entries(bad), key=_invoice_of):
            yield from self._invoice(list(entries))
            yield from bad
            bad.clear()
        yield from bad

    def _entries(self, bad: list[BadRow]) -> Iterator[_Entry]:
        number, header = self._header
        last = None
        for row, cells in self._table.rows(True):
            if row <= number or cells == header or not any(map(str.strip, cells)):
                continue
            head = None
            try:
                last = head = self._head(cells, last)
                yield _Entry(row, cells, head, self._read(cells, self._amount, _figure))
            except BadValue as fault:
                if self._is_grand_total(cells):
                    continue
                written = dict(zip(header, cells, strict=False))
                value = excerpt(written.get(fault.column, ""))
                bad.append(
                    BadRow(
                        self._table.file,
                        row,
                        fault.column,
                        value,
                        fault.cause,
                        fault.remedy,
                        written,
                    )
                )
                if last:
                    yield _Entry(row, cells, head or last, None)

    def _is_grand_total(self, cells: list[str]) -> bool:
        first = next(each for each in cells if each.strip())
        return self._labels.meaning(first).role in ("total", "net", "gross", "payable")

    def _head(self, cells: list[str], above: InvoiceHead | None) -> InvoiceHead:
        """A report may name the number and the month only on the first of their rows."""
        named = [self._cell(cells, kind) for kind in ("line", "period", "number")]
        if above and not any(named) and not self._is_grand_total(cells):
            return above
        issued, due = (self._day(cells, kind) for kind in ("issued", "due"))
        if "period" in self._columns or issued is None:
            days = self._read(
                cells, "period" if "period" in self._columns else "issued", self._days
            )
        else:
            days = month_before(issued)
        is_shared = not named[0] and named[2]
        return InvoiceHead(
            file=self._table.file,
            line="" if is_shared else self._read(cells, "line", line_number),
            days=days, number=named[2] or None, issued=issued, due=due,
            tariff=self._heading.tariff_in(self._cell(cells, "tariff")),
        )  # fmt: skip

    def _cell(self, cells: list[str], kind: str) -> str:
        index = self._columns.get(kind, len(cells))
        return cells[index].strip() if index < len(cells) else ""

    def _read(self, cells: list[str], kind: str, parse: Callable[[str], T]) -> T:
        index = self._columns[kind]
        try:
            if not (text := tidy(cells[index]) if index < len(cells) else ""):
                raise BadValue(tr("is empty"), tr("Fill it in, or remove the row."))
            return parse(text)
        except BadValue as fault:
            fault.column = self._header[1][index]
            raise

    def _day(self, cells: list[str], kind: str) -> Day | None:
        if not self._cell(cells, kind):
            return None
        return day_of(self._read(cells, kind, self._times.read)[0])

    def _days(self, text: str) -> Days:
        if days := self._heading.days_in(text):
            return Days(days.first, min(days.last, month_of(days.first)[1] - 1))
        return self._heading.month_in(text)

    def _invoice(self, entries: list[_Entry]) -> Iterator[Fact]:
        heads = {each.head.line: each.head for each in reversed(entries) if each.head.line}
        read = [each for each in entries if each.figure]
        if not heads or not read:
            return
        for line, settled in self._shares(read, list(heads)[::-1]).items():
            is_unsure = settled.unread or len(read) < len(entries)
            head = evolve(heads[line], doubt=MISREAD if is_unsure else None)
            if line not in self._opened and head.tariff:
                self._opened.add(line)
                yield from head.opening(read[0].row)
            for item in settled.items:
                named = self._heading.tariff_in(item.row.label)
                yield item_claim(head, item, settled, read[item.row.place].row, named)
            if final := settled.totals.final:
                yield total_claim(head, settled, read[min(final.row.place, len(read) - 1)].row)

    def _shares(self, entries: list[_Entry], numbers: list[str]) -> dict[str, Settled]:
        rows = [self._row(place, each) for place, each in enumerate(entries)]
        total = figure_in(ShownCell(self._cell(entries[0].cells, "total"), 0, 1))
        if total and len(numbers) == 1 and all(row.is_item for row in rows):
            rows.append(InvoiceRow(len(rows), "", (total,), Meaning("gross")))
        lines = [ShownLine(0, [ShownCell(row.label, 0, 1)]) for row in rows]
        basis = self._basis(entries[0])
        if len(numbers) > 1 and (shares := shares_of(rows, lines, basis)):
            return shares
        if len(numbers) == 1 and (settled := settle(rows, lines, basis)):
            return {numbers[0]: settled}
        no_totals = Totals(None, None, None, (), may_hold_debt=False)
        return {
            number: Settled(_items(rows, number, numbers[0]), basis == "net", [], no_totals, 0)
            for number in numbers
        }

    def _row(self, place: int, entry: _Entry) -> InvoiceRow:
        assert entry.figure
        label = " ".join(self._cell(entry.cells, "label").split())
        headers = ((self._basis(entry), ShownCell("", 0, 1)),)
        meaning = self._labels.meaning(label)
        return InvoiceRow(place, label, (entry.figure,), meaning, entry.head.line or None, headers)

    def _basis(self, entry: _Entry) -> str:
        """An amount beside its VAT is without it if the VAT is 17 % of it."""
        if self._amount in BASES.values():
            return self._amount
        vat, figure = figure_in(ShownCell(self._cell(entry.cells, "vat"), 0, 1)), entry.figure
        is_net = (
            vat and figure and abs(with_vat(figure.amount) - figure.amount - vat.amount) <= FENING
        )
        return BASES.get(self._context.options.vat or "") or ("net" if is_net else "gross")


def _invoice_of(entry: _Entry) -> tuple[str, Day]:
    return entry.head.number or entry.head.line, month_of(entry.head.days.first)[0]


def _items(rows: Sequence[InvoiceRow], number: str, first: str) -> list[Item]:
    own = [row for row in rows if row.is_item and (row.line or first) == number]
    return items_in(own, lambda row: row.figures[0])


def _figure(text: str) -> Figure:
    if (figure := figure_in(ShownCell(text, 0, 1))) is None:
        raise BadValue(tr("is not an amount"), tr("Write it as 12,60."))
    return figure._replace(places=max(figure.places, 2))
