"""Where the tables are kept: in the user's cache folder, never beside or in the ledger."""

import os
import sqlite3
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from hashlib import sha256
from pathlib import Path

from platformdirs import user_cache_path

from tefter.view import Settings

_OWNER_ONLY_FOLDER, _OWNER_ONLY_FILE = 0o700, 0o600
_KEPT_BESIDES_PLAIN = 3
_PLAIN = "plain"


def folder_for(ledger: str) -> Path:
    """Return the folder for a ledger, which is named by a text that holds no password."""
    cache = os.environ.get("TEFTER_CACHE") or user_cache_path("tefter", appauthor=False)
    return Path(cache, f"tables-{_short(ledger)}")


def make_private(folder: Path) -> None:
    folder.mkdir(_OWNER_ONLY_FOLDER, parents=True, exist_ok=True)
    folder.chmod(_OWNER_ONLY_FOLDER)


def file_for(folder: Path, settings: Settings, at: int | None, known_at: int | None) -> Path:
    """Return the file for this way of asking, and delete the oldest of the others.

    A price list counts by its name, so that an edit to it redoes only the lines that it touches.
    """
    lists = [each.file for each in settings.prices]
    asked = lists, sorted(settings.readings.items()), settings.opening, at, known_at
    path = folder / f"{_short(repr(asked)) if any(asked) else _PLAIN}.db"
    path.touch(_OWNER_ONLY_FILE)
    others = [each for each in folder.glob("*.db") if each != path and each.stem != _PLAIN]
    others.sort(key=lambda each: each.stat().st_mtime_ns, reverse=True)
    for old in others[_KEPT_BESIDES_PLAIN - (path.stem != _PLAIN) :]:
        with suppress(PermissionError):  # Windows keeps a file that a query is still reading
            remove(old)
    return path


def remove(path: Path) -> None:
    for suffix in ("", "-wal", "-shm"):
        path.with_name(path.name + suffix).unlink(missing_ok=True)


def empty(path: Path) -> None:
    remove(path)
    path.touch(_OWNER_ONLY_FILE)


@contextmanager
def locked(folder: Path, on_waiting: Callable[[], None]) -> Iterator[None]:
    """One process at a time updates a ledger's tables. SQLite's lock works on every system."""
    with closing(sqlite3.connect(folder / "lock", timeout=1, isolation_level=None)) as lock:
        while True:
            try:
                lock.execute("BEGIN IMMEDIATE")
                break
            except sqlite3.OperationalError as error:
                if error.sqlite_errorname != "SQLITE_BUSY":
                    raise
                on_waiting()
        yield


def _short(text: str) -> str:
    return sha256(text.encode("utf-8", "replace")).hexdigest()[:16]
