"""What a reader says about a file, besides its facts."""

from attrs import Factory, define, frozen

_MOST_REMARKS = 20
_LONGEST_EXCERPT = 80


@frozen
class BadRow:
    file: str
    row: int
    column: str
    value: str
    cause: str
    remedy: str
    cells: dict[str, str]  # the row as written, by header


@frozen
class FileSummary:
    name: str
    sha256: str
    size: int
    form: str
    columns: dict[str, str | None]  # the file's header, and our column if it was used
    conventions: tuple[str, ...]
    left_out: tuple[str, ...]
    warnings: tuple[str, ...]
    layout: str  # TOML to start a layout from
    unused_columns: tuple[str, ...] = ()  # headers of those that could change what a row means
    sheets_read: tuple[str, ...] = ()  # named only where a workbook has several
    sheets_left_out: tuple[str, ...] = ()
    line: str | None = None  # this and the next two are what a title above the records states
    holder: str | None = None
    tariff: str | None = None
    total_differs: bool = False  # a total that it states is not the sum of its rows


@define
class Remarks:
    """A bounded list, with one remark on each topic."""

    _by_topic: dict[object, str] = Factory(dict)
    _more: int = 0

    def add(self, remark: str, topic: object = None) -> None:
        if len(self._by_topic) < _MOST_REMARKS:
            self._by_topic.setdefault(topic or remark, remark)
        elif (topic or remark) not in self._by_topic:
            self._more += 1

    def listed(self) -> tuple[str, ...]:
        return (*self._by_topic.values(), *([f"and {self._more:,} more"] if self._more else []))


@define
class Notes:
    """What is gathered for the summary while a file is read."""

    form: str = ""
    columns: dict[str, str | None] = Factory(dict)
    conventions: Remarks = Factory(Remarks)
    left_out: Remarks = Factory(Remarks)
    warnings: Remarks = Factory(Remarks)
    layout: str = ""


def excerpt(text: str) -> str:
    """Someone's text, short and safe to print."""
    short = text if len(text) <= _LONGEST_EXCERPT else text[: _LONGEST_EXCERPT - 3] + "..."
    return "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in short)
