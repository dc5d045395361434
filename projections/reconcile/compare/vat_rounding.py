"""The figures that an operator reaches by rounding without VAT, and again with it."""

from fractions import Fraction
from math import ceil, floor

from domain.events.facts import BillClaimed, Fact
from domain.money import FENING, WITH_VAT, Money
from projections.reconcile.comparison import step_of

_HALF = Fraction(1, 2)


def vat_may_explain(claim: Fact, claimed: Money, exact: Fraction | Money) -> bool:
    """Return whether the last digit of a figure differs only for the way that VAT is rounded.

    A record's figure may be a whole fening off only if its cost is a round one without VAT. With
    prices that are published with VAT, that fening is a wrong price.
    """
    exact = Fraction(exact)
    step, net = step_of(claim), exact / WITH_VAT
    if not -2 * step < exact - claimed < 2 * step:
        return False
    is_priced_net = (net * 60 * 1024).denominator == 1  # of a minute's seconds, or a megabyte's KB
    if step >= FENING and not is_priced_net and not isinstance(claim, BillClaimed):
        return False
    nets: set[Fraction | Money] = {net, *_roundings(net, 1), *_roundings(net, step)}
    return any(claimed in _roundings(each * WITH_VAT, step) for each in nets)


def _roundings(amount: Fraction | Money, step: Money) -> set[Money]:
    """A half may go either way."""
    steps = Fraction(amount) / step
    return {floor(steps + _HALF) * step, ceil(steps - _HALF) * step}
