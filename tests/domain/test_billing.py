"""Monthly bills. In the example list mreza-s costs 15 KM a month."""

from tests.domain.told import Told, km, own_list

LINE = "2026-06-01 open tariff=mreza-s"
ROAMING = "call to=061222333 duration=60 roaming=HR"


def test_the_fee_is_charged_with_the_bill_at_the_next_months_first_instant():
    assert Told(LINE, at="2026-06-30").balance == 0
    told = Told(LINE, at="2026-07-01 00:00")
    assert told.when("charge", "fee") == told.when("bill") == ["2026-07-01 00:00"]


def test_the_total_is_rounded_half_up_and_the_difference_is_a_charge():
    told = Told(LINE, "2026-06-02 charge amount=0.005", at="2026-07-01")
    assert (told.charges("rounding"), told.balance) == ("0.005", km("-15.01"))
    assert told.state.bills[0].vat == km("2.18")


def test_payments_settle_the_opening_debt_and_then_the_oldest_bill():
    told = Told(f"{LINE} amount=-10", "2026-08-05 payment amount=30")
    assert [bill.paid for bill in told.state.bills] == [15, 5]


def test_records_that_open_after_the_first_pay_the_whole_month_on_a_partial_bill():
    first, second = Told("2026-06-20 open tariff=mreza-s", at="2026-08-01").state.bills
    assert (first.total, first.partial, second.partial) == (15, True, False)


def test_terminating_at_a_months_first_instant_pays_for_that_day():
    assert Told(LINE, "2026-07-01 00:00 terminate").bills == {"2026-06": 15, "2026-07": km("0.48")}


def test_a_fee_that_changes_in_the_month_is_prorated_at_each_price():
    dearer = own_list("from = 2026-06-21\ntariffs.mreza-s.fee = 18")
    assert Told(LINE, at="2026-07-01", prices=("example", dearer)).bills["2026-06"] == 16


def test_a_late_record_is_priced_as_of_its_time_and_billed_when_received():
    dearer = own_list("from = 2026-07-01\ntariffs.all.roaming.call_out = 9")
    history = LINE, f"2026-06-30 {ROAMING} received=2026-07-01"
    assert Told(*history, at="2026-06-30").balance == 0
    told = Told(*history, at="2026-08-01", prices=("example", dearer))
    assert told.bills == {"2026-06": 15, "2026-07": 17}


def test_a_record_received_after_the_end_goes_on_a_further_bill():
    late = f"2026-06-29 {ROAMING} received=2026-07-05"
    told = Told(LINE, late, "2026-06-30 terminate", at="2026-12-31")
    assert (told.bills, told.findings) == ({"2026-06": 15, "2026-07": 2}, {})
    assert all(bill.clause for bill in told.outcomes("bill"))
