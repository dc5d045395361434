"""Asking a person at a terminal for the tariff that their records do not name."""

import sys
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import click

from cli.terminal.messages import Messages, say, worded
from domain.translation import tr

if TYPE_CHECKING:
    from tefter.ledger import Ledger


def may_ask(files: Sequence[str] = ()) -> bool:
    """A script is never asked anything."""
    streams = (sys.stdin, sys.stdout, sys.stderr)
    return "-" not in files and all(each is not None and each.isatty() for each in streams)


def ask_tariff(ledger: "Ledger", line: str | None, messages: Messages) -> str | None:
    import shlex
    import subprocess

    choice = ledger.tariff_choice(line)
    if choice is None:
        return None
    messages.clear()
    say(tr("The records do not name the tariff of {line}.", line=choice.line))
    if choice.best:
        say(tr("Its charges fit {tariff} best.", tariff=ledger.words().title(choice.best)))
    names = click.Choice(choice.tariffs, case_sensitive=False)
    tariff: str = click.prompt(worded(tr("Tariff")), choice.best, type=names, err=True)
    words = [
        Path(sys.argv[0]).stem.replace("__main__", "tefter"),
        *sys.argv[1:],
        "--tariff",
        tariff,
    ]
    command = subprocess.list2cmdline(words) if sys.platform == "win32" else shlex.join(words)
    say(tr("Next time: {command}", command=command) + "\n")
    return tariff
