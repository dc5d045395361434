"""What a reader must be told: the names that it may meet, and what a file leaves open."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from attrs import field, frozen


class Names(NamedTuple):
    """The canonical names that the price lists know."""

    tariffs: tuple[str, ...]
    plans: tuple[str, ...]
    options: tuple[str, ...]
    monthly_options: tuple[str, ...] = ()  # of the options, those that renew by themselves


def _option(metavar: str, description: str, *choices: str) -> Any:
    metadata = {"metavar": metavar, "help": description, "choices": choices}
    return field(default=None, metadata=metadata)


def _repeated(metavar: str, description: str) -> Any:
    metadata = {"metavar": metavar, "help": description, "choices": (), "repeats": True}
    return field(default=None, metadata=metadata, converter=_one_or_several)


def _one_or_several(given: Any) -> Any:
    """One value stays as it is, since a ledger knows an import by the options that it had."""
    if not isinstance(given, list | tuple):
        return given
    return tuple(given) if given[1:] else next(iter(given), None)


@frozen(kw_only=True)
class ReadOptions:
    """Each field is the command-line option of the same name. Empty choices allow any text."""

    line: str | None = _option("NUMBER", "The line of rows that name none.")
    layout: str | Sequence[str] | None = _repeated(
        "NAME|FILE",
        "How to read a table that is not recognised: asterisk, freeswitch or a file. May repeat: "
        "each file takes the one that fits it.",
    )
    encoding: str | None = _option("NAME", "The file's encoding, such as windows-1250.")
    sheet: str | None = _option("NAME", "Read only this sheet of a workbook.")
    dates: str | None = _option(
        "ORDER",
        "How to read 01/02/2026: day-first or month-first; swapped undoes a spreadsheet's "
        "misreading of it.",
        *("day-first", "month-first", "swapped"),
    )
    decimal: str | None = _option("MARK", "The decimal mark: comma or point.", "comma", "point")
    timezone: str | None = _option(
        "ZONE", "The zone of times with no offset. Default: Europe/Sarajevo."
    )
    duration_unit: str | None = _option(
        "UNIT",
        "What a duration with no unit is: seconds, minutes, m:ss or h:mm.",
        *("seconds", "minutes", "m:ss", "h:mm"),
    )
    vat: str | None = _option(
        "HOW", "VAT in the costs, if no header says: included or excluded.", "included", "excluded"
    )
    volume_unit: str | None = _option(
        "UNIT", "What a volume with no unit is: B, KB, MB or GB.", "B", "KB", "MB", "GB"
    )
    sim: str | None = _option("N", "Which SIM of a phone's log is the line's.")
    words: str | None = _option("FILE", "More words for invoices and operators' messages.")

    @property
    def layouts(self) -> tuple[str, ...]:
        given = self.layout
        return tuple(map(str, given if isinstance(given, tuple) else filter(None, [given])))
