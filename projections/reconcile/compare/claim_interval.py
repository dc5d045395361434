"""What happened since the last balance claim, or in one billing month."""

from typing import NamedTuple

from attrs import Factory, define

from domain.events.enums import Basis, Event, Kind
from domain.events.outcomes import Outcome
from domain.money import Money
from projections.reconcile.causes.gap_causes import Suspect
from projections.reconcile.comparison import UNSOUGHT, Fault, Movement
from projections.reconcile.memory import NeedsWholeHistory

_TOO_OLD = -1  # the place of a fault that is not recalled: one after the others stands in


class IntervalSoFar(NamedTuple):
    """The part of an interval before a checkpoint."""

    # As a Movement's fields after its time. A fault is its place among the recalled ones.
    movements: list[tuple[Money, bool, int | None, bool, Money]]
    gone: list[tuple[Money, Money]]  # each fault's amount and blur
    taken: Money
    bases: set[Basis]
    obstacle: tuple[str, str | None] | None
    maybe: list[Money]

    def going_on(self, recalled: list[Fault]) -> "ClaimInterval":
        faults = [*recalled, _fault_of(0)]
        movements = [
            Movement(0, amount, counts, None if place is None else faults[place], rounding, blur)
            for amount, counts, place, rounding, blur in self.movements
        ]
        gone = [_fault_of(*each) for each in self.gone]
        return ClaimInterval(
            0, movements, self.taken, self.bases, self.obstacle, self.maybe, [], gone, True
        )


def _fault_of(amount: Money, blur: Money = 0) -> Fault:
    return Fault(0, None, amount, 0, UNSOUGHT, Basis.PUBLISHED, None, blur=blur)


@define
class ClaimInterval:
    first: int  # its place in the trace
    movements: list[Movement] = Factory(list)
    taken: Money = 0  # by those movements, rounding aside
    bases: set[Basis] = Factory(set)
    # Why a figure that disagrees cannot be called wrong: an obstacle, and the price that it lacks.
    obstacle: tuple[str, str | None] | None = None
    # Amounts that the operator may or may not have taken besides.
    maybe: list[Money] = Factory(list)
    suspects: list[Suspect] = Factory(list)
    # Found by a balance, so not known to be on the month's bill.
    gone: list[Fault] = Factory(list)
    spans_a_checkpoint: bool = False  # so its first records are not in the trace

    def so_far(self, places: dict[Fault, int]) -> IntervalSoFar:
        movements = [
            (amount, counts, places.get(fault, _TOO_OLD) if fault else None, rounding, blur)
            for _, amount, counts, fault, rounding, blur in self.movements
        ]
        gone = [(fault.amount, fault.blur) for fault in self.gone]
        return IntervalSoFar(movements, gone, self.taken, self.bases, self.obstacle, self.maybe)

    def needs_its_records(self) -> None:
        if self.spans_a_checkpoint:
            raise NeedsWholeHistory("a total that disagrees")

    @property
    def faults(self) -> list[Movement]:
        return [movement for movement in self.movements if movement.fault]

    def add(self, outcome: Outcome) -> None:
        if outcome.kind == Kind.UNPRICED:
            self.obstacle = self.obstacle or ("unknown_price", outcome.item)
        elif outcome.event == Event.CHARGE and outcome.basis:
            self.bases.add(outcome.basis)
