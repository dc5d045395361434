"""Exact money in SQLite, which has no decimal type.

A cell holds the double nearest to its amount in KM. That names the amount exactly, and compares
with a literal such as 0.4 as one expects. Only adding up can drift, so `sum` is replaced.
"""

import re
import sqlite3
from decimal import Decimal
from fractions import Fraction
from math import isfinite

from domain.money import KM

_LARGEST_EXACT = 2.0**53 / KM
_LARGEST_INTEGER = 2**63 - 1
_DIGITS, _MOST_DECIMALS, _FEWEST_DECIMALS = 15, 8, 4
_OVER = re.compile(r"(?i)\bover\b")
_NARROW_FRAME = re.compile(r"(?i)\b(?:(?<!unbounded )(?:preceding|following)|exclude|filter)\b")
_LEADING_NUMBER = re.compile(r"\s*[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?", re.ASCII)


class ExactSum:
    """SQL's `sum`: an integer if every value is one, NULL if there is none."""

    __slots__ = ("count", "infinite", "other", "reals", "ten_thousandths", "whole")

    def __init__(self) -> None:
        self.count = self.reals = self.whole = self.ten_thousandths = 0
        self.other, self.infinite = Fraction(), 0.0

    def step(self, value: float | str | bytes | None, sign: int = 1) -> None:
        if value is None:
            return
        self.count += sign
        if isinstance(value, int):
            self.whole += sign * value
            return
        self.reals += sign
        real = value if isinstance(value, float) else _number_in(value)
        if abs(real) < _LARGEST_EXACT and (units := round(real * KM)) / KM == real:
            self.ten_thousandths += sign * units
        elif isfinite(real):
            self.other += sign * Fraction(real)
        else:
            self.infinite += real

    def inverse(self, value: float | str | bytes | None) -> None:
        self.step(value, -1)

    def value(self) -> float | None:
        if not self.count:
            return None
        if not self.reals and abs(self.whole) <= _LARGEST_INTEGER:
            return self.whole
        if not self.other and not self.infinite:
            return (self.whole * KM + self.ten_thousandths) / KM
        exact = self.whole + Fraction(self.ten_thousandths, KM) + self.other
        return float(Decimal(exact.numerator) / exact.denominator) + self.infinite

    def finalize(self) -> float | None:
        return self.value()


def _number_in(text: str | bytes) -> float:
    found = _LEADING_NUMBER.match(text if isinstance(text, str) else text.decode("latin-1"))
    return float(found[0]) if found else 0.0


def sum_exactly(connection: sqlite3.Connection, sql: str) -> bool:
    """False if the query keeps SQLite's own `sum`.

    Python's sqlite3 crashes when a window function of ours meets an empty frame, so a query that
    could make one does without.
    """
    if _OVER.search(sql) and _NARROW_FRAME.search(" ".join(sql.split())):
        return False
    connection.create_window_function("sum", 1, ExactSum)
    return True


def decimal_of(real: float) -> Decimal:
    """With four decimals, or up to eight, and without the noise in a double's last digits."""
    if not isfinite(real):
        return Decimal(real)
    whole, _, decimals = f"{Decimal(f'{real:.{_DIGITS}g}'):.{_MOST_DECIMALS}f}".partition(".")
    number = Decimal(f"{whole}.{decimals.rstrip('0'):0<{_FEWEST_DECIMALS}}")
    return number if number else number.copy_abs()
