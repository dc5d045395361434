"""One SQLite file, its owner, and a user who may only read it."""

import shutil
import sqlite3
import subprocess
import sys
import tempfile
from contextlib import closing
from decimal import Decimal
from pathlib import Path

import pytest

from tefter import Ledger
from tests.commands import tefter
from tests.ledgers import JUNE, add, execute

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX users and links")

# Prints the balance for each line of input, on one Ledger that stays open.
READER = """
import os, sys
from tefter import Ledger

with Ledger(sys.argv[1]) as ledger:  # another user may be unable to import what this does
    ledger.line()
if os.geteuid() == 0:
    os.setgid(65534), os.setuid(65534)
else:  # there is no other user to become
    os.access = lambda path, mode: not mode & os.W_OK
with Ledger(sys.argv[1], on_warning=lambda text: None) as ledger:
    for _ in sys.stdin:
        print(ledger.line().balance, flush=True)
"""


@pytest.fixture
def ledger_file():
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        add(str(folder / "ledger.db"), folder, JUNE)
        folder.chmod(0o755)
        (folder / "ledger.db").chmod(0o644)
        yield folder / "ledger.db"


class Reader:
    def __init__(self, path):
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
        self._process = subprocess.Popen([sys.executable, "-c", READER, path], **pipes)

    def ask(self, times=1):
        print("\n" * (times - 1), file=self._process.stdin, flush=True)

    def answer(self):
        return Decimal(self._process.stdout.readline())

    def balance(self):
        self.ask()
        return self.answer()

    def close(self):
        self._process.communicate(timeout=60)


def top_up(ledger, number):
    ledger.record(event="topup", line="065123456", at="2026-06-20", amount=1, id=f"n{number}")


@pytest.mark.parametrize("through_a_link", [False, True])
def test_a_reader_sees_each_thing_that_the_owner_writes(ledger_file, through_a_link):
    path = ledger_file.with_name("link.db") if through_a_link else ledger_file
    if through_a_link:
        path.symlink_to(ledger_file)
    with closing(Reader(path)) as reader:
        assert reader.balance() == Decimal("18.73")
        with Ledger(ledger_file) as owner:
            top_up(owner, 1)
            assert ledger_file.with_name("ledger.db-wal").stat().st_size
            assert reader.balance() == Decimal("19.73")
        with Ledger(ledger_file) as owner:
            top_up(owner, 2)
        assert reader.balance() == Decimal("20.73")
    assert not list(ledger_file.parent.glob("link.db-*"))


def test_a_reader_meets_no_damage_while_the_owner_comes_and_goes(ledger_file):
    with closing(Reader(ledger_file)) as reader:
        seen = [reader.balance()]
        for number in range(40):
            reader.ask(times=8)
            with Ledger(ledger_file) as owner:
                top_up(owner, number)
            seen += [reader.answer() for _ in range(8)]
        assert reader.balance() == Decimal("58.73")
    assert seen == sorted(seen)


def test_copy_takes_the_events_that_cp_leaves_in_the_wal(ledger_file, tmp_path):
    with Ledger(ledger_file) as owner:
        top_up(owner, 1)
        assert tefter("copy", tmp_path / "copy.db", "--ledger", ledger_file).status == 0
        shutil.copyfile(ledger_file, tmp_path / "cp.db")
    assert "19.73 KM" in tefter("replay", "--ledger", tmp_path / "copy.db").out
    assert "18.73 KM" in tefter("replay", "--ledger", tmp_path / "cp.db").out


@pytest.mark.parametrize(
    "change",
    [
        "INSERT OR REPLACE INTO {events} SELECT originator_id, originator_version, 'x', state "
        "FROM {events} WHERE rowid = 3",
        "REPLACE INTO {events} (rowid, originator_id, originator_version, topic, state) "
        "VALUES (3, 'other', 1, 'x', x'00')",
    ],
    ids=["by its stream and version", "by its position"],
)
def test_replace_cannot_change_an_event(ledger_file, change):
    with pytest.raises(sqlite3.IntegrityError, match="immutable"):
        execute(str(ledger_file), change)


def test_an_older_ledger_gets_that_guard_with_its_next_event(tmp_path):
    path = shutil.copyfile(Path(__file__).with_name("format-1.db"), tmp_path / "old.db")
    with Ledger(path) as ledger:
        ledger.record(event="activate", line="066000111", at="2026-06-20", tariff="standardica")
    with pytest.raises(sqlite3.IntegrityError, match="immutable"):
        execute(str(path), "REPLACE INTO {events} SELECT * FROM {events}")
