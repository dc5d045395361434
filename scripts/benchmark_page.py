"""The benchmark's part on `tefter serve`: how long its pages take on a ledger of 1,000 lines."""

import re
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from html import unescape
from pathlib import Path
from statistics import median
from urllib.parse import urlencode
from urllib.request import HTTPCookieProcessor, ProxyHandler, Request, build_opener

import click

from scripts.environment import ROOT
from scripts.population import Shape, write_population
from scripts.timing import apart, judge, tefter

_LINES, _FACTS, _LINES_TRIED = 1_000, 325_000, 20
_PAGES = {
    "state": "",
    "history": "/history",
    "bill": "/bill",
    "why": "/why",
    "what if": "/whatif",
    "verdict": "/check",
}
_QUESTION = re.compile(r'name="question" value="([^"]+)"')

Visit = Callable[[str, dict[str, str] | None], str]


@contextmanager
def _served(ledger: Path) -> Iterator[Visit]:
    command = [sys.executable, "-m", "cli", "serve", "--no-browser", "--ledger", str(ledger)]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
    with subprocess.Popen(command, cwd=ROOT, text=True, **pipes) as server:  # type: ignore[call-overload]
        try:
            address = server.stdout.readline().strip()
            origin, browser = (
                address.partition("/?")[0],
                build_opener(ProxyHandler({}), HTTPCookieProcessor()),
            )
            browser.open(address).close()

            def visit(path: str, form: dict[str, str] | None) -> str:
                data = None if form is None else urlencode(form).encode()
                with browser.open(Request(origin + path, data, {"Origin": origin})) as response:
                    return str(response.read().decode())

            yield visit
        finally:
            server.terminate()


def _milliseconds(visit: Visit, path: str, form: dict[str, str] | None = None) -> float:
    began = time.perf_counter()
    visit(path, form)
    return (time.perf_counter() - began) * 1000


def _answer(visit: Visit, path: str, key: str, reply: str) -> float:
    """From the click to the new verdict. The answer is then taken back."""
    taken = _milliseconds(visit, path, {"question": key, "reply": reply})
    if f'name="take_back" value="{key}"' not in unescape(visit(path, None)):
        raise click.ClickException(f"The answer to {key} on {path} was not kept.")
    visit(path, {"take_back": key})
    return taken


def _judge(what: str, each_line: list[float], most: int) -> None:
    judge(
        f"ms for {what}: worst of {len(each_line)} (median {median(each_line):.0f})",
        max(each_line),
        most=most,
    )


def page(folder: Path, repeats: int) -> None:
    """Half of the lines have partial records, and all have faults."""
    file, ledger = folder / "facts.csv", folder / "ledger.db"
    apart(write_population, file, _LINES, _FACTS, Shape(partial_share=0.5))
    tefter(ledger, "prices", "add", "example")
    tefter(ledger, "import", file)
    with file.open(encoding="utf-8") as rows:
        numbers = sorted({row.split(",")[1] for row in rows} - {"line"})
    lines = [f"/lines/{each}" for each in numbers[:: _LINES // _LINES_TRIED - 1][:_LINES_TRIED]]
    with _served(ledger) as visit:
        for name, path in _PAGES.items():
            times = [min(_milliseconds(visit, e + path) for _ in range(repeats)) for e in lines]
            _judge(f"a line's {name}", times, 300)
        asked = [
            (f"{line}/check", unescape(key))
            for line in lines
            for key in _QUESTION.findall(visit(f"{line}/check", None))[:1]
        ]
        for reply in ("yes", "no"):
            times = [min(_answer(visit, *each, reply) for _ in range(repeats)) for each in asked]
            _judge(f"answering {reply}", times, 1000)
