"""The checkout's own .venv: made on first use, and refreshed when pyproject.toml changes."""

import os
import subprocess
import sys
from collections.abc import Sequence
from hashlib import sha256
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
_VENV = ROOT / ".venv"
_PROGRAMS = _VENV / ("Scripts" if os.name == "nt" else "bin")
_OLDEST_PYTHON = (3, 11)


def program(name: str) -> str:
    return str(_PROGRAMS / name)


def prepare(*, for_tests: bool = False) -> None:
    stamp = _VENV / ("installed-dev" if for_tests else "installed")
    wanted = sha256(str(ROOT).encode() + (ROOT / "pyproject.toml").read_bytes()).hexdigest()
    if stamp.exists() and stamp.read_text() == wanted:
        return
    if sys.version_info < _OLDEST_PYTHON:
        sys.exit(f"tefter needs Python 3.11 or later, and this is {sys.version.split()[0]}.")
    print("Setting up .venv. This happens once, and takes a minute or so.", file=sys.stderr)
    if not any(_PROGRAMS.glob("pip*")):
        _step([sys.executable, "-m", "venv", str(_VENV)], "On Debian, install python3-venv.")
    package = f"{ROOT}[dev]" if for_tests else str(ROOT)
    install = [program("python"), "-m", "pip", "install", "--quiet", "--editable", package]
    _step(install, "Check the network, or delete .venv, and try again.")
    compile_source(program("python"))
    for each in {stamp, _VENV / "installed"}:
        each.write_text(wanted)


def compile_source(python: str) -> None:
    """As an install does. Where Python may not write bytecode, each start would compile anew."""
    packages = ("domain", "projections", "tefter", "cli")
    subprocess.run([python, "-m", "compileall", "-q", *packages], cwd=ROOT, capture_output=True)


def _step(command: Sequence[str], remedy: str) -> None:
    done = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, text=True)
    if done.returncode:
        sys.exit(f"{done.stdout}{done.stderr}\nCould not set up .venv. {remedy}")
