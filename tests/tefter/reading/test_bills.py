"""Itemised bills in other people's shapes. All are made up."""

import pytest

from domain.errors import InputError
from projections.columns import fact_columns
from tefter.reading.report import BadRow
from tests.tefter.reading.files import LINE

HEADER = "Datum;Usluga;Broj;Trajanje;Iznos\n"
CALL = "01.06.2026 09:15;Poziv;061222333;2:00;1,00\n"


@pytest.fixture
def read(files):
    def columns(text, *names, **options):
        rows = map(fact_columns, files.facts(text, line=LINE, **options))
        return [" ".join(str(row[name]) for name in names if name in row) for row in rows]

    return columns


def test_a_heading_gives_the_service_of_the_rows_under_it(read):
    bill = """Specifikacija računa
1. Pozivi
Datum;Birani broj;Trajanje;Iznos
01.06.2026. 09:15;061222333;1:01;0,40
Ukupno;;;0,40
SMS poruke
Datum;Birani broj;Količina;Iznos
Odlazne
02.06.2026. 09:15;061222333;2;0,14
Dolazne
02.06.2026. 09:20;061222333;1;0
Prenos podataka u romingu
Datum;Količina (KB);Iznos
03.06.2026. 09:15;2;0,30
"""
    found = read(bill, "event", "direction", "roaming", "duration", "count", "volume")
    assert found == ["call 61", "sms 2", "sms in", "data yes 2048"]


def test_a_heading_that_is_not_understood_ends_the_last_one(files):
    bill = "SMS\nDatum;Broj;Količina\n1.6.2026.;061222333;1\nRazno\n2.6.2026.;061222333;1\n"
    assert [type(row) is BadRow for row in files.rows(bill, line=LINE)] == [False, True]


def test_roaming_lasts_from_its_heading_to_the_next_but_a_pages_title_is_none(read):
    bill = f"Naša firma\n{HEADER}{CALL}Roming - Hrvatska\n{CALL}"
    bill += f"Naša firma\n{HEADER}{CALL}Ostalo\n{CALL}"
    assert read(bill, "roaming") == ["", "HR", "HR", ""]


@pytest.mark.parametrize("title", ["Roaming;0;0,00", "Roaming: aktivan", "Roaming;Da"])
def test_a_summary_above_the_header_is_no_heading(read, title):
    assert read(f"{title}\n{HEADER}{CALL}", "roaming") == [""]


def test_a_bill_for_several_lines_gives_each_its_own_rows(read):
    bill = f"Broj: 066/999-888\n{HEADER}{CALL}Pretplatnički broj: 065 123 456\n{CALL}"
    assert read(bill, "line") == ["+38766999888", LINE]


def test_numbers_and_durations_alone_are_calls_and_that_is_said(files, read):
    assert read("Datum;Pozvani broj;Trajanje\n1.6.2026.;061222333;1:01\n", "event") == ["call"]
    assert files.warned("read as a call")


def test_they_are_not_when_some_rows_have_no_duration(files):
    with pytest.raises(InputError, match="--layout"):
        files.rows("Datum;Broj;Trajanje\n1.6.2026.;061222333;61\n2.6.2026.;061222333;\n", line=LINE)


@pytest.mark.parametrize(("columns", "cells", "expected"), [
    ("Usluga;Količina;Jedinica mjere", "Poziv;2;min", "call 120"),
    ("Usluga;Količina;JM", "GPRS;2;KB", "data 2048"),
    ("Usluga;Trajanje (min) / Količina (KB)", "Poziv;2", "call 120"),
    ("Usluga;Trajanje (min) / Količina (KB)", "Internet;2", "data 2048"),
    ("Type;Minutes", "Call;2", "call 120"),
    ("Šta;Trajanje", "Poziv;61", "call 61"),
    ("Usluga;Tip;Trajanje", "Poziv;Dolazni roaming;61", "call in yes 61"),
    ("Usluga;Opis;Trajanje", "Govor;Dolazni poziv;61", "call in 61"),
    ("Usluga;Opis;Trajanje", "Poziv;Pitati za roaming;61", "call 61"),
    ("Vrsta poziva;Tip;Trajanje", "Odlazni;SMS;0", "sms"),
    ("Type;Duration", "Missed;12", "call in 0"),
    ("Usluga;Zemlja roaminga;Trajanje", "Poziv;Španija;61", "call ES 61"),
    ("Usluga;Trajanje", "Roaming odlazni poziv (Crna Gora);61", "call ME 61"),
    ("Usluga;Trajanje", "Poziv u inozemstvu;61", "call yes 61"),
    ("Usluga;Trajanje", "Poziv u inozemstvo;61", "call 61"),
    ("Usluga;Trajanje", "Poziv prema hitnim službama;61", "call 61"),
    ("Usluga;Trajanje", "MTC;61", "call in 61"),
])  # fmt: skip
def test_what_other_cells_say_of_a_record_is_not_lost(read, columns, cells, expected):
    bill = f"Datum;Broj;{columns}\n1.6.2026. 9:15;061222333;{cells}\n"
    assert read(bill, "event", "direction", "roaming", "duration", "volume") == [expected]


def test_a_currency_column_that_is_not_km_is_a_bad_row(files):
    (row,) = files.rows(f"Valuta;{HEADER}EUR;{CALL}", line=LINE)
    assert row.value == "1,00 EUR"


def test_a_header_may_go_on_in_a_second_row(read):
    bill = "Datum;Usluga;Pozvani;Trajanje;Iznos;\n;;broj;(min);bez PDV-a;sa PDV-om\n"
    bill += "1.6.2026.;Poziv;061222333;2;0,34;0,40\n"
    assert read(bill, "duration", "charged") == ["120 0.40"]


def test_a_title_may_say_that_costs_are_without_vat(read):
    assert read(f"Cijene su iskazane bez PDV-a\n{HEADER}{CALL}", "charged") == ["1.17"]


@pytest.mark.parametrize(
    "footer",
    ["Ukupno bez PDV-a;;;;1,00", "Ukupno;;;;1,00\nPDV 17%;;;;0,17\nZa uplatu;;;;1,17"],
)
def test_a_footer_that_adds_vat_shows_that_the_rows_are_without_it(files, read, footer):
    assert read(HEADER + CALL + footer + "\n", "charged") == ["1.17"]
    assert files.summary.doubts == ()


def test_a_footer_that_takes_vat_out_of_the_total_leaves_the_rows_alone(read):
    footer = "Osnovica;;;;0,85\nPDV 17%;;;;0,15\nUkupno;;;;1,00\n"
    assert read(HEADER + CALL + footer, "charged") == ["1.00"]


def test_a_remark_below_the_rows_that_prices_lack_vat_asks_for_the_option(files, read):
    footer = "Prices exclude VAT"
    with pytest.raises(InputError, match="--vat excluded"):
        files.rows(HEADER + CALL + footer + "\n", line=LINE)
    assert read(HEADER + CALL + footer + "\n", "charged", vat="excluded") == ["1.17"]
    assert read(HEADER + CALL + footer + "\n", "charged", vat="included") == ["1.00"]


def test_a_net_total_beside_rows_with_vat_is_no_doubt(files, read):
    assert read(f"{HEADER}{CALL}Ukupno bez PDV-a;;;;0,85\nUkupno;;;;1,00\n", "charged") == ["1.00"]
    assert not files.summary.warnings


def test_a_unit_price_is_never_the_cost(read):
    bill = f"Cijena;{HEADER}0,50;{CALL}0,50;{CALL.replace('1,00', '')}"
    assert read(bill, "charged") == ["1.00", ""]


def test_a_prepaid_statement_names_its_plans_in_words(read):
    statement = """Datum;Opis;Iznos
01.06.2026 09:00;Dopuna vaučerom;+10,00
01.06.2026 09:05;Aktivacija plana Dopuna:M Net;-12,00
01.06.2026 09:06;Aktivacija Ekstra Plan Net;-5,00
01.07.2026 09:05;Obnova Dopuna:M;Besplatno
"""
    assert read(statement, "event", "item", "amount", "charged") == [
        "topup 10.00", "plan_on dopuna-m-net 12.00", "option_on ekstra-plan-net 5.00",
        "renewal dopuna-m 0.00",
    ]  # fmt: skip


@pytest.mark.parametrize(("number", "word", "network"), [
    ("051222333", "Fiksna", ""), ("051222333", "fixed", "fixed"),
    ("051222333", "m:tel", "mtel-fixed"),
    ("036222333", "HT Eronet", "fixed"), ("061222333", "m:tel", "mtel"),
])  # fmt: skip
def test_an_operators_name_does_not_make_a_fixed_number_mobile(read, number, word, network):
    assert read(f"Mreža;{HEADER}{word};{CALL.replace('061222333', number)}", "network") == [network]


@pytest.mark.parametrize(("header", "cell"), [("Odredište", "BH Mobile"), ("Broj", "1")])
def test_the_number_called_is_in_the_column_that_holds_numbers(read, header, cell):
    bill = f"{header};{HEADER.replace('Broj', 'Telefon')}{cell};{CALL}"
    assert read(bill, "to") == ["+38761222333"]


@pytest.mark.parametrize(("columns", "cells"), [
    ("Smjer;A broj;B broj", "Dolazni;061222333;"),
    ("MSISDN;A broj;B broj", "065123456;061222333;065123456"),
])  # fmt: skip
def test_an_incoming_call_is_never_its_callers(read, columns, cells):
    bill = f"Datum;Usluga;Trajanje;{columns}\n1.6.2026.;Poziv;61;{cells}\n"
    assert read(bill, "line", "direction", "to") == [f"{LINE} in +38761222333"]


def test_a_date_may_stand_only_on_the_days_first_row(files, read):
    bill = "Datum;Vrijeme;Usluga;Broj\n2.6.2026.;9:15;SMS;061222333\n;9:20;SMS;061222333\n"
    assert read(bill, "at")[1] == "2026-06-02 09:20:00+02:00"
    assert files.warned("no date")


PAGE = """<!DOCTYPE html><html><head><title>Roaming</title><style>td {}</style></head><body>
<table><tr><th>Datum<th>Vrijeme<th>Usluga<th>Broj<th>Iznos
<tr><td rowspan=2>1.6.2026.<td>9:15<td><b>SMS</b><td>061&nbsp;222&nbsp;333<td>0,07
<tr><td>9:20<td>SMS<td>061222333<td>0,08<tr><td colspan=4>Ukupno<td>0,15</table></body></html>"""
EXCEL_2003 = """<?xml version="1.0"?><Workbook xmlns:ss="urn:x"><Worksheet ss:Name="SMS"><Table>
<Row><Cell><Data>Datum</Data></Cell><Cell><Data>Broj</Data></Cell><Cell><Data>Napomena</Data></Cell>
<Cell><Data>Iznos</Data></Cell></Row>{}</Table></Worksheet></Workbook>""".format("".join(
    f"""<Row><Cell><Data ss:Type="DateTime">2026-06-01T09:{minute}:00.000</Data></Cell>
    <Cell><Data ss:Type="Number">61222333</Data></Cell>
    <Cell ss:Index="4"><Data ss:Type="Number">{cost}</Data></Cell></Row>"""
    for minute, cost in ((15, "0.07"), (20, "8.0000000000000002E-2"))
))  # fmt: skip


@pytest.mark.parametrize("content", [PAGE, EXCEL_2003], ids=["HTML", "Excel 2003"])
def test_markup_that_is_sent_as_a_workbook_is_read_as_one(files, read, content):
    assert read(content, "at", "event", "to", "charged", "roaming") == [
        "2026-06-01 09:15:00+02:00 sms +38761222333 0.07",
        "2026-06-01 09:20:00+02:00 sms +38761222333 0.08",
    ]
    with pytest.raises(InputError, match="cut off"):
        files.rows(content[:-60], line=LINE)
