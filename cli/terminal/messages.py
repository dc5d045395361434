"""What goes to standard error: errors, warnings and progress."""

import os
import re
import sys
import textwrap
import time
from contextvars import ContextVar
from typing import TYPE_CHECKING

import click

from domain.translation import ENGLISH, Catalogue, tr

if TYPE_CHECKING:
    from rich.progress import Progress, TaskID

_PASSWORDS = r"(?i)(://[^:/@\s]*:)\S*(?=@)|(password\s*=\s*)[^&\s]+"
_QUIET_SECONDS = 0.7
_NARROWEST = 40
NO_BREAK_SPACE = "\N{NO-BREAK SPACE}"
# Standard error is for a person, even while the results are in English for a program.
READER: ContextVar[Catalogue] = ContextVar("reader", default=ENGLISH)


def worded(message: str) -> str:
    return READER.get().worded(message)


def printable(text: str) -> str:
    """Someone's text cannot move the cursor, recolour the screen or reorder a line."""
    if text.isprintable():
        return text
    return _escaped(text).replace(NO_BREAK_SPACE, " ")


def wrapped(text: str, width: int, first: str = "", rest: str = "") -> list[str]:
    """Return printable lines. A date with no-break spaces stays on one of them."""
    lines = textwrap.wrap(
        _escaped(text),
        width,
        initial_indent=first,
        subsequent_indent=rest,
        break_long_words=False,
        break_on_hyphens=False,
    )
    return list(map(printable, lines))


def _escaped(text: str) -> str:
    return "".join(
        letter if letter.isprintable() or letter == NO_BREAK_SPACE else ascii(letter)[1:-1]
        for letter in text
    )


def say(text: str, label: str = "", colour: str | None = None) -> None:
    # An address may come back in a complaint about a stray argument.
    text = re.sub(_PASSWORDS, lambda match: f"{match[1] or match[2]}***", worded(text))
    prefix = f"{worded(label)}: " if label else ""
    lines = "\n".join(_fitted(line) for line in (prefix + text).split("\n"))[len(prefix) :]
    coloured = sys.stderr.isatty() and not os.environ.get("NO_COLOR")
    click.echo((click.style(prefix, fg=colour) if coloured else prefix) + lines, err=True)


def terminal_width() -> int:
    from shutil import get_terminal_size  # it loads three kinds of compression

    return get_terminal_size().columns


def _fitted(line: str) -> str:
    """A terminal would break it inside a word. In a log it stays one line."""
    if not sys.stderr.isatty():
        return printable(line)
    return "\n".join(wrapped(line, max(terminal_width(), _NARROWEST), rest="  "))


def say_error(text: str, status: int) -> int:
    say(text, tr("error"), "red")
    return status


class Messages:
    """Warnings, and a progress bar that appears on a terminal once the work proves long."""

    def __init__(self) -> None:
        self._began = self._drawn = time.monotonic()
        self._bar: tuple[Progress, TaskID] | None = None

    def warn(self, text: str) -> None:
        self.clear()
        say(text, tr("note", "warning"), "yellow")

    def progress(self, doing: str, done: int, total: int) -> None:
        now = time.monotonic()
        if done >= total > 0:
            self.clear()
        elif now - self._began > _QUIET_SECONDS and now - self._drawn > 0.1 and sys.stderr.isatty():
            bar, task = self._bar = self._bar or _new_bar()
            bar.update(
                task, description=printable(worded(doing)), completed=done, total=total or None
            )
            bar.refresh()
            self._drawn = now

    def clear(self) -> None:
        if self._bar:
            self._bar[0].stop()
            self._bar = None


def _new_bar() -> "tuple[Progress, TaskID]":
    from rich import progress
    from rich.console import Console

    bar = progress.Progress(
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.TaskProgressColumn(),
        progress.TimeRemainingColumn(),
        console=Console(stderr=True),
        transient=True,
        auto_refresh=False,  # no thread, so workers can still be forked
        redirect_stdout=False,
        redirect_stderr=False,
    )
    bar.start()
    return bar, bar.add_task("")
