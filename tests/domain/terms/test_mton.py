"""mTON. In the example list a melody costs 2.00, its renewal 1.00 and a month 1.50."""

import pytest

from domain.calendar import local
from domain.terms.bh.mton_commands import Command, understand
from tests.domain.told import Told, clause, km, own_list, shown


def line(amount=50):
    return f"2026-01-01 09:00 activate tariff=bh-prepaid amount={amount}"


def sent(day, text):
    return f'2026-{day} 10:00 sms to=0611134 "text={text}"'


def album(told):
    return {code: shown(until)[:10] for code, until in told.state.mton.album.items()}


def heard(told, caller=None):
    return told.run.line.terms.mton.plays(told.run.line.now, caller)


@clause("mton 6", "mton 8", "mton 11", "mton 15")
@pytest.mark.parametrize(
    ("text", "command"),
    [
        ("tmgdm", Command("buy", "TMGDM")),
        ("TMGDM 061 222 333", Command("buy", "TMGDM", "+38761222333")),
        ("tmgdm Mama", Command("buy", "TMGDM", "MAMA")),
        ("Poklon tmgdm +387 61 222-333", Command("give", "TMGDM", "+38761222333")),
        ("postavi tmgdm osnovna", Command("assign", "TMGDM", "OSNOVNA")),
        ("obnovi tmgdm", Command("renew", "TMGDM")),
        *(("briši *", Command("clear")), ("BRISI*", Command("clear"))),
        *(("pomoć", Command("ask")), ("STASVIRA 061222333", Command("ask"))),
        *(("odjava", Command("leave")), ("Deaktiviraj", Command("leave"))),
        *((text, None) for text in ("", "OBNOVI", "POKLON TMGDM", "POSTAVI TMGDM", "ODJAVA X")),
    ],
)
def test_commands_are_read_in_any_letter_case(text, command):
    assert understand(text) == command


@clause("mton 4", "mton 13")
def test_the_first_melody_takes_the_fee_too_and_needs_funds_for_both():
    told = Told(line("5.50"), sent("01-10", "TMGDM"), sent("01-11", "SEVDA"))
    assert (told.charges("melody"), told.charges("mton_fee"), told.balance) == ("2 2", "1.5", 0)
    assert album(told) == {"TMGDM": "2026-07-10", "SEVDA": "2026-07-11"}
    short = Told(line("3.49"), sent("01-10", "TMGDM"))
    assert (short.refusals, short.state.mton.state) == ({"insufficient_funds": 1}, "off")


@clause("mton 4")
def test_a_postpaid_line_can_always_pay_and_is_billed():
    told = Told("2026-01-01 activate tariff=bh-postpaid", sent("01-10", "TMGDM"), at="2026-03-01")
    assert told.bills == {"2026-01": km("3.50"), "2026-02": km("1.50")}


@clause("mton 4", "mton 5")
def test_unpaid_fees_are_taken_oldest_first_and_each_has_its_own_30_days():
    history = line("3.50"), sent("01-10", "TMGDM"), "2026-03-11 topup amount=2"
    told = Told(*history, at="2026-12-31")
    assert told.when("renewed", "mton") == ["2026-03-11 00:00"]
    assert shown(local(told.outcomes("renewed")[0].details["due"])) == "2026-02-10 10:00"
    assert (told.when("lapsed", "mton"), told.balance) == (["2026-04-09 10:00"], km("0.50"))
    assert Told(*history).state.mton.state == "grace"


@clause("mton 5")
@pytest.mark.parametrize(("at", "fees"), [("09:59", "1.5 1.5 1.5"), ("10:00", "1.5")])
def test_a_top_up_at_the_instant_that_grace_ends_is_too_late(at, fees):
    history = line("3.50"), sent("03-10", "TMGDM"), f"2026-05-10 {at} topup amount=10"
    assert Told(*history, at="2026-05-31").charges("mton_fee") == fees


@clause("mton 5", "mton 6", "mton 14")
def test_leaving_refunds_nothing_and_joining_again_starts_new_dates():
    steps = ("TMGDM", "PRIJAVA", "ODJAVA", "DEAKTIVIRAJ", "PRIJAVA")
    told = Told(line(), *(sent(f"01-1{day}", text) for day, text in enumerate(steps)))
    assert told.refusals == {"already_subscribed": 1, "not_subscribed": 1}
    assert (told.balance, shown(told.state.mton.next_fee)) == (45, "2026-02-14 10:00")
    assert heard(told) == ("base", ["TMGDM"])


@clause("mton 10", "mton 11", "mton 13")
@pytest.mark.parametrize("text", ["OBNOVI TMGDM", "TMGDM"])
@pytest.mark.parametrize(
    ("day", "charges", "until"), [("07-09", "2 1", "2027-01-10"), ("07-10", "2 2", "2027-01-10"),
                                  ("08-31", "2 2", "2027-03-01")],
)  # fmt: skip
def test_only_a_valid_melody_is_renewed_for_less(text, day, charges, until):
    told = Told(line(), sent("01-10", "TMGDM"), sent(day, text))
    assert (told.charges("melody"), album(told)) == (charges, {"TMGDM": until})


@clause("mton 6", "mton 11")
def test_a_melody_must_be_held_to_renew_it_and_valid_to_assign_it():
    told = Told(
        line(),
        sent("01-10", "TMGDM"),
        sent("01-11", "OBNOVI SEVDA"),
        sent("07-10", "POSTAVI TMGDM OSNOVNA"),
    )
    assert told.refusals == {"not_in_album": 2}


@clause("mton 7", "mton 8", "mton 9")
@pytest.mark.parametrize(
    ("amount", "before", "to", "refusal"),
    [
        (2, "", "062222333", None),
        (0, "2026-01-02 suspend reason=debt", "065222333", "not_eligible"),
        (0, "2026-01-02 suspend reason=debt", "062222333", "suspended"),
        ("1.99", "", "062222333", "insufficient_funds"),
    ],
)
def test_the_giver_pays_for_a_gift_and_gets_nothing(amount, before, to, refusal):
    told = Told(line(amount), before, f'2026-01-10 mton "text=POKLON TMGDM {to}"')
    assert told.refusals == ({refusal: 1} if refusal else {})
    assert told.charges("melody") == ("" if refusal else "2")
    assert (told.state.mton.state, album(told)) == ("off", {})


@clause("mton 2", "mton 13")
@pytest.mark.parametrize(
    ("before", "until"),
    [((), "2026-03-01"), (("PRIJAVA",), "2026-07-31"), (("EMINA", "ODJAVA"), "2026-07-10")],
)
def test_a_gift_lasts_six_months_or_one_and_never_shortens_a_melody(before, until):
    commands = (sent(f"01-1{day}", text) for day, text in enumerate(before))
    told = Told(line(), *commands, "2026-01-31 10:00 mton_gift item=EMINA")
    assert (album(told), heard(told)) == ({"EMINA": until}, ("base", ["EMINA"]))


@clause("mton 12")
def test_renewing_a_gift_subscribes_the_line():
    told = Told(line(), "2026-01-10 10:00 mton_gift item=EMINA", sent("02-01", "OBNOVI EMINA"))
    assert (told.balance, album(told)) == (km("47.50"), {"EMINA": "2026-08-10"})


@clause("mton 2", "mton 6")
def test_a_caller_hears_their_melody_else_the_base_set_else_the_default():
    friend = "+38762222333"
    history = (
        line(),
        sent("01-10", "TMGDM 062222333"),
        sent("02-10", "SEVDA"),
        sent("02-11", "EMINA"),
    )
    assert heard(Told(*history), friend) == ("assigned", ["TMGDM"])
    assert heard(Told(*history)) == ("base", ["SEVDA", "EMINA"])
    assert heard(Told(*history, at="2026-07-10"), friend) == ("base", ["SEVDA", "EMINA"])
    assert heard(Told(*history, sent("03-01", "BRISI *")), friend)[0] == "base"
    assert heard(Told(*history, at="2026-08-11"), friend) == ("default", [])
    assert heard(Told(*history, sent("03-01", "ODJAVA")), friend) == ("nothing", [])


@clause("mton 14")
@pytest.mark.parametrize(("renewals", "noted"), [(1, []), (2, ["2027-01-20 10:00"])])
def test_after_a_year_off_only_an_album_with_a_valid_melody_is_removable(renewals, noted):
    bought = [sent("01-10", "TMGDM")] * (1 + renewals)
    told = Told(line(), *bought, sent("01-20", "ODJAVA"), at="2028-01-01")
    assert told.when("album_removable") == noted


@clause("mton 16")
def test_a_mistyped_command_is_refused_unless_the_operator_carried_it_out():
    assert Told(line(), sent("01-10", "TMGDN")).refusals == {"unknown_command": 1}
    told = Told(line(), f"{sent('01-10', 'TMGDN')} granted=yes")
    assert (told.findings, told.balance) == ({"unknown_command": 1}, km("46.50"))


@clause("mton 4", "mton 6")
def test_a_priced_command_message_is_charged_even_when_the_command_is_refused():
    told = Told(
        line(), sent("01-10", "ODJAVA"), prices=("example", own_list("tariffs.bh.sms.mton = 0.08"))
    )
    assert (told.charges("sms"), told.refusals) == ("0.08", {"not_subscribed": 1})


def test_a_prepaid_line_can_buy_an_option_that_a_price_list_offers_it():
    option = own_list('options.net = { tariffs = ["bh"], price = 3, days = 7, data = "1 GB" }')
    told = Told(
        line(),
        "2026-01-10 option_on item=net",
        "2026-01-16 data volume=10MB",
        "2026-01-17 data volume=10MB",
        prices=("example", option),
    )
    assert (told.charges("option"), told.charges("data")) == ("3", "1")
