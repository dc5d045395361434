import pytest

from tests.reconciling import ON_EKSTRA, ON_PLAN, faults, reconciled, unchecked

RENEWAL = "renewal item=dopuna-m charged=12"
# 12.30 is left, and 12.10 after a call of 0.20: just enough to renew on 1 July.
NEARLY_OUT = """
2026-06-01 09:00  activate tariff=standardica amount=24.30
2026-06-01 09:10  plan_on item=dopuna-m charged=12
"""


@pytest.mark.parametrize("at", ["2026-06-30 09:10", "2026-07-01", "2026-07-02 09:10"])
def test_a_renewal_claim_matches_a_renewal_within_a_day(at):
    assert faults(f"{ON_PLAN}{at} {RENEWAL}") == []


def test_a_renewal_claim_with_no_renewal_near_it_is_overcharged_in_full():
    assert faults(f"{ON_PLAN}2026-06-30 09:09 {RENEWAL}") == ["renewal_not_due 12.00"]


def test_one_renewal_satisfies_only_one_claim():
    twice = f"2026-07-01 09:10 {RENEWAL}\n2026-07-01 09:11 {RENEWAL}\n2026-07-03 balance amount=14"
    assert faults(ON_PLAN + twice) == ["charged_twice 12.00"]


def test_a_renewal_after_deactivation_cites_the_clause_that_lets_one_stop():
    found = reconciled(f"{ON_PLAN}2026-06-28 17:00 plan_off\n2026-07-01 09:10 {RENEWAL}")
    (difference,) = found.differences
    assert (difference.kind, difference.clause) == ("renewed_after_deactivation", "dopuna 17")


def test_a_renewal_after_deactivation_is_recognised_from_the_balance_alone():
    history = "2026-06-28 17:00 plan_off\n2026-07-02 10:00 balance amount=26"
    assert faults(ON_PLAN + history) == ["renewed_after_deactivation 12.00"]


def test_the_balance_shows_renewals_after_deactivation_only_where_they_would_have_fallen():
    off = ON_PLAN + "2026-06-11 17:00 plan_off\n"
    assert faults(off + "2026-08-04 balance amount=14") == ["renewed_after_deactivation 24.00"]
    assert faults(off + "2026-06-15 balance amount=26") == ["charged_twice 12.00"]


def test_a_renewal_on_the_wrong_day_says_that_only_its_date_may_be_wrong():
    found = reconciled(f"{ON_PLAN}2026-07-03 12:00 {RENEWAL}")
    assert (found.overcharged, found.undercharged) == (12, 12)
    assert "only its date is wrong" in found.differences[1].cause


def test_a_monthly_option_renewed_after_it_was_switched_off_spoils_the_bill_only_once():
    history = """
    2026-03-02 10:00  option_on item=ekstra-plan-net charged=5
    2026-03-20 10:00  option_off item=ekstra-plan-net
    2026-04-01 00:00  renewal item=ekstra-plan-net charged=5
    2026-04-02 10:00  call to=061222333 duration=6000 charged=21
    2026-05-03 10:00  billed period=2026-04 amount=26
    """
    assert faults(ON_EKSTRA + history) == ["renewed_after_deactivation 5.00"]


def test_a_renewal_that_the_records_lack_counts_only_where_they_list_any():
    later = "2026-08-10 10:00 sms to=061222333 charged=0\n"
    assert faults(ON_PLAN + later) == []
    assert faults(f"{ON_PLAN}{later}2026-07-01 09:10 {RENEWAL}") == ["renewal_missing -12.00"]


def test_a_balance_may_be_given_before_a_renewal_that_is_taken_some_hours_late():
    history = f"""
    2026-07-01 10:00  balance amount=38
    2026-07-01 23:00  {RENEWAL}
    2026-07-03 10:00  balance amount=26
    """
    assert faults(ON_PLAN + history) == []


def test_a_wrong_renewal_is_counted_once_though_a_balance_shows_it_before_its_record():
    history = f"""
    2026-06-28 17:00  plan_off
    2026-07-01 10:00  balance amount=26
    2026-07-01 23:00  {RENEWAL}
    2026-07-03 10:00  balance amount=26
    """
    assert faults(ON_PLAN + history) == ["renewed_after_deactivation 12.00"]


def test_a_wrong_charge_that_makes_the_plan_lapse_is_one_fault_with_its_cost_listed_apart():
    history = f"""
    2026-06-12 08:15  call to=063111222 duration=30 charged=0.60
    2026-07-02 10:00  call to=065111222 duration=600 charged=2.00
    2026-07-03 10:00  balance amount=9.70
    2026-07-05 10:00  topup amount=20
    2026-07-05 10:01  {RENEWAL}
    2026-07-10 10:00  balance amount=17.70
    """
    assert faults(NEARLY_OUT + history) == ["wrong_price 0.40"]
    (knock_on,) = reconciled(NEARLY_OUT + history).contestable
    assert (knock_on.kind, knock_on.at.day, knock_on.amount) == ("knock_on", 1, 2)


def test_where_no_renewals_are_listed_the_later_calls_show_whether_a_wrong_charge_lapsed_the_plan():
    history = """
    2026-06-12 08:15  call to=063111222 duration=30 charged=0.60
    2026-07-02 10:00  call to=065111222 duration=600 charged={later}
    """
    for later, points in (("2.00", ["knock_on"]), ("0", [])):
        records = NEARLY_OUT + history.format(later=later)
        assert faults(records) == ["wrong_price 0.40"]
        assert [each.kind for each in reconciled(records).contestable] == points


def test_a_melody_refused_for_want_of_wrongly_taken_money_is_a_knock_on():
    history = """
    2026-06-01 09:00  activate tariff=bh-prepaid amount=4
    2026-06-02 09:00  call to=061222333 duration=60 charged=1.20
    2026-06-03 09:00  sms to=0611134 text=SEVDA charged=0
    """
    found = reconciled(history)
    assert (found.overcharged, found.undercharged) == (1, 0)
    assert [each.kind for each in found.contestable] == ["knock_on"]


def test_a_wrong_charge_does_not_change_the_replay_where_the_operator_renewed_all_the_same():
    history = f"""
    2026-06-12 08:15  call to=063111222 duration=30 charged=0.60
    2026-07-01 09:10  {RENEWAL}
    2026-07-02 10:00  call to=065111222 duration=600 charged=0
    """
    found = reconciled(NEARLY_OUT + history)
    assert (len(found.differences), found.contestable) == (1, ())


def test_a_top_up_missing_from_the_records_does_not_make_the_next_plan_an_overcharge():
    history = """
    2026-06-01 09:00  activate tariff=standardica amount=1
    2026-06-02 09:00  balance amount=21
    2026-06-03 09:00  plan_on item=dopuna-m charged=12
    2026-06-04 09:00  call to=065111222 duration=600 charged=0
    """
    found = reconciled(history)
    assert found.differences == ()
    assert [(each.kind, each.facts[0]["amount"]) for each in found.questions] == [
        ("missing_topup", 20)
    ]


def test_with_no_opening_balance_a_plan_that_may_have_lapsed_gives_no_overcharge():
    history = """
    2026-06-01 09:10  plan_on item=dopuna-m charged=12
    2026-06-02 10:00  call to=065111222 duration=60 charged=0.20
    2026-07-02 10:00  call to=065111222 duration=60 charged=0.20
    """
    found = reconciled(history, tariff="standardica")
    assert [each.at.month for each in found.differences] == [6]
    assert unchecked(found) == {"unknown_funds": 1}


def test_after_a_call_with_no_price_a_plan_may_have_lapsed_so_there_is_no_overcharge():
    history = """
    2026-06-20 10:00  call to=+4915112345678 duration=3000
    2026-07-02 10:00  call to=065111222 duration=60 charged=0.20
    """
    found = reconciled(ON_PLAN + history, prices=())
    assert (found.differences, unchecked(found)) == ((), {"unknown_funds": 1})


def test_an_opening_record_with_no_balance_does_not_make_a_paid_order_a_refused_one():
    history = """
    2026-06-01 09:00  open tariff=standardica
    2026-06-01 09:10  plan_on item=dopuna-m charged=12
    2026-06-02 10:00  call to=065111222 duration=60 charged=0
    """
    assert faults(history) == []


def test_a_renewal_at_an_unknown_price_is_not_checked():
    history = """
    2026-06-01 09:00  activate tariff=bh-postpaid
    2026-06-01 09:10  mton text=PRIJAVA charged=1.50
    2026-07-01 09:10  renewal item=mton charged=9
    """
    found = reconciled(history, prices=())
    assert (found.differences, unchecked(found)) == ((), {"unknown_price": 2})


def test_where_top_ups_are_presumed_only_money_taken_has_a_knock_on():
    """The balance shows 5.00 paid in. The call of 30 minutes costs 6.00, and the plan 12.00."""
    history = """
    2026-06-05 10:00  balance amount=17.30
    2026-06-12 08:15  call to=063111222 duration={} charged={}
    2026-07-02 10:00  call to=065111222 duration=600 charged={}
    """
    dearer = reconciled(NEARLY_OUT + history.format(30, "5.60", "2.00"))
    assert [each.kind for each in dearer.contestable] == ["knock_on"]
    cheaper = reconciled(NEARLY_OUT + history.format(1800, "4.70", "0"))
    assert (cheaper.overcharged, cheaper.contestable) == (0, ())
