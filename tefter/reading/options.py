"""What a reader must be told: the names that it may meet, and what a file leaves open."""

from typing import Any

from attrs import field, frozen


@frozen
class Names:
    """The canonical names that the price lists know."""

    tariffs: tuple[str, ...]
    plans: tuple[str, ...]
    options: tuple[str, ...]


def _option(description: str, *choices: str) -> Any:
    return field(default=None, metadata={"help": description, "choices": choices})


@frozen(kw_only=True)
class ReadOptions:
    """Each field is the command-line option of the same name. Empty choices allow any text."""

    line: str | None = _option("The line of rows that name none.")
    layout: str | None = _option("How to read another's table: asterisk, freeswitch or a file.")
    encoding: str | None = _option("The file's encoding, such as windows-1250.")
    sheet: str | None = _option("Read only this sheet of a workbook.")
    dates: str | None = _option(
        "How to read 01/02/2026; swapped undoes a spreadsheet's misreading of it.",
        *("day-first", "month-first", "swapped"),
    )
    decimal: str | None = _option("The file's decimal mark.", "comma", "point")
    timezone: str | None = _option("The zone of times with no offset. Default: Europe/Sarajevo.")
    duration_unit: str | None = _option(
        "What a duration with no unit is.", "seconds", "minutes", "m:ss", "h:mm"
    )
    vat: str | None = _option("Whether costs have VAT, if no header says.", "included", "excluded")
    volume_unit: str | None = _option("What a volume with no unit is.", "B", "KB", "MB", "GB")
