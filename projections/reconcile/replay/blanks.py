"""What a subscription's records leave open, and which of the questions on it were answered no."""

from bisect import bisect_left
from collections.abc import Collection, Iterator
from typing import NamedTuple

from msgspec.structs import replace

from domain.calendar import NEVER, Instant, local, months_later
from domain.events.enums import Kind
from domain.events.outcomes import Outcome
from domain.line.timeline import Timeline
from domain.rules import Rules
from domain.terms.shared.presuming.clues import Presumption
from projections.reconcile.comparison import Departure, Unknown, question_key, within_a_day
from projections.reconcile.replay.holes import Hole, holes_in

UNLISTED_PERIOD, UNKNOWN_FUNDS = "unlisted_period", "unknown_funds"


class Decisions(NamedTuple):
    """What the operator is taken to have decided by its own figures, though no record says so."""

    by_own_balance: bool = False  # whether a prepaid line could afford something
    refused: frozenset[int] = frozenset()  # a postpaid line's orders, by `seq`
    granted: frozenset[int] = frozenset()

    def applied_to(self, timeline: Timeline) -> tuple[Timeline, list[Departure]]:
        if not (orders := self.refused | self.granted):
            return timeline, []
        kept = (fact for fact in timeline.facts if fact.seq not in self.refused)
        decided = [replace(f, granted=True) if f.seq in self.granted else f for f in kept]
        own = (fact for fact in timeline.facts if fact.seq in orders)
        departures = [Departure(f.at, {"item": getattr(f, "item", None)}) for f in own]
        return timeline.with_timeline(decided), departures


BY_THE_TERMS = Decisions()


class Blanks(NamedTuple):
    holes: tuple[Hole, ...]
    denied: frozenset[str]  # kinds of question, and the keys of single ones
    denies_all: bool
    presumed: tuple[Presumption, ...] = ()  # each may leave it unsure what was left of an allowance
    decisions: Decisions = BY_THE_TERMS

    @classmethod
    def of(cls, timeline: Timeline, rules: Rules) -> "Blanks":
        blanks = cls((), rules.denied | timeline.denied, rules.whole)
        holes = holes_in(timeline.facts, getattr(timeline, "stated_periods", None))
        kept = (hole for hole in holes if not blanks.denies(UNLISTED_PERIOD, usage_in(hole).about))
        return blanks._replace(holes=tuple(kept))

    def denies(self, kind: str, about: str = "") -> bool:
        return self.denies_all or kind in self.denied or question_key(kind, about) in self.denied

    def hole_in(self, start: Instant, end: Instant, *, blank: bool = False) -> Hole | None:
        """Return the last hole in that time. With `blank`, it must list nothing at all."""
        meeting = (hole for hole in reversed(self.holes) if hole.meets(start, end))
        return next((hole for hole in meeting if hole.is_blank or not blank), None)


def usage_in(hole: Hole) -> Unknown:
    first, last = local(hole.start).date(), local(hole.end).date()
    return Unknown(UNLISTED_PERIOD, first.isoformat(), hole.start, {"first": first, "last": last})


class PlanDoubt(NamedTuple):
    """A time in which nobody can say whether a plan ran, or since when."""

    start: Instant
    end: Instant
    unknown: Unknown


def after_guesses(
    guesses: Collection[Instant], renewals: list[Outcome], orders: list[Outcome]
) -> Iterator[PlanDoubt]:
    """A plan that was paid from unknown funds is in doubt until it is ended or replaced."""
    for outcome in (*renewals, *orders):
        if outcome.at in guesses and outcome.kind != Kind.PLAN_OFF:
            end = next((each.at for each in orders if each.at > outcome.at), NEVER)
            # An mTON fee that went unpaid is collected, or lapses, before the next one falls due.
            end = months_later(outcome.at, 1) if outcome.kind == Kind.MTON else end
            yield PlanDoubt(outcome.at, end, Unknown(UNKNOWN_FUNDS))


def after_holes(
    holes: Collection[Hole], due: list[Instant], listed: list[Instant], orders: list[Outcome]
) -> Iterator[PlanDoubt]:
    """A plan may have been taken, ended or renewed where nothing is listed.

    It is in doubt until it is ordered again, or a renewal is `listed` when one is `due`.
    """
    for hole in holes:
        if hole.is_blank and any(at >= hole.start for at in (*due[-1:], *listed[-1:])):
            spans = (within_a_day(at) for at in due if at > hole.end)
            on_time = (b for a, b in spans if bisect_left(listed, a) < bisect_left(listed, b + 1))
            ordered = (each.at for each in orders if each.at > hole.end)
            end = min(next(on_time, NEVER), next(ordered, NEVER))
            yield PlanDoubt(hole.start, max(end, hole.end), usage_in(hole))
