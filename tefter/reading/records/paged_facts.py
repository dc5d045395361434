"""Facts from a table that was printed on pages: each names its page, and its row on that page."""

from collections.abc import Iterator

from attrs import evolve
from msgspec.structs import replace

from domain.events.facts import Fact
from domain.translation import tr
from tefter.reading.formats.interface import PagedRow, Table
from tefter.reading.report import BadRow, excerpt


def with_pages(table: Table, found: Iterator[Fact | BadRow]) -> Iterator[Fact | BadRow]:
    """Return the table's facts and bad rows, then a bad row for each record that it lacks."""
    yield from map(_placed, found)
    for row, cells in table.unread:
        text = " ".join(filter(None, cells))
        cause = tr("looks like a record, but stands under no header that fits it")
        remedy = tr("Type it into a CSV file, and give that too, with --skip-bad.")
        yield _placed(BadRow(table.file, row, "", excerpt(text), cause, remedy, {"text": text}))


def _placed(found: Fact | BadRow) -> Fact | BadRow:
    if not isinstance(row := found.row, PagedRow):
        return found
    file = f"{found.file}[p.{row.page}]"
    if isinstance(found, BadRow):
        return evolve(found, file=file, row=row.on_page)
    return replace(found, file=file, row=row.on_page)
