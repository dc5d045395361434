"""A program written against a release keeps working: the surface may grow, and never shrinks."""

import pytest

from tests.released import surface

RELEASED = (surface.HERE / "released.txt").read_text(encoding="utf-8").splitlines()


@pytest.mark.parametrize(
    ("kinds", "offered"),
    [
        (("command", "option", "argument"), surface.command_line),
        (("status", "key"), surface.json_keys),
        (("name",), surface.python_names),
    ],
    ids=["commands and options", "exit codes and JSON keys", "Python names"],
)
def test_all_that_was_released_is_still_offered(kinds, offered):
    released = {line for line in RELEASED if line.startswith(kinds)}
    assert released
    assert sorted(released - set(offered())) == []
