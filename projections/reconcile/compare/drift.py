"""How much more the operator has taken than the replay, as far as rounded figures can tell."""

from collections.abc import Iterable
from typing import NamedTuple

from domain.events.facts import BalanceClaimed, BillClaimed
from domain.money import Money
from projections.reconcile.comparison import Movement, step_of


class MoneyRange(NamedTuple):
    low: Money
    high: Money

    def taken_from(self, amount: Money) -> "MoneyRange":
        return MoneyRange(amount - self.high, amount - self.low)


def span_of(claim: BalanceClaimed | BillClaimed) -> MoneyRange:
    """The amounts that round, half away from zero, to the claim's figure."""
    amount, step = claim.amount, step_of(claim)
    if step == 1 or amount % step:
        return MoneyRange(amount, amount)
    if isinstance(claim, BalanceClaimed) and claim.opening:  # worked back through a rounded charge
        return MoneyRange(amount - step + 1, amount + step - 1)
    return MoneyRange(amount - step // 2 + (amount <= 0), amount + step // 2 - (amount >= 0))


class Drift(NamedTuple):
    """`amount` is what the differences add up to, and the truth is from `low` to `high` off it.

    An operator that shows rounded charges may or may not take them rounded. Each way has a drift of
    its own, until a balance or a bill rules one out.
    """

    rounds: bool
    amount: Money = 0
    low: Money = 0
    high: Money = 0

    def share_of(self, movement: Movement) -> Money:
        return movement.amount if self.rounds or not movement.rounding else 0

    def rounding_error_of(self, movements: Iterable[Movement]) -> Money:
        return 0 if self.rounds else sum(movement.rounding_error for movement in movements)

    def plus(self, amount: Money, rounding_error: Money = 0) -> "Drift":
        return Drift(
            self.rounds, self.amount + amount, self.low - rounding_error, self.high + rounding_error
        )

    def after(self, movement: Movement) -> "Drift":
        rounds, amount, low, high = self
        rounding_error = 0 if rounds else movement.rounding_error
        return Drift(
            rounds, amount + self.share_of(movement), low - rounding_error, high + rounding_error
        )

    def within(self, span: MoneyRange) -> "Drift | None":
        """What is left of it once a claim shows that the truth lies in `span`."""
        low, high = max(self.low, span.low - self.amount), min(self.high, span.high - self.amount)
        return Drift(self.rounds, self.amount, low, high) if low <= high else None

    def moved_to(self, amount: Money, span: MoneyRange) -> "Drift":
        return Drift(self.rounds, amount, span.low - amount, span.high - amount)

    def widest_gap_to(self, span: MoneyRange) -> Money:
        """How far rounding may have moved a gap between this and a claim's figure."""
        return max(-self.low, self.high) + (span.high - span.low + 1) // 2

    def centred(self) -> "Drift":
        """A bill rounds the month's charges away, so the truth may now lie to either side."""
        rounding_error = max(-self.low, self.high)
        return Drift(self.rounds, self.amount, -rounding_error, rounding_error)


def no_drift(rounding_error: Money = 0) -> list[Drift]:
    """`rounding_error` is how far the balance that it starts from may have been rounded."""
    return [Drift(rounds=False).plus(0, rounding_error), Drift(rounds=True)]
