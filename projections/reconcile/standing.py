"""How one examination stood at a checkpoint."""

from typing import NamedTuple

from domain.events.facts import BroughtForward
from domain.line.timeline import Timeline
from projections.reconcile.memory import Memory


class Branch(NamedTuple):
    """One replay, and what comparing the claims with it had to remember."""

    start: BroughtForward | None = None
    remembered: dict[str, bytes] | None = None

    def going_on(self, timeline: Timeline) -> Timeline:
        return timeline.brought_from(self.start) if self.start else timeline

    def memory(self, *, keeps: bool = False) -> Memory:
        return Memory(self.remembered, keeps=keeps)


class Standing(NamedTuple):
    """The default is how it stands before a line's first record."""

    by_terms: Branch = Branch()
    departed: Branch | None = None  # once the operator's funds have led to another decision
    funds: bytes = b""
    indebted: Branch | None = None  # a postpaid line from which its faults were taken too

    @property
    def by_operator(self) -> Branch:
        return self.departed or self.by_terms


AT_THE_START = Standing()
