from itertools import groupby

import click

from cli.arguments.help_sections import Command
from cli.options import output_options
from cli.session import Session, with_session
from cli.terminal.output import Output
from domain.translation import marked, tr
from projections.clauses import ClauseSummary, ReadingSummary, TermsSummary

_ROLES = {
    "money": marked("bears on money"),
    "applied": marked("applied"),
    "outside": marked("not a ledger's matter"),
}
_CSV = ("clause", "role", "says", "says_bs", "ledger", "readings", "assumptions")


@click.command("terms", cls=Command)
@click.argument("about", nargs=-1, metavar="[TEXT [CLAUSE] | WORDS]")
@click.option("--readings", is_flag=True, help="Only the readings and the assumptions.")
@output_options()
@with_session
def command(session: Session, about: tuple[str, ...], readings: bool) -> None:
    """Show the clauses in our own words, and what the ledger does with each.

    The texts are dopuna, optimum, ekstra, novotel and mton. The operators' own are the authority.

    \b
    Example:
      tefter terms dopuna 11
      tefter terms penalty
      tefter terms --readings
    """
    terms, out = session.stored_ledger.terms(" ".join(about) or None), session.out
    if out.format == "json":
        choices = {"readings": terms.readings, "assumptions": terms.assumptions}
        out.json(choices if readings else terms)
    elif out.format == "csv" and readings:
        out.csv(("kind", "name", "clause", "value", "meaning"), _choice_rows(terms))
    elif out.format == "csv":
        out.csv(_CSV, map(_clause_row, terms.clauses))
    else:
        if not readings:
            _print_clauses(out, terms.clauses)
        _print_choices(out, terms)
        out.line(tr("These are summaries. The operator's own text is the authority."), dim=True)


def _print_clauses(out: Output, clauses: tuple[ClauseSummary, ...]) -> None:
    for (operator, title, since), group in groupby(
        clauses, lambda each: (each.operator, each.title, each.in_force_from)
    ):
        dated = tr("in force from {day}", day=since) if since else tr("undated")
        out.paragraph(f"{operator}: {title} ({dated})", bold=True)
        for clause in group:
            out.line()
            out.line(f"[{clause.clause}] {tr(_ROLES[clause.role])}", bold=True)
            out.pairs(
                [
                    (tr("Says"), clause.says),
                    (tr("Ledger", "what it does"), clause.ledger),
                    (tr("Readings"), ", ".join(clause.readings) or None),
                    (tr("Assumes"), ", ".join(clause.assumptions) or None),
                ]
            )
        out.line()


def _print_choices(out: Output, terms: TermsSummary) -> None:
    if terms.readings:
        out.line(
            tr("Readings: the terms allow two answers. Pick with --reading NAME=VALUE."), bold=True
        )
        for reading in terms.readings:
            _print_reading(out, reading)
        out.line()
    if terms.assumptions:
        out.line(
            tr("Assumptions: our own choices where the terms or records are silent."), bold=True
        )
        out.pairs(terms.assumptions.items())
        out.line()


def _print_reading(out: Output, reading: ReadingSummary) -> None:
    out.paragraph(f"{reading.name} [{reading.clause}] {reading.question}", "  ")
    for place, (value, meaning) in enumerate(reading.values.items()):
        label = value if place else tr("{value} (default)", value=value)
        out.paragraph(meaning, f"    {label}: ")


def _clause_row(clause: ClauseSummary) -> tuple[str, ...]:
    words = (clause.clause, clause.role, clause.says, clause.says_bs, clause.ledger)
    return (*words, " ".join(clause.readings), " ".join(clause.assumptions))


def _choice_rows(terms: TermsSummary) -> list[tuple[str, ...]]:
    rows: list[tuple[str, ...]] = [
        ("reading", reading.name, reading.clause, value, meaning)
        for reading in terms.readings
        for value, meaning in reading.values.items()
    ]
    return rows + [("assumption", name, "", "", text) for name, text in terms.assumptions.items()]
