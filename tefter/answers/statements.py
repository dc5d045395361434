"""One line's history, its bills, and the explanation of a figure."""

from datetime import date
from typing import TYPE_CHECKING

from domain.calendar import Instant, day_of
from domain.errors import InputError
from domain.line.timeline import Timeline
from domain.translation import tr
from tefter import periods
from tefter.access import LedgerAccess
from tefter.periods import When
from tefter.view import View

if TYPE_CHECKING:
    from projections.bill import Bill
    from projections.explanation.report import Explanations
    from projections.history import History


def line_history(
    access: LedgerAccess, line: str | None, *, start: When, end: When, known_at: When
) -> "History":
    from domain.replay import run
    from projections.history import history
    from projections.wording import words_for

    view = access.view(known_at)
    timeline, (first, last) = view.timeline(line), periods.period(start, end)
    replayed = run(timeline, view.rules, last or _booked_horizon(view, timeline))
    words = words_for(view.rules.prices)
    return history(replayed, view.books(timeline), words, first, last)


def line_bill(
    access: LedgerAccess, line: str | None, *, period: str | date | None, at: When, known_at: When
) -> "Bill":
    from projections.bill import bill_of, month
    from projections.wording import words_for

    view, moment = access.view(known_at), periods.instant(at)
    timeline, words = view.timeline(line), words_for(view.rules.prices)
    day = periods.month(period) if period else moment and day_of(moment)
    found = month(timeline, view.rules, words, day, moment or _booked_horizon(view, timeline))
    return bill_of(found, view.books(timeline), words)


def explain(
    access: LedgerAccess,
    line: str | None,
    what: str | None,
    *,
    on: When,
    at: When,
    known_at: When,
    most: int,
) -> "Explanations":
    from projections.explanation.answers import answer
    from projections.wording import words_for

    if most < 1:
        raise InputError(
            tr("At most {most} explanations would be none. Ask for 1 or more.", most=most)
        )
    view = access.judging_view(known_at, line)
    timeline, what = view.timeline(line), what and what.strip()
    is_time = what and periods.names_a_time(what)
    if is_time and on is None and not timeline.named(what or ""):
        what, on = None, what
    span = None if on is None else periods.span(on)
    moment = periods.instant(at) or _booked_horizon(view, timeline)
    words = words_for(view.rules.prices)
    return answer(timeline, view.rules, words, what or None, span, moment, most)


def _booked_horizon(view: View, timeline: Timeline) -> Instant | None:
    """How far a close has taken the line, if that is beyond its last fact."""
    books = view.books(timeline)
    if books.through is None:
        return None
    booked = max([books.through, *(each.at for each in books.in_force)])
    reached = (max(fact.at, getattr(fact, "received", None) or 0) for fact in timeline.facts)
    return booked if booked > max(reached, default=0) else None
