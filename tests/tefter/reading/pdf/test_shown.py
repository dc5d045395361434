"""A PDF gives the records that a person sees on it, and no others."""

import pytest
from reportlab.pdfbase import pdfdoc

from domain.events.facts import SCANNED
from tefter.reading.options import ReadOptions
from tefter.reading.reader import read
from tests.tefter.reading.files import LINE, NAMES
from tests.tefter.reading.pdf import shapes
from tests.tefter.reading.pdf.drawn import (
    FALSE_ROW,
    LEFTS,
    PITCH,
    RECORDS,
    SIZE,
    TOP,
    Drawing,
    interrupted,
    operators,
    stream,
    turned,
    written_out,
)


@pytest.fixture
def holds(files):
    def check(pdf, records=RECORDS):
        expected = files.contents(shapes.as_csv(records), line=LINE)
        return files.contents(pdf, "bill.pdf") == expected

    return check


def off_the_page(d):
    d.canvas.translate(620, 0)
    d.row(FALSE_ROW)


def outside_the_crop_box(d):
    d.canvas.setCropBox((20, 400, 590, 830))
    d.canvas.translate(0, -500)
    d.row(FALSE_ROW)


def clipped(d):
    d.clip(0, 100)
    d.row(FALSE_ROW)


def outside_its_form(d):
    d.canvas.beginForm("row", 0, 0, 600, 100)
    d.canvas.setFont("Vera", SIZE)
    d.row(FALSE_ROW)
    d.canvas.endForm()
    d.canvas.doForm("row")


def white(d):
    d.canvas.setFillGray(1)
    d.row(FALSE_ROW)


def white_across_a_true_row(d):
    d.canvas.translate(2, PITCH)
    white(d)


def clear(d):
    d.canvas.setFillAlpha(0)
    d.row(FALSE_ROW)


def inkless(d):
    d.row(FALSE_ROW, mode=3)


def covered(d):
    d.row(FALSE_ROW)
    d.canvas.setFillGray(0.9)
    d.canvas.rect(40, d.y - 3, 500, 12, stroke=0, fill=1)


def struck_by_a_line(d):
    d.row(FALSE_ROW)
    d.canvas.setLineWidth(0.4)
    d.canvas.line(45, d.y + 3, 520, d.y + 3)


def struck_by_hand_short_of_the_amount(d):
    d.row(FALSE_ROW)
    d.canvas.setStrokeColorRGB(1, 0, 0)
    d.canvas.line(45, d.y + 2, 420, d.y + 4.5)


def struck_by_a_rectangle_first(d):
    d.canvas.rect(45, d.y + 2.5, 480, 0.7, stroke=0, fill=1)
    d.row(FALSE_ROW)


def struck_by_an_annotation(d):
    d.row(FALSE_ROW)
    low, high = d.y - 2, d.y + 8
    fields = {
        "Type": pdfdoc.PDFName("Annot"),
        "Subtype": pdfdoc.PDFName("StrikeOut"),
        "Rect": pdfdoc.PDFArray([45, low, 520, high]),
        "QuadPoints": pdfdoc.PDFArray([45, high, 520, high, 45, low, 520, low]),
        "C": pdfdoc.PDFArray([1, 0, 0]),
    }
    d.canvas._addAnnotation(pdfdoc.PDFDictionary(fields))


def large_watermark(d):
    d.canvas.setFont("Vera", 48)
    d.canvas.setFillGray(0.75)
    d.canvas.drawString(150, d.y - 10, "DUPLIKAT 2")


def small_watermarks(d):
    d.canvas.setFillAlpha(0.2)
    for left in range(60, 520, 70):
        for rise in (0, PITCH + 1, 2 * PITCH + 1):
            d.canvas.drawString(left, d.y + rise, "KOPIJA 1")


def slanted_stamp(d):
    d.canvas.translate(300, d.y - 60)
    d.canvas.rotate(30)
    d.canvas.setFont("Vera", 24)
    d.canvas.drawString(5, 5, "UPLATA 12,00")
    d.canvas.rect(0, 0, 220, 30)


def underline(d):
    d.canvas.line(45, d.y + PITCH - 1, 520, d.y + PITCH - 1)


def tight_rules(d):
    d.canvas.grid([left - 2 for left in (*LEFTS, 530)], [d.y + n * PITCH + 8.5 for n in range(5)])


def highlight(d):
    d.canvas.setFillColorRGB(1, 1, 0, alpha=0.4)
    d.canvas.rect(45, d.y + PITCH + 1, 480, 10, stroke=0, fill=1)


UNSHOWN = [
    off_the_page, outside_the_crop_box, clipped, outside_its_form, white, white_across_a_true_row,
    clear, inkless, covered, large_watermark, small_watermarks, slanted_stamp, underline,
    tight_rules, highlight,
]  # fmt: skip
STRUCK = [
    struck_by_a_line, struck_by_hand_short_of_the_amount, struck_by_a_rectangle_first,
    struck_by_an_annotation,
]  # fmt: skip


@pytest.mark.parametrize("draw", UNSHOWN)
def test_what_is_no_shown_record_changes_nothing(files, holds, draw):
    assert holds(interrupted(draw))
    assert files.summary.doubts == ()


@pytest.mark.parametrize("draw", STRUCK)
def test_a_row_that_is_struck_out_is_left_out_and_named(files, holds, draw):
    assert holds(interrupted(draw))
    assert any("struck out" in each and "3,00" in each for each in files.summary.left_out)


@pytest.mark.parametrize(
    ("degrees", "draw"), [(90, struck_by_a_line), (180, clipped), (270, covered)]
)
def test_a_turned_page_shows_the_same(holds, degrees, draw):
    assert holds(turned(interrupted(draw), degrees))


def test_a_figure_that_is_painted_over_or_struck_out_gives_way_to_the_new_one(holds):
    d = Drawing()
    d.head()
    d.row(["", "", "", "", "", "9,99"])
    with d.state() as canvas:
        canvas.setFillGray(1)
        canvas.rect(475, d.y - 3, 40, 12, stroke=0, fill=1)
    d.records(RECORDS[:1])
    d.canvas.drawString(505, d.y, "8,88")
    d.canvas.line(505, d.y + 3, 526, d.y + 3)
    d.records(RECORDS[1:])
    assert holds(d.done())


def test_white_text_on_a_dark_band_is_shown(holds):
    d = Drawing()
    d.canvas.rect(40, 500, 520, 300, fill=1)
    d.canvas.setFillGray(1)
    d.head()
    d.records(RECORDS)
    assert holds(d.done())


def test_a_negative_font_size_is_read(holds):
    d = Drawing()
    d.canvas.rotate(180)
    d.canvas.setFont("Vera", -SIZE)
    rows = [["Broj: 065/123-456"], shapes.HEADER, *(each.cells() for each in RECORDS)]
    for number, cells in enumerate(rows):
        for left, cell in zip(LEFTS, cells, strict=False):
            d.canvas.drawString(-left, number * PITCH - TOP, cell)
    assert holds(d.done())


@pytest.mark.parametrize("spacing", [1, 2.5])
def test_spaced_letters_are_words(holds, spacing):
    d = Drawing()
    d.canvas.setFont("Vera", 7)
    d.head(spacing=spacing)
    d.records(RECORDS, spacing=1)
    assert holds(d.done())


ROWS = [["Broj: 065/123-456"], shapes.HEADER, *(each.cells() for each in RECORDS)]


def in_ascii(cell):
    return f"({cell.replace('č', 'c')})"


def test_a_type_3_font_has_the_size_that_it_is_drawn_at(holds):
    codes = range(32, 127)
    font = (
        "<</Type/Font/Subtype/Type3/FontMatrix[.1 0 0 .1 0 0]/FontBBox[0 0 50 70]"
        f"/FirstChar 32/LastChar 126/Widths[{'50 ' * len(codes)}]"
        f"/Encoding<</Differences[32{''.join(f'/uni{code:04X}' for code in codes)}]>>"
        f"/CharProcs<<{''.join(f'/uni{code:04X} {6 + (code == 32)} 0 R' for code in codes)}>>>>"
    )
    glyphs = stream("50 0 0 0 40 70 d1 0 0 40 70 re f"), stream("50 0 d0")
    assert holds(written_out(f"BT /F 1 Tf {operators(ROWS, in_ascii)} ET", font, *glyphs))


def test_a_layer_that_is_switched_off_is_not_read(holds):
    shown, hidden = operators(ROWS, in_ascii), operators([FALSE_ROW], in_ascii, 600)
    content = f"BT /F 9 Tf {shown} ET /OC /Layer BDC BT /F 9 Tf {hidden} ET EMC"
    font, layer = "<</Type/Font/Subtype/Type1/BaseFont/Helvetica>>", "<</Type/OCG/Name(draft)>>"
    layers = "/OCProperties<</OCGs[6 0 R]/D<</OFF[6 0 R]>>>>"
    assert holds(written_out(content, font, layer, layers=layers))


def test_letters_that_this_machine_has_no_font_for_are_read(holds):
    font = "<</Type/Font/Subtype/Type1/BaseFont/Helvetica/Encoding<</Differences[1/uni0414/uni0430"
    font += "/uni0442/uni0443/uni043C]>>>>"
    text = operators(ROWS, lambda cell: "<0102030405>" if cell == "Datum" else in_ascii(cell))
    assert holds(written_out(f"BT /F 9 Tf {text} ET", font))


def over_a_page_break(last, *, total=None, cut=None):
    """`last` ends one page and begins the next. Each shows only its side of a height `cut`."""
    d = Drawing()
    d.head()
    d.records(RECORDS[:4])
    for bottom, top in ((cut, 20), (-20, cut)):
        with d.state():
            if cut is not None:
                d.clip(d.y + bottom, d.y + top)
            d.records([last])
        if top == 20:
            d.new_page()
    d.records(RECORDS[4:])
    if total:
        d.total(shapes.total([*RECORDS, *[last] * total]))
    return d.done()


CALL = shapes.Record(
    RECORDS[3].at.replace(second=59), "out", "061/222-333", 61, shapes.Decimal("0.40")
)
SMS = shapes.Record(CALL.at, "sms", CALL.to, 1, shapes.Decimal("0.07"))


@pytest.mark.parametrize(("row", "how", "times", "is_doubted"), [
    (SMS, {"cut": 1}, 1, False),
    (SMS, {"cut": 5}, 1, False),
    (CALL, {}, 1, True),
    (CALL, {"total": 2}, 2, False),
    (SMS, {}, 2, False),
    (SMS, {"total": 1}, 1, True),
])  # fmt: skip
def test_a_row_on_both_sides_of_a_page_break_is_one_unless_it_may_be_two(
    files, holds, row, how, times, is_doubted
):
    assert holds(over_a_page_break(row, **how), [*RECORDS[:4], *[row] * times, *RECORDS[4:]])
    assert bool(files.summary.doubts) == is_doubted


def test_a_row_that_a_browser_slices_between_pages_is_read_once(holds, page):
    records = shapes.history(200)
    lines = ["<td>".join(each.cells()) for each in records]
    page.set_content(
        "<style>td { font: 12px 'Liberation Sans'; padding: 2px 8px } div { contain: size; "
        "height: 4000px }</style><div>Broj: 065 123 456<table><tr><td>"
        + "<tr><td>".join(["<td>".join(shapes.HEADER), *lines])
    )
    assert holds(page.pdf(format="A4"), records)


def scanned(total, *, under=False):
    def listing(d, mode):
        d.head(mode=mode)
        d.records(RECORDS, mode=mode)
        if total:
            d.total(total, mode=mode)

    paper, scan = Drawing(), Drawing()
    listing(paper, 0)
    steps = [lambda: scan.picture_of(paper.done()), lambda: listing(scan, 0 if under else 3)]
    for step in steps[:: -1 if under else 1]:
        with scan.state():
            step()
    scan.canvas.drawString(50, 20, "Scanned with Primjer")
    return scan.done()


@pytest.mark.parametrize(("total", "under", "doubt"), [
    (None, False, SCANNED), ("99,00", True, SCANNED), (shapes.total(RECORDS), False, None),
])  # fmt: skip
def test_a_scanners_text_is_in_doubt_unless_the_total_agrees(files, holds, total, under, doubt):
    assert holds(pdf := scanned(total, under=under))
    assert {fact.doubt for fact in files.facts(pdf, "bill.pdf")} == {doubt}
    assert "scanner" in files.summary.doubts[0]


def test_a_name_may_begin_with_a_tilde(files, monkeypatch):
    files.write(interrupted(underline), "~")
    monkeypatch.chdir(files.folder)
    assert len(list(read("~", NAMES, ReadOptions()))) == len(RECORDS)
