"""Finding a line, and its state, history, bills, explanations and what-ifs."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from flask import Blueprint, request
from flask.typing import ResponseReturnValue

from cli.reports import alternatives, bills, summaries
from cli.web.pages import asked, go_to, ledger, page, today
from domain.translation import text_of, tr
from tefter import InputError

if TYPE_CHECKING:
    from projections.summary import LineSummary

views = Blueprint("lines", __name__, url_prefix="/lines")
_LINES_A_PAGE, _ENTRIES_A_PAGE = 25, 300


def line_page(template: str, state: "LineSummary", /, **values: Any) -> str:
    return page(template, state=state, line=state.line, **values)


def months_of(line: str) -> tuple[str, ...]:
    try:
        return ledger().bill(line).periods
    except InputError:  # it has no tariff yet
        return ()


@views.get("")
def search() -> ResponseReturnValue:
    text, after = asked("q") or "", asked("after") or ""
    found = ledger().find_lines(text, after=after, most=_LINES_A_PAGE + 1)
    if text and not after and len(found) == 1:
        return go_to(".state", line=found[0].line)
    return page("search.html", text=text, lines=found, most=_LINES_A_PAGE)


@views.get("/<line>")
def state(line: str) -> str:
    found = ledger().line(line, at=asked("at"))
    pairs = summaries.state_of(found, ledger().words().title)
    return line_page(
        "state.html", found, pairs=[(tr("Status"), summaries.status_of(found)), *pairs]
    )


@views.get("/<line>/history")
def history(line: str) -> str:
    months = months_of(line)
    month = asked("month") or next(reversed(months), None)
    found = ledger().history(line, start=month, end=month)
    entries, first = found.rows, request.args.get("first", 0, int)
    return line_page(
        "history.html",
        ledger().line(line),
        history=found,
        entries=entries[first : first + _ENTRIES_A_PAGE],
        earlier=max(first - _ENTRIES_A_PAGE, 0) if first > 0 else None,
        later=first + _ENTRIES_A_PAGE if entries[first + _ENTRIES_A_PAGE :] else None,
        month=month,
        months=months,
    )


@views.get("/<line>/bill")
def bill(line: str) -> str:
    found, problem = _tried(lambda: ledger().bill(line, period=asked("month")))
    return line_page("bill.html", ledger().line(line), bill=found, bills=bills, problem=problem)


@views.get("/<line>/why")
def why(line: str) -> str:
    what, on, at = asked("what"), asked("on"), asked("at")
    found, problem = _tried(lambda: ledger().explain(line, what, on=on, at=at))
    return line_page("why.html", ledger().line(line), found=found, problem=problem)


@views.get("/<line>/whatif")
def whatif(line: str) -> str:
    day = asked("day") or today()
    leaving, not_left = _tried(lambda: ledger().whatif_leaving(line, at=day, on=asked("to")))
    compared, not_compared = _tried(lambda: ledger().whatif(line, on=asked("on") or ()))
    return line_page(
        "whatif.html",
        ledger().line(line),
        day=day,
        tariffs=ledger().tariffs(),
        leaving=leaving,
        not_left=not_left,
        compared=compared,
        not_compared=not_compared,
        said=alternatives,
    )


def _tried(question: Callable[[], object]) -> tuple[object, str | None]:
    """Return the answer, or else why there is none."""
    try:
        return question(), None
    except InputError as error:
        return None, text_of(error)
