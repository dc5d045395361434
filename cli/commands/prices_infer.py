"""`tefter prices infer`."""

from contextlib import suppress
from pathlib import Path

import click
from attrs import astuple, fields

from cli.arguments.help_sections import Command
from cli.options import fleet_options, query
from cli.session import Session
from cli.terminal.messages import say
from domain.errors import InputError
from domain.events.enums import Basis
from domain.translation import tr


@click.command(cls=Command)
@fleet_options
@query()
def infer(session: Session, workers: int, scheduler: str | None) -> None:
    """Write the price list that the operator's own charges show.

    It gives the prices that no other list does. Each figure says how many records bear it out, and
    what they do not tell is left blank. Check it against the operator's published list.

    \b
    Example:
      tefter prices infer bill.csv --tariff ekstra-15 --output prices.toml
    """
    from projections.inference.inferred_list import InferredFigure

    if session.output:
        _refuse_to_replace_a_typed_list(session.output)
    found = session.ledger.infer_prices(
        session.line, known_at=session.known_at, workers=workers, scheduler=scheduler
    )
    out = session.out
    if out.format == "json":
        out.json(found)
    elif out.format == "csv":
        out.csv([field.name for field in fields(InferredFigure)], map(astuple, found.figures))
    else:
        out.write(found.price_list)
    told = sum(bool(figure.fitting) for figure in found.figures)
    if not told:
        session.messages.warn(
            tr(
                "The records show no price that is not already known. A price takes at least five "
                "records with the operator's charge, and nine in ten of them must fit."
            )
        )
    elif session.output and out.format == "text":
        say(
            tr(
                "Wrote {output}. Figures found: {told:,}. Left blank: {blank:,}. Check them "
                "against the operator's published list, then pass --prices {output}.",
                output=session.output,
                told=told,
                blank=len(found.figures) - told,
            )
        )


def _refuse_to_replace_a_typed_list(path: Path) -> None:
    from tefter.price_lists import load

    held = None
    with suppress(InputError):
        held = load(path) if path.is_file() else None
    if held and held.basis is not Basis.INFERRED and any(each.figures for each in held.layers):
        raise InputError(
            tr("{output} is already there, perhaps filled in. Name a new file.", output=path)
        )
