"""Many lines' reconciliations added up, one at a time."""

from collections.abc import Iterable
from decimal import Decimal

from attrs import Factory, define

from domain.money import to_km
from projections.reconcile.reconciliation import LineReconciliation, ReadingEffect, Reconciliation

_NOTHING = to_km(0)
_MOST_CAVEATS = 20  # each line may lack other prices


@define
class Totals:
    """Its size does not grow with the number of lines."""

    overcharged: Decimal = _NOTHING
    undercharged: Decimal = _NOTHING
    absorbed: Decimal = _NOTHING
    lines: int = 0
    claims: int = 0
    checked: int = 0
    differences: int = 0
    contestable: int = 0
    notes: dict[str, None] = Factory(dict)
    caveats: dict[str, None] = Factory(dict)
    # By reading and clause: the change in each total, and how many differences go.
    _changes: dict[tuple[str, str], tuple[Decimal, Decimal, int]] = Factory(dict)

    def add(self, line: LineReconciliation) -> LineReconciliation:
        self.overcharged += line.overcharged
        self.undercharged += line.undercharged
        self.absorbed += line.absorbed
        self.lines += 1
        self.claims += line.claims
        self.checked += line.checked
        self.differences += len(line.differences)
        self.contestable += len(line.contestable)
        self.notes |= dict.fromkeys(line.notes)
        for caveat in line.caveats:
            if len(self.caveats) < _MOST_CAVEATS or not caveat.startswith("No price"):
                self.caveats[caveat] = None
        for effect in line.by_reading:
            key = effect.reading, effect.clause
            over, under, removes = self._changes.get(key, (_NOTHING, _NOTHING, 0))
            under += effect.undercharged - line.undercharged
            self._changes[key] = over + effect.change, under, removes + effect.removes
        return line

    @property
    def by_reading(self) -> tuple[ReadingEffect, ...]:
        return tuple(
            ReadingEffect(*key, self.overcharged + over, self.undercharged + under, over, removes)
            for key, (over, under, removes) in self._changes.items()
        )


def combined(lines: Iterable[LineReconciliation]) -> Reconciliation:
    totals = Totals()
    kept = [line for line in map(totals.add, lines) if line.found_something or line.unchecked]
    return Reconciliation(
        totals.overcharged,
        totals.undercharged,
        totals.absorbed,
        totals.lines,
        totals.claims,
        totals.checked,
        tuple(each for line in kept for each in line.differences),
        tuple(each for line in kept for each in line.contestable),
        tuple(each for line in kept for each in line.unchecked),
        totals.by_reading,
        tuple(totals.notes),
        tuple(totals.caveats),
    )
