"""Short names in words for the codes that a result holds."""

from domain.events.enums import Basis
from domain.translation import marked, tr
from projections.wording import Language
from projections.wording.causes import name_of
from projections.wording.language import capital
from projections.wording.outcome_words import OBJECTIONS

_AN_ORDER = marked("Order")
_EVENTS = {
    "call": marked("Call"),
    "sms": marked("SMS"),
    "mms": marked("MMS"),
    "data": marked("Data"),
    "renewal": marked("Renewal"),
    "balance": marked("Balance"),
    "open": marked("Opening balance"),
    "billed": marked("Bill"),
    "charge": marked("Other charge"),
    "topup": marked("Top-up"),
    "reversal": marked("Money taken back"),
    "payment": marked("Payment"),
    "activate": marked("Activation"),
    "terminate": marked("Termination"),
    "switch": marked("Change of tariff"),
}
_BASES = {
    Basis.PUBLISHED: marked("published prices"),
    Basis.STATED: marked("own records"),
    Basis.PRICE_LIST: marked("price list"),
    Basis.ASSUMED: marked("assumption"),
    Basis.INFERRED: marked("usual prices"),
    Basis.EXAMPLE: marked("made-up prices"),
    Basis.CHARGED: marked("operator's figure"),
    Basis.UNKNOWN: marked("unknown price"),
}
_STATUSES = {
    "active": marked("active"),
    "suspended": marked("suspended"),
    "terminated": marked("terminated"),
}


def kind_name(kind: str, words: Language) -> str:
    name = name_of(kind, words)
    if name == kind:
        name = words.say(OBJECTIONS[kind]) if kind in OBJECTIONS else kind.replace("_", " ")
    return capital(name)


def event_name(event: str) -> str:
    """Name the kind of record that one of the operator's figures stands on."""
    return tr(_EVENTS.get(event, _AN_ORDER))


def basis_name(basis: str | None) -> str | None:
    """Say in a word or two, for a narrow column, what a figure rests on."""
    return tr(_BASES[Basis(basis)]) if basis else None


def status_name(status: str | None) -> str | None:
    return tr(_STATUSES[status]) if status else None
