"""What the parsers of single values share."""

from collections.abc import Callable
from typing import Generic, TypeVar

from domain.translation import tr
from tefter.reading import limits

_LONGEST_EXCERPT = 80
K = TypeVar("K")
V = TypeVar("V")

_INVISIBLE = dict.fromkeys(
    [0xAD, 0xFEFF, *range(0x200B, 0x2010), *range(0x202A, 0x202F), *range(0x2060, 0x206A)]
)
_PLAIN_SIGNS = _INVISIBLE | dict.fromkeys([*range(0x2010, 0x2016), 0x2212], "-") | {0x2019: "'"}
_BLANKS = frozenset(["", "-", "--", "/", "null", "none", "n/a", "na", "nan", "nat", "\\n"])


class BadValue(Exception):
    """A value cannot be used. Whoever catches this knows the file and the row."""

    def __init__(self, cause: str, remedy: str, column: str = "") -> None:
        super().__init__(cause)
        self.cause, self.remedy, self.column = cause, remedy, column


class Ambiguous(BadValue):
    """A value can be read in two ways, and so the whole file can."""


def missing(column: str, event: str) -> BadValue:
    return BadValue(
        tr("is missing, and {event} needs it", event=event),
        tr("Fill in {column}.", column=column),
        column,
    )


class Typed(str):
    """A number or time that its container typed as one: no convention of spelling applies."""

    __slots__ = ()

    def __eq__(self, other: object) -> bool:
        return type(other) is Typed and str.__eq__(self, other)

    def __hash__(self) -> int:
        return ~str.__hash__(self)


class Memo(dict[K, V], Generic[K, V]):
    """A bounded cache of a function, whose hit costs no more than a dict's."""

    __slots__ = ("_compute", "_size")

    def __init__(self, compute: Callable[[K], V], size: int = 20_000) -> None:
        self._compute, self._size = compute, size

    def __missing__(self, key: K) -> V:
        if len(self) >= self._size:
            self.clear()
        value = self._compute(key)
        if not isinstance(key, str) or len(key) <= limits.VALUE_LENGTH:
            self[key] = value
        return value


def tidy(cell: str) -> str:
    """A short value without padding, invisible marks or a spreadsheet's guards. "" if blank."""
    if type(cell) is Typed and len(cell) <= limits.VALUE_LENGTH:
        return cell
    text = " ".join((cell if cell.isascii() else cell.translate(_PLAIN_SIGNS)).split())
    if len(text) > limits.VALUE_LENGTH:
        raise BadValue(
            tr("is longer than {value_length} characters", value_length=limits.VALUE_LENGTH),
            tr("Look for a stray quotation mark."),
        )
    if text.startswith(("'", '="')):
        text = text.lstrip("=").strip("'\" ")
    return "" if text.lower() in _BLANKS else text


def is_blank(cell: str) -> bool:
    return len(cell.strip()) <= limits.VALUE_LENGTH and not tidy(cell.strip())


def excerpt(text: str) -> str:
    """Someone's text, short and safe to print."""
    short = text if len(text) <= _LONGEST_EXCERPT else text[: _LONGEST_EXCERPT - 3] + "..."
    return "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in short)
