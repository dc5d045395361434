"""HT Eronet: the postpaid Optimum and Ekstra Plan tariffs."""

from domain.terms.description import Operator, TermsEntry

_OF_OPTIMUM = ("data", "call.favourite", "favourite.change", "weekend.setup")

OPERATOR = Operator(
    "HT Eronet",
    terms={
        "optimum": TermsEntry("optimum.Optimum", monthly=("minimum",), needs=_OF_OPTIMUM),
        "ekstra": TermsEntry("ekstra.Ekstra", monthly=("minimum",), needs=()),
        "eronet": TermsEntry("common_rules.Eronet", monthly=("minimum", "fee")),
    },
    texts=("optimum", "ekstra"),
)
