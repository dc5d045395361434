"""A higher protective limit than the base one, on a line whose opening record gives none."""

from collections.abc import Iterator

from domain.events import facts
from domain.events.enums import Event, Kind, Presumed
from domain.events.facts import LEVELS
from domain.terms.shared.presuming.clues import Clues, Presumption

_CLAUSES = ("novotel 11", "novotel 12", "novotel 14")


def propose(clues: Clues) -> Iterator[Presumption]:
    is_stated = any(each.level for each in clues.of(facts.Opened) if each.at == clues.start.at)
    if not clues.begins_mid_life or is_stated or clues.has_presumed(Presumed.LIMIT_LEVEL):
        return
    if clues.outcomes(Event.LIMIT_REACHED) or clues.outcomes(Event.REFUSAL, Kind.LIMIT_NOT_REACHED):
        for level, clause in zip(LEVELS[1:], _CLAUSES, strict=True):
            opening = clues.opening(level=level)
            yield Presumption(
                Presumed.LIMIT_LEVEL, level, (opening,), (), clause, values={"level": level}
            )
