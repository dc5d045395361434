"""novotel: postpaid tariffs with a spending limit."""

from datetime import date

from domain.registry.description import Operator, TermsEntry

OPERATOR = Operator(
    "novotel",
    terms={"novotel": TermsEntry("spending_limit.Novotel", monthly=("fee",), has_bonuses=True)},
    texts=("novotel",),
    in_force={"novotel": ("novotel", date(2021, 8, 27))},
    sections=("limits",),
)
