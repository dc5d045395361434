"""Timing whole processes for the benchmark. Linux or macOS."""

import os
import shlex
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import NamedTuple, TypeVar

import click

from scripts.environment import ROOT

_T = TypeVar("_T")
_FIND_SOMETHING = {"audit", "reconcile"}  # and then end with status 1


class Cost(NamedTuple):
    seconds: float
    megabytes: float


def timed(*command: object, source: Path = ROOT) -> Cost:
    words, quiet, began = list(map(str, command)), subprocess.DEVNULL, time.perf_counter()
    process = subprocess.Popen(words, cwd=source, stdout=quiet, stderr=quiet)
    _, status, usage = os.wait4(process.pid, 0)
    seconds = time.perf_counter() - began
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode not in ((0,) if _FIND_SOMETHING.isdisjoint(words) else (0, 1)):
        raise click.ClickException(f"Status {process.returncode} from {shlex.join(words)}")
    return Cost(seconds, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10))


def tefter(ledger: object, *arguments: object, source: Path = ROOT) -> Cost:
    return timed(sys.executable, "-m", "cli", *arguments, "--ledger", ledger, source=source)


def apart(work: Callable[..., _T], *arguments: object) -> _T:
    """Do it in another process, since a child's peak memory starts from this one's."""
    with ProcessPoolExecutor(1) as executor:
        return executor.submit(work, *arguments).result()


def quickest(rounds: Sequence[dict[str, Cost]]) -> dict[str, float]:
    """A busy machine only ever adds time."""
    return {name: min(each[name].seconds for each in rounds) for name in rounds[0]}


def judge(what: str, figure: float, *, least: float = 0, most: float = 0) -> None:
    met = figure >= least if least else figure <= most
    target = f"at least {least:g}" if least else f"at most {most:g}"
    click.echo(f"  {what:<58}{figure:>8.2f}  {target:<14}{'met' if met else 'MISSED'}")
