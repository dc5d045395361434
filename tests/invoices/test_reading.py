"""Invoices in layouts that the trial does not make, and what is said of those that are unclear."""

import re
from datetime import date
from decimal import Decimal

import pytest
import xlsxwriter

from tefter import InputError, Ledger, ReadOptions
from tefter.reading.notation.invoice_labels import labels_for
from tests.commands import tefter

HEAD = """Račun br. 77-1
Obračunsko razdoblje: 01.10.2026. - 31.10.2026.
Rok plaćanja: 20.11.2026.
Pretplatnički broj: 063 123 456   Tarifa: Ekstra Plan 15
"""
# 3.00 of roaming is left outside the minimum, which is 3.51 with VAT [ekstra 9].
ITEMS = """Opis  Iznos bez PDV-a
Minimalna mjesečna potrošnja  15,00
Pozivi  5,00
Roaming  3,00
Uključeno u minimalnu potrošnju  -5,00
"""
TOTALS = "Ukupno bez PDV-a  18,00\nPDV 17%  3,06\nUkupno s PDV-om  21,06\n"
INVOICE = HEAD + ITEMS + TOTALS


@pytest.fixture
def check(tmp_path):
    def check(text, name="racun.txt", **options):
        (tmp_path / name).write_text(text, encoding="utf-8")
        given = ReadOptions(**options)
        with Ledger.from_files(
            tmp_path / name, options=given, on_warning=check.warnings.append
        ) as own:
            return own.reconcile()

    check.warnings = []
    return check


def spans(line):
    return "<li><span>" + line.replace("  ", "</span><span>") + "</span></li>"


@pytest.mark.parametrize(
    "page",
    [
        f"<pre>{INVOICE}</pre>",
        "".join(map(spans, INVOICE.replace("   ", "\n").splitlines())),
        "<dl><dt>Broj računa</dt><dd>77-1</dd><dt>Mjesec</dt><dd>10/2026</dd><dt>Broj mobitela</dt>"
        "<dd>063 123 456</dd><dt>Tarifa</dt><dd>Ekstra Plan 15</dd></dl>"
        f"<pre>{ITEMS}{TOTALS}</pre>",
    ],
    ids=["preformatted", "a list of spans", "a list of definitions"],
)
def test_a_web_page_needs_no_table(check, page):
    found = check(f"<html><body>{page}</body></html>", "racun.html")
    assert (str(found.owed), found.invoices[0].number) == ("3.51", "77-1")


@pytest.mark.parametrize(
    ("title", "number"),
    [("Рачун број: 88-12/2026", "88-12/2026"), ("RAČUN\nBroj: 4455-1", "4455-1")],
)
def test_the_number_may_look_like_a_date_or_stand_under_the_title(check, title, number):
    assert check(INVOICE.replace("Račun br. 77-1", title)).invoices[0].number == number


def test_a_copy_that_is_cut_off_below_its_only_total_accuses_nobody(check):
    cut = "Opis  Iznos s PDV-om\nMinimalna mjesečna potrošnja  17,55\nPozivi  5,85\n"
    found = check(f"{HEAD}Iznos za uplatu  21,06\n{cut}")
    assert (found.differences, [each.kind for each in found.unchecked]) == ((), ["misread"])


def test_a_copy_that_is_cut_off_above_its_old_debt_has_no_wrong_total(check):
    cut = "Opis  Iznos bez PDV-a\nPozivi  20,00\nUkupno bez PDV-a  20,00\nPDV  3,40\n"
    assert check(f"{HEAD}Ukupno za plaćanje  31,00\n{cut}").differences == ()


def test_a_broken_amount_is_named_though_the_rest_would_fit_with_vat(check):
    rows = "Pozivi  2,34\nSMS  1,23\nRoaming  #REF!\nMinimalna mjesečna potrošnja  10,00\n"
    found = check(f"{HEAD}Opis  Iznos\n{rows}Ukupno s PDV-om  15,88\n")
    assert (found.differences, [each.kind for each in found.unchecked]) == ((), ["misread"])


def test_a_copy_that_ends_after_a_subtotal_and_one_more_item_accuses_nobody(check):
    cut = "Pozivi  3,81\nSMS  1,32\nPotrošnja ukupno  5,13\nVAS usluge  2,67\n"
    assert check(f"{HEAD}Opis  Iznos bez PDV-a\n{cut}").differences == ()


def test_the_sum_for_a_number_is_no_part_of_the_item_above_it(check):
    rows = [
        ("Minimalna mjesečna potrošnja", "15,00", "2,55", "17,55"),
        ("Pozivi", "5,00", "0,85", "5,85"),
        ("Rabat", "-3,00", "-0,51", "-3,51"),
        ("Uključeno u minimalnu potrošnju", "-5,00", "-0,85", "-5,85"),
        ("Ukupno za broj 063 123 456", "12,00", "2,04", "14,04"),
    ]
    stacked = "".join(label + "\n" + "".join(f"{e} KM\n" for e in own) for label, *own in rows)
    totals = "Svega neto\n12,00 KM\nPDV\n2,04 KM\nIznos računa\n14,04 KM\n"
    found = check(f"{HEAD}Stavka\nBez PDV-a\nPDV\nS PDV-om\n{stacked}{totals}")
    assert (found.differences, items(found)[-1]) == ((), ("included", "-5.85"))


def items(found):
    return [(each.item, str(each.amount)) for invoice in found.invoices for each in invoice.items]


@pytest.mark.parametrize(
    ("label", "role"),
    [
        ("Pretplate ukupno", "fee"),
        ("Jednokratna i višekratna plaćanja", "fee"),
        ("Ostali popusti", "discount"),
        ("Rate", "instalment"),
        ("Iskorišteno iz mjesečne naknade", "included"),
        ("Ukupni troškovi bez PDV-a", "net"),
        ("Prethodni dug na dan obračuna", "debt"),
        ("Ukupan iznos računa (PDV uključen)", "gross"),
        ("Минимална месечна потрошња", "minimum"),
        ("ROMING - DOLAZNI POZIVI", "roaming"),
        ("Kamata na prethodni dug", "interest"),
        ("Usluga Zvrk", "other"),
    ],
)
def test_a_row_is_known_by_its_words(label, role):
    assert labels_for().meaning(label).role == role


def test_the_heading_comes_from_the_paper(check):
    (invoice,) = check(INVOICE).invoices
    assert (invoice.line, invoice.number, invoice.period) == ("+38763123456", "77-1", "2026-10")
    assert (invoice.tariff, invoice.due) == ("ekstra-15", date(2026, 11, 20))


def test_a_sum_of_other_rows_is_no_item_and_instalments_below_the_vat_bear_none(check):
    grouped = ITEMS.replace("Pozivi  5,00", "Pozivi  5,00\n  Ka nama  1,00\n  Ka ostalima  4,00")
    totals = TOTALS.replace("Ukupno s PDV-om  21,06", "Rate  25,00\nIznos računa  46,06")
    found = check(HEAD + grouped + totals + "Prethodni dug  10,00\nZa platiti  56,06\n")
    assert items(found) == [
        *(("minimum", "17.55"), ("call", "1.17"), ("call", "4.68"), ("roaming", "3.51")),
        *(("included", "-5.85"), ("instalment", "25.00")),
    ]
    assert (found.invoices[0].total, found.owed) == (Decimal("46.06"), Decimal("3.51"))


def test_a_table_may_have_a_row_for_each_number(check):
    found = check("""Račun broj 77/2026 za mjesec oktobar 2026.
Tarifa Ekstra Plan 25
Broj          Minimalna potrošnja   Pozivi   Roaming   Uključeno u minimalnu   Ukupno
063 111 222   25,00                 10,00    0,00      -10,00                  25,00
063 111 333   25,00                 12,00    5,00      -12,00                  30,00
Ukupno        50,00                 22,00    5,00      -22,00                  55,00
PDV 17%                                                                         9,35
Ukupno za platiti                                                              64,35
""")
    assert [(e.line, e.difference) for e in found.differences] == [
        ("+38763111333", Decimal("5.85"))
    ]


def test_labels_may_be_copied_first_and_their_amounts_after_them(check):
    rows = [line.split("  ") for line in (ITEMS + TOTALS).splitlines()[1:]]
    assert check(HEAD + "\n".join(row[n] for n in (0, 1) for row in rows)).owed == Decimal("3.51")


def test_usage_that_is_printed_net_of_the_minimum_is_not_charged_on_top_of_it(check):
    rows = "Usluga  Ostvareno  Uključeno  Za naplatu\nMinimalna potrošnja  15,00\n"
    assert not check(HEAD + rows + "Pozivi  18,00  15,00  3,00\n" + TOTALS).differences


def test_one_file_may_hold_several_months(check):
    found = check(INVOICE + INVOICE.replace("77-1", "78-1").replace(".10.", ".12."))
    assert [each.period for each in found.invoices] == ["2026-10", "2026-12"]
    assert found.owed == Decimal("7.02")


@pytest.mark.parametrize("form", ["txt", "html", "xlsx"])
def test_the_listing_behind_an_invoice_is_read_as_its_own(tmp_path, form):
    invoice = HEAD + "Opis  Iznos bez PDV-a\nPozivi  18,00\n" + TOTALS
    listing = (
        "Datum  Vrijeme  Usluga  Broj  Trajanje  Iznos (KM)\n"
        "05.10.2026.  10:00  Odlazni poziv  061 222 333  1:30:00  19,06\n"
    )
    sheets = [[line.split("  ") for line in text.splitlines()] for text in (invoice, listing)]
    path = tmp_path / f"racun.{form}"
    if form == "xlsx":
        with xlsxwriter.Workbook(path) as book:
            for sheet, rows in ((book.add_worksheet(), rows) for rows in sheets):
                for place, row in enumerate(rows):
                    sheet.write_row(place, 0, row)
    else:
        cells = ("".join(f"<td>{c}</td>" for c in row) for rows in sheets for row in rows)
        page = "<table><meta charset=utf-8>" + "".join(f"<tr>{row}</tr>" for row in cells)
        path.write_text(page + "</table>" if form == "html" else invoice + listing, "utf-8")
    (fault,) = tefter("reconcile", path, "--format", "json").json["differences"]
    assert (fault["kind"], fault["difference"]) == ("beyond_listing", "2.0000")


@pytest.mark.parametrize("spoilt", ["Roaming", "Roaming  3,OO", "Roaming  6 min", "Roaming  #REF!"])
def test_a_row_whose_amount_is_lost_is_named_and_accuses_nobody(check, spoilt):
    found = check(INVOICE.replace("Roaming  3,00", spoilt))
    assert (found.differences, found.checked) == ((), 0)
    assert 'misread at row 8 ("Roaming' in check.warnings[0]


def test_an_invoice_that_was_read_whole_and_does_not_add_up_is_wrong(check):
    (fault,) = check(INVOICE.replace("Roaming  3,00\n", "")).differences
    assert (fault.kind, fault.difference) == ("invoice_sum", Decimal("3.51"))


def test_an_amount_to_pay_may_hold_a_debt_that_is_not_printed(check):
    honest = INVOICE.replace("-5,00", "-8,00").replace("18,00", "15,00").replace("3,06", "2,55")
    assert not check(honest.replace("Ukupno s PDV-om  21,06", "Za platiti  47,55")).differences


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (HEAD + ITEMS, "its total is missing"),
        (re.sub("Obračunsko.*", "", INVOICE), "does not say which month"),
        (INVOICE.replace("063 123 456", ""), "names no mobile number"),
        (INVOICE.replace("01.10.2026. - 31.10", "15.09.2026. - 14.10"), "calendar month"),
    ],
)
def test_what_an_invoice_lacks_is_named(check, text, cause):
    with pytest.raises(InputError, match=f"racun.txt: .*{cause}"):
        check(text)


def test_a_word_that_is_not_known_accuses_nobody_until_it_is_taught(check, tmp_path):
    unknown = INVOICE.replace("Roaming", "Putni Zvrk")
    assert (check(unknown).owed, items(check(unknown))[2][0]) == (0, "other")
    (tmp_path / "words.toml").write_text('[invoice]\nroaming = ["zvrk*"]')
    assert check(unknown, words=str(tmp_path / "words.toml")).owed == Decimal("3.51")
    (tmp_path / "words.toml").write_text('[invoice]\nromaing = ["zvrk"]')
    with pytest.raises(InputError, match='Did you mean "roaming"'):
        check(unknown, words=str(tmp_path / "words.toml"))


def test_an_export_gives_the_same_verdict(check, tmp_path):
    first = check(INVOICE)
    again = check(tefter("export", tmp_path / "racun.txt", "--format", "csv").out, "again.csv")
    assert (again.owed, items(again)) == (first.owed, items(first))


def test_a_blank_amount_in_an_operators_table_is_a_bad_row(check):
    table = "MSISDN;Period;Stavka;Iznos\n063123456;10/2026;Pozivi;5,00\n063123456;10/2026;SMS;\n"
    with pytest.raises(InputError, match="is empty"):
        check(table, "stavke.csv")


def test_several_totals_of_one_day_are_refused(check):
    rows = "".join(f"2026-10-02,063123456,billed,2026-09,{each}\n" for each in (30, 17))
    with pytest.raises(InputError, match="column named item"):
        check("at,line,event,period,amount\n" + rows, "a.csv")


def test_an_unreadable_file_in_a_folder_is_named_and_the_rest_are_taken(tmp_path):
    (tmp_path / "racun.txt").write_text(INVOICE, "utf-8")
    (tmp_path / "pokvaren.pdf").write_bytes(b"%PDF-1.4 and no more")
    assert tefter("reconcile", tmp_path).status == 2
    result = tefter("reconcile", tmp_path, "--skip-bad")
    assert "Owed: 3.51 KM" in result.out
    assert "pokvaren.pdf: it could not be read" in result.out


def test_a_photo_is_refused_with_what_to_do(tmp_path):
    (tmp_path / "racun.heic").write_bytes(b"\0\0\0\x18ftypheic" + bytes(range(200)))
    result = tefter("reconcile", tmp_path / "racun.heic")
    assert (result.status, "type its figures into the form" in result.err) == (2, True)
