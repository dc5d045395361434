import ast
from datetime import date

import pytest

from domain.errors import InputError
from domain.events.enums import Basis, Event, Free, Kind, Point, Presumed
from domain.events.facts import EVENTS
from domain.translation import tr
from projections.wording import Language, verdicts
from projections.wording.arithmetic import FREE
from projections.wording.catalogues import speaking
from projections.wording.cause_details import DETAILS
from projections.wording.fact_words import FACTS
from projections.wording.labels import BASES
from projections.wording.outcome_words import OBJECTIONS, OUTCOMES
from scripts.source_messages import source_files

WORDS = Language()


@pytest.fixture
def bosnian():
    with speaking("bs"):
        yield


def test_every_fact_cause_and_ground_has_words():
    assert EVENTS.keys() <= FACTS.keys()
    kinds = {name.partition(":")[0] for name in DETAILS}
    assert kinds == verdicts.CAUSES.keys() | verdicts.GROUNDS.keys() <= DETAILS.keys()


@pytest.mark.usefixtures("bosnian")
def test_the_dot_of_a_bosnian_date_gives_way_to_the_punctuation_after_it():
    said = tr("Od {day}, do {day} i {day}.", day=WORDS.day(date(2026, 3, 1)))
    assert said.replace("\xa0", " ") == "Od 1. 3. 2026, do 1. 3. 2026. i 1. 3. 2026."


def test_money_has_each_languages_marks_and_loses_no_decimal():
    assert WORDS.money(12_345_600) == "1,234.56 KM"
    with speaking("bs"):
        assert WORDS.money(12_345_678) == "1.234,5678 KM"


@pytest.mark.usefixtures("bosnian")
@pytest.mark.parametrize(
    ("number", "words"),
    [(1, "1 mjesec"), (2, "2 mjeseca"), (5, "5 mjeseci"), (12, "12 mjeseci"), (24, "24 mjeseca")],
)
def test_bosnian_counts_take_three_forms(number, words):
    assert WORDS.count(number, "month") == words


def test_an_unknown_language_names_the_known_ones():
    with pytest.raises(InputError, match="en or bs"):
        speaking("de")


def test_every_outcome_and_every_kind_of_one_has_words():
    worded = {part for key in OUTCOMES for part in key.split(":")[:2]} | OBJECTIONS.keys()
    assert {*Event, *Kind} - worded == {Event.REFUSAL, Event.FINDING}  # worded by their kind


def test_every_basis_and_every_reason_for_no_charge_has_words():
    assert set(Basis) <= BASES.keys()
    assert set(Free) <= FREE.keys()


def first_arguments(function):
    """Every text that the source gives this function first, or second where a time comes first."""
    trees = (ast.parse(file.read_text("utf-8")) for file in source_files("*.py"))
    calls = (node for tree in trees for node in ast.walk(tree) if isinstance(node, ast.Call))
    own = (call for call in calls if getattr(call.func, "id", None) == function)
    given = (node for call in own for each in call.args[:2] for node in chosen_from(each))
    return {node.value for node in given if isinstance(getattr(node, "value", None), str)}


def chosen_from(node):
    return [node.body, node.orelse] if isinstance(node, ast.IfExp) else [node]


def test_every_cause_ground_question_and_obstacle_that_the_source_gives_has_words():
    assert {"wrong_price", "money_gone"} <= first_arguments("Cause") <= verdicts.CAUSES.keys()
    assert first_arguments("Ground") | set(Point) <= verdicts.GROUNDS.keys()
    assert first_arguments("Skipped") <= verdicts.OBSTACLES.keys()
    assert set(Presumed) <= verdicts.QUESTIONS.keys()
