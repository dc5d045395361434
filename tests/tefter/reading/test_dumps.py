"""Dumps of several systems, each read by the layout that fits it. All are made up."""

from datetime import date
from decimal import Decimal

import pytest

from domain.errors import InputError
from tefter import Ledger, ReadOptions
from tests.tefter.reading.files import HISTORY, LINE
from tests.tefter.reading.test_fee_rows import shown

CDR = """MSISDN|TYPE|B|TS|DUR|UL|DL|AMT|TAX
38765123456|MOC|38761222333|20260902101500|61|0|0|0.3419|0.0581
38765123456|GPRS||20260902111500|0|524288|524288|0.20|
"""
CDR_LAYOUT = """time_format = "%Y%m%d%H%M%S"
[columns]
line = "MSISDN"
event = "TYPE"
to = "B"
at = "TS"
duration = "DUR"
volume = ["UL", "DL"]
charged = ["AMT", "TAX"]
"""
RECHARGES = "MSISDN;TS;AMOUNT;BONUS\n38765123456;2026-09-01 07:19:32;20.00;2.00\n"
RECHARGE_LAYOUT = """[columns]
line = "MSISDN"
at = "TS"
amount = "AMOUNT"
bonus = "BONUS"
[constants]
event = "topup"
"""


@pytest.fixture
def balance(files):
    def of(dumps, layouts=(CDR_LAYOUT, RECHARGE_LAYOUT), **options):
        paths = [files.write(text, f"dump{n}.csv") for n, text in enumerate(dumps)]
        named = [str(files.write(text, f"layout{n}.toml")) for n, text in enumerate(layouts)]
        given = ReadOptions(layout=named, **options)
        with Ledger.from_files(*paths, options=given, tariff="standardica", balance=0) as ledger:
            return ledger.line(LINE).balance

    return of


def by_layout(files, text, layout):
    return files.facts(text, layout=str(files.write(layout, "my.toml")))


def test_each_file_takes_the_layout_that_fits_it_and_a_recognised_one_takes_none(balance):
    listing = "Datum;Usluga;Pozvani broj;Linija\n3.9.2026.;SMS;061222333;065123456\n"
    assert balance([RECHARGES, CDR, listing]) == Decimal("21.33")


def test_a_layout_adds_columns_up(files):
    call, data = by_layout(files, CDR, CDR_LAYOUT)
    assert (call.charged, call.places, data.volume, data.charged) == (4000, 4, 1024**2, 2000)
    assert None not in files.summary.columns.values()


@pytest.mark.parametrize(("right", "wrong", "message"), [
    ('to = "B"', 'to = ["B", "DUR"]', "columns.to: it needs one header"),
    ('"DL"]', '"UL"]', "adds a column to itself"),
])  # fmt: skip
def test_only_different_figures_can_be_added_up(files, right, wrong, message):
    with pytest.raises(InputError, match=message):
        by_layout(files, CDR, CDR_LAYOUT.replace(right, wrong))


def test_a_file_that_no_layout_fits_is_named_with_the_nearest_and_all_that_it_lacks(balance):
    other = CDR.replace("|UL|DL|", "|UP|DOWN|")
    with pytest.raises(InputError, match=r'dump1.csv.*nearest is .*layout0.toml.*"UL", "DL"'):
        balance([RECHARGES, other])


def test_of_two_layouts_with_the_same_columns_the_one_that_reads_the_rows_is_taken(balance):
    other_times = CDR_LAYOUT.replace("%Y%m%d%H%M%S", "%d/%m/%Y")
    assert balance([CDR], [other_times, CDR_LAYOUT]) == Decimal("-0.60")
    with pytest.raises(InputError, match="fit it equally well"):
        balance([RECHARGES], [RECHARGE_LAYOUT, RECHARGE_LAYOUT.replace("topup", "reversal")])


def test_one_layout_is_kept_as_it_was_given():
    assert ReadOptions(layout=["a.toml"]) == ReadOptions(layout="a.toml")


def test_a_transfers_row_may_name_both_lines(files):
    layout = '[columns]\nat = "TS"\nline = "A"\nreceiver = "B"\namount = "AMT"\n'
    layout += '[constants]\nevent = "transfer out"\n'
    facts = by_layout(files, "TS,A,B,AMT\n2026-09-02,65123456,66111222,5.00\n", layout)
    assert {(each.line, shown(each)) for each in facts} == {
        (LINE, "charge transfer 5.00"), ("+38766111222", "credit transfer 5.00"),
    }  # fmt: skip


def test_a_table_of_invoice_items_has_a_place(files):
    dump = "DAY,NO,CYCLE,WHAT,SUM\n" + "".join(
        f"2026-10-02,63123456,202609,{row}\n"
        for row in ("Pozivi,12.00", "MMP,5.55", "X9,-2.00", "TOTAL,15.55")
    )
    layout = '[columns]\nat = "DAY"\nline = "NO"\nperiod = "CYCLE"\nitem = "WHAT"\nlabel = "WHAT"\n'
    layout += 'amount = "SUM"\n[constants]\nevent = "billed"\n[values.item]\nX9 = "discount"\n'
    assert list(map(shown, by_layout(files, dump, layout))) == [
        "billed call 2026-09 12.00", "billed minimum 2026-09 5.55",
        "billed discount 2026-09 -2.00", "billed 2026-09 15.55",
    ]  # fmt: skip


def test_a_header_below_too_many_titles_names_the_limit(files):
    with pytest.raises(InputError, match=r"row 121: .* limit of 100 rows"):
        files.rows("Naslov\n" * 120 + HISTORY)
    with pytest.raises(InputError, match=r"row 121: .* limit of 100 rows"):
        files.rows("Naslov\n" * 120 + "Datum;Usluga;Broj\n1.6.2026.;SMS;061222333\n", line=LINE)


@pytest.mark.parametrize(("title", "days"), [
    ("Period: 01.09.2026. - 15.09.2026.", ("2026-09-01", "2026-09-15")),
    ("Ispis od 1. 9. do 30. 9. 2026.", ("2026-09-01", "2026-09-30")),
    ("Ispis za septembar 2026.", ("2026-09-01", "2026-09-30")),
    ("Razdoblje:;09/2026", ("2026-09-01", "2026-09-30")),
    ("Ugovor važi od 1.1.2026. do 1.1.2028.", None),
    ("Izdato 5.10.2026.", None),
])  # fmt: skip
def test_the_period_that_a_listing_states_is_kept(files, title, days):
    files.facts(f"{title}\nDatum;Usluga;Broj\n2.9.2026.;SMS;061222333\n", line=LINE)
    expected = days and tuple(date.fromisoformat(day).toordinal() for day in days)
    assert files.summary.period == expected


def test_a_dialled_code_keeps_its_number(files):
    (call,) = files.facts("Datum;Usluga;Broj;Trajanje\n2.9.2026.;Poziv;*100;30\n", line=LINE)
    assert call.to == "*100"
