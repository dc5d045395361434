"""A JSON object whose lists are written as they come, laid out as `as_json` would lay it out."""

from collections.abc import Iterable, Iterator

from cli.output import Output, as_json


def write_object(out: Output, fields: Iterable[tuple[str, object]]) -> None:
    """A value that is an iterator is written as a list, an entry at a time."""
    for place, (key, value) in enumerate(fields):
        out.write(f'{"," if place else "{"}\n  "{key}": ')
        if isinstance(value, Iterator):
            _write_list(out, value)
        else:
            out.write(as_json(value).replace("\n", "\n  "))
    out.write("\n}\n")


def _write_list(out: Output, entries: Iterator[object]) -> None:
    opening = "["
    for entry in entries:
        out.write(f"{opening}\n{as_json(entry)}".replace("\n", "\n    "))
        opening = ","
    out.write("[]" if opening == "[" else "\n  ]")
