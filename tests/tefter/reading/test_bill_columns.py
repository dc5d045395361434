"""Which column of someone else's bill is which. All are made up."""

import json

import pytest

from domain.errors import InputError
from tests.tefter.reading.files import LINE, sarajevo

CALL = "1.6.2026 9:15;Poziv;061222333;1:01"
START = "Datum;Usluga;Broj;Trajanje"


def as_json(text):
    header, *rows = (line.split(";") for line in text.splitlines())
    return json.dumps([dict(zip(header, row, strict=True)) for row in rows])


@pytest.mark.parametrize("form", [str, as_json])
@pytest.mark.parametrize(("header", "row"), [
    ("Datum transakcije;Tip zapisa;Pozvani br.;Traj.;Iznos naplate", f"{CALL};0,40"),
    ("Date of call;Transaction type;Phone no.;Duration;Total amount", f"{CALL};0,40"),
    (f"{START};Cijena sa PDV 17%", f"{CALL};0,40"),
    (f"{START};Obračunato;Iznos", "1.6.2026 9:15;Poziv;061222333;1:01;120 s;0,40"),
    (f"{START};Naplaćeno;Cijena", f"{CALL};2:00;0,40"),
    (f"{START};Iznos;PDV;Ukupno", f"{CALL};0,34;0,06;0,40"),
    (f"{START};Iznos;PDV", f"{CALL};0,40;0,058"),
    (f"{START};Iznos;PDV", f"{CALL};0,40;17%"),
    ("Kad je bilo;Početak;Usluga;Broj;Trajanje;Iznos", "1.6.2026;9.15;Poziv;061222333;61;0,40"),
    ("Datum;Odredište;Broj;Trajanje;Iznos", "1.6.2026 9:15;BH Mobile;061222333;61;0,40"),
])  # fmt: skip
def test_each_of_these_is_the_same_call_as_a_table_and_as_json(files, form, header, row):
    (call,) = files.facts(form(f"{header}\n{row}\n"), line=LINE)
    assert (call.at, call.to) == (sarajevo("2026-06-01 09:15"), "+38761222333")
    assert (call.event, call.duration, call.charged) == ("call", 61, 4000)


def test_billed_seconds_are_not_money(files):
    bill = f"{START};Obračunato;Iznos\n{CALL};120;0,40\n1.6.2026 9:20;Poziv;061222333;30;60;0,20\n"
    assert [call.charged for call in files.facts(bill, line=LINE)] == [4000, 2000]


def test_a_price_a_minute_is_not_what_the_call_cost(files):
    (call,) = files.facts(f"{START};Cijena (KM/min)\n{CALL};0,20\n", line=LINE)
    assert call.charged is None
    assert files.warned('"Cijena (KM/min)" is not used')


def test_a_cost_beside_17_percent_of_itself_needs_to_be_told_about_vat(files):
    bill = f"{START};Iznos;PDV\n{CALL};1,00;0,17\n"
    with pytest.raises(InputError, match="--vat excluded"):
        files.rows(bill, line=LINE)
    assert files.facts(bill, line=LINE, vat="excluded")[0].charged == 11700
    assert files.facts(bill, line=LINE, vat="included")[0].charged == 10000


def test_a_line_named_around_a_json_list_is_not_passed_over_in_silence(files):
    text = '{"line": "065999888", "records": ' + as_json(f"{START}\n{CALL}") + "}"
    assert {fact.line for fact in files.facts(text)} == {"+38765999888"}
    files.facts(text, line=LINE)
    assert files.warned("names +38765999888")


@pytest.mark.parametrize(("service", "event"), [
    ("Uplata dopune", "topup"), ("Nadoplata bona", "topup"), ("Kupovina kredita", "topup"),
    ("Automatska obnova plana", "renewal"), ("Auto renewal", "renewal"),
    ("Stanje na računu", "balance"),
])  # fmt: skip
def test_a_service_is_known_by_its_everyday_name(files, service, event):
    (fact,) = files.facts(f"Datum;Usluga;Iznos\n1.6.2026;{service};10,00\n", line=LINE)
    assert (fact.event, getattr(fact, "item", None)) == (event, None)


def test_a_column_of_zones_tells_roaming_and_one_of_letters_the_direction(files):
    bill = f"{START};Zona;Dolazni/Odlazni\n{CALL};Roaming Srbija;O\n{CALL};BiH;D\n"
    calls = files.facts(bill, line=LINE)
    assert [(call.roaming, call.direction) for call in calls] == [("RS", "out"), (None, "in")]


def test_a_plan_may_be_named_in_the_description(files):
    bill = "Datum;Usluga;Opis;Iznos\n1.6.2026;Aktivacija paketa;Dopuna:M;12,00\n"
    assert files.facts(bill, line=LINE)[0].item == "dopuna-m"


def test_minutes_and_seconds_may_be_parted_by_a_point_if_the_option_says_so(files):
    bill = f"{START}\n1.6.2026 9:15;Poziv;061222333;1.30\n"
    with pytest.raises(InputError, match="m:ss"):
        files.rows(bill, line=LINE)
    assert files.facts(bill, line=LINE, duration_unit="m:ss")[0].duration == 90
    assert (
        files.facts(bill.replace("1.30", "1.3"), line=LINE, duration_unit="m:ss")[0].duration == 90
    )
    assert files.facts(bill, line=LINE, duration_unit="minutes")[0].duration == 78
