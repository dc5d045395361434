import shlex
import subprocess
from pathlib import Path

import pytest

from tefter import Ledger
from tests.commands import finish, start, tefter

FOLDER = Path("tefter-demo")


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("TEFTER_COMMAND", "tefter")


def test_it_finds_an_overcharge_on_published_prices_and_writes_the_case_file():
    result = tefter("demo")
    assert (result.status, result.err) == (0, "")
    assert "overcharged 065 200 300 by 8.27 KM" in result.out  # 0.07 + 0.20 + 8.00
    assert "so they raise a question" in result.out
    assert (FOLDER / "case.html").resolve().as_uri() in result.out
    with Ledger(FOLDER / "demo.db") as ledger:
        found, tariffs = ledger.reconcile(), {line.tariff for line in ledger.replay()}
    assert {(each.line, each.basis) for each in found.differences} == {
        ("+38765200300", "published")
    }
    assert tariffs == {
        "standardica",
        "opustencija",
        "optimum-25",
        "ekstra-15",
        "mreza-m",
        "bh-prepaid",
    }


def test_every_command_that_it_suggests_works():
    printed = tefter("demo", "--folder", "a b").out.splitlines()
    suggested = [shlex.split(line)[1:] for line in printed if line.startswith("  tefter ")]
    assert len(suggested) > 5
    for arguments in suggested:
        result = tefter(*arguments)
        assert result.status in (0, 1), result.err
        assert result.out


def test_a_suggestion_can_be_pasted_when_tefter_is_not_on_the_path(monkeypatch):
    monkeypatch.delenv("TEFTER_COMMAND")
    printed = finish(start("demo")).out.splitlines()
    command = next(line for line in printed if " bill " in line)
    done = subprocess.run(command, shell=True, capture_output=True, encoding="utf-8", check=True)
    assert "Bill for May 2026" in done.stdout


def test_a_second_run_says_the_same_and_leaves_the_users_ledger_alone(monkeypatch):
    monkeypatch.setenv("TEFTER_LEDGER", "mine.db")
    assert tefter("demo") == tefter("demo")
    assert list(Path().iterdir()) == [FOLDER]


@pytest.mark.parametrize("name", ["case.html", "history.csv", "demo.db"])
def test_a_file_that_someone_changed_is_left_as_it_is(name):
    tefter("demo")
    (FOLDER / name).write_text("mine")
    assert "tefter-demo-2" in tefter("demo").out
    assert (FOLDER / name).read_text() == "mine"


def test_facts_added_to_the_demos_ledger_are_kept():
    tefter("demo")
    with Ledger(FOLDER / "demo.db") as ledger:
        ledger.record(at="2026-07-07", line="065200300", event="topup", amount="5")
        assert "tefter-demo-2" in tefter("demo").out
        assert str(ledger.line("065200300").balance) == "17.6000"
