import json

import click

from cli.arguments.help_sections import Command
from cli.options import ledger_option
from cli.session import Session, with_session
from projections.plain import plain
from tefter.output_files import escape_controls


@click.command("follow", cls=Command)
@click.option("--after", metavar="DIGEST", help="Begin after the event that gave this digest.")
@click.option("--once", is_flag=True, help="Stop at the last event, and do not wait for more.")
@ledger_option
@with_session
def command(session: Session, after: str | None, once: bool) -> None:
    """Print the ledger's events as JSON Lines, and then each new one as it is appended.

    Each transaction ends with a `sealed` event. Keep its digest, to go on from there later.

    \b
    Example:
      tefter follow --once
      tefter follow --after "$(cat last-digest)"
    """
    out = session.out
    for event in session.stored_ledger.follow(after, once=once):
        fields = {
            "originator_id": event.originator_id,
            "originator_version": event.originator_version,
            "event": event.event,
            "recorded": event.timestamp,
            **event.data,
        }
        if event.digest:
            fields["digest"] = event.digest
        out.write(escape_controls(json.dumps(plain(fields), ensure_ascii=False)) + "\n")
        if event.digest:
            out.stream.flush()
