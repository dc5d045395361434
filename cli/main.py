"""The `tefter` command: finds the subcommand, and turns a failure into a message and a status."""

import gc
import os
import sys
from collections.abc import Sequence
from importlib import import_module

import click

from cli.arguments.click_words import translate_click
from cli.arguments.home_folder import with_home_expanded
from cli.arguments.language_option import offer_language, speaking_as_asked
from cli.terminal.messages import say_error
from cli.terminal.termination import clean_up_when_terminated
from domain.errors import InputError, LedgerError, system_cause
from domain.translation import marked, text_of, tr
from tefter.version import __version__

FOUND_SOMETHING, BAD_INPUT, UNREACHABLE, FAULT, INTERRUPTED, PIPE_CLOSED = 1, 2, 3, 70, 130, 141

_SECTIONS = {
    marked("Start here"): {
        "serve": marked("Do all this in a browser, with no more commands."),
        "demo": marked("Build a small ledger and find a dispute in it."),
    },
    marked("Add facts"): {
        "import": marked("Add the facts in files to the ledger."),
        "record": marked("Add one fact."),
        "void": marked("Cancel a fact that was wrong."),
        "log": marked("List what was done to the ledger."),
        "undo": marked("Take back one thing that the log lists."),
    },
    marked("Ask about a line"): {
        "replay": marked("Show each line's state."),
        "history": marked("List a line's facts and outcomes with a running balance."),
        "bill": marked("Show a month's bill."),
        "explain": marked("Show why one figure is what it is."),
        "plays": marked("Show the mTON melody that a caller hears."),
    },
    marked("Dispute"): {
        "reconcile": marked("Hold the operator's figures against the terms."),
        "compare": marked("Hold the operator's records against the phone's own log."),
        "whatif": marked("Try another tariff, plan or leaving date."),
        "changes": marked("Show what late facts and voids have changed."),
        "dispute": marked("Write a case file, a complaint or its answer."),
        "complaint": marked("Keep the register of complaints."),
    },
    marked("Audit"): {
        "audit": marked("Sum up findings and differences across all lines."),
        "query": marked("Run SQL over facts, outcomes, bills and lines."),
        "export": marked("Write facts or journals for other tools."),
    },
    marked("Keep the ledger"): {
        "close": marked("Book the outcomes up to a date."),
        "verify": marked("Check that nothing was lost or changed."),
        "copy": marked("Copy the ledger to a backup or another database."),
        "follow": marked("Print the ledger's events as they are appended."),
    },
    marked("Look up"): {
        "prices": marked("Show, check and add price lists."),
        "terms": marked("Show the clauses and what the ledger does with each."),
        "completion": marked("Print the script for a shell's tab completion."),
    },
}
COMMANDS = [name for section in _SECTIONS.values() for name in section]


def _language_words(args: list[str]) -> int:
    """Count the words of a --lang before the command. It has been acted on already."""
    if args[:1] == ["--lang"] and len(args) > 1:
        return 2
    return int(bool(args) and args[0].startswith("--lang="))


class _LazyGroup(click.Group):
    """A group that imports only the command that is run."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return COMMANDS

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name in COMMANDS:
            module = "import_files" if cmd_name == "import" else cmd_name
            command: click.Command = import_module(f"cli.commands.{module}").command
            return offer_language(command)
        if ctx.resilient_parsing:
            return None
        from domain.names import remedy

        raise click.UsageError(
            tr(
                'There is no command "{cmd_name}". {remedy}',
                cmd_name=cmd_name,
                remedy=remedy(cmd_name, COMMANDS),
            ),
            ctx,
        )

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        args = args[_language_words(args) :]
        if args[:1] == ["help"]:
            args = [*args[1:], "--help"]
        command = next((word for word in args if word in COMMANDS), None)
        own = (*ctx.help_option_names, "--version")
        if command and args[0].startswith("-") and args[0] not in own and not ctx.resilient_parsing:
            option = args[0].partition("=")[0]
            raise click.UsageError(
                tr(
                    "Options follow the command: tefter {command} {option} ...",
                    command=command,
                    option=option,
                )
            )
        return super().parse_args(ctx, args)

    def invoke(self, ctx: click.Context) -> object:
        try:
            return super().invoke(ctx)
        except BrokenPipeError:
            return PIPE_CLOSED  # click would give status 1, which here means "found something"

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        for title, commands in _SECTIONS.items():
            with formatter.section(title):
                formatter.write_dl([(f"{name:<10}", words) for name, words in commands.items()])


translate_click()  # before any option is made, since the standard gettext is slow to load


@offer_language
@click.group(
    cls=_LazyGroup,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    epilog="Options follow the command. Exit status: 0; 1 when a check found something; "
    "2 for bad input; 3 when the ledger cannot be reached.",
)
@click.version_option(__version__, message="tefter %(version)s")
def tefter() -> None:
    """Work out what a mobile line should have paid, and under which clause.

    To work in a browser, run `tefter serve`.

    \b
    Example:
      tefter demo
      tefter reconcile ispis.csv --line 065123456 --tariff standardica --balance 10
    """


def main(arguments: Sequence[str] | None = None) -> int:
    words = list(map(with_home_expanded, sys.argv[1:] if arguments is None else arguments))
    try:
        with speaking_as_asked(words):
            return _run_command(words)
    except InputError as error:  # there is no such language
        return say_error(text_of(error), BAD_INPUT)


def _run_command(arguments: Sequence[str]) -> int:
    try:
        # Given none, click would take sys.argv and on Windows expand it, a password's $ too.
        status = tefter.main(arguments, "tefter", standalone_mode=False, windows_expand_args=False)
        sys.stdout.flush()
        return status if isinstance(status, int) else 0
    except click.exceptions.NoArgsIsHelpError as error:
        click.echo(error.format_message())
        return 0
    except click.ClickException as error:
        context = getattr(error, "ctx", None)
        hint = (
            "\n" + tr("See `{command_path} --help`.", command_path=context.command_path)
            if context
            else ""
        )
        return say_error(error.format_message() + hint, BAD_INPUT)
    except InputError as error:
        return say_error(text_of(error), BAD_INPUT)
    except LedgerError as error:
        return say_error(text_of(error), UNREACHABLE)
    except (KeyboardInterrupt, click.Abort):
        return say_error(
            tr("Interrupted. The ledger is sound: run it again to finish."), INTERRUPTED
        )
    except BrokenPipeError:
        return PIPE_CLOSED
    except OSError as error:
        return say_error(
            tr("{error}. Check the disk and try again.", error=system_cause(error)), UNREACHABLE
        )


def run() -> None:
    for stream in (sys.stdout, sys.stderr):
        if reconfigure := getattr(stream, "reconfigure", None):
            reconfigure(encoding="utf-8", errors="replace")
    clean_up_when_terminated()
    try:
        status = main()
    except Exception as error:
        if os.environ.get("TEFTER_DEBUG"):
            raise
        with speaking_as_asked(sys.argv[1:]):
            status = say_error(
                tr(
                    "A fault in tefter itself ({name}: {error}). Please report it; TEFTER_DEBUG=1 "
                    "shows where it happened.",
                    name=type(error).__name__,
                    error=error,
                ),
                FAULT,
            )
    if status in (PIPE_CLOSED, UNREACHABLE):
        _drop_unwritten_output()
    gc.freeze()  # so that leaving does not walk through every object once more
    sys.exit(status)


def _drop_unwritten_output() -> None:
    """Python would try to write it again as it exits, and complain."""
    try:
        sys.stdout.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
