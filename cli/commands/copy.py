import click

from cli import options
from cli.help_sections import Command
from cli.options import Session


@click.command("copy", cls=Command)
@click.argument("destination", metavar="PATH|URL", type=click.Path(readable=False))
@options.ledger_option
@options.output_options(("text", "json"))
@options.with_session
def command(session: Session, destination: str) -> None:
    """Copy the ledger to a file or a PostgreSQL database, with the same digest.

    It is safe while others write. An earlier copy is brought up to date, and any other ledger at
    the destination is left alone.

    \b
    Example:
      tefter copy backup.db
      tefter copy postgresql://auditor@localhost/ledger --ledger tefter.db
    """
    out = session.out
    report = session.stored_ledger.copy(destination)
    if out.format == "json":
        out.json(report)
    else:
        out.line(f"Copied {report.events:,} events to {report.destination}.", bold=True)
        out.line(f"Digest: {report.digest}")
