"""Bad rows: the first few for the message, and all of them for a file that can be mended."""

import csv
import json
import tempfile
from pathlib import Path

from domain.errors import InputError, fault_at
from domain.translation import joined, tr, tr_count
from tefter.output_files import spreadsheet_safe, written_whole
from tefter.reading.cell_text import excerpt
from tefter.reading.report import BadRow

LISTED = 50


class BadRowsError(InputError):
    """A file has bad rows, so nothing was recorded. `rows` holds the first 50 of `count`."""

    def __init__(self, rows: tuple[BadRow, ...], count: int) -> None:
        self.rows, self.count = rows, count
        more = [tr("and {count:,} more.", count=count - len(rows))] if count > len(rows) else []
        ending = tr_count(
            "{count:,} bad row, so nothing was taken. Mend and try again, or pass --skip-bad to "
            "take the rest.",
            "{count:,} bad rows, so nothing was taken. Mend and try again, or pass --skip-bad to "
            "take the rest.",
            count,
        )
        super().__init__(joined("\n", [*map(described, rows), *more, ending]))


def described(bad: BadRow) -> str:
    place = f"{bad.file}:{bad.row}" if bad.row else bad.file
    column = f"{excerpt(bad.column)}: " if bad.column else ""
    value = f'"{excerpt(bad.value)}" ' if bad.value else ""
    return fault_at(place, f"{column}{value}" + bad.cause, bad.remedy)


class Rejects:
    def __init__(self, *, keep_all: bool) -> None:
        self.count = 0
        self.first: list[BadRow] = []
        self._columns: dict[str, None] = {}
        # Closed by `close`.
        self._all = tempfile.TemporaryFile("w+", encoding="utf-8") if keep_all else None  # noqa: SIM115

    def add(self, bad: BadRow) -> None:
        self.count += 1
        if len(self.first) < LISTED:
            self.first.append(bad)
        if self._all:
            self._columns |= dict.fromkeys(bad.cells)
            self._all.write(json.dumps({**bad.cells, "rejected": described(bad)}) + "\n")

    def error(self) -> BadRowsError:
        return BadRowsError(tuple(self.first), self.count)

    def write(self, path: Path) -> None:
        """As CSV with the rows' own columns, and why each was rejected."""
        assert self._all is not None
        self._all.seek(0)
        columns = [*(name for name in self._columns if name != "rejected"), "rejected"]
        with written_whole(path) as file:
            writer = csv.writer(file)
            writer.writerow(map(spreadsheet_safe, columns))
            for row in map(json.loads, self._all):
                writer.writerow(spreadsheet_safe(str(row.get(name, ""))) for name in columns)

    def close(self) -> None:
        if self._all:
            self._all.close()
