"""A web page and a workbook give the records that a person sees in them."""

import io

import openpyxl
import pytest
import xlsxwriter
from odf import opendocument, table, text
from openpyxl.styles import Font

from domain.errors import InputError
from domain.events.facts import UNSAVED
from tests.tefter.reading.files import HISTORY, LINE

HEADER = ["Datum", "Vrijeme", "Usluga", "Broj", "Trajanje (s)", "Iznos (KM)"]
ROWS = [
    ["04.05.2026.", "15:09:37", "Odlazni poziv", "061222333", "135", "0,60"],
    ["04.05.2026.", "22:18:09", "Odlazni poziv", "065222333", "246", "1,00"],
    ["05.05.2026.", "06:00:34", "Odlazni poziv", "061222333", "53", "0,20"],
]
FALSE_ROW = ["04.05.2026.", "23:00:00", "Odlazni poziv", "061999999", "57", "3,00"]


def as_csv(rows):
    return "".join(";".join(cells) + "\n" for cells in [HEADER, *rows])


@pytest.fixture
def holds(files):
    def check(content, rows=ROWS):
        expected = files.contents(as_csv(rows), line=LINE)
        return files.contents(content, "bill", line=LINE) == expected

    return check


def tr(cells, attributes=""):
    return f"<tr {attributes}><td>{'<td>'.join(cells)}"


def web_page(*, head="", inside="", row=""):
    """`inside` stands after a duration, and `row` between two rows. End tags are left out."""
    first = tr([*ROWS[0][:4], ROWS[0][4] + inside, ROWS[0][5]])
    rows = [tr(HEADER), first, tr(ROWS[1]), row, tr(ROWS[2])]
    return f"<html><head>{head}</head><body><p>Ispis<table id=t>{''.join(rows)}</table>"


def css(rules):
    return f"<style>{rules}</style>"


@pytest.mark.parametrize(("head", "inside"), [
    ("", "<span hidden><b>1</b>2</span>"),
    ("", "<span style='DISPLAY : none !important'>1<br>2</span>"),
    ("", "<i style='visibility:hidden'>1</i><i style='opacity:0'>2</i><i style=font-size:0>3</i>"),
    ("", "<del>1</del><s>2</s><i style='text-decoration: red line-through'>3</i>"),
    ("", "<font color=white>1</font><i style='position:absolute; left:-9999px'>2</i>"),
    ("", "<template>1</template><!-- 2 --><select><option>3</select>"),
    ("", "<sup>1</sup><sup><a href=#n>[2]</a></sup>³"),
    ("", "<td style=display:none>135"),
    ("", "<div hidden><table><tr><td>1<td>2</table></div>"),
    (css(".a, .b { display: none }"), "<i class='x b'>1</i>"),
    (css("/* { */ #t > tbody td i[data-x='1'] { display: none }"), "<b><i data-x=1>1</i></b>"),
    (css(".a { display: none } @media print { .a { display: inline } }"), "<i class=a>1</i>"),
    (css("@media (min-width: 600px) { .a { display: none } }"), "<i class=a>1</i>"),
    (css("td i.a { display: none } .a { display: inline }"), "<i class=a>1</i>"),
    (css(".a { width: 1px; overflow: hidden }"), "<div class=a>1</div>"),
    ("<link rel=stylesheet href=site.css>", "<span class=sr-only>1</span>"),
])  # fmt: skip
def test_text_that_a_page_does_not_show_is_not_read(holds, head, inside):
    assert holds(web_page(head=head, inside=inside))


@pytest.mark.parametrize(("head", "attributes"), [
    ("", "aria-hidden=true class=hidden"),
    (css("@media print { .a { display: none } }"), "class=a"),
    (css("@media (max-width: 600px) { .a { display: none } }"), "class=a"),
    ("<style media=print>.a { display: none }</style>", "class=a"),
    (css(".a::before, .a:hover, p .a { display: none }"), "class=a"),
    (css(".a { display: none }"), "class=a style=display:table-row"),
    (css(".a { visibility: hidden } .a td { visibility: visible }"), "class=a"),
    (css("body { display: none } .a { color: #fff; background: navy }"), "class=a"),
    (css("tr:nth-child(even) { background: navy } .a { color: white }"), "class=a"),
    (css(".a { text-decoration: underline }"), "class=a"),
])  # fmt: skip
def test_a_row_that_a_screen_shows_is_read(holds, head, attributes):
    assert holds(
        web_page(head=head, row=tr(FALSE_ROW, attributes)), [*ROWS[:2], FALSE_ROW, ROWS[2]]
    )


@pytest.mark.parametrize("attributes", ["hidden", "class=void", "style=visibility:collapse"])
def test_a_hidden_row_is_left_out_and_said_to_be(files, holds, attributes):
    assert holds(
        web_page(row=tr(FALSE_ROW, attributes)) + css(".void td { text-decoration: line-through }")
    )
    assert "hides or strikes out" in files.summary.doubts[0]


@pytest.mark.parametrize("mark", ["<sup>1</sup>", "1)", "*", "¹"])
def test_a_footnote_in_a_table_is_no_row(holds, mark):
    note = f"<tr><td colspan=6>{mark} 04.05.2026. u 23:00 poziv od 3,00 je storniran"
    assert holds(web_page(inside="<sup>1)</sup>", row=note).replace("0,20", "0,20 *"))


def workbook(change, rows=(*ROWS[:2], FALSE_ROW, ROWS[2])):
    book = openpyxl.Workbook()
    for cells in [HEADER, *rows]:
        book.active.append([None, *cells])
    change(book.active)
    book.save(output := io.BytesIO())
    return output.getvalue()


def hide(sheet):
    sheet.row_dimensions[4].hidden = True


def strike_out(sheet):
    for cell in sheet[4]:
        cell.font = Font(strike=True)


@pytest.mark.parametrize("change", [hide, strike_out])
def test_a_sheets_hidden_or_struck_row_is_left_out_and_named(files, holds, change):
    assert holds(workbook(change))
    assert files.summary.doubts[0].endswith(" 4")


def filter_away(sheet):
    hide(sheet)
    sheet.auto_filter.ref = "B1:G5"
    sheet.auto_filter.add_filter_column(3, ["061222333", "065222333"])


def fold(sheet):
    sheet.row_dimensions.group(4, 4, hidden=True)


@pytest.mark.parametrize("change", [filter_away, fold])
def test_a_filter_or_a_folded_group_takes_no_record_away(holds, change):
    assert holds(workbook(change), [*ROWS[:2], FALSE_ROW, ROWS[2]])


def test_a_date_merged_over_rows_is_in_each(files, holds):
    assert holds(workbook(lambda sheet: sheet.merge_cells("B2:B3"), ROWS))
    assert not files.warned("no date")


def by_openpyxl(_):
    return workbook(lambda sheet: sheet.cell(3, 7, "=5*0.2"), ROWS)


def by_xlsxwriter(result):
    with xlsxwriter.Workbook(output := io.BytesIO()) as book:
        sheet = book.add_worksheet()
        for row, cells in enumerate([HEADER, *ROWS]):
            sheet.write_row(row, 0, cells)
        sheet.write_formula(2, 5, "=5*0.2", value=result)
    return output.getvalue()


def by_odfpy(_):
    sheet, book = table.Table(name="Ispis"), opendocument.OpenDocumentSpreadsheet()
    for cells in [HEADER, *ROWS, FALSE_ROW]:
        sheet.addElement(
            row := table.TableRow(visibility="collapse" if cells is FALSE_ROW else "visible")
        )
        for value in cells:
            if value == "1,00":
                row.addElement(table.TableCell(formula="of:=5*0.2"))
            else:
                row.addElement(cell := table.TableCell(valuetype="string"))
                cell.addElement(text.P(text=value))
    book.spreadsheet.addElement(sheet)
    book.write(output := io.BytesIO())
    return output.getvalue()


@pytest.mark.parametrize(("write", "result", "read"), [
    (by_openpyxl, None, (None, UNSAVED)),
    (by_odfpy, None, (None, UNSAVED)),
    (by_xlsxwriter, 0, (None, UNSAVED)),
    (by_xlsxwriter, "#REF!", (None, UNSAVED)),
    (by_xlsxwriter, 1, (10_000, None)),
])  # fmt: skip
def test_a_formula_with_no_result_is_no_figure(files, write, result, read):
    found = [(e.charged, e.doubt) for e in files.facts(write(result), "bill", line=LINE)]
    assert found == [(6_000, None), read, (2_000, None)]
    assert any("formulas" in each for each in files.summary.doubts) == (read[0] is None)


CYRILLIC = as_csv(ROWS).replace("Odlazni poziv", "Одлазни позив").replace("Datum", "Датум")


@pytest.mark.parametrize("encoding", ["utf-16-le", "utf-16-be", "utf-32", "cp1251"])
def test_cyrillic_is_read_in_either_byte_order(holds, encoding):
    assert holds(CYRILLIC.encode(encoding))


@pytest.mark.parametrize("encoding", ["cp1250", "iso-8859-2", "cp852", "utf-16-be"])
def test_a_name_keeps_its_letters(files, encoding):
    assert files.facts(HISTORY.encode(encoding))[0].holder == "Đurđa Šćekić"


def test_the_only_letter_of_a_code_page_may_be_far_into_the_file(files):
    head, first, *rest = HISTORY.splitlines(keepends=True)
    content = "".join([head, "\n" * 300_000, first, *rest])
    assert files.facts(content.encode("cp1250"))[0].holder == "Đurđa Šćekić"


def test_utf_16_that_is_not_recognised_points_to_the_option(files):
    with pytest.raises(InputError, match="--encoding"):
        files.rows("ђ;1\n".encode("utf-16-le"), line=LINE)
