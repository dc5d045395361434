"""Columns and rows that change what a record means."""

import pytest
from openpyxl import Workbook

from domain.errors import InputError
from tefter.reading.report import BadRow
from tests.tefter.reading.files import LINE, sarajevo

BILL = "Datum;Usluga;Broj;Trajanje;Iznos (KM)"


def values(facts, *names):
    return [tuple(getattr(fact, name, None) for name in names) for fact in facts]


def rows(*texts):
    """A table whose rows are an hour apart."""
    header, *body = texts
    dated = (f"4.5.2026. {hour:02}:10:05;{text}" for hour, text in enumerate(body, 8))
    return "\n".join([header, *dated]) + "\n"


@pytest.mark.parametrize("failed", ["Neuspješno", "nije uspjela", "FAILED", "Odbijena", "U obradi"])
def test_money_in_that_failed_is_left_out_and_counted(files, failed):
    text = rows(f"{BILL};Status", f"Dopuna;;;20,00;{failed}", "Dopuna;;;5,00;Uspješno")
    assert values(files.facts(text, line=LINE), "amount") == [(50_000,)]
    assert "1 row whose status" in files.summary.left_out[0]


def test_a_failed_record_that_was_charged_stays_so_that_its_charge_is_checked(files):
    text = rows(
        f"{BILL};Status", "Poziv;061222333;0:20;0,20;Zauzeto", "SMS;061222333;;0,07;Neuspješno"
    )
    found = values(files.facts(text, line=LINE), "event", "duration", "charged")
    assert found == [("call", 0, 2000), ("sms", None, 700)]


def test_a_status_that_is_not_understood_stands_beside_the_verdict(files):
    assert files.facts(rows(f"{BILL};Status", "Dopuna;;;20,00;X7"), line=LINE)
    assert "X7" in files.summary.doubts[0]


def test_a_column_of_countries_says_where_the_phone_was(files):
    text = rows(
        f"{BILL};Zemlja", "Poziv;061222333;1:00;0,20;BiH", "Poziv;061222333;1:00;2,00;Japan"
    )
    assert values(files.facts(text, line=LINE), "roaming") == [(None,), ("JP",)]


def test_countries_that_are_those_of_the_numbers_called_are_no_roaming(files):
    text = rows(f"{BILL};Zemlja", "Poziv;+436641234567;1:00;1,00;Austrija")
    assert values(files.facts(text, line=LINE), "roaming") == [(None,)]
    assert "none is read as roaming" in files.summary.doubts[0]


@pytest.mark.parametrize(
    ("header", "billed", "seconds"),
    [("billsec", 55, 55), ("billsec", 0, 0), ("Obračunato trajanje", 120, 75)],
)
def test_billed_seconds_leave_out_ringing_and_never_hide_rounding(files, header, billed, seconds):
    text = rows(f"{BILL};{header}", f"Poziv;061222333;75;0,20;{billed}")
    assert values(files.facts(text, line=LINE), "duration") == [(seconds,)]


@pytest.mark.parametrize("header", ["Neto iznos", "Iznos neto", "Net amount"])
def test_a_net_amount_gains_vat(files, header):
    text = rows(f"Datum;Usluga;Broj;Trajanje;{header}", "Poziv;061222333;5:00;1,0000")
    assert values(files.facts(text, line=LINE), "charged", "vat_added") == [(11_700, True)]


@pytest.mark.parametrize("end", ["4.5.2026. 08:11:06", "08:11:06"])
def test_a_start_and_an_end_give_the_duration(files, end):
    text = rows("Početak;Usluga;Broj;Kraj", f"Poziv;061222333;{end}")
    assert values(files.facts(text, line=LINE), "duration") == [(61,)]


def test_times_without_seconds_give_no_duration(files):
    text = "Početak;Usluga;Broj;Kraj\n4.5.2026. 08:10;Poziv;061222333;4.5.2026. 08:12\n"
    [bad] = files.rows(text, line=LINE)
    assert "lack seconds" in bad.cause


@pytest.mark.parametrize("cells", [("Zlatna", "Srebrna"), ("0,10", "0,25")])
def test_an_unused_column_of_few_words_or_of_amounts_stands_beside_the_verdict(files, cells):
    files.facts(rows(f"{BILL};Klasa", *(f"SMS;061222333;;0,07;{c}" for c in cells)), line=LINE)
    assert '"Klasa" is not used, and may change' in files.summary.doubts[0]


def test_an_unused_column_of_codes_is_only_a_warning(files):
    files.facts(rows(f"{BILL};Ćelija", "SMS;061222333;;0,07;41872"), line=LINE)
    assert files.warned("Ćelija") and not files.summary.doubts


@pytest.mark.parametrize("minus", ["-0,60", "−0,60", "0,60-", "(0,60)", "0,60 CR", "0,60"])
def test_a_refund_is_a_credit_however_its_minus_is_spelt(files, minus):
    text = rows(BILL, "Poziv;061222333;1:00;0,20", f"Povrat;;;{minus}")
    assert values(files.facts(text, line=LINE), "event", "amount")[1] == ("credit", 6000)


def test_a_correction_is_a_credit_or_a_charge_by_its_sign(files):
    text = rows(BILL, "Poziv;061222333;1:00;0,20", "Korekcija;;;-0,60", "Korekcija;;;0,30")
    found = values(files.facts(text, line=LINE), "event", "amount")
    assert found[1:] == [("credit", 6000), ("charge", 3000)]


def test_negative_money_in_is_a_reversal_unless_a_bill_writes_it_all_so(files):
    assert values([files.one("payment", amount="-5")], "event", "amount") == [("reversal", 50_000)]
    both = files.facts(rows(BILL, "Dopuna;;;5,00", "Dopuna;;;-5,00"), line=LINE)
    assert [fact.event for fact in both] == ["topup", "reversal"]
    [alone] = files.rows(rows(BILL, "Uplata;;;-5,00"), line=LINE)
    assert isinstance(alone, BadRow)


def test_forwarded_calls_premium_messages_and_masked_numbers_are_records(files):
    text = rows(
        BILL,
        "Preusmjereni poziv;061222333;1:00;0,20",
        "SMS usluga sa dodatnom vrijednošću;1234;;1,17",
        "Poziv;38761xxx333;1:00;0,20",
    )
    assert values(files.facts(text, line=LINE), "to", "forwarded", "network") == [
        ("+38761222333", True, None), ("1234", None, "premium"), ("+38761", False, None),
    ]  # fmt: skip


def workbook(files, **sheets):
    book = Workbook()
    book.remove(book.active)
    for name, table in sheets.items():
        sheet = book.create_sheet(name)
        for row in table.splitlines():
            sheet.append(row.split(";"))
    book.save(files.folder / "bill.xlsx")
    return files.folder / "bill.xlsx"


def test_a_sheet_of_daily_sums_counts_only_where_no_other_has_its_records(files):
    sums = "Datum;Usluga;Količina;Iznos\n4.5.2026.;{};{};0,40"
    records = rows(BILL, "SMS;061222333;;0,20", "SMS;061222333;;0,20")
    path = workbook(
        files, Dani=sums.format("SMS", 2), Detalji=records, Net=sums.format("Internet", "2 MB")
    )
    assert [fact.event for fact in files.facts(path, line=LINE)] == ["sms", "sms", "data"]
    assert '"Dani"' in files.summary.left_out[0]
    assert "sheets read: Detalji, Net" in files.summary.conventions


def layout(files, cost="Iznos (KM)"):
    names = {
        "at": "Datum",
        "event": "Usluga",
        "to": "Broj",
        "duration": "Trajanje",
        "charged": cost,
    }
    text = "[columns]\n" + "".join(f'{ours} = "{theirs}"\n' for ours, theirs in names.items())
    return str(files.write(text, "layout.toml"))


@pytest.mark.parametrize(("header", "name"), [("Valor (R$)", "R"), ("Cost EUR", "EUR")])
def test_another_currency_is_refused_by_name_under_a_layout(files, header, name):
    text = rows(f"Datum;Usluga;Broj;Trajanje;{header}", "Poziv;061222333;1:00;0,20")
    with pytest.raises(InputError, match=f"is in {name}"):
        files.rows(text, line=LINE, layout=layout(files, header))


def test_national_numbers_on_a_foreign_line_are_refused(files):
    with pytest.raises(InputError, match="not Bosnian"):
        files.rows(rows(BILL, "Poziv;064123456;1:00;0,20"), line="+381641234567")


def test_an_arrow_before_a_number_is_never_read_as_an_outgoing_call(files):
    [bad] = files.rows(rows(BILL, "Poziv;<- 061222333;1:00;0,00"), line=LINE, layout=layout(files))
    assert "arrow" in bad.cause


def test_a_file_that_runs_newest_first_is_read_from_the_bottom_within_a_minute(files):
    text = f"{BILL}\n6.5.2026. 09:00;Poziv;061222333;0:30;0,20\n"
    text += "6.5.2026. 09:00;Poziv;061222333;0:10;0,00\n5.5.2026. 09:00;Poziv;061222333;1:00;0,00\n"
    found = values(files.facts(text, line=LINE), "duration", "to_minute")
    assert found == [(10, True), (30, True), (60, True)]


def test_a_column_of_balances_gives_the_opening_balance_and_a_claim_after_each_row(files):
    text = rows(f"{BILL};Stanje", "Poziv;061222333;1:00;0,20;9,80", "Dopuna;;;5,00;14,80")
    claims = [fact for fact in files.facts(text, line=LINE) if fact.event == "balance"]
    first = sarajevo("2026-05-04 08:10:05")
    assert values(claims, "at", "amount", "opening") == [
        (first, 100_000, True), (first, 98_000, False), (first + 3600, 148_000, False),
    ]  # fmt: skip


def test_a_running_total_is_not_taken_for_a_balance(files):
    text = rows(f"{BILL};Stanje", *(f"Poziv;061222333;1:00;0,20;0,{n}0" for n in (2, 4, 6, 8)))
    assert {fact.event for fact in files.facts(text, line=LINE)} == {"call"}
