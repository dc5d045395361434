"""Facts as the rows of a history, spelled so that reading them gives the same facts."""

import csv
import io
import re
from collections.abc import Iterable
from datetime import date
from decimal import Decimal

import msgspec
from msgspec.structs import fields

from domain.events.facts import EVENTS, PRECISION, Fact
from projections.columns import Value, fact_columns, recorded_time
from tefter.output_files import escape_controls, spreadsheet_safe
from tefter.reading import limits

Row = dict[str, Value]

# Programs may read these by their places, so any other column comes after them.
_RELEASED = (
    "at", "line", "event", "id", "tariff", "item", "amount", "to", "duration", "volume", "charged",
    "holder", "customer", "limit", "level", "until", "minutes", "sms", "implied", "roaming",
    "received", "evidence", "direction", "network", "count", "text", "granted", "app", "from",
    "months", "subsidy", "discount", "instalments", "instalment", "since", "reason", "period",
    "ref", "note", "source", "reference", "recorded",
)  # fmt: skip
_NOT_COLUMNS = ("file", "row", "seq", "places", "date_only", "same_as")
_OF_FACTS = [
    field.encode_name
    for kind in EVENTS.values()
    for field in fields(kind)
    if field.name not in _NOT_COLUMNS
]
COLUMNS = tuple(dict.fromkeys((*_RELEASED, *_OF_FACTS)))
PLACES = {name: place for place, name in enumerate(COLUMNS)}
CSV_HEADER = ",".join(COLUMNS) + "\r\n"

# In any format the reader trims, takes - for empty, and takes an apostrophe off a formula.
_ALTERED = re.compile(r"'+[-=+@\t\r]|[\t\r]|-\Z")
_READ_AS_EMPTY = ("NULL", "N/A", "\\N")
_SHORTENED = " [shortened]"
_encode = msgspec.json.Encoder().encode


def row_of(fact: Fact, reference: str) -> Row:
    # Without its precision, a rounded or doubtful record would be read back as exact, and accuse.
    row = fact_columns(fact) | {name: v for name in PRECISION if (v := getattr(fact, name, None))}
    if row.get("text") in _READ_AS_EMPTY:  # a command is read in any letter case
        row["text"] = str(row["text"]).capitalize()
    if fact.note and len(fact.note) > limits.TEXT_LENGTH:  # `void` takes what no import would
        row["note"] = fact.note[: limits.TEXT_LENGTH - 2 * len(_SHORTENED)] + _SHORTENED
    row["source"], row["reference"] = fact.source, reference
    row["recorded"] = recorded_time(fact.recorded) if fact.recorded else ""
    return row


def verbatim(text: str) -> str:
    return f"'{text}" if _ALTERED.match(text) else text


def as_csv(rows: Iterable[Row]) -> str:
    text = io.StringIO()
    csv.writer(text).writerows(map(_csv_cells, rows))
    return text.getvalue()


def _csv_cells(row: Row) -> list[object]:
    cells: list[object] = [""] * len(COLUMNS)
    for name, value in row.items():
        if isinstance(value, str):
            value = spreadsheet_safe(value)
        elif isinstance(value, date):
            value = value.isoformat()
        elif value is True:
            value = "yes"
        cells[PLACES[name]] = value
    return cells


def as_json_lines(rows: Iterable[Row]) -> str:
    objects = ({name: _json_value(value) for name, value in row.items()} for row in rows)
    return escape_controls(b"".join(_encode(each) + b"\n" for each in objects).decode())


def _json_value(value: Value) -> object:
    if isinstance(value, str):
        return verbatim(value)
    return str(value) if isinstance(value, Decimal) else value
