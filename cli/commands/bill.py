from collections.abc import Iterator

import click

from cli.arguments.help_sections import Command
from cli.options import at_option, month_named, query
from cli.reports.bills import print_bill, print_corrections
from cli.session import Session
from domain.translation import tr
from projections.bill import Bill

_CSV = (
    *("line", "period", "state", "kind", "item", "description", "count", "unit", "used", "free"),
    *("amount", "counted", "unpriced", "clauses", "basis"),
)


@click.command("bill", cls=Command)
@click.option(
    "--period",
    "--month",
    metavar="MONTH",
    callback=month_named,
    help="Such as 2026-03. Default: the last bill issued.",
)
@at_option
@query()
def command(session: Session, period: str | None, at: str | None) -> None:
    """Show a month's bill by the terms: a draft while the month runs, a statement if prepaid.

    \b
    Example:
      tefter bill contract.csv --prices example
      tefter bill --line 063123456 --period 2026-03
    """
    bill = session.ledger.bill(session.line, period=period, at=at, known_at=session.known_at)
    out = session.out
    if out.format == "json":
        out.json(bill)
    elif out.format == "csv":
        out.csv(_CSV, (row for each in (bill, *bill.further) for row in _csv_rows(each)))
        for caveat in bill.caveats:
            session.messages.warn(caveat)
    else:
        print_bill(out, bill)
        for further in bill.further:
            out.line()
            print_bill(out, further)
        print_corrections(out, bill)
        if len(bill.periods) > 1:
            out.line()
            out.line(
                tr(
                    "Other months: --period {periods} to {other_periods}",
                    periods=bill.periods[0],
                    other_periods=bill.periods[-1],
                ),
                dim=True,
            )
        out.caveats(bill.caveats)


def _csv_rows(bill: Bill) -> Iterator[tuple[object, ...]]:
    for line in bill.lines:
        yield (
            *(bill.line, bill.period, bill.state, line.kind, line.item, line.description),
            *(line.count, line.unit, line.used, line.free, line.amount, line.counted),
            *(line.unpriced, "; ".join(line.clauses), line.basis),
        )
    unpriced = sum(line.unpriced for line in bill.lines)
    for kind, name, amount in (
        ("total", tr("Total"), bill.total),
        ("vat", tr("Of which VAT"), bill.vat),
    ):
        yield (
            *(bill.line, bill.period, bill.state, kind, None, name, None, None, None, None),
            *(amount, None, unpriced, None, bill.basis),
        )
