"""Results, as text, JSON or CSV. Users' text stays text in a terminal and in a spreadsheet."""

import os
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from datetime import date, datetime
from decimal import Decimal
from itertools import chain, islice
from typing import Any, TextIO

import click
import msgspec

from cli.terminal.messages import printable, terminal_width, wrapped
from cli.terminal.tables import Grid
from domain.translation import plain_text, spoken, tr
from tefter.output_files import escape_controls, spreadsheet_safe

_ROWS_MEASURED = 500
_WIDEST_PROSE = 100


def shown(value: object) -> str:
    """Return a value as text for people."""
    if value is None:
        return ""
    if isinstance(value, bool):
        return tr("yes") if value else tr("no")
    if isinstance(value, date):
        pattern = "%Y-%m-%d %H:%M" if isinstance(value, datetime) else ""
        return spoken().format_field(value, pattern)
    return spoken().number(f"{value:f}") if isinstance(value, Decimal) else printable(str(value))


def figure(amount: Decimal | None) -> str:
    """Write money for people: two decimals, or four where two would lose something."""
    if amount is None:
        return ""
    return spoken().number(f"{amount:,.2f}" if amount == round(amount, 2) else f"{amount:,f}")


def km(amount: Decimal) -> str:
    return f"{figure(amount)} KM"


def _cell(value: object) -> str:
    if isinstance(value, date):
        return value.isoformat()
    return spreadsheet_safe(value) if isinstance(value, str) else shown(value)


class Output:
    def __init__(
        self, format: str, stream: TextIO, before_writing: Callable[[], None] = lambda: None
    ) -> None:
        self.format, self.stream = format, stream
        self.on_terminal = stream.isatty()
        self._coloured = self.on_terminal and not os.environ.get("NO_COLOR")
        self._before_writing = before_writing
        self.width = terminal_width() if self.on_terminal else _WIDEST_PROSE

    def write(self, text: str) -> None:
        """Write text that we made ourselves, as it is."""
        if self.on_terminal:
            self._before_writing()
            click.echo(text, self.stream, nl=False)
        else:
            self.stream.write(text)

    def line(self, text: str = "", **style: Any) -> None:
        """Write one line. `style` is click's: bold=True, dim=True, fg="red"."""
        text = printable(text)
        self.write((click.style(text, **style) if style and self._coloured else text) + "\n")

    def paragraph(self, text: str, first: str = "", rest: str | None = None, **style: Any) -> None:
        """Write wrapped text, with `first` before its first line and `rest` before the others."""
        width = max(min(self.width, _WIDEST_PROSE), len(first) + 20)
        for line in wrapped(text, width, first, " " * len(first) if rest is None else rest):
            self.line(line, **style)

    def pairs(self, pairs: Iterable[tuple[str, object]], indent: str = "  ") -> None:
        """Write labels and their values. A pair whose value is None is left out."""
        given = [(label, shown(value)) for label, value in pairs if value is not None]
        width = max((len(label) for label, _ in given), default=0) + 2
        for label, value in given:
            self.paragraph(value, f"{indent}{label:<{width}}")

    def caveats(self, sentences: Iterable[str]) -> None:
        for place, sentence in enumerate(dict.fromkeys(sentences)):
            if not place:
                self.line()
            self.paragraph(sentence, "! ", fg="yellow")

    def table(
        self,
        header: Sequence[str],
        rows: Iterable[Sequence[object]],
        right: Collection[str] = (),
        indent: str = "",
        fold: Sequence[str] | None = None,
        widest: int | None = None,
    ) -> None:
        """Write a table that is aligned by its first rows, so that a long one streams.

        `right` names the columns of numbers.
        On a terminal that is too narrow, the columns in `fold`, by default the last ones, go under
        their row. Words are wrapped at `widest` anywhere.
        """
        cells = ([shown(value) for value in row] for row in rows)
        first = list(islice(cells, _ROWS_MEASURED))
        room = self.width - len(indent) if self.on_terminal else None
        grid = Grid(header, first, right, room, header[:1:-1] if fold is None else fold, widest)
        self.line(indent + grid.heading(), bold=True)
        for row in chain(first, cells):
            for line in grid.lines(row):
                self.write(f"{indent}{line}\n")
            for line in grid.below(row) if room else ():
                self.line(indent + line, dim=True)

    def csv(self, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
        import csv

        writer = csv.writer(self, lineterminator="\n")
        cell = (lambda value: printable(_cell(value))) if self.on_terminal else _cell
        writer.writerows(map(cell, row) for row in chain([header], rows))

    def json(self, report: object) -> None:
        self.write(as_json(report) + "\n")

    def json_object(self, fields: Iterable[tuple[str, object]]) -> None:
        """Write an object as `json` would. An iterator becomes a list, an entry at a time."""
        for place, (key, value) in enumerate(fields):
            self.write(f'{"," if place else "{"}\n  "{key}": ')
            if isinstance(value, Iterator):
                self._json_list(value)
            else:
                self.write(as_json(value).replace("\n", "\n  "))
        self.write("\n}\n")

    def _json_list(self, entries: Iterator[object]) -> None:
        opening = "["
        for entry in entries:
            self.write(f"{opening}\n{as_json(entry)}".replace("\n", "\n    "))
            opening = ","
        self.write("[]" if opening == "[" else "\n  ]")


def as_json(report: object) -> str:
    text = msgspec.json.format(msgspec.json.encode(report, enc_hook=plain_text), indent=2).decode()
    return escape_controls(text)
