"""What a reader of Bosnian sees in the terminal and in a blank price list."""

import re
import tomllib
from datetime import date

import pytest

from cli.terminal.messages import wrapped
from projections.wording import Language
from projections.wording.catalogues import speaking
from tests.commands import tefter
from tests.histories import write_csv


@pytest.mark.parametrize("operator", ["mtel", "eronet", "novotel", "bh"])
def test_a_price_template_has_bosnian_comments_and_the_same_keys(operator):
    english, bosnian = (tefter("prices", "template", operator, "--lang", e) for e in ("en", "bs"))
    assert tomllib.loads(bosnian.out) == tomllib.loads(english.out)
    assert not re.findall(r"\b(?:the|of|and|is|for|with|or)\b", bosnian.out)


def test_a_date_never_breaks_across_lines():
    with speaking("bs"):
        day = Language().day(date(2026, 5, 1))
    for width in range(12, 30):
        assert any("1. 5. 2026." in line for line in wrapped(f"Obnovljeno je dana {day}", width))


def test_a_missing_price_is_named_in_words(tmp_path):
    history = """
    2026-03-01 09:00 activate tariff=optimum-25
    2026-03-07 09:00 call to=063222333 duration=60 charged=0.06
    """
    said = tefter("reconcile", write_csv(tmp_path / "h.csv", history), "--lang", "bs").out
    assert "Cijena nije poznata: Optimum 25 (" in said


@pytest.mark.parametrize(
    ("row", "is_firm"),
    [
        ("2026-03-02 call to=061222333 duration=60 charged=0.40", False),  # a price that we assume
        ("2026-03-02 plan_on item=dopuna-m charged=13", True),
        # A top-up may be missing from the records.
        ("2026-03-02 charge amount=20\n2026-03-03 plan_on item=dopuna-l charged=19", False),
    ],
)
def test_every_reading_is_never_said_of_a_sum_that_rests_on_an_assumption(tmp_path, row, is_firm):
    file = write_csv(tmp_path / "h.csv", f"2026-03-01 activate tariff=standardica amount=30\n{row}")
    said = tefter("reconcile", file, "--whole").out
    assert ("Owed: " in said, "under every reading" in said) == (True, is_firm)
