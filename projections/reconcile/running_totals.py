"""Many lines' reconciliations added up, one at a time."""

from collections.abc import Iterable
from decimal import Decimal

from attrs import Factory, define, evolve, fields

from domain.money import to_km
from projections.caveats import is_missing_price
from projections.reconcile.reconciliation import LineReconciliation, ReadingEffect, Reconciliation

_NOTHING = to_km(0)
_MOST_CAVEATS = 20  # each line may lack other prices


@define
class Totals:
    """Its size does not grow with the number of lines."""

    overcharged: Decimal = _NOTHING
    undercharged: Decimal = _NOTHING
    absorbed: Decimal = _NOTHING
    certain: Decimal = _NOTHING
    refunded: Decimal = _NOTHING
    owed: Decimal = Decimal("0.00")
    in_question: Decimal = _NOTHING
    skipped_rows: int = 0
    other_tariff: str | None = None
    lines: int = 0
    claims: int = 0
    checked: int = 0
    differences: int = 0
    contestable: int = 0
    questions: int = 0
    presumed: int = 0  # facts
    notes: dict[str, None] = Factory(dict)
    caveats: dict[str, None] = Factory(dict)
    # By reading. Here `undercharged` is how much that total changes.
    _changes: dict[str, ReadingEffect] = Factory(dict)

    def add(self, line: LineReconciliation) -> LineReconciliation:
        self.overcharged += line.overcharged
        self.undercharged += line.undercharged
        self.absorbed += line.absorbed
        self.certain += line.certain
        self.refunded += line.refunded
        self.owed += line.owed
        self.in_question += line.in_question
        self.other_tariff = self.other_tariff or line.other_tariff
        self.questions += len(line.questions)
        self.presumed += sum(len(each.facts) for each in line.questions)
        self.lines += 1
        self.claims += line.claims
        self.checked += line.checked
        self.differences += len(line.differences)
        self.contestable += len(line.contestable)
        self.notes |= dict.fromkeys(line.notes)
        for caveat in line.caveats:
            if len(self.caveats) < _MOST_CAVEATS or not is_missing_price(caveat):
                self.caveats[caveat] = None
        for effect in line.by_reading:
            self._add_effect(effect, line)
        return line

    def _add_effect(self, effect: ReadingEffect, line: LineReconciliation) -> None:
        none = ReadingEffect(effect.reading, effect.clause, _NOTHING, _NOTHING, _NOTHING, 0)
        so_far = self._changes.get(effect.reading, none)
        self._changes[effect.reading] = evolve(
            so_far,
            undercharged=so_far.undercharged + effect.undercharged - line.undercharged,
            change=so_far.change + effect.change,
            removes=so_far.removes + effect.removes,
            adds=so_far.adds + effect.adds,
            contestable_change=so_far.contestable_change + effect.contestable_change,
        )

    @property
    def by_reading(self) -> tuple[ReadingEffect, ...]:
        return tuple(
            evolve(
                effect,
                overcharged=self.overcharged + effect.change,
                undercharged=self.undercharged + effect.undercharged,
            )
            for effect in self._changes.values()
        )


def combined(
    lines: Iterable[LineReconciliation], skipped_rows: int = 0, doubts: Iterable[str] = ()
) -> Reconciliation:
    totals = Totals(caveats=dict.fromkeys(doubts))
    kept = [
        line
        for line in map(totals.add, lines)
        if line.found_something or line.unchecked or line.questions or line.invoices
    ]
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
        totals.certain,
        totals.refunded,
        totals.owed,
        totals.in_question,
        tuple(each for line in kept for each in line.questions),
        skipped_rows,
        totals.other_tariff,
        tuple(each for line in kept for each in line.invoices),
    )


def as_one_line(subscriptions: list[LineReconciliation]) -> LineReconciliation:
    """Return the subscriptions of one number together."""
    whole, names = combined(subscriptions), (field.name for field in fields(LineReconciliation))
    summed = {name: getattr(whole, name) for name in names if name != "line"}
    return LineReconciliation(line=subscriptions[-1].line, **summed)
