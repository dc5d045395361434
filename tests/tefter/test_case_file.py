"""What a case file says. How it looks in a browser is in test_case_page.py."""

import hashlib
import html
import random
import re
from decimal import Decimal
from pathlib import Path

import pytest
from msgspec.structs import replace

from domain.errors import InputError
from domain.events.facts import Usage
from domain.line.timeline import Timeline
from projections.casefile.case import case
from projections.casefile.chart import LEFT, RIGHT
from projections.wording import Language
from projections.wording.catalogues import speaking
from tefter import Ledger
from tests.histories import rules, write_csv
from tests.lives import KINDS, life, runs_of

EXAMPLES = Path(__file__).parents[2] / "examples"
DISPUTED = EXAMPLES / "disputed.csv"
START = "2026-03-01 09:00 activate tariff=standardica amount=30\n"


def text(page, section=None):
    if section:
        page = re.search(rf'<section id="{section}".*?</section>', page, re.DOTALL)[0]
    return " ".join(
        html.unescape(re.sub(r"<style.*?</style>|<[^>]*>", " ", page, flags=re.S)).split()
    )


@pytest.fixture
def dispute(tmp_path):
    def write(history, prices=(), **options):
        file = history if isinstance(history, Path) else write_csv(tmp_path / "h.csv", history)
        with Ledger.from_files(file, prices=prices) as ledger:
            return ledger.dispute(**options)

    return write


def test_the_sections_come_in_a_readers_order(dispute):
    assert re.findall(r'<section id="(\w+)"', dispute(DISPUTED).html) == [
        *("conclusion", "chart", "differences", "readings", "grounds", "timeline", "sources")
    ]


def test_each_difference_has_its_clause_and_its_row(dispute):
    found = dispute(DISPUTED)
    said = text(found.html, "differences")
    assert (found.overcharged, found.differences) == (Decimal("13.80"), 4)
    for words in ("Dopuna terms, clause 8.", "disputed.csv, row 5", "1 min × 0.20 KM a minute"):
        assert words in said
    assert "disputed.csv, row 10; disputed.csv, row 9" in said


def test_a_period_takes_only_its_own_differences(dispute):
    assert dispute(DISPUTED, end="2026-06").overcharged == Decimal("0.80")
    assert dispute(DISPUTED, start="2026-07-01").overcharged == 13
    with pytest.raises(InputError, match="run from 2026-06-01 to 2026-07-02"):
        dispute(DISPUTED, start="2027-01")


def test_a_months_case_takes_in_its_bill_though_that_is_dated_later(dispute):
    found = dispute(EXAMPLES / "contract.csv", ["example"], start="2026-02", end="2026-02")
    assert found.overcharged == Decimal("5.64")  # 17.55 less 19/28 of it
    assert "17.55 KM × 19/28 days" in text(found.html, "differences")


def test_a_ledgers_case_carries_its_digest_and_only_this_lines_files(tmp_path):
    with Ledger(tmp_path / "ledger.db") as ledger:
        ledger.import_files(DISPUTED, EXAMPLES / "limit.csv")
        sources, digest = text(ledger.dispute("065123456").html, "sources"), ledger.verify().digest
    assert digest in sources
    assert hashlib.sha256(DISPUTED.read_bytes()).hexdigest() in sources
    assert "limit.csv" not in sources


@pytest.mark.parametrize(
    ("history", "prices", "words"),
    [
        (
            EXAMPLES / "contract.csv",
            ["example"],
            "5.64 KM of the overcharge rests on example prices",
        ),
        (EXAMPLES / "contract.csv", [], "Not checked"),
        (EXAMPLES / "limit.csv", ["example"], "spend above the limit 55.00 KM"),
        (DISPUTED, [], "1.00 KM of the overcharge has no record behind it"),
        (START, [], "Nothing could be checked"),
        (START + "2026-03-02 sms to=061222333 charged=0.07", [], "No overcharge found"),
        (START + "2026-03-02 sms to=061222333 charged=0.02", [], "took no more than was due"),
        (
            START + "2026-03-02 sms to=061222333 charged=0.10",
            [],
            "0.03 KM of the overcharge rests on an as",
        ),
    ],
)
def test_the_conclusion_says_what_qualifies_it(dispute, history, prices, words):
    assert words in text(dispute(history, prices).html, "conclusion")


def test_the_money_that_hangs_on_a_reading_is_shown_with_the_conclusion(dispute):
    page = dispute(
        START + "2026-03-01 09:10 plan_on item=dopuna-m\n2026-03-05 data volume=210MB charged=2.00"
    ).html
    assert re.search(r"(reading|read otherwise) 0\.00 KM", text(page, "conclusion"))
    assert "Overcharged by 0.00 KM" in text(page, "readings")


@pytest.mark.parametrize("name", ["disputed", "contract", "limit"])
def test_a_bosnian_page_has_no_english_in_it(dispute, name):
    said = text(dispute(EXAMPLES / f"{name}.csv", ["example"], lang="bs").html)
    assert "Spis reklamacije" in said
    assert re.findall(r"\b(?:the|of|and|is|was|by|for|with)\b", said, re.IGNORECASE) == []


def test_the_same_records_give_the_same_page(dispute):
    assert dispute(DISPUTED).html == dispute(DISPUTED).html


@pytest.mark.parametrize("kind", KINDS)
def test_any_wrong_figures_are_explained_and_marked_inside_the_chart(kind):
    for seed, lang in enumerate(("en", "bs")):
        chance, under = random.Random(seed), rules("example")
        facts = [
            replace(fact, charged=chance.choice((0, 700, 4000, 190_000)))
            if isinstance(fact, Usage) and chance.random() < 0.2
            else fact
            for fact in runs_of(life(seed, kind, odd=seed % 2))[0].timeline.recorded
        ]
        with speaking(lang):
            made = case(Timeline(facts[0].line, facts, under.prices), under, Language(), None, None)
        assert sum(each.amount for each in made.verdict.against) == made.found.overcharged > 0
        assert all(point.detail.says for point in made.points if point.detail)
        assert all(LEFT <= each.x <= RIGHT and each.y > 0 for each in made.chart.markers)


@pytest.mark.parametrize(
    ("lang", "words"),
    [("en", "Ekstra Plan 15 (minimum spend)"), ("bs", "Ekstra Plan 15 (minimalna potrošnja)")],
)
def test_a_missing_price_is_named_in_words_and_not_by_its_key(tmp_path, lang, words):
    history = """
    2026-03-01 09:00 activate tariff=ekstra-15
    2026-03-02 09:00 call to=061222333 duration=60 charged=0.21
    2026-04-02 09:00 billed period=2026-03 amount=20
    """
    with Ledger.from_files(write_csv(tmp_path / "h.csv", history)) as ledger:
        page = text(ledger.dispute(lang=lang).html)
    assert words in page
    assert "tariffs." not in page


def letter(tmp_path, history, **options):
    with Ledger.from_files(write_csv(tmp_path / "h.csv", history), **options) as ledger:
        return ledger.letter()


def test_no_letter_is_written_where_nothing_is_owed_or_lacking(tmp_path):
    assert letter(tmp_path, START + "2026-03-02 sms to=061222333 charged=0.07") is None


def test_with_nothing_owed_the_letter_asks_for_the_missing_records(tmp_path):
    history = "2026-03-18 14:22 renewal item=dopuna-m charged=12"
    said = text(letter(tmp_path, history, tariff="standardica").html)
    assert "Request for the records of 065 123 456" in said
    assert "refund" not in said.partition("Annex")[0]
