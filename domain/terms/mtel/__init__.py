"""Mtel: the prepaid Dopuna tariffs and their plans."""

from domain.registry.description import Operator, TermsEntry

OPERATOR = Operator(
    "Mtel",
    terms={"dopuna": TermsEntry("dopuna.Dopuna")},
    texts=("dopuna",),
    titles={"dopuna": "Dopuna"},
)
