"""A listing's rows that are no usage: fees, discounts, melodies and transfers. All are made up."""

import pytest

from projections.columns import fact_columns
from tefter.reading.report import BadRow
from tests.tefter.reading.files import LINE
from tests.tefter.reading.test_messages import SPELLINGS

HEADER = "Datum;Usluga;Broj;Trajanje;Iznos\n"
CALL = "03.06.2026 09:15;Poziv;061222333;2:00;1,00\n"
SHOWN = ("event", "item", "text", "period", "amount", "charged")

ROWS = {
    "mTON mjesečna naknada": "renewal mton 1.50",
    "Pretplata za mTON uslugu": "renewal mton 1.50",
    "m-ton pretplata": "renewal mton 1.50",
    "mTON kupovina melodije": "charge download 1.50",
    "Obnova melodije": "charge download 1.50",
    "Aktivacija mTON usluge": "mton PRIJAVA 1.50",
    "Naknada za plan Dopuna:S": "renewal dopuna-s 1.50",
    "Mjesečna naknada - Dopuna:M Net": "renewal dopuna-m-net 1.50",
    "Tarifni plan Dopuna:L": "renewal dopuna-l 1.50",
    "Naknada za aktivaciju plana Dopuna:M": "plan_on dopuna-m 1.50",
    "Mjesečna naknada Ekstra Plan Net": "renewal ekstra-plan-net 1.50",
    "Naknada za Ekstra Plan minute": "option_on ekstra-plan-minute 1.50",
    "Jednokratna naknada": "charge fee 1.50",
    "Zamjena SIM kartice": "charge fee 1.50",
    "Trošak opomene": "charge fee 1.50",
    "Mjesečna naknada za prikaz broja": "charge fee 1.50",
    "Naknada za aktivaciju": "charge activation 1.50",
    "Jednokratna naknada za aktivaciju priključka": "charge activation 1.50",
    "Obračunata zakonska zatezna kamata": "charge interest 1.50",
    "Naknada zbog prijevremenog raskida": "charge penalty 1.50",
    "Mrežna naknada": "charge network_fee 1.50",
    "Mjesečna naknada za pristup mreži": "charge network_fee 1.50",
    "Naknada za održavanje mobilne mreže": "charge network_fee 1.50",
    "Korištenje mreže": "charge network_fee 1.50",
    "Naknada za detaljni ispis poziva": "charge fee 1.50",
    "Cijena plana Dopuna:M": "renewal dopuna-m 1.50",
    "Mjesečna naknada": "billed fee 2026-06 1.50",
    "Mjesečna naknada mreža S": "billed fee 2026-06 1.50",
    "Pretplata za maj 2026": "billed fee 2026-05 1.50",
    "Razlika do minimalne mjesečne potrošnje": "billed minimum 2026-06 1.50",
    "Popust na pretplatu": "billed discount 2026-06 -1.50",
    "Rata za uređaj 3/24": "billed instalment 2026-06 1.50",
    "Povrat novca": "credit refund 1.50",
    "Bonus na dopunu": "credit bonus 1.50",
    "Primljen transfer kredita": "credit transfer 1.50",
    "Prenos kredita na drugi broj": "charge transfer 1.50",
    "Transfer kredita": "charge transfer 1.50",
    "Naknada za transfer kredita": "charge fee 1.50",
}


def shown(row):
    columns = {"event": "bad"} if isinstance(row, BadRow) else fact_columns(row)
    return " ".join(str(columns[name]) for name in SHOWN if name in columns)


@pytest.fixture
def read(files):
    return lambda text: [shown(row) for row in files.rows(text, line=LINE)]


@SPELLINGS
def test_a_row_is_taken_for_what_its_words_say(read, spelt):
    rows = "".join(f"20.06.2026;{spelt(label)};;;1,50\n" for label in ROWS)
    assert dict(zip(ROWS, read(HEADER + CALL + rows)[1:], strict=True)) == ROWS


def test_a_fee_for_some_usage_does_not_pass_unchecked(read):
    assert read(f"{HEADER}20.06.2026;Naknada za uspostavu poziva;;;0,06\n") == ["bad"]


def test_fees_and_discounts_count_toward_the_total(files, read):
    rows = "30.06.2026;Mjesečna naknada;;;15,00\n30.06.2026;Popust;;;-2,00\nUkupno;;;;14,00\n"
    assert read(HEADER + CALL + rows)[1:] == [
        "billed fee 2026-06 15.00", "billed discount 2026-06 -2.00",
    ]  # fmt: skip
    assert files.summary.warnings == ()


def test_an_item_of_the_bill_gets_vat_as_the_other_rows_do(read):
    bill = f"Cijene su bez PDV-a\n{HEADER}{CALL}30.06.2026;Pretplata;;;15,00\n"
    assert read(bill)[1] == "billed fee 2026-06 17.55"


@pytest.mark.parametrize(("days", "periods"), [
    (["01.06.2026"], ["2026-06"]),
    (["01.07.2026"], ["2026-06"]),
    (["01.06.2026", "01.07.2026"], ["2026-05", "2026-06"]),
    ([""], ["2026-06"]),
    (["30.06.2026", ""], ["2026-06"]),
])  # fmt: skip
def test_a_fee_belongs_to_the_month_that_it_bills(read, days, periods):
    rows = "".join(f"{day};Mjesečna naknada;;;15,00\n" for day in days)
    assert read(HEADER + CALL + rows)[1:] == [f"billed fee {each} 15.00" for each in periods]


@pytest.mark.parametrize("label", ["Troškovi", "Jednokratne naknade", "Za naplatu"])
def test_a_line_of_the_summary_is_no_charge(read, label):
    assert read(f"{HEADER}{CALL};{label};;;1,00\n") == ["call 1.00"]


def test_a_fee_with_a_minus_among_costs_without_one_was_given_back(read):
    assert read(f"{HEADER}{CALL}20.06.2026;Naknada;;;- 2,00\n")[1] == "credit 2.00"


def test_on_a_statement_a_transfers_sign_gives_its_direction(read):
    rows = "".join(f"20.06.2026;Transfer kredita;066111222;;{each}\n" for each in ("-5,00", "3,00"))
    assert read(HEADER + rows) == ["charge transfer 5.00", "credit transfer 3.00"]


def test_ultra_is_bh_telecoms_prepaid_tariff(files):
    assert files.one("open", tariff="Ultra").tariff == "bh-prepaid"
