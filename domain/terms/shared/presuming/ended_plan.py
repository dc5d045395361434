"""A plan that was over when the next was ordered, though no record says so.

That also covers a listing which calls each renewal an activation.
"""

from collections.abc import Iterator

from domain.calendar import DAY_SECONDS, Instant
from domain.events import facts
from domain.events.enums import Event, Kind, Presumed
from domain.events.outcomes import Outcome
from domain.terms.shared.presuming.clues import Clues, Presumption

ENDED = "ended"


def ended_unrecorded(clues: Clues) -> Iterator[Presumption]:
    """Only the first such order is looked at, since it moves every later renewal."""
    charged = {claim.seq for claim, claimed, due in clues.mismatches if claimed > due}
    for refusal in clues.outcomes(Event.REFUSAL, Kind.PLAN_ACTIVE) if charged else ():
        if refusal.causes[0] in charged and (end := _may_have_ended(clues, refusal)):
            off = clues.fact(facts.PlanCancelled, end)
            values = {"ended": 1, "item": refusal.item}
            yield Presumption(
                Presumed.RUNNING_PLAN, ENDED, (off,), clause=refusal.clause, values=values, needs=1
            )
            return


def _may_have_ended(clues: Clues, refusal: Outcome) -> Instant | None:
    """Return when, if no record dates the plan, or the order is within a day of its end."""
    cause, at = refusal.causes[-1], refusal.at
    renewed = [e.at for e in clues.outcomes(Event.RENEWED, Kind.PLAN) if e.causes[-1] == cause]
    last = max((each for each in renewed if each <= at), default=None)
    listed = [each.at for each in clues.of(facts.RenewalClaimed) if each.at <= at + DAY_SECONDS]
    if last and any(each >= last - DAY_SECONDS for each in listed):
        return None
    stated = next((each for each in clues.of(facts.Opened) if each.seq == cause), None)
    is_undated = not listed and (cause < 0 or (stated is not None and stated.until is None))
    if last and (is_undated or at - last <= DAY_SECONDS):
        return last - 1
    is_due = any(at < each <= at + DAY_SECONDS for each in renewed) and not listed
    return at - 1 if is_undated or is_due else None
