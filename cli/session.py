"""One run of a command: the ledger and the output that its shared options add up to."""

import sys
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from functools import cached_property, wraps
from itertools import groupby
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click
from attrs import fields

from cli.arguments.file_endings import ending_warning, format_by_ending
from cli.arguments.mistaken_files import check_files, is_read_from
from cli.terminal.messages import Messages
from cli.terminal.output import Output
from cli.terminal.tariff_prompt import ask_tariff, may_ask
from domain.errors import InputError
from domain.translation import in_english, tr
from tefter.output_files import written_whole
from tefter.reading.options import ReadOptions

if TYPE_CHECKING:
    from projections.wording import Language
    from tefter.ledger import Ledger

READING_OPTIONS = [field for field in fields(ReadOptions) if field.name != "line"]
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
        "deny",
    ),
    *("skip_bad", "format", "output", *(field.name for field in READING_OPTIONS)),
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
        self._offered = next(
            (p.formats for p in context.command.params if type(p) is OutputOption), ()
        )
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
        given = {field.name: self._given.get(field.name) for field in READING_OPTIONS}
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

        options, settings = self.read_options, self.settings
        ledger = Ledger.from_files(*self.files, options=options, skip_bad=self.skip_bad, **settings)
        return self._stack.enter_context(ledger)

    @property
    def words(self) -> "Language":
        return self.ledger.words()

    @cached_property
    def stored_ledger(self) -> "Ledger":
        from tefter.ledger import Ledger

        return self._stack.enter_context(Ledger(self.ledger_location, **self.settings))

    @property
    def ledger_location(self) -> str | None:
        if self._given.get("ledger") == "":
            raise InputError(tr("--ledger is empty. Give a file, such as tefter.db."))
        return self._given.get("ledger")

    @cached_property
    def out(self) -> Output:
        if self.output is None:
            return Output(self.format, sys.stdout, self.messages.clear)
        self.refuse_input(self.output)
        asked = self._given.get("format")
        if warning := ending_warning(self.output, self._offered, asked, self._command):
            self.messages.warn(warning)
        return Output(self.format, self._stack.enter_context(written_whole(self.output)))

    def explain_empty_months(self, asked: Sequence[str] = ()) -> None:
        """Say which months there are, if --month named none of them. It reads every record."""
        asked = asked or [
            month for month in [click.get_current_context().meta.get("month")] if month
        ]
        if not asked:
            return
        months = self.ledger.months(self.line, known_at=self.known_at)
        if months and set(asked).isdisjoint(months):
            self.messages.warn(
                tr(
                    "There are no records of {asked}. These months have some: {months}.",
                    asked=", ".join(asked),
                    months=_in_runs(months),
                )
            )

    def refuse_input(self, output: Path) -> None:
        if not output.is_file():
            return
        for source in (*self.files, *self._given.get("prices", ())):
            if is_read_from(output, source):
                raise InputError(
                    tr("--output {file} is also an input. Write to another file.", file=output)
                )

    @property
    def settings(self) -> dict[str, Any]:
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
            "deny": self._given.get("deny", ()),
            "on_warning": self.messages.warn,
            "on_progress": self.messages.progress,
        }


def _in_runs(months: Sequence[str]) -> str:
    """Write months that follow one another as their first and last."""
    runs = groupby(
        enumerate(months), lambda each: int(each[1][:4]) * 12 + int(each[1][5:]) - each[0]
    )
    spans = ([month for _, month in run] for _, run in runs)
    return ", ".join(f"{span[0]} – {span[-1]}" if span[2:] else ", ".join(span) for span in spans)


class OutputOption(click.Option):
    """The option --output, which knows what its command can write."""

    def __init__(self, *arguments: Any, formats: Sequence[str], **options: Any) -> None:
        super().__init__(*arguments, **options)
        self.formats = formats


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
