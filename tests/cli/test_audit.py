import csv
import io
from pathlib import Path

from tests.commands import tefter
from tests.histories import write_csv

DISPUTED = Path(__file__).parents[2] / "examples" / "disputed.csv"


def test_it_exits_with_one_and_names_the_amount_when_something_is_found():
    result = tefter("audit", DISPUTED)
    assert result.status == 1
    assert "Owed 13.80" in " ".join(result.out.split())


def test_it_exits_with_zero_and_says_when_there_was_nothing_to_check(tmp_path):
    result = tefter("audit", write_csv(tmp_path / "h.csv", "2026-06-01 activate tariff=xynet"))
    assert result.status == 0
    assert "no figures of the operator's" in result.out


def test_json_has_money_as_strings():
    found = tefter("audit", DISPUTED, "--month", "2026-06", "--format", "json").json
    assert (found["overcharged"], found["worst_lines"][0]["differences"]) == ("0.8000", 2)


def test_csv_has_a_row_for_each_case():
    rows = csv.DictReader(io.StringIO(tefter("audit", DISPUTED, "--format", "csv").out))
    assert [row["overcharged"] for row in rows] == ["12.0000", "1.0000", "0.6000", "0.2000"]


def test_a_list_by_itself_is_whole_and_safe_in_a_spreadsheet(tmp_path):
    history = "\n".join(
        f"2026-06-01 activate tariff=optimum-25 holder==1+1 line=0631000{n}" for n in range(10, 22)
    )
    path = write_csv(tmp_path / "h.csv", history)
    assert "Worst lines (10 of 12)" in tefter("audit", path).out
    listed = tefter("audit", path, "--list", "lines", "--format", "csv").out
    assert [row["holder"] for row in csv.DictReader(io.StringIO(listed))] == ["'=1+1"] * 12


def test_every_section_is_printed(tmp_path):
    history = """
        2026-03-01 activate tariff=ekstra-15 line=063123456
        2026-03-01 commit months=12 subsidy=240 line=063123456
        2027-02-01 activate tariff=mreza-s line=067123456
        2027-02-02 data volume=25MB roaming=DE line=067123456
        2027-02-01 activate tariff=bh-prepaid line=061123456
        2027-02-02 mton_gift item=SEVDA line=061123456
    """
    path = write_csv(tmp_path / "h.csv", history)
    out = " ".join(tefter("audit", path, "--prices", "example", "--at", "2027-02-14").out.split())
    assert "063 123 456 Ekstra Plan 15 14 Feb 2027 1 Mar 2027 15 8.78 made-up prices" in out
    assert "base 150.00 125.00 83 made-up prices" in out
    assert "SEVDA no giver is named" in out
