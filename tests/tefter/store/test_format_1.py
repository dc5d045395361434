"""format-1.db is a stored ledger that every release must open. Never write it again.

It holds the example prices, HISTORY with "wrong" voided, an SMS that was booked and then voided,
and closes of June: one event of every kind.
"""

import shutil
from decimal import Decimal
from pathlib import Path

import pytest

from tefter import Ledger
from tests.histories import write_csv

DIGEST = "10:a26164141fb17bfdd50c156dd4a3a4123f40fea96a7bd113a011936a586dd751"
HISTORY = """
2026-06-01 09:00  activate tariff=standardica amount=30 holder="Holder A"
2026-06-01 09:05  topup amount=20 id=t1 note=voucher
2026-06-02        credit amount=1
2026-06-02 09:10  plan_on item=dopuna-m charged=12.00
2026-06-03 10:00  call to=061222333 duration=61 charged=0.800
2026-06-03 11:00  sms to=065111222 count=2
2026-06-03 12:00  mms to=061222333
2026-06-03 13:00  data volume=1MB app=facebook
2026-06-04 10:00  favourite to=061222333
2026-06-04 11:00  call to=061222333 duration=60 network=bh
2026-06-05 10:00  option_on item=internet-500mb
2026-06-06 10:00  ussd text=*144*2#
2026-06-07 10:00  plan_off
2026-06-08 10:00  topup amount=5 id=wrong
2026-06-09 10:00  switch tariff=xynet
2026-06-10 10:00  notice item=plan_off
2026-06-11 10:00  renewal item=dopuna-m charged=12
2026-06-12 10:00  balance amount=23.03
2026-06-01 09:00  open line=063400500 tariff=ekstra-15 amount=0
2026-06-01 10:00  commit line=063400500 months=12 subsidy=100
2026-06-02 10:00  option_on line=063400500 item=ekstra-minute
2026-06-03 10:00  option_off line=063400500 item=ekstra-minute
2026-06-04 10:00  transfer line=063400500 holder="Holder B"
2026-06-05 10:00  suspend line=063400500 reason=debt
2026-06-06 10:00  resume line=063400500
2026-06-07 10:00  renumber line=063400500 to=063400501
2026-06-08 10:00  charge line=063400501 item=vas amount=2
2026-06-09 10:00  payment line=063400501 amount=10
2026-06-30 12:00  terminate line=063400501
2026-06-30 13:00  billed line=063400501 period=2026-06 amount=119.55
2026-06-01 09:00  activate line=067200300 tariff=mreza-s
2026-06-02 10:00  limit_off line=067200300
2026-06-03 10:00  limit_request line=067200300
2026-06-04 10:00  limit_deny line=067200300
2026-06-05 10:00  limit_grant line=067200300 granted=yes
2026-06-06 10:00  exempt line=067200300 limit=900
2026-06-07 10:00  call line=067200300 to=061222333 duration=60 roaming=HR received=2026-06-20
2026-06-01 09:00  activate line=061200300 tariff=bh-prepaid amount=10
2026-06-02 10:00  mton line=061200300 text=TMGDM
2026-06-03 10:00  mton_gift line=061200300 item=EMINA from=061222333
"""
BALANCES = {
    "+38761200300": Decimal("6.50"),  # 10, less a melody at 2.00 and the fee of 1.50
    "+38763400501": Decimal("-109.55"),  # 10, less the minimum 17.55, 2.00 and the subsidy of 100
    "+38765123456": Decimal("35.43"),  # 51, less 12.00, 0.40, 0.08, 0.09 and an option at 3.00
    "+38767200300": Decimal("-2.00"),  # one roaming minute; the fee comes with July's first instant
}


@pytest.fixture
def kept(tmp_path):
    with Ledger(
        shutil.copy(Path(__file__).with_name("format-1.db"), tmp_path / "kept.db")
    ) as ledger:
        yield ledger


def balances(ledger):
    return {line.line: line.balance for line in ledger.replay(at="2026-06-30")}


def test_it_replays_to_the_same_figures(kept):
    assert balances(kept) == BALANCES
    assert kept.reconcile().overcharged == Decimal("12.40")


def test_it_verifies_with_its_digest_and_its_bookings_still_hold(kept):
    report = kept.verify(DIGEST)
    assert (report.ok, report.digest) == (True, DIGEST)
    assert report.bookings > 0


def test_it_knows_its_own_facts_again_and_takes_new_ones(kept, tmp_path):
    assert kept.import_files(write_csv(tmp_path / "again.csv", HISTORY)).new == 0
    assert kept.record(at="2026-07-01", line="065123456", event="topup", amount="1")
    assert kept.verify(DIGEST).ok


def test_it_opens_on_postgresql(kept, postgres_location):
    assert kept.copy(postgres_location).digest == DIGEST
    with Ledger(postgres_location) as copy:
        assert balances(copy) == BALANCES


def test_it_has_a_log_and_what_it_holds_can_be_taken_back(kept):
    assert {each.kind for each in kept.log()} == {"prices", "import", "void", "record", "close"}
    kept.undo(next(each.number for each in kept.log() if each.kind == "void"))
    assert kept.line("065123456", at="2026-06-30").balance == BALANCES["+38765123456"] + 5
    assert kept.verify(DIGEST).intact
