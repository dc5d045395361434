"""Prices that the records show. Each history is charged by a list that the product never sees."""

from datetime import date
from decimal import Decimal as KM

import pytest

from tefter import Ledger
from tests.commands import tefter
from tests.projections.inference.trial import found_and_planted

HEAD = "at,line,event,tariff,item,to,duration,volume,amount,period,charged\n"
LINE = "063123456"
NUMBERS = ("061222333", "065222333", "063222333", "061444555", "066777888")


def row(at, event, line=LINE, **cells):
    names = HEAD.strip().split(",")[3:]
    return ",".join([at, line, event, *(str(cells.get(name, "")) for name in names)]) + "\n"


def start(tariff, line=LINE):
    return row("2026-03-01 00:00", "activate", line, tariff=tariff)


def messages(charges, line=LINE, month=3):
    return [
        row(f"2026-{month:02}-{day:02} 10:00", "sms", line, to=NUMBERS[day % 5], charged=charged)
        for day, charged in enumerate(charges, 2)
    ]


def calls(*lengths_and_charges):
    return [
        row(f"2026-03-{day:02} 10:00", "call", to=NUMBERS[day % 5], duration=length, charged=charge)
        for day, (length, charge) in enumerate(lengths_and_charges, 2)
    ]


@pytest.fixture
def history(tmp_path):
    def write(*rows):
        path = tmp_path / "history.csv"
        path.write_text(HEAD + "".join(rows))
        return path

    return write


def reconciled(path, *prices):
    with Ledger.from_files(path, prices=prices) as ledger:
        return ledger.reconcile()


def told(path):
    with Ledger.from_files(path) as ledger:
        figures = ledger.infer_prices().figures
    return {(each.key, each.first_day): each for each in figures if each.fitting}


def test_random_lists_give_up_their_overcharges_and_nothing_else(tmp_path):
    trials = [found_and_planted(seed, tmp_path) for seed in range(30)]
    assert sum(found == planted for found, planted in trials) >= 29


def test_four_records_prove_no_price_and_five_do(history):
    assert told(history(start("ekstra-15"), *messages(["0.10"] * 4))) == {}
    [figure] = told(history(start("ekstra-15"), *messages(["0.10"] * 5))).values()
    assert (figure.price, figure.fitting, figure.departing) == (KM("0.10"), 5, 0)


def test_a_price_that_fewer_than_nine_in_ten_fit_is_not_told(history):
    charges = ["0.10", "0.10", "0.30", "0.10", "0.10", "0.10", "0.17", "0.10", "0.10", "0.10"]
    assert told(history(start("ekstra-15"), *messages(charges))) == {}


def test_rows_that_cost_nothing_are_no_price_of_zero(history):
    path = history(start("mreza-m"), *messages(["0"] * 20 + ["0.10"] * 6))
    assert told(path)["sms.mobile", None].price == KM("0.10")
    assert reconciled(path, "inferred").differences == ()


def test_a_charge_below_the_usual_price_is_no_difference(history):
    path = history(start("ekstra-15"), *messages(["0.10"] * 6 + ["0.05"] + ["0.10"] * 6))
    assert reconciled(path, "inferred").differences == ()


def test_the_day_of_a_change_is_found(history):
    path = history(start("ekstra-15"), *messages(["0.09"] * 8 + ["0.11"] * 8))
    prices = {day: figure.price for (_, day), figure in told(path).items()}
    assert prices == {None: KM("0.09"), date(2026, 3, 10): KM("0.11")}


def test_a_set_up_fee_is_told_from_the_price(history):
    lengths = (60, 120, 30, 300, 61, 180, 600, 240)
    charges = (KM("0.05") + KM("0.20") * -(-length // 60) for length in lengths)
    path = history(start("ekstra-15"), *calls(*zip(lengths, charges, strict=True)))
    figure = told(path)["call.mobile", None]
    assert (figure.price, figure.interval, figure.setup) == (KM("0.20"), "60+60", KM("0.05"))


def test_where_two_intervals_fit_only_what_is_wrong_under_both_is_flagged(history):
    """Whole minutes fit every interval. 90 s costs 0.30 by the second, and 0.40 by the minute."""
    whole = [(60 * minutes, KM("0.20") * minutes) for minutes in (1, 2, 3, 1, 4, 2, 5, 1, 3, 2)]
    for charged, over in (("0.30", 0), ("0.40", 0), ("0.90", KM("0.50"))):
        path = history(start("ekstra-15"), *calls(*whole, (90, charged)))
        assert reconciled(path, "inferred").overcharged == over


def test_the_lines_of_a_tariff_are_evidence_together(history):
    lines = [f"0631000{n:02}" for n in range(12)]
    rows = [start("ekstra-15", line) for line in lines]
    for line in lines:
        rows += messages(["0.15" if line == lines[7] else "0.10"] * 2, line)
    found = reconciled(history(*rows), "inferred")
    assert {each.line for each in found.differences} == {"+38763100007"}
    assert found.overcharged == KM("0.10")


def test_a_typed_price_wins_over_the_usual_one(history, tmp_path):
    typed = tmp_path / "typed.toml"
    typed.write_text("[tariffs.ekstra-15]\nsms.bih = 0.08\n")
    found = reconciled(history(start("ekstra-15"), *messages(["0.10"] * 6)), "inferred", typed)
    assert found.overcharged == KM("0.12")
    assert {each.basis for each in found.differences} == {"price_list"}


def bills(*amounts):
    return [
        row(f"2026-{month + 1:02}-03 10:00", "billed", period=f"2026-{month:02}", amount=amount)
        for month, amount in enumerate(amounts, 3)
    ]


def test_a_fee_that_several_bills_show_is_told(history):
    usage = [each for month in (3, 4, 5) for each in messages(["0.10"] * month, month=month)]
    path = history(start("mreza-m"), *usage, *bills("25.30", "25.40", "25.50"))
    assert told(path)["fee", None].price == KM(25)


def test_a_minimum_is_told_from_the_bills_that_fall_short_of_it(history):
    usage = [each for month in (3, 4, 5) for each in messages(["0.10"] * month, month=month)]
    path = history(start("ekstra-15"), *usage, *bills("17.55", "17.55", "17.55"))
    assert told(path)["minimum", None].price == KM("17.55")


def test_an_option_bought_several_times_shows_its_price(history):
    orders = [
        row(f"2026-{month:02}-05 10:00", "option_on", item="extra-gb", charged="4.00")
        for month in (3, 4, 5)
    ]
    [figure] = told(history(start("mreza-m"), *orders)).values()
    assert (figure.heading, figure.price) == ("options.extra-gb", KM(4))


def test_an_allowance_that_runs_out_at_one_point_each_month_shows_its_size(history):
    charges = ["0"] * 20 + ["0.10"] * 4
    usage = [each for month in (3, 4, 5) for each in messages(charges, month=month)]
    assert told(history(start("mreza-m"), *usage))["included.sms", None].included == 20


def test_a_written_list_stays_inferred_until_the_user_has_checked_it(history, tmp_path):
    path = history(start("ekstra-15"), *messages(["0.10"] * 10 + ["0.20"]))
    found = tmp_path / "found.toml"
    assert tefter("prices", "infer", path, "--output", found).status == 0
    assert "bear it out: 10, that depart: 1" in found.read_text()
    assert [each.basis for each in reconciled(path, found).differences] == ["inferred"]
    found.write_text(found.read_text().replace("checked = false", "checked = true"))
    assert [each.basis for each in reconciled(path, found).differences] == ["price_list"]


def test_a_typed_list_is_not_written_over(history, tmp_path):
    typed = tmp_path / "typed.toml"
    typed.write_text("[tariffs.ekstra-15]\nsms.bih = 0.08\n")
    path = history(start("ekstra-15"), *messages(["0.10"] * 6))
    assert tefter("prices", "infer", path, "--output", typed).status == 2
    assert "0.08" in typed.read_text()


def test_workers_infer_what_one_process_does(history):
    lines = [f"0631000{n:02}" for n in range(30)]
    rows = [each for line in lines for each in (start("ekstra-15", line), *messages([1] * 3, line))]
    with Ledger.from_files(history(*rows)) as ledger:
        alone = ledger.infer_prices()
        assert alone.figures[0].fitting and ledger.infer_prices(workers=2) == alone


def dopuna(*charges):
    funds = row("2026-03-01 00:00", "topup", amount=50)
    return start("standardica"), funds, *calls(*((60, charged) for charged in charges))


def test_a_double_charge_rests_on_no_assumption_where_the_records_bear_our_price_out(history):
    [alone] = reconciled(history(*dopuna("0.20", "0.40"))).differences
    [among_many] = reconciled(history(*dopuna(*["0.20"] * 10, "0.40"))).differences
    assert (alone.basis, among_many.basis) == ("assumed", "published")


def test_with_no_plan_a_difference_is_held_against_the_operators_steady_price(history):
    found = reconciled(history(*dopuna(*["0.25"] * 10, "0.50")))
    assert [(each.difference, each.basis) for each in found.differences] == [
        (KM("0.25"), "inferred")
    ]
