"""Files that we write for people: whole or not at all, and safe to open in a spreadsheet."""

import os
import re
import stat
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TextIO

from domain.errors import InputError
from domain.translation import tr

_FORMULA = re.compile(r"'*[=+\-@\t\r]")
_ADDRESS = re.compile(r"(?i)postgres(ql)?:")
# JSON must escape C0 only. These too can drive a terminal, or reorder what it shows.
_CONTROLS = re.compile("[\x7f-\x9f\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069]")
_SQLITE = b"SQLite format 3\0"


def spreadsheet_safe(text: str) -> str:
    """A leading apostrophe keeps a cell from being run as a formula. Our readers take it off."""
    return f"'{text}" if _FORMULA.match(text) else text


def escape_controls(json: str) -> str:
    """Return JSON that means the same, with C1 and bidirectional controls written as escapes."""
    return _CONTROLS.sub(lambda found: f"\\u{ord(found[0]):04x}", json)


@contextmanager
def written_whole(path: Path) -> Iterator[TextIO]:
    """Write beside the file and then put it in place, so a failure leaves the old one."""
    if _ADDRESS.match(str(path)):  # not repeated, since it may hold a password
        raise InputError(tr("A result goes to a file, not to a database. Name a file for it."))
    try:
        if path.exists() and not path.is_file():
            with path.open("w", encoding="utf-8", newline="") as device:
                yield device
            return
        _refuse_database(path)
        target = path.resolve()
        draft = target.with_name(f".{target.name}.{os.getpid()}.part")
        try:
            with draft.open("w", encoding="utf-8", newline="") as file:
                if target.exists():  # a file that its owner made private stays so
                    draft.chmod(stat.S_IMODE(target.stat().st_mode) | stat.S_IWUSR)
                yield file
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(
            tr(
                "Cannot write {path}: {strerror}. Check its folder and the space on the "
                "disk, and that no other program has it open.",
                path=path,
                strerror=error.strerror,
            )
        ) from None


def _refuse_database(path: Path) -> None:
    if path.is_file():
        with path.open("rb") as file:
            if file.read(len(_SQLITE)) == _SQLITE:
                raise InputError(
                    tr("{path} is a database, perhaps a ledger. Write to another file.", path=path)
                )
