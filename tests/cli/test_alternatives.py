"""`whatif`, `changes` and `compare`. Standardica's minute is 0.20, and Dopuna:S is 8.00."""

import csv
import io
from datetime import UTC, datetime

import pytest

from tefter import Ledger
from tests.commands import tefter
from tests.histories import write_csv

JUNE = """
2026-06-01 09:00  activate tariff=standardica amount=10
2026-06-01 09:10  plan_on item=dopuna-s
2026-06-03 18:30  call to=061222333 duration=61 id=c1
2026-07-02 18:30  call to=065222333 duration=60 id=c2 charged=0.20
"""
LATE = "2026-06-20 12:00  topup amount=10 id=t1"
LOG = """<calls count="2">
<call number="061222333" duration="61" date="1780504200000" type="2" />
<call number="065222333" duration="60" date="1783009800000" type="2" />
</calls>"""


@pytest.fixture
def june(tmp_path):
    return write_csv(tmp_path / "june.csv", JUNE)


@pytest.fixture
def ledger(tmp_path, june):
    assert tefter("import", june, "--ledger", tmp_path / "l.db").status == 0
    return "--ledger", tmp_path / "l.db"


def now():
    return datetime.now(UTC).isoformat()


def moved(effect):
    return [(each["change"], each["event"], each["kind"]) for each in effect["outcomes"]]


@pytest.mark.parametrize(
    "question",
    [
        (),
        ("--leave", "2026-07-05"),
        ("--switch", "2026-07-05", "--on", "xynet"),
        ("--without", "c1"),
    ],
)
def test_every_what_if_comes_as_text_json_and_csv(june, question):
    assert "+38765123456" in tefter("whatif", june, *question).out
    assert tefter("whatif", june, *question, "--format", "json").json["line"] == "+38765123456"
    rows = list(
        csv.DictReader(io.StringIO(tefter("whatif", june, *question, "--format", "csv").out))
    )
    assert rows[0]["line"].endswith("38765123456")


def test_two_questions_at_once_are_refused(june):
    assert tefter("whatif", june, "--leave", "2026-07-05", "--without", "c1").status == 2


def test_without_a_top_up_the_plan_lapses(june, tmp_path):
    late = write_csv(tmp_path / "late.csv", LATE)
    effect = tefter("whatif", june, late, "--without", "late.csv:2", "--format", "json").json[
        "effect"
    ]
    assert (effect["balance"], effect["charges"]) == ("-2.2000", "-7.8000")
    assert ("added", "lapsed", "plan") in moved(effect)


def test_a_fact_that_is_not_there_is_an_error(june):
    result = tefter("whatif", june, "--without", "c9")
    assert (result.status, "c9" in result.err) == (2, True)


def test_each_addition_is_given_with_what_it_changed(ledger, tmp_path):
    first = now()
    tefter("import", write_csv(tmp_path / "late.csv", LATE), *ledger)
    second = now()
    tefter("void", "c1", *ledger)
    (line,) = tefter("changes", "--since", first, *ledger, "--format", "json").json["lines"]
    topup, void = line["additions"]
    assert (topup["late"], topup["sources"], topup["effect"]["balance"]) == (
        1,
        ["late.csv"],
        "2.2000",
    )
    assert ("removed", "lapsed", "plan") in moved(topup["effect"])
    assert (void["voided"][0]["source"], void["effect"]["balance"]) == ("june.csv:4", "0.4000")
    assert (line["effect"]["balance"], line["overcharged_after"]) == ("2.6000", "0.2000")
    between = tefter("changes", "--since", first, "--known-at", second, *ledger)
    assert ("late.csv" in between.out, "void" in between.out) == (True, False)


def test_a_price_list_is_named_only_where_it_changes_something(ledger, tmp_path):
    since, prices = now(), tmp_path / "new.toml"
    Ledger(ledger[1]).add_prices("example")
    assert tefter("changes", "--since", since, *ledger).out == "Nothing changed.\n"
    prices.write_text(
        'format = 1\nname = "New"\nvat = "included"\n'
        '[tariffs.standardica]\nsource = "test"\ncall.bih = 0.25\n'
    )
    Ledger(ledger[1]).add_prices(prices)
    (line,) = tefter("changes", "--since", since, *ledger, "--format", "json").json["lines"]
    (addition,) = line["additions"]
    assert (addition["price_lists"], line["effect"]["charges"]) == (["new.toml"], "0.1500")


def test_on_files_alone_each_is_held_against_those_before_it(june, tmp_path):
    late = write_csv(tmp_path / "late.csv", LATE)
    assert "The balance is 2.20 KM higher" in tefter("changes", june, late).out
    assert "late.csv" in tefter("changes", june, late, "--format", "csv").out
    assert tefter("changes", june).status == 2


def test_without_since_the_last_imports_are_listed(ledger):
    result = tefter("changes", *ledger)
    assert (result.status, "june.csv at" in result.err) == (2, True)


@pytest.fixture
def log(tmp_path):
    (tmp_path / "calls.xml").write_text(LOG)
    return tmp_path / "calls.xml", "--line", "065123456"


def test_a_call_in_both_the_log_and_the_records_is_charged_once(june, log):
    assert tefter("compare", june, *log).status == 0
    assert tefter("replay", june, *log, "--format", "json").json["lines"][0]["balance"] == "1.4000"


def test_a_call_that_is_not_in_the_log_is_found(june, log, tmp_path):
    more = write_csv(tmp_path / "more.csv", "2026-06-10 12:00  call to=063111222 duration=120")
    result = tefter("compare", june, more, *log)
    assert (result.status, "0.40 KM" in result.out, "more.csv:2" in result.out) == (1, True, True)
    assert "not_in_log" in tefter("compare", june, more, *log, "--format", "csv").out
    assert tefter("compare", june, more, *log, "--from", "2026-06-11").status == 0


def test_with_one_side_missing_there_is_nothing_to_compare(june, log):
    assert tefter("compare", june).status == tefter("compare", *log).status == 2
