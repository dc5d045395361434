"""Every clause of the five texts, summarised in our own words. The operators' texts are the law."""

from domain.terms.bh import mton_clauses
from domain.terms.eronet import ekstra_clauses, optimum_clauses
from domain.terms.mtel import dopuna_clauses
from domain.terms.novotel import novotel_clauses
from domain.terms.shared.clause import Clause, Text

__all__ = ["CLAUSES", "TEXTS", "Clause", "Text"]

TEXTS: dict[str, Text] = {
    "dopuna": dopuna_clauses.TEXT,
    "optimum": optimum_clauses.TEXT,
    "ekstra": ekstra_clauses.TEXT,
    "novotel": novotel_clauses.TEXT,
    "mton": mton_clauses.TEXT,
}

# By the name that outcomes cite: "dopuna 8", "dopuna prices 2".
CLAUSES: dict[str, Clause] = {
    f"{name} {number}": clause
    for name, text in TEXTS.items()
    for number, clause in text.clauses.items()
}
