"""An invoice's lines as rows: each a label with its figures, its meaning and its phone number."""

import re
from collections.abc import Iterator, Sequence

from attrs import define

from domain.events.facts import INVOICE_ITEMS, INVOICED_USAGE
from domain.money import FENING, VAT_PERCENT, Money
from tefter.reading.formats.shown_lines import ShownCell, ShownLine
from tefter.reading.invoices.figures import Entry, Figure, entries_in, figure_in, plain
from tefter.reading.invoices.heading import Heading
from tefter.reading.notation.invoice_labels import TOTALS, Labels, Meaning

_AMOUNT_COLUMNS = ("gross", "net", "amount")
_APART = (*TOTALS, "debt")  # these may stand side by side on one line
_OTHER_THAN_THE_RATE = re.compile(r"(?<![\d,.])(?!17)\d|#")
_MONEY_LIKE = re.compile(r"[-(]?(?=.*\d)\w{1,4}[.,]\w\w\)?|#[A-Z/0]+[!?]|###+|.*\ufffd.*")


@define(eq=False)
class InvoiceRow:
    place: int  # of its line
    label: str
    figures: tuple[Figure, ...]  # none for a heading, or for an item whose amount is missing
    meaning: Meaning
    line: str | None = None  # the phone number in whose part of the invoice it stands
    columns: tuple[tuple[str, ShownCell], ...] = ()  # the amounts' headers above it, by kind
    table: int = 0  # grows at each header
    has_covered_column: bool = False  # for what the minimum covered of each item
    is_title: bool = False  # it looks like words that need no amount

    @property
    def role(self) -> str:
        return self.meaning.role

    @property
    def is_net_of_minimum(self) -> bool:
        """Whether its figures are what was used, what the minimum covered, and the rest."""
        money = [abs(each.amount) for each in self.figures if each.looks_like_money]
        is_reduced = len(money) > 2 and money[0] - money[1] == money[2] != money[1] > 0
        is_vat = is_reduced and abs(money[1] * 100 - money[2] * VAT_PERCENT) <= 100 * FENING
        return self.has_covered_column or (is_reduced and not is_vat)

    @property
    def is_item(self) -> bool:
        return bool(self.figures) and self.role in INVOICE_ITEMS


def rows_of(
    lines: Sequence[ShownLine], heading: Heading, labels: Labels, numbers: Sequence[str]
) -> list[InvoiceRow]:
    """`numbers` are the subscriber's own."""
    walk = _Walk(labels, heading, 2 * sum(e.text.isupper() for e in lines) > len(lines))
    for place, line in enumerate(lines):
        named = [each for each, _ in heading.numbers_at(place) if each in numbers]
        walk.take(place, line, named[0] if named else None)
    _qualify_by_headings(walk.rows, labels)
    return walk.rows


def _qualify_by_headings(rows: Sequence[InvoiceRow], labels: Labels) -> None:
    """Calls under "Beyond the minimum" or "Value-added services" are no ordinary calls."""
    said = None
    for row in rows:
        if not row.figures:
            is_excess = labels.says("qualifiers", "excess", row.label)
            said = "excess" if is_excess else "unfamiliar" if row.role == "premium" else None
        elif row.role in INVOICED_USAGE:
            if said and (said == "excess" or row.role in ("call", "sms", "mms")):
                row.meaning = row.meaning._replace(qualifier=said)
        elif row.role not in ("other", "premium"):
            said = None


def is_sum_vat_and_total(amounts: Sequence[Money]) -> bool:
    if len(amounts) != 3:
        return False
    net, vat, gross = amounts
    has_usual_vat = abs(vat * 100 - net * VAT_PERCENT) <= 100 * FENING and gross > net > 0
    return has_usual_vat or (abs(net + vat - gross) <= FENING and abs(vat) < abs(net))


def has_broken_figure(line: ShownLine) -> bool:
    """Whether something that is no figure looks like an amount, as "8,4O" or "#REF!" does."""
    texts = (plain(cell.text) for cell in line.cells)
    parts = (part for text in texts for part in text.split() if _MONEY_LIKE.fullmatch(part))
    return any(figure_in(ShownCell(part, 0, 1)) is None for part in parts)


class _Walk:
    def __init__(self, labels: Labels, heading: Heading, is_in_capitals: bool) -> None:
        self.rows: list[InvoiceRow] = []
        self._is_in_capitals = is_in_capitals
        self._labels, self._heading, self._table = labels, heading, 0
        self._header: list[tuple[str, ShownCell]] = []  # one whose cells come a line at a time
        self._has_covered_column = False
        self._line: str | None = None
        self._columns: tuple[tuple[str, ShownCell], ...] = ()
        self._across: list[ShownCell] = []  # labels side by side, whose figures stand below them

    def take(self, place: int, line: ShownLine, number: str | None) -> None:
        entries = list(self._joined(entries_in(line.cells)))
        if self._across and self._take_across(place, entries[0], number):
            return
        self._across = []
        if not any(_has_amount(each, self._columns) for each in entries):
            self._take_words(place, line, entries[0].label, number)
            return
        self._line, self._header = number or self._line, []
        for entry in entries:
            self._take_entry(place, entry, number)

    def _joined(self, entries: list[Entry]) -> Iterator[Entry]:
        """Words after a figure begin another row only among totals, and else go on a label."""
        held = entries[0]
        for entry in entries[1:]:
            if entry.figures and self._labels.meaning(entry.label).role in _APART:
                yield held
                held = entry
            else:
                label = f"{held.label} {entry.label}" if entry.figures else held.label
                held = Entry(label, held.figures + entry.figures)
        yield held

    def _take_across(self, place: int, entry: Entry, number: str | None) -> bool:
        """A recapitulation, or a table with a row for each number and a column for each item."""
        is_sum = self._labels.meaning(entry.label).role in TOTALS
        if not entry.figures or (entry.label and not number and not is_sum):
            return False
        is_recapitulation = any(self._labels.meaning(e.text).role == "vat" for e in self._across)
        amounts = [each.amount for each in entry.figures]
        if is_recapitulation and not (number or entry.label) and is_sum_vat_and_total(amounts):
            self.rows.append(InvoiceRow(place, "", entry.figures, Meaning("gross")))
            return True
        heads = [each for each in self._across if self._is_named(each)]
        in_order = len(heads) == len(entry.figures)
        for index, figure in enumerate(entry.figures):
            head = heads[index] if in_order else next(filter(figure.is_under, self._across), None)
            meaning = self._labels.meaning(head.text) if head else None
            if head and meaning and (meaning.role in _APART or not is_sum):
                only = (figure._replace(places=max(figure.places, 2)),)
                self.rows.append(
                    InvoiceRow(place, plain(head.text), only, meaning, number, table=self._table)
                )
        return True

    def _is_named(self, cell: ShownCell) -> bool:
        return self._labels.meaning(cell.text).role != "other"

    def _take_words(self, place: int, line: ShownLine, label: str, number: str | None) -> None:
        if sum(map(self._is_named, line.cells)) > 1:
            self._across = line.cells
        if self._take_header(line, label):
            return
        if number:
            self._line = number
            if self._labels.meaning(label).role in TOTALS:  # its amounts may follow, one to a line
                self._add(place, Entry(label, ())).meaning = Meaning("total")
        elif label:
            self._take_label(place, label, line)
        elif self.rows and not self.rows[-1].figures:
            self.rows[-1].is_title &= line.text.endswith(
                "."
            )  # a quantity, or the next row's number

    def _take_header(self, line: ShownLine, label: str) -> bool:
        kinds = [(self._labels.key_for("columns", cell.text) or "", cell) for cell in line.cells]
        is_item = self._labels.meaning(line.cells[0].text).role not in ("other", *TOTALS)
        names_labels = self._labels.says("columns", "label", label)
        if is_item or _OTHER_THAN_THE_RATE.search(line.text) or not any(kind for kind, _ in kinds):
            self._header = []
        elif names_labels or len(kinds) > 1:
            self._header = kinds
        elif self._header:
            self._header += kinds
        amounts = tuple(each for each in self._header if each[0] in _AMOUNT_COLUMNS)
        if amounts:
            is_same = [each[0] for each in amounts] == [each[0] for each in self._columns]
            self._has_covered_column = any(kind == "covered" for kind, _ in self._header)
            self._columns, self._table = amounts, self._table + (not is_same or self._has_closed())
        return bool(amounts)

    def _has_closed(self) -> bool:
        """A header that is repeated on the next page begins no other table."""
        last = next((row for row in reversed(self.rows) if row.figures), None)
        return last is not None and last.role in TOTALS and last.role != "total"

    def _take_label(self, place: int, label: str, line: ShownLine) -> None:
        last = self.rows[-1] if self.rows else None
        goes_on = (
            label[0].islower() or label[0] == "(" or (last and last.label.endswith((",", "(")))
        )
        if last and goes_on and last.place >= place - 2 and last.role not in TOTALS:
            self._relabel(last, f"{last.label} {label}")
        else:
            row = self._add(place, Entry(label, ()))
            stands_out = label.isupper() and len(label) > 3 and not self._is_in_capitals
            is_set_off = line.is_bold or stands_out or line.text.endswith(":")
            is_general = row.role == "other" and self._is_general(label)
            has_digits = any(map(str.isdigit, line.text))
            names_tariff = row.role == "other" and self._heading.tariff_in(label) is not None
            row.is_title = names_tariff or (not has_digits and (is_set_off or is_general))

    def _is_general(self, label: str) -> bool:
        return self._labels.is_plain(label) or bool(self._labels.key_for("columns", label))

    def _take_entry(self, place: int, entry: Entry, number: str | None) -> None:
        """A long label wraps, and text pasted from a phone has each field on its own line."""
        last = self.rows[-1] if self.rows else None
        if last and not entry.label and not number:
            last.figures += entry.figures
        elif last and not last.figures and last.place == place - 1 and self._goes_on(last, entry):
            last.figures = entry.figures
            self._relabel(last, f"{last.label} {entry.label}")
        else:
            row = self._add(place, entry)
            if number and row.role in ("other", "total"):  # the sum for this number
                row.meaning = Meaning("total")

    def _goes_on(self, last: InvoiceRow, entry: Entry) -> bool:
        if entry.label[:1].islower() or entry.label[:1] == "(":
            return True
        return self._labels.says("fields", "open_ending", last.label.rpartition(" ")[2])

    def _add(self, place: int, entry: Entry) -> InvoiceRow:
        meaning = self._labels.meaning(entry.label)
        row = InvoiceRow(place, *entry, meaning, self._line, self._columns, self._table)
        row.has_covered_column = self._has_covered_column
        self.rows.append(row)
        return row

    def _relabel(self, row: InvoiceRow, label: str) -> None:
        row.label, row.meaning = label, self._labels.meaning(label)


def _has_amount(entry: Entry, columns: Sequence[tuple[str, ShownCell]]) -> bool:
    """A whole number is an amount only in a column of amounts."""
    return any(
        figure.looks_like_money or (entry.label and any(figure.is_under(c) for _, c in columns))
        for figure in entry.figures
    )
