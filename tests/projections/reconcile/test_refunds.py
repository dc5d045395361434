"""Which credits are refunds, what each settles, and bills that give money back."""

from decimal import Decimal

import pytest

from tests.reconciling import ON_EKSTRA, faults, reconciled

# Each call costs 2.00 by [dopuna prices 2].
TWO_FAULTS = """
2026-09-01 08:00 activate tariff=standardica amount=50
2026-09-02 10:00 call id=c1 to=063222333 duration=600 charged=2.40
2026-10-02 10:00 call id=c2 to=063222333 duration=600 charged=2.40
"""


def refunded(history):
    return [each.refunded for each in reconciled(history).differences]


@pytest.mark.parametrize(
    "credit",
    [
        "2026-10-20 10:00 credit amount=1 item=bonus",
        "2026-10-20 10:00 credit amount=1 item=goodwill",
        "2026-10-20 10:00 credit amount=1 item=transfer",
        "2026-10-20 10:00 credit amount=1\n2026-10-20 10:00 topup amount=10",
        "2026-10-20 10:00 topup amount=10 bonus=1",
    ],
)
def test_a_bonus_or_a_transfer_is_no_refund(credit):
    assert reconciled(TWO_FAULTS + credit).owed == Decimal("0.80")


def test_a_refund_that_says_so_counts_at_a_top_ups_instant_too():
    both = "2026-10-20 10:00 credit amount=0.80 item=refund\n2026-10-20 10:00 topup amount=10"
    assert reconciled(TWO_FAULTS + both).owed == 0


@pytest.mark.parametrize("ref", ["c2", "history.csv:4"])
def test_a_refund_settles_first_the_record_that_it_names(ref):
    assert refunded(f"{TWO_FAULTS}2026-11-05 credit amount=0.50 ref={ref}") == [
        Decimal("0.10"),
        Decimal("0.40"),
    ]


def test_a_refund_with_only_a_date_may_be_for_a_fault_of_that_day():
    assert reconciled(f"{TWO_FAULTS}2026-10-02 credit amount=0.80").owed == 0


def test_a_refund_beyond_what_was_owed_is_pointed_out():
    (note,) = reconciled(f"{TWO_FAULTS}2026-11-06 credit amount=40 item=refund").notes
    assert "39.20" in note
    assert reconciled(f"{TWO_FAULTS}2026-11-06 credit amount=0.80 item=refund").notes == ()


# 100 minutes at 0.21 are 21.00, which is above the minimum of 17.55.
MARCH = f"""{ON_EKSTRA}
2026-03-05 10:00 call to=061222333 duration=6000 charged=22.80
2026-04-02 billed period=2026-03 amount=22.80
2026-04-05 10:00 call to=061222333 duration=6000 charged=21
"""


@pytest.mark.parametrize("credit", ["", "2026-04-20 credit amount=1.80"])
def test_a_refund_that_lowers_the_next_bill_is_no_undercharge(credit):
    found = reconciled(f"{MARCH}{credit}\n2026-05-02 billed period=2026-04 amount=19.20")
    assert (found.overcharged, found.undercharged, found.owed) == (Decimal("1.80"), 0, 0)


def test_a_bill_that_is_lower_by_another_amount_gives_nothing_back():
    history = f"{MARCH}2026-05-02 billed period=2026-04 amount=18"
    assert faults(history)[1:] == ["money_gained -3.00"]
    assert reconciled(history).owed == Decimal("1.80")
