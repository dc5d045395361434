"""What people type before they have read the manual."""

import json
import shutil
from pathlib import Path

import pytest

from tests.commands import tefter

EXAMPLES = Path(__file__).parents[2] / "examples"


@pytest.fixture(autouse=True)
def _with_a_ledger(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("TEFTER_LEDGER", raising=False)
    shutil.copy(EXAMPLES / "disputed.csv", tmp_path)
    assert tefter("import", "disputed.csv").status == 0


@pytest.mark.parametrize("option", ["--month", "--period"])
@pytest.mark.parametrize("month", ["2026-06", "6/2026", "juni 2026"])
def test_every_command_takes_a_month_in_the_same_ways(option, month):
    def answer(command):
        return tefter(command, option, month, "--format", "json").json

    assert answer("reconcile")["overcharged"] == answer("audit")["overcharged"] == "0.8000"
    assert answer("bill")["period"] == "2026-06"
    assert {entry["at"][:7] for entry in answer("history")["entries"]} == {"2026-06"}
    assert "0.80 KM" in tefter("dispute", option, month).out


def test_at_ends_a_history_and_a_month_means_its_end():
    assert tefter("history", "--at", "2026-06-04") == tefter("history", "--to", "2026-06-04")
    assert tefter("replay", "--at", "2026-06") == tefter("replay", "--at", "2026-06-30")
    assert "through 2026-06-30 23:59" in tefter("close", "--to", "2026-06").out


def test_the_name_of_the_output_chooses_its_format_unless_one_is_given():
    tefter("replay", "-o", "a.json")
    tefter("replay", "-o", "a.csv")
    tefter("replay", "-o", "b.csv", "--format", "text")
    assert json.loads(Path("a.json").read_text())["lines"][0]["balance"] == "37.4000"
    assert Path("a.csv").read_text().startswith("line,tariff,")
    assert Path("b.csv").read_text() == tefter("replay").out


@pytest.mark.parametrize(("arguments", "advice"), [
    ("history 065123456", "write --line before it"),
    ("bill 2026-06", "write --month before it"),
    ("replay 30.6.2026.", "write --at before it"),
    ("replay tefter.db", "write --ledger before it"),
    ("replay postgresql://clerk:secret@db/ledger", "--ledger URL"),
    ("--ledger tefter.db replay", "tefter replay --ledger"),
    ("history --month 2026-06 --from 2026-06-02", "either --month"),
    ("record topup --line 065123456 amount=5", "--at"),
    ("record --line 065123456 --at 2026-06-01", "needs its event"),
    ("dispute --output case.pdf", "Save as PDF"),
    ("history --output history.xlsx", "text, json, csv"),
])  # fmt: skip
def test_a_wrong_guess_is_told_the_right_way_and_writes_nothing(arguments, advice):
    before = set(Path().iterdir())
    result = tefter(*arguments.split())
    assert (result.status, result.out) == (2, "")
    assert advice in result.err
    assert "secret" not in result.err
    assert set(Path().iterdir()) == before


def test_a_close_at_the_example_prices_says_that_they_are_made_up():
    tefter("import", EXAMPLES / "contract.csv")
    assert "made up: 1." in tefter("close", "--to", "2026-06", "--prices", "example").out
