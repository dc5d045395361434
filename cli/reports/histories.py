"""A line's history as text."""

from collections.abc import Iterator, Sequence

from attrs import asdict

from cli.terminal.output import Output, figure, shown
from domain.events.enums import Event, Kind
from domain.translation import marked, tr
from projections.history import History, HistoryEntry, with_own_charges
from projections.wording import Language
from projections.wording.codes import code_in_words

_WORDS = Language()
_NUMBERS = ("KM", "Operator", "Balance", "Change")
_SET_ASIDE = {"voided": marked("VOIDED: "), "superseded": marked("NO LONGER DUE: ")}
_FOLDED = ("Left", "Books", "Reference", "Clause")
_WIDEST_DESCRIPTION = 46


def print_history(out: Output, history: History, leave_out: Sequence[str] = ()) -> None:
    """A column with nothing in it is left out too."""
    out.line(tr("History of {line}", line=history.line), bold=True)
    if not history.entries:
        out.line(tr("Nothing happened in that period."))
        return
    balance = marked("Balance") if history.balance_known else marked("Change")
    if history.opening_balance:
        out.line(
            tr(
                "{balance} brought forward: {opening_balance} KM",
                balance=tr(balance),
                opening_balance=figure(history.opening_balance),
            )
        )
    header = (
        *(marked("When"), marked("What"), "KM", marked("Operator"), balance),
        *(marked("Left"), marked("Clause"), marked("Books"), marked("Reference")),
    )
    rows = list(_rows(history))
    kept = [n for n, name in enumerate(header) if name not in leave_out and any(r[n] for r in rows)]
    out.line()
    table = ([row[n] for n in kept] for row in rows)
    right, fold = [*map(tr, _NUMBERS)], [*map(tr, _FOLDED)]
    out.table([tr(header[n]) for n in kept], table, right, fold=fold, widest=_WIDEST_DESCRIPTION)
    if history.booked_through:
        out.line()
        out.paragraph(
            tr(
                "Closed through {booked_through}. A provisional outcome is one that no close "
                "has booked, and one marked superseded will be reversed by the next.",
                booked_through=shown(history.booked_through),
            )
        )


def _rows(history: History) -> Iterator[tuple[str, ...]]:
    left = None
    for entry in with_own_charges(history.entries):
        # What a new month or period gives in place of a forfeit shows on the row after it.
        now = None if entry.event == Event.FORFEITED else entry.left
        changed = now is not None and now != left and (left or _left(entry))
        left = now or left
        what = tr(_SET_ASIDE.get(entry.state, "")) + entry.description
        shows_state = history.booked_through and entry.state not in ("recorded", "voided")
        yield (
            *(shown(entry.at), what, _change(entry), figure(entry.charged), figure(entry.balance)),
            (_left(entry) or tr("nothing")) if changed else "",
            entry.clause or "",
            code_in_words(entry.state) if shows_state else "",
            entry.reference or "",
        )


def _change(entry: HistoryEntry) -> str:
    if entry.kind == Kind.UNPRICED:
        return "?"
    return ("+" if entry.change and entry.change > 0 else "") + figure(entry.change)


def _left(entry: HistoryEntry) -> str:
    return _WORDS.allowance(asdict(entry.left)) if entry.left else ""
