import re
from datetime import date
from importlib import import_module

import pytest

from domain.errors import InputError
from domain.events.facts import EVENTS
from domain.terms.assumptions import ASSUMPTIONS
from domain.terms.readings import READINGS
from projections.wording import Language, details, doubts, verdicts
from projections.wording.facts import FACTS

ENGLISH, BOSNIAN = Language("en"), Language("bs")
MODULES = (
    *(f"wording.{name}" for name in ("arithmetic", "causes", "details", "facts", "names")),
    *("wording.asides", "wording.outcomes", "wording.price_keys", "wording.verdicts"),
    *("explanation.events", "explanation.figures", "casefile.phrases"),
)


def phrases():
    for module in MODULES:
        for table in vars(import_module(f"projections.{module}")).values():
            for phrase in table.values() if type(table) is dict else ():
                if type(phrase) is tuple and all(type(each) is str for each in phrase):
                    yield phrase


def test_both_languages_of_a_phrase_give_the_same_values():
    def names(text):
        return {name.removesuffix("_n") for name in re.findall(r"{(\w+)}", text)}

    found = list(phrases())
    assert len(found) > 300
    assert [
        (english, bosnian) for english, bosnian in found if names(english) != names(bosnian)
    ] == []


def test_all_that_the_ledger_can_say_has_bosnian_words():
    assert EVENTS.keys() <= FACTS.keys()
    assert ASSUMPTIONS.keys() == doubts.ASSUMPTIONS_BS.keys()
    assert READINGS.keys() == doubts.READINGS_BS.keys()
    kinds = {name.partition(":")[0] for name in details.DETAILS}
    assert kinds == verdicts.CAUSES.keys() | verdicts.GROUNDS.keys() <= details.DETAILS.keys()


def test_the_dot_of_a_bosnian_date_gives_way_to_the_punctuation_after_it():
    day = BOSNIAN.day(date(2026, 3, 1))
    said = BOSNIAN.say(("", "Od {day}, do {day} i {day}."), day=day)
    assert said == "Od 1. 3. 2026, do 1. 3. 2026. i 1. 3. 2026."


def test_money_has_each_languages_marks_and_loses_no_decimal():
    assert ENGLISH.money(12_345_600) == "1,234.56 KM"
    assert BOSNIAN.money(12_345_678) == "1.234,5678 KM"


@pytest.mark.parametrize(
    ("number", "words"),
    [(1, "1 mjesec"), (2, "2 mjeseca"), (5, "5 mjeseci"), (12, "12 mjeseci"), (24, "24 mjeseca")],
)
def test_bosnian_counts_take_three_forms(number, words):
    assert BOSNIAN.count(number, "month") == words


def test_an_unknown_language_names_the_known_ones():
    with pytest.raises(InputError, match="en or bs"):
        Language("de")
