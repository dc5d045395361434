"""What holds for every command."""

import csv
import io
import os
import subprocess

import pytest

from cli.main import COMMANDS
from scripts.population import write_population
from tefter import __version__
from tests.commands import finish, start, tefter
from tests.histories import write_csv
from tests.ledgers import JUNE

QUERIES = ("replay", "history", "bill", "explain", "reconcile", "whatif", "audit", "export")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_csv(tmp_path / "june.csv", JUNE)
    return tmp_path


@pytest.mark.parametrize("command", COMMANDS)
def test_every_commands_help_has_an_example(command):
    result = tefter(command, "--help")
    assert result.status == 0
    assert f"tefter {command}" in result.out.partition("Example")[2]


def test_the_version_is_shown():
    assert tefter("--version").out == f"tefter {__version__}\n"


def test_a_mistyped_command_suggests_the_nearest():
    result = tefter("reconcil")
    assert (result.status, "reconcile" in result.err) == (2, True)


def test_a_shell_can_complete_a_command():
    words = {"_TEFTER_COMPLETE": "bash_complete", "COMP_WORDS": "tefter reco", "COMP_CWORD": "1"}
    assert finish(start(env=os.environ | words)).out.split() == ["plain,record", "plain,reconcile"]
    assert "_TEFTER_COMPLETE" in tefter("completion", "bash").out


@pytest.mark.parametrize("command", [*QUERIES, "verify"])
def test_a_query_never_creates_a_ledger(command, folder):
    result = tefter(command)
    assert (result.status, "There is no ledger" in result.err) == (3, True)
    assert [path.name for path in folder.iterdir()] == ["june.csv"]


@pytest.mark.parametrize("command", QUERIES)
def test_a_query_works_on_files_alone_with_no_colour_in_a_pipe(command, folder):
    result = tefter(command, "june.csv")
    assert (result.status, bool(result.out), "\x1b" in result.out) == (0, True, False)
    assert [path.name for path in folder.iterdir()] == ["june.csv"]


@pytest.mark.parametrize(
    "option",
    [
        ("--at", "yesterday-ish"),
        ("--at", "1889-01-01"),
        ("--line", "not a number"),
        ("--line", "066999888"),
        ("--prices", "missing.toml"),
        ("--reading", "plan_expiry"),
        ("--reading", "plan_expiry=never"),
        ("--tariff", "standardika"),
        ("--balance", "10"),
        ("--workers", "0"),
        ("--output", "june.csv"),
        ("--output", "no/such/folder.txt"),
    ],
    ids=" ".join,
)
def test_a_bad_option_is_one_clear_error(option):
    result = tefter("replay", "june.csv", *option)
    assert (result.status, result.out, result.err.count("error: ")) == (2, "", 1)


@pytest.mark.parametrize(
    "command", ["history", "dispute", "reconcile", "compare", "whatif", "audit"]
)
def test_a_period_that_ends_before_it_begins_is_refused(command):
    result = tefter(command, "june.csv", "--from", "2026-06-04", "--to", "2026-06-02")
    assert (result.status, "Swap --from and --to" in result.err) == (2, True)


def test_standard_input_is_imported(folder):
    with (folder / "june.csv").open() as file:
        assert finish(start("import", "-", stdin=file)).out == "6 new, 0 repeated, 0 bad.\n"
    assert tefter("replay", "--format", "json").json["lines"][0]["balance"] == "18.7300"


def test_skipped_rows_go_to_a_file_that_is_named(folder):
    write_csv(folder / "bad.csv", JUNE + "2026-06-06  topup amount=lots")
    assert tefter("import", "bad.csv").status == 2
    result = tefter("import", "bad.csv", "--skip-bad")
    assert (result.status, "6 new, 0 repeated, 1 bad." in result.out) == (0, True)
    assert "bad.rejects.csv" in result.out
    assert "lots" in (folder / "bad.rejects.csv").read_text()


def test_record_takes_columns_in_either_form():
    when = ("--line", "065123456", "--at", "2026-06-01 09:00")
    assert tefter("record", "activate", *when, "tariff=xynet").status == 0
    assert tefter("record", "topup", *when, "--amount", "5").status == 0
    assert tefter("record", "topup", *when, "amount=five").status == 2
    assert tefter("replay", "--format", "json").json["lines"][0]["balance"] == "5.0000"


def test_a_closed_pipe_is_no_error_to_read(folder):
    write_population(folder / "many.csv", 20, 3_000)
    process = start("replay", "many.csv", "--events", stdin=subprocess.DEVNULL)
    process.stdout.readline()
    process.stdout.close()
    assert (process.stderr.read(), process.wait()) == ("", 141)
    process.stderr.close()


def test_a_holders_name_stays_text_in_a_terminal_and_a_spreadsheet(folder):
    history = "2026-06-01 09:00  activate tariff=xynet holder==1+1\u202e\x9b2J"
    write_csv(folder / "odd.csv", history)
    assert tefter("replay", "odd.csv").out.replace("\n", "").isprintable()
    [row] = csv.DictReader(io.StringIO(tefter("replay", "odd.csv", "--format", "csv").out))
    assert row["holder"].startswith("'=1+1")


def test_a_total_that_lacks_a_price_does_not_look_complete(folder):
    write_csv(folder / "far.csv", JUNE + "2026-06-06 10:00  call to=+4915112345678 duration=60")
    assert "incomplete" in tefter("replay", "far.csv").out
    assert "made up" in tefter("replay", "far.csv", "--prices", "example").out
