import click

from cli import options
from cli.arguments.help_sections import Command
from cli.session import Session, with_session
from domain.translation import tr


@click.command("copy", cls=Command)
@click.argument("destination", metavar="PATH|URL", type=click.Path(readable=False))
@click.option("--line", metavar="NUMBER", help="Copy only this subscriber's records.")
@click.option("--without", metavar="NUMBER", help="Copy all but this subscriber's records.")
@options.ledger_option
@options.output_options(("text", "json"))
@with_session
def command(session: Session, destination: str, without: str | None) -> None:
    """Copy the ledger to a file or a PostgreSQL database, with the same digest.

    It is safe while others write. An earlier copy is brought up to date, and any other ledger at
    the destination is left alone. With --line or --without the copy is a new ledger, which names
    the digest that it came from.

    \b
    Example:
      tefter copy backup.db
      tefter copy rest.db --without 065123456
      tefter copy postgresql://auditor@localhost/ledger --ledger tefter.db
    """
    out = session.out
    report = session.stored_ledger.copy(destination, line=session.line, without=without)
    if out.format == "json":
        out.json(report)
    else:
        out.line(
            tr(
                "Copied {count:,} events to {place}.", count=report.events, place=report.destination
            ),
            bold=True,
        )
        out.line(tr("Digest: {digest}", digest=report.digest))
        if report.copied_from:
            out.line(tr("Made from: {digest}", digest=report.copied_from))
        if without:
            out.paragraph(
                tr(
                    "The original still holds the subscriber, and so do its backups and exports. "
                    "Verify the copy, and then put it in the original's place."
                )
            )
