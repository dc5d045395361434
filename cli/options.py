"""The options that commands share, and the session that they add up to."""

import sys
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from functools import cached_property, wraps
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click
from attrs import fields

from cli.endings import ending_warning, format_by_ending
from cli.guesses import check_files, is_read_from
from cli.messages import Messages
from cli.output import Output
from cli.tariff_prompt import ask_tariff, may_ask
from domain.errors import InputError
from domain.translation import in_english, tr
from tefter.output_files import written_whole
from tefter.reading.options import ReadOptions

if TYPE_CHECKING:
    from projections.wording import Language
    from tefter.ledger import Ledger

Decorator = Callable[[Any], Any]
FORMATS = ("text", "json", "csv")
_READING = [field for field in fields(ReadOptions) if field.name != "line"]
_SHARED = (
    *(
        "files",
        "ledger",
        "line",
        "prices",
        "reading",
        "known_at",
        "tariff",
        "balance",
        "plan",
        "is_whole",
    ),
    *("skip_bad", "format", "output", *(field.name for field in _READING)),
)


class Session:
    """One run of a command. The ledger and the output are opened when first used."""

    def __init__(self, given: dict[str, Any], stack: ExitStack) -> None:
        self._given, self._stack = given, stack
        self.files: tuple[str, ...] = given.get("files") or ()
        self.line: str | None = given.get("line")
        self.known_at: str | None = given.get("known_at")
        self.tariff: str | None = given.get("tariff")
        self.skip_bad = bool(given.get("skip_bad"))
        self.output: Path | None = (
            None if given.get("output") in (None, "-") else Path(given["output"])
        )
        self.messages = Messages()
        stack.callback(self.messages.clear)
        context = click.get_current_context()
        self._command = context.command_path.partition(" ")[2]
        self._offered = next((p.formats for p in context.command.params if type(p) is _Output), ())
        self.format: str = given.get("format") or format_by_ending(
            self.output, self._offered, self._command
        )

    @property
    def is_for_people(self) -> bool:
        """A report's workbook or page is for people, and an export's workbook is for programs."""
        is_document = self.format in ("html", "xlsx") and "text" in self._offered
        return is_document or self.format == "text"

    @property
    def read_options(self) -> ReadOptions:
        given = {field.name: self._given.get(field.name) for field in _READING}
        return ReadOptions(line=self.line, **given)

    @cached_property
    def ledger(self) -> "Ledger":
        """A ledger of the files alone if any were given, else the one that --ledger names."""
        if not self.files:
            return self.stored_ledger
        check_files(self.files)
        if self.known_at is not None:
            raise InputError(tr("--known-at asks what a ledger held. Import the files first."))
        if self._given.get("ledger") is not None:
            self.messages.warn(tr("Files were given, so the ledger is not read."))
        ledger = self._ledger_of_files()
        if (
            self.tariff is None
            and may_ask(self.files)
            and (tariff := ask_tariff(ledger, self.line, self.messages))
        ):
            self.tariff = tariff
            return self._ledger_of_files()
        return ledger

    def _ledger_of_files(self) -> "Ledger":
        from tefter.ledger import Ledger

        options, settings = self.read_options, self._settings()
        ledger = Ledger.from_files(*self.files, options=options, skip_bad=self.skip_bad, **settings)
        return self._stack.enter_context(ledger)

    @property
    def words(self) -> "Language":
        return self.ledger.words()

    @cached_property
    def stored_ledger(self) -> "Ledger":
        from tefter.ledger import Ledger

        if self._given.get("ledger") == "":
            raise InputError(tr("--ledger is empty. Give a file, such as tefter.db."))
        return self._stack.enter_context(Ledger(self._given.get("ledger"), **self._settings()))

    @cached_property
    def out(self) -> Output:
        if self.output is None:
            return Output(self.format, sys.stdout, self.messages.clear)
        self.refuse_input(self.output)
        asked = self._given.get("format")
        if warning := ending_warning(self.output, self._offered, asked, self._command):
            self.messages.warn(warning)
        return Output(self.format, self._stack.enter_context(written_whole(self.output)))

    def refuse_input(self, output: Path) -> None:
        if not output.is_file():
            return
        for source in (*self.files, *self._given.get("prices", ())):
            if is_read_from(output, source):
                raise InputError(
                    tr("--output {file} is also an input. Write to another file.", file=output)
                )

    def _settings(self) -> dict[str, Any]:
        readings = {}
        for pair in self._given.get("reading", ()):
            name, equals, value = pair.partition("=")
            if not equals:
                raise InputError(
                    tr(
                        "--reading {pair}: write it as NAME=VALUE, such as "
                        "plan_expiry=end_of_day. `tefter terms` lists the readings.",
                        pair=pair,
                    )
                )
            readings[name.strip()] = value.strip()
        return {
            "prices": self._given.get("prices", ()),
            "readings": readings,
            "tariff": self.tariff,
            "balance": self._given.get("balance"),
            "plan": self._given.get("plan"),
            "whole": bool(self._given.get("is_whole")),
            "on_warning": self.messages.warn,
            "on_progress": self.messages.progress,
        }


class _Output(click.Option):
    """The option --output, which knows what its command can write."""

    def __init__(self, *arguments: Any, formats: Sequence[str], **options: Any) -> None:
        super().__init__(*arguments, **options)
        self.formats = formats


def together(*decorators: Decorator) -> Decorator:
    def decorate(function: Any) -> Any:
        for decorator in reversed(decorators):
            function = decorator(function)
        return function

    return decorate


def with_session(function: Callable[..., int | None]) -> Callable[..., int | None]:
    """Pass the shared options as one `session`. What the command returns is its exit status."""

    @wraps(function)
    def command(**options: Any) -> int | None:
        given = {name: options.pop(name) for name in _SHARED if name in options}
        with ExitStack() as stack:
            try:
                session = Session(given, stack)
                if not session.is_for_people:  # what programs read is the same in every language
                    stack.enter_context(in_english())
                return function(session, **options)
            except click.exceptions.Exit as stop:  # not a failure: keep what was written
                return stop.exit_code

    return command


ledger_option = click.option(
    "--ledger",
    metavar="PATH|URL",
    type=click.Path(readable=False),
    help="A SQLite file or postgresql://... Default: TEFTER_LEDGER, else tefter.db.",
)
line_option = click.option(
    "--line", metavar="NUMBER", help="Only this line; also the line of rows that name none."
)
at_option = click.option(
    "--at",
    metavar="TIME",
    help="As of then; a day or a month means its end. Default: the line's last fact.",
)
known_at_option = click.option(
    "--known-at", metavar="TIME", help="Use only what the ledger held then."
)


def month_named(_context: object, _option: object, value: str | tuple[str, ...] | None) -> object:
    """As 2026-03, however it was spelled."""
    from tefter.reading.spelling import month

    return tuple(map(month, value)) if isinstance(value, tuple) else value and month(value)


def period_options(*, with_at: bool = True) -> Decorator:
    """Gives a command `start` and `end`."""

    def take_month(context: click.Context, option: click.Parameter, value: str | None) -> None:
        context.meta["month"] = month_named(context, option, value)

    def or_month(context: click.Context, _option: click.Parameter, value: str | None) -> object:
        if value and context.meta.get("month"):
            raise click.UsageError(tr("Give either --month, or --from and --to."), context)
        return context.meta.get("month") or value

    bound: dict[str, Any] = {"metavar": "TIME", "callback": or_month}
    end = ("--to", "--at") if with_at else ("--to",)
    return together(
        click.option("--from", "start", help="From this time, day or month.", **bound),
        click.option(*end, "end", help="Up to and including this time, day or month.", **bound),
        click.option(
            *("--month", "--period"),
            metavar="MONTH",
            callback=take_month,
            is_eager=True,
            expose_value=False,
            help="Only this month, such as 2026-03.",
        ),
    )


prices_option = click.option(
    "--prices",
    metavar="NAME|FILE",
    type=click.Path(readable=False),
    multiple=True,
    help='A price list for this run only: a file, "inferred" for the usual prices in the '
    'operator\'s own charges, or "example" for made-up ones. May repeat.',
)
rules_options = together(
    prices_option,
    click.option(
        "--reading",
        metavar="NAME=VALUE",
        multiple=True,
        help="The other answer where the terms allow two; see `tefter terms`. May repeat.",
    ),
)
opening_options = together(
    click.option("--tariff", metavar="NAME", help="The tariff of a line whose records give none."),
    click.option("--balance", metavar="KM", help="With --tariff: the balance at the first record."),
    click.option("--plan", metavar="NAME", help="With --tariff: the plan that was running."),
)
fleet_options = together(
    click.option("--workers", type=int, default=1, metavar="N", help="Use N processes."),
    click.option("--scheduler", metavar="ADDRESS", help="Use the Dask cluster at this address."),
)
file_options = together(
    click.option("--skip-bad", is_flag=True, help="Leave bad rows out and take the rest."),
    *(
        click.option(
            f"--{field.name.replace('_', '-')}",
            type=click.Choice(field.metadata["choices"], case_sensitive=False)
            if field.metadata["choices"]
            else str,
            metavar=field.metadata["metavar"],
            help=field.metadata["help"],
        )
        for field in _READING
    ),
)
files_argument = click.argument(
    "files", nargs=-1, metavar="[FILE]...", type=click.Path(readable=False, allow_dash=True)
)


def output_options(formats: Sequence[str] = FORMATS) -> Decorator:
    """A command with only one format gets no --format."""
    output = click.option(
        "-o",
        "--output",
        cls=_Output,
        formats=formats,
        metavar="FILE",
        type=click.Path(readable=False),
        help="Write the result here.",
    )
    if len(formats) < 2:
        return output
    choice = click.Choice(formats, case_sensitive=False)
    described = tr(
        "{formats} or {other_formats}. Default: by --output's ending.",
        formats=", ".join(formats[:-1]),
        other_formats=formats[-1],
    )
    return together(click.option("--format", type=choice, metavar="FORMAT", help=described), output)


def query(formats: Sequence[str] = FORMATS) -> Decorator:
    """All that a question takes, on files alone or on a ledger. Put it next to the function."""
    return together(
        files_argument,
        ledger_option,
        line_option,
        known_at_option,
        rules_options,
        opening_options,
        click.option(
            "--whole", "is_whole", is_flag=True, help="The records are complete: presume nothing."
        ),
        output_options(formats),
        file_options,
        with_session,
    )
