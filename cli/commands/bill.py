from collections.abc import Iterator
from decimal import Decimal

import click

from cli.arguments.help_sections import Command
from cli.options import at_option, month_named, query
from cli.session import Session
from cli.terminal.output import Output, figure, km, shown
from domain.translation import marked, spoken, tr
from projections.bill import Bill
from projections.itemising import BillLine
from projections.wording import Language
from projections.wording.codes import code_in_words

_WORDS = Language()
_TITLES = {
    "issued": marked("Bill for {month}"),
    "draft": marked("Draft bill for {month}"),
    "prepaid": marked("Prepaid statement for {month}"),
}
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
        _print_bill(out, bill)
        for further in bill.further:
            out.line()
            _print_bill(out, further)
        _print_corrections(out, bill)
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


def _print_bill(out: Output, bill: Bill) -> None:
    out.line(tr(_TITLES[bill.state], month=_WORDS.month(bill.period)), bold=True)
    out.line("  ".join(filter(None, [bill.line, tr(", then ").join(bill.tariffs), bill.holder])))
    if bill.state == "draft":
        out.paragraph(
            tr("As it will be if nothing more is used after {as_of}.", as_of=shown(bill.as_of))
        )
    elif bill.state == "prepaid" and bill.at == bill.as_of:
        out.line(tr("Up to {at}.", at=shown(bill.at)))
    if bill.partial:
        out.line(
            tr("The records begin after the 1st, so earlier charges of that month are missing.")
        )
    out.line()
    header = (tr("Item"), tr("Count"), tr("Used"), tr("Free"), "KM", tr("To minimum"), tr("Clause"))
    rows = [_row(line) for line in bill.lines]
    kept = [n for n in range(len(header)) if any(row[n] for row in rows)]
    if rows:
        table = ([row[n] for n in kept] for row in rows)
        out.table([header[n] for n in kept], table, right=header[1:-1], indent="  ")
        out.line()
    out.pairs(_totals(bill))


def _row(line: BillLine) -> tuple[str, ...]:
    amount = figure(line.amount)
    if line.unpriced:
        amount = tr("{amount} + no price", amount=amount) if line.amount else tr("no price")
    return (
        line.description,
        _WORDS.figure(line.count) if line.count else "",
        *(_WORDS.quantity(line.unit, n) if line.unit and n else "" for n in (line.used, line.free)),
        amount,
        figure(line.counted or None),
        ", ".join(line.clauses),
    )


def _totals(bill: Bill) -> Iterator[tuple[str, str | None]]:
    def amount(value: Decimal | None) -> str | None:
        return None if value is None else km(value)

    least = "" if bill.complete else tr("at least ")
    sure = bill.complete and bill.earlier_complete
    if bill.counted is not None:
        minimum = amount(bill.minimum) or tr("not known")
        yield (
            tr("Minimum spend"),
            tr("{minimum}; {counted} counted toward it", minimum=minimum, counted=km(bill.counted)),
        )
    if bill.opening_balance is not None:
        most = "" if bill.earlier_complete else tr("at most ")
        yield tr("Opening balance"), most + km(bill.opening_balance)
    yield tr("Money in"), amount(bill.money_in)
    missing = (
        tr(". INCOMPLETE: no price for {missing}", missing=", ".join(bill.missing)) if least else ""
    )
    yield tr("Total"), least + km(bill.total) + missing
    yield tr("Of which VAT"), least + km(bill.vat)
    if bill.closing_balance is not None:
        yield tr("Closing balance"), ("" if sure else tr("at most ")) + km(bill.closing_balance)
    if bill.paid is not None and bill.owed is not None:
        owed = ("" if sure else tr("at least ")) + km(bill.owed)
        yield tr("Paid") if sure else tr("Set against it"), km(bill.paid)
        if bill.state == "draft":
            yield tr("Will be owed"), owed
        else:
            yield tr("Owed"), tr("{amount} on {day}", amount=owed, day=bill.as_of.date())
    yield tr("Owed from before"), amount(bill.owed_before or None)
    if bill.claimed is not None:
        differs = bill.claimed != bill.total and bill.complete
        yield (
            tr("Operator's bill"),
            km(bill.claimed) + tr("; `tefter reconcile` compares them") * differs,
        )


def _at_least(total: Decimal, complete: bool) -> str:
    return km(total) if complete else tr("at least {total}", total=km(total))


def _print_corrections(out: Output, bill: Bill) -> None:
    if bill.issued is None:
        return
    out.line()
    issued = _at_least(bill.issued.total, bill.issued.complete)
    out.line(
        tr("As issued: {issued}, booked {booked}", issued=issued, booked=shown(bill.issued.booked)),
        bold=True,
    )
    for correction in bill.corrections:
        booked = (
            tr("booked {booked}", booked=shown(correction.booked))
            if correction.booked
            else tr("not yet booked")
        )
        total = _at_least(correction.total, correction.complete)
        out.paragraph(
            tr(
                "Correction of {change:+} KM to {total}, {booked}",
                change=correction.change,
                total=total,
                booked=booked,
            ),
            "  ",
        )
        kinds = ", ".join(
            f"{code_in_words(kind)} {spoken().format_field(amount, '+')}"
            for kind, amount in correction.charges.items()
        )
        for text in (kinds, *correction.reasons):
            out.paragraph(text, "    ", "      ")
