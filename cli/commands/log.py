import click

from cli import options
from cli.arguments.help_sections import Command
from cli.session import Session, with_session
from domain.translation import marked, tr

KINDS = {
    "import": marked("Import"),
    "record": marked("Record"),
    "void": marked("Void"),
    "prices": marked("Price list"),
    "cause": marked("Root cause"),
    "complaint": marked("Complaint"),
    "answer": marked("Answer to a complaint"),
    "close": marked("Close"),
    "undo": marked("Undo"),
    "copy": marked("Copy"),
}


@click.command("log", cls=Command)
@options.ledger_option
@options.output_options(("text", "json"))
@with_session
def command(session: Session) -> None:
    """List what was done to the ledger, with the numbers that `tefter undo` takes.

    \b
    Example:
      tefter log
    """
    out, actions = session.out, session.stored_ledger.log()
    if out.format == "json":
        out.json({"actions": actions})
        return
    rows = (
        (
            str(each.number),
            f"{each.recorded:%Y-%m-%d %H:%M:%S}",
            tr(KINDS[each.kind]),
            each.line or "",
            tr("{what} (taken back)", what=each.what) if each.undone else each.what,
        )
        for each in actions
    )
    out.table(
        (tr("No."), tr("When"), tr("Action"), tr("Line"), tr("What")), rows, right=(tr("No."),)
    )
