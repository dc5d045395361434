"""What a reader says about a file, besides its facts."""

from attrs import Factory, define, frozen

from domain.calendar import Day
from domain.errors import InputError
from domain.translation import tr

_MOST_REMARKS = 20


class NoLine(InputError):
    """Nothing in a file says whose its records are."""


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
    furniture: tuple[str, ...] = ()  # of `left_out`: the titles, headers and totals of any bill
    doubts: tuple[str, ...] = ()  # the warnings that may change a verdict, and stand beside it
    period: tuple[Day, Day] | None = None  # the first and last day that it says it covers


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

    def replace(self, remark: str, topic: object = None) -> None:
        self._by_topic.pop(topic, None)
        self.add(remark, topic)

    def listed(self) -> tuple[str, ...]:
        more = [tr("and {count:,} more", count=self._more)] if self._more else []
        return (*self._by_topic.values(), *more)


@define
class Notes:
    """What is gathered for the summary while a file is read."""

    form: str = ""
    columns: dict[str, str | None] = Factory(dict)
    conventions: Remarks = Factory(Remarks)
    left_out: Remarks = Factory(Remarks)
    warnings: Remarks = Factory(Remarks)
    furniture: set[str] = Factory(set)
    layout: str = ""
    doubts: Remarks = Factory(Remarks)
    is_history: bool = False  # its columns are tefter's own
    is_export: bool = False  # tefter wrote it
    is_newest_first: bool = False
    total_agrees: bool = False  # its printed totals bear out all its costs
    is_unproven_scan: bool = False  # a scanner guessed its figures, and no total bears them out
    never_happened: int = 0  # rows that their status calls failed or pending
    periods: set[tuple[Day, Day]] = Factory(set)

    @property
    def period(self) -> tuple[Day, Day] | None:
        """What all of its sheets say that they cover, if they agree."""
        return min(self.periods) if len(self.periods) == 1 else None

    def doubt(self, remark: str, topic: object = None) -> None:
        """Warn of something that may change a verdict."""
        self.warnings.replace(remark, topic)
        self.doubts.add(remark, topic)
