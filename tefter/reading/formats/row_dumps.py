"""Rows that were read once and kept as JSON Lines: a row's number, and then its cells.

A text cell is a string, and a number or a time is a list of one string.
"""

import json
from collections.abc import Iterator
from pathlib import Path

from domain.errors import InputError
from domain.translation import marked, tr
from tefter.reading import limits
from tefter.reading.cell_text import Typed
from tefter.reading.formats.interface import Row
from tefter.reading.formats.source import Source

SAVE_AS_CSV = marked("Save the records alone as CSV.")


def dumped_rows(source: Source, dump: Path, start: int, watched: bool) -> Iterator[Row]:
    length = dump.stat().st_size
    with dump.open("rb") as file:
        file.seek(start)
        while (line := file.readline(8 * limits.ROW_BYTES)).startswith(b"["):
            if not line.endswith(b"\n"):
                raise InputError(
                    tr(
                        "{file}: a row is longer than the limit. {advice}",
                        file=source.name,
                        advice=tr(SAVE_AS_CSV),
                    )
                )
            row, *cells = json.loads(line)
            if watched and not row % 1000:
                source.report(file.tell() / length)
            yield row, [cell if type(cell) is str else Typed(cell[0]) for cell in cells]
