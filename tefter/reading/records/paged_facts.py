"""Facts from a table that was printed on pages: each names its page, and its row on that page."""

from collections.abc import Iterator
from typing import TypeVar, cast

from attrs import evolve
from msgspec.structs import replace

from domain.events.facts import Fact
from domain.translation import tr
from tefter.reading.cell_text import excerpt
from tefter.reading.formats.interface import PagedRow, Table
from tefter.reading.report import BadRow

_Found = TypeVar("_Found", bound=Fact | BadRow)


def with_pages(table: Table, found: Iterator[Fact | BadRow]) -> Iterator[Fact | BadRow]:
    """Return the table's facts and bad rows, then a bad row for each record that it lacks."""
    yield from map(placed, found)
    for row, cells in table.unread:
        text = " ".join(filter(None, cells))
        cause = tr("looks like a record, but stands under no header that fits it")
        remedy = tr("Type it into a CSV file, and give that too, with --skip-bad.")
        yield placed(BadRow(table.file, row, "", excerpt(text), cause, remedy, {"text": text}))


def placed(found: _Found) -> _Found:
    """Name the page and the row on it, if the row was printed on one."""
    if not isinstance(row := found.row, PagedRow):
        return found
    file = f"{found.file}[p.{row.page}]"
    if isinstance(found, BadRow):
        return cast(_Found, evolve(found, file=file, row=row.on_page))
    return cast(_Found, replace(cast(Fact, found), file=file, row=row.on_page))
