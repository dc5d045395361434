from tests.reconciling import ON_PLAN, faults, reconciled

# The example list: a minute abroad is 1.00, and the limit is 150.
ON_NOVOTEL = "2026-06-01 09:00 activate tariff=mreza-s\n"
ABROAD = "call to=+4915112345678"


def points(history, **options):
    return [(each.kind, each.amount) for each in reconciled(history, **options).contestable]


def missing(history):
    return [each.values["notice"] for each in reconciled(history).contestable]


def test_spend_above_a_limit_is_listed_apart_and_is_in_no_total():
    found = reconciled(f"{ON_NOVOTEL}2026-06-02 10:00 {ABROAD} duration=9600 charged=160")
    assert (found.overcharged, found.differences) == (0, ())
    assert [(each.kind, each.amount) for each in found.contestable] == [("over_limit", 10)]
    assert found.found_something


def test_roaming_while_stopped_at_the_limit_is_contested_once():
    history = f"""
    2026-06-02 10:00  {ABROAD} duration=9000
    2026-06-03 10:00  call to=061222333 duration=60 roaming=DE
    """
    assert points(ON_NOVOTEL + history) == [("over_limit", 2)]


def test_an_option_refused_at_a_limit_that_a_wrong_charge_reached_is_no_second_fault():
    history = f"""
    2026-06-02 10:00  {ABROAD} duration=4800 charged=160
    2026-06-03 10:00  option_on item=mreza-1gb charged=0
    2026-07-03 10:00  billed period=2026-06 amount=175
    """
    assert faults(ON_NOVOTEL + history) == ["charged_twice 80.00"]
    assert points(ON_NOVOTEL + history) == [("knock_on", None)]


def test_a_suspension_with_no_limit_reached_can_be_contested():
    history = "2026-06-02 10:00 suspend reason=limit"
    assert points(ON_NOVOTEL + history) == [("wrongful_suspension", None)]


def test_missing_notices_count_only_where_the_records_list_any():
    history = ON_PLAN + "2026-06-02 10:00 sms to=061222333 count=80\n"
    assert missing(history) == []
    assert missing(history + "2026-06-01 09:10 notice item=plan_on") == ["80_percent"]
    assert missing(history + "2026-06-02 10:00 notice") == ["plan_on"]


def test_any_time_before_a_renewal_satisfies_its_notice():
    history = ON_PLAN + "2026-06-01 09:10 notice item=plan_on\n2026-07-05 10:00 topup amount=1\n"
    assert missing(history + "2026-06-20 10:00 notice item=renewal") == []
    assert missing(history + "2026-07-01 10:00 notice item=renewal") == ["renewal"]


def test_no_notice_of_a_renewal_is_owed_if_the_plan_is_switched_off_first():
    history = """
    2026-06-01 09:10  notice item=plan_on
    2026-07-01 08:00  plan_off
    2026-07-01 08:00  notice item=plan_off
    2026-07-05 10:00  topup amount=1
    """
    assert missing(ON_PLAN + history) == []


def test_a_late_spend_notice_is_no_fault():
    history = f"2026-06-02 10:00 {ABROAD} duration=6600\n2026-06-09 10:00 notice item=spend"
    assert missing(ON_NOVOTEL + history) == []


def test_a_call_listed_twice_can_be_contested_but_two_messages_are_two():
    call = "2026-06-02 10:00:07 call to=061222333 duration=60 charged=0.20\n"
    message = "2026-06-02 11:00:07 mms to=061222333 charged=0.08\n"
    found = reconciled(ON_PLAN + 2 * call + 2 * message)
    assert found.differences == ()
    assert [(each.kind, str(each.amount)) for each in found.contestable] == [
        ("listed_twice", "0.2000")
    ]
