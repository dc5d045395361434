"""The XML that the Android app "SMS Backup & Restore" writes."""

from domain.errors import InputError
from tefter.reading.formats.interface import FormatHints, PhoneLog
from tefter.reading.formats.json_objects import starts_as_markup
from tefter.reading.formats.source import USE_A_TABLE, Source
from tefter.reading.formats.xml_elements import elements
from tefter.reading.report import excerpt


class AndroidBackup:
    def holds(self, source: Source) -> bool:
        return starts_as_markup(source)

    def read(self, source: Source, hints: FormatHints) -> PhoneLog:
        hints.notes.form = f"SMS Backup & Restore, {source.encoding_name}"
        found = elements(source)
        _, root, heading = next(found)
        if root not in ("calls", "smses", "allsms"):
            raise InputError(
                f"{source.name}: <{excerpt(root)}> is not the XML of SMS Backup & Restore. "
                f"{USE_A_TABLE}"
            )
        return PhoneLog(source.name, found, heading.get("count"))
