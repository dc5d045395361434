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
from tefter.sql import cache_folder, read_only_select
from tefter.sql.catching_up import catch_up, fill_with_one
from tefter.sql.exact_sums import sum_exactly
from tefter.sql.read_only_select import Parameters, QueryResult
from tefter.sql.tables_recorder import TablesRecorder
from tefter.view import View
from tefter.workers import check_fleet

_DAMAGED = ("SQLITE_CORRUPT", "SQLITE_NOTADB")
_WAITING = "Another query is filling this ledger's tables. Waiting for it."


@frozen(kw_only=True)
class Query:
    latest: Callable[[], View]
    warn: Callable[[str], None]
    line: str | None
    at: Instant | None
    rebuild: bool
    workers: int
    scheduler: str | None

    def run(self, sql: str, parameters: Parameters) -> QueryResult:
        read_only_select.check(sql, parameters)
        view = self.latest()
        check_fleet(view, self.workers, self.scheduler)
        with ExitStack() as held:
            folder = self._folder(view, held)
            with _translating(folder), cache_folder.locked(folder, lambda: self.warn(_WAITING)):
                # Taken under the lock, so that the tables are never ahead of it.
                view = self.latest()
                path = cache_folder.file_for(folder, view.settings, self.at, view.known_at)
                redone, caveats = self._fill_or_replace(path, view)
                connection = held.enter_context(closing(read_only_select.connect(path)))
            sum_exactly(connection, sql)
            cursor = read_only_select.execute(connection, sql, parameters)
            return QueryResult(cursor, redone, caveats, held.pop_all())

    def _folder(self, view: View, held: ExitStack) -> Path:
        """Nothing is kept of files alone, or of one line."""
        if not view.temporary and self.line is None:
            folder = folder_of(view)
            try:
                cache_folder.make_private(folder)
                return folder
            except OSError as error:
                self.warn(
                    f"Cannot keep the tables in {folder}: {error.strerror}. They are made anew "
                    "for each query; name another folder in TEFTER_CACHE."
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


def folder_of(view: View) -> Path:
    database = view.store.database
    return cache_folder.folder_for(database.label if database.shared else database.location)


def drop(view: View, warn: Callable[[str], None]) -> bool:
    if not (folder := folder_of(view)).is_dir():
        return False
    with _translating(folder), cache_folder.locked(folder, lambda: warn(_WAITING)):
        files = list(folder.glob("*.db"))
        for path in files:
            cache_folder.remove(path)
    return bool(files)


def _error_name(error: BaseException) -> str:
    return str(getattr(error.__cause__ or error, "sqlite_errorname", ""))


@contextmanager
def _translating(folder: Path) -> Iterator[None]:
    try:
        yield
    except (sqlite3.Error, PersistenceError, OSError) as error:
        raise LedgerError(
            f"Cannot keep the query's tables in {folder}: {error}. The ledger is untouched. "
            "Check that the disk has room, or name another folder in TEFTER_CACHE."
        ) from None
