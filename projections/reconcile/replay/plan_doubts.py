"""The times in which nobody can say whether a plan ran, or since when."""

from bisect import bisect_left
from collections.abc import Collection, Iterator
from operator import attrgetter

from domain.calendar import Instant, day_of, months_between, months_later
from domain.events.enums import Kind
from domain.events.facts import BillClaimed, Opened, RenewalClaimed
from domain.events.outcomes import Outcome
from domain.line.timeline import Timeline
from projections.reconcile.comparison import within_a_day

Turn = tuple[Instant, bool]  # from then on there is doubt, or there is none


def after_guesses(
    guesses: Collection[Instant], renewals: list[Outcome], notices: list[Outcome]
) -> Iterator[Turn]:
    """A plan renewed on a guess stays in doubt until the subscriber ends or replaces it."""
    for renewal in (each for each in renewals if each.at in guesses):
        yield renewal.at, True
        # An mTON fee that went unpaid is collected, or lapses, before the next one falls due.
        if renewal.kind == Kind.MTON:
            yield months_later(renewal.at, 1), False
    for notice in notices:
        if notice.kind in (Kind.PLAN_ON, Kind.PLAN_OFF):
            yield notice.at, notice.kind == Kind.PLAN_ON and notice.at in guesses


def after_gaps(timeline: Timeline, ends: list[Instant]) -> Iterator[Turn]:
    """A plan that ended in a month without records is in doubt until it renews on time."""
    for last, resumed in _gaps(timeline):
        within = [at for at in ends if last < at <= resumed]
        if within:
            yield min(within), True
            listed = [each.at for each in timeline.beside_usage if type(each) is RenewalClaimed]
            spans = (within_a_day(at) for at in sorted(ends) if at > resumed)
            agreed = (a for a, b in spans if any(a <= at <= b for at in listed))
            yield from ((at, False) for at in agreed)


def _gaps(timeline: Timeline) -> Iterator[tuple[Instant, Instant]]:
    """Yield the last record before each whole month that is left out, and the `open` after it."""
    facts = timeline.facts
    for start in (each for each in timeline.beside_usage if type(each) is Opened):
        places = range(bisect_left(facts, start.at, key=attrgetter("at")) - 1, -1, -1)
        records = (facts[place] for place in places if type(facts[place]) is not BillClaimed)
        last = next(records, None)
        if last and months_between(day_of(last.at), day_of(start.at)) > 1:
            yield last.at, start.at
