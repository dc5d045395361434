import csv
import io
import json
import random
from decimal import Decimal

import openpyxl
import pytest
from msgspec.structs import replace

from domain.events.facts import Called
from tefter import InputError, Ledger
from tefter.exporting import xlsx_export
from tefter.exporting.history_rows import COLUMNS
from tefter.reading import limits
from tests import lives
from tests.filling import held, ledger_of, state_of
from tests.histories import LINE, write_csv

FORMATS = ("csv", "jsonl", "json", "xlsx")
START = "2026-06-01 09:00 activate tariff=standardica amount=20\n"
CALL = "2026-06-02 10:00 call to=061222333 duration=61"
ODD_TEXTS = (
    "=1+1", "+387", "-x", "@SUM(A1)", "'=kept", "-", "\tx", 'a "b", c;d', "two\nlines", "a\rb",
    "Đurđa Ћирић", "<r>&</r>", "007", "1e5", "_x000D_",
)  # fmt: skip


def again(ledger, tmp_path, format, **options):
    path = tmp_path / f"export.{format}"
    ledger.export(path, **options)
    return Ledger.from_files(path, prices=["example"])


def of_history(tmp_path, history, **settings):
    return Ledger.from_files(write_csv(tmp_path / "history.csv", history), **settings)


def with_claims(facts, rng):
    """Claims of two to four decimals, twins, a phone's own records, and rows in any order."""
    mixed = []
    for fact in facts:
        if isinstance(fact, Called) and rng.random() < 0.5:
            places = rng.choice((2, 3, 4))
            fact = replace(fact, charged=rng.randrange(3000) * 10 ** (4 - places), places=places)
            twin = replace(fact, id=None)
            logged = replace(twin, charged=None, places=2, evidence="phone", at=fact.at - 5)
            mixed += rng.choice(([], [twin, twin], [logged]))
        if text := getattr(fact, "text", None):
            fact = replace(fact, text=text.upper())  # as a reader would have stored it
        mixed.append(fact)
    rng.shuffle(mixed)
    return mixed


@pytest.mark.parametrize("format", FORMATS)
def test_random_lives_import_again_to_the_same_facts_and_state(tmp_path, format):
    rng = random.Random(format)
    seeds = range(FORMATS.index(format) * 3, FORMATS.index(format) * 3 + 3)
    every = [lives.life(seed, kind, odd=True, steps=50) for seed in seeds for kind in lives.KINDS]
    with ledger_of(tmp_path / "a.db", *(with_claims(life, rng) for life in every)) as ledger:
        with again(ledger, tmp_path, format) as copy:
            assert state_of(copy) == state_of(ledger)
            assert held(copy, format != "xlsx") == held(ledger, format != "xlsx")
        assert ledger.import_files(tmp_path / f"export.{format}").new == 0


@pytest.mark.parametrize("format", FORMATS)
@pytest.mark.parametrize("claim", ["0.123", "1.230", "12.345"])
def test_a_lone_claim_of_three_decimals_is_not_read_as_thousands(tmp_path, format, claim):
    fact = Called(at=1_780_000_000, line=LINE, to="122", duration=1, places=3)
    facts = [replace(fact, charged=int(Decimal(claim) * 10_000))]
    with ledger_of(tmp_path / "a.db", facts) as ledger, again(ledger, tmp_path, format) as copy:
        assert held(copy, False) == held(ledger, False)


@pytest.mark.parametrize("claim", ["0.40", "0.123", "0.400", "0.4000"])
def test_a_claim_keeps_its_own_decimals(tmp_path, claim):
    with of_history(tmp_path, f"{START}{CALL} charged={claim}") as ledger:
        ledger.export(text := io.StringIO(), format="jsonl")
    assert json.loads(text.getvalue().splitlines()[1])["charged"] == claim


@pytest.mark.parametrize("format", FORMATS)
def test_a_void_of_one_twin_still_cancels_only_that_one(tmp_path, format):
    with of_history(tmp_path, f"{START}{CALL}\n{CALL}\n{CALL}") as ledger:
        ledger.void(next(ledger.replay(events=True)).events[3]["reference"])
        with again(ledger, tmp_path, format) as copy:
            assert copy.line().balance == Decimal("19.20")


def test_twins_listed_under_both_numbers_of_a_line_stay_two(tmp_path):
    history = f"""{START}2026-06-01 12:00 renumber to=065999888
        {CALL}\n{CALL} line=065999888\n{CALL} line=065999888"""
    with of_history(tmp_path, history) as ledger, again(ledger, tmp_path, "csv") as copy:
        assert ledger.line().balance == copy.line().balance == Decimal("19.20")


def test_one_line_s_export_leaves_out_the_next_holder_of_its_old_number(tmp_path):
    history = f"""{START}2026-06-01 12:00 renumber to=065999888\n{CALL}
        2026-07-01 09:00 activate tariff=xynet holder=Next"""
    with (
        of_history(tmp_path, history) as ledger,
        again(ledger, tmp_path, "csv", line="065999888") as copy,
    ):
        assert [(e.line, e.balance) for e in copy.replay()] == [("+38765999888", Decimal("19.6"))]


def test_a_start_given_by_tariff_and_balance_goes_with_the_facts(tmp_path):
    with (
        of_history(tmp_path, CALL, tariff="standardica", balance="10") as ledger,
        again(ledger, tmp_path, "csv") as copy,
    ):
        assert copy.line().balance == Decimal("9.60")


def test_an_export_up_to_a_moment_takes_a_later_void_along(tmp_path):
    history = f"{START}{CALL} id=a\n2026-06-20 10:00 void ref=a\n2026-06-21 10:00 topup amount=5"
    with (
        of_history(tmp_path, history) as ledger,
        again(ledger, tmp_path, "csv", at="2026-06-10") as copy,
    ):
        assert copy.line().balance == 20


def noted():
    fact = Called(at=1_780_000_000, line=LINE, to="122", duration=1)
    return [replace(fact, note=text, id=text) for text in ODD_TEXTS]


@pytest.mark.parametrize("format", FORMATS)
def test_odd_text_comes_back_as_it_was(tmp_path, format):
    with ledger_of(tmp_path / "a.db", noted()) as ledger, again(ledger, tmp_path, format) as copy:
        assert held(copy) == held(ledger)


def test_no_cell_of_text_begins_as_a_formula_in_csv(tmp_path):
    with ledger_of(tmp_path / "a.db", noted()) as ledger:
        ledger.export(text := io.StringIO(newline=""))
    text.seek(0)
    rows = list(csv.DictReader(text))
    assert rows[0]["note"] == "'=1+1"
    assert not [cell for row in rows for cell in row.values() if cell.startswith(tuple("=+-@\t"))]


def test_a_workbook_holds_text_as_text_and_money_as_numbers(tmp_path):
    with of_history(tmp_path, f"{START}{CALL} charged=0.40 note==1+1") as ledger:
        ledger.export(tmp_path / "facts.xlsx")
    header, _, call = openpyxl.load_workbook(tmp_path / "facts.xlsx")["facts"].rows
    cells = {
        name.value: (cell.data_type, cell.value) for name, cell in zip(header, call, strict=True)
    }
    assert cells["note"] == ("s", "=1+1")
    assert cells["line"] == ("s", LINE)
    assert cells["charged"] == ("n", 0.4)


def test_a_full_sheet_goes_on_in_another(tmp_path, monkeypatch):
    monkeypatch.setattr(xlsx_export, "SHEET_ROWS", 20)
    with ledger_of(tmp_path / "a.db", lives.life(1, "dopuna", steps=50)) as ledger:
        with again(ledger, tmp_path, "xlsx") as copy:
            assert state_of(copy) == state_of(ledger)
        assert len(openpyxl.load_workbook(tmp_path / "export.xlsx").sheetnames) > 2


@pytest.mark.parametrize("format", ["csv", "hledger"])
def test_workers_write_the_same_file(ledger_location, format):
    every = [lives.life(seed, kind, odd=True, steps=30) for seed in (1, 2) for kind in lives.KINDS]
    with ledger_of(ledger_location, *every) as ledger:
        report = ledger.export(alone := io.StringIO(), format=format)
        assert ledger.export(shared := io.StringIO(), format=format, workers=2) == report
    assert alone.getvalue() == shared.getvalue()


def test_it_says_that_the_ledger_s_prices_are_left_behind(tmp_path):
    with of_history(tmp_path, START) as ledger:
        assert ledger.export(io.StringIO()).caveats == ()
        ledger.add_prices("example")
        assert "price lists (example)" in ledger.export(io.StringIO()).caveats[0]


def test_a_failed_export_leaves_the_old_file(tmp_path):
    (old := tmp_path / "facts.csv").write_text("old")
    with of_history(tmp_path, START) as ledger, pytest.raises(InputError, match="no facts on"):
        ledger.export(old, line="061000000")
    assert old.read_text() == "old"


def test_a_full_sheet_is_within_what_an_import_takes():
    assert xlsx_export.SHEET_ROWS * len(COLUMNS) <= limits.SHEET_CELLS


def test_a_workbook_beyond_the_limits_of_one_sheet_imports_again(tmp_path, monkeypatch):
    monkeypatch.setattr(xlsx_export, "SHEET_ROWS", 20)
    monkeypatch.setattr(limits, "SHEET_CELLS", 20 * len(COLUMNS))
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 10_000)
    with (
        of_history(tmp_path, START + f"{CALL}\n" * 50) as ledger,
        again(ledger, tmp_path, "xlsx") as copy,
    ):
        assert copy.line().balance == 0  # 50 equal calls of 0.40, across three sheets


@pytest.mark.parametrize("format", FORMATS)
def test_a_void_with_a_note_too_long_to_import_still_voids(tmp_path, format):
    with of_history(tmp_path, f"{START}{CALL} id=c1") as ledger:
        ledger.void("c1", note="=" + "ž" * 200_000)
        with again(ledger, tmp_path, format) as copy:
            assert copy.line().balance == 20
            [(note,)] = copy.query("SELECT note FROM set_aside WHERE event = 'void'")
    assert note.startswith("=žž") and note.endswith("ž [shortened]")
