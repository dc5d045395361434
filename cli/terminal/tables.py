"""Rows as aligned text that fits a terminal."""

from collections.abc import Collection, Iterator, Sequence
from itertools import zip_longest
from textwrap import wrap

from domain.translation import spoken

_GAP = 2
_NARROWEST_PROSE = 20


class Grid:
    """The layout of a table, measured on its first rows.

    To fit `room`, the widest column of words is wrapped, and then the columns that `fold` names,
    in that order, move to a line under their row.
    """

    def __init__(
        self,
        header: Sequence[str],
        first: Sequence[Sequence[str]],
        right: Collection[str],
        room: int | None,
        fold: Sequence[str],
        widest: int | None = None,
    ) -> None:
        self._header, self._room = header, room
        numbers = [n for n, name in enumerate(header) if name in right]
        self._decimals = _uneven_decimals(first, numbers)
        columns = list(zip(header, *map(self._aligned, first), strict=True))
        widths = {n: max(map(len, column)) for n, column in enumerate(columns)}
        self._prose = prose = _widest_of_words(columns, widths, numbers)
        if widest and prose is not None:
            widths[prose] = min(widths[prose], widest)
        if room:
            _fit(widths, prose, room, _places_of(fold, header))
        self._widths = widths
        self._folded = sorted(set(range(len(header))) - set(widths))
        self._wraps = prose in widths and bool(room or widest)
        self._template = (" " * _GAP).join(
            f"{{{n}:{'>' if n in numbers else '<'}{width}}}" for n, width in widths.items()
        )

    def heading(self) -> str:
        return self._template.format(*self._header).rstrip()

    def lines(self, row: Sequence[str]) -> Iterator[str]:
        row, prose = self._aligned(row), self._prose
        if prose is None or not self._wraps or len(row[prose]) <= self._widths[prose]:
            yield self._template.format(*row).rstrip()
            return
        parts = _wrapped(row[prose], self._widths[prose], "", "  ")
        for part, cells in zip_longest(parts, [row], fillvalue=[""] * len(row)):
            yield self._template.format(*cells[:prose], part, *cells[prose + 1 :]).rstrip()

    def below(self, row: Sequence[str]) -> list[str]:
        """Return what the columns that did not fit hold for a row."""
        said = [f"{self._header[n]}: {row[n]}".lstrip(": ") for n in self._folded if row[n]]
        if not said or not self._room:
            return []
        indent = " " * (self._widths[0] + _GAP if self._prose else 0) + "  "
        # A label stays with its value.
        text = "; ".join(each.replace(" ", "\xa0") if len(each) < 40 else each for each in said)
        return [line.replace("\xa0", " ") for line in _wrapped(text, self._room, indent, indent)]

    def _aligned(self, row: Sequence[str]) -> Sequence[str]:
        """Align on the decimal mark, where some amounts have two decimals and others four."""
        if not self._decimals:
            return row
        cells = list(row)
        for n, most in self._decimals.items():
            if own := _decimals(cells[n]):
                cells[n] += " " * (most - own)
        return cells


def _places_of(names: Sequence[str], header: Sequence[str]) -> list[int]:
    return [place for name in names for place, each in enumerate(header) if each == name]


def _uneven_decimals(rows: Sequence[Sequence[str]], numbers: list[int]) -> dict[int, int]:
    """Return the most decimals in each column whose amounts do not all have as many."""
    decimals = {n: {_decimals(row[n]) for row in rows} - {0} for n in numbers}
    return {n: max(found) for n, found in decimals.items() if len(found) > 1}


def _widest_of_words(
    columns: Sequence[Sequence[str]], widths: dict[int, int], numbers: list[int]
) -> int | None:
    words = [n for n in widths if n not in numbers and " " in "".join(columns[n][1:])]
    return max(words, key=widths.__getitem__, default=None)


def _fit(widths: dict[int, int], prose: int | None, room: int, foldable: list[int]) -> None:
    def excess() -> int:
        return sum(widths.values()) + _GAP * (len(widths) - 1) - room

    def slack() -> int:
        if prose not in widths:
            return 0
        narrowest = max(_NARROWEST_PROSE, min(widths[prose] * 2 // 3, 2 * _NARROWEST_PROSE))
        return max(widths[prose] - narrowest, 0)

    for column in foldable:
        if excess() > slack():
            widths.pop(column, None)
    if prose in widths:
        widths[prose] -= max(min(excess(), slack()), 0)


def _decimals(cell: str) -> int:
    _, point, after = cell.rpartition(spoken().number("."))
    return len(after) if point and after.isdigit() else 0


def _wrapped(text: str, width: int, first: str, rest: str) -> list[str]:
    return wrap(
        text,
        width,
        initial_indent=first,
        subsequent_indent=rest,
        break_long_words=False,
        break_on_hyphens=False,
    )
