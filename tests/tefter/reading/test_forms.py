"""A clean history, written again in each form that people save, gives the same facts."""

import gzip
import hashlib
import io
import json
import sys
import zipfile
from datetime import datetime, time

import openpyxl
import pytest
import xlwt
from odf.opendocument import OpenDocumentSpreadsheet
from odf.table import Table, TableCell, TableRow
from odf.text import P

from domain.errors import InputError
from domain.events.facts import Activated, Called, DataUsed, PlanOrdered, SmsSent
from tefter.reading.options import ReadOptions
from tefter.reading.reader import read
from tests.tefter.reading.files import HISTORY, LINE, NAMES, sarajevo, table

EXPECTED = [
    kind(at=sarajevo(f"2026-06-{at}"), line=LINE, **columns).content()
    for kind, at, columns in [
        (
            Activated,
            "01 09:00",
            {"tariff": "opustencija", "holder": "Đurđa Šćekić", "amount": 12_345_000},
        ),
        (PlanOrdered, "01 09:10", {"item": "dopuna-m-net", "charged": 120_000}),
        (Called, "03 18:30:05", {"to": "+38761222333", "duration": 61, "charged": 4_000}),
        (SmsSent, "13 19:00", {"to": "+38763111222", "charged": 800}),
        (DataUsed, "14 20:00", {"volume": 1_572_864, "charged": 0}),
    ]
]
HEADER, *ROWS = table()
OBJECTS = [{k: v for k, v in zip(HEADER, row, strict=True) if v} for row in ROWS]
BILL = """\
Detaljni ispis;;;;;;;;
Datum;Vrijeme;Usluga;Tarifa;Vlasnik;Paket;Pozvani broj;Trajanje / količina;Iznos (KM)
1.6.2026.;9:00;Aktivacija;Opuštencija;Đurđa Šćekić;;;;1.234,50 KM
01.06.26;09:10:00;Aktivacija plana;;;Dopuna:M Net;;;12,00
03.06.2026;18:30:05;Odlazni poziv;;;;061/222-333;00h01m01s;0,40
;;;;;;;;
13.06.2026;19:00;SMS poruka;;;;63111222;1;0,08
14.06.2026;20:00;Prenos podataka;;;;;1.536 KB;0,00
Ukupno;;;;;;;;12,48
"""


def zipped(content):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("history.csv", content)
    return packed.getvalue()


FORMS = {
    "clean": HISTORY,
    **{name: HISTORY.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "cp1250")},
    "semicolons": HISTORY.replace(",", ";").replace(".", ","),
    "tabs": HISTORY.replace(",", "\t"),
    "sep line": "sep=|\r\n" + HISTORY.replace(",", "|"),
    "CR": HISTORY.replace("\n", "\r"),
    "CR CR LF": HISTORY.replace("\n", "\r\r\n"),
    "no last line end": HISTORY.rstrip(),
    "padded": HISTORY.replace(",", " , "),
    "capitals": HISTORY.upper().replace("ĐURĐA ŠĆEKIĆ", "Đurđa Šćekić"),
    "short rows": HISTORY.replace(",,,,\n", "\n"),
    "title, empty rows": "Records, June\n\n" + HISTORY.replace("\n", "\n,,\n") + "Page 1 of 1\n",
    "repeated header": HISTORY.replace("2026-06-13", ",".join(HEADER) + "\n2026-06-13"),
    "gzip": gzip.compress(HISTORY.encode()),
    "zip": zipped(HISTORY),
    "JSON": json.dumps(OBJECTS, indent=2),
    "JSON in an object": json.dumps({"count": 5, "records": OBJECTS}),
    "JSON Lines": "".join(json.dumps(each) + "\r\n" for each in OBJECTS),
    "JSON numbers": json.dumps(OBJECTS).replace('"1234.50"', "1234.5").replace('"61"', "61"),
    "a Bosnian bill": BILL.encode("cp1250"),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_of_text_gives_the_same_facts(files, form):
    assert files.contents(FORMS[form], line="065123456") == EXPECTED
    assert files.summary.warnings == ()


def test_a_cyrillic_bill_is_read_from_windows_1251(files):
    bill = "Датум;Услуга;Позвани број;Трајање;Износ\n3.6.2026. 18:30:05;Позив;061222333;1:01;0,40\n"
    assert files.contents(bill.encode("cp1251"), line=LINE) == EXPECTED[2:3]
    assert files.summary.form == "CSV, Windows-1251, semicolons"


def test_standard_input_is_read_like_a_file(monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(FORMS["gzip"])))
    reports = []
    reading = read("-", NAMES, ReadOptions(), lambda done, total: reports.append((done, total)))
    assert [fact.content() for fact in reading] == EXPECTED
    assert reading.summary.sha256 == hashlib.sha256(FORMS["gzip"]).hexdigest()
    assert reports[-1] == (len(FORMS["gzip"]),) * 2


def test_the_summary_says_what_was_left_out_and_each_fact_where_it_was(files):
    facts = files.facts(BILL, "june.csv", line=LINE)
    assert [fact.source for fact in facts] == [f"june.csv:{row}" for row in (3, 4, 5, 7, 8)]
    assert files.summary.left_out == (
        "row 1, above the header: Detaljni ispis",
        "row 9, a total: Ukupno | 12,48",
    )
    assert files.summary.columns["Pozvani broj"] == "to"


def test_a_total_that_disagrees_with_the_rows_is_a_warning(files):
    files.facts(BILL.replace("12,48", "13,48"), line=LINE)
    assert files.warned("the total is 13.48 KM, but the rows above it add up to 12.48 KM")


def typed(row):
    """A row as a spreadsheet holds it: numbers as numbers, so a phone number loses its zero."""
    cells = [float(cell) if cell.replace(".", "").isdigit() else cell or None for cell in row[1:]]
    return [datetime.fromisoformat(row[0]), *cells]


def xlsx(files, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(files.folder / "book.xlsx")
    return files.folder / "book.xlsx"


def test_xlsx_gives_the_same_facts_with_the_sheets_own_row_numbers(files):
    rows = [[], [], [None, *HEADER], *([None, *typed(row)] for row in ROWS)]
    facts = files.facts(xlsx(files, June=rows))
    assert [fact.content() for fact in facts] == EXPECTED
    assert facts[0].source == "book.xlsx:4"


def test_xls_gives_the_same_facts(files):
    book = xlwt.Workbook()
    sheet, dated = book.add_sheet("June"), xlwt.easyxf(num_format_str="D.M.YYYY h:mm")
    for row, cells in enumerate([HEADER, *map(typed, ROWS)]):
        for column, cell in enumerate(cells):
            sheet.write(row, column, cell, *([dated] if column == 0 else []))
    book.save(files.folder / "book.xls")
    assert files.contents(files.folder / "book.xls") == EXPECTED


def test_ods_gives_the_same_facts(files):
    book, sheet = OpenDocumentSpreadsheet(), Table(name="June")
    for cells in [HEADER, *map(typed, ROWS)]:
        row = TableRow(parent=sheet)
        for cell in cells:
            if isinstance(cell, datetime):
                TableCell(parent=row, valuetype="date", datevalue=cell.isoformat())
            elif isinstance(cell, float):
                TableCell(parent=row, valuetype="float", value=cell)
            else:
                P(parent=TableCell(parent=row, valuetype="string"), text=cell or "")
    book.spreadsheet.addElement(sheet)
    book.save(files.folder / "book.ods")
    assert files.contents(files.folder / "book.ods") == EXPECTED


def test_every_sheet_with_records_is_read_unless_one_is_named(files):
    book = xlsx(files, Cover=[["Our bill"]], A=[HEADER, *ROWS[:2]], B=[HEADER, *ROWS[2:]])
    facts = files.facts(book)
    assert [fact.content() for fact in facts] == EXPECTED
    assert facts[-1].source == "book.xlsx[B]:4"
    assert files.warned("book.xlsx[Cover] is not read")
    assert files.contents(book, sheet="b") == EXPECTED[2:]
    with pytest.raises(InputError, match='Did you mean "Cover"'):
        files.rows(book, sheet="Covers")


def test_a_sheets_midnight_is_a_time_among_times_and_a_date_among_dates(files):
    def marks(*times):
        rows = [[datetime(2026, 6, *at), event, "xynet"] for *at, event in times]
        book = xlsx(files, June=[["at", "event", "tariff"], *rows])
        return [fact.date_only for fact in files.facts(book, line=LINE)]

    assert marks((1, 0, "open"), (2, 9, "switch")) == [False, False]
    assert marks((1, 0, "open"), (2, 0, "switch")) == [True, True]
    assert marks((1, 9, "open"), (1, 0, "switch")) == [False, True]


def calls(*durations):
    return [["Datum", "Broj", "Trajanje"], *(["1.6.2026.", "061222333", d] for d in durations)]


def test_a_sheets_name_gives_the_service_when_no_column_does(files):
    facts = files.facts(xlsx(files, Pozivi=calls(time(0, 1, 1), time(1, 0))), line=LINE)
    assert [(fact.event, fact.duration) for fact in facts] == [("call", 61), ("call", 3600)]


def test_minutes_that_a_spreadsheet_took_for_hours_need_an_option(files):
    book = xlsx(files, Pozivi=calls(time(1, 1), time(0, 45)))
    with pytest.raises(InputError, match="--duration-unit m:ss"):
        files.rows(book, line=LINE)
    assert [f.duration for f in files.facts(book, line=LINE, duration_unit="m:ss")] == [61, 45]
