"""Columns of a bill whose header alone would mislead. All are made up."""

from datetime import datetime

import pytest
from openpyxl import Workbook

from domain.errors import InputError
from tefter.reading.report import BadRow
from tests.tefter.reading.files import HISTORY, LINE, sarajevo, table


@pytest.mark.parametrize("bill", [
    "Start Date;Start Time;Type;Number;Duration\n1.6.2026.;9:15;Call;061222333;61",
    "Datum;Od;Do;Usluga;Broj;Trajanje\n1.6.2026.;9:15;9:17;Poziv;061222333;61",
    "Datum;Vrijeme uspostave;Usluga;Broj;Trajanje\n1.6.2026.;9:15;Poziv;061222333 (Ana);61",
    "Datum i vrijeme;Usluga;Broj;Vrijeme\n1.6.2026. 9:15;Poziv;Ana <061222333>;00:01:01",
    "Datum;Vrijeme;Usluga;Broj;Trajanje\n1.6.2026.;;;;\n;9:15;Poziv;061222333;61",
    "Vrijeme;Usluga;Broj;Trajanje\n1.6.2026.\n9:15;Poziv;061222333;61",
])  # fmt: skip
def test_the_time_is_found_wherever_the_bill_puts_it(files, bill):
    (call,) = files.facts(bill + "\n", line=LINE)
    assert (call.at, call.to, call.duration) == (sarajevo("2026-06-01 09:15"), "+38761222333", 61)


@pytest.mark.parametrize(("columns", "cells"), [
    ("Cijena;Ukupno", "0,20;0,40"), ("Iznos;Za naplatu", "0,80;0,40"), ("KM", "0,40"),
])  # fmt: skip
def test_the_cost_is_what_was_to_be_paid(files, columns, cells):
    bill = f"Datum;Usluga;Broj;{columns}\n1.6.2026.;SMS;061222333;{cells}\n"
    assert files.facts(bill, line=LINE)[0].charged == 4000


@pytest.mark.parametrize(("header", "cell"), [
    ("Količina", "120 KB"), ("Količina", "00:00:00"), ("Trajanje", "35 kB"), ("Dužina", "120"),
])  # fmt: skip
def test_a_messages_size_is_not_a_count(files, header, cell):
    bill = f"Datum;Usluga;Broj;{header}\n1.6.2026.;MMS;061222333;{cell}\n"
    assert files.facts(bill, line=LINE)[0].count == 1


def test_small_bare_quantities_may_be_minutes(files):
    bill = "Datum;Usluga;Broj;Količina\n1.6.2026.;Poziv;061222333;2\n"
    with pytest.raises(InputError, match="--duration-unit"):
        files.rows(bill, line=LINE)
    assert files.facts(bill, line=LINE, duration_unit="minutes")[0].duration == 120
    assert files.facts(bill + "2.6.2026.;Poziv;061222333;75\n", line=LINE)[0].duration == 2


@pytest.mark.parametrize("header", ["Korisnik", "Mobilni broj"])
def test_a_column_of_subscribers_numbers_is_the_line(files, header):
    bill = f"{header};Datum;Usluga;Pozvani broj\n066999888;1.6.2026.;SMS;061222333\n"
    assert files.facts(bill, line=LINE)[0].line == "+38766999888"


def test_a_column_of_directions_is_the_direction(files):
    bill = "Datum;Usluga;O/D;Broj\n1.6.2026.;SMS;Dolazni;061222333\n"
    assert files.facts(bill, line=LINE)[0].direction == "in"


def test_the_rest_of_a_wrapped_row_is_a_bad_row_and_no_heading(files):
    bill = "Datum;Usluga;Broj\n1.6.2026.;SMS;061222333\n;u romingu;\n"
    assert type(files.rows(bill, line=LINE)[1]) is BadRow


def test_rows_that_a_spreadsheet_left_whole_in_one_column_are_split(files):
    whole = "".join(f'"{",".join(cells)}"\n' for cells in table())
    assert files.contents(whole) == files.contents(HISTORY)


def test_dates_that_a_spreadsheet_read_month_first_are_noticed(files):
    book = Workbook()
    book.active.append(["Datum", "Usluga", "Broj"])
    for day in (datetime(2026, 2, 6, 9), "13/06/2026 09:00"):
        book.active.append([day, "SMS", "061222333"])
    book.save(path := files.folder / "bill.xlsx")
    with pytest.raises(InputError, match="--dates swapped"):
        files.rows(path, line=LINE)
    assert files.facts(path, line=LINE, dates="swapped")[0].at == sarajevo("2026-06-02 09:00")
    assert files.facts(path, line=LINE, dates="day-first")[0].at == sarajevo("2026-02-06 09:00")
