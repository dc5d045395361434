import csv
import io

import pytest

from tefter import Ledger, plain
from tests.commands import tefter
from tests.histories import write_csv

DISPUTED = """
2026-06-01 09:00  activate tariff=standardica amount=50.00
2026-06-01 09:10  ussd text=*144*1# charged=12.00
2026-06-03 18:30  call to=061222333 duration=61 charged=0.40
2026-06-04 12:00  call to=051212345 duration=170 charged=0.60
2026-06-10 20:00  data volume=150MB charged=0.00
2026-06-12 08:15  call to=063111222 duration=60 charged=0.40
2026-06-15 10:00  balance amount=36.60
2026-06-28 17:00  ussd text=*144*2#
2026-07-01 09:10  renewal item=dopuna-m charged=12.00
2026-07-02 10:00  balance amount=23.60
"""
ITEMISED = """Detaljni ispis saobraćaja;;;;;
Datum;Vrijeme;Usluga;Pozvani broj;Trajanje / količina;Iznos (KM)
1.6.2026.;09:15:02;Odlazni poziv;061/222-333;00:01:01;0,40
02.06.2026;18:00:41;SMS;38763111222;1;0,07
02.06.2026;18:00:41;SMS;38763111222;1;0,07
03.06.2026;7:05;Dolazni poziv;066111222;00:12:30;0,00
04.06.2026;12:00:00;Prenos podataka;;1.536 KB;0,30
13.06.2026;21:10:09;Odlazni poziv;033 212 345;00:03:00;0,80
Ukupno;;;;;1,64
"""


@pytest.fixture
def disputed(tmp_path):
    return write_csv(tmp_path / "disputed.csv", DISPUTED)


@pytest.fixture
def many(tmp_path):
    """Three lines: the disputed one, a second like it, and one with no price list."""
    second = "".join(f"{row} line=065999888\n" for row in DISPUTED.strip().splitlines())
    third = """
    2026-06-01 09:00  activate tariff=mreza-s line=067111222
    2026-06-02 09:00  call to=+4915112345678 duration=9600 charged=160 line=067111222
    """
    return write_csv(tmp_path / "many.csv", DISPUTED + second + third)


def test_four_faults_are_found_once_each_with_their_clause_and_row(disputed):
    result = tefter("reconcile", disputed, "--format", "json")
    assert result.status == 1
    assert (result.json["overcharged"], result.json["undercharged"]) == ("13.8000", "0.0000")
    keys = ("claimed", "due", "difference", "kind", "basis", "clause", "source")
    assert [" ".join(str(each[key]) for key in keys) for each in result.json["differences"]] == [
        "0.60 0.0000 0.6000 inside_allowance published dopuna 8 disputed.csv:5",
        "0.40 0.2000 0.2000 wrong_interval published dopuna prices 2 disputed.csv:7",
        "12.00 0.0000 12.0000 renewed_after_deactivation published dopuna 17 disputed.csv:10",
        "23.60 24.6000 1.0000 money_gone published None disputed.csv:11",
    ]
    assert result.json["differences"][0]["at"] == "2026-06-04T12:00:00+02:00"


def test_the_text_begins_with_the_conclusion(disputed):
    out = tefter("reconcile", disputed).out
    assert out.startswith("065 123 456. Owed: 13.80 KM")
    assert "2 Jul 2026 10:00: shown as 23.60 KM, should be 24.60 KM" in " ".join(out.split())


def test_an_itemised_bill_is_reconciled_from_a_tariff_and_a_balance(tmp_path):
    path = tmp_path / "ispis.csv"
    path.write_text(ITEMISED, encoding="cp1250")
    opening = ("--line", "065123456", "--tariff", "standardica", "--balance", "10")
    found = tefter("reconcile", path, *opening, "--format", "json").json
    assert (found["claims"], found["overcharged"]) == (6, "0.2000")
    assert [each["at"][:10] for each in found["differences"]] == ["2026-06-13"]


def test_the_status_is_zero_when_nothing_is_found(disputed):
    result = tefter("reconcile", disputed, "--at", "2026-06-03")
    assert (result.status, result.out.splitlines()[0]) == (0, "065 123 456. No overcharge found")


def test_figures_that_could_not_be_checked_are_never_called_right(tmp_path):
    path = write_csv(tmp_path / "calls.csv", "2026-06-03 18:30 sms to=061222333 charged=9")
    assert "Nothing could be checked" in tefter("reconcile", path).out
    assert "checked: 1" in tefter("reconcile", path, "--format", "csv").err


def test_from_and_to_choose_the_claims_that_are_reported(disputed):
    period = ("--from", "2026-06-12", "--to", "2026-07-01")
    result = tefter("reconcile", disputed, *period, "--format", "csv")
    rows = list(csv.DictReader(io.StringIO(result.out)))
    assert [row["difference"] for row in rows] == ["0.2000", "12.0000"]


def test_a_period_that_ends_before_it_begins_is_bad_input(disputed):
    result = tefter("reconcile", disputed, "--from", "2026-07-01", "--to", "2026-06-01")
    assert (result.status, result.out) == (2, "")


def test_the_json_of_many_lines_is_what_python_gives(many):
    with Ledger.from_files(many) as ledger:
        found = ledger.reconcile()
    assert (found.lines, str(found.overcharged), len(found.contestable)) == (3, "27.6000", 1)
    assert tefter("reconcile", many, "--format", "json").json == plain(found)
    assert "All 3 lines. Owed: 27.60 KM" in tefter("reconcile", many).out


def test_a_ledger_gives_the_same_with_any_number_of_workers(many, tmp_path):
    ledger = ("--ledger", tmp_path / "ledger.db")
    tefter("import", many, *ledger)
    alone, shared = (tefter("reconcile", *ledger, "--workers", n) for n in (1, 2))
    assert alone == shared
    assert "13.80" in tefter("reconcile", *ledger, "--line", "065999888").out
