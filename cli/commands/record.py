import click

from cli import options
from cli.arguments.help_sections import Command
from cli.session import Session, with_session
from domain.errors import InputError
from domain.translation import tr


@click.command("record", cls=Command, context_settings={"ignore_unknown_options": True})
@click.argument("typed", nargs=-1, metavar="EVENT [COLUMN=VALUE]...")
@click.option("--line", metavar="NUMBER", help="The line that it happened on.")
@click.option("--at", metavar="TIME", help="When it happened.")
@options.ledger_option
@options.prices_option
@options.output_options(("text", "json"))
@with_session
def command(session: Session, typed: tuple[str, ...], at: str | None) -> None:
    """Add one fact. Its columns are those of a history, as amount=20 or --amount 20.

    \b
    Example:
      tefter record topup --line 065123456 --at "2026-06-01 09:05" amount=20
      tefter record call --line 065123456 --at "2026-06-02 18:30" to=061222333 duration=1:01
    """
    given = {name: value for name, value in {"line": session.line, "at": at}.items() if value}
    out = session.out
    reference = session.stored_ledger.record(**_columns(list(typed), given))
    if out.format == "json":
        out.json({"recorded": reference is not None, "reference": reference})
    elif reference:
        out.line(tr("Recorded as {reference}.", reference=reference))
    else:
        out.line(tr("The ledger already holds this fact. To add a second one, give it a new id=."))


def _columns(words: list[str], columns: dict[str, str]) -> dict[str, str]:
    while words:
        word = words.pop(0)
        if "=" in word:
            name, _, value = word.removeprefix("--").partition("=")
        elif word.startswith("--") and words:
            name, value = word.removeprefix("--"), words.pop(0)
        elif "event" not in columns:
            name, value = "event", word
        else:
            raise InputError(
                tr('"{word}" names no column. Write each as COLUMN=VALUE: amount=20.', word=word)
            )
        if columns.setdefault(name, value) != value:
            raise InputError(tr("{name} is given twice. Give it once.", name=name))
    return columns
