"""`history`, `bill`, `explain` and `dispute` as they are typed."""

import csv
import io
import shutil
from pathlib import Path

import pytest

from tests.commands import tefter
from tests.histories import write_csv

EXAMPLES = Path(__file__).parents[2] / "examples"


@pytest.fixture(autouse=True)
def _among_the_examples(tmp_path, monkeypatch):
    shutil.copytree(EXAMPLES, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)


def test_a_reference_from_the_history_can_be_explained_and_voided():
    tefter("import", "disputed.csv")
    (row,) = (line for line in tefter("history").out.splitlines() if "061 222 333" in line)
    reference = row.split()[-1]
    assert "2 min × 0.20 KM a minute = 0.40 KM" in tefter("explain", reference).out
    assert tefter("void", reference).status == 0
    assert "VOIDED: Call to 061 222 333" in tefter("history").out


def test_every_reference_in_the_history_can_be_explained():
    tefter("import", "limit.csv")
    for entry in tefter("history", "--prices", "example", "--format", "json").json["entries"]:
        found = tefter("explain", entry["reference"], "--prices", "example", "--format", "json")
        assert found.json["explanations"][0]["at"] == entry["at"]


def test_to_takes_in_all_of_its_day_and_time_passing_after_the_last_record():
    found = tefter("history", "contract.csv", "--from", "2026-05", "--to", "1.5.2026.")
    assert "Bill for April 2026" in found.out
    assert "2026-04-22" not in found.out


def test_a_total_that_lacks_a_price_does_not_look_complete():
    printed = tefter("bill", "contract.csv").out
    assert "at least 19.29 KM. INCOMPLETE" in printed
    assert "tefter prices" in printed
    bill_row = next(r for r in tefter("history", "contract.csv").out.splitlines() if "Bill" in r)
    assert "at least" in bill_row
    rows = csv.DictReader(io.StringIO(tefter("bill", "contract.csv", "--format", "csv").out))
    assert [row["kind"] for row in rows if row["basis"] == "unknown"] == ["minimum", "total", "vat"]


@pytest.mark.parametrize("command", ["history", "bill", "explain"])
def test_csv_has_a_header_and_rows_of_its_width(command):
    result = tefter(command, "contract.csv", "--prices", "example", "--format", "csv")
    header, *rows = csv.reader(io.StringIO(result.out))
    assert {len(row) for row in rows} == {len(header)}
    assert "made up" in result.err


def test_a_holders_name_cannot_reorder_a_line_on_the_terminal():
    write_csv(Path("h.csv"), "2026-03-01 activate tariff=mreza-s holder='A\u202eB'")
    for command in ("history", "bill", "explain"):
        result = tefter(command, "h.csv")
        assert result.status == 0, result.err
        assert "\u202e" not in result.out + result.err


@pytest.mark.parametrize(
    ("arguments", "advice"),
    [
        (["bill", "contract.csv", "--period", "2026-13"], "Write it as 2026-03"),
        (["bill", "contract.csv", "--period", "0001-01"], "1990"),
        (["bill", "contract.csv", "--at", "2020-01-01"], "had not begun"),
        (["history", "contract.csv", "--from", "2026-04", "--to", "2026-03"], "Swap"),
        (["history", "contract.csv", "limit.csv"], "--line"),
        (["explain", "contract.csv", "bill", "call"], "--on"),
        (["explain", "missing.csv"], "missing.csv"),
        (["explain", "disputed.csv", "exit_fee"], "No commitment"),
        (["explain", "disputed.csv", "call", "--most", "0"], "1 or more"),
        (["dispute", "disputed.csv", "--output", "disputed.csv"], "also an input"),
        (["dispute", "disputed.csv", "--output", "no/such/case.html"], "Cannot write"),
    ],
)
def test_bad_input_says_what_to_do(arguments, advice):
    result = tefter(*arguments)
    assert (result.status, result.out) == (2, "")
    assert advice in result.err


def test_a_case_file_is_named_for_its_line_and_replaces_only_a_case_file():
    page = Path("case-38765123456.html")
    for _ in range(2):
        assert page.name in tefter("dispute", "disputed.csv").out
    assert page.read_text("utf-8") == tefter("dispute", "disputed.csv", "--output", "-").out
    page.write_text("my own page")
    assert tefter("dispute", "disputed.csv").status == 2
    assert page.read_text() == "my own page"


def test_a_bill_booked_without_a_price_does_not_look_complete_as_issued():
    ledger = ("--ledger", "unpriced.db")
    tefter("import", "contract.csv", *ledger)
    tefter("close", "--through", "2026-03", *ledger)
    assert "As issued: at least 19.29 KM" in tefter("bill", "--month", "2026-03", *ledger).out
