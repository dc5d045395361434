"""The clauses of the five texts, with what the ledger does with each."""

import re
from collections.abc import Mapping
from datetime import date

from attrs import frozen

from domain.errors import InputError
from domain.names import folded, remedy
from domain.registry.operators import OPERATORS
from domain.registry.readings import READINGS
from domain.terms.assumptions import ASSUMPTIONS
from domain.terms.catalogue import CLAUSES, TEXTS
from domain.translation import tr
from projections.wording.catalogues import catalogue_for

_TEXTS_OF = {
    folded(name): operator.texts
    for key, operator in OPERATORS.items()
    for name in (key, operator.name, *operator.aliases)
}


@frozen
class ClauseSummary:
    clause: str  # as outcomes cite it: "dopuna 8", "dopuna prices 2"
    operator: str
    title: str
    in_force_from: date | None  # None where the text gives no date
    role: str  # money, applied or outside
    says: str
    says_bs: str
    ledger: str
    readings: tuple[str, ...]
    assumptions: tuple[str, ...]


@frozen
class ReadingSummary:
    name: str
    clause: str
    question: str
    values: dict[str, str]  # what each means, the default first
    chosen: str


@frozen
class TermsSummary:
    clauses: tuple[ClauseSummary, ...]
    readings: tuple[ReadingSummary, ...]
    assumptions: dict[str, str]


def summarise_terms(wanted: str | None, chosen: Mapping[str, str]) -> TermsSummary:
    """`wanted` is a text, an operator, a clause, a reading, or words to look for."""
    clauses = [_summary(name) for name in (_find(wanted) if wanted else CLAUSES)]
    readings = dict.fromkeys(name for each in clauses for name in each.readings)
    assumed = [name for each in clauses for name in each.assumptions] if wanted else ASSUMPTIONS
    return TermsSummary(
        tuple(clauses),
        tuple(_reading(name, chosen[name]) for name in readings),
        {name: tr(ASSUMPTIONS[name]) for name in assumed},
    )


def _find(wanted: str) -> list[str]:
    key = folded(wanted)
    if key in TEXTS or key in _TEXTS_OF:
        return [name for name in CLAUSES if name.split()[0] in _TEXTS_OF.get(key, (key,))]
    if found := [
        name for name in CLAUSES if key in (folded(name), folded(name.rpartition(" ")[0]))
    ]:
        return found
    if found := [name for name in CLAUSES if key and key in _searched(name)]:
        return found
    if (match := re.fullmatch(r"([a-z]+?)(prices)?[0-9]+", key)) and match[1] in TEXTS:
        text = match[1]
        last = [number for number in TEXTS[text].clauses if number.isdecimal()][-1]
        raise InputError(
            tr(
                'There is no clause "{wanted}". {text} has clauses 1 to {last}.',
                wanted=wanted,
                text=text,
                last=last,
            )
        )
    raise InputError(
        tr(
            'No text, clause or summary has "{wanted}". {remedy}',
            wanted=wanted,
            remedy=remedy(wanted, TEXTS),
        )
    )


def _searched(name: str) -> str:
    clause = CLAUSES[name]
    parts: tuple[str, ...] = (
        clause.says,
        _in_bosnian(clause.says),
        tr(clause.says),
        clause.ledger,
        tr(clause.ledger),
    )
    parts += (*clause.readings, *clause.assumptions)
    return " ".join(map(folded, parts))


def _in_bosnian(summary: str) -> str:
    return catalogue_for("bs").template(summary)


def _summary(name: str) -> ClauseSummary:
    clause, text = CLAUSES[name], TEXTS[name.split()[0]]
    return ClauseSummary(
        name, text.operator, text.title, text.in_force_from, clause.role,
        tr(clause.says), _in_bosnian(clause.says), tr(clause.ledger),
        clause.readings, clause.assumptions,
    )  # fmt: skip


def _reading(name: str, chosen: str) -> ReadingSummary:
    reading = READINGS[name]
    values = {value: tr(meaning) for value, meaning in reading.values.items()}
    return ReadingSummary(name, reading.clause, tr(reading.question), values, chosen)
