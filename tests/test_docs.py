"""The manual is run: each page in a scratch folder of its own, with a copy of examples/.

- A `console` block holds `$ command` lines, each followed by what it prints. A line of `...`
  skips any lines, and `...` inside a line skips any text. With nothing listed, the command only
  has to succeed. It may fail only where its listing shows an `error:`.
- A `python` block is executed, as a doctest if it has `>>>`. A page's blocks share their names.
- A block marked `file=NAME` after its language is saved under that name.
"""

import contextlib
import doctest
import io
import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path
from urllib.parse import unquote

import pytest

from cli.main import main
from tests.tools import require

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^( *)```(\w*)([^\n]*)\n(.*?)^\1```", re.DOTALL | re.MULTILINE)
every_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def commands(block):
    """Each command with the lines listed under it."""
    for part in re.split(r"^\$ ", block, flags=re.MULTILINE)[1:]:
        command, *listed = re.sub(r"\\\n *", "", part).splitlines()
        yield re.sub(r"^scripts/tefter\b", "tefter", command), listed


def run(command):
    """The exit status, and both streams as a terminal would show them."""
    words = shlex.split(command, comments=True)
    if words[0] == "tefter" and not re.search(
        r"[|<>$*;&]", re.sub(r"\"[^\"$]*\"|'.*?'", "", command)
    ):
        screen = io.StringIO()
        with contextlib.redirect_stdout(screen), contextlib.redirect_stderr(screen):
            return main(words[1:]), screen.getvalue()
    if "hledger" in words:
        require("hledger")
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    done = subprocess.run(
        [require("bash"), "-c", command],
        env=os.environ | {"PATH": path},
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        timeout=120,
    )
    return done.returncode, done.stdout


def shows(listed, printed):
    """Whether a listing fits what was printed."""
    lines = [line.rstrip() for line in printed.strip("\n").splitlines()]
    reached = {0}
    for line in "\n".join(listed).strip("\n").splitlines():
        if line.strip() == "...":
            reached = set(range(min(reached, default=len(lines) + 1), len(lines) + 1))
        else:
            pattern = re.compile(".*".join(map(re.escape, line.rstrip().split("..."))))
            reached = {n + 1 for n in reached if n < len(lines) and pattern.fullmatch(lines[n])}
    return len(lines) in reached


def check_console(block):
    for command, listed in commands(block):
        status, printed = run(command)
        report = f"$ {command}\nexit status {status}, and it printed:\n{printed}"
        succeeded = status in (0, 1) if "tefter" in command else status == 0
        if not succeeded and not any("error:" in line for line in listed):
            pytest.fail(report, pytrace=False)
        if any(listed) and not shows(listed, printed):
            pytest.fail("\n".join([report, "but the page says:", *listed]), pytrace=False)


def check_python(block, names, page):
    if ">>>" not in block:
        exec(compile(block, page.name, "exec"), names)
        return
    test, report = doctest.DocTestParser().get_doctest(block, names, page.name, None, 0), []
    runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)
    result = runner.run(test, out=report.append, clear_globs=False)
    names.update(test.globs)
    assert not result.failed, "".join(report)


@every_page
def test_a_pages_commands_print_what_it_says(page, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    names = {"__name__": "manual"}
    for indent, language, marks, block in BLOCK.findall(page.read_text(encoding="utf-8")):
        block = re.sub(f"^{indent}", "", block, flags=re.MULTILINE)
        if file := re.search(r"file=(\S+)", marks):
            Path(file[1]).write_text(block, encoding="utf-8")
        elif language == "console":
            check_console(block)
        elif language == "python":
            check_python(block, names, page)


@every_page
def test_a_pages_links_lead_to_files(page):
    prose = re.sub(r"`[^`\n]*`", "", BLOCK.sub("", page.read_text(encoding="utf-8")))
    targets = re.findall(r"\]\((?!\w+:)([^)#\s]+)", prose)
    assert [each for each in targets if not (page.parent / unquote(each)).exists()] == []


@pytest.mark.parametrize(
    ("listed", "fits"),
    [
        (["one", "two 2", "three"], True),
        (["...", "two ...", "..."], True),
        (["one", "...", "two 2", "three", "..."], True),
        (["one", "three"], False),
        (["one", "two 2"], False),
        (["...", "two 3", "..."], False),
        (["three", "...", "one"], False),
    ],
)
def test_a_listing_must_hold_every_line_that_it_does_not_skip(listed, fits):
    assert shows(listed, "one\ntwo 2\nthree\n") is fits
