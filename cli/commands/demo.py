import os
import shlex
import shutil
import subprocess
import sys
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

import click

from cli.terminal.output import Output, figure, km, shown
from domain.translation import marked, tr
from projections.verdict.line_verdict import stake_in_words

if TYPE_CHECKING:
    from tefter.demo import Demo
    from tefter.ledger import Ledger

_PRICES = {True: marked("made up, as the terms give none"), False: marked("published")}


@click.command("demo")
@click.option(
    "--folder",
    type=click.Path(file_okay=False, path_type=Path),
    default=".",
    help="Where to make the folder tefter-demo. Default: here.",
)
def command(folder: Path) -> None:
    """Build a ledger of made-up lines, find a dispute in it, and say what to try next.

    All goes into a new folder, tefter-demo. No other ledger or file is read or changed.

    \b
    Example:
      tefter demo
    """
    from tefter.demo import DISPUTED, PARTIAL, build
    from tefter.ledger import Ledger

    demo, out = build(folder), Output("text", sys.stdout)
    with Ledger(demo.ledger) as ledger:
        _print_lines(out, ledger)
        out.line()
        _print_finding(out, ledger, DISPUTED)
        out.line()
        _print_question(out, ledger, PARTIAL)
    out.line()
    out.line(tr("Open the case file in a browser:"), bold=True)
    out.line(f"  {demo.case_file.resolve().as_uri()}")
    out.line()
    _print_next_steps(out, demo)


def _print_lines(out: Output, ledger: "Ledger") -> None:
    out.line(tr("Six made-up lines, on all five sets of terms"), bold=True)
    out.line()
    rows = (
        (line.line, line.tariff, figure(line.balance), tr(_PRICES[line.basis == "example"]))
        for line in ledger.replay()
    )
    out.table((tr("Line"), tr("Tariff"), tr("Balance"), tr("Prices")), rows, right=(tr("Balance"),))


def _print_finding(out: Output, ledger: "Ledger", line: str) -> None:
    found = ledger.reconcile(line)
    out.line(
        tr(
            "The operator overcharged {line} by {amount}",
            line=_named(ledger, line),
            amount=km(found.overcharged),
        ),
        bold=True,
        fg="red",
    )
    for each in found.differences:
        first = f"  {shown(each.at.date())}  {km(each.difference):>8}  "
        out.paragraph(f"{each.cause} [{each.clause}]", first)


def _print_question(out: Output, ledger: "Ledger", line: str) -> None:
    out.line(
        tr(
            "The records of {line} are partial, so they raise a question",
            line=_named(ledger, line),
        ),
        bold=True,
    )
    for each in ledger.reconcile(line).questions:
        out.paragraph(f"{each.ask} {each.evidence} {stake_in_words(each, ledger.words())}", "  ")


def _named(ledger: "Ledger", line: str) -> str:
    return ledger.words().number(ledger.line(line).line)


def _print_next_steps(out: Output, demo: "Demo") -> None:
    from tefter.demo import CONTRACT, DISPUTED, LIMITED

    ledger, tefter = ["--ledger", str(demo.ledger)], _program()
    steps = (
        ["history", "--line", DISPUTED, *ledger],
        ["explain", "2026-06-11", "--line", DISPUTED, *ledger],
        ["bill", "--line", CONTRACT, *ledger],
        ["explain", "exit_fee", "--line", CONTRACT, *ledger],
        ["explain", "suspension", "--line", LIMITED, *ledger],
        ["audit", *ledger],
        ["dispute", "--letter", "--line", DISPUTED, "--lang", "bs", *ledger],
    )
    out.line(tr("Try next:"), bold=True)
    for words in steps:
        out.line(f"  {_joined([*tefter, *words])}")
    out.line()
    out.line(tr("A file needs no ledger. Try this, and then a file of your own:"))
    out.line(f"  {_joined([*tefter, 'reconcile', str(demo.history), '--line', DISPUTED])}")


def _program() -> list[str]:
    """How to run this program again, whether or not it is on the PATH."""
    if given := os.environ.get("TEFTER_COMMAND"):
        return [given]
    running, on_path = Path(sys.argv[0]), shutil.which("tefter")
    if running.stem != "tefter":
        return [sys.executable, "-m", "cli"]
    if on_path and Path(on_path).resolve().parent == running.resolve().parent:
        return ["tefter"]
    with suppress(ValueError):
        running = running.absolute().relative_to(Path.cwd())
    return [str(running) if len(running.parts) > 1 else f".{os.sep}{running}"]


def _joined(words: list[str]) -> str:
    return subprocess.list2cmdline(words) if os.name == "nt" else shlex.join(words)
