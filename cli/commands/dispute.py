import re
import sys
from pathlib import Path
from typing import TYPE_CHECKING

import click

from cli.arguments.help_sections import Command
from cli.options import period_options, query
from cli.session import Session
from cli.terminal.output import Output
from domain.errors import InputError
from domain.translation import marked, spoken, tr

if TYPE_CHECKING:
    from tefter.documents.case_file import CaseFile

_WRITTEN = {
    "case": marked("The case file is {file}. Open it in a browser to read or print it."),
    "letter": marked(
        "The letter is {file}. Open it in a browser, fill in the blanks and print it."
    ),
    "answer": marked(
        "The answer is {file}. Open it in a browser, fill in the blanks and print it."
    ),
}


@click.command("dispute", cls=Command)
@click.option("--letter", is_flag=True, help="Write a complaint, with the case file as its annex.")
@click.option("--answer", is_flag=True, help="Write the operator's answer to a complaint.")
@click.option(
    "--about",
    metavar="RECORD",
    multiple=True,
    help="With --answer: a record that was complained of, by id, reference or row. May repeat.",
)
@period_options()
@query(formats=("html",))
def command(
    session: Session,
    letter: bool,
    answer: bool,
    about: tuple[str, ...],
    start: str | None,
    end: str | None,
) -> None:
    """Write a line's case file, a complaint or its answer: one HTML page to open and print.

    It is saved under the line's number unless --output names a file, or - for standard output.

    \b
    Example:
      tefter dispute ispis.pdf --tariff standardica --letter
      tefter dispute --line 065123456 --from 2026-06 --to 2026-07 --lang bs
    """
    check_page_name(session.output)
    kind, lang = _kind(letter, answer, about), spoken().code
    screen = Output("text", sys.stdout, session.messages.clear)
    if (page := _page(session, kind, about, start, end)) is None:
        session.messages.warn(
            tr("Nothing is owed and no money hangs on a question, so no letter is written.")
        )
    elif click.get_current_context().params["output"] == "-":
        session.out.write(page.html)
    else:
        name = (kind, page.line, start, end, None if lang == "en" else lang)
        session.output = session.output or usual_name(*name)
        session.out.write(page.html)
        screen.paragraph(page.conclusion)
        screen.paragraph(tr(_WRITTEN[kind], file=session.output))
        screen.paragraph(page.advice)


def _kind(letter: bool, answer: bool, about: tuple[str, ...]) -> str:
    if (letter and answer) or (about and not answer):
        raise click.UsageError(tr("Give either --letter or --answer. --about goes with --answer."))
    return "letter" if letter else "answer" if answer else "case"


def _page(
    session: Session, kind: str, about: tuple[str, ...], start: str | None, end: str | None
) -> "CaseFile | None":
    ledger, line, lang, known_at = session.ledger, session.line, spoken().code, session.known_at
    if kind == "answer":
        return ledger.answer(line, about=about, start=start, end=end, lang=lang, known_at=known_at)
    write = ledger.letter if kind == "letter" else ledger.dispute
    return write(line, start=start, end=end, lang=lang, known_at=known_at)


def check_page_name(output: Path | None) -> None:
    if output and output.suffix.lower() in (".pdf", ".doc", ".docx"):
        raise InputError(
            tr(
                '--output {file}: the page is HTML. Name it {name}; a browser\'s "Save as PDF" '
                "makes a PDF of it.",
                file=output,
                name=output.with_suffix(".html"),
            )
        )


def usual_name(*parts: str | None) -> Path:
    from tefter.documents.pages import MARK

    path = Path("-".join(re.findall(r"[^\W_]+", " ".join(filter(None, parts)))) + ".html")
    if path.is_file():
        with path.open("rb") as file:
            if MARK.encode() not in file.read(500):
                raise InputError(
                    tr("{file} is there and is no case file. Give --output FILE.", file=path)
                )
    return path
