"""Exact money: a whole number of ten-thousandths of a KM, VAT included."""

from decimal import Decimal
from fractions import Fraction
from functools import lru_cache

Money = int
KM: Money = 10_000
FENING: Money = 100
VAT_PERCENT = 17
WITH_VAT = Fraction(100 + VAT_PERCENT, 100)


def divide(numerator: int, denominator: int) -> int:
    """Divide and round half up. A half goes away from zero, so a refund mirrors its charge."""
    if numerator < 0:
        return -divide(-numerator, denominator)
    return (2 * numerator + denominator) // (2 * denominator)


def rounded(exact: Fraction | int, step: Money = 1) -> Money:
    """Round an exact amount, half up, to a multiple of `step`."""
    return divide(exact.numerator, exact.denominator * step) * step


def from_km(amount: Decimal | str | int) -> Money:
    numerator, denominator = Decimal(amount).as_integer_ratio()
    return divide(numerator * KM, denominator)


@lru_cache(maxsize=4096)  # a large report shows the same few amounts again and again
def to_km(amount: Money, places: int = 4) -> Decimal:
    """The amount in KM, rounded half up to `places` decimals (4 at most)."""
    return Decimal(f"{divide(amount, 10 ** (4 - places))}e-{places}")


def plain_km(amount: Money) -> Decimal:
    """The amount in KM with two decimals, or four where two would lose something."""
    return to_km(amount, 4 if amount % FENING else 2)


def vat_in(total: Money, percent: Fraction | int = VAT_PERCENT) -> Money:
    return rounded(Fraction(total * percent, 100 + percent), FENING)
