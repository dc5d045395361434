"""Histories, bills, explanations and case files."""

import re
from datetime import date
from typing import TYPE_CHECKING

from domain.calendar import Day, Instant, day_of, end_of, month_of, start_of
from domain.errors import InputError
from domain.timeline import Timeline
from tefter.api.core import Core, When, checked_period
from tefter.view import View

if TYPE_CHECKING:
    from projections.bill import Bill
    from projections.explanation.report import Explanations
    from projections.explanation.selection import Span
    from projections.history import History
    from tefter.casefile import CaseFile

_MONTH = re.compile(r"(\d{4})[-/.](\d\d?)\.?|(\d\d?)[-/.] ?(\d{4})\.?")
_DAY = re.compile(r"\d{4}-\d\d?-\d\d?\b.*|\d\d?[./] ?\d\d?[./] ?\d{2,4}\b.*")


class Statements(Core):
    """`line` may be left out when the ledger has no other. `known_at` is as for `replay`."""

    def history(
        self,
        line: str | None = None,
        *,
        start: When = None,
        end: When = None,
        known_at: When = None,
    ) -> "History":
        """Every fact and outcome from `start` to `end`, with the balance after each.

        `end` is by default the last fact, or the last close if that is later.
        """
        from domain.replay import run
        from projections.history import history
        from projections.wording import language

        view = self._view(known_at)
        timeline, (first, last) = view.timeline(line), self._spanned(start, end)
        replayed = run(timeline, view.rules, last or _booked_horizon(view, timeline))
        words = language("en", view.rules.prices)
        return history(replayed, view.books(timeline), words, first, last)

    def bill(
        self,
        line: str | None = None,
        *,
        period: str | date | None = None,
        at: When = None,
        known_at: When = None,
    ) -> "Bill":
        """The bill for `period` ("2026-03"): a draft while it runs, a statement if prepaid.

        With no `period`, the month of `at`; with neither, the last bill issued.
        """
        from projections.bill import bill_of, month
        from projections.wording import language

        view, moment = self._view(known_at), self._instant(at)
        timeline, words = view.timeline(line), language("en", view.rules.prices)
        day = self._month(period) if period else moment and day_of(moment)
        found = month(timeline, view.rules, words, day, moment or _booked_horizon(view, timeline))
        return bill_of(found, view.books(timeline), words)

    def explain(
        self,
        line: str | None = None,
        what: str | None = None,
        *,
        on: When = None,
        at: When = None,
        known_at: When = None,
        most: int = 20,
    ) -> "Explanations":
        """Why a figure is what it is.

        `what` is a reference from `history`, a source's id, "file.csv:17" or "17", a month, day or
        minute, or a word: balance, bill, exit_fee, or an event or kind such as penalty, suspension
        or call. `on` narrows a word to a month, day or minute. With neither, the balance is
        explained and other questions are suggested. Only the first `most` matches are explained.
        """
        from projections.explanation.answers import answer
        from projections.wording import language

        if most < 1:
            raise InputError(f"At most {most} explanations would be none. Ask for 1 or more.")
        view = self._view(known_at)
        timeline, what = view.timeline(line), what and what.strip()
        is_time = what and (_MONTH.fullmatch(what) or _DAY.fullmatch(what))
        if is_time and on is None and not timeline.named(what or ""):
            what, on = None, what
        span = None if on is None else self._span(on)
        moment = self._instant(at) or _booked_horizon(view, timeline)
        words = language("en", view.rules.prices)
        return answer(timeline, view.rules, words, what or None, span, moment, most)

    def dispute(
        self,
        line: str | None = None,
        *,
        start: When = None,
        end: When = None,
        lang: str = "en",
        known_at: When = None,
    ) -> "CaseFile":
        """The case file for a line from `start` to `end`, in English ("en") or Bosnian ("bs")."""
        from tefter.casefile import case_file

        view = self._view(known_at)
        return case_file(view, view.timeline(line), lang, *self._spanned(start, end))

    def _spanned(self, start: When, end: When) -> tuple[Instant | None, Instant | None]:
        """A month, a bare date or a minute is taken whole."""
        first = None if start is None else self._span(start).first
        last = None if end is None else self._span(end).last
        return checked_period(first, last)

    def _span(self, when: When) -> "Span":
        from projections.explanation.selection import Span

        if isinstance(when, str) and _MONTH.fullmatch(when.strip()):
            first_day, next_month = month_of(self._month(when))
            return Span(start_of(first_day), end_of(next_month - 1))
        first, last = self._instant(when, end_of_day=False) or 0, self._instant(when) or 0
        to_the_minute = isinstance(when, str) and not re.search(r":\d\d:\d\d", when)
        return Span(first, last + 59 if first == last and to_the_minute else last)

    def _month(self, period: str | date) -> Day:
        if isinstance(period, str):
            found = _MONTH.fullmatch(period.strip())
            if not found or not 1 <= int(found[2] or found[3]) <= 12:
                raise InputError(f'"{period[:40]}" is not a month. Write it as 2026-03.')
            period = f"{found[1] or found[4]}-{int(found[2] or found[3]):02}-01"
        return day_of(self._instant(period) or 0)


def _booked_horizon(view: View, timeline: Timeline) -> Instant | None:
    """How far a close has taken the line, if that is beyond its last fact."""
    books = view.books(timeline)
    if books.through is None:
        return None
    booked = max([books.through, *(each.at for each in books.in_force)])
    reached = (max(fact.at, getattr(fact, "received", None) or 0) for fact in timeline.facts)
    return booked if booked > max(reached, default=0) else None
