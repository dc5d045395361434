"""Which of a table's columns is which of ours."""

import re
from collections.abc import Mapping, Sequence
from functools import cached_property

from attrs import Factory, evolve, frozen

from domain.events.facts import PRECISION
from domain.names import folded
from domain.translation import tr
from tefter.reading.cell_text import BadValue, excerpt
from tefter.reading.columns.headers import COLUMNS, SIDE_COLUMNS, UNNEEDED, Meaning, meaning
from tefter.reading.notation.currencies import foreign_currency

MONEY = ("amount", "charged", "subsidy", "discount", "instalment")
_VAGUE_NUMBER = ("broj", "number", "brojtelefona", "phonenumber", "telefon", "phone")
_MOBILE_NUMBER = ("mobilnibroj", "brojmobitela", "mobilenumber")
_DESCRIPTION = ("opis", "opisusluge", "description")
_UNIT_PRICE = ("cijena", "cena", "price")
_LENGTHS = ("duration", "quantity")
_MISSPELT = 0.84
_NEVER_MEANT = ("decimals", "detail", *SIDE_COLUMNS, *PRECISION, "opening")


@frozen
class Column:
    index: int
    header: str
    meaning: Meaning
    values: Mapping[str, str] = Factory(dict)  # a layout's words for the file's, by `value_key`
    is_spare: bool = False  # a constant, or shared with another column: a row need not use it
    addends: tuple["Column", ...] = ()  # further columns, whose figures a layout adds to this one

    @property
    def may_be_unit_price(self) -> bool:
        return folded(self.header).startswith(_UNIT_PRICE)

    @property
    def is_what_was_paid(self) -> bool:
        return folded(self.header).startswith(("zanaplatu", "naplacen"))

    @property
    def is_balance_before(self) -> bool:
        return bool(re.search("prije|pre$|prethodn|staro|before|previous|old", folded(self.header)))

    @property
    def is_description(self) -> bool:
        return folded(self.header) in _DESCRIPTION

    def mapped(self, cell: str) -> str:
        if not self.values:
            return cell
        return self.values.get(value_key(cell), self.values.get("*", cell))


def value_key(text: str) -> str:
    return " ".join(text.casefold().split())


@frozen(eq=False, slots=False)
class Shape:
    header: tuple[str, ...]
    columns: dict[str, Column]
    constants: tuple[str, ...] = ()  # cells that follow each row's own
    skips: tuple[tuple[int, frozenset[str]], ...] = ()
    from_layout: bool = False
    is_ragged: bool = False  # a row may be longer than the header
    holds_only_calls: bool = False  # as far as its columns and first rows show
    is_without_vat: bool = False  # by its title
    vat_beside: str | None = None  # a column of VAT that the costs may or may not include

    @cached_property
    def is_ours(self) -> bool:
        """Whether it is tefter's own format, where a value out of place is a mistake."""
        named = [self.columns.get(name) for name in ("at", "event")]
        return not self.from_layout and all(c and c.meaning.rank == 0 for c in named)

    @property
    def is_foreign(self) -> bool:
        """Whether it is someone else's, and no layout says what it means."""
        return not self.is_ours and not self.from_layout

    @property
    def names_line(self) -> bool:
        return "line" in self.columns or "caller" in self.columns

    def is_skipped(self, cells: Sequence[str]) -> bool:
        return any(i < len(cells) and value_key(cells[i]) in values for i, values in self.skips)

    def ours_by_index(self) -> dict[int, str]:
        return {
            each.index: name
            for name, column in reversed(self.columns.items())
            for each in (column, *column.addends)
        }

    @cached_property
    def is_exported(self) -> bool:
        return {"reference", "recorded"} <= set(self.header)

    def unused(self) -> list[str]:
        used = self.ours_by_index().keys() | {i for i, _ in self.skips}
        return [
            header
            for index, header in enumerate(self.header)
            if index not in used and header and folded(header) not in UNNEEDED
        ]

    def unnamed(self) -> list[Column]:
        places = [index for index, header in enumerate(self.header) if not header]
        return [
            Column(index, tr("column {index}", index=index + 1), Meaning("", 0)) for index in places
        ]

    def has_split_amount(self, cells: Sequence[str]) -> bool:
        """Whether an amount and the cell after it look like 20,50 cut at its comma."""
        places = [self.columns[name].index for name in MONEY if name in self.columns]
        return any(re.fullmatch(r"-?\d+,\d\d?", ",".join(cells[i : i + 2])) for i in places)

    def with_constant(self, name: str, value: str) -> "Shape":
        index = len(self.header) + len(self.constants)
        column = Column(index, name, Meaning(name, 1), is_spare=True)
        return evolve(
            self, columns=self.columns | {name: column}, constants=(*self.constants, value)
        )


Record = tuple[Shape, int, list[str]]  # the table's shape, the row's number and its cells


def cleaned(cells: Sequence[str]) -> tuple[str, ...]:
    return tuple(" ".join(cell.replace("\ufeff", "").split()) for cell in cells)


def recognise(cells: Sequence[str]) -> Shape:
    """Take each header for what it says. Of two for one column, the more exact one wins."""
    header = cleaned(cells)
    known = [Column(i, name, meant) for i, name in enumerate(header) if (meant := meaning(name))]
    columns: dict[str, Column] = {}
    runners_up = []
    for column in sorted(known, key=lambda column: column.meaning.rank):
        if columns.setdefault(column.meaning.column, column) is not column:
            runners_up.append(column)
    for column in runners_up:
        if other := _second_meaning(column, columns):
            columns.setdefault(other, column)
    _fill_in_from_others(columns)
    shape = Shape(header, columns)
    _take_as_a_listings(shape)
    return shape


def _fill_in_from_others(columns: dict[str, Column]) -> None:
    if "at" not in columns and "time" in columns:
        columns["at"] = columns.pop("time")
    if "event" not in columns and "note" in columns and columns["note"].is_description:
        columns["event"] = columns.pop("note")
    if "billsec" in columns and columns.keys().isdisjoint(_LENGTHS):
        columns["duration"] = columns.pop("billsec")


def _take_as_a_listings(shape: Shape) -> None:
    """In a history `from` is a gift's giver and `minutes` are what is left of a plan."""
    columns = shape.columns
    if "from" in columns and "item" not in columns and not (shape.is_ours and "line" in columns):
        columns.setdefault("caller", columns.pop("from"))
    if "minutes" in columns and not shape.is_ours and columns.keys().isdisjoint(_LENGTHS):
        minutes = columns.pop("minutes")
        columns["duration"] = evolve(minutes, meaning=evolve(minutes.meaning, unit="min"))


def _is(column: Column, names: tuple[str, ...]) -> bool:
    return folded(column.header) in names


def _second_meaning(column: Column, columns: dict[str, Column]) -> str | None:
    if _is(column, (*_VAGUE_NUMBER, *_MOBILE_NUMBER)) and "caller" not in columns:
        return "line" if columns["to"].header != column.header and _names_callee(columns) else None
    if column.meaning.column == "event":
        return "detail"
    if _is(column, _DESCRIPTION) and "event" not in columns:
        return "event"
    first = columns[column.meaning.column]
    if column.meaning.column == "at" and _is(column, ("date", "datum")) and "time" not in columns:
        columns["at"], columns["time"] = column, first  # "Date" beside "Start time"
    return None


def _names_callee(columns: dict[str, Column]) -> bool:
    """ "Broj" is the line beside "Pozvani broj", but the number called beside "Odredište"."""
    return not _is(columns["to"], (*_VAGUE_NUMBER, "destination", "odrediste", "destinacija"))


def check_headers(shape: Shape) -> None:
    """Refuse what would lose or misread a whole column."""
    for name, column in shape.columns.items():
        _check_column(name, column, shape)
    for header in shape.unused() if shape.is_ours else ():
        if nearest := misspelt(header, shape):
            raise BadValue(
                tr('"{header}" is not a column', header=excerpt(header)),
                tr(
                    'Did you mean "{nearest}"? If not, give it a name less like that.',
                    nearest=nearest,
                ),
            )


def _check_column(name: str, column: Column, shape: Shape) -> None:
    is_money = name in (*MONEY, "balance")
    if currency := column.meaning.currency or (is_money and foreign_currency(column.header)):
        cause = tr(
            'the column "{header}" is in {currency}', header=column.header, currency=currency
        )
        raise BadValue(cause, tr("Give the amounts in KM."))
    twins = [header for header in shape.header if folded(header) == folded(column.header)]
    if len(twins) > 1 and column.index < len(shape.header) and not shape.from_layout:
        raise BadValue(
            tr('two columns are named "{header}"', header=column.header),
            tr("Rename or remove one."),
        )


def misspelt(header: str, shape: Shape) -> str | None:
    from difflib import get_close_matches

    name = folded(header[:100])
    if meaning(header) or name in ("month", "minute", "reasons"):
        return None
    absent = [each for each in COLUMNS if each not in (*shape.columns, *_NEVER_MEANT)]
    swapped = [column for column in absent if len(name) > 3 and sorted(column) == sorted(name)]
    return next(iter(swapped or get_close_matches(name, absent, 1, _MISSPELT)), None)
