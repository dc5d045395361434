"""What use costs on Dopuna, with a plan and without."""

import pytest

from tests.domain.told import Told, clause, km


def line(plan=None, tariff="standardica"):
    taken = f"2026-06-01 10:00 plan_on item={plan}" if plan else ""
    return f"2026-06-01 09:00 activate tariff={tariff} amount=50\n{taken}"


@clause("dopuna prices 2")
@pytest.mark.parametrize(
    ("tariff", "favourite", "sms"),
    [("standardica", "0.18", "0.07"), ("opustencija", "0.18", "0.08"), ("xynet", "0.2", "0.08")],
)
def test_each_tariff_has_its_published_prices(tariff, favourite, sms):
    told = Told(
        line(tariff=tariff),
        "2026-06-02 09:00 favourite to=065777888",
        "2026-06-02 10:00 call to=065777888 duration=61",
        "2026-06-02 11:00 call to=033222333 duration=1",
        "2026-06-02 12:00 sms to=063222333",
        "2026-06-02 13:00 mms to=063222333",
        prices=(),
    )
    assert told.charges("call") == f"{favourite} 0.2"
    assert (told.charges("sms"), told.charges("mms")) == (sms, "0.08")


@clause("dopuna prices 2")
@pytest.mark.parametrize("prefix", ["+38164", "+38165", "+38166", "+38260", "+38268", "+43667"])
def test_the_sister_networks_cost_a_home_minute_but_spend_none(prefix):
    told = Told(line("dopuna-l"), f"2026-06-02 10:00 call to={prefix}1234567 duration=60")
    assert (told.charges("call"), told.state.left.seconds) == ("0.2", 12000)


@clause("dopuna prices 2")
def test_the_favourite_price_is_for_that_number_on_any_network_but_not_in_roaming():
    told = Told(
        line(),
        "2026-06-02 09:00 favourite to=+381641234567",
        "2026-06-02 10:00 call to=+381641234567 duration=60",
        "2026-06-02 11:00 call to=+381641234567 duration=60 roaming=HR",
        "2026-06-02 12:00 favourite",
        "2026-06-02 13:00 call to=+381641234567 duration=60",
    )
    assert told.charges("call") == "0.09 2 0.2"


@clause("dopuna 8")
@pytest.mark.parametrize(
    ("to", "covered"),
    [
        *(("065111222", True), ("067111222", True), ("051222333", True), ("059222333", True)),
        *(("061222333", False), ("063222333", False), ("033222333", False), ("049222333", False)),
        ("061222333 network=mtel", True),
        ("067111222 network=novotel", False),
    ],
)
def test_minutes_cover_only_mtels_networks(to, covered):
    told = Told(line("dopuna-s"), f"2026-06-02 10:00 call to={to} duration=1")
    assert (told.state.left.seconds, told.charges("call")) == (
        (4740, "") if covered else (4800, "0.2")
    )


@clause("dopuna 8", "dopuna 9")
def test_messages_cover_bih_but_not_mms_or_other_countries():
    told = Told(
        line("dopuna-s"),
        "2026-06-02 10:00 mms to=065222333",
        "2026-06-02 11:00 sms to=+381641234567",
        "2026-06-02 12:00 sms to=061222333 count=82",
    )
    assert (told.charges("mms"), told.charges("sms")) == ("0.08", "0.15 0.14")


@clause("dopuna 8", "dopuna 9")
def test_a_call_to_the_favourite_is_split_between_the_minutes_and_its_price():
    told = Told(
        line("dopuna-s"),
        "2026-06-02 09:00 favourite to=065777888",
        "2026-06-02 10:00 call to=065777888 duration=4861",
    )
    assert told.charges("call") == "0.18"


@clause("dopuna 16", "dopuna 17")
def test_prices_with_no_plan_are_marked_as_assumed():
    call = "2026-06-02 10:00 call to=061222333 duration=60"
    assert Told(line(), call).outcomes("charge", "call")[0].basis == "assumed"
    assert Told(line("dopuna-s"), call).outcomes("charge", "call")[0].basis == "published"


@clause("dopuna 10", "dopuna prices 1")
def test_facebook_is_free_only_on_m_net_and_only_at_home():
    use = "2026-06-02 10:00 data volume=1MB app=facebook"
    assert Told(line("dopuna-m-net"), use).state.left.kb == 4096 * 1024
    assert Told(line("dopuna-l"), use).state.left.kb == 1023 * 1024
    assert Told(line("dopuna-m-net"), f"{use} roaming=HR").charges("data") == "5"


@clause("dopuna 9", "dopuna prices 2")
@pytest.mark.parametrize(
    ("tariff", "reading", "throttles", "charges", "findings"),
    [
        ("standardica", "throttled", ["2026-06-03 10:00", "2026-07-02 10:00"], "", {}),
        ("xynet", "throttled", ["2026-06-03 10:00", "2026-07-02 10:00"], "", {}),
        ("standardica", "charged", [], "0.2 0.4 0.6", {}),
        ("xynet", "charged", [], "", {"barred_usage": 3}),
    ],
)
def test_data_beyond_a_plan_follows_the_reading(tariff, reading, throttles, charges, findings):
    told = Told(
        line("dopuna-m", tariff),
        "2026-06-02 10:00 data volume=200MB",
        "2026-06-03 10:00 data volume=1MB",
        "2026-06-04 10:00 data volume=2MB",
        "2026-07-02 10:00 data volume=203MB",
        after_plan_data=reading,
    )
    assert told.when("throttle") == throttles
    assert (told.charges("data"), told.findings) == (charges, findings)


@clause("dopuna 19")
def test_a_plan_without_data_is_never_slowed():
    told = Told(line("dopuna-s"), "2026-06-02 10:00 data volume=1MB")
    assert (told.charges("data"), told.when("throttle")) == ("0.2", [])


@clause("dopuna 19")
def test_data_comes_from_the_plan_and_then_the_option_that_expires_first():
    told = Told(
        line("dopuna-m"),
        "2026-06-02 10:00 option_on item=internet-2gb",
        "2026-06-03 10:00 option_on item=internet-500mb",
        "2026-06-04 10:00 data volume=300MB",
        at="2026-06-10",
    )
    (gone,) = told.outcomes("forfeited")
    assert (gone.item, gone.details["kb"]) == ("internet-500mb", 400 * 1024)
    assert told.state.left.kb == 2048 * 1024


@clause("dopuna 19")
def test_a_used_up_option_ends_the_free_slow_data_until_the_plan_renews():
    told = Told(
        line("dopuna-m"),
        "2026-06-02 10:00 option_on item=internet-500mb",
        "2026-06-03 10:00 data volume=700MB",
        "2026-06-20 10:00 data volume=1MB",
        "2026-07-02 10:00 data volume=201MB",
    )
    assert (told.charges("data"), told.when("throttle")) == ("0.2", ["2026-07-02 10:00"])


@clause("dopuna 19")
def test_an_option_that_merely_expired_leaves_the_slow_data_free():
    told = Told(
        line("dopuna-m"),
        "2026-06-02 10:00 option_on item=internet-500mb",
        "2026-06-20 10:00 data volume=201MB",
    )
    assert (told.charges("data"), told.when("throttle")) == ("", ["2026-06-20 10:00"])


@clause("dopuna 19")
def test_an_option_needs_funds_and_outlives_the_plan():
    told = Told(
        "2026-06-01 09:00 activate tariff=xynet amount=22.99",
        "2026-06-01 10:00 plan_on item=dopuna-m",
        "2026-06-02 10:00 option_on item=internet-2gb",
        "2026-06-02 11:00 option_on item=internet-500mb",
        "2026-06-03 10:00 plan_off",
    )
    assert told.refusals == {"insufficient_funds": 1}
    assert (told.balance, told.state.left.kb) == (km("2.99"), 2048 * 1024)


@clause("dopuna 19")
def test_data_after_an_option_that_no_list_describes_is_unknown_not_charged():
    told = Told(
        line(),
        "2026-06-02 10:00 option_on item=net-plus charged=5",
        "2026-06-03 10:00 data volume=100MB",
    )
    assert (told.balance, told.state.missing) == (45, ("options.net-plus.data",))
