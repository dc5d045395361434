"""Sunce, a made-up operator: a prepaid tariff with a monthly bundle."""

from domain.registry.description import Operator, TermsEntry

OPERATOR = Operator(
    "Sunce",
    terms={"zraka": TermsEntry("zraka.Zraka")},
    texts=("zraka",),
    titles={"zraka": "Zraka"},
)
