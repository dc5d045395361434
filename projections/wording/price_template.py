"""The comments of a blank price list, in the language being spoken. Its keys never change."""

import re
import textwrap
from collections.abc import Iterator

from domain.translation import tr

_WIDTH = 100
# A comment that holds a key or a heading is a line to be switched on, and no prose.
_PROSE = re.compile(r"(?:^# (?!\[|\S+ = )\S.*\n)+", re.MULTILINE)
_BESIDE_A_KEY = re.compile(r"(?<=  # ).+")


def comments_in(template: str) -> Iterator[str]:
    yield from (_unwrapped(each) for each in _PROSE.findall(template))
    yield from _BESIDE_A_KEY.findall(template)


def in_spoken_language(template: str) -> str:
    template = _PROSE.sub(lambda found: _translated(found[0]), template)
    return _BESIDE_A_KEY.sub(lambda found: tr(found[0]), template)


def _unwrapped(lines: str) -> str:
    return " ".join(line.removeprefix("# ") for line in lines.splitlines())


def _translated(lines: str) -> str:
    english = _unwrapped(lines)
    if (translated := tr(english)) == english:
        return lines
    return textwrap.fill(translated, _WIDTH, initial_indent="# ", subsequent_indent="# ") + "\n"
