"""What the commands say of empty months, amended records and many files."""

import json

import pytest

from tests.commands import tefter

HEAD = "at,line,event,tariff,amount,to,duration,charged,network,note\n"
HISTORY = HEAD + (
    "2026-03-01 09:00,065123456,activate,standardica,20,,,,,\n"
    "2026-04-02 10:00,065123456,call,,,061222333,60,0.20,,\n"
    "2026-05-02 10:00,065123456,call,,,061222333,60,0.20,,\n"
    "2026-09-02 10:00,065123456,call,,,061222333,60,0.20,,\n"
)


@pytest.fixture
def history(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "a.csv").write_text(HISTORY)
    return "a.csv"


@pytest.mark.parametrize("command", ["reconcile", "audit", "history"])
def test_a_month_with_no_records_says_which_months_there_are(history, command):
    assert "2026-03 – 2026-05, 2026-09" in tefter(command, history, "--month", "2027-03").err
    assert "no records of 2026-04" not in tefter(command, history, "--month", "2026-04").err


def test_a_row_that_adds_to_a_record_is_counted_as_amending_it(history, tmp_path):
    (tmp_path / "b.csv").write_text(
        HEAD + "2026-04-02 10:00,065123456,call,,,061222333,60,,mtel,presumed\n"
    )
    tefter("import", history)
    assert tefter("import", "b.csv").out.startswith("1 amended, 0 repeated")
    assert tefter("import", "b.csv").out.startswith("0 new, 1 repeated")


def test_many_files_are_counted_and_a_few_of_them_named(history, tmp_path):
    (folder := tmp_path / "days").mkdir()
    for day in range(10, 30):
        row = f"2026-04-{day} 10:00,065123456,call,,,061222333,60,0.20,,\n"
        (folder / f"{day}.csv").write_text(HEAD + row)
    tefter("import", history)
    tefter("import", "days")
    assert len(json.loads(tefter("log", "--format", "json").out)["actions"][1]["files"]) == 20
    for command in ("log", "undo"):
        said = tefter(command).out
        assert "20 files: 10.csv" in said
        assert "29.csv" not in said


def test_json_escapes_what_could_drive_a_terminal_or_reorder_a_line(history, tmp_path):
    note = "a\u009b31m\u202eb\u2066c č"
    row = {"at": "2026-04-03 10:00", "line": "065123456", "event": "topup", "amount": "5"}
    (tmp_path / "b.jsonl").write_text(json.dumps(row | {"note": note}))
    tefter("import", history, "b.jsonl")
    for command in ("replay --events --format json", "export --format jsonl", "follow --once"):
        printed = tefter(*command.split()).out
        assert r"a\u009b31m\u202eb\u2066c č" in printed


def test_a_path_may_begin_at_the_home_folder(history, tmp_path, monkeypatch):
    for variable in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(variable, str(tmp_path))
    (tmp_path / "~b.csv").write_text(HISTORY)
    assert tefter("reconcile", "~/a.csv", "~b.csv", "--output=~/verdict.txt").status == 0
    assert (tmp_path / "verdict.txt").exists()
