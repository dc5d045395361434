"""A close between a roaming call and the day that it is received loses nothing."""

from tefter import Ledger
from tests.ledgers import add

# On the example list the fee is 15.00, and ten minutes in roaming are 20.00.
MARCH = """
    2026-03-01 09:00  activate tariff=mreza-s
    2026-03-30 09:00  call to=061222333 duration=600 roaming=DE received=2026-04-03 charged=20
"""
APRIL = """
    2026-04-02 09:00  billed period=2026-03 amount=15
    2026-04-10 09:00  call to=061222333 duration=60 charged=0
    2026-05-02 09:00  billed period=2026-04 amount=35
"""


def test_the_call_goes_on_the_bill_of_the_month_in_which_it_is_received(ledger_location, tmp_path):
    add(ledger_location, tmp_path, MARCH)
    with Ledger(ledger_location, on_warning=lambda _: None) as ledger:
        ledger.add_prices("example")
        ledger.close("2026-03")
        add(ledger_location, tmp_path, APRIL, "april.csv")
        assert [bill.total for bill in ledger.line().bills] == [15, 35]
        assert (ledger.close("2026-04").reversed, ledger.line().balance) == (0, -50)
        assert ledger.verify().found == 0
        assert not ledger.audit(months="2026-04").found_something
