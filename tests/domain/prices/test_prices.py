"""What a user's price list does to a line."""

import pytest

from tests.domain.told import Told, km, own_list

LINE = "2026-06-01 open tariff=bh-prepaid amount=100"


def call(day="06-02", to="062222333", seconds=60):
    return f"2026-{day} call to={to} duration={seconds}"


def under(*texts):
    return {"prices": tuple(each if each == "example" else own_list(each) for each in texts)}


@pytest.mark.parametrize(
    ("interval", "charges"),
    [
        ("60+60", "0.6 0.6 0.6 1.2"),
        ("60+1", "0.6 0.6 0.6 0.61"),
        ("30+6", "0.3 0.3 0.36 0.66"),
        ("1+1", "0.01 0.3 0.31 0.61"),
        ("45+10", "0.45 0.45 0.45 0.65"),
    ],
)
def test_any_interval_works(interval, charges):
    calls = (call(seconds=seconds) for seconds in (1, 30, 31, 61))
    prices = under(f'[tariffs.bh]\ninterval = "{interval}"\ncall.bih = 0.60')
    assert Told(LINE, *calls, **prices).charges("call") == charges


def test_a_price_with_no_interval_is_marked_as_assumed():
    told = Told(LINE, call(seconds=61), **under("tariffs.bh.call.bih = 0.60"))
    assert (told.charges("call"), told.state.basis) == ("1.2", "assumed")


@pytest.mark.parametrize(("included", "basis"), [("", "assumed"), ("0", "price_list")])
def test_a_novotel_bonus_that_was_left_blank_is_not_taken_for_none_in_silence(included, basis):
    prices = under(f'[tariffs.mreza-s]\ndata = 0.10\nincluded.data = "{included}"')
    told = Told("2026-06-01 open tariff=mreza-s", "2026-06-02 data volume=1MB", **prices)
    assert (told.charges("data"), told.outcomes("charge")[0].basis) == ("0.1", basis)


def test_a_set_up_fee_is_paid_once_by_each_answered_call():
    prices = under(
        '[tariffs.bh]\ninterval = "60+60"\nsetup = 0.05\ncall.bih = 0.20\n'
        "call.abroad = { price = 1, setup = 0.30 }"
    )
    calls = call(seconds=0), call(seconds=120), call(to="+4915112345678")
    assert Told(LINE, *calls, **prices).charges("call") == "0.45 1.3"


def test_vat_is_added_before_the_one_rounding():
    prices = under('vat = "excluded"\ntariffs.bh.sms.bih = 0.0555')
    assert Told(LINE, "2026-06-02 sms to=062222333 count=100", **prices).charges("sms") == "6.4935"


@pytest.mark.parametrize("price", ["0.2", '"0,20"', '"0.20"', '" 0,20 KM "', "2e-1"])
def test_a_price_may_be_written_as_people_write_it(price):
    prices = under(f"tariffs.bh.sms.bih = {price}")
    assert Told(LINE, "2026-06-02 sms to=062222333", **prices).charges("sms") == "0.2"


def test_a_dated_list_overrides_only_its_own_days_and_keys():
    prices = under(
        "from = 2026-06-10\nuntil = 2026-06-29\ntariffs.standardica.call.bih = 0.30\n"
        "[[changes]]\nfrom = 2026-06-20\ntariffs.standardica.call.bih = 0.40"
    )
    days = ("06-09 23:59", "06-10 00:00", "06-20 00:00", "06-29 23:59", "06-30 00:00")
    start = "2026-06-01 open tariff=standardica amount=10"
    told = Told(start, *map(call, days), "2026-06-15 sms to=062222333", **prices)
    assert (told.charges("call"), told.charges("sms")) == ("0.2 0.3 0.4 0.4 0.2", "0.07")


def test_a_price_is_unknown_before_its_list_begins_and_the_report_hints_at_why():
    state = Told(LINE, call(), **under("from = 2026-06-03\ntariffs.bh.call.bih = 0.20")).state
    assert state.missing == ("tariffs.bh-prepaid.call.bih",)
    assert "A dated list" in " ".join(state.caveats)


def test_a_plan_renews_at_the_price_and_contents_then_in_force():
    prices = under("from = 2026-06-15\nplans.dopuna-s = { price = 9, minutes = 90 }")
    history = "2026-06-01 open tariff=xynet amount=17", "2026-06-01 plan_on item=dopuna-s"
    assert Told(*history, at="2026-06-30", **prices).state.left.seconds == 4800
    told = Told(*history, at="2026-07-01", **prices)
    assert (told.charges("plan"), told.state.left.seconds) == ("8 9", 5400)


@pytest.mark.parametrize("order", [1, -1])
def test_made_up_prices_never_replace_a_users(order):
    prices = under(*("example", "tariffs.all.call.bih = 0.33")[::order])
    assert Told(LINE, call(), **prices).charges("call") == "0.33"


def test_the_narrowest_destination_has_the_price():
    prices = under(
        '[tariffs.bh]\ninterval = "60+60"\n[tariffs.bh.call]\nbih = 1\nmobile = 2\nbh = 3\n'
        '"0622223" = 4\nabroad = 5\n"0049" = 6\n"1182" = 7\nunknown = 8'
    )
    numbers = "033222333 065222333 061222333 062222333 +385911234567 +4915112345678 1182 11820"
    told = Told(LINE, *(call(to=number) for number in numbers.split()), **prices)
    assert told.charges("call") == "1 2 3 4 5 6 7 8"


def test_a_list_can_move_a_block_of_numbers_to_another_network():
    told = Told(
        "2026-06-01 open tariff=xynet amount=10",
        "2026-06-01 plan_on item=dopuna-s",
        *(call(to=number) for number in ("0671112345", "0671199999", "051222333")),
        **under('numbers.novotel = ["0671112"]\nnumbers.fixed = ["05"]'),
    )
    assert (told.charges("call"), told.state.left.seconds) == ("0.2 0.2", 4740)


def test_allowances_work_in_the_countries_that_a_list_names():
    told = Told(
        "2026-06-01 open tariff=mreza-s",
        "2026-06-02 data volume=1025MB roaming=RS",
        "2026-06-03 data volume=1MB roaming=HR",
        **under("example", 'tariffs.novotel.roaming = { allowances = ["RS"], RS.data = 0.01 }'),
    )
    assert told.charges("data") == "0.01 5"


def test_limits_without_vat_get_it_and_so_do_their_notices():
    told = Told(
        "2026-06-01 open tariff=mreza-s",
        "2026-06-02 charge amount=58.50",
        "2026-06-03 charge amount=0.01",
        **under('vat = "excluded"\nlimits.base = { limit = 100, notices = [50] }'),
    )
    assert (told.state.limit.amount, told.when("notified")) == (km(117), ["2026-06-03 00:00"])
