import re
import sys
from pathlib import Path

import click

from cli.help_sections import Command
from cli.options import Session, period_options, query
from cli.output import Output
from domain.errors import InputError
from domain.translation import spoken


@click.command("dispute", cls=Command)
@period_options()
@query(formats=("html",))
def command(session: Session, start: str | None, end: str | None) -> None:
    """Write a line's case file: one HTML page to open, print or attach to a complaint.

    It is saved as case-NUMBER.html unless --output names a file, or - for standard output.

    \b
    Example:
      tefter dispute history.csv --output case.html
      tefter dispute --line 065123456 --from 2026-06 --to 2026-07 --lang bs
    """
    if session.output and session.output.suffix.lower() in (".pdf", ".doc", ".docx"):
        raise InputError(
            f"--output {session.output}: the case file is HTML. Name it "
            f'{session.output.with_suffix(".html")}; a browser\'s "Save as PDF" makes a PDF of it.'
        )
    lang = spoken().code
    case = session.ledger.dispute(
        session.line, start=start, end=end, lang=lang, known_at=session.known_at
    )
    if click.get_current_context().params["output"] == "-":
        session.out.write(case.html)
        return
    if session.output is None:
        session.output = _usual_name(case.line, start, end, None if lang == "en" else lang)
    session.out.write(case.html)
    screen = Output("text", sys.stdout, session.messages.clear)
    screen.paragraph(case.conclusion)
    screen.paragraph(
        f"The case file is {session.output}. Open it in a browser to read or print it."
    )


def _usual_name(*parts: str | None) -> Path:
    from tefter.casefile import MARK

    name = "-".join(re.findall(r"[0-9A-Za-z]+", " ".join(filter(None, parts))))
    path = Path(f"case-{name}.html")
    if path.is_file():
        with path.open("rb") as file:
            if MARK.encode() not in file.read(500):
                raise InputError(f"{path} is there and is no case file. Give --output FILE.")
    return path
