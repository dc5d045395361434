"""Root causes on small bases. On Dopuna a started minute costs 0.20, and Dopuna:S gives 80."""

from decimal import Decimal as D

import openpyxl
import pytest

from scripts import make_dumps
from tefter import InputError, Ledger
from tefter.auditing import cause_finder
from tests.causes import trial
from tests.commands import tefter
from tests.histories import write_csv
from tests.servers import dask_cluster

ON_A_PLAN = """
    2026-06-01 08:00 activate tariff=standardica amount=100
    2026-06-01 08:01 plan_on item=dopuna-s charged=8
"""
NO_PLAN = "2026-06-01 08:00 activate tariff=standardica amount=100\n"


def base(history, lines=6, first=0):
    """The same history on several lines. Each has its own numbers in place of `{n}`."""
    rows = [row.strip() for row in history.splitlines() if row.strip()]
    places = range(first, first + lines)
    return "".join(f"{row.format(n=n + 10)} line=0651000{n + 10}\n" for n in places for row in rows)


def calls(days, to, charged, duration=120, hour=10):
    return "".join(
        f"2026-06-{day:02} {hour}:00:07 call to={to}{{n}} duration={duration + day % 2 * 60} "
        f"charged={charged(2 + day % 2)}\n"
        for day in days
    )


def at(price):
    return lambda minutes: D(price) * minutes


# From the 15th, two calls of 3 minutes and one of 2 cost 0.04 a minute too much: 0.32 a line.
RISE = (
    calls((2, 3, 4, 5, 6), "0632222", at("0.20"))
    + calls((15, 16, 17), "0632222", at("0.24"))
    + calls((3, 16), "0612222", at("0.20"), hour=11)
)


@pytest.fixture
def audit(tmp_path):
    def audit(history, prices=(), **options):
        with Ledger.from_files(write_csv(tmp_path / "base.csv", history), prices=prices) as ledger:
            return ledger.audit(**options)

    return audit


def test_a_price_that_rose_to_one_network_is_one_cause_with_its_date(audit):
    found = audit(base(ON_A_PLAN + RISE))
    (cause,) = found.root_causes
    assert (cause.kind, cause.clause, cause.lines, cause.records) == (
        "price",
        "dopuna prices 2",
        6,
        18,
    )
    assert cause.overcharged == found.owed == D("1.92")
    assert "(063, 064) on Standardica cost 0.24 KM a minute in place of 0.20 KM" in cause.summary
    assert "since 15 Jun 2026" in cause.summary
    assert [amount for _, amount in cause.by_day] == [D("0.72"), D("0.48"), D("0.72")]
    assert not found.unexplained


def test_four_lines_show_no_root_cause_and_are_owed_the_same(audit):
    found = audit(base(ON_A_PLAN + RISE, lines=4))
    assert (found.root_causes, found.owed) == ((), D("1.28"))


def test_the_error_rate_is_of_the_checked_records_and_of_their_value(audit):
    rate = audit(base(ON_A_PLAN + RISE)).error_rate
    # A line has 11 figures: 8.00 for the plan, 17 minutes at 0.20 and 8 at 0.24.
    assert rate.revenue_checked == 6 * D("13.32")
    assert rate.overcharged.records == pytest.approx(3 / 11, abs=1e-6)
    assert rate.overcharged.value == pytest.approx(0.32 / 13.32, abs=1e-6)
    assert (rate.undercharged.value, rate.unchecked.value) == (0, 0)


def test_with_nothing_checked_the_error_rate_is_unknown_and_not_zero(audit):
    rate = audit(base(NO_PLAN, lines=1)).error_rate
    assert (rate.overcharged.records, rate.overcharged.value) == (None, None)


def test_a_line_that_was_charged_rightly_is_not_counted_under_the_cause(audit):
    spared = ON_A_PLAN + calls((16,), "0632222", at("0.20"))
    found = audit(base(ON_A_PLAN + RISE) + base(spared, lines=1, first=6))
    assert (found.root_causes[0].lines, found.owed, found.undercharged) == (6, D("1.92"), 0)


def test_a_promotion_is_named_and_counted_apart(audit):
    cheaper = calls((2, 3), "0612222", at("0.10")) + calls((4, 5), "0623333", at("0.10"))
    found = audit(base(ON_A_PLAN + cheaper))
    (cause,) = found.root_causes
    assert (cause.overcharged, cause.undercharged, found.owed) == (0, D("6.00"), 0)
    assert "in their favour" in cause.summary


def test_a_favourite_on_every_line_is_no_promotion(audit):
    found = audit(base(ON_A_PLAN + calls((2, 3, 4), "0612222", at("0.09")), lines=9))
    assert not found.root_causes


def test_a_prefix_left_out_of_a_plan_is_preferred_to_ported_numbers(audit):
    history = (
        ON_A_PLAN + calls((2, 3), "0662222", at("0.20")) + calls((4, 5), "0663333", at("0.20"))
    )
    found = audit(base(history + calls((6, 7), "0652222", at("0"))))
    assert [(e.kind, e.clause, e.overcharged) for e in found.root_causes] == [
        ("coverage", "dopuna 8", 12)
    ]
    assert not found.questions


def test_records_that_list_no_free_usage_show_no_allowance_left_out(audit):
    history = (
        ON_A_PLAN + calls((25, 26), "0662222", at("0.20")) + calls((27, 28), "0653333", at("0.20"))
    )
    assert not audit(base(history)).root_causes


def test_plans_that_give_half_their_minutes(audit):
    history = (
        ON_A_PLAN
        + """
        2026-06-02 10:00 call to=065222333 duration=1800 charged=0
        2026-06-03 10:00 call to=065222333 duration=900 charged=1.00
        2026-06-04 10:00 call to=065222333 duration=120 charged=0.40
    """
    )
    (cause,) = audit(base(history)).root_causes
    assert (cause.kind, cause.overcharged) == ("allowance", 6 * D("1.40"))
    assert "40 min in place of 80 min" in cause.summary


@pytest.mark.parametrize(("day", "owed"), [("2026-07-28", 48), ("2026-08-01", 0)])
def test_a_short_period_costs_only_the_renewals_that_the_terms_have_not_reached(audit, day, owed):
    history = (
        ON_A_PLAN
        + """
        2026-06-29 08:01 renewal item=dopuna-s charged=8
        2026-07-27 08:01 renewal item=dopuna-s charged=8
    """
    )
    (cause,) = audit(base(history), at=day).root_causes
    assert (cause.kind, cause.lines, cause.overcharged) == ("period", 6, owed)


def test_what_a_minimum_spend_absorbs_is_no_cost(audit):
    """Ekstra Plan 15 has a minimum of 17.55, and 0.21 a minute by 60+1."""
    history = """
        2026-06-01 08:00 activate tariff=ekstra-15
        2026-06-02 10:00 call to=061222333 duration=90 charged=0.42
        2026-06-03 10:00 call to=063222333 duration=130 charged=0.63
        2026-06-04 10:00 call to=063222333 duration=200 charged=0.84
        2026-07-01 10:00 billed period=2026-06 amount=17.55
    """
    found = audit(base(history), prices=["example"])
    assert ([each.kind for each in found.root_causes], found.owed) == (["interval"], 0)


TWICE = ON_A_PLAN + "".join(
    f"2026-06-{day} 10:00:07 call to=061222333 duration=60 charged=0.20 id={name}{{n}}\n"
    for day, name in (("10", "a"), ("12", "b"), ("12", "c"), ("14", "d"))
)


def test_one_days_records_charged_twice_are_owed(audit):
    found = audit(base(TWICE))
    (cause,) = found.root_causes
    assert (cause.kind, cause.going_on, found.owed, found.contestable) == (
        "duplicate",
        False,
        D("1.20"),
        0,
    )


def test_records_that_are_exported_twice_and_charged_once_are_not_owed(audit):
    found = audit(base(TWICE + "2026-06-15 10:00 balance amount=91.40"))
    assert (found.root_causes, found.owed) == ((), 0)


def test_a_rise_in_an_assumed_price_never_becomes_the_usual_price(audit):
    (cause,) = audit(base(NO_PLAN + RISE + calls(range(18, 30), "0632222", at("0.24")))).root_causes
    assert (cause.kind, cause.overcharged, cause.basis) == ("price", 6 * D("1.52"), "inferred")


def test_a_rise_in_a_price_that_no_list_gives_is_reported_and_accuses_nobody(audit):
    found = audit(base("2026-06-01 08:00 activate tariff=bh-prepaid amount=100\n" + RISE))
    (cause,) = found.root_causes
    assert (cause.in_question, cause.overcharged, found.owed) == (D("1.92"), 0, 0)


@pytest.fixture
def ledger(tmp_path):
    with Ledger(tmp_path / "base.db") as ledger:
        ledger.import_files(write_csv(tmp_path / "june.csv", base(ON_A_PLAN + RISE)))
        yield ledger


def test_a_confirmed_cause_holds_for_one_line_until_it_is_undone(ledger):
    def causes():
        return {each.values.get("root_cause") for each in ledger.reconcile("065100010").differences}

    with ledger.full_audit() as audit:
        assert (audit.confirm(1), audit.confirm(1)) == (True, False)
        with pytest.raises(InputError, match="from 1 to 1"):
            audit.confirm(2)
    assert causes() == {audit.summary.root_causes[0].id}
    assert ledger.reconcile("065100010").owed == D("0.32")
    ledger.undo()
    assert causes() == {None}


def test_files_alone_have_no_ledger_to_confirm_in(tmp_path):
    result = tefter(
        "audit", write_csv(tmp_path / "h.csv", base(ON_A_PLAN + RISE)), "--confirm", "1"
    )
    assert (result.status, "tefter import" in result.err) == (2, True)


def test_credits_that_quote_the_refund_list_settle_their_cause(ledger, tmp_path):
    def credit(name, refunds):
        rows = (f"2026-06-25 credit amount={e.owed} ref={e.ref} line={e.line}\n" for e in refunds)
        ledger.import_files(write_csv(tmp_path / name, "".join(rows)))
        (cause,) = ledger.audit().root_causes
        return cause.status, cause.owed, cause.going_on

    stray = "2026-06-02 16:00 call to=061222333 duration=60 charged=0.90"
    ledger.import_files(write_csv(tmp_path / "stray.csv", base(stray, lines=1)))
    found = ledger.audit()
    assert sum(each.owed for each in found.refunds) == found.owed == D("2.62")
    first, *others = (each for each in found.refunds if each.cause)
    assert credit("a.csv", [first]) == ("partly_refunded", D("1.60"), True)
    ledger.import_files(
        write_csv(tmp_path / "right.csv", base(calls((26,), "0632222", at("0.20"))))
    )
    assert credit("b.csv", others) == ("refunded", 0, False)
    assert [(each.cause, each.owed) for each in ledger.audit().refunds] == [(None, D("0.70"))]


def test_the_workbook_leads_with_the_causes_and_has_no_empty_sheet(ledger, tmp_path):
    with ledger.full_audit() as audit:
        audit.save(tmp_path / "audit.xlsx")
    book = openpyxl.load_workbook(tmp_path / "audit.xlsx")
    assert book.sheetnames[0] == "Root causes"
    assert len(book["Root causes"]._charts) == 1
    assert all(sheet.max_row > 1 for sheet in book)
    assert [row[2] for row in book["Refunds"].values] == ["Root cause", *[1] * 6]


def test_the_page_leads_from_a_cause_to_its_lines_and_rows(ledger, tmp_path, page):
    with ledger.full_audit() as audit:
        audit.save(tmp_path / "audit.html")
    page.goto((tmp_path / "audit.html").as_uri())
    heights = [bar.bounding_box()["height"] for bar in page.locator(".cause rect").all()]
    assert heights[1] / heights[0] == pytest.approx(2 / 3, abs=0.02)
    assert "--" not in page.inner_text("body")
    page.click(".cause a")
    assert page.locator(".view:target td a").count() == 6
    page.locator(".view:target td a").first.click()
    assert page.locator(".view:target b:text-is('Root cause 1.')").count() == 3


@pytest.mark.parametrize("workers", [1, 2])
def test_a_cause_that_a_large_ledgers_sample_misses_is_found(audit, monkeypatch, workers):
    monkeypatch.setattr(cause_finder, "_SMALL_LEDGER", 0)
    monkeypatch.setattr(cause_finder, "_FACTS", 0)
    right = ON_A_PLAN + calls((2,), "0612222", at("0.20"))
    found = audit(base(ON_A_PLAN + RISE) + base(right, lines=70, first=6), workers=workers)
    assert [(each.lines, each.overcharged) for each in found.root_causes] == [(6, D("1.92"))]


@pytest.mark.parametrize(("seed", "terms"), [(16, "optimum"), (19, "novotel")])
def test_mistakes_set_up_in_another_biller_are_named_and_costed(seed, terms):
    marks, planted, *_ = trial.judged_whole(seed, terms)
    assert planted
    assert all(marks.values())


def test_favourites_that_pay_a_wrong_set_up_fee_do_not_speak_against_it():
    marks, planted, *_ = trial.judged_whole(3006, "dopuna")
    assert "setup_fee" in {each.kind for each in planted}
    assert marks["kind and scope"]


def test_a_cluster_finds_what_one_process_finds(postgres_location, tmp_path):
    with Ledger(postgres_location) as ledger, dask_cluster(tmp_path, workers=1) as cluster:
        ledger.import_files(write_csv(tmp_path / "june.csv", base(TWICE + RISE)))
        alone = ledger.audit()
        assert [each.kind for each in alone.root_causes] == ["price", "duplicate"]
        assert ledger.audit(scheduler=cluster.address) == alone


def test_the_script_writes_the_dumps_that_are_kept(tmp_path):
    make_dumps.main(tmp_path)
    kept, made = (sorted(folder.glob("*/*")) for folder in (make_dumps.DUMPS, tmp_path))
    assert [each.read_text("utf-8") for each in made] == [each.read_text("utf-8") for each in kept]


@pytest.mark.parametrize(("month", "owed"), [("2026-06", "3.00"), ("2026-07", "0.00")])
@pytest.mark.parametrize("command", ["audit", "reconcile"])
def test_a_bill_counts_in_the_month_that_it_is_for(tmp_path, command, month, owed):
    """June's minimum is 17.55."""
    history = """
        2026-06-01 09:00 activate tariff=ekstra-15
        2026-06-12 10:00 call to=061222333 duration=60
        2026-07-03 10:00 billed period=2026-06 amount=20.55
        2026-07-12 10:00 call to=061222333 duration=60
    """
    given = write_csv(tmp_path / "h.csv", history), "--prices", "example", "--month", month
    assert tefter(command, *given, "--format", "json").json["owed"] == owed
