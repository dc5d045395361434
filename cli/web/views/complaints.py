"""The register of complaints: the queue, and one complaint from its receipt to its refund."""

from flask import Blueprint, abort, request
from flask.typing import ResponseReturnValue
from werkzeug.wrappers import Response

from cli.web.pages import asked, body_of, desk, go_to, has_lines, ledger, page, submitted, today
from domain.translation import spoken, tr

# An id such as 41/26 is free text, so it is an argument and not a part of the path.
views = Blueprint("complaints", __name__, url_prefix="/complaints")
_A_PAGE = 100


@views.get("")
def queue() -> str:
    is_all, first, has_records = bool(asked("all")), request.args.get("first", 0, int), has_lines()
    listed = ledger().complaints.list(settled=is_all) if has_records else []
    return page(
        "queue.html",
        complaints=listed[first : first + _A_PAGE],
        later=first + _A_PAGE if listed[first + _A_PAGE :] else None,
        is_all=is_all,
        has_records=has_records,
    )


@views.get("/new")
def receive(problem: str | None = None) -> str:
    return page("receive.html", today=today(), problem=problem)


@views.post("/new")
def record_receipt() -> ResponseReturnValue:
    def act() -> Response:
        opened = ledger().complaints.open(
            request.form.get("id", "").strip(),
            request.form.get("line", ""),
            at=asked("received"),
            due=asked("due"),
            start=asked("start"),
            end=asked("end"),
            by=asked("by"),
            note=asked("note"),
        )
        return go_to(".show", id=opened.id)

    return submitted(act, receive)


@views.get("/one")
def show(problem: str | None = None) -> str:
    report = ledger().complaints.show(_id())
    state = ledger().line(report.complaint.line)
    return page("complaint.html", report=report, state=state, today=today(), problem=problem)


@views.post("/one")
def act_on() -> ResponseReturnValue:
    return submitted(_refund if "amount" in request.form else _answer, show)


def _answer() -> Response:
    decided = {
        name.removeprefix("point "): decision
        for name, decision in request.form.items()
        if name.startswith("point ")
    }
    ledger().complaints.answer(
        _id(),
        at=asked("answered"),
        by=asked("by"),
        why=asked("why"),
        uphold=[name for name in decided if decided[name] == "uphold"],
        reject=[name for name in decided if decided[name] == "reject"],
    )
    desk().tell(tr("The answer is recorded."))
    return go_to(".show", id=_id())


def _refund() -> Response:
    complaint = ledger().complaints.show(_id()).complaint
    is_new = ledger().record(
        event="credit",
        line=complaint.line,
        at=asked("refunded"),
        amount=asked("amount"),
        item="refund",
        ref=complaint.id,
    )
    desk().tell(
        tr("The refund is recorded.") if is_new else tr("That refund was already recorded.")
    )
    return go_to(".show", id=complaint.id)


@views.get("/answer")
def answer() -> str:
    written = ledger().complaints.document(_id(), lang=spoken().code)
    return page("answer_page.html", id=_id(), document=body_of(written))


def _id() -> str:
    return request.args.get("id") or abort(404)
