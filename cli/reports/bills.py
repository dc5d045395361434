"""A bill or a prepaid statement as text."""

from collections.abc import Iterator
from decimal import Decimal

from cli.terminal.output import Output, figure, km, shown
from domain.translation import marked, spoken, tr
from projections.bill import Bill
from projections.itemising import BillLine
from projections.wording import Language
from projections.wording.codes import code_in_words

_WORDS = Language()
BILL_TITLES = {
    "issued": marked("Bill for {month}"),
    "draft": marked("Draft bill for {month}"),
    "prepaid": marked("Prepaid statement for {month}"),
}


def print_bill(out: Output, bill: Bill) -> None:
    out.line(tr(BILL_TITLES[bill.state], month=_WORDS.month(bill.period)), bold=True)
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
    rows = [item_row(line) for line in bill.lines]
    kept = [n for n in range(len(header)) if any(row[n] for row in rows)]
    if rows:
        table = ([row[n] for n in kept] for row in rows)
        out.table([header[n] for n in kept], table, right=header[1:-1], indent="  ")
        out.line()
    out.pairs(bill_totals(bill))


def item_row(line: BillLine) -> tuple[str, ...]:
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


def bill_totals(bill: Bill) -> Iterator[tuple[str, str | None]]:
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


def print_corrections(out: Output, bill: Bill) -> None:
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
