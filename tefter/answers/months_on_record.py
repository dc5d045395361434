"""The months that a ledger has records of."""

from collections.abc import Iterable

from domain.calendar import day_of, period_of
from domain.events.facts import BillClaimed, Fact
from tefter.store.events import LINES_END
from tefter.view import View


def months_on_record(view: View, line: str | None) -> tuple[str, ...]:
    streams = (
        view.streams_tied_to(line) if line else view.store.streams("", LINES_END, view.position)
    )
    months: set[str] = set()
    for number, _ in streams:
        months |= _months_of(view.facts_on(number))
    return tuple(sorted(months))


def _months_of(facts: Iterable[Fact]) -> set[str]:
    """A bill is a record of the month that it is for."""
    return {
        fact.period if isinstance(fact, BillClaimed) else period_of(day_of(fact.at))
        for fact in facts
    }
