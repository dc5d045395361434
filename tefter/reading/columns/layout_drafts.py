"""A layout to start from, written from what was understood of a table."""

import json
from collections.abc import Iterable, Mapping, Sequence

from tefter.reading import limits
from tefter.reading.cell_text import BadValue
from tefter.reading.columns.headers import COLUMNS
from tefter.reading.columns.table_shape import Shape
from tefter.reading.notation.services import service

_HINTS = {"at": "the date, or the date and time", "event": "call, sms, data, topup..."}
_SUGGESTED = ("at", "time", "event", "to", "duration", "volume", "quantity", "charged")
_DEFAULTS = {"timezone": "Europe/Sarajevo", "dates": "day-first", "decimal": "point"}


def draft(
    shape: Shape,
    settings: Mapping[str, str | None],
    samples: Sequence[Sequence[str]] = (),
    *,
    has_header: bool = True,
) -> str:
    """`settings` are what was decided, by the name of the option. `samples` are the first rows."""
    lines = ["# Lines that begin with # are suggestions. Use it with --layout.", ""]
    if not has_header:
        lines.append(f"header = [{', '.join(map(_quoted, shape.header))}]")
    lines += [_entry(key, settings.get(key), default) for key, default in _DEFAULTS.items()]
    lines += ["", "[columns]  # ours = the file's", *_columns(shape, samples)]
    lines += ["", "[constants]  # the same on every row", *_constants(shape)]
    lines += ["", "[units]  # of figures that have none"]
    lines += [
        _entry(name, settings.get(f"{name}_unit"), default)
        for name, default in (("duration", "seconds"), ("volume", "MB"))
    ]
    if event := shape.columns.get("event"):
        cells = (row[event.index].strip() for row in samples if event.index < len(row))
        if unknown := _unknown_events(cells):
            lines += ["", "[values.event]  # the file's word = ours"]
            lines += [f'# {_quoted(word)} = "call"' for word in unknown]
    return "\n".join(lines) + "\n"


def _columns(shape: Shape, samples: Sequence[Sequence[str]]) -> list[str]:
    lines = []
    for name in COLUMNS:
        column = shape.columns.get(name)
        if column and column.index < len(shape.header):
            lines.append(_entry(name, column.header, ""))
        elif name in _SUGGESTED and not column and (name in _HINTS or samples):
            lines.append(_entry(name, None, "") + (f"  # {_HINTS[name]}" if name in _HINTS else ""))
    return lines + _unused(shape, samples)


def _unused(shape: Shape, samples: Sequence[Sequence[str]]) -> list[str]:
    lines = []
    for header in shape.unused():
        index = shape.header.index(header)
        seen = dict.fromkeys(row[index].strip()[:30] for row in samples if index < len(row))
        examples = ", ".join([_quoted(cell) for cell in seen if cell][:4])
        lines.append(f"# not used: {_quoted(header)}" + (f", with {examples}" if examples else ""))
    return lines


def _constants(shape: Shape) -> list[str]:
    width = len(shape.header)
    lines = [
        _entry(name, shape.constants[column.index - width], "")
        for name, column in shape.columns.items()
        if column.index >= width and name in COLUMNS
    ]
    return lines or [_entry("direction" if "event" in shape.columns else "event", None, "")]


def _unknown_events(cells: Iterable[str]) -> list[str]:
    unknown = []
    for cell in dict.fromkeys(cell[: limits.VALUE_LENGTH] for cell in cells if cell):
        try:
            service(cell)
        except BadValue:
            unknown.append(cell)
    return unknown[:50]


def _entry(key: str, value: str | None, default: str) -> str:
    return f"{key} = {_quoted(value)}" if value else f"# {key} = {_quoted(default)}"


def _quoted(text: str) -> str:
    printable = "".join(letter if letter.isprintable() else " " for letter in text)
    return json.dumps(printable, ensure_ascii=False)
