"""Sums of money as a verdict gives them."""

from collections.abc import Iterable
from decimal import ROUND_HALF_UP, Decimal

from projections.reconcile.reconciliation import Difference

_FENING = Decimal("0.01")


def to_fening(amount: Decimal | int) -> Decimal:
    return Decimal(amount).quantize(_FENING, ROUND_HALF_UP)


def total(amounts: Iterable[Decimal | None]) -> Decimal:
    return sum(filter(None, amounts), Decimal())


def overcharged_by(differences: Iterable[Difference]) -> Decimal:
    return total(each.difference for each in differences if each.difference > 0)
