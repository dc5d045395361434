"""A checkpoint, and how a line's later records go on from it."""

from collections.abc import Mapping
from typing import NamedTuple

from domain.calendar import Instant
from domain.events import facts
from domain.events.enums import Presumed
from domain.events.facts import AnyFact, Fact
from domain.line.timeline import Timeline, is_implied
from domain.rules import Rules
from domain.terms.shared.presuming.clues import Earlier, Presumption
from projections.reconcile.memory import NeedsWholeHistory
from projections.reconcile.presume.past import Past
from projections.reconcile.standing import Standing

# Each of these is read together with records that may be months away from it.
_FAR_REACHING = (facts.Terminated, facts.Renumbered, facts.NoticeClaimed, facts.Voided)


class StoredPresumption(NamedTuple):
    kind: Presumed
    about: str
    facts: tuple[AnyFact, ...]
    clause: str | None
    values: Mapping[str, str | int | None]

    def as_presumption(self) -> Presumption:
        return Presumption(self.kind, self.about, self.facts, (), self.clause, None, self.values)


class Checkpoint(NamedTuple):
    clues: Earlier
    presumed: list[StoredPresumption]
    standings: dict[str, Standing]
    listed: set[str]  # the kinds of record that the line had, if anything is presumed
    had_such_hints: bool
    lacks_a_month: bool
    # From here up to the checkpoint, it has enough to add faults up, but not to list them.
    sums_from: Instant

    @property
    def at(self) -> Instant:
        """It stands for all that is dated before this."""
        return self.clues.until

    def rest(self, number: str, recorded: list[Fact], rules: Rules) -> tuple[Timeline, Past]:
        """Return the records from the checkpoint on, and what their stories start from."""
        # An opening balance is a claim only after a start, so one stands in while they are placed.
        start = facts.Activated(at=0, line=number, tariff="")
        placed = Timeline(number, [start, *recorded], rules.prices)
        rest = placed.with_timeline([fact for fact in placed.facts if fact.at >= self.at])
        restates = facts.Opened in rest.kinds
        if not rest.facts or facts.Activated in rest.kinds or (restates and self.lacks_a_month):
            raise NeedsWholeHistory("a start")
        refuse_the_far_reaching(rest)
        if self.presumed and not kinds_listed(rest) <= self.listed:
            raise NeedsWholeHistory("a kind of record that was presumed to be left out")
        presumed = tuple(each.as_presumption() for each in self.presumed)
        past = Past(rules, presumed, self.standings, self.clues, self.had_such_hints)
        return past.standing(rules, ()).by_terms.going_on(rest), past


def refuse_the_far_reaching(timeline: Timeline) -> None:
    if timeline.has_phone_log or any(
        isinstance(fact, _FAR_REACHING) or facts.claims_penalty(fact) or is_implied(fact)
        for fact in timeline.beside_usage
    ):
        raise NeedsWholeHistory("a record that reaches far")


def kinds_listed(timeline: Timeline) -> set[str]:
    """Return those that rule a presumption out: orders, money paid in, and free usage."""
    others = timeline.beside_usage
    kinds = {fact.event for fact in others if isinstance(fact, facts.Order | facts.MoneyIn)}
    for fact in timeline.facts:
        if isinstance(fact, facts.Usage) and not fact.charged:
            kinds.add("free usage")
        if type(fact) is facts.SmsSent and fact.text:
            kinds.add("command")
    return kinds
