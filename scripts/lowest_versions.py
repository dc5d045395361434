"""Runs the tests of files and databases with the lowest version of each dependency we declare.

python -m scripts.lowest_versions
"""

import subprocess
import sys
import tempfile
import tomllib
from pathlib import Path

from scripts.environment import ROOT

_TESTS = [f"tests/tefter/{name}" for name in ("reading", "store", "exporting", "following")]
_NOT_FOR_TESTS = ("tefter", "mypy", "ruff", "import-linter", "types-")


def main() -> int:
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    lowest = [each.partition(",")[0].replace(">=", "==") for each in project["dependencies"]]
    tools = [e for e in project["optional-dependencies"]["dev"] if not e.startswith(_NOT_FOR_TESTS)]
    with tempfile.TemporaryDirectory() as folder:
        python = str(Path(folder, "bin", "python"))
        subprocess.run([sys.executable, "-m", "venv", folder], check=True)
        install = [python, "-m", "pip", "install", "--quiet", "--editable", str(ROOT)]
        subprocess.run([*install, *lowest, *tools], check=True)
        return subprocess.call([python, "-m", "pytest", "-q", "-n", "2", *_TESTS], cwd=ROOT)


if __name__ == "__main__":
    sys.exit(main())
