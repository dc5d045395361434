"""The audit's workbook, and its page in a real browser."""

from datetime import datetime

import openpyxl
import pytest

from tefter import Ledger
from tests.histories import LINE, write_csv
from tests.tefter.test_case_page import A4_TEXT_WIDTH, fits, printed_pages

OTHER, HOLDER = "+38766123456", "=1+1<b>x</b>"
# A started minute costs 0.20. June has 0.20 too much, and July 0.20 and 0.50.
HISTORY = f"""
    2026-06-01 09:00 activate tariff=standardica amount=20 holder={HOLDER}
    2026-06-02 10:00 call to=061222333 duration=61 charged=0.60
    2026-07-02 10:00 call to=061222333 duration=181 charged=1.00
    2026-06-01 09:00 activate tariff=xynet amount=20 line={OTHER}
    2026-06-02 10:00 call to=061222333 duration=60 charged=0.20 line={OTHER}
    2026-07-05 10:00 call to=061222333 duration=60 charged=0.70 line={OTHER}
"""


@pytest.fixture
def saved(tmp_path):
    def save(name, **options):
        write_csv(tmp_path / "base.csv", HISTORY)
        with (
            Ledger.from_files(tmp_path / "base.csv") as ledger,
            ledger.full_audit(**options) as audit,
        ):
            audit.save(tmp_path / name)
        return tmp_path / name

    return save


def rows_of(sheet):
    header, *rows = sheet.iter_rows(values_only=True)
    return [dict(zip(header, row, strict=True)) for row in rows]


def test_the_workbook_leads_from_the_totals_to_every_difference_in_numbers(saved):
    book = openpyxl.load_workbook(saved("audit.xlsx"))
    assert book.sheetnames[:4] == ["Totals", "By cause", "By line", "Differences"]
    assert {row[0]: row[1] for row in book["Totals"].values}["Owed (KM)"] == 0.9
    lines = [(row["Line"], row["Owed (KM)"]) for row in rows_of(book["By line"])]
    assert lines == [(OTHER, 0.5), (LINE, 0.4)]
    assert sorted(
        (row["When"], row["Difference (KM)"]) for row in rows_of(book["Differences"])
    ) == [
        (datetime(2026, 6, 2, 10), 0.2),
        (datetime(2026, 7, 2, 10), 0.2),
        (datetime(2026, 7, 5, 10), 0.5),
    ]
    assert not any("_" in row["Cause"] for row in rows_of(book["By cause"]))


def test_a_holder_that_looks_like_a_formula_stays_text(saved):
    cells = [cell for row in openpyxl.load_workbook(saved("a.xlsx"))["By line"] for cell in row]
    assert [cell.data_type for cell in cells if cell.value == HOLDER] == ["s"]


def test_a_months_workbook_has_the_month_before_beside_it(saved):
    totals = openpyxl.load_workbook(saved("audit.xlsx", months="2026-07"))["Totals"]
    assert {row[0]: row[1:4] for row in totals.values}["Owed (KM)"] == (0.7, 0.2, 0.5)


def test_the_page_leads_from_a_total_to_its_lines_and_from_a_line_to_its_rows(saved, page):
    requests = []
    page.on("request", lambda request: requests.append(request.url))
    page.goto(address := saved("audit.html").as_uri())
    assert page.inner_text(".tile.owed .headline") == "0.90 KM"
    page.click(".tile.owed")
    assert page.locator(".view:target td a").all_inner_texts() == ["066 123 456", "065 123 456"]
    page.locator(".view:target td a").last.click()
    assert page.locator(".view:target td b:text-is('0.20')").count() == 2
    assert HOLDER in page.inner_text(".view:target")
    assert not page.is_visible("#overview")
    assert requests == [address]


def test_the_pages_charts_are_to_scale(saved, page):
    page.goto(saved("audit.html").as_uri())
    june, july = (bar.bounding_box()["height"] for bar in page.locator("#by-month rect").all())
    assert june / july == pytest.approx(0.2 / 0.7, abs=0.02)
    assert page.locator("#by-cause rect").first.is_visible()


@pytest.mark.parametrize(("lang", "change"), [("en", "+0.50"), ("bs", "+0,50")])
def test_a_months_page_compares_fits_a_phone_and_prints_briefly(saved, page, lang, change):
    page.goto(saved("audit.html", months="2026-07", lang=lang).as_uri())
    assert page.inner_text(".tile.owed .change").startswith(change)
    page.set_viewport_size({"width": 375, "height": 700})
    assert fits(page)
    page.emulate_media(media="print")
    page.set_viewport_size({"width": A4_TEXT_WIDTH, "height": 700})
    assert fits(page)
    assert printed_pages(page) <= 2
