import re
from pathlib import Path

from tests.commands import tefter

ROOT = Path(__file__).parents[2]
DISPUTED = ROOT / "examples" / "disputed.csv"
SQL = "SELECT count(*) AS n, sum(difference) AS km FROM differences"


def test_it_answers_from_files_alone_whichever_comes_first():
    for arguments in ((SQL, DISPUTED), (DISPUTED, SQL)):
        result = tefter("query", *arguments, "--format", "json")
        assert result.json == {"rows": [{"n": 4, "km": "13.8000"}]}


def test_two_columns_of_one_name_both_reach_json():
    result = tefter("query", "SELECT 1 AS a, 2 AS a", DISPUTED, "--format", "json")
    assert result.json["rows"] == [{"a": 1, "a_2": 2}]


def test_text_stays_text_in_a_spreadsheet_and_a_terminal():
    sql = "SELECT '=1+1' AS a, -0.5 AS b, char(27) AS c"
    assert "'=1+1,-0.5000" in tefter("query", sql, DISPUTED, "--format", "csv").out
    assert "\x1b" not in tefter("query", sql, DISPUTED).out


def test_a_write_is_bad_input():
    result = tefter("query", "DELETE FROM facts", DISPUTED)
    assert (result.status, "read-only" in result.err) == (2, True)


def test_tables_can_be_rebuilt_and_dropped(tmp_path):
    ledger = ("--ledger", tmp_path / "a.db")
    tefter("import", DISPUTED, *ledger)
    assert "Lines: 1." in tefter("query", "--rebuild", *ledger).err
    assert "deleted" in tefter("query", "--drop", *ledger).err


def test_the_manual_names_every_table():
    manual = (ROOT / "docs" / "query.md").read_text(encoding="utf-8")
    tables = tefter("query", "--tables", "--format", "json").json["tables"]
    assert re.findall(r"(?m)^\| `(\w+)` \|", manual) == [table["name"] for table in tables]
