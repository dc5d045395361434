"""What the reading of one file goes by."""

from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from datetime import tzinfo
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from attrs import evolve, fields, frozen

from domain.calendar import SARAJEVO
from domain.errors import InputError
from domain.translation import tr
from tefter.reading.cell_text import excerpt
from tefter.reading.cells.cell_parsers import Parsers
from tefter.reading.cells.conventions import Conventions
from tefter.reading.columns.layout import Layout, load_layout
from tefter.reading.columns.table_shape import Record
from tefter.reading.options import Names, ReadOptions
from tefter.reading.records.running_balances import RunningBalances
from tefter.reading.report import Notes
from tefter.reading.spelling import phone_number


@frozen
class ReadContext:
    names: Names
    options: ReadOptions
    layout: Layout | None
    line: str | None
    zone: tzinfo
    notes: Notes
    balances: RunningBalances

    def setting(self, key: str) -> str | None:
        return self.layout.settings.get(key) if self.layout else None

    @contextmanager
    def on_trial(self) -> Iterator["ReadContext"]:
        """Give a context for looking ahead, whose remarks are thrown away."""
        notes = Notes()
        with closing(RunningBalances(notes)) as balances:
            yield evolve(self, notes=notes, balances=balances)

    def parsers(self, records: Callable[[], Iterator[Record]]) -> Parsers:
        conventions = Conventions(records, self.options, self.notes)
        time_format = self.setting("time_format")
        return Parsers(self.names, self.options, conventions, self.notes, self.zone, time_format)


def context_for(names: Names, options: ReadOptions) -> ReadContext:
    """Check the options, and fill them in from the layout that they name."""
    layout = load_layout(options.layouts[0]) if options.layouts else None
    options = layout.under(options) if layout else options
    for field in fields(ReadOptions):
        value, choices = getattr(options, field.name), field.metadata["choices"]
        if value is not None and choices and value not in choices:
            raise InputError(
                tr(
                    '{name} cannot be "{value}". Use one of: {choices}.',
                    name=field.name,
                    value=value,
                    choices=", ".join(choices),
                )
            )
    line = phone_number(options.line) if options.line else None
    notes, zone = Notes(), _zone(options.timezone)
    return ReadContext(names, options, layout, line, zone, notes, RunningBalances(notes))


def _zone(name: str | None) -> tzinfo:
    try:
        return ZoneInfo("UTC" if name.lower() == "utc" else name) if name else SARAJEVO
    except (ZoneInfoNotFoundError, ValueError, OSError):
        raise InputError(
            tr(
                '"{name}" is not a time zone. Write it as UTC or Europe/Sarajevo.',
                name=excerpt(name or ""),
            )
        ) from None
