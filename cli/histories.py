"""A line's history as text."""

from collections.abc import Iterator, Sequence

from attrs import asdict

from cli.output import Output, figure, shown
from projections.history import History, HistoryEntry, with_own_charges
from projections.wording import Language

_WORDS = Language()
_NUMBERS = ("KM", "Operator", "Balance", "Change")
_SET_ASIDE = {"voided": "VOIDED: ", "superseded": "NO LONGER DUE: "}
_FOLDED = ("Left", "Books", "Reference", "Clause")
_WIDEST_DESCRIPTION = 46


def print_history(out: Output, history: History, leave_out: Sequence[str] = ()) -> None:
    """A column with nothing in it is left out too."""
    out.line(f"History of {history.line}", bold=True)
    if not history.entries:
        out.line("Nothing happened in that period.")
        return
    balance = "Balance" if history.balance_known else "Change"
    if history.opening_balance:
        out.line(f"{balance} brought forward: {figure(history.opening_balance)} KM")
    header = ("When", "What", "KM", "Operator", balance, "Left", "Clause", "Books", "Reference")
    rows = list(_rows(history))
    kept = [n for n, name in enumerate(header) if name not in leave_out and any(r[n] for r in rows)]
    out.line()
    table = ([row[n] for n in kept] for row in rows)
    out.table([header[n] for n in kept], table, _NUMBERS, fold=_FOLDED, widest=_WIDEST_DESCRIPTION)
    if history.booked_through:
        out.line()
        out.paragraph(
            f"Closed through {shown(history.booked_through)}. A provisional outcome is one that no "
            "close has booked, and one marked superseded will be reversed by the next."
        )


def _rows(history: History) -> Iterator[tuple[str, ...]]:
    left = None
    for entry in with_own_charges(history.entries):
        # What a new month or period gives in place of a forfeit shows on the row after it.
        now = None if entry.event == "forfeited" else entry.left
        changed = now is not None and now != left and (left or _left(entry))
        left = now or left
        what = _SET_ASIDE.get(entry.state, "") + entry.description
        shows_state = history.booked_through and entry.state not in ("recorded", "voided")
        yield (
            *(shown(entry.at), what, _change(entry), figure(entry.charged), figure(entry.balance)),
            (_left(entry) or "nothing") if changed else "",
            entry.clause or "",
            entry.state if shows_state else "",
            entry.reference or "",
        )


def _change(entry: HistoryEntry) -> str:
    if entry.kind == "unpriced":
        return "?"
    return ("+" if entry.change and entry.change > 0 else "") + figure(entry.change)


def _left(entry: HistoryEntry) -> str:
    return _WORDS.allowance(asdict(entry.left)) if entry.left else ""
