"""`terms`, `prices` and `plays`."""

import csv

import pytest

from tests.commands import tefter
from tests.histories import write_csv

OWN = 'source = "Cjenik 2026"\nfrom = 2026-06-01\ntariffs.standardica.sms.mobile = "0,09"\n'
TONES = """
2026-01-01 activate tariff=bh-prepaid amount=50
2026-01-10 mton "text=TMGDM 062222333"
2026-02-10 mton text=SEVDA
2026-02-11 mton "text=EMINA Mama"
"""


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def clauses(*words):
    return [each["clause"] for each in tefter("terms", *words, "--format", "json").json["clauses"]]


def sms_prices(*options):
    figures = tefter("prices", "standardica", "--format", "json", *options).json["figures"]
    keys = ("price", "source", "first_day", "last_day")
    return [tuple(each[key] for key in keys) for each in figures if each["key"] == "sms.mobile"]


def test_terms_lists_all_five_texts_or_what_is_asked_for(tmp_path):
    assert len(clauses()) == 26 + 21 + 22 + 20 + 17
    assert len(clauses("eronet")) == 21 + 22
    assert clauses("Dopuna", "1") == ["dopuna 1"]
    assert clauses("[dopuna prices 2]") == ["dopuna prices 2"]
    assert clauses("debt_outstanding") == ["optimum 2"]
    assert not list(tmp_path.iterdir())


def test_terms_shows_a_clauses_readings_with_the_default():
    assert "same_time (default)" in tefter("terms", "dopuna", "11").out
    rows = csv.DictReader(tefter("terms", "--readings", "--format", "csv").out.splitlines())
    assert len({row["name"] for row in rows if row["kind"] == "reading"}) == 18


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (("terms", "mton", "18"), "1 to 17"),
        (("terms", "novotell"), '"novotel"'),
        (("prices", "extra-15"), '"ekstra-15"'),
        (("prices", "template", "eronett"), '"eronet"'),
        (("prices", "check", "none.toml"), "none.toml"),
    ],
)
def test_a_wrong_name_gets_a_remedy(arguments, said):
    result = tefter(*arguments)
    assert (result.status, result.out) == (2, "")
    assert said in result.err


def test_bare_prices_shows_the_published_figures_and_makes_no_ledger(tmp_path):
    assert "Mtel, Dopuna price list, part 2" in tefter("prices").out
    assert not list(tmp_path.iterdir())
    assert tefter("prices", "--ledger", "none.db").status == 3


def test_made_up_prices_are_called_so_in_every_format():
    for form in ("text", "json", "csv"):
        result = tefter("prices", "mton", "--prices", "example", "--format", form)
        assert "which are made up" in result.out + result.err


def test_an_added_list_holds_from_its_date_and_since_it_was_known(tmp_path, ledger_location):
    (tmp_path / "own.toml").write_text(OWN)
    ledger = ("--ledger", ledger_location)
    assert "Added" in tefter("prices", "add", "own.toml", *ledger).out
    assert "already" in tefter("prices", "add", "own.toml", *ledger).out
    old = ("0.07", "Mtel, Dopuna price list, part 2", None, "2026-05-31")
    new = ("0.09", "Cjenik 2026", "2026-06-01", None)
    assert sms_prices(*ledger) == [old, new]
    assert sms_prices(*ledger, "--at", "2026-05-31") == [old]
    assert sms_prices(*ledger, "--at", "2026-06-01") == [new]
    assert sms_prices(*ledger, "--known-at", "2020-01-01") == [(*old[:3], None)]


@pytest.mark.parametrize("text", ["tariffs.nosuch.data = 1", 'mton.fee = ""'])
def test_a_bad_or_blank_list_is_not_added(tmp_path, text):
    (tmp_path / "own.toml").write_text(text)
    assert tefter("prices", "add", "own.toml").status == 2
    assert not (tmp_path / "tefter.db").exists()


def test_a_partly_filled_template_prices_a_bill_and_is_never_overwritten(tmp_path):
    assert tefter("prices", "template", "HT Eronet", "--output", "own.toml").status == 0
    path = tmp_path / "own.toml"
    path.write_text(path.read_text().replace('minimum = ""', 'minimum = "12,87"', 1))
    assert tefter("prices", "template", "eronet", "--output", "own.toml").status == 2
    found = tefter("prices", "check", "own.toml", "--format", "json").json
    assert [each["price"] for each in found["figures"]] == ["12.87"]
    assert "tariffs.ekstra-11.call.bih" in found["unknown"]
    history = write_csv(tmp_path / "h.csv", "2026-06-01 open tariff=ekstra-11")
    result = tefter("replay", history, "--prices", path, "--at", "2026-07-01", "--format", "json")
    assert result.json["lines"][0]["bills"][0]["total"] == "12.87"


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("tariffs.ekstra-15.call.bih = 18", "write 0.18"),
        ("tariffs.ekstra-15.call.bih = 0.18", "60+60 is assumed"),
        ("tariffs.standardica.sms.bih = 0.09", "sms.mobile"),
        ("mton.fee = 1", "names no source"),
    ],
)
def test_check_warns_of_likely_slips(tmp_path, text, warning):
    (tmp_path / "own.toml").write_text(text)
    warnings = tefter("prices", "check", "own.toml", "--format", "json").json["warnings"]
    assert any(warning in each for each in warnings)


@pytest.mark.parametrize(
    ("options", "plays", "melodies", "doubts"),
    [
        (("--caller", "+387 62 222 333"), "assigned", ["TMGDM"], 0),
        (("--caller", "mama"), "assigned", ["EMINA"], 0),
        (("--caller", "065111222"), "base", ["SEVDA"], 1),
        (("--at", "2026-09-01"), "default", [], 0),
        (("--at", "2026-01-05"), "nothing", [], 0),
    ],
)
def test_plays_says_what_a_caller_hears(tmp_path, options, plays, melodies, doubts):
    ask = ("plays", write_csv(tmp_path / "h.csv", TONES), "--prices", "example", *options)
    found = tefter(*ask, "--format", "json").json
    assert (found["plays"], list(found["melodies"])) == (plays, melodies)
    assert sum("MAMA" in each for each in found["caveats"]) == doubts
    assert f"[{found['clause']}]" in " ".join(tefter(*ask).out.split())


def test_plays_says_when_the_answer_rests_on_prices(tmp_path):
    history = write_csv(tmp_path / "h.csv", TONES)
    assert "every fee" in " ".join(tefter("plays", history).out.split())
    assert "made up" in tefter("plays", history, "--prices", "example").out
