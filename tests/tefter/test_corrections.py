"""What `history` and `bill` show of a ledger that has been closed."""

from decimal import Decimal

import pytest

from tefter import Ledger
from tests.commands import tefter
from tests.histories import LINE, write_csv

MARCH = """
2026-03-01 09:00 activate tariff=mreza-s
2026-03-09 10:00 sms to=061222333 roaming=DE id=first
"""
LATE = {"at": "2026-03-20 10:00", "line": LINE, "event": "data", "volume": "1 MB", "roaming": "DE"}


@pytest.fixture
def ledger(tmp_path):
    with Ledger(tmp_path / "ledger.db") as ledger:
        ledger.add_prices("example")
        ledger.import_files(write_csv(tmp_path / "march.csv", MARCH))
        ledger.close("2026-03-31")
        yield ledger


def states(ledger, **period):
    charges = (each for each in ledger.history(**period).entries if each.event == "charge")
    return [(each.kind, each.state) for each in charges]


def test_outcomes_are_booked_up_to_the_close_and_provisional_after_it(ledger):
    assert states(ledger) == [("sms", "booked"), ("fee", "booked")]
    assert states(ledger, end="2026-05-01")[-1] == ("fee", "provisional")


def test_a_booking_that_a_void_took_away_is_superseded_until_the_next_close(ledger):
    ledger.void("first")
    assert states(ledger) == [("sms", "superseded"), ("fee", "booked")]
    ledger.close("2026-03-31")
    assert states(ledger) == [("fee", "booked")]


def test_a_closed_month_is_issued_though_no_record_follows_it(ledger):
    bill = ledger.bill()
    assert (bill.state, bill.issued.total, bill.corrections) == ("issued", Decimal("15.50"), ())


def test_a_draft_from_before_the_close_is_no_correction(ledger):
    bill = ledger.bill(at="2026-03-05")
    assert (bill.state, bill.total, bill.corrections) == ("draft", 15, ())


def test_a_late_record_is_a_correction_that_names_it(ledger):
    ledger.record(**LATE)
    bill = ledger.bill()
    (correction,) = bill.corrections
    assert (bill.issued.total, bill.total) == (Decimal("15.50"), Decimal("20.50"))
    assert (correction.booked, correction.change, correction.charges) == (None, 5, {"data": 5})
    assert [reason[:37] for reason in correction.reasons] == [
        "Recorded late: 20 Mar 2026 10:00, Dat"
    ]


def test_each_close_that_moves_a_bill_adds_a_correction(ledger, tmp_path):
    ledger.record(**LATE)
    ledger.close("2026-03-31")
    ledger.close("2026-04-30")
    ledger.void("first")
    ledger.close("2026-04-30")
    corrections = ledger.bill(period="2026-03").corrections
    assert [(str(each.change), str(each.total)) for each in corrections] == [
        ("5.00", "20.50"),
        ("-0.50", "20.00"),
    ]
    assert all(each.booked for each in corrections)
    assert corrections[1].reasons[0].startswith("Voided: 9 Mar 2026")
    assert ledger.bill(period="2026-04").corrections == ()
    printed = tefter("bill", "--period", "2026-03", "--ledger", tmp_path / "ledger.db").out
    assert "As issued: 15.50 KM" in printed
    assert "Correction of -0.50 KM to 20.00 KM, booked" in printed


def test_what_was_known_at_the_close_gives_the_bill_as_issued(ledger):
    closed = ledger.bill().issued.booked
    ledger.record(**LATE)
    bill = ledger.bill(known_at=closed)
    assert (bill.total, bill.corrections) == (Decimal("15.50"), ())


def test_a_bill_booked_without_its_minimum_is_not_shown_as_whole(tmp_path):
    history = write_csv(tmp_path / "h.csv", "2026-03-01 09:00 activate tariff=ekstra-15")
    with Ledger(tmp_path / "unpriced.db") as ledger:
        ledger.import_files(history)
        ledger.close("2026-03-31")
        ledger.add_prices("example")
        bill = ledger.bill(period="2026-03")
    (correction,) = bill.corrections
    assert not bill.issued.complete
    assert (correction.total, correction.complete) == (Decimal("17.55"), True)
