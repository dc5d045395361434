"""Opening a SQLite file so that a user who may only read it sees what its owner has written."""

import os
import stat
from pathlib import Path
from typing import NamedTuple


class FileAccess(NamedTuple):
    """How to open a file as it stands now.

    SQLite reads a file in WAL mode through two side files, which a read-only user must not make.
    While the `-wal` is empty or absent, such a user opens the file as immutable. That holds only
    until the owner writes, so the user compares this value after each read.
    """

    uri: str
    writable: bool
    stamp: tuple[int, ...] | None = None  # of a file that is opened as immutable

    @classmethod
    def to(cls, path: Path) -> "FileAccess":
        uri = uri_of(path)
        if path.stat().st_mode & stat.S_IWUSR and all(
            os.access(place, os.W_OK) for place in (path, path.parent)
        ):
            return cls(f"{uri}?mode=rw", writable=True)
        if _has_wal(path):
            return cls(f"{uri}?mode=ro", writable=False)
        # Taken after the look at the -wal, so that it shows a writer who has just left.
        status = path.stat()
        stamp = status.st_ino, status.st_size, status.st_mtime_ns
        return cls(f"{uri}?mode=ro&immutable=1", writable=False, stamp=stamp)


def uri_of(path: Path) -> str:
    uri = path.absolute().as_uri()
    # For a Windows share, SQLite wants the host in the path.
    return uri if uri.startswith("file:///") else uri.replace("file://", "file:////", 1)


def _has_wal(path: Path) -> bool:
    try:
        return path.with_name(f"{path.name}-wal").stat().st_size > 0
    except FileNotFoundError:
        return False
