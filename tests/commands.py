"""Running the command line: in this process, or as a real one."""

import contextlib
import io
import json
import subprocess
import sys
from typing import NamedTuple

from cli.main import main

COMMAND = [sys.executable, "-m", "cli"]


class Result(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


def tefter(*arguments):
    out, err = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        status = main([str(argument) for argument in arguments])
    return Result(status, out.getvalue(), err.getvalue())


def start(*arguments, **options):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "encoding": "utf-8"}
    return subprocess.Popen([*COMMAND, *map(str, arguments)], **pipes | options)


def finish(process, stdin=None):
    out, err = process.communicate(stdin, timeout=120)
    return Result(process.returncode, out, err)
