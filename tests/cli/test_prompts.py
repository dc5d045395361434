"""A person at a terminal is asked. A script never is."""

import os
import subprocess
from contextlib import suppress

import pytest

from tefter import Ledger
from tests.commands import COMMAND, finish, start
from tests.histories import write_csv
from tests.ledgers import JUNE, add

pty = pytest.importorskip("pty")
# Two started minutes at 0.20, and one minute charged twice.
LISTING = """
    2026-06-02 10:00 call to=061222333 duration=61 charged=0.40
    2026-06-03 10:00 call to=061222333 duration=60 charged=0.40
"""


def at_a_terminal(typed, *arguments):
    ours, theirs = pty.openpty()
    streams = {"stdin": theirs, "stdout": theirs, "stderr": theirs}
    environment = os.environ | {"NO_COLOR": "1", "COLUMNS": "300"}
    with subprocess.Popen([*COMMAND, *map(str, arguments)], env=environment, **streams) as process:
        os.close(theirs)
        os.write(ours, typed.encode())
        shown = b""
        with suppress(OSError):  # the way in which Linux says that the other end has closed
            while more := os.read(ours, 4096):
                shown += more
    os.close(ours)
    return process.returncode, shown.decode()


def test_a_terminal_is_asked_for_the_tariff_and_shown_the_command_for_next_time(tmp_path):
    write_csv(file := tmp_path / "listing.csv", LISTING)
    status, shown = at_a_terminal("xynet\n", "reconcile", file)
    assert (status, "Owed: 0.20 KM" in shown) == (1, True)
    assert f"Next time: tefter reconcile {file} --tariff xynet" in shown


def test_a_script_is_told_of_the_option_and_asked_nothing(tmp_path):
    write_csv(file := tmp_path / "listing.csv", LISTING)
    result = finish(start("reconcile", file, stdin=subprocess.PIPE), "xynet\n")
    assert "--tariff" in result.out + result.err
    assert "Next time" not in result.err and "Owed: 0.20" not in result.out


def test_a_close_into_the_future_asks_first_only_at_a_terminal(tmp_path):
    add(location := str(tmp_path / "ledger.db"), tmp_path, JUNE)
    close = ("close", "--through", "2062-06-30", "--ledger", location)
    status, shown = at_a_terminal("n\n", *close)
    assert status != 0 and "is still to come" in shown
    with Ledger(location) as ledger:
        assert ledger.verify().bookings == 0
        assert finish(start(*close, stdin=subprocess.DEVNULL)).status == 0
        assert ledger.verify().bookings == 4
