"""The XML that the Android app "SMS Backup & Restore" writes."""

from itertools import islice, starmap

from domain.errors import InputError
from domain.translation import tr
from tefter.reading.cell_text import excerpt
from tefter.reading.formats.interface import Entry, FormatHints, PhoneLog
from tefter.reading.formats.json_objects import starts_as_markup
from tefter.reading.formats.phones.android_attributes import android_entry, with_parts
from tefter.reading.formats.source import Source
from tefter.reading.formats.xml_elements import elements


class AndroidBackup:
    def holds(self, source: Source) -> bool:
        return starts_as_markup(source)

    def read(self, source: Source, hints: FormatHints) -> PhoneLog:
        hints.notes.form = f"SMS Backup & Restore, {source.encoding_name}"
        _, root, heading, _ = next(elements(source))
        if root not in ("calls", "smses", "allsms"):
            raise InputError(
                tr(
                    "{file}: <{root}> is not the XML of SMS Backup & Restore. "
                    "Save the records as CSV or xlsx.",
                    file=source.name,
                    root=excerpt(root),
                )
            )
        return PhoneLog(
            source.name,
            lambda: starmap(_entry, islice(elements(source), 1, None)),
            heading.get("count"),
        )


def _entry(
    row: int, name: str, values: dict[str, str], inner: list[tuple[str, dict[str, str]]]
) -> Entry:
    if name == "mms":
        addresses = [each for kind, each in inner if kind == "addr"]
        with_parts(values, addresses, [each for kind, each in inner if kind == "part"])
    return android_entry(row, name, values)
