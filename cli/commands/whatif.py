import click

from cli.arguments.help_sections import Command
from cli.options import query
from cli.reports.alternatives import print_comparison, print_leaving
from cli.reports.effects import OUTCOME_COLUMNS, outcome_row, print_effect, print_facts
from cli.session import Session
from cli.terminal.output import Output, shown
from domain.translation import tr
from projections.whatif.leaving import Leaving
from projections.whatif.tariffs import TariffComparison
from projections.whatif.without import Without

_ALTERNATIVE = (
    "name",
    "tariff",
    "plan",
    "status",
    "cost",
    "saving",
    "basis",
    "slowed_kb",
    "reason",
)
_LEAVING = (
    *("line", "at", "tariff", "to", "refused", "commitment_ends", "cost", "penalty", "subsidy"),
    *("remaining_minimums", "instalments", "final_bill", "balance", "clause", "rule"),
)


@click.command("whatif", cls=Command)
@click.option(
    "--on",
    metavar="NAME",
    multiple=True,
    help='A tariff, a plan, TARIFF+PLAN, or "all" for every operator\'s. May repeat. '
    "Default: all that the line's operator offers.",
)
@click.option("--from", "start", metavar="TIME", help="Switch then, and count from then.")
@click.option("--to", "--at", "end", metavar="TIME", help="Count up to then.")
@click.option("--leave", metavar="DATE", help="The cost of ending the contract on that day.")
@click.option("--switch", metavar="DATE", help="The cost of switching that day to the tariff --on.")
@click.option(
    "--without", metavar="FACT", multiple=True, help="An id, a reference or FILE:ROW. May repeat."
)
@query()
def command(
    session: Session,
    on: tuple[str, ...],
    start: str | None,
    end: str | None,
    leave: str | None,
    switch: str | None,
    without: tuple[str, ...],
) -> None:
    """Replay the line on other tariffs and plans, with another last day, or without a fact.

    \b
    Example:
      tefter whatif history.csv
      tefter whatif --line 065123456 --on dopuna-m --on xynet+xy-plan
      tefter whatif --line 063123456 --leave 2026-09-30
      tefter whatif --line 063123456 --switch 2026-09-01 --on ekstra-15
      tefter whatif history.csv --without history.csv:7
    """
    if sum(map(bool, (leave, switch, without, start))) > 1:
        raise click.UsageError(tr("Give only one of --leave, --switch, --without and --from."))
    if switch and len(on) != 1:
        raise click.UsageError(tr("--switch needs the new tariff: give --on once."))
    if (on and (leave or without)) or (end and (leave or switch)):
        raise click.UsageError(
            tr("--leave takes no --on or --to, --switch no --to, --without no --on.")
        )
    ledger, line, known_at = session.ledger, session.line, session.known_at
    report: TariffComparison | Leaving | Without
    if leave or switch:
        new = next(iter(on), None)
        report = ledger.whatif_leaving(line, at=leave or switch, on=new, known_at=known_at)
    elif without:
        report = ledger.whatif_without(line, facts=without, at=end, known_at=known_at)
    else:
        report = ledger.whatif(line, on=on, start=start, end=end, known_at=known_at)
    _print(session, report)


def _print(session: Session, report: TariffComparison | Leaving | Without) -> None:
    out = session.out
    if out.format == "json":
        out.json(report)
    elif out.format == "csv":
        _print_csv(out, report)
        for caveat in report.caveats:
            session.messages.warn(caveat)
    else:
        if isinstance(report, TariffComparison):
            print_comparison(out, report)
        elif isinstance(report, Leaving):
            print_leaving(out, report)
        else:
            out.line(
                tr("{line}  as of {at}, without", line=report.line, at=shown(report.at)), bold=True
            )
            print_facts(out, report.facts)
            print_effect(out, report.effect, (tr("With"), tr("Without")))
        out.caveats(report.caveats)


def _print_csv(out: Output, report: TariffComparison | Leaving | Without) -> None:
    if isinstance(report, TariffComparison):
        rows = (
            (report.line, *(getattr(each, key) for key in _ALTERNATIVE), "; ".join(each.notes))
            for each in (report.actual, *report.alternatives)
        )
        out.csv(("line", *_ALTERNATIVE, "notes"), rows)
    elif isinstance(report, Leaving):
        out.csv(_LEAVING, [[getattr(report, key) for key in _LEAVING]])
    else:
        moved = ((report.line, *outcome_row(each)) for each in report.effect.outcomes)
        out.csv(("line", *OUTCOME_COLUMNS), moved)
