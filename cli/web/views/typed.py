"""Short forms for an invoice or a contract that exists only on paper.

What is typed becomes a small file, so the readers check it and it is taken back as any file is.
"""

import json
import re
from calendar import monthrange
from collections.abc import Iterator
from datetime import datetime

from flask import Blueprint
from flask.typing import ResponseReturnValue
from werkzeug.wrappers import Response

from cli.web.pages import asked, desk, go_to, ledger, page, submitted
from cli.web.views.files import text_file
from domain.translation import is_message, marked, tr
from tefter import BadRowsError, InputError, Ledger, NamedFile, ReadOptions

views = Blueprint("typed", __name__)

# By field: its label in the form, and the words by which the invoice reader knows the item.
_USUAL_ITEMS = {
    "fee": (marked("Monthly fee", "invoice form"), "Mjesečna pretplata"),
    "minimum": (marked("Minimum spend", "invoice form"), "Minimalna potrošnja"),
    "included": (
        marked("Covered by the minimum", "invoice form"),
        "Uključeno u minimalnu potrošnju",
    ),
    "call": (marked("Calls", "invoice form"), "Pozivi"),
    "sms": (marked("SMS", "invoice form"), "SMS"),
    "data": (marked("Internet", "invoice form"), "Podatkovni promet"),
}
_OTHER_ITEMS = {
    "roaming": (marked("Roaming", "invoice form"), "Roaming"),
    "international": (marked("Calls abroad", "invoice form"), "Međunarodni pozivi"),
    "premium": (marked("Premium services", "invoice form"), "Usluge s dodatnom vrijednošću"),
    "option": (marked("Options", "invoice form"), "Opcije"),
    "discount": (marked("Discount", "invoice form"), "Popust"),
    "instalment": (marked("Instalment for a device", "invoice form"), "Rata"),
    "penalty": (marked("Penalty for leaving", "invoice form"), "Naknada za raskid"),
    "interest": (marked("Interest", "invoice form"), "Kamata"),
    "other": (marked("Anything else", "invoice form"), "Ostalo"),
}
_OF_SUMS = ("invoice_sum", "invoice_vat", "invoice_total")
_DOES_NOT_ADD_UP = marked(
    "The items do not add up to the total. Look for one that you left out or mistyped, and see "
    "whether they are printed with VAT."
)
_DEDUCTED = ("included", "discount")
_AMOUNT = re.compile(r"(?i)([-−]?) ?(\d{1,3}(?:[. ]\d{3})+(?=,)|\d+)(?:[.,](\d\d?))? ?(?:KM)?")
# The contract's fields, by the column of a history that each fills.
_COMMIT = {
    "line": marked("Phone number"),
    "at": marked("The day it was signed"),
    "months": marked("The contract's length, in months"),
    "subsidy": marked("The subsidy on the phone, in KM"),
    "discount": marked("The monthly discount, in KM"),
    "instalments": marked("The number of instalments"),
    "instalment": marked("Each instalment, in KM"),
}
_MINIMUM = marked("The monthly minimum spend, in KM")
_TERMINATE = {"at": marked("The day it ended"), "charged": marked("The penalty charged, in KM")}


@views.get("/invoice")
def invoice(problem: str | None = None) -> str:
    return page(
        "invoice.html",
        tariffs=ledger().tariffs(),
        usual=_USUAL_ITEMS,
        others=_OTHER_ITEMS,
        asks_to_confirm=is_message(problem or "", _DOES_NOT_ADD_UP),
        year=datetime.now().astimezone().year,
        problem=problem,
    )


@views.post("/invoice")
def take_invoice() -> ResponseReturnValue:
    def act() -> Response:
        typed = text_file(tr("typed-invoice", "a file's name"), "txt", "\n".join(_invoice_lines()))
        options = ReadOptions(line=_one_line("line"))
        if not asked("is_checked"):
            _check_sums(typed, options)
        return go_to("check.verdict", line=ledger().import_files(typed, options=options).lines[0])

    return submitted(act, invoice)


def _check_sums(typed: NamedFile, options: ReadOptions) -> None:
    """An item that was skipped or mistyped must not become an accusation."""
    with Ledger(desk().new_path(), on_warning=lambda _: None) as alone:
        alone.import_files(typed, options=options)
        if any(each.kind in _OF_SUMS for each in alone.reconcile().differences):
            raise InputError(tr(_DOES_NOT_ADD_UP))


def _invoice_lines() -> Iterator[str]:
    try:
        year, month = int(_one_line("year")), int(_one_line("month"))
        last_day = monthrange(year, month)[1]
    except ValueError:
        raise InputError(tr("Choose the month and the year that the invoice is for.")) from None
    yield f"Račun br. {_one_line('number')}" if asked("number") else "Račun"
    yield f"Period: 01.{month:02}.{year}. - {last_day}.{month:02}.{year}."
    yield from [f"Rok plaćanja: {_one_line('due')}"] if asked("due") else []
    yield f"Pretplatnički broj: {_one_line('line')}"
    yield f"Tarifa: {_one_line('tariff')}"
    yield "Opis\t" + ("Iznos bez PDV-a" if asked("vat") == "excluded" else "Iznos sa PDV-om")
    for name, (label, words) in (_USUAL_ITEMS | _OTHER_ITEMS).items():
        if asked(name):
            yield f"{words}\t{_amount(name, tr(label))}"
    yield "Ukupno s PDV-om\t" + _amount("total", tr("The month's total with VAT"))


def _one_line(name: str) -> str:
    return " ".join((asked(name) or "").split())


def _amount(name: str, label: str) -> str:
    """Spell it as an invoice does. What is taken off may be typed with its minus or without."""
    if not (found := _AMOUNT.fullmatch(typed := _one_line(name))):
        raise InputError(
            tr('{label}: "{typed}" is not an amount. Write it as 12,50.', label=label, typed=typed)
        )
    sign = "-" if found[1] or name in _DEDUCTED else ""
    return f"{sign}{re.sub('[. ]', '', found[2])},{found[3] or '':0<2}"


@views.get("/contract")
def contract(problem: str | None = None) -> str:
    labels = {"commit": _COMMIT, "end": _TERMINATE, "minimum": _MINIMUM}
    return page("contract.html", tariffs=ledger().tariffs(), problem=problem, **labels)


@views.post("/contract")
def take_contract() -> ResponseReturnValue:
    return submitted(_take_contract, contract)


def _take_contract() -> Response:
    minimum = asked("minimum") and _amount("minimum", tr(_MINIMUM))
    rows = [{"event": "commit", **{name: asked(name) for name in _COMMIT}}]
    end = {name: asked(f"end_{name}") for name in _TERMINATE}
    if any(end.values()):
        rows.append({"event": "terminate", "line": asked("line"), **end})
    text = "".join(json.dumps({k: v for k, v in row.items() if v}) + "\n" for row in rows)
    try:
        report = ledger().import_files(
            text_file(tr("typed-contract", "a file's name"), "jsonl", text)
        )
    except BadRowsError as error:
        bad = error.rows[0]
        label = (_COMMIT if bad.row == 1 else _TERMINATE).get(bad.column, bad.column)
        value = f'"{bad.value}" ' if bad.value else ""
        raise InputError(f"{tr(label)}: {value}{bad.cause}. {bad.remedy}") from None
    line = report.lines[0]
    if ledger().line(line).tariff is None:
        ledger().set_tariff(line, _one_line("tariff"))
    if minimum:
        _add_minimum(line, minimum.removeprefix("-"))
    return go_to("check.verdict" if end["charged"] else "lines.whatif", line=line)


def _add_minimum(line: str, amount: str) -> None:
    """It becomes a price list of one price, but never replaces one that the ledger knows."""
    state = ledger().line(line)
    if f"tariffs.{state.tariff}.minimum" not in state.missing:
        desk().warn(tr("Your minimum is not used: this tariff has none, or it is already known."))
        return
    (folder := desk().new_path()).mkdir()
    path = folder / f"{state.tariff}.toml"
    path.write_text(f'[tariffs.{state.tariff}]\nminimum = "{amount}"\n', "utf-8")
    ledger().add_prices(path)
    desk().tell(
        tr(
            "That minimum now holds for every line here on {tariff}.",
            tariff=ledger().words().title(str(state.tariff)),
        )
    )
