"""The 1.00 KM that a prepaid line pays for the network every 30 days."""

from decimal import Decimal

from tests.reconciling import ON_EKSTRA, faults, reconciled

CALLS = """
2026-09-01 08:00 open tariff=standardica amount=20
2026-09-02 10:00 call to=061222333 duration=300 charged=1
"""
FEE = "charge item=network_fee amount=1"


def balances(**by_day):
    return "".join(
        f"2026-{day[1:3]}-{day[3:]} 10:00 balance amount={amount}\n"
        for day, amount in by_day.items()
    )


def asked(found):
    return [(each.kind, each.amount) for each in found.questions]


def test_two_gaps_of_the_fee_are_a_question_whose_answer_can_be_imported():
    history = CALLS + balances(d0920=18, d1020=17)
    found = reconciled(history)
    assert (found.differences, asked(found)) == ((), [("network_fee", 2)])
    rows = "".join(f"{row['at']:%Y-%m-%d %H:%M:%S} {FEE}\n" for row in found.questions[0].facts)
    answered = reconciled(history + rows)
    assert (answered.differences, answered.questions, answered.contestable) == ((), (), ())


def test_a_lone_gap_is_a_difference_that_names_the_fee():
    (fault,) = reconciled(CALLS + balances(d0920=18)).differences
    assert (fault.kind, fault.difference) == ("money_gone", 1)
    assert "network fee" in fault.cause


def test_a_lone_gap_is_a_question_where_no_charges_are_itemised():
    found = reconciled(CALLS.replace(" charged=1", "") + balances(d0920=18))
    assert (found.differences, asked(found)) == ((), [("network_fee", 1)])


def test_gaps_that_come_faster_than_the_fee_are_not_explained_away():
    history = CALLS + balances(d0905=18, d0910=17, d0915=16)
    assert faults(history) == ["money_gone 1.00"] * 3


def test_a_fault_beside_a_fee_that_must_have_been_due_keeps_its_own_amount():
    history = CALLS + balances(d0920=18, d1020=17, d1125="13.50")
    assert faults(history) == ["money_gone 2.50"]


def test_it_is_presumed_neither_before_it_began_nor_on_a_postpaid_line():
    history = CALLS + balances(d0920=18, d1020=17)
    assert reconciled(history.replace("2026", "2021")).overcharged == 2
    assert reconciled(ON_EKSTRA + balances(d0310=-1, d0425="-19.55")).questions == ()


def test_it_may_be_why_a_plan_lapsed_that_the_listed_money_would_renew():
    found = reconciled("""
    2026-06-01 09:00 activate tariff=standardica amount=24.50
    2026-06-01 09:10 plan_on item=dopuna-m charged=12
    2026-07-02 10:00 call to=065222333 duration=60 charged=0.20
    2026-07-03 10:00 call to=065222333 duration=60 charged=0.20
    """)
    assert (found.differences, found.contestable) == ((), ())
    assert [kind for kind, _ in asked(found)] == ["network_fee"]


def test_a_second_fee_within_thirty_days_is_contestable_and_the_next_on_time_is_not():
    days = ("09-10", "10-10", "10-25", "11-09")
    found = reconciled(CALLS + "".join(f"2026-{day} 03:00 {FEE}\n" for day in days))
    assert [(each.kind, each.at.day, each.amount) for each in found.contestable] == [
        ("network_fee_twice", 25, Decimal(1))
    ]


def test_a_fee_may_hide_behind_a_days_sum_of_data_until_the_next_balance():
    """The 1.00 of data on 25 September came after that day's balance, and the first fee before."""
    data = "2026-09-25 data volume=5242880 charged=1\n"
    found = reconciled(CALLS + data + balances(d0925=18, d1015=16, d1115=15))
    assert (found.differences, asked(found)) == ((), [("network_fee", 3)])


def test_it_may_be_why_a_plan_lapsed_where_unlisted_top_ups_hide_it_from_the_balances():
    """[dopuna 16] A fee left 11.50, so the plan waited for the top-up of 10 on 4 July."""
    history = """
    2026-06-01 09:00 activate tariff=standardica amount=24.50
    2026-06-01 09:10 plan_on item=dopuna-m charged=12
    2026-06-05 10:00 balance amount=12.50
    2026-07-02 10:00 call to=065222333 duration=60 charged=0.20
    2026-07-03 10:00 call to=065222333 duration=60 charged=0.20
    2026-07-04 12:00 renewal item=dopuna-m charged=12
    2026-07-05 10:00 balance amount=9.10
    """
    found = reconciled(history)
    assert (found.differences, found.contestable) == ((), ())
    assert {kind for kind, _ in asked(found)} == {"network_fee", "missing_topup"}


def test_with_no_opening_balance_it_may_come_late_in_its_gap_and_spare_a_renewal():
    """The 12.50 renewed the plan on 5 July, so that month's fee was taken after it."""
    found = reconciled(
        """
        2026-06-01 09:00 call to=061222333 duration=60 charged=0.20
        2026-06-01 09:20 balance amount=25.50
        2026-06-05 09:00 plan_on item=dopuna-m charged=12
        2026-06-10 10:00 balance amount=12.50
        2026-07-05 09:15 call to=065222333 duration=60 charged=0
        2026-07-06 09:15 call to=065222333 duration=60 charged=0
        2026-07-07 10:00 topup amount=5
        2026-07-12 10:00 balance amount=4.50
        """,
        tariff="standardica",
    )
    assert (found.differences, found.contestable) == ((), ())
    assert [kind for kind, _ in asked(found)] == ["network_fee"]
