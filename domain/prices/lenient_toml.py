"""A price list's TOML, with the slips of typing mended that can be read only one way."""

import re
import tomllib
from decimal import Decimal
from typing import Any

from domain.errors import InputError
from domain.translation import tr

_CURLY_QUOTES = str.maketrans(dict.fromkeys("„“”", '"'))
# A value with its quotes left off: 0,20 or 60+1 or 2 GB or 1.6.2026.
_BARE_VALUE = r"^([^=#]+=\s*)([0-9][0-9A-Za-z.,+/ ]*?)(\s*(?:#.*)?)$"
_MOST_MENDED = 500
_EXCERPT = 80


def document_of(text: str, file: str) -> dict[str, Any]:
    """Only a line that TOML refuses is ever touched, so a valid file means what it says."""
    lines = text.split("\n")
    for _ in range(_MOST_MENDED):
        try:
            return tomllib.loads("\n".join([*lines, ""]), parse_float=Decimal)
        except (ValueError, RecursionError, ArithmeticError) as error:
            cause = str(error)
        named = re.search(r"\(at line ([0-9]+)", cause)
        place = (min(int(named[1]), len(lines)) if named else len(lines)) - 1
        if (mended := _mended(lines[place])) == lines[place]:
            break
        lines[place] = mended
    excerpt = text.split("\n")[place].strip()[:_EXCERPT]
    cause += f": {excerpt}" if excerpt else ""
    raise InputError(
        tr(
            '{file} is not valid TOML: {cause}\nWrite each key once, as key = "value", under '
            "its [table].",
            file=file,
            cause=cause,
        )
    )


def _mended(line: str) -> str:
    return re.sub(_BARE_VALUE, r'\1"\2"\3', line.translate(_CURLY_QUOTES))
