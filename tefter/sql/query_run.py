"""One query: find the tables, bring them up to date, and read them."""

import sqlite3
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory

from attrs import frozen
from eventsourcing.persistence import PersistenceError

from domain.calendar import Instant
from domain.errors import LedgerError
from domain.translation import in_english, tr
from tefter.access import LedgerAccess
from tefter.periods import When
from tefter.sql import cache_folder, read_only_select
from tefter.sql.catching_up import catch_up, fill_with_one
from tefter.sql.exact_sums import sum_exactly
from tefter.sql.read_only_select import Parameters, QueryResult
from tefter.sql.replayed_rows import cells_of
from tefter.sql.tables_recorder import TablesRecorder
from tefter.sql.temporary_data import TemporaryDataLimit
from tefter.view import View
from tefter.workers import check_fleet

_DAMAGED = ("SQLITE_CORRUPT", "SQLITE_NOTADB")


@frozen(kw_only=True)
class Query:
    access: LedgerAccess
    known_at: When
    line: str | None
    at: Instant | None
    rebuild: bool
    no_limit: bool
    workers: int
    scheduler: str | None

    def run(self, sql: str, parameters: Parameters) -> QueryResult:
        for warning in list(read_only_select.check(sql, parameters)):
            self.access.warn(warning)
        view = self.access.view(self.known_at)
        check_fleet(view, self.workers, self.scheduler)
        with ExitStack() as held:
            folder = self._folder(view, held)
            with _locked(folder, self.access.warn):
                # Taken under the lock, so that the tables are never ahead of it.
                view = self.access.view(self.known_at)
                path = cache_folder.file_for(folder, view.settings, self.at, view.known_at)
                with in_english():
                    redone, caveats = self._fill_or_replace(path, view)
                    if "complaint" in sql.lower():
                        self._fill_complaints(path)
                connection = held.enter_context(closing(read_only_select.connect(path)))
                limit = TemporaryDataLimit(None if self.no_limit else path)
            sum_exactly(connection, sql)
            cursor = read_only_select.execute(connection, sql, parameters, limit)
            return QueryResult(cursor, redone, tuple(map(tr, caveats)), held.pop_all(), limit)

    def _folder(self, view: View, held: ExitStack) -> Path:
        """Return where to put the tables. Those of files alone or of one line are not kept."""
        if not view.temporary and self.line is None:
            folder = folder_of(view)
            try:
                cache_folder.make_private(folder)
                return folder
            except OSError as error:
                self.access.warn(
                    tr(
                        "Cannot keep the tables in {folder}: {cause}. They are made anew "
                        "for each query; name another folder in TEFTER_CACHE.",
                        folder=folder,
                        cause=error.strerror,
                    )
                )
        scratch = TemporaryDirectory(prefix="tefter-", ignore_cleanup_errors=True)
        return Path(held.enter_context(scratch))

    def _fill_or_replace(self, path: Path, view: View) -> tuple[int, tuple[str, ...]]:
        if self.rebuild:
            with suppress(PermissionError):  # Windows keeps a file that a query is still reading
                cache_folder.empty(path)
        try:
            return self._fill(path, view)
        except (sqlite3.Error, PersistenceError) as error:
            if not _error_name(error).startswith(_DAMAGED):
                raise
        cache_folder.empty(path)
        return self._fill(path, view)

    def _fill(self, path: Path, view: View) -> tuple[int, tuple[str, ...]]:
        with closing(TablesRecorder(path)) as tables:
            if self.rebuild:
                tables.start_afresh()
            if self.line is not None:
                redone = fill_with_one(tables, view, self.at, self.line)
            else:
                redone = catch_up(tables, view, self.at, self.workers, self.scheduler)
            return redone, tables.caveats()

    def _fill_complaints(self, path: Path) -> None:
        from tefter.sql.complaint_rows import complaint_rows

        found = complaint_rows(self.access, self.known_at, self.line, self.at)
        with closing(TablesRecorder(path)) as tables:
            for table, rows in found.items():
                tables.refill(table, [cells_of(row, table) for row in rows])


def folder_of(view: View) -> Path:
    database = view.store.database
    if not database.shared:
        return cache_folder.folder_for(database.location)
    # The PG* variables can lead one address to many ledgers.
    name, schema = database.identity.database, database.identity.schema
    is_plain = schema == "public" and database.label.endswith(f"/{name}")
    return cache_folder.folder_for(database.label + ("" if is_plain else f" {name} {schema}"))


def drop(view: View, warn: Callable[[str], None]) -> bool:
    if not (folder := folder_of(view)).is_dir():
        return False
    with _locked(folder, warn):
        files = list(folder.glob("*.db"))
        for path in files:
            cache_folder.remove(path)
    return bool(files)


def _error_name(error: BaseException) -> str:
    return str(getattr(error.__cause__ or error, "sqlite_errorname", ""))


@contextmanager
def _locked(folder: Path, warn: Callable[[str], None]) -> Iterator[None]:
    def say_waiting() -> None:
        warn(tr("Another query is filling this ledger's tables. Waiting for it."))

    try:
        with cache_folder.locked(folder, say_waiting):
            yield
    except (sqlite3.Error, PersistenceError, OSError) as error:
        raise LedgerError(
            tr(
                "Cannot keep the query's tables in {folder}: {cause}. The ledger is untouched. "
                "Check that the disk has room, or name another folder in TEFTER_CACHE.",
                folder=folder,
                cause=str(error),
            )
        ) from None
