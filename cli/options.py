"""The options that commands share."""

from collections.abc import Callable, Sequence
from typing import Any

import click

from cli.session import READING_OPTIONS, OutputOption, with_session
from domain.translation import tr

Decorator = Callable[[Any], Any]
FORMATS = ("text", "json", "csv")


def together(*decorators: Decorator) -> Decorator:
    def decorate(function: Any) -> Any:
        for decorator in reversed(decorators):
            function = decorator(function)
        return function

    return decorate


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
    click.option("--skip-bad", is_flag=True, help="Leave out bad rows and unreadable files."),
    *(
        click.option(
            f"--{field.name.replace('_', '-')}",
            type=click.Choice(field.metadata["choices"], case_sensitive=False)
            if field.metadata["choices"]
            else str,
            metavar=field.metadata["metavar"],
            help=field.metadata["help"],
            multiple=field.metadata.get("repeats", False),
        )
        for field in READING_OPTIONS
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
        cls=OutputOption,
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
        click.option(
            "--deny",
            metavar="KIND",
            multiple=True,
            help="Answer the questions of this kind with no. May repeat.",
        ),
        output_options(formats),
        file_options,
        with_session,
    )
