"""The catalogue of clauses agrees with the code and with the tests."""

import re
from importlib import import_module
from pathlib import Path

import domain
from domain.registry.readings import READINGS
from domain.rules import TERMS_IN_FORCE
from domain.terms.assumptions import ASSUMPTIONS
from domain.terms.catalogue import CLAUSES, TEXTS

TESTS = sorted(Path(__file__).parent.glob("test_*.py"))


def test_every_clause_that_bears_on_money_has_a_test():
    modules = (import_module(f"tests.domain.terms.{path.stem}") for path in TESTS)
    tests = (test for module in modules for name, test in vars(module).items() if "test_" in name)
    tagged = {name for test in tests for name in getattr(test, "clauses", ())}
    assert {name for name, clause in CLAUSES.items() if clause.bears_on_money} - tagged == set()


def test_every_reading_is_set_in_a_test_and_listed_under_its_clause():
    source = "".join(path.read_text(encoding="utf-8") for path in TESTS)
    for name, reading in READINGS.items():
        assert f"{name}=reading" in source
        assert name in CLAUSES[reading.clause].readings


def test_every_clause_of_each_text_is_listed():
    counts = {"dopuna": 23, "optimum": 21, "ekstra": 22, "novotel": 20, "mton": 17}
    for name, count in counts.items():
        assert list(TEXTS[name].clauses)[:count] == [str(each + 1) for each in range(count)]


def test_what_the_code_cites_and_assumes_is_in_the_catalogue():
    paths = Path(domain.__file__).parent.rglob("*.py")
    source = "".join(path.read_text(encoding="utf-8") for path in paths)
    cited = set(re.findall(rf'"((?:{"|".join(TEXTS)}) (?:prices )?[0-9]+)"', source))
    assert "dopuna 19" in cited
    assert cited <= set(CLAUSES)
    assert {name for each in CLAUSES.values() for name in each.assumptions} <= set(ASSUMPTIONS)


def test_reports_and_the_catalogue_date_the_texts_alike():
    dated = {name: text.in_force_from for name, text in TEXTS.items() if text.in_force_from}
    assert dated == {name: day for name, (_, day) in TERMS_IN_FORCE.items()}
