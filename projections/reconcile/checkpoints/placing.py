"""Where a checkpoint may stand: at a midnight that no comparison reaches across."""

from domain.calendar import DAY_SECONDS, Instant, day_of, period_of, start_of
from domain.events import facts
from domain.events.facts import Fact
from domain.line.timeline import Timeline
from projections.reconcile.comparison import within_a_day

_MOST_DAYS_BACK = 25


def quiet_midnight(timeline: Timeline, before: Instant) -> Instant | None:
    """Return the latest. The records go on for a day after it, so no renewal is still awaited."""
    latest = min(before, timeline.facts[-1].at)
    spans = [span for fact in timeline.facts if (span := _reach(fact))]
    for day in range(day_of(latest), day_of(latest) - _MOST_DAYS_BACK, -1):
        at = start_of(day)
        if at <= timeline.facts[0].at:
            break
        if within_a_day(at)[1] <= latest and not any(a <= at <= b for a, b in spans):
            return None if _is_billed_ahead(timeline, at) else at
    return None


def _reach(fact: Fact) -> tuple[Instant, Instant] | None:
    """Return the times between which a checkpoint would part a record from what it is about."""
    if type(fact) is facts.RenewalClaimed:
        first, last = within_a_day(fact.at)
        return first - 3600, last + 3600
    if not isinstance(fact, facts.Usage):
        return None
    end = fact.received or fact.at + getattr(fact, "duration", 0)
    # Midnight here is an hour or two before it is in UTC, by which instants are counted.
    may_cross = fact.received or (end + 7200) % DAY_SECONDS <= end - fact.at + 3600
    return (fact.at + 1, end) if may_cross else None


def _is_billed_ahead(timeline: Timeline, at: Instant) -> bool:
    month = period_of(day_of(at - 1))
    bills = (fact for fact in timeline.beside_usage if isinstance(fact, facts.BillClaimed))
    return any(bill.at < at and bill.period >= month for bill in bills)
