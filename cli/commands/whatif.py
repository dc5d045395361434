import click

from cli.arguments.help_sections import Command
from cli.options import query
from cli.reports.effects import OUTCOME_COLUMNS, outcome_row, print_effect, print_facts
from cli.session import Session
from cli.terminal.output import Output, figure, km, shown
from domain.translation import tr
from projections.whatif.costing import Alternative
from projections.whatif.leaving import Leaving
from projections.whatif.tariffs import TariffComparison
from projections.whatif.without import Without
from projections.wording.codes import code_in_words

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
            _print_comparison(out, report)
        elif isinstance(report, Leaving):
            _print_leaving(out, report)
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


def _print_comparison(out: Output, report: TariffComparison) -> None:
    out.line(
        tr(
            "{line}  {first} to {last}",
            line=report.line,
            first=report.start.date(),
            last=report.end.date(),
        ),
        bold=True,
    )
    out.paragraph(_conclusion(report))
    everything = (report.actual, *report.alternatives)
    ranked = sorted((e for e in everything if e.cost is not None), key=lambda e: e.cost or 0)
    if ranked:
        out.line()
        header = (tr("On"), tr("Cost"), tr("Saving"), tr("Rests on"), "")
        out.table(header, map(_ranked_row, ranked), right=(tr("Cost"), tr("Saving")), indent="  ")
    if others := [each for each in everything if each.cost is None]:
        out.line()
        out.line(tr("  Not ranked"), bold=True)
        out.pairs((each.name, each.reason) for each in others)


def _conclusion(report: TariffComparison) -> str:
    best = report.alternatives[0] if report.alternatives else None
    if best is None or best.cost is None:
        return tr("No alternative can be ranked.")
    text = tr("{name} would have cost {cost}", name=best.name, cost=km(best.cost))
    if len(report.alternatives) > 1:
        some = "" if report.alternatives[-1].cost is not None else tr(" that can be ranked")
        text = tr(
            "The cheapest alternative{some} is {name}, at {cost}",
            some=some,
            name=best.name,
            cost=km(best.cost),
        )
    if best.saving is not None:
        amount = km(abs(best.saving))
        if best.saving > 0:
            text += tr(": {amount} less than the history as it was", amount=amount)
        elif best.saving:
            text += tr(": {amount} more than the history as it was", amount=amount)
        else:
            text += tr(": the same as the history as it was")
    return text + (tr(", but with some data slowed.") if best.slowed_kb else ".")


def _ranked_row(each: Alternative) -> tuple[object, ...]:
    basis = code_in_words(each.basis.replace("_", " "))
    return each.name, figure(each.cost), figure(each.saving), basis, "; ".join(each.notes)


def _print_leaving(out: Output, report: Leaving) -> None:
    doing = tr("Switching to {to}", to=report.to) if report.to else tr("Leaving")
    out.line(f"{report.line}  {report.tariff}", bold=True)
    clause = f" [{report.clause}]" if report.clause else ""
    if report.refused:
        out.paragraph(
            tr(
                "{doing} on {day}: {why}.",
                doing=doing,
                day=report.at.date(),
                why=report.refused + clause,
            )
        )
        return
    cost = tr("an amount that is not known") if report.cost is None else km(report.cost)
    out.paragraph(tr("{doing} on {at} costs {cost}.", doing=doing, at=report.at.date(), cost=cost))
    out.line()
    penalty = tr("unknown") if report.penalty is None else km(report.penalty)
    unknown = tr("unknown") if report.months else None
    others = ", ".join(
        tr("{v} with --reading {k}", v=km(v), k=k) for k, v in report.by_reading.items()
    )
    out.pairs(
        [
            (
                tr("Commitment"),
                report.commitment_ends
                and tr("free from {commitment_ends}", commitment_ends=report.commitment_ends),
            ),
            (tr("Subsidy"), report.subsidy and km(report.subsidy)),
            (
                tr("Remaining minimums"),
                _remaining(report) if report.remaining_minimums else unknown,
            ),
            (
                tr("Penalty"),
                f"{penalty}. {report.rule}{clause}",
            ),
            (tr("Other reading"), others or None),
            (tr("Instalments due"), km(report.instalments) if report.instalments else None),
            (
                tr("Final bill"),
                report.final_bill
                and tr("{final_bill}, with the month's charges", final_bill=km(report.final_bill)),
            ),
            (tr("Balance after"), tr("unknown") if report.balance is None else km(report.balance)),
            *((tr("Also"), each) for each in report.forfeited),
        ]
    )


def _remaining(report: Leaving) -> str:
    """As in "15/30 + 5 + 9/31 months at 29.25"."""
    parts: list[str | int] = []
    for month in report.months:
        if month.days < month.of:
            parts.append(f"{month.days}/{month.of}")
        elif parts and isinstance(parts[-1], int):
            parts[-1] += 1
        else:
            parts.append(1)
    months = " + ".join(map(str, parts))
    return tr(
        "{total} KM = ({months}) months × {minimum}",
        total=report.remaining_minimums,
        months=months,
        minimum=report.months[0].minimum,
    )
