"""A table of subscribers: one row a line, with its tariff and no time.

Each row is restated as an `open` and perhaps a `commit` in tefter's own columns, which the usual
stages read. The facts stand at `UNDATED` until the import finds each line's first record.
"""

import re
from collections.abc import Iterator
from datetime import datetime
from functools import lru_cache, partial
from itertools import chain, islice, pairwise, zip_longest

from attrs import evolve, frozen

from domain.calendar import instant
from domain.errors import InputError
from domain.events.facts import Fact, Opened
from domain.names import folded
from domain.translation import tr
from tefter.reading import limits
from tefter.reading.cell_text import excerpt, is_blank
from tefter.reading.columns.headers import meaning
from tefter.reading.formats.interface import Row, Table
from tefter.reading.notation.vocabulary import customer, table_of, words
from tefter.reading.records.read_context import ReadContext
from tefter.reading.records.table_facts import table_facts
from tefter.reading.report import BadRow, Notes

_UNDATED_TEXT = "2099-12-31T12:00:01Z"
UNDATED = instant(datetime.fromisoformat(_UNDATED_TEXT))
_HEADERS = table_of({
    "line": "number, phone, phone number, mobile number, mobile, broj, broj telefona, telefon,"
    " telefonski broj, mobilni broj, broj mobitela, mobitel, broj priključka, pozivni broj",
    "tariff": "model, tarifni profil, price plan, rate plan",
    "holder": "name, full name, customer name, ime, naziv, naziv korisnika, prezime i ime,"
    " ime korisnika, ime pretplatnika, ime i prezime korisnika, first name, kupac",
    "surname": "last name, prezime",
    "amount": "balance, opening balance, starting balance, initial balance, credit, stanje, saldo,"
    " početno stanje, početni saldo, stanje računa, stanje na računu, stanje kredita, kredit,"
    " stanje na početku, stanje na početku mjeseca",
    "debt": "owed, dug, dugovanje, početni dug",
    "item": "running plan, active plan, aktivni plan, aktivni paket, aktivan plan",
    "until": "plan until, plan ends, plan end, plan expires, plan expiry, expires, valid until,"
    " plan do, plan važi do, plan vrijedi do, istek plana, ističe, plan ističe, kraj plana",
    "months": "contract, contract months, contract length, commitment, term, ugovor,"
    " ugovorna obaveza, ugovorna obveza, trajanje ugovora, obaveza",
    "since": "contract since, contract start, contract date, contract from, signed, ugovor od,"
    " datum ugovora, početak ugovora, datum potpisa, datum potpisa ugovora, potpisan, obaveza od",
    "level": "limit level, nivo limita",
})  # fmt: skip
_OPEN = ("tariff", "holder", "customer", "amount", "item", "until", "minutes", "sms", "level")
_COMMIT = ("months", "since", "subsidy", "discount", "instalments", "instalment")
_OURS = ["at", "event", "line", *_OPEN, *_COMMIT]
_OF_RECORDS = ("event", "to", "caller", "duration", "quantity", "charged", "direction", "volume")
_UNITS = ("km", "bam", "u", "in", "mjeseci", "meseci", "mj", "months")
_NONE = ("", "0", "no", "none", "ne", "nema", "bez", "bezugovora", "bezplana", "bezobaveze")


@frozen
class SubscriberTable:
    table: Table
    header_row: int
    header: list[str]
    places: dict[str, int]  # of each column that is used


def subscriber_table(table: Table) -> SubscriberTable | None:
    """Recognise it by a header with a number and a tariff, and nothing that a record has."""
    rows = islice((row for row in table.rows(False) if any(row[1])), limits.ROWS_ABOVE_HEADER)
    for (number, cells), (_, below) in pairwise(chain(rows, [(0, [])])):
        names = [_column(cell[: limits.VALUE_LENGTH]) for cell in cells[: limits.COLUMNS]]
        is_of_records = not {*names}.isdisjoint(_OF_RECORDS)
        if is_of_records and not {*names}.isdisjoint(["at", "tariff"]):
            return None
        places = _places(names, below)
        if {"line", "tariff"} <= places.keys():
            return None if is_of_records else SubscriberTable(table, number, cells, places)
    return None


def _places(names: list[str | None], first_row: list[str]) -> dict[str, int]:
    """A header such as "Subscriber" may stand over numbers or over names, so a row decides."""
    places: dict[str, int] = {}
    for index, (name, cell) in enumerate(zip_longest(names, first_row, fillvalue="")):
        if name in ("line", "holder", "customer") and _has_number(cell):
            name = "line"
        elif name in ("line", "customer") and _is_name(cell):
            name = "holder"
        if name in (*_OURS[2:], "surname", "debt"):
            places.setdefault(name, index)
    if "tariff" not in places and "item" in places:
        places["tariff"] = places.pop("item")  # "Paket" alone names the tariff
    return places


def _has_number(cell: str | None) -> bool:
    return bool(re.search(r"\d{5}", re.sub(r"[ /()-]", "", cell or "")))


def _is_name(cell: str | None) -> bool:
    return bool(cell and cell[0].isalpha() and folded(cell) not in customer.known)


@lru_cache(maxsize=1024)
def _column(header: str) -> str | None:
    bare = "".join(word for word in words(header) if word not in _UNITS)
    if name := _HEADERS.get(bare):
        return name
    meant = meaning(header)
    if meant and meant.column in ("amount", "balance"):
        return "charged" if meant.column == "amount" else "amount"  # "Iznos" is a record's
    return meant.column if meant and not meant.currency else None


def subscriber_facts(found: SubscriberTable, context: ReadContext) -> Iterator[Fact | BadRow]:
    notes, inner = context.notes, Notes()
    names = {index: name for name, index in found.places.items()}
    for index, header in enumerate(found.header):
        notes.columns[excerpt(header)] = names.get(index)
        if index not in names and header.strip() and folded(header) not in ("rb", "rbr", "id"):
            notes.warnings.add(tr('the column "{header}" is not used', header=excerpt(header)))
    restated = evolve(found.table, rows=partial(_restated, found, notes), may_be_cut=False)
    rows: dict[str, int] = {}
    for each in table_facts(restated, evolve(context, layout=None, line=None, notes=inner)):
        if isinstance(each, BadRow):
            yield _in_own_words(each, found)
            continue
        if isinstance(each, Opened) and (first := rows.setdefault(each.line, each.row)) != each.row:
            raise InputError(
                tr(
                    "{file}, row {row}: the number {line} is in row {first} too. A table of "
                    "subscribers has one row for each line.",
                    file=each.file,
                    row=each.row,
                    line=each.line,
                    first=first,
                )
            )
        yield each
    for warning in inner.warnings.listed():
        notes.warnings.add(warning)


def _restated(found: SubscriberTable, notes: Notes, watched: bool) -> Iterator[Row]:
    yield found.header_row, _OURS
    for number, cells in found.table.rows(watched):
        if number <= found.header_row or not "".join(cells).strip() or cells == found.header:
            continue
        values = _values(found, cells)
        if not _has_number(values["line"]) and not values["tariff"]:
            text = excerpt(" | ".join(filter(None, cells)))
            notes.left_out.add(tr("row {row}, not a subscriber: {text}", row=number, text=text))
            continue
        overflow = [cell for cell in cells[len(found.header) :] if cell.strip()]
        yield number, _row("open", _OPEN, values) + overflow
        if _has_contract(values, number, notes):
            yield number, _row("commit", _COMMIT, values)


def _has_contract(values: dict[str, str], row: int, notes: Notes) -> bool:
    given = [bool(values.get(name)) for name in ("months", "since")]
    if any(given) and not all(given):
        notes.warnings.add(
            tr(
                "row {row}, and perhaps others: a contract is not used without both its "
                'months ("Contract") and the day of signing ("Contract since")',
                row=row,
            ),
            "contract",
        )
    return all(given)


def _values(found: SubscriberTable, cells: list[str]) -> dict[str, str]:
    values = {name: cells[i] if i < len(cells) else "" for name, i in found.places.items()}
    for name in ("item", "months"):
        if folded(values.get(name, "")) in _NONE:
            values[name] = ""
    if is_blank(values.get("since", "")):
        values["since"] = ""
    if surname := values.get("surname"):
        values["holder"] = f"{values.get('holder', '')} {surname}"
    if (debt := values.get("debt", "").strip()) and not is_blank(debt) and not values.get("amount"):
        values["amount"] = type(values["debt"])(debt[1:] if debt[0] == "-" else f"-{debt}")
    return values


def _row(event: str, columns: tuple[str, ...], values: dict[str, str]) -> list[str]:
    rest = (values.get(name, "") if name in columns else "" for name in _OURS[3:])
    return [_UNDATED_TEXT, event, values["line"], *rest]


def _in_own_words(bad: BadRow, found: SubscriberTable) -> BadRow:
    """Name the table's own headers, so that a mended file of rejects is such a table too."""
    headers = {name: found.header[index] for name, index in found.places.items()}
    cells = {header: bad.cells[name] for name, header in headers.items() if name in bad.cells}
    return evolve(bad, column=headers.get(bad.column, bad.column), cells=cells)
