"""The formats that can be read, in the order in which they are tried."""

from collections.abc import Iterator

from domain.translation import tr
from tefter.reading.formats.delimited import Delimited, split_if_one_column
from tefter.reading.formats.interface import Content, Format, FormatHints, Objects, PhoneLog
from tefter.reading.formats.json_objects import Json, starts_as_markup
from tefter.reading.formats.phones.android_export import android_export
from tefter.reading.formats.phones.imazing import imazing_export
from tefter.reading.formats.source import Source


def content_of(source: Source, hints: FormatHints) -> Content:
    """Read a file in the first format that holds it."""
    format_ = next(each for each in _formats(source) if each.holds(source))
    if source.is_doubtful:
        hints.notes.warnings.add(
            tr(
                "it is read as {encoding_name}; if letters look wrong, pass --encoding",
                encoding_name=source.encoding_name,
            )
        )
    content = format_.read(source, hints)
    if isinstance(content, list):
        content = [split_if_one_column(table, hints) for table in content]
    return content if hints.has_layout else _phone_log_in(content, hints) or content


def _phone_log_in(content: Content, hints: FormatHints) -> PhoneLog | None:
    """Some apps write a phone's log as an ordinary table, or as JSON."""
    app, log = "", None
    if isinstance(content, Objects):
        app, log = "SMS Import / Export", android_export(content)
    elif isinstance(content, list) and len(content) == 1:
        app, log = "iMazing", imazing_export(content[0])
    if log:
        hints.notes.form = f"{app}, {hints.notes.form}"
    return log


def _formats(source: Source) -> Iterator[Format]:
    """A format with a heavy library is imported only for a file that may need it."""
    if source.is_pdf:
        from tefter.reading.formats.pdf.pdf_format import Pdf

        yield Pdf()
    if source.is_workbook:
        from tefter.reading.formats.spreadsheets import Spreadsheet

        yield Spreadsheet()
    if starts_as_markup(source):
        from tefter.reading.formats.markup_tables import MarkupTable
        from tefter.reading.formats.phones.android_backup import AndroidBackup

        yield MarkupTable()
        yield AndroidBackup()
    yield Json()
    yield Delimited()
