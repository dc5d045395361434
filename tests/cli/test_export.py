import json
import shutil
from pathlib import Path

import pytest

from tests.commands import finish, start, tefter

DISPUTED = Path(__file__).parents[2] / "examples" / "disputed.csv"


@pytest.mark.parametrize("name", ["facts.csv", "facts.jsonl", "facts.json", "facts.xlsx"])
def test_an_export_named_by_its_ending_reconciles_as_its_source_did(tmp_path, name):
    assert tefter("export", DISPUTED, "--output", tmp_path / name).status == 0
    assert tefter("reconcile", tmp_path / name, "--format", "json").json["overcharged"] == "13.8000"


def test_it_can_be_piped_into_another_command():
    exported = finish(start("export", DISPUTED)).out
    replayed = finish(start("replay", "-", "--format", "json", stdin=-1), exported)
    assert json.loads(replayed.out)["lines"][0]["balance"] == "37.4000"


def test_a_name_that_says_no_format_is_not_guessed_at(tmp_path):
    result = tefter("export", DISPUTED, "--output", tmp_path / "facts.ods")
    assert (result.status, "--format" in result.err, list(tmp_path.iterdir())) == (2, True, [])


def test_it_does_not_write_over_its_own_input(tmp_path):
    source = Path(shutil.copy(DISPUTED, tmp_path))
    assert tefter("export", source, "--output", source).status == 2
    assert source.read_bytes() == DISPUTED.read_bytes()
