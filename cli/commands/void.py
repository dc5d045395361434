import click

from cli import options
from cli.arguments.help_sections import Command
from cli.session import Session, with_session
from domain.translation import tr


@click.command("void", cls=Command)
@click.argument("ref")
@click.option("--line", metavar="NUMBER", help="The fact's line. Without it, all are searched.")
@click.option("--note", "--reason", metavar="TEXT", help="Why the fact was wrong.")
@options.ledger_option
@options.output_options(("text", "json"))
@with_session
def command(session: Session, ref: str, note: str | None) -> None:
    """Cancel a fact, by its source's id, its FILE:ROW or the reference in `tefter history`.

    Nothing is deleted: a new event says that the fact was wrong, and only --known-at still sees it.

    \b
    Example:
      tefter void t1 --line 065123456 --note "keyed on the wrong line"
    """
    out = session.out
    voided = session.stored_ledger.void(ref, line=session.line, note=note)
    if out.format == "json":
        out.json({"voided": voided, "ref": ref})
    else:
        out.line(tr("Voided {ref}.", ref=ref) if voided else tr("{ref} was already void.", ref=ref))
