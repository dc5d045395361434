"""What a format must offer, and the three kinds of content that it may hand on."""

from collections.abc import Callable, Collection, Iterator, Sequence
from typing import Protocol, Self

from attrs import frozen

from domain.translation import tr
from tefter.reading.cell_text import BadValue
from tefter.reading.formats.source import Source
from tefter.reading.report import Notes

Row = tuple[int, list[str]]  # its number in the file, and its cells
Pairs = tuple[tuple[str, object], ...]  # an object, with any repeated key still in it
Item = tuple[int, Pairs | BadValue, str]  # the row, its content or its fault, and its text
# The row; "call", "sms", "mms", "notice" or "damaged"; and its attributes.
Entry = tuple[int, str, dict[str, str]]


class PagedRow(int):
    """A row's number through a whole document, which messages show as its place on its page."""

    page: int
    on_page: int

    def __new__(cls, number: int, page: int, on_page: int) -> Self:
        row = super().__new__(cls, number)
        row.page, row.on_page = page, on_page
        return row

    def __format__(self, format_spec: str) -> str:
        return tr("{row} on page {page}", row=self.on_page, page=self.page)


@frozen
class Table:
    """Rows of cells. Titles, headings, repeated headers and totals are rows like any other."""

    file: str
    rows: Callable[[bool], Iterator[Row]]  # starts anew each time; True reports the progress
    sheet: str | None = None
    delimiter: str | None = None
    may_be_cut: bool = False  # its last line has no end
    is_paged: bool = False  # its rows' numbers are `PagedRow`s
    is_scanned: bool = False  # a scanner guessed its text
    repeated: Sequence[int] = ()  # rows that begin a page just as the page before it ended
    unsaved: Collection[int] = ()  # rows with a formula that has no result
    unread: Sequence[Row] = ()  # lines that look like records, but fit under no header


@frozen
class Objects:
    """Records that each name their own columns, as those of JSON do."""

    file: str
    items: Callable[[bool], Iterator[Item]]  # starts anew each time; True reports the progress
    title: str = ""  # what the file says before its records


@frozen
class PhoneLog:
    """A phone's own calls and messages, with attributes named as SMS Backup & Restore does.

    Two attributes are ours: `sim` names the SIM, and `through_app` is set on what went as data.
    """

    file: str
    entries: Callable[[], Iterator[Entry]]  # starts anew each time
    stated_count: str | None = None  # how many entries the file says that it has
    names_lines: bool = False  # its `sim` is a phone number


Content = list[Table] | Objects | PhoneLog


@frozen
class BillWords:
    """What the later stages know of a bill's words, without which a page cannot be laid out."""

    is_header: Callable[[list[str]], bool]
    column_of: Callable[[str], str | None]  # our column for a header
    names_service: Callable[[str], bool]  # as the heading "Odlazni pozivi" does
    names_line: Callable[[str], bool]  # as "Broj: 065 123 456" does
    names_total: Callable[[str], bool]
    excludes_vat: Callable[[str], bool]


@frozen(kw_only=True)
class FormatHints:
    """What the user and the later stages can tell a format."""

    notes: Notes
    is_header: Callable[[list[str]], bool]
    bill_words: Callable[[], BillWords]
    sheet: str | None = None
    delimiter: str | None = None
    has_layout: bool = False
    dates_are_swapped: bool = False


class Format(Protocol):
    def holds(self, source: Source) -> bool:
        """Say whether the file is in this format, from its first bytes or characters."""

    def read(self, source: Source, hints: FormatHints) -> Content:
        """Hand on the file's content, and name the format in `hints.notes.form`."""
