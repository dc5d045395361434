import io

import click

from cli.arguments.help_sections import Command
from cli.options import fleet_options, query
from cli.session import Session
from cli.terminal.messages import printable, say
from cli.terminal.output import Output
from domain.translation import tr
from tefter.exporting.export_run import FORMATS, Writable, format_for
from tefter.exporting.journal_dialects import DIALECTS


@click.command("export", cls=Command)
@click.option("--at", metavar="TIME", help="Only up to then; a bare date is the end of that day.")
@fleet_options
@query(FORMATS)
def command(session: Session, at: str | None, workers: int, scheduler: str | None) -> None:
    """Write the facts as a history that imports again, or the money as a double-entry journal.

    Facts: csv, jsonl, json, xlsx. Journals: hledger, beancount. Without --format, the name given
    to --output decides; else it is csv.

    \b
    Example:
      tefter export --output facts.csv
      tefter export --format hledger --at 2026-06-30 --output june.journal
    """
    format = format_for(session.output, None if session.format == "text" else session.format)
    report = session.ledger.export(
        _stream(session.out),
        format=format,
        line=session.line,
        at=at,
        known_at=session.known_at,
        workers=workers,
        scheduler=scheduler,
    )
    for caveat in report.caveats:
        session.messages.warn(caveat)
    if session.output:
        written = {"file": session.output, "count": report.rows}
        if format in DIALECTS:
            say(tr("Entries written to {file}: {count:,}.", **written))
        else:
            say(tr("Facts written to {file}: {count:,}.", **written))


def _stream(out: Output) -> Writable:
    if out.on_terminal:
        return _Terminal(out)
    if isinstance(out.stream, io.TextIOWrapper):
        out.stream.reconfigure(newline="")  # Windows would double a CSV's carriage returns
    return out.stream


class _Terminal:
    def __init__(self, out: Output) -> None:
        self._out = out

    def write(self, text: str) -> None:
        self._out.write("\n".join(map(printable, text.replace("\r\n", "\n").split("\n"))))
