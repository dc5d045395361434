"""Text in which no delimiter makes a table: columns of spaces, or fields one after another."""

import re

from domain.translation import joined, tr
from tefter.reading import limits
from tefter.reading.formats.interface import FormatHints, Table
from tefter.reading.formats.pasted.loose_records import loose_rows
from tefter.reading.formats.pasted.spaced_columns import spaced_rows
from tefter.reading.formats.source import Source


def pasted_table(source: Source, hints: FormatHints) -> Table | None:
    if source.path.stat().st_size > limits.PASTED_BYTES:
        return None
    text = "".join(source.blocks(whole_lines=True)).rstrip("\x1a")
    lines = [_plain(line) for line in re.split(r"\r\n|[\r\n]", text)]
    rows, form = spaced_rows(lines, hints), tr("text in columns of spaces")
    if not rows and not hints.has_layout:
        rows, form = loose_rows(lines, hints.bill_words()), tr("text, field after field")
    if not rows:
        return None
    hints.notes.form = joined(", ", [form, source.encoding_name])
    return Table(source.name, lambda watched: iter(rows))


def _plain(line: str) -> str:
    """Give every kind of space as a plain one, and a ruled line as an empty one."""
    line = re.sub(r"^(?:> ?)+", "", line)  # as a reply to an e-mail quotes it
    line = re.sub(r"[^\S\t]", " ", re.sub("[\u200b-\u200f\u202a-\u202e\ufeff]", "", line))
    return line.rstrip() if re.search(r"[^\s=_+─━═-]", line) else ""
