"""The case file in a real browser."""

import re
from datetime import datetime, timedelta
from pathlib import Path

import pytest

from tefter import Ledger
from tests.grievances import GRIEVANCES
from tests.histories import write_csv

DISPUTED = Path(__file__).parents[2] / "examples" / "disputed.csv"
A4_TEXT_WIDTH = 672  # pixels, inside the margins


@pytest.fixture
def show(page, tmp_path):
    def opened(file, document="dispute", opening=None, **options):
        with Ledger.from_files(file, **opening or {}) as ledger:
            getattr(ledger, document)(**options).save(tmp_path / "case.html")
        page.requests = []
        page.on("request", lambda request: page.requests.append(request.url))
        page.goto((tmp_path / "case.html").as_uri())
        return page

    return opened


def bottom(page, selector):
    box = page.locator(selector).last.bounding_box()
    return box["y"] + box["height"]


def fits(page):
    return page.evaluate("document.documentElement.scrollWidth <= innerWidth")


def printed_pages(page):
    return len(re.findall(rb"/Type /Page\b", page.pdf(prefer_css_page_size=True)))


@pytest.mark.parametrize(("lang", "amount"), [("en", "13.80 KM"), ("bs", "13,80 KM")])
def test_a_laptops_first_screen_has_the_amount_and_every_disputed_point(show, lang, amount):
    page = show(DISPUTED, lang=lang)
    assert page.inner_text(".headline").endswith(amount)
    assert page.locator("svg .marker").all_text_contents() == ["1", "2", "3", "4"]
    assert bottom(page, "svg .marker") < 700


def test_the_page_asks_for_nothing_but_itself(show):
    page = show(DISPUTED)
    assert page.requests == [page.url]


def test_a_point_on_the_chart_leads_to_its_explanation(show):
    page = show(DISPUTED)
    page.locator("svg .marker").first.click()
    assert "Renewed after deactivation" in page.inner_text("article:target")


def test_it_fits_a_phone_and_prints_on_a_few_sheets(show):
    page = show(DISPUTED, lang="bs")
    page.set_viewport_size({"width": 375, "height": 700})
    assert fits(page)
    page.emulate_media(media="print")
    page.set_viewport_size({"width": A4_TEXT_WIDTH, "height": 700})
    assert fits(page)
    assert 2 <= printed_pages(page) <= 4


def test_a_holder_and_a_note_that_look_like_markup_stay_text(show, tmp_path):
    holder, note = "<script>document.title=1</script>", "<img/src=x>"
    history = f"""
    2026-03-01 09:00 activate tariff=standardica amount=5 holder={holder}
    2026-03-02 09:00 sms to=061222333 id=a
    2026-03-03 09:00 void ref=a note={note}
    """
    page = show(write_csv(tmp_path / "h.csv", history))
    assert page.inner_text("#holder") == holder
    assert note in page.inner_text("#timeline")
    assert page.locator("script, img").count() == 0


def test_thousands_of_records_keep_the_page_short_and_lose_no_difference(show, tmp_path):
    rows = ["2026-01-01 09:00 activate tariff=standardica amount=2000"]
    for n in range(4000):
        at, charged = datetime(2026, 1, 2, 8) + timedelta(hours=2 * n), 0.4 if n % 50 == 0 else 0.2
        rows.append(f"{at:%Y-%m-%d %H:%M} call to=061222333 duration=60 charged={charged}")
    with pytest.warns(match="clock"):
        page = show(write_csv(tmp_path / "long.csv", "\n".join(rows)))
    assert page.inner_text(".headline") == "Owed: 16.00 KM"
    assert page.locator("#annex tbody tr").count() == 80
    assert page.locator("article").count() == 1
    assert page.locator("#timeline tr").count() < 200
    assert bottom(page, "#conclusion") < 700


def test_the_chart_stays_in_view_on_a_phone(show):
    page = show(DISPUTED)
    page.set_viewport_size({"width": 375, "height": 700})
    box = page.locator("#chart svg").bounding_box()
    assert box["x"] >= 0
    assert box["x"] + box["width"] <= 375


def test_sixteen_equal_faults_print_on_a_few_sheets(show, tmp_path):
    calls = (
        f"2026-03-{n:02} 10:00 call to=061222333 duration=60 charged=0.40" for n in range(2, 18)
    )
    history = "\n".join(["2026-03-01 09:00 activate tariff=standardica amount=50", *calls])
    assert printed_pages(show(write_csv(tmp_path / "h.csv", history))) <= 4


@pytest.mark.parametrize(("lang", "amount"), [("en", "13.60 KM"), ("bs", "13,60 KM")])
def test_the_letter_is_one_page_to_sign_with_the_case_file_behind_it(show, lang, amount):
    page = show(DISPUTED.with_name("ispis.pdf"), "letter", {"tariff": "standardica"}, lang=lang)
    said = page.inner_text("#letter").replace("\xa0", " ")
    assert all(part in said for part in (amount, "065 123 456", "RAK", "Mtel"))
    assert page.locator("#faults li").count() == 3
    page.locator("#letter .blank").first.fill("A name")
    assert "A name" in page.inner_text("#letter address >> nth=0")
    page.set_viewport_size({"width": 375, "height": 700})
    assert fits(page)
    with_annex = printed_pages(page)
    page.evaluate("document.getElementById('case').remove()")
    assert (printed_pages(page), with_annex > 1) == (1, True)


def letters_pages(page):
    page.evaluate("document.getElementById('case').remove()")
    return printed_pages(page)


@pytest.mark.parametrize("grievance", GRIEVANCES)
def test_each_common_letter_fits_one_page(show, tmp_path, grievance):
    file = write_csv(tmp_path / "h.csv", GRIEVANCES[grievance])
    assert letters_pages(show(file, "letter", {"prices": ["example"]}, lang="bs")) == 1


def test_the_answer_says_what_is_upheld_refunded_and_not_upheld(show, tmp_path):
    history = """
    2026-05-01 09:00 activate tariff=standardica amount=10
    2026-05-05 10:00 call to=061222333 duration=60 charged=0.60
    2026-05-06 10:00 call to=061222333 duration=61 charged=0.40 id=right
    2026-05-20 10:00 credit amount=0.40 note=R-17
    2026-05-27 10:00 balance amount=9.40
    """
    page = show(write_csv(tmp_path / "h.csv", history), "answer", about=["right"])
    assert "settled" in page.inner_text("#outcome")
    assert "where the price is 0.20\xa0KM a minute" in page.inner_text("#upheld")
    assert page.inner_text("#refunds") == "20\xa0May\xa02026: 0.40 KM (R-17)"
    assert "2 min × 0.20\xa0KM" in page.inner_text("#rejected")


def test_the_answer_qualifies_money_that_no_record_explains(show, tmp_path):
    history = "2026-05-01 09:00 activate tariff=standardica amount=10\n2026-05-27 balance amount=4"
    page = show(write_csv(tmp_path / "h.csv", history), "answer")
    assert "unless records that we have not seen" in page.inner_text("#upheld")


def test_the_answer_names_a_refund_of_spend_above_the_limit(show, tmp_path):
    """The base limit is 150.00, and 40 MB in roaming cost 200.00 on the example list."""
    history = """
    2026-05-01 09:00 activate tariff=mreza-s
    2026-05-05 10:00 data volume=40MB roaming=TR charged=200
    2026-05-20 10:00 credit amount=50
    """
    page = show(write_csv(tmp_path / "h.csv", history), "answer")
    assert page.inner_text("#refunds") == "20\xa0May\xa02026: 50.00 KM"
