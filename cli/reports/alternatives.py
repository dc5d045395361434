"""What other tariffs, or leaving, would cost, as text."""

from cli.terminal.output import Output, figure, km
from domain.translation import tr
from projections.whatif.costing import Alternative
from projections.whatif.leaving import Leaving
from projections.whatif.tariffs import TariffComparison
from projections.wording.codes import code_in_words


def print_comparison(out: Output, report: TariffComparison) -> None:
    out.line(
        tr(
            "{line}  {first} to {last}",
            line=report.line,
            first=report.start.date(),
            last=report.end.date(),
        ),
        bold=True,
    )
    out.paragraph(comparison_conclusion(report))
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


def comparison_conclusion(report: TariffComparison) -> str:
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


def print_leaving(out: Output, report: Leaving) -> None:
    out.line(f"{report.line}  {report.tariff}", bold=True)
    out.paragraph(leaving_conclusion(report))
    if not report.refused:
        out.line()
        out.pairs(leaving_working(report))


def leaving_conclusion(report: Leaving) -> str:
    doing = tr("Switching to {to}", to=report.to) if report.to else tr("Leaving")
    if report.refused:
        why = report.refused + _cited(report)
        return tr("{doing} on {day}: {why}.", doing=doing, day=report.at.date(), why=why)
    cost = tr("an amount that is not known") if report.cost is None else km(report.cost)
    if report.most_cost is not None:
        cost = tr("at most {total}", total=km(report.most_cost))
    return tr("{doing} on {at} costs {cost}.", doing=doing, at=report.at.date(), cost=cost)


def _cited(report: Leaving) -> str:
    return f" [{report.clause}]" if report.clause else ""


def leaving_working(report: Leaving) -> list[tuple[str, object]]:
    penalty = tr("unknown") if report.penalty is None else km(report.penalty)
    unknown = tr("unknown") if report.months else None
    others = ", ".join(
        tr("{v} with --reading {k}", v=km(v), k=k) for k, v in report.by_reading.items()
    )
    return [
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
            f"{penalty}. {report.rule}{_cited(report)}",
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
