"""What the catalogue holds for a text and for each of its clauses."""

from datetime import date

from attrs import frozen

# How far a clause reaches into the ledger.
MONEY = "money"  # it can change what a line pays
APPLIED = "applied"  # the ledger follows it, but no amount depends on it
OUTSIDE = "outside"  # not a ledger's matter


@frozen
class Clause:
    role: str
    says: str
    ledger: str  # what the ledger does with it, or why it does nothing
    readings: tuple[str, ...] = ()
    assumptions: tuple[str, ...] = ()

    @property
    def bears_on_money(self) -> bool:
        return self.role == MONEY


@frozen
class Text:
    operator: str
    title: str
    in_force_from: date | None  # None where the text gives no date
    clauses: dict[str, Clause]  # by number, in the text's order
