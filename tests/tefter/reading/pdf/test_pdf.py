"""Printed bills, from two programs and in every shape, against the same history as CSV."""

import io
import random

import pytest
from attrs import evolve
from reportlab.pdfgen.canvas import Canvas

from domain.errors import InputError
from tefter.reading import limits
from tefter.reading.report import BadRow
from tests.tefter.reading.files import LINE
from tests.tefter.reading.pdf import shapes
from tests.tefter.reading.pdf.printers import Bill, by_chromium, by_reportlab

RECORDS = shapes.history()
SHAPES = shapes.shapes(RECORDS)


def in_order(facts):
    return [fact.content() for fact in sorted(facts, key=lambda fact: fact.at)]


@pytest.mark.parametrize("program", ["ReportLab", "Chromium"])
@pytest.mark.parametrize("shape", SHAPES)
def test_a_printed_bill_holds_the_same_facts_as_its_csv(files, request, shape, program):
    if program == "Chromium":
        printed = by_chromium(request.getfixturevalue("page"), SHAPES[shape])
    else:
        printed = by_reportlab(SHAPES[shape])
    expected = in_order(files.facts(shapes.as_csv(RECORDS), line=LINE))
    assert in_order(files.facts(printed, "bill.pdf")) == expected
    assert files.summary.doubts == ()


def test_each_record_names_its_page_and_row(files):
    facts = files.facts(by_reportlab(SHAPES["a header on each page"]), "bill.pdf")
    assert facts[0].source.endswith("bill.pdf[p.1]:5")  # below three titles and the header
    assert "[p.3]" in facts[-1].source


def test_a_total_that_the_rows_do_not_reach_stands_beside_the_verdict(files):
    whole = shapes.listing(RECORDS[:20])
    dear = max(whole.rows[:-1], key=lambda row: float(row[-1].replace(",", ".")))
    short = evolve(whole, rows=[row for row in whole.rows if row is not dear])
    files.facts(by_reportlab(Bill([*shapes.TITLE, short])), "bill.pdf")
    assert "some may be missing" in files.summary.doubts[0]


def test_a_line_that_looks_like_a_record_is_a_bad_row_and_never_dropped(files):
    stray = "9.5.2026. 10:00:00 Nešto 061/222-333 1:00 0,20"
    bill = Bill([*shapes.TITLE, shapes.listing(RECORDS[:5]), stray])
    found = files.rows(by_reportlab(bill), "bill.pdf")
    assert [isinstance(row, BadRow) for row in found] == [False] * 5 + [True]


def test_a_password_is_named_with_what_to_do(files):
    with pytest.raises(InputError, match="password"):
        files.rows(by_reportlab(SHAPES["cells that wrap"], password="secret"), "bill.pdf")


def test_a_scan_is_named_with_what_to_do(files):
    from PIL import Image

    canvas = Canvas(output := io.BytesIO())
    canvas.drawInlineImage(Image.new("L", (40, 60), 200), 0, 0, 595, 842)
    canvas.save()
    with pytest.raises(InputError, match="scan"):
        files.rows(output.getvalue(), "bill.pdf")


def test_more_pages_than_the_limit_are_refused(files, monkeypatch):
    monkeypatch.setattr(limits, "PDF_PAGES", 2)
    with pytest.raises(InputError, match="pages"):
        files.rows(by_reportlab(SHAPES["a header on each page"]), "bill.pdf")


@pytest.mark.parametrize("seed", range(6))
def test_a_damaged_pdf_gives_true_rows_or_a_clear_error(files, seed):
    chance, records = random.Random(seed), RECORDS[:10]
    whole = by_reportlab(Bill([*shapes.TITLE, shapes.listing(records)]))
    cut = chance.randrange(len(whole))
    damaged = whole[:cut] + (chance.randbytes(20) + whole[cut + 20 :] if seed % 2 else b"")
    try:
        found = files.rows(damaged, "bill.pdf", line=LINE)
    except InputError as error:
        assert "bill.pdf" in str(error)
    else:
        facts = [row for row in found if not isinstance(row, BadRow)]
        assert set(in_order(facts)) <= set(in_order(files.facts(shapes.as_csv(records), line=LINE)))
