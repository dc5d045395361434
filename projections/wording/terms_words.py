"""The clauses, readings and assumptions that a figure can rest on, in the spoken language."""

from domain.registry.readings import READINGS, Reading
from domain.terms.assumptions import ASSUMPTIONS
from domain.terms.catalogue import CLAUSES
from domain.translation import tr


def clause_summary(name: str) -> str:
    return tr(CLAUSES[name].says)


def assumption_text(name: str) -> str:
    return tr(ASSUMPTIONS[name])


def translated_reading(name: str) -> Reading:
    reading = READINGS[name]
    values = {value: tr(meaning) for value, meaning in reading.values.items()}
    return reading._replace(question=tr(reading.question), values=values)
