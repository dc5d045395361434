"""Rules that hold whatever the terms: order, rating, refusals, and a subscription's ends."""

import pytest

from tests.domain.told import Told, km

PREPAID = "2026-06-01 09:00 activate tariff=standardica amount=10"
CALL = "call to=061222333 duration=60"


def test_facts_of_one_instant_apply_by_their_kind_whatever_the_order_recorded():
    backwards = (
        *("balance amount=0", "terminate", "call to=066111222 duration=60"),
        *("ussd text=*145*1#", "ussd text=*145*2#", "topup amount=8"),
        "activate tariff=standardica",
    )
    told = Told(*(f"2026-06-01 10:00 {fact}" for fact in backwards))
    assert (told.refusals, told.findings) == ({"no_plan": 1}, {})
    assert (told.balance, told.outcomes("forfeited")[0].details["seconds"]) == (0, 79 * 60)


def test_orders_of_one_instant_and_kind_apply_as_recorded():
    orders = (f"2026-06-01 10:00 plan_on item={plan}" for plan in ("dopuna-s", "dopuna-m"))
    told = Told(PREPAID, "2026-06-01 09:30 topup amount=20", *orders)
    assert told.state.plan.name == "dopuna-s"


def test_a_fact_with_only_a_date_never_comes_before_that_days_start():
    told = Told(f"2026-06-01 {CALL}", PREPAID, f"2026-06-02 {CALL}")
    assert told.when("charge") == ["2026-06-01 09:00", "2026-06-02 00:00"]


@pytest.mark.parametrize(
    "use",
    [
        "call to=061222333 duration=0",
        "call to=061222333 duration=0 roaming=HR",
        "call to=061222333 duration=60 direction=in",
        "sms to=061222333 direction=in roaming=HR",
        "mms to=061222333 direction=in roaming=HR",
        *(f"call to={to} duration=60" for to in ("122", "123", "124", "080050000", "088050000")),
        "call to=112 duration=60 roaming=HR",
        "data volume=0",
    ],
)
def test_what_is_free_needs_no_price(use):
    state = Told(PREPAID, f"2026-06-02 {use}", prices=()).state
    assert (state.balance, state.complete) == (10, True)


@pytest.mark.parametrize(("volume", "cost"), [(1, "0.0002"), (1024, "0.0002"), (16384, "0.0031")])
def test_data_is_rounded_up_to_a_kb_and_its_charge_half_up(volume, cost):
    assert Told(PREPAID, f"2026-06-02 data volume={volume}").charges("data") == cost


def test_a_call_is_rated_as_the_line_stood_when_it_began():
    told = Told(
        PREPAID,
        "2026-06-01 10:00 plan_on item=dopuna-s",
        "2026-07-01 09:59 call to=066111222 duration=600",
        at="2026-07-02",
    )
    assert (told.charges("call"), told.state.plan.state) == ("", "lapsed")


def test_a_price_comes_from_the_list_then_the_record_and_is_never_invented():
    told = Told(
        PREPAID,
        f"2026-06-02 {CALL} charged=9",
        "2026-06-03 call to=+4915112345678 duration=60 charged=1.37",
        "2026-06-04 call to=+4915112345678 duration=60",
        prices=(),
    )
    assert told.charges("call") == "0.2 1.37"
    assert told.outcomes("charge")[1].basis == "charged"
    assert (told.state.missing, told.state.complete) == (
        ("tariffs.standardica.call.abroad",),
        False,
    )


def test_each_use_that_leaves_a_prepaid_balance_below_zero_is_a_finding():
    calls = (f"2026-06-0{day} {CALL}" for day in (2, 3, 4))
    told = Told("2026-06-01 activate tariff=xynet amount=0.20", *calls)
    assert (told.balance, told.findings) == (km("-0.40"), {"overdrawn": 2})


@pytest.mark.parametrize(
    ("tariff", "order"),
    [
        *(("standardica", each) for each in ("commit months=12", "limit_off", "mton text=POMOC")),
        *(("standardica", each) for each in ("ussd text=*554#", "switch tariff=mreza-s")),
        *(("ekstra-15", each) for each in ("plan_on item=dopuna-s", "favourite to=063111222")),
        *(("ekstra-15", each) for each in ("ussd text=*143*1#", "mton_gift item=EMINA", "exempt")),
        ("optimum-25", "option_on item=ekstra-plan-net"),
        ("mreza-s", "option_off item=ekstra-plan-net"),
        ("bh-prepaid", "option_on item=internet-2gb"),
        ("bh-postpaid", "plan_off"),
    ],
)
def test_an_order_that_the_tariff_does_not_know_is_refused(tariff, order):
    told = Told(f"2026-06-01 open tariff={tariff} amount=50", f"2026-06-02 {order}")
    assert (told.refusals, told.balance) == ({"not_eligible": 1}, 50)
    assert told.outcomes("refusal")[0].clause


@pytest.mark.parametrize(
    ("tariff", "option"),
    [("xynet", "internet-2gb"), ("ekstra-15", "data-1gb"), ("mreza-s", "mreza-1gb")],
)
def test_a_suspended_line_buys_no_option_unless_the_operator_granted_it(tariff, option):
    start = f"2026-06-01 open tariff={tariff} amount=50", "2026-06-02 suspend reason=debt"
    refused = Told(*start, f"2026-06-03 option_on item={option}")
    granted = Told(*start, f"2026-06-03 option_on item={option} granted=yes")
    assert refused.refusals == granted.findings == {"suspended": 1}
    assert granted.balance < refused.balance == 50


def test_facts_outside_a_subscription_cost_nothing_but_a_payment_is_taken():
    told = Told(
        f"2026-05-31 {CALL}",
        "2026-06-01 open tariff=mreza-s",
        "2026-06-30 terminate",
        f"2026-07-01 {CALL}",
        "2026-07-02 option_on item=mreza-1gb",
        "2026-07-03 payment amount=15",
        at="2026-12-31",
    )
    assert (told.findings, told.balance, told.bills) == ({"no_service": 3}, 0, {"2026-06": 15})


def test_terminating_ends_every_allowance_plan_and_service():
    end = "2026-06-03 terminate"
    dopuna = Told(PREPAID, "2026-06-02 plan_on item=dopuna-s", end, at="2026-12-31").state
    assert (dopuna.plan, dopuna.left.sms, dopuna.balance) == (None, 0, 2)
    start = "2026-06-01 activate tariff=bh-prepaid amount=10"
    bh = Told(start, "2026-06-02 mton text=TMGDM", end, at="2026-12-31").state
    assert (bh.mton.state, bh.mton.album, bh.balance) == ("off", {}, km("6.50"))


def test_a_new_activation_inherits_nothing():
    told = Told(
        PREPAID,
        "2026-06-02 favourite to=061222333",
        "2026-06-03 terminate",
        "2026-07-01 activate tariff=xynet amount=1",
        f"2026-07-02 {CALL}",
    )
    assert (told.balance, told.state.status, told.findings) == (km("0.80"), "active", {})


def test_a_voided_fact_is_gone_even_before_its_void():
    history = PREPAID, "2026-06-02 topup amount=5 id=t1", "2026-06-09 void ref=t1"
    assert Told(*history, at="2026-06-03").balance == 10


def test_the_operators_claims_change_nothing():
    claims = ("balance amount=99", "renewal item=dopuna-s charged=8", "notice item=renewal")
    told = Told(PREPAID, *(f"2026-06-02 {claim}" for claim in claims))
    assert (told.balance, told.run.trace.outcomes) == (10, [])


@pytest.mark.parametrize(("day", "said"), [("2026-01-24", True), ("2026-01-25", False)])
def test_a_report_says_when_events_are_older_than_the_text(day, said):
    caveats = Told(f"{day} activate tariff=ekstra-15").state.caveats
    assert any("in force from 2026-01-25" in each for each in caveats) == said


@pytest.mark.parametrize(
    ("event", "balance", "findings"),
    [
        ("payment", "-12.55", {}),
        ("credit", "-12.55", {}),
        ("reversal", "-22.55", {}),
        ("topup", "-17.55", {"no_service": 1}),
    ],
)
def test_only_money_for_the_last_bill_counts_after_termination(event, balance, findings):
    told = Told(
        "2026-06-01 open tariff=ekstra-15", "2026-06-30 terminate", f"2026-07-02 {event} amount=5"
    )
    assert (told.balance, told.findings) == (km(balance), findings)


@pytest.mark.parametrize("tariff", ["optimum-25", "mreza-s"])
@pytest.mark.parametrize(("charged", "assumes"), [("", ("spend_unknown",)), ("charged=2", ())])
def test_a_suspension_called_wrongful_says_when_the_spend_lacks_a_price(tariff, charged, assumes):
    told = Told(
        f"2016-06-01 activate tariff={tariff}",
        f"2016-06-02 call to=061222333 duration=60 roaming=TR {charged}",
        "2016-06-03 suspend reason=limit",
        prices=(),
    )
    assert [each.assumes for each in told.outcomes("finding", "wrongful_suspension")] == [assumes]
