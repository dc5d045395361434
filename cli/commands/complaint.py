import sys
from pathlib import Path
from typing import Any

import click

from cli import options
from cli.arguments.help_sections import Command
from cli.commands.dispute import check_page_name, usual_name
from cli.reports import complaints as reports
from cli.session import Session, with_session
from cli.terminal.output import Output
from domain.translation import spoken, tr

_id_argument = click.argument("number", metavar="ID")
_by_option = click.option("--by", metavar="NAME", help="Who does this: a name or a desk.")
_judging_options = options.together(
    options.ledger_option, options.rules_options, options.opening_options
)


@click.group("complaint")
def command() -> None:
    """Keep the register of complaints: receive one, list them, show one, answer one.

    \b
    Example:
      tefter complaint open --id 41/26 --line 065123456 --about c1 --by desk-3
      tefter complaint list
      tefter complaint answer 41/26 --by desk-3 --output answer.html
      tefter record credit --line 065123456 --at 2026-09-29 amount=0.40 ref=41/26
    """


@command.command("open", cls=Command)
@click.option("--id", "number", metavar="ID", required=True, help="Its number in your register.")
@click.option("--line", metavar="NUMBER", help="The line that it is about.")
@click.option("--at", metavar="DAY", help="When it was received. Default: today.")
@click.option("--due", metavar="DAY", help="When the answer is due. Default: in 15 days.")
@click.option(
    "--about",
    metavar="RECORD",
    multiple=True,
    help="A record that is complained of, by id, reference or row. May repeat.",
)
@options.period_options(with_at=False)
@_by_option
@click.option("--note", metavar="TEXT", help="What the subscriber says.")
@_judging_options
@options.output_options(("text", "json"))
@with_session
def open_complaint(session: Session, number: str, **given: Any) -> None:
    """Record that a complaint was received.

    It is about the records or the period that you name, or else about all up to that day.

    \b
    Example:
      tefter complaint open --id 41/26 --line 065123456 --month 2026-09 --by desk-3
    """
    out, register = session.out, session.stored_ledger.complaints
    entry = register.open(number, session.line, **given)
    if out.format == "json":
        out.json(entry)
    else:
        reports.print_receipt(out, register.show(entry.id), session.words)


@command.command("list", cls=Command)
@click.option("--all", "settled", is_flag=True, help="Those that are settled too.")
@click.option("--at", metavar="DAY", help="As they stood on that day. Default: today.")
@click.option("--line", metavar="NUMBER", help="Only those about this line.")
@options.known_at_option
@_judging_options
@options.output_options()
@with_session
def list_complaints(session: Session, settled: bool, at: str | None) -> None:
    """List the complaints that are not settled, with the overdue first.

    \b
    Example:
      tefter complaint list --all --format csv
    """
    entries = session.stored_ledger.complaints.list(
        at=at, line=session.line, settled=settled, known_at=session.known_at
    )
    reports.print_list(session.out, entries, session.words, has_settled=settled)


@command.command(cls=Command)
@_id_argument
@options.known_at_option
@_judging_options
@options.output_options(("text", "json", "html"))
@with_session
def show(session: Session, number: str) -> None:
    """Show a complaint: who did what and why, what was known then, and what is owed now.

    As HTML it is the last answer again, just as it was given.

    \b
    Example:
      tefter complaint show 41/26
      tefter complaint show 41/26 --lang bs --output odgovor.html
    """
    register = session.stored_ledger.complaints
    if session.format == "html":
        session.out.write(register.document(number, lang=spoken().code).html)
    elif session.format == "json":
        session.out.json(register.show(number, known_at=session.known_at))
    else:
        report = register.show(number, known_at=session.known_at)
        reports.print_complaint(session.out, report, session.words)


@command.command(cls=Command)
@_id_argument
@click.option("--at", metavar="DAY", help="The date of the answer. Default: today.")
@click.option(
    "--uphold",
    metavar="POINT",
    multiple=True,
    help="Make a contestable point or a question owed: its record, or its name in `show`. "
    "May repeat.",
)
@click.option("--reject", metavar="POINT", multiple=True, help="Reject such a point. May repeat.")
@click.option("--why", metavar="TEXT", help="Your reason, which the answer quotes.")
@_by_option
@_judging_options
@options.output_options(("html", "json"))
@with_session
def answer(session: Session, number: str, **ruling: Any) -> None:
    """Record the answer to a complaint, and write it as a page to print.

    What the terms prove is upheld by itself. None of the operator's records is voided.

    \b
    Example:
      tefter complaint answer 41/26 --by desk-3 --output answer.html
      tefter complaint answer 7 --uphold C2 --why "The switch logged one call twice."
    """
    register, lang = session.stored_ledger.complaints, spoken().code
    if session.format == "json":
        session.out.json(register.answer(number, **ruling))
        return
    check_page_name(session.output)
    is_piped = click.get_current_context().params["output"] == "-"
    if not is_piped:
        session.output = session.output or _answers_name(number, lang)
    out = session.out  # opened first, so that nothing is recorded if it cannot be written
    report = register.answer(number, **ruling)
    out.write(register.document(number, lang=lang).html)
    if not is_piped:
        screen = Output("text", sys.stdout, session.messages.clear)
        reports.print_answer(screen, report, session.words)
        screen.paragraph(
            tr(
                "The answer is {file}. Open it in a browser, fill in the blanks and print it.",
                file=session.output,
            )
        )


def _answers_name(number: str, lang: str) -> Path:
    return usual_name("answer", number, None if lang == "en" else lang)
