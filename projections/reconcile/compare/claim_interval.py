"""What happened since the last balance claim, or in one billing month."""

from attrs import Factory, define

from domain.events.enums import Basis, Event, Kind
from domain.events.outcomes import Outcome
from domain.money import Money
from projections.reconcile.compare.gap_causes import Suspect
from projections.reconcile.comparison import Fault, Movement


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

    @property
    def faults(self) -> list[Movement]:
        return [movement for movement in self.movements if movement.fault]

    def add(self, outcome: Outcome) -> None:
        if outcome.kind == Kind.UNPRICED:
            self.obstacle = self.obstacle or ("unknown_price", outcome.item)
        elif outcome.event == Event.CHARGE and outcome.basis:
            self.bases.add(outcome.basis)
