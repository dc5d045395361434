"""Audits, SQL queries and exports."""

from collections.abc import Iterable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from tefter.api.core import Core, When

if TYPE_CHECKING:
    from projections.audit.audit_result import Audit
    from projections.audit.sql_schema import Table
    from tefter.exporting.export_run import ExportReport, Writable
    from tefter.sql.read_only_select import Parameters, QueryResult


Names = str | Iterable[str]


class Audits(Core):
    def audit(
        self,
        line: str | None = None,
        *,
        at: When = None,
        known_at: When = None,
        start: When = None,
        end: When = None,
        months: Names = (),
        kinds: Names = (),
        clauses: Names = (),
        tariffs: Names = (),
        ending_within: int = 30,
        near_limit: int = 80,
        top: int | None = 10,
        workers: int = 1,
        scheduler: str | None = None,
    ) -> "Audit":
        """Differences and findings across all lines, summed up, with the worst lines first.

        `start`, `end`, `months` ("2026-06"), `kinds`, `clauses` and `tariffs` narrow what is
        counted. It also lists commitments that end within `ending_within` days, lines at
        `near_limit` percent of a limit or more, and unpaid gifts: `top` of each, or all for None.
        """
        from projections.audit import scope
        from tefter.auditing import audit

        view, (first, last) = self._view(known_at), self._period(start, end)
        asked = scope.Scope(
            at=self._instant(at),
            start=first,
            end=last,
            months=scope.months_named(_listed(months)),
            kinds=scope.kinds_named(_listed(kinds)),
            clauses=scope.clauses_named(_listed(clauses)),
            tariffs=scope.tariffs_named(_listed(tariffs), view.rules.prices),
            ending_within=ending_within,
            near_limit=near_limit,
            top=top,
        )
        return audit(view, asked, line, workers, scheduler)

    def query(
        self,
        sql: str,
        parameters: "Parameters" = (),
        *,
        line: str | None = None,
        at: When = None,
        known_at: When = None,
        rebuild: bool = False,
        workers: int = 1,
        scheduler: str | None = None,
    ) -> "QueryResult":
        """Run one SELECT, in SQLite's dialect, over `tables()`. It never changes the ledger.

        The tables are kept in the user's cache folder, and only the lines that new events or
        prices touch are replayed; `rebuild` replays them all. With `line` they hold that line only.
        """
        from tefter.sql.query_run import Query

        query = Query(
            latest=partial(self._view, known_at),
            warn=self._warn,
            line=line,
            at=self._instant(at),
            rebuild=rebuild,
            workers=workers,
            scheduler=scheduler,
        )
        return query.run(sql, parameters)

    @staticmethod
    def tables() -> "tuple[Table, ...]":
        """The tables that `query` reads, with each column's type and meaning."""
        from projections.audit.sql_schema import TABLES

        return TABLES

    def drop_tables(self) -> bool:
        """Delete this ledger's tables from the cache folder. False if there were none."""
        from tefter.sql.query_run import drop

        return drop(self._view(quiet=True), self._warn)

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
        from tefter.exporting.export_run import Export, format_for
        from tefter.output_files import written_whole

        format = format_for(output, format)
        export = Export(self._view(known_at), line, self._instant(at), workers, scheduler)
        if not isinstance(output, str | Path):
            return export.write(format, output)
        with written_whole(Path(output)) as file:
            return export.write(format, file)


def _listed(names: Names) -> list[str]:
    return [names] if isinstance(names, str) else list(names)
