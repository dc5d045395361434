"""Every clause of the five texts, summarised in our own words. The operators' texts are the law."""

from domain.terms.catalogue import dopuna, ekstra, mton, novotel, optimum
from domain.terms.catalogue.clause import Clause, Text

__all__ = ["CLAUSES", "TEXTS", "Clause", "Text"]

TEXTS: dict[str, Text] = {
    "dopuna": dopuna.TEXT,
    "optimum": optimum.TEXT,
    "ekstra": ekstra.TEXT,
    "novotel": novotel.TEXT,
    "mton": mton.TEXT,
}

# By the name that outcomes cite: "dopuna 8", "dopuna prices 2".
CLAUSES: dict[str, Clause] = {
    f"{name} {number}": clause
    for name, text in TEXTS.items()
    for number, clause in text.clauses.items()
}
