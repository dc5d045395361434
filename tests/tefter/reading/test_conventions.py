import pytest

from domain.errors import InputError
from tefter.reading.report import BadRow
from tests.tefter.reading.files import LINE, sarajevo


def topups(*rows):
    return "at;line;event;amount\n" + "".join(f"{at};{LINE};topup;{km}\n" for at, km in rows)


def amounts(*texts):
    return topups(*(("2026-06-01", text) for text in texts))


def bill(*costs, header="Iznos"):
    rows = "".join(f"1.6.2026.;SMS;061222333;{cost}\n" for cost in costs)
    return f"Datum;Usluga;Broj;{header}\n{rows}"


@pytest.mark.parametrize(("proof", "amount"), [("0,50", 12_340_000), ("0.50", 12_340)])
def test_a_later_number_decides_the_decimal_mark_of_an_earlier_one(files, proof, amount):
    assert files.facts(amounts("1.234", "7", proof))[0].amount == amount


def test_with_no_proof_of_the_decimal_mark_the_option_is_named(files):
    with pytest.raises(InputError, match=r'row 2: amount "1.234" may be 1234.*--decimal'):
        files.rows(amounts("1.234"))
    assert files.facts(amounts("1.234"), decimal="comma")[0].amount == 12_340_000


def test_two_decimal_marks_in_one_file_are_not_read_cell_by_cell(files):
    assert [type(row) is BadRow for row in files.rows(amounts("0,50", "0.50"))] == [False, True]


def test_dates_are_day_first_unless_the_file_proves_otherwise(files):
    assert files.facts(topups(("01/02/26", 5)))[0].at == sarajevo("2026-02-01")
    assert files.warned("--dates month-first")
    assert files.facts(topups(("01/02/26", 5), ("01/13/26 7:05", 5)))[0].at == sarajevo(
        "2026-01-02"
    )
    assert files.facts(topups(("01/02/26", 5)), dates="month-first")[0].at == sarajevo("2026-01-02")


def test_one_slip_does_not_turn_a_day_first_file_around(files):
    slip, plain, _ = files.rows(topups(("01/13/26", 5), ("01/02/26", 5), ("14/02/26", 5)))
    assert (type(slip), plain.at) == (BadRow, sarajevo("2026-02-01"))


@pytest.mark.parametrize(("at", "utc", "word"), [
    ("2026-10-25 02:30", "2026-10-25T00:30Z", "repeated"),
    ("25.10.2026. 02:30", "2026-10-25T00:30Z", "repeated"),
    ("2026-03-29 02:30", "2026-03-29T01:30Z", "skipped"),
])  # fmt: skip
def test_a_time_in_a_clock_change_is_taken_with_a_warning(files, at, utc, word):
    local, exact = files.facts(topups((at, 5), (utc, 5)))
    assert local.at == exact.at
    assert files.warned(f"{word} by a clock change")


def test_costs_that_are_all_negative_are_a_convention(files):
    facts = files.facts(bill("-0,07", "0,00", "-0,15"), line=LINE)
    assert [fact.charged for fact in facts] == [700, 0, 1500]
    assert files.warned("every cost is negative")
    assert type(files.rows(bill("-0,07", "-0,07", "0,15"), line=LINE)[0]) is BadRow


def test_a_header_says_whether_a_cost_has_vat_and_is_in_km(files):
    assert files.facts(bill("1,00", header="Iznos bez PDV-a"), line=LINE)[0].charged == 11_700
    both = bill("1,00;1,17", header="Iznos bez PDV;Iznos sa PDV")
    assert files.facts(both, line=LINE)[0].charged == 11_700
    assert files.facts(bill("0,07;0,14", header="Cijena;Iznos"), line=LINE)[0].charged == 1_400
    with pytest.raises(InputError, match="in EUR"):
        files.rows(bill("1,00", header="Iznos (€)"), line=LINE)


def test_a_bare_volume_takes_its_unit_from_the_header_or_the_option(files):
    text = "Datum;Usluga;{}\n1.6.2026.;Internet;2\n"
    assert files.facts(text.format("Količina (MB)"), line=LINE)[0].volume == 2 * 1024**2
    assert files.facts(text.format("Količina"), line=LINE, volume_unit="KB")[0].volume == 2048
    with pytest.raises(InputError, match="--volume-unit"):
        files.rows(text.format("Količina"), line=LINE)


def test_a_number_to_ring_in_a_title_is_never_taken_for_the_line(files):
    with pytest.raises(InputError, match="--line"):
        files.rows("Kontakt telefon: 066/101-010\n" + bill("0,07"))


def test_a_title_names_the_line_unless_the_option_does(files):
    for title in ("Broj: 065/123-456", "Detaljni ispis za 065 123 456. Kontakt: 066 101 010"):
        assert [fact.line for fact in files.facts(f"{title}\n" + bill("0,07"))] == [LINE]
    files.facts("Broj: 065/123-456\n" + bill("0,07"), line="066111222")
    assert files.warned("a title names +38765123456")
