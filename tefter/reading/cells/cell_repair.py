"""Values that other people's tables spread over two cells, or give less exactly than ours."""

import re
from collections.abc import Callable
from functools import partial

from domain.prices.numbering import HOME
from tefter.reading.cell_text import Typed
from tefter.reading.cells.event_columns import Values
from tefter.reading.columns.table_shape import Shape

_FIXED_LINES = (f"{HOME}3", f"{HOME}4", f"{HOME}5")
_UNITS = {"unit": ("quantity", "duration", "volume"), "currency": ("charged", "amount")}


def unit_joiner(shape: Shape) -> Callable[[list[str]], list[str]] | None:
    """Puts the cell of a column such as "Jedinica mjere" or "Valuta" after its figure."""
    columns, pairs = shape.columns, []
    for unit, figures in _UNITS.items():
        present = [name for name in figures if name in columns and unit in columns]
        for name in ["quantity"] if "quantity" in present else present:
            pairs.append((columns[name].index, columns[unit].index))
    return partial(_with_units, pairs) if pairs else None


def _with_units(pairs: list[tuple[int, int]], cells: list[str]) -> list[str]:
    joined = list(cells)
    for figure, unit in pairs:
        cell = cells[figure]
        if cell.strip()[-1:].isdigit() and ":" not in cell and re.search(r"[^\s/-]", cells[unit]):
            text = f"{cell.strip()} {cells[unit].strip()}"
            joined[figure] = Typed(text) if type(cell) is Typed else text
    return joined


def narrow_network(values: Values) -> None:
    """Beside a fixed line's number, "Fiksna" or an operator's name says less than its prefix."""
    if str(values.get("to")).startswith(_FIXED_LINES):
        if values["network"] == "mtel":
            values["network"] = "mtel-fixed"
        elif values["network"] in ("bh", "eronet", "novotel"):
            values["network"] = "fixed"
        elif values["network"] == "fixed":
            del values["network"]


def joined_time(day: str, clock: str) -> str:
    """A date and a time from two columns. A spreadsheet pads either with the other's zero."""
    if len(day) == 5 and day.isdigit() and re.fullmatch(r"0(?:[.,]\d+)?", clock):
        return day + (clock[1:] or ".0")  # a spreadsheet's days and its fraction of one
    if len(clock) <= len("09:30:00") and ":" not in day:
        return day and f"{day} {clock}"
    clock = re.sub(r"^(?:1899-12-3[01]|1900-01-0[01]|1970-01-01|30\.12\.1899\.?)[ T]", "", clock)
    if re.match(r"\d{4}-\d\d-\d\d|\d\d?[./]\d\d?[./]\d{4}", clock):
        return clock
    day = re.sub(r"[ T]0?0:00(?::00)?$", "", day)
    return f"{day} {clock}" if day else ""
