"""What a person sees on a terminal."""

import io
import re
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path

import pytest

from cli.main import COMMANDS, main
from cli.terminal.output import Output
from tests.commands import tefter

EXAMPLES = Path(__file__).parents[2] / "examples"
DISPUTED, CONTRACT, LIMIT = (EXAMPLES / f"{name}.csv" for name in ("disputed", "contract", "limit"))


class Terminal(io.StringIO):
    def isatty(self):
        return True


@pytest.fixture
def screen(monkeypatch):
    def show(columns, *arguments):
        monkeypatch.setenv("COLUMNS", str(columns))
        monkeypatch.setenv("NO_COLOR", "1")
        terminal = Terminal()
        with redirect_stdout(terminal), redirect_stderr(terminal):
            main([str(argument) for argument in arguments])
        return terminal.getvalue()

    return show


@pytest.mark.parametrize("columns", [80, 120])
@pytest.mark.parametrize("arguments", [
    ["history", DISPUTED], ["history", CONTRACT, "--prices", "example"],
    ["bill", CONTRACT, "--prices", "example"], ["replay", DISPUTED, "--events"],
    ["audit", DISPUTED, CONTRACT, LIMIT, "--prices", "example"],
    ["compare", DISPUTED, EXAMPLES / "phone-log.xml", "--line", "065123456"],
    ["whatif", DISPUTED, "--without", "disputed.csv:9"], ["replay", DISPUTED, "--reading", "a=b"],
])  # fmt: skip
def test_no_line_is_wider_than_the_terminal(screen, columns, arguments):
    assert columns // 2 < max(map(len, screen(columns, *arguments).splitlines())) <= columns


def test_a_narrow_history_loses_no_word_or_figure(screen):
    def words(text):
        return set(re.findall(r"[\w.]+", text))

    assert words(screen(80, "history", DISPUTED)) == words(tefter("history", DISPUTED).out)


def test_amounts_line_up_on_the_decimal_point():
    text = io.StringIO()
    Output("text", text).table(["KM", ""], [["12.10", "a"], ["-0.0026", "b"]], right=["KM"])
    assert text.getvalue().splitlines() == ["     KM", "12.10    a", "-0.0026  b"]


@pytest.mark.parametrize("command", sorted(set(COMMANDS) - {"import"}))
def test_only_imports_help_describes_the_options_for_reading_files(command):
    assert "windows-1250" not in tefter(command, "--help").out
    assert "windows-1250" in tefter("help", "import").out
