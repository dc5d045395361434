"""A table of subscribers opens the lines of the records given with it."""

import shutil
from pathlib import Path

import openpyxl
import pytest

from tests.commands import tefter

TABLE = """\
Broj;Ime i prezime;Tarifa;Početno stanje
065 123 456;Korisnik A;Standardica;10,00
065 999 888;Korisnik B;Opuštencija;5,00
065 777 666;Korisnik C;XYnet;1,00
"""
OCTOBER = """\
line,at,event,to,duration,charged
065123456,2026-10-05 10:00,call,061222333,60,0.20
065999888,2026-10-06 10:00,sms,061222333,,0.08
"""
NOVEMBER = OCTOBER.replace("2026-10", "2026-11")
CONTRACTS = """\
Subscriber,MSISDN,Tariff,Contract (months),Contract start,Subsidy
Customer A,063123456,Ekstra Plan 15,24,2026-03-01,100.00
Customer B,063123457,Ekstra Plan 15,none,,
"""
POSTPAID = """\
line,at,event,to,duration
063123457,2026-10-01 08:00,call,061222333,60
063123456,2026-10-05 10:00,call,061222333,60
"""


@pytest.fixture(autouse=True)
def _in_own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def run(command, *options, **files):
    for name, text in files.items():
        Path(f"{name}.csv").write_text(text, encoding="utf-8")
    return tefter(command, *(f"{name}.csv" for name in files), *options, "--format", "json")


def balances(result):
    return {line["line"]: line["balance"] for line in result.json["lines"]}


def test_each_line_opens_just_before_its_first_record_and_one_with_none_is_counted():
    result = run("replay", "--events", table=TABLE, records=OCTOBER)
    assert balances(result) == {"+38765123456": "9.8000", "+38765999888": "4.9200"}
    first = result.json["lines"][0]
    assert (first["holder"], first["events"][0]["at"]) == (
        "Korisnik A",
        "2026-10-05T09:59:59+02:00",
    )
    assert "1 subscriber has no records" in result.err


def test_a_running_plan_covers_the_first_call():
    table = (
        "Broj;Tarifa;Stanje;Plan;Plan važi do\n065123456;Standardica;3,00;Dopuna:M;20.10.2026.\n"
    )
    records = "line,at,event,to,duration\n065123456,2026-10-05 10:00,call,065222333,60\n"
    (line,) = run("replay", table=table, records=records).json["lines"]
    assert (line["balance"], line["plan"]["name"]) == ("3.0000", "dopuna-m")
    assert line["left"]["seconds"] == 99 * 60


def test_a_contract_is_a_commitment_signed_before_the_records():
    lines = run("replay", "--prices", "example", table=CONTRACTS, records=POSTPAID).json["lines"]
    signed, free = (line["commitment"] for line in lines)
    assert (signed["ends"], signed["exit_fee"], free) == ("2028-03-01", "100.00", None)
    assert lines[0]["holder"] == "Customer A"


@pytest.mark.parametrize(("first_day", "opened"), [("01", "01T00:00:00"), ("02", "05T09:59:59")])
def test_a_postpaid_line_opens_with_its_month_only_if_the_files_begin_with_it(first_day, opened):
    records = POSTPAID.replace("10-01", f"10-{first_day}")
    lines = run("replay", "--events", table=CONTRACTS, records=records).json["lines"]
    assert lines[0]["events"][0]["at"] == f"2026-10-{opened}+02:00"


def test_next_months_table_and_export_go_on_the_same_ledger():
    run("import", table=TABLE, records=OCTOBER)
    later = TABLE.replace("10,00", "9,80").replace("5,00", "4,92")
    assert run("import", table=later, records=NOVEMBER).status == 0
    assert balances(run("replay")) == {"+38765123456": "9.6000", "+38765999888": "4.8400"}
    assert run("reconcile").json["differences"] == []


def test_a_late_record_in_next_months_export_does_not_move_its_table_back():
    run("import", table=TABLE, records=OCTOBER)
    later = TABLE.replace("10,00", "9,60").replace("5,00", "4,92")
    late = "065123456,2026-10-20 10:00,call,061222333,60,0.20\n"
    assert "1 line has late records" in run("import", table=later, records=NOVEMBER + late).err
    assert balances(run("replay"))["+38765123456"] == "9.4000"
    assert run("reconcile").json["differences"] == []


def test_an_export_that_begins_at_a_months_end_has_no_late_records():
    run("import", table=TABLE, records=OCTOBER.replace("2026-10-0", "2026-09-2"))
    later = TABLE.replace("10,00", "9,80").replace("5,00", "4,92")
    early = "065123456,2026-10-26 10:00,call,061222333,60,0.20\n"
    assert "late records" not in run("import", table=later, records=NOVEMBER + early).err
    assert balances(run("replay"))["+38765123456"] == "9.4000"


def test_last_months_table_given_again_states_no_new_balance():
    run("import", table=TABLE, records=OCTOBER)
    run("import", table=TABLE, records=NOVEMBER)
    assert balances(run("replay"))["+38765123456"] == "9.6000"
    assert run("reconcile").json["differences"] == []


def test_the_same_files_again_add_nothing():
    assert run("import", table=TABLE, records=OCTOBER).json["new"] == 4
    assert run("import", table=TABLE, records=OCTOBER).json["new"] == 0


def test_a_line_that_the_records_activate_is_not_opened_too():
    records = "line,at,event,tariff,amount\n065123456,2026-10-05 10:00,activate,xynet,2\n"
    assert balances(run("replay", table=TABLE, records=records)) == {"+38765123456": "2.0000"}


def test_the_table_may_be_a_sheet_beside_the_records():
    book = openpyxl.Workbook()
    for sheet, text, mark in ((book.active, TABLE, ";"), (book.create_sheet(), OCTOBER, ",")):
        for row in text.splitlines():
            sheet.append(row.split(mark))
    book.save("month.xlsx")
    assert balances(run("replay", "month.xlsx"))["+38765123456"] == "9.8000"


@pytest.mark.parametrize(("files", "cause"), [
    ({"table": TABLE}, "together with the files of records"),
    ({"table": TABLE.replace("XYnet", "Hiper"), "b": OCTOBER}, 'table.csv:4: Tarifa: "Hiper"'),
    ({"table": TABLE.replace("777 666", "123 456"), "records": OCTOBER}, "is in row 2 too"),
    ({"a": TABLE, "b": TABLE.replace("10,00", "9,80"), "records": OCTOBER}, "a.csv:2 and b.csv:2"),
    ({"a": "Zeit;Broj;Tarifa;Trajanje\n5.10.2026;065123456;XYnet;60\n", "b": OCTOBER}, "time"),
])  # fmt: skip
def test_a_table_that_cannot_be_used_says_why(files, cause):
    result = run("import", **files)
    assert (result.status, cause in " ".join(result.err.split())) == (2, True), result.err


def two_months(november=NOVEMBER):
    for month, table, records in (
        ("oct", TABLE, OCTOBER),
        ("nov", TABLE.replace("10,00", "9,80").replace("5,00", "4,92"), november),
    ):
        Path("all", month, "calls").mkdir(parents=True)
        Path("all", month, "subscribers.csv").write_text(table, encoding="utf-8")
        Path("all", month, "calls", "usage.csv").write_text(records, encoding="utf-8")


@pytest.mark.parametrize(
    "given", [["all/oct", "all/nov"], ["all/nov", "all/oct"], ["all"], ["z.zip"]]
)
def test_each_months_table_opens_the_records_of_its_own_folder(given):
    two_months()
    shutil.make_archive("z", "zip", "all")
    result = tefter("reconcile", *given, "--format", "json")
    assert (result.json["differences"], result.json["checked"]) == ([], 6)


def test_late_records_in_the_next_months_folder_do_not_move_its_table():
    two_months(NOVEMBER + "065123456,2026-10-31 23:00,call,061222333,0,0\n")
    result = tefter("reconcile", "all", "--format", "json")
    assert "1 line has late records" in result.err
    assert result.json["differences"] == []


def test_two_months_tables_in_one_folder_are_refused_with_the_remedy():
    result = run("replay", oct=TABLE, nov=TABLE.replace("10,00", "9,80"), records=OCTOBER)
    assert "in a folder with its own month's records" in result.err


def test_a_table_does_not_open_an_earlier_month_that_has_none():
    """November's balances are 0.20 and 0.08 lower, and would not fit October's records."""
    two_months()
    Path("all/oct/subscribers.csv").unlink()
    found = tefter("reconcile", "all", "--format", "json").json
    assert (found["differences"], found["checked"]) == ([], 2)
    one = tefter(
        "reconcile", "all", "--line", "065123456", "--tariff", "standardica", "--format", "json"
    )
    assert (one.json["differences"], one.json["checked"]) == ([], 2)
