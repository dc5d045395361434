"""A limit on what a query writes to the temporary folder while it sorts and joins."""

import os
import shutil
import stat
import tempfile
import time
from contextlib import suppress
from pathlib import Path

MB = 1024 * 1024
LEAST_LIMIT_BYTES = 500 * MB
_TIMES_THE_TABLES = 4
_SECONDS_BETWEEN_LOOKS = 0.02
_OPEN_FILES = Path("/dev/fd")


class TemporaryDataLimit:
    """SQLite has no such limit, so its progress handler asks this one whether to stop."""

    def __init__(self, tables: Path | None) -> None:
        """The limit grows with the tables' file. With None there is no limit."""
        self.is_passed, self._next_look = False, time.monotonic()
        self.bytes = LEAST_LIMIT_BYTES + _TIMES_THE_TABLES * tables.stat().st_size if tables else 0
        self._at_start = _bytes_in_use() if tables else 0

    def check(self) -> bool:
        if self.bytes and time.monotonic() >= self._next_look:
            self.is_passed = _bytes_in_use() - self._at_start > self.bytes
            self._next_look = time.monotonic() + _SECONDS_BETWEEN_LOOKS
        return self.is_passed


def _bytes_in_use() -> int:
    """Return the size of our open files that have no name, which SQLite's temporary ones lack."""
    if not _OPEN_FILES.is_dir():  # on Windows, only the disk as a whole can be measured
        return shutil.disk_usage(tempfile.gettempdir()).used
    total = 0
    for descriptor in _OPEN_FILES.iterdir():
        with suppress(OSError):  # it was closed meanwhile
            status = os.fstat(int(descriptor.name))
            if stat.S_ISREG(status.st_mode) and not status.st_nlink:
                total += status.st_size
    return total
