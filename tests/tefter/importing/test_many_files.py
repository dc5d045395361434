"""A folder, a pattern or a zip stands for its files, in every command."""

import zipfile
from pathlib import Path

import pytest

from tefter.reading import limits
from tests.commands import tefter

LINE = ("--line", "065123456", "--tariff", "standardica", "--balance", "10")
MAY = "at,event,to,duration,charged\n2026-05-04 08:10,call,061222333,125,0.80\n"  # 0.60 is due
JUNE = "Datum;Usluga;Pozvani broj;Iznos (KM)\n4.6.2026. 12:41;SMS poruka;065/987-654;0,07\n"
SWITCH = "t,who,len\n2026-06-05 10:00,061222333,1\n"
LAYOUT = """timezone = "UTC"
[columns]
at = "t"
to = "who"
duration = "len"
[constants]
event = "call"
[units]
duration = "minutes"
"""


@pytest.fixture(autouse=True)
def bills(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write({"bills/may.csv": MAY, "bills/later/june.csv": JUNE})
    pack("months.zip", {"may.csv": MAY, "later/june.csv": JUNE, "__MACOSX/._may.csv": "\0"})


def write(files):
    for name, text in files.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text(text, encoding="utf-8")


def pack(name, files):
    with zipfile.ZipFile(name, "w", zipfile.ZIP_DEFLATED) as archive:
        for member, text in files.items():
            archive.writestr(member, text)


def balance(*arguments):
    return tefter("replay", *arguments, *LINE, "--format", "json").json["lines"][0]["balance"]


@pytest.mark.parametrize(
    "given", ["bills", "bills/", "bills/**/*.csv", "bills/*", "months.zip", "*.zip"]
)
def test_it_replays_as_its_files_do(given):
    assert balance(given) == "9.3300"


@pytest.mark.parametrize("given", ["bills", "bills/*", "months.zip"])
def test_every_kind_of_command_takes_it(given):
    assert tefter("audit", given, *LINE, "--format", "json").json["overcharged"] == "0.2000"
    assert "0.60" in tefter("explain", given, "2026-05-04", *LINE).out
    assert tefter("import", given, *LINE, "--format", "json").json["new"] == 2


def test_a_record_from_a_zip_names_the_zip_and_its_own_file():
    found = tefter("reconcile", "months.zip", *LINE, "--format", "json").json
    assert found["differences"][0]["source"] == "months.zip/may.csv:2"


def test_files_of_one_name_keep_their_folders_and_a_record_in_both_counts_once():
    write({"bills/later/may.csv": MAY})
    report = tefter("import", "bills", *LINE, "--format", "json").json
    assert [file["name"] for file in report["files"]] == ["june.csv", "later/may.csv", "may.csv"]
    assert (report["new"], report["repeated"]) == (2, 1)


def test_what_holds_no_records_is_named_and_a_systems_litter_is_not():
    write({"bills/photo.jpg": "x", "bills/.DS_Store": "x", "bills/~$may.xlsx": "x"})
    result = tefter("replay", "bills", *LINE)
    assert (result.status, "not read: photo.jpg\n" in result.err) == (0, True)


def test_a_table_in_a_folder_that_cannot_be_read_stops_the_import():
    write({"bills/switch.csv": SWITCH})
    result = tefter("import", "bills", *LINE)
    assert (result.status, "switch.csv" in result.err) == (2, True)


@pytest.mark.parametrize("given", ["empty", "bills/*.pdf"])
def test_finding_no_file_is_an_error(given):
    Path("empty").mkdir()
    result = tefter("replay", given, *LINE)
    assert (result.status, f"{given}: there is no file" in result.err) == (2, True)


def test_a_file_whose_name_looks_like_a_pattern_is_that_file():
    write({"may [1].csv": MAY})
    assert balance("may [1].csv") == "9.4000"


def test_a_zip_writes_nothing_where_its_names_point():
    pack("odd.zip", {"../out.csv": MAY, "june.csv": JUNE})
    assert balance("odd.zip") == "9.3300"
    assert not list(Path("..").glob("out.csv"))


def test_the_files_of_a_zip_share_one_limit(monkeypatch):
    monkeypatch.setattr(limits, "UNPACKED_BYTES", limits.MB)
    pack("big.zip", {f"{number}.csv": "\n" * (limits.MB // 2) for number in range(3)})
    assert "larger than the limit" in tefter("replay", "big.zip", *LINE).err


@pytest.mark.parametrize("given", [("bills",), ("bills/switch.csv", "months.zip")])
def test_a_layout_and_its_units_are_not_forced_on_a_file_that_is_recognised(given):
    write({"bills/switch.csv": SWITCH, "my.toml": LAYOUT})
    assert balance(*given, "--layout", "my.toml") == "9.1300"


def test_a_layout_holds_for_recognised_files_that_have_its_columns_if_none_needs_it():
    calls = "Datum;Broj;Trajanje\n5.6.2026. 10:00;061222333;2\n"
    layout = LAYOUT.replace('"t"', '"Datum"').replace("who", "Broj").replace('"len"', '"Trajanje"')
    write({"calls.csv": calls, "my.toml": layout})
    assert balance("calls.csv", "bills", "--layout", "my.toml") == "8.9300"


def test_a_layout_that_fits_no_file_is_an_error():
    write({"my.toml": LAYOUT})
    assert tefter("replay", "bills", "--layout", "my.toml", *LINE).status == 2
