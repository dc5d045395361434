"""What someone probably meant by an argument that is no file of records."""

import re
from collections.abc import Iterable
from pathlib import Path

from domain.errors import InputError

_MEANT = {
    r"\d{4}-\d\d|\d\d?[./]\d{4}\.?": "a month, write --month",
    r"\d{4}-\d\d-\d\d(?: \d\d?:\d\d)?|\d\d?\.\d\d?\.\d{4}\.?": "a day, write --at",
    r"\+?\d[\d /-]{7,20}": "a line, write --line",
}


def check_files(files: Iterable[str]) -> None:
    for file in files:
        if file.startswith(("postgresql://", "postgres://")):
            raise InputError("A database's address is no file. To read a ledger, use --ledger URL.")
        for pattern, remedy in _MEANT.items():
            if re.fullmatch(pattern, file) and not Path(file).exists():
                raise InputError(f'There is no file "{file}". To choose {remedy} before it.')
        if file.lower().endswith((".db", ".sqlite")) and _is_sqlite(file):
            raise InputError(f"{file} is a database. To read a ledger, write --ledger before it.")


def _is_sqlite(file: str) -> bool:
    try:
        with Path(file).open("rb") as stream:
            return stream.read(6) == b"SQLite"
    except OSError:
        return False
