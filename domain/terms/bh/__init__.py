"""BH Telecom: prepaid and postpaid lines, and the mTON ringback service."""

from domain.registry.description import Operator, TermsEntry

_NEEDS = ("data", "mton.fee", "mton.price", "mton.renewal")

OPERATOR = Operator(
    "BH Telecom",
    terms={
        "bh-prepaid": TermsEntry("bh_mobile.BhPrepaid", needs=_NEEDS),
        "bh-postpaid": TermsEntry("bh_mobile.BhPostpaid", monthly=("fee",), needs=_NEEDS),
    },
    texts=("mton",),
    titles={"mton": "mTON"},
    in_articles=("mton",),
    services={"mton": "mton 3"},
    aliases=("BH Mobile", "mTON"),
    tariff_brands=dict.fromkeys(("Ultra", "BH Ultra", "BH Mobile Ultra"), "bh-prepaid"),
    sections=("mton",),
)
