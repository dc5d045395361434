import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from tests.commands import finish, start
from tests.servers import wait_until

pytestmark = pytest.mark.skipif(os.name == "nt", reason="needs POSIX signals")
DISPUTED = Path(__file__).parents[2] / "examples" / "disputed.csv"
ENDLESS = "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) SELECT count(*) FROM n"


def left_after(name, tmp_path, ready, *arguments, **options):
    number = getattr(signal, name)
    process = start(*arguments, env=os.environ | {"TMPDIR": str(tmp_path)}, **options)
    try:
        wait_until(lambda: list(tmp_path.glob(ready)))
        process.send_signal(number)
        result = finish(process)
    finally:
        process.kill()
    assert (result.status, "Traceback" in result.err) == (-number, False)
    return list(tmp_path.iterdir())


def test_sigterm_during_a_query_leaves_no_copy_of_the_records(tmp_path):
    assert left_after("SIGTERM", tmp_path, "*/plain.db", "query", ENDLESS, DISPUTED) == []


def test_sigterm_while_standard_input_is_read_leaves_none(tmp_path):
    reading, writing = os.pipe()
    with os.fdopen(reading, "rb") as source, os.fdopen(writing, "wb", buffering=0) as sink:
        sink.write(DISPUTED.read_bytes())
        assert left_after("SIGTERM", tmp_path, "*/*", "replay", "-", stdin=source) == []


@pytest.mark.parametrize("moment", ["just_before_a_read", "inside_a_finalizer"])
def test_sigterm_is_not_lost_at_an_unlucky_moment(tmp_path, moment):
    command = [sys.executable, "-m", "tests.cli.unlucky_signals", moment, "replay", "-"]
    reading, writing = os.pipe()
    with os.fdopen(reading, "rb") as source, os.fdopen(writing, "wb"):
        result = subprocess.run(
            command,
            stdin=source,
            env=os.environ | {"TMPDIR": str(tmp_path)},
            capture_output=True,
            text=True,
            timeout=60,
        )
    assert (result.returncode, "Traceback" in result.stderr) == (-signal.SIGTERM, False)
    assert list(tmp_path.iterdir()) == []
