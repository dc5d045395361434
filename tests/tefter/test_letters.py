"""What a letter and an answer say. That each fits a page is in test_case_page.py."""

import html
import random
import re

import pytest
from msgspec.structs import replace

from domain.events.facts import Usage
from domain.line.timeline import Timeline
from projections.casefile.answer import Handling, answer_to
from projections.casefile.case import case
from projections.casefile.letter.compose import letter_of
from projections.casefile.letter.papers import PAPERS
from projections.casefile.letter.sentences import DIFFERENCES, IN_THE_SUBSCRIBERS_FAVOUR, POINTS
from projections.wording import Language, verdicts
from projections.wording.catalogues import speaking
from tefter import Ledger
from tests.commands import tefter
from tests.grievances import GRIEVANCES, PREPAID
from tests.histories import rules, write_csv
from tests.lives import KINDS, life, runs_of


def text(page, id):
    """Return the text of one element that holds no other of its own name."""
    found = re.search(rf'<(\w+)[^>]* id="{id}".*?</\1>', page.html, re.DOTALL)
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", found[0] if found else "")).split())


@pytest.fixture
def write(tmp_path):
    def document(history, kind="letter", whole=False, **options):
        file = write_csv(tmp_path / "h.csv", GRIEVANCES.get(history, history))
        with Ledger.from_files(file, prices=["example"], whole=whole) as ledger:
            return getattr(ledger, kind)(**options)

    return document


def test_every_kind_of_difference_point_and_question_has_its_sentences():
    assert verdicts.CAUSES.keys() - DIFFERENCES.keys() == set(IN_THE_SUBSCRIBERS_FAVOUR)
    assert not verdicts.GROUNDS.keys() - POINTS.keys()
    assert not verdicts.QUESTIONS.keys() - PAPERS.keys()


@pytest.mark.parametrize(
    ("grievance", "english", "bosnian"),
    [
        ("wrong charge", "a wrong price for calls", "pogrešne cijene poziva"),
        ("renewal", "Dopuna:M after I had switched it off", "Dopuna:M nakon"),
        ("minimum", "minimum spend", "minimalne mjesečne potrošnje"),
        ("penalty", "ending my commitment early", "raskid"),
        ("limit", "above my spending limit", "iznad mog limita"),
        ("mton", "mTON, which I have no record of ordering", "mTON"),
        ("nothing proved", "an itemised listing for November 2026", "ispis za novembar 2026"),
    ],
)
def test_the_first_sentence_says_what_the_letter_is_about(write, grievance, english, bosnian):
    for lang, words in (("en", english), ("bs", bosnian)):
        assert words in re.split(r"\. [A-ZŠ]", text(write(grievance, lang=lang), "opening"))[0]


@pytest.mark.parametrize(
    ("grievance", "happened", "clause", "asked"),
    [
        ("wrong charge", "2.40 KM for a call", "Dopuna price list, part 2", "refund 0.40 KM"),
        ("renewal", "off on 20 Sep 2026", "Dopuna terms, clause 17", "refund 12.00 KM"),
        ("minimum", "whole minimum of 17.55 KM", "Ekstra Plan terms, clause 11", "by 5.64 KM"),
        ("penalty", "421.20 KM", "Ekstra Plan terms, clause 17", "lower by 321.20 KM"),
        ("limit", "reach 200.00 KM", "novotel terms, clause 9", "lower by 50.00 KM"),
        ("mton", "3.00 KM for mTON", "mTON terms, article 4", "give back the 3.00 KM"),
    ],
)
def test_it_says_what_happened_the_clause_and_what_is_asked(
    write, grievance, happened, clause, asked
):
    letter = write(grievance)
    assert happened in text(letter, "faults")
    assert clause in text(letter, "faults")
    assert asked in text(letter, "demands")


@pytest.mark.parametrize(
    ("paid", "asked"),
    [("0", "a corrected bill"), ("11.91", "a corrected bill"), ("17.55", "to refund 5.64 KM")],
)
def test_a_refund_is_asked_for_only_once_the_bill_is_paid(write, paid, asked):
    payment = f"2026-03-05 payment amount={paid}" if paid != "0" else ""
    assert asked in text(write(GRIEVANCES["minimum"] + payment), "demands")


def test_it_names_the_invoice_and_the_terminal_gives_its_due_date(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_csv(tmp_path / "h.csv", GRIEVANCES["minimum"])
    result = tefter("dispute", "h.csv", "--prices", "example", "--letter", "--output", "l.html")
    assert "bill no. 2602-77 for February\xa02026" in (tmp_path / "l.html").read_text("utf-8")
    assert "by the bill's due date, 18 Mar 2026" in " ".join(result.out.split())


@pytest.mark.parametrize("whole", [False, True])
def test_a_service_that_was_not_ordered_is_to_be_proved_or_ended(write, whole):
    said = text(write("mton", whole=whole), "faults")
    assert "proof of the order" in said
    assert "switch mTON off" in said


def test_with_nothing_proved_it_accuses_nobody_and_claims_no_check(write):
    letter = write("nothing proved")
    assert not re.search("complain|refund|have checked|RAK", text(letter, "letter"), re.IGNORECASE)
    assert "checked against" not in letter.html


def test_an_open_question_becomes_a_request_beside_the_grievance(write):
    history = """
    2026-06-01 08:00 open tariff=standardica amount=50
    2026-06-11 09:00 renewal item=dopuna-m charged=12
    2026-06-12 10:00 call to=063222333 duration=600 charged=2.40
    """
    assert "orders and renewals of my plan" in text(write(history), "requests")


def test_the_sender_fills_the_blanks_as_text(write):
    letter = write("renewal", name="<b>Ime</b>", address="Ulica 1\n71000 Grad", place="Grad")
    assert "&lt;b&gt;Ime&lt;/b&gt;" in letter.html
    assert "Ulica 1<br>71000 Grad" in letter.html


def test_the_annex_keeps_the_records_apart_from_what_the_terms_would_give(write):
    letter = write("limit")
    assert "suspended" not in text(letter, "timeline")
    assert "The line would be suspended" in text(letter, "by-terms")


def test_the_annex_shows_no_bill_that_the_operator_did_not_send(write):
    assert not re.search("[Bb]ill for|Shortfall", write("penalty", "dispute").html)
    assert "The bill for February 2026 would come to this 11.91" in text(
        write("minimum"), "by-terms"
    )


def test_a_bill_with_unlisted_usage_is_not_worked_out_as_if_there_were_none(write):
    assert "would come to" not in write("nothing proved").html


def test_the_annex_gives_an_invoices_items_and_no_empty_chart(write):
    letter = write(
        """
        2026-10-01 open tariff=optimum-25
        2026-11-02 billed period=2026-10 item=minimum label=Minimum amount=29.25 invoice=77
        2026-11-02 billed period=2026-10 item=roaming label=Roming amount=9.83 invoice=77
        2026-11-02 billed period=2026-10 amount=39.08 invoice=77
        """
    )
    assert "lower by 9.83 KM" in text(letter, "demands")
    assert "<td>Roming</td><td>roaming</td>" in letter.html
    assert "<svg" not in letter.html


def test_a_presumed_fact_is_never_among_the_records(write):
    letter = write("mton")
    assert "presumed" not in text(letter, "timeline")
    assert "presumed)" in text(letter, "by-terms")


def test_an_answer_gives_a_right_renewal_its_clause(write):
    history = PREPAID + "2026-09-01 09:00 plan_on item=dopuna-m\n"
    history += "2026-10-01 09:00 renewal id=R1 item=dopuna-m charged=12"
    said = text(write(history, "answer", about="R1"), "rejected")
    assert "due to renew on 1 Oct 2026" in said
    assert "Dopuna terms, clause 11" in said


@pytest.mark.parametrize(
    "rows",
    [
        "2026-09-04 10:00:05 call id=A to=061222333 duration=600 charged=2\n"
        "2026-09-04 10:00:05 call id=X to=061222333 duration=600 charged=2",
        "2026-09-04 10:00 call id=X to=+18005550100 roaming=US duration=60 charged=9 network=group",
    ],
)
def test_an_open_point_is_never_also_under_not_upheld(tmp_path, rows):
    with Ledger.from_files(write_csv(tmp_path / "h.csv", PREPAID + rows)) as ledger:
        answer = ledger.answer(about="X")
    assert text(answer, "open")
    assert "Not upheld" not in answer.html


@pytest.mark.parametrize("kind", KINDS)
def test_any_faults_give_whole_sentences(kind):
    for seed in range(4):
        chance, under = random.Random(seed), rules("example")
        facts = [
            replace(fact, charged=chance.choice((0, 700, 4000, 190_000)))
            if chance.random() < (0.2 if isinstance(fact, Usage) else 0.3) and fact.rank > 1
            else fact
            for fact in runs_of(life(seed, kind, odd=seed % 2))[0].timeline.recorded
        ]
        with speaking(("en", "bs")[seed // 2]):
            words = Language()
            made = case(Timeline(facts[0].line, facts, under.prices), under, words, None, None)
            letter, answer = letter_of(made, words), answer_to(made, facts, Handling(), words)
        said = [letter.opening, *letter.paragraphs, *letter.demands, *answer.upheld]
        assert letter.demands
        assert [each for each in said if re.search(r"[{}\[\]]|None|  | [.,]|\(\)", each)] == []


def test_an_amount_and_a_number_in_a_letter_never_break_across_lines(write):
    letter = write("wrong charge").html.partition("<main")[0]
    assert "refund 0.40\xa0KM" in letter
    assert "065\xa0123\xa0456" in letter


def test_the_annex_lists_no_missing_price_as_something_that_the_terms_would_give(tmp_path):
    with Ledger.from_files(write_csv(tmp_path / "h.csv", GRIEVANCES["penalty"])) as ledger:
        page = ledger.letter()
    assert text(page, "by-terms") == ""
    assert "No price is known for Ekstra Plan 15 (minimum spend)" in text(page, "grounds")
    assert "00:00" not in text(page, "timeline")  # the records give only days
