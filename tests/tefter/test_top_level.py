import subprocess
import sys

import pytest


def python(folder, *arguments):
    command = [sys.executable, *arguments]
    return subprocess.run(command, cwd=folder, capture_output=True, encoding="utf-8")


@pytest.mark.parametrize("name", ["domain", "projections"])
def test_a_users_module_that_hides_one_of_ours_is_named_on_import(name, tmp_path):
    (tmp_path / f"{name}.py").write_text("")
    error = python(tmp_path, "-c", "import tefter").stderr.splitlines()[-1]
    assert error.startswith("ImportError") and f"{name}.py is found before it. Rename" in error


def test_a_users_cli_stops_the_command_with_a_message_and_leaves_the_library_alone(tmp_path):
    (tmp_path / "cli.py").write_text("from tefter import Ledger; print(Ledger.__name__)")
    done = python(tmp_path, "-m", "tefter", "--help")
    assert done.returncode == 2 and "Traceback" not in done.stderr
    assert "cli.py is found before it. Rename" in done.stderr
    assert python(tmp_path, "cli.py").stdout == "Ledger\n"
