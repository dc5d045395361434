"""What stands in a PDF's table, or beside it, belongs to the rows that a person gives it to."""

from itertools import groupby

import pytest
from attrs import evolve

from tests.tefter.reading.files import LINE
from tests.tefter.reading.pdf import shapes
from tests.tefter.reading.pdf.drawn import LEFTS, PITCH, RECORDS, SIZE, Drawing, interrupted
from tests.tefter.reading.pdf.printers import Bill, by_chromium

OTHER_LINE = "+38765123457"


def expected(files, records=RECORDS, line=LINE):
    return files.contents(shapes.as_csv(records), line=line)


def days_of(records):
    return [list(own) for _, own in groupby(records, lambda each: each.at.date())]


@pytest.mark.parametrize("depth", [0, 0.5, 1])
@pytest.mark.parametrize("seed", [1, 2])
def test_a_date_in_a_merged_cell_belongs_to_all_its_rows(files, depth, seed):
    d, records = Drawing(), shapes.history(40, seed)
    d.head()
    for day in days_of(records):
        d.canvas.drawString(LEFTS[0], d.y - depth * (len(day) - 1) * PITCH, day[0].cells()[0])
        d.rows([["", *each.cells()[1:]] for each in day])
    assert files.contents(d.done(), "bill.pdf") == expected(files, records)


@pytest.mark.parametrize("wording", [0, 2])
def test_merged_dates_hold_where_a_browser_breaks_pages_and_wraps_cells(files, page, wording):
    records, rows = shapes.history(150), []
    for day in days_of(records):
        date = f"<td rowspan={len(day)}>{day[0].cells()[0]}"
        cells = ["<td>" + "<td>".join(each.cells(wording)[1:]) for each in day]
        rows.append(f"<tr>{date}" + "<tr>".join(cells))
    page.set_content(
        "<style>* { font: 11px sans-serif } td { padding: 3px 8px; max-width: 130px }"
        "tr { break-inside: avoid }</style>Broj: 065 123 456<table>"
        f"<thead><tr><td>{'<td>'.join(shapes.HEADER)}</thead>{''.join(rows)}</table>"
    )
    assert files.contents(page.pdf(format="A4"), "bill.pdf") == expected(files, records)


@pytest.mark.parametrize(
    ("mark", "size", "rise"), [("1", 6, 3), ("2)", 7, 4), ("¹", 9, 0), ("*", 9, 0)]
)
def test_a_footnotes_mark_is_no_digit_and_the_footnote_no_row(files, mark, size, rise):
    def marked(left, before, after=""):
        text = d.canvas.beginText(left, d.y)
        for part, points, height in ((before, SIZE, 0), (mark, size, rise), (after, SIZE, 0)):
            text.setFont("Vera", points)
            text.setRise(height)
            text.textOut(part)
        d.canvas.drawText(text)

    d = Drawing()
    d.head()
    for number, each in enumerate(RECORDS):
        marked(LEFTS[-1], each.cells()[-1])
        d.rows([each.cells()[:-1]])
        if number == 3:
            marked(LEFTS[0], "", " 2.5.2026. u 11:11:11 odlazni poziv na 061/999-999 od 3,00")
            d.y -= 11
            d.rows([["je storniran, kao i SMS poruke u romingu"]])
            d.new_page()
    assert files.contents(d.done(), "bill.pdf") == expected(files)


@pytest.mark.parametrize("font", ["sans-serif", "monospace"])
def test_a_header_that_wraps_is_whole_on_every_page(files, page, font):
    header = [
        "Datum poziva",
        "Vrijeme početka",
        "Vrsta usluge",
        *shapes.HEADER[3:5],
        "Iznos sa PDV-om (KM)",
    ]
    records = shapes.history(70)
    table = evolve(shapes.listing(records, 2), header=header, widths=[70, 55, 110, 80, 110, 50])
    bill = Bill([*shapes.TITLE, table], valign="bottom", footer=shapes.FOOTER)
    assert files.contents(by_chromium(page, bill, font), "bill.pdf") == expected(files, records)


SLIP = [
    ["UPLATNICA"],
    ["Uplatilac: Ana Anić", "", "", "", "Svrha: usluge za maj"],
    ["Datum", "", "Iznos (KM)", "", "Poziv na broj"],
    ["15.6.2026.", "", "36,86", "", "0651234560526"],
    ["Ukupno za uplatu", "", "", "", "", "36,86"],
]


@pytest.mark.parametrize("comes_first", [True, False])
def test_a_payment_slip_is_not_the_table(files, comes_first):
    d = Drawing()
    d.rows(SLIP * comes_first)
    d.head()
    d.records(RECORDS)
    d.rows([[], *SLIP] * (not comes_first))
    assert files.contents(d.done(), "bill.pdf") == expected(files)
    files.facts(files.folder / "bill.pdf")
    assert files.summary.doubts == ()


@pytest.mark.parametrize("left", [455, 472, 505])
def test_a_minus_that_stands_apart_is_a_minus_but_a_dash_in_a_column_is_a_blank(files, left):
    def refund(d):
        d.row(["1.5.2026.", "23:59:00", "Korekcija", "-", "-", "2,00"])
        d.canvas.drawString(left, d.y, "-")

    found = [
        each for each in files.facts(interrupted(refund), "bill.pdf") if each.event == "credit"
    ]
    assert [each.amount for each in found] == [20_000]


@pytest.mark.parametrize("given", [None, LINE, OTHER_LINE])
@pytest.mark.parametrize(
    "heading",
    [["065 123 457 - Ana Anić"], ["065/123-457", "", "Ana Anić"], ["Ana Anić (065 123 457)"]],
)
def test_a_heading_with_another_number_begins_that_numbers_rows(files, heading, given):
    found = files.contents(interrupted(lambda d: d.row(heading)), "bill.pdf", line=given)
    assert found == expected(files, RECORDS[:4]) + expected(files, RECORDS[4:], OTHER_LINE)


def without_years(d):
    d.rows([["Period: 1.5.2026. - 31.5.2026."], shapes.HEADER])
    d.rows([[f"{each.at:%d.%m.}", *each.cells()[1:]] for each in RECORDS])


def with_days_as_headings(d):
    d.rows([["", *shapes.HEADER[1:]]])
    for day, name in zip(days_of(RECORDS), ["Petak", "Subota"], strict=True):
        d.rows([[f"{name}, {day[0].cells()[0]}"], *(["", *each.cells()[1:]] for each in day)])


def with_sums_carried_over(d):
    carried = ["Prenos:", "", "", "", "", shapes.total(RECORDS[:4])]
    d.rows([shapes.HEADER, *(each.cells() for each in RECORDS[:4]), carried])
    d.new_page()
    d.canvas.translate(25, 0)
    d.rows([carried, *(each.cells() for each in RECORDS[4:])])


def with_a_header_over_two_columns(d):
    d.canvas.drawString(70, d.y - 3, "Početak usluge")
    d.rows([[], shapes.HEADER])
    d.records(RECORDS)


def typed_with_single_spaces(d):
    d.canvas.setFont("Courier", SIZE)
    header = [*shapes.HEADER[:4], "Kolicina", "Iznos"]
    for cells in [header, *(each.cells() for each in RECORDS)]:
        d.rows([["{:9} {:8} {:15} {:12} {:>8} {:>5}".format(*cells)]])


def beside_each_other_above_a_wider_table(d):
    header = ["Datum", "Vrijeme", "Usluga", "Broj", "Trajanje", "Iznos"]
    d.canvas.setFont("Vera", 5)
    for left, records in ((40, RECORDS[:2]), (310, RECORDS[2:4])):
        for number, cells in enumerate([header, *(each.cells() for each in records)]):
            for place, cell in zip((0, 35, 70, 130, 180, 215), cells, strict=True):
                d.canvas.drawString(left + place, d.y - number * PITCH, cell)
    d.y -= 4 * PITCH
    d.rows([shapes.HEADER])
    d.records(RECORDS[4:])


@pytest.mark.parametrize("draw", [
    without_years, with_days_as_headings, with_sums_carried_over, with_a_header_over_two_columns,
    typed_with_single_spaces, beside_each_other_above_a_wider_table,
])  # fmt: skip
def test_a_listing_holds_the_same_records_however_it_is_set(files, draw):
    draw(d := Drawing())
    assert files.contents(d.done(), "bill.pdf", line=LINE) == expected(files)
