"""Every clause of the five texts, summarised in our own words. The operators' texts are the law."""

from domain.registry.operators import OPERATORS, module_of
from domain.terms.shared.clause import Clause, Text

__all__ = ["CLAUSES", "TEXTS", "Clause", "Text"]

TEXTS: dict[str, Text] = {
    text: module_of(key, f"{text}_clauses").TEXT
    for key, operator in OPERATORS.items()
    for text in operator.texts
}

# By the name that outcomes cite: "dopuna 8", "dopuna prices 2".
CLAUSES: dict[str, Clause] = {
    f"{name} {number}": clause
    for name, text in TEXTS.items()
    for number, clause in text.clauses.items()
}
