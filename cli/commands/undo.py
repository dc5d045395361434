import click

from cli import options
from cli.arguments.help_sections import Command
from cli.commands.log import KINDS
from cli.session import Session, with_session
from domain.translation import tr
from tefter.undoing.action_log import few_names


@click.command("undo", cls=Command)
@click.argument("what", metavar="[NUMBER|FILE]", required=False)
@options.ledger_option
@options.output_options(("text", "json"))
@with_session
def command(session: Session, what: str | None) -> None:
    """Take back one thing that `tefter log` lists: by default, the last.

    Nothing is deleted, so --known-at and earlier digests still hold. Records that another file gave
    too are kept.

    \b
    Example:
      tefter undo
      tefter undo ispis.csv
      tefter undo 3
    """
    out, report = session.out, session.stored_ledger.undo(what)
    if out.format == "json":
        out.json(report)
        return
    action = report.undone
    said = {"kind": tr(KINDS[action.kind]), "what": few_names(action.files) or action.what}
    out.paragraph(
        tr("Took back number {number}. {kind}: {what}", number=action.number, **said), bold=True
    )
    if action.kind == "import":
        out.line(tr("Facts that no longer count: {count:,}.", count=report.facts))
    if report.kept:
        out.line(
            tr("Facts that another file gave too, and that stay: {count:,}.", count=report.kept)
        )
    if report.bookings:
        out.line(tr("Bookings that no longer count: {count:,}.", count=report.bookings))
    out.line(tr("Digest: {digest}", digest=report.digest))
