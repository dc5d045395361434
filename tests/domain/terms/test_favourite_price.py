from decimal import Decimal as D

import pytest

from tests.reconciling import reconciled


@pytest.mark.parametrize(("number", "minute"), [("061222333", "0.09"), ("090222333", "2.00")])
def test_the_favourites_price_is_not_for_a_premium_number(number, minute):
    """A minute to a premium number is 2.00 on the example list."""
    history = f"""
    2026-06-01 09:00 activate tariff=standardica amount=20
    2026-06-01 09:05 favourite to={number}
    2026-06-02 10:00 call to={number} duration=60 charged=5
    """
    assert reconciled(history).differences[0].due == D(minute)
