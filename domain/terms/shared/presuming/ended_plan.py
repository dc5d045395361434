"""A plan that was over when the next was ordered, though no record says so.

That also covers a listing which calls each renewal an activation.
"""

from collections.abc import Iterator

from domain.calendar import DAY_SECONDS, NEVER, Instant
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
    last, following = _renewals_around(clues, cause, at)
    claims = (each.at for each in clues.of(facts.RenewalClaimed))
    listed = max((each for each in claims if each <= at + DAY_SECONDS), default=0)
    if last and listed >= last - DAY_SECONDS:
        return None
    if not listed and _is_undated(clues, cause):
        return (last or at) - 1
    if last and at - last <= DAY_SECONDS:
        return last - 1
    return at - 1 if not listed and following <= at + DAY_SECONDS else None


def _renewals_around(clues: Clues, cause: int, at: Instant) -> tuple[Instant | None, Instant]:
    renewed = [e.at for e in clues.outcomes(Event.RENEWED, Kind.PLAN) if e.causes[-1] == cause]
    last = max((each for each in renewed if each <= at), default=None)
    return last, min((each for each in renewed if each > at), default=NEVER)


def _is_undated(clues: Clues, cause: int) -> bool:
    """Whether the plan is only presumed, or named by an `open` that gives no end."""
    opens = clues.of(facts.Opened)
    return cause < 0 or any(each.seq == cause and each.until is None for each in opens)
