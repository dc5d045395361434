"""The verdict on one line, the questions that it leaves open, and the letter."""

from typing import TYPE_CHECKING

from flask import Blueprint, request
from flask.typing import ResponseReturnValue
from werkzeug.wrappers import Response

from cli.web.pages import asked, body_of, desk, go_to, ledger, submitted
from cli.web.views.lines import line_page, months_of
from domain.translation import marked, spoken, tr

if TYPE_CHECKING:
    from projections.reconcile.reconciliation import Question

views = Blueprint("check", __name__, url_prefix="/lines/<line>")

# What a person may give with a yes, by its column in a history.
_LABELS = {
    "subsidy": marked("The subsidy on the phone, in KM"),
    "discount": marked("The monthly discount, in KM"),
    "amount": marked("The amount, in KM"),
    "months": marked("The contract's length, in months"),
    "since": marked("The day it was signed"),
    "until": marked("The day it ran until"),
    "at": marked("The day"),
}
_KINDS = dict.fromkeys(("subsidy", "discount", "amount"), "money") | {"months": "number"}
_KINDS |= dict.fromkeys(("since", "until", "at"), "date")
_SENDER = ("name", "address", "operator_address", "place")


@views.get("/check")
def verdict(line: str, problem: str | None = None) -> str:
    state, month = ledger().line(line), asked("month")
    shown = {"sources": ledger().sources(line), "problem": problem}
    if state.status is None and (choice := ledger().tariff_choice(line)):
        tariffs = ledger().tariffs()
        return line_page("tariff.html", state, choice=choice, tariffs=tariffs, **shown)
    return line_page(
        "verdict.html",
        state,
        **ledger().case(line, start=month, end=month),
        replies=ledger().replies(line),
        unknown={key for number, key in desk().unknown if number == state.line},
        field_labels=_LABELS,
        field_kinds=_KINDS,
        optional_fields=_optional_fields,
        month=month,
        months=months_of(line),
        **shown,
    )


def _optional_fields(question: "Question") -> tuple[str, ...]:
    """Return what a person may know better than it was presumed."""
    if "subsidy" in question.needs:
        return ("discount",)
    if len(question.facts) != 1:
        return ()
    if question.facts[0]["event"] in ("topup", "payment"):
        return ("amount", "at")
    return ("until",) if "until" in question.facts[0] else ()


@views.post("/check")
def answer(line: str) -> ResponseReturnValue:
    def act() -> Response:
        if tariff := asked("tariff"):
            ledger().set_tariff(line, tariff, balance=asked("balance"))
        elif key := asked("take_back"):
            desk().unknown.discard((ledger().line(line).line, key))
            ledger().take_back_reply(line, key)
            desk().tell(tr("Your answer is taken back."))
        else:
            _reply(line, request.form["question"], asked("reply"))
        return go_to(".verdict", line=line, month=asked("month"))

    return submitted(act, lambda problem: verdict(line, problem))


def _reply(line: str, key: str, reply: str | None) -> None:
    if reply in ("yes", "no"):
        given = {name: asked(name) for name in _LABELS if asked(name)}
        ledger().reply(line, key, yes=reply == "yes", **given)
        desk().tell(tr("Your answer is in the verdict below."))
    else:
        desk().unknown.add((ledger().line(line).line, key))
        desk().tell(tr("The verdict stays as it is, and the letter asks the operator about this."))


@views.get("/letter")
def letter(line: str) -> str:
    state, month = ledger().line(line), asked("month")
    sender = desk().senders.get(state.line, {})
    written = ledger().letter(line, start=month, end=month, lang=spoken().code, **sender)
    document = written and body_of(written)
    return line_page(
        "letter_page.html", state, letter=written, document=document, sender=sender, month=month
    )


@views.post("/letter")
def fill_in(line: str) -> Response:
    typed = {name: request.form[name].strip() for name in _SENDER if asked(name)}
    desk().senders[ledger().line(line).line] = typed
    return go_to(".letter", line=line, month=asked("month"), _anchor=asked("then"))


@views.get("/case")
def case_file(line: str) -> str:
    month = asked("month")
    written = ledger().dispute(line, start=month, end=month, lang=spoken().code)
    return line_page("case_page.html", ledger().line(line), document=body_of(written))
