"""Audits, SQL queries and exports."""

from pathlib import Path
from typing import TYPE_CHECKING

from tefter.api.core import Core, When

if TYPE_CHECKING:
    from tefter.exporting.job import ExportReport, Writable


class Audits(Core):
    def export(
        self,
        output: "str | Path | Writable",
        *,
        format: str | None = None,
        line: str | None = None,
        at: When = None,
        known_at: When = None,
        workers: int = 1,
        scheduler: str | None = None,
    ) -> "ExportReport":
        """Write the facts (csv, jsonl, json, xlsx) or a journal (hledger, beancount).

        `output` is a file's name, written whole or not at all, or an open text file. With no
        `format` the name's ending decides, else it is csv. Facts import again to the same state.
        """
        from tefter.exporting.job import Export, format_for
        from tefter.outputs import written_whole

        format = format_for(output, format)
        export = Export(self._view(known_at), line, self._instant(at), workers, scheduler)
        if not isinstance(output, str | Path):
            return export.write(format, output)
        with written_whole(Path(output)) as file:
            return export.write(format, file)
