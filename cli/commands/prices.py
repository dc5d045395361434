from collections.abc import Sequence
from itertools import groupby
from pathlib import Path

import click
from attrs import astuple, fields

from cli.arguments.help_sections import Command
from cli.commands.prices_infer import infer
from cli.options import known_at_option, ledger_option, output_options, prices_option
from cli.session import Session, with_session
from cli.terminal.messages import READER, say
from cli.terminal.output import Output
from domain.errors import InputError
from domain.translation import marked, tr, use_catalogue
from projections.prices import PriceFigure

_CSV = [field.name for field in fields(PriceFigure)]
_file_argument = click.argument("file", type=click.Path(readable=False), metavar="FILE|example")


class _ShowsByDefault(click.Group):
    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        chosen = args and args[0] in (*self.commands, *ctx.help_option_names)
        completing = ctx.resilient_parsing and not args
        return super().parse_args(ctx, args if chosen or completing else ["show", *args])


@click.group("prices", cls=_ShowsByDefault)
def command() -> None:
    """Show, infer, check and add price lists. With no subcommand, show.

    \b
    Example:
      tefter prices standardica
      tefter prices infer bill.csv --tariff ekstra-15 --output prices.toml
      tefter prices template eronet --output prices.toml
      tefter prices check prices.toml
      tefter prices add prices.toml
    """


command.add_command(infer)


@command.command(cls=Command)
@click.argument("name", required=False)
@click.option("--at", metavar="DATE", help="Only what is in force then. Default: every date.")
@ledger_option
@known_at_option
@prices_option
@output_options()
@with_session
def show(session: Session, name: str | None, at: str | None) -> None:
    """Show the figures in force, with their sources.

    NAME keeps one operator, tariff, plan or option. Prices are in KM with VAT.

    \b
    Example:
      tefter prices show ekstra-15 --prices prices.toml --at 2026-06-01
    """
    prices, out = session.stored_ledger.prices(name, at=at, known_at=session.known_at), session.out
    if out.format == "json":
        out.json(prices)
    elif out.format == "csv":
        _print_csv(session, prices.figures, prices.caveats)
    else:
        heading = (
            marked("Figures in force on {day}, with VAT. Lists: {lists}.")
            if prices.day
            else marked("Figures in force, with VAT. Lists: {lists}.")
        )
        out.paragraph(tr(heading, day=prices.day, lists="; ".join(prices.lists)))
        _print_figures(out, prices.figures)
        _print_unknown(out, prices.unknown)
        if prices.unknown:
            out.paragraph(
                tr("Supply them with `tefter prices template OPERATOR --output prices.toml`.")
            )
        out.caveats(prices.caveats)


@command.command(cls=Command)
@_file_argument
@ledger_option
@prices_option
@output_options()
@with_session
def check(session: Session, file: str) -> None:
    """Show how a price list is read, and what it leaves unknown.

    \b
    Example:
      tefter prices check prices.toml
    """
    if session.output and session.output.resolve() == Path(file).resolve():
        raise InputError(
            tr("--output {output} is also an input. Write to another file.", output=session.output)
        )
    found, out = session.stored_ledger.check_prices(file), session.out
    if out.format == "json":
        out.json(found)
    elif out.format == "csv":
        _print_csv(session, found.figures, found.warnings)
    else:
        out.line(
            tr(
                "{file} loads. Figures: {count}. Left blank: {blanks}. Prices are shown with VAT.",
                file=found.file,
                count=len(found.figures),
                blanks=found.blanks,
            ),
            bold=True,
        )
        _print_figures(out, found.figures)
        _print_unknown(out, found.unknown)
        out.caveats(found.warnings)


@command.command(cls=Command)
@click.argument("operator", metavar="mtel|eronet|novotel|bh")
@output_options(formats=("toml",))
@with_session
def template(session: Session, operator: str) -> None:
    """Write a blank price list to fill in.

    \b
    Example:
      tefter prices template eronet --output prices.toml
    """
    with use_catalogue(READER.get()):  # a person fills it in, though a program reads it
        text = session.stored_ledger.price_template(operator)
    if session.output and session.output.is_file() and session.output.stat().st_size:
        raise InputError(
            tr(
                "{output} is already there, perhaps filled in. Name a new file.",
                output=session.output,
            )
        )
    session.out.write(text)
    if session.output:
        say(tr("Fill in {output}, then run `tefter prices check {output}`.", output=session.output))


@command.command(cls=Command)
@_file_argument
@ledger_option
@output_options(formats=("text", "json"))
@with_session
def add(session: Session, file: str) -> None:
    """Keep a price list in the ledger, for every later question.

    \b
    Example:
      tefter prices add prices.toml
    """
    ledger, out = session.stored_ledger, session.out
    added = ledger.add_prices(file)
    if out.format == "json":
        out.json({"file": file, "added": added})
    else:
        out.line(
            tr("Added {file} to the ledger.", file=file)
            if added
            else tr("The ledger already has {file}.", file=file)
        )
    for warning in ledger.check_prices(file).warnings if added else ():
        session.messages.warn(warning)


def _print_figures(out: Output, figures: Sequence[PriceFigure]) -> None:
    sources = list(dict.fromkeys(each.source for each in figures))
    dated = any(each.first_day or each.last_day for each in figures)
    for heading, group in groupby(figures, lambda each: each.heading):
        out.line()
        rows = (
            (f"  {each.key}", each.value, f"[{sources.index(each.source) + 1}]")
            + ((each.first_day, each.last_day) if dated else ())
            for each in group
        )
        out.table((heading, "", tr("Source"), *((tr("From"), tr("Until")) if dated else ())), rows)
    if sources:
        out.line()
    for number, source in enumerate(sources, 1):
        out.paragraph(source, f"[{number}] ")


def _print_unknown(out: Output, names: Sequence[str]) -> None:
    if not names:
        return
    out.line()
    out.line(tr("No list gives these prices"), bold=True)
    keys: dict[str, list[str]] = {}
    for name in names:
        *heading, key = name.split(".", 1 if name.startswith("mton.") else 2)
        keys.setdefault(".".join(heading), []).append(key)
    out.pairs((heading, ", ".join(own)) for heading, own in keys.items())


def _print_csv(session: Session, figures: Sequence[PriceFigure], notes: Sequence[str]) -> None:
    session.out.csv(_CSV, map(astuple, figures))
    for note in notes:
        session.messages.warn(note)
