"""What Optimum's terms count over a whole subscription, so that it outlasts a switch and back."""

from attrs import define

from domain.calendar import Day
from domain.money import Money


@define(getstate_setstate=False, repr=False)
class NewLineLimit:
    amount: Money
    activated: Day
    first_bill: int  # its place among the number's bills
    reached_in: Day = 0  # the first day of the last month in which it was passed


@define(getstate_setstate=False, repr=False)
class OptimumRecord:
    entries: int = 0  # of a Super broj
    last_favourite: str | None = None
    owes_free_entry: bool = False
    new_line: NewLineLimit | None = None

    def renumbered(self) -> None:
        self.owes_free_entry = self.entries > 0
