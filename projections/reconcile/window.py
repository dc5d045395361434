"""The part of a line's history that a verdict reports on."""

from collections.abc import Iterable
from typing import NamedTuple, TypeVar

from domain.calendar import NEVER, Instant, day_of, first_day, month_of, period_of, start_of
from domain.events.facts import BillClaimed, Fact
from projections.reconcile.comparison import ContestablePoint, Fault

_Found = TypeVar("_Found", Fault, ContestablePoint)


class Window(NamedTuple):
    start: Instant = 0
    end: Instant = NEVER
    # If there are any, only these months count. Each is its first instant and the next month's.
    months: tuple[tuple[Instant, Instant], ...] = ()

    @classmethod
    def between(
        cls, start: Instant | None, end: Instant | None, months: Iterable[str] = ()
    ) -> "Window":
        """A month is the same window, whether it is named or given by its two ends."""
        spans = tuple(_span_of(month) for month in sorted(months))
        if not spans and start and end and _span_of(period_of(day_of(start))) == (start, end + 1):
            spans = ((start, end + 1),)
        return cls(start or 0, NEVER if end is None else end, spans)

    @property
    def first_instant(self) -> Instant:
        return max(self.start, self.months[0][0]) if self.months else self.start

    def holds(self, at: Instant, claim: Fact | None = None) -> bool:
        """A bill belongs to the month that it is for, as well as to the day that it is dated.

        Among `months` it counts only in the first, so that they add up.
        """
        start, end, months = self
        if type(claim) is BillClaimed:
            month = _span_of(claim.period)
            is_dated = start <= at <= end or start <= min(month[1] - 1, at) <= end
            return is_dated and (not months or month in months)
        for first, following in months:
            if first <= at < following:
                return start <= at <= end
        return not months and start <= at <= end

    def number_of(self, claims: list[Fact]) -> int:
        return len(claims) if self == ALWAYS else sum(self.holds(e.at, e) for e in claims)

    def of(self, found: list[_Found]) -> list[_Found]:
        return [each for each in found if self.holds(each.at, each.claim)]


ALWAYS = Window()


def _span_of(month: str) -> tuple[Instant, Instant]:
    first, following = month_of(first_day(month))
    return start_of(first), start_of(following)
