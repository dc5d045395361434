import click

from cli.arguments.help_sections import Command
from cli.options import at_option, query
from cli.session import Session
from cli.terminal.output import Output, shown
from domain.translation import marked, tr
from projections.ringback import Ringback
from projections.wording.codes import code_in_words

_CSV = ("line", "caller", "at", "service", "plays", "melodies", "why", "clause")
_NO_MELODY = {
    "default": marked("{caller} hears the default melody."),
    "nothing": marked("{caller} hears the ordinary ringing tone."),
}


@click.command("plays", cls=Command)
@click.option("--caller", metavar="NUMBER|CONTACT", help="Who is calling. Default: anyone else.")
@at_option
@query()
def command(session: Session, caller: str | None, at: str | None) -> None:
    """Show the mTON melody that a caller hears on a line, and why.

    \b
    Example:
      tefter plays --line 061123456 --caller 062444555 --at 2026-06-01
    """
    found = session.ledger.plays(session.line, caller=caller, at=at, known_at=session.known_at)
    out = session.out
    if out.format == "json":
        out.json(found)
    elif out.format == "csv":
        state = (found.line, found.caller, found.at, found.service, found.plays)
        out.csv(_CSV, [(*state, " ".join(found.melodies), found.why, found.clause)])
        for caveat in found.caveats:
            session.messages.warn(caveat)
    else:
        _print(out, found)


def _print(out: Output, found: Ringback) -> None:
    heard = (
        marked("{caller} hears {melodies}, at random.")
        if len(found.melodies) > 1
        else marked("{caller} hears {melodies}.")
    )
    caller, melodies = found.caller or tr("A caller"), f" {tr('or')} ".join(found.melodies)
    out.line(tr(_NO_MELODY.get(found.plays, heard), caller=caller, melodies=melodies), bold=True)
    out.pairs(
        [
            (tr("Line"), tr("{line} at {at}", line=found.line, at=shown(found.at))),
            ("mTON", found.service and code_in_words(found.service)),
            *(
                (code, tr("plays until {until}", until=shown(until)))
                for code, until in found.melodies.items()
            ),
            (tr("Why"), f"{found.why} [{found.clause}]"),
        ]
    )
    out.caveats(found.caveats)
