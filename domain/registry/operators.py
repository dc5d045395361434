"""The operators that tefter knows. Each is one folder in `domain/terms`, and one line here."""

from importlib import import_module
from types import ModuleType

from domain.registry.description import Operator, TermsEntry

_FOLDERS = (
    "mtel",
    "eronet",
    "novotel",
    "bh",
)

OPERATORS: dict[str, Operator] = {
    folder: import_module(f"domain.terms.{folder}").OPERATOR for folder in _FOLDERS
}
TERMS: dict[str, TermsEntry] = {
    name: entry for operator in OPERATORS.values() for name, entry in operator.terms.items()
}
OPERATOR_OF_TERMS = {name: key for key, operator in OPERATORS.items() for name in operator.terms}
TEXTS_IN_FORCE = {
    text: dated for operator in OPERATORS.values() for text, dated in operator.in_force.items()
}
SERVICE_CLAUSES = {
    name: clause for operator in OPERATORS.values() for name, clause in operator.services.items()
}


def module_of(operator: str, name: str) -> ModuleType:
    """Import a module of an operator's folder. None is loaded until it is needed."""
    return import_module(f"domain.terms.{operator}.{name}")
