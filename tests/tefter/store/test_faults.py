"""Real processes, real databases, and things going wrong under them."""

import os
import signal
import socket
import sqlite3
import stat
from contextlib import closing
from pathlib import Path

import psycopg
import pytest

from scripts import trials
from scripts.population import write_population
from tefter import Ledger, LedgerError
from tests.commands import finish, start, tefter
from tests.ledgers import JUNE, add, states
from tests.servers import new_postgres

SECRET = "Sup3r-tajna"
posix = pytest.mark.skipif(os.name == "nt", reason="needs POSIX signals, limits and modes")


@pytest.fixture(scope="module")
def runner(tmp_path_factory):
    return trials.Trials(tmp_path_factory.mktemp("trials"))


@pytest.fixture
def ledger_file(tmp_path):
    add(str(tmp_path / "ledger.db"), tmp_path, JUNE)
    return tmp_path / "ledger.db"


def is_short(message):
    return message.startswith("error: ") and message.count("\n") == 1


def ends_as_if_undisturbed(runner, location):
    assert tefter("verify", "--ledger", location).status == 0
    assert tefter("import", runner.whole, "--ledger", location).status == 0
    closed = tefter(
        "close", "--through", runner.through, "--prices", "example", "--ledger", location
    )
    return closed.err == "" and trials.contents(location) == runner.expected


@pytest.mark.parametrize("seed", range(len(trials.KINDS)), ids=trials.KINDS)
def test_kills_and_races_lose_and_double_nothing(runner, ledger_location, seed):
    tally = runner.run(seed, ledger_location)
    assert [tally[key] for key in ("lost", "doubled", "failed", "not verified")] == [0] * 4


def test_queries_warn_of_a_killed_import_until_it_is_run_again(runner, ledger_location):
    process = trials.start("import", runner.whole, "--ledger", ledger_location, hold_after=3)
    process.kill()
    process.communicate()
    assert "whole.csv is unfinished" in tefter("replay", "--ledger", ledger_location).err
    assert ends_as_if_undisturbed(runner, ledger_location)


@posix
def test_ctrl_c_leaves_a_sound_ledger(runner, ledger_location):
    process = trials.start("import", runner.whole, "--ledger", ledger_location, hold_after=3)
    process.send_signal(signal.SIGINT)
    message = process.communicate()[1].decode().lstrip()
    assert (process.returncode, is_short(message)) == (130, True)
    assert ends_as_if_undisturbed(runner, ledger_location)


def test_a_reader_sees_one_moment_while_another_process_writes(runner, ledger_location):
    assert tefter("import", runner.parts[0], "--ledger", ledger_location).status == 0
    before = [line["at"] for line in states(ledger_location)]
    with Ledger(ledger_location) as ledger:
        lines = ledger.replay()
        seen = [next(lines)]
        assert finish(start("import", runner.whole, "--ledger", ledger_location)).status == 0
        seen += lines
    assert [line.at.isoformat() for line in seen] == before
    assert [line["at"] for line in states(ledger_location)] != before


def test_a_server_that_restarts_in_the_middle_loses_nothing(runner):
    with closing(new_postgres()) as server:
        location = server.new_database()
        process = trials.start("import", runner.whole, "--ledger", location, hold_after=3)
        server.stop()
        server.start()
        message = process.communicate()[1].decode()
        # Between two transactions the pool may simply connect again.
        assert (process.returncode, is_short(message)) in {(3, True), (0, False)}
        assert ends_as_if_undisturbed(runner, location)


@pytest.mark.parametrize(
    ("address", "status"),
    [
        (f"postgresql://clerk:{SECRET}@127.0.0.1:PORT/ledger", 3),
        (f"postgresql://clerk@127.0.0.1:PORT/ledger?password={SECRET}", 3),
        (f"postgresql://clerk:a@{SECRET}@127.0.0.1:PORT/ledger", 2),
        (f"postgresql://clerk:{SECRET}/x@127.0.0.1:PORT/ledger", 2),
        (f"postgress://clerk:{SECRET}@127.0.0.1:PORT/ledger", 2),
    ],
)
def test_a_server_that_is_not_there_is_named_without_the_password(address, status):
    with socket.socket() as ours:  # bound and not listening, so nothing else can answer there
        ours.bind(("127.0.0.1", 0))
        location = address.replace("PORT", str(ours.getsockname()[1]))
        result = finish(start("replay", "--ledger", location))
    assert (result.status, is_short(result.err)) == (status, True)
    assert SECRET not in result.err + result.out


@posix
def test_a_full_disk_leaves_a_sound_ledger(ledger_file, tmp_path):
    import resource

    def small_disk():
        resource.setrlimit(resource.RLIMIT_FSIZE, (200_000, 200_000))

    write_population(large := tmp_path / "large.csv", 20, 3_000)
    result = finish(start("import", large, "--ledger", ledger_file, preexec_fn=small_disk))
    assert (result.status, is_short(result.err), "full" in result.err) == (3, True, True)
    assert tefter("verify", "--ledger", ledger_file).status == 0
    assert tefter("import", large, "--ledger", ledger_file).out.startswith("3,000 new")


@posix
def test_a_ledger_is_readable_by_its_owner_only(ledger_file, tmp_path):
    assert tefter("copy", tmp_path / "copy.db", "--ledger", ledger_file).status == 0
    assert {stat.S_IMODE(each.stat().st_mode) for each in tmp_path.glob("*.db*")} == {0o600}


def test_a_read_only_file_answers_and_is_not_written(ledger_file):
    ledger_file.chmod(0o400)
    assert "18.73 KM" in tefter("replay", "--ledger", ledger_file).out
    result = tefter("void", "c2", "--ledger", ledger_file)
    assert (result.status, "read-only" in result.err) == (3, True)


def test_the_usual_variables_name_the_database(postgres_location, tmp_path, monkeypatch):
    add(postgres_location, tmp_path, JUNE)
    for key, value in psycopg.conninfo.conninfo_to_dict(postgres_location).items():
        monkeypatch.setenv("PGDATABASE" if key == "dbname" else f"PG{key.upper()}", value)
    monkeypatch.setenv("TEFTER_LEDGER", "postgresql://")
    assert "18.73 KM" in tefter("replay").out


def _foreign_database(path):
    path.unlink()
    with closing(sqlite3.connect(path)) as connection:
        connection.execute("CREATE TABLE recipes (name)")


@pytest.mark.parametrize(
    "damage",
    [
        lambda path: path.write_text("at,line,event\n" * 100),
        lambda path: path.write_bytes(path.read_bytes()[:5000]),
        lambda path: path.write_bytes(path.read_bytes()[:4096].ljust(path.stat().st_size, b"\xaa")),
        _foreign_database,
    ],
    ids=["not a database", "cut short", "overwritten", "another program's"],
)
def test_a_file_that_is_no_sound_ledger_is_refused_and_left_alone(ledger_file, tmp_path, damage):
    damage(ledger_file)
    before = ledger_file.read_bytes()
    for command in (["replay"], ["verify"], ["import", tmp_path / "june.csv"]):
        result = tefter(*command, "--ledger", ledger_file)
        assert (result.status, is_short(result.err)) == (3, True)
    assert ledger_file.read_bytes() == before


def test_a_missing_folder_is_named(tmp_path):
    with pytest.raises(LedgerError, match="folder exists"):
        add(str(Path(tmp_path, "nowhere", "ledger.db")), tmp_path, JUNE)
