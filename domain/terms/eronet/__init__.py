"""HT Eronet: the postpaid Optimum and Ekstra Plan tariffs."""

from datetime import date

from domain.registry.description import Operator, TermsEntry

_OF_OPTIMUM = ("data", "call.favourite", "favourite.change", "weekend.setup")

OPERATOR = Operator(
    "HT Eronet",
    terms={
        "optimum": TermsEntry("optimum.Optimum", monthly=("minimum",), needs=_OF_OPTIMUM),
        "ekstra": TermsEntry("ekstra.Ekstra", monthly=("minimum",), needs=()),
        "eronet": TermsEntry("common_rules.Eronet", monthly=("minimum", "fee")),
    },
    texts=("optimum", "ekstra"),
    titles={"optimum": "Optimum 25", "ekstra": "Ekstra Plan"},
    in_force={
        "optimum": ("Optimum 25", date(2017, 7, 1)),
        "ekstra": ("Ekstra Plan", date(2026, 1, 25)),
    },
)
