"""novotel: postpaid tariffs with a spending limit."""

from domain.terms.description import Operator, TermsEntry

OPERATOR = Operator(
    "novotel",
    terms={"novotel": TermsEntry("spending_limit.Novotel", monthly=("fee",), has_bonuses=True)},
    texts=("novotel",),
    sections=("limits",),
)
