from datetime import UTC, date, datetime
from decimal import Decimal

import pytest

from domain.errors import InputError
from tefter.reading.spelling import moment, money, phone_number
from tefter.reading.text import decode_text
from tests.tefter.reading.files import sarajevo


@pytest.mark.parametrize("text", [
    "061222333", "061/222-333", "061 222 333", "(061) 222-333", "38761222333", "0038761222333",
    "+387 61 222 333", "+387 (0)61 222 333", "61222333", "61222333.0", "'061222333",
    '="061222333"', "3.8761222333E+10", "\u202a+387\xa061\xa0222‑333\u202c",
])  # fmt: skip
def test_a_number_is_the_same_however_it_is_spelled(text):
    assert phone_number(text) == "+38761222333"


@pytest.mark.parametrize("text", ["", "abc", "122", "06122233", "0612223334", "3.87612E+10", "+0"])
def test_what_is_not_a_whole_number_is_no_line(text):
    with pytest.raises(InputError):
        phone_number(text)


@pytest.mark.parametrize("value", [
    "2026-06-01 19:05", "2026-06-01T19:05:00", "2026-06-01T17:05:00Z", "2026-06-01 19:05:00.250",
    "2026-06-01T18:05:00+01:00", "1.6.2026. 19:05", "01.06.2026 19.05", "1. 6. 2026. u 19:05",
    "01/06/26 19:05", "1/6/2026 7:05 PM", "1-Jun-26 19:05", "June 1, 2026 7:05 pm",
    "1. lipnja 2026. 19:05", "1. јун 2026. 19:05", "Mon, 01 Jun 2026 17:05:00 GMT",
    "20260601190500", "46174.7951388889", "1780333500", "1780333500000",
    datetime(2026, 6, 1, 19, 5), datetime(2026, 6, 1, 17, 5, tzinfo=UTC),
])  # fmt: skip
def test_a_time_is_the_same_however_it_is_spelled(value):
    assert moment(value) == sarajevo("2026-06-01 19:05")


def test_a_bare_date_is_its_first_second_or_its_last():
    assert moment("29.3.2026.") == sarajevo("2026-03-29 00:00")
    assert moment(date(2026, 3, 29), end_of_day=True) == sarajevo("2026-03-29 23:59:59")
    assert moment("2026-03-29 00:00", end_of_day=True) == sarajevo("2026-03-29 00:00")


@pytest.mark.parametrize("text", [
    "1989-12-31", "2101-01-01 10:00", "9999-12-31", "0001-01-01", "31.2.2026.", "2026-06-01 25:00",
    "2026-06-01 10:61", "06/13/2026", "tomorrow", "", "2026-13", "2026-06-01 10:00+25:00",
])  # fmt: skip
def test_an_impossible_time_or_one_outside_the_years_is_refused(text):
    with pytest.raises(InputError):
        moment(text)


@pytest.mark.parametrize(("value", "amount"), [
    ("10,50", 105_000), ("10.5 KM", 105_000), ("1.234,56 KM", 12_345_600), ("1,234.56", 12_345_600),
    ("1 234,56", 12_345_600), ("-3", -30_000), ("(3.00)", -30_000), ("0,125", 1_250),
    (Decimal("1.234"), 12_340), (7, 70_000),
])  # fmt: skip
def test_an_amount_takes_either_decimal_mark(value, amount):
    assert money(value) == amount


@pytest.mark.parametrize(
    "value", ["-0.0.66", "1.234", "1,2,3", "5 EUR", "--5", "1e99", ".", Decimal("NaN"), "1 2"]
)
def test_a_malformed_or_ambiguous_amount_is_refused(value):
    with pytest.raises(InputError):
        money(value)


@pytest.mark.parametrize(("text", "encoding"), [
    ("Opuštencija, mreža", "utf-8-sig"), ("Opuštencija, mreža", "utf-16"),
    ("Opuštencija, mreža", "utf-16-be"), ("Opuštencija, mreža", "cp1250"),
    ("Opuštencija, mreža", "iso-8859-2"), ("Опуштенција", "cp1251"),
])  # fmt: skip
def test_a_typed_file_is_decoded_from_any_usual_encoding(text, encoding):
    assert decode_text(f'name = "{text}"\r\n'.encode(encoding), "p.toml") == f'name = "{text}"\n'
