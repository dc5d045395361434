"""What someone probably meant by an argument that is no file of records."""

import os
import re
from collections.abc import Iterable
from pathlib import Path

from domain.errors import InputError
from domain.translation import marked, tr

_MEANT = {
    r"\d{4}-\d\d|\d\d?[./]\d{4}\.?": marked(
        'There is no file "{file}". To choose a month, write --month before it.'
    ),
    r"\d{4}-\d\d-\d\d(?: \d\d?:\d\d)?|\d\d?\.\d\d?\.\d{4}\.?": marked(
        'There is no file "{file}". To choose a day, write --at before it.'
    ),
    r"\+?\d[\d /-]{7,20}": marked(
        'There is no file "{file}". To choose a line, write --line before it.'
    ),
}


def check_files(files: Iterable[str]) -> None:
    for file in files:
        if file.startswith(("postgresql://", "postgres://")):
            raise InputError(
                tr("A database's address is no file. To read a ledger, use --ledger URL.")
            )
        for pattern, message in _MEANT.items():
            if re.fullmatch(pattern, file) and not Path(file).exists():
                raise InputError(tr(message, file=file))
        if file.lower().endswith((".db", ".sqlite")) and _is_sqlite(file):
            raise InputError(
                tr("{file} is a database. To read a ledger, write --ledger before it.", file=file)
            )


def is_read_from(file: Path, given: str) -> bool:
    """Whether an existing file is the one given, lies in that folder, or matches that pattern."""
    import glob

    if os.path.isdir(given):  # noqa: PTH112 (it never raises)
        return file.resolve().is_relative_to(Path(given).resolve())
    meant = [given] if os.path.lexists(given) else glob.iglob(given, recursive=True)  # noqa: PTH207
    return any(Path(each).exists() and file.samefile(each) for each in meant)


def _is_sqlite(file: str) -> bool:
    try:
        with Path(file).open("rb") as stream:
            return stream.read(6) == b"SQLite"
    except OSError:
        return False
