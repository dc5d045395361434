import os

import click

from cli import options
from cli.arguments.help_sections import Command
from cli.arguments.mistaken_files import check_files
from cli.session import Session, with_session
from domain.translation import tr


@click.command("serve", cls=Command)
@options.files_argument
@click.option(
    "--port",
    type=click.IntRange(0, 65535),
    default=0,
    metavar="N",
    help="Listen on this port. Default: 0, which takes a free one.",
)
@click.option("--no-browser", is_flag=True, help="Print the address, and do not open it.")
@options.ledger_option
@options.line_option
@options.rules_options
@options.opening_options
@options.file_options
@with_session
def command(session: Session, port: int, no_browser: bool) -> None:
    """Do the same work in a browser, on this computer.

    With files, or with none, it works in a temporary ledger that the page offers to save. With
    --ledger it works on that one, and adds any files to it. Ctrl-C stops it.

    \b
    Example:
      tefter serve
      tefter serve ispis.pdf
      tefter serve --ledger subscribers.db
    """
    from cli.web.desk import Desk
    from cli.web.intake import take_given
    from cli.web.server import Server

    check_files(session.files)
    location = session.ledger_location
    if location is None and not session.files:
        location = os.environ.get("TEFTER_LEDGER") or None
    with Desk(location, session.settings) as desk, Server(desk, port) as server:
        first_page = take_given(desk, session)
        session.messages.clear()
        click.echo(server.address)
        session.messages.warn(tr("The page is at that address. Press Ctrl-C here to stop."))
        server.run(first_page, open_browser=not no_browser)
