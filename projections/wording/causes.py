"""Why a figure is wrong, or what can be contested, from its `kind` and `values`."""

from collections.abc import Mapping
from datetime import datetime
from decimal import Decimal

from domain.translation import marked, tr
from projections.columns import Value
from projections.wording.arithmetic import ALLOWANCES, FREE
from projections.wording.cause_details import DETAILS
from projections.wording.cause_remarks import ALSO_FITS, CAUSE_REMARKS, FREE_ORDERS, OWED_NOTICES
from projections.wording.labels import CHARGE_KINDS, UNITS
from projections.wording.language import Language
from projections.wording.outcome_words import OBJECTIONS
from projections.wording.verdicts import CAUSES, GROUNDS, QUESTIONS

Values = Mapping[str, Value]

_NAMES = CAUSES | GROUNDS | QUESTIONS
_QUANTITIES = ("units", "charged_units", "covered", "left")
_A_MESSAGE = marked(" a message")
_PER = {
    "seconds": marked(" a minute"),
    "kb": marked(" per MB"),
    "sms": _A_MESSAGE,
    "mms": _A_MESSAGE,
}
_TABLES = {"free": FREE | FREE_ORDERS, "charge": CHARGE_KINDS, "also_fits": ALSO_FITS}


def name_of(kind: str, words: Language) -> str:
    return words.term(_NAMES, kind)


def in_words(kind: str, values: Values, words: Language) -> str:
    return f"{name_of(kind, words)}. {in_detail(kind, values, words)}"


def values_in_words(kind: str, values: Values, words: Language) -> dict[str, str]:
    said = {name: _said(name, value, values, words) for name, value in values.items()}
    if kind == "missing_notice":
        said["notice"] = words.say(OWED_NOTICES[str(values["notice"])], **said)
    return said


def in_detail(kind: str, values: Values, words: Language) -> str:
    """Return the sentences that follow a cause's or a ground's name."""
    if "rule" in values:  # of a root cause
        return tr("{rule}. The same mistake was made on other lines.", rule=values["rule"])
    said = values_in_words(kind, values, words)
    detail = DETAILS.get(f"{kind}:{_variant(kind, values)}", DETAILS[kind])
    remarks = [remark for name, remark in CAUSE_REMARKS.items() if name in values]
    sentences = [detail, *remarks] if isinstance(detail, str) else [*detail, *remarks]
    return " ".join(filter(None, (words.say(each, **said) for each in sentences)))


def _variant(kind: str, values: Values) -> str | None:
    """Return the wording that fits, for a kind that has several."""
    match kind:
        case "wrong_interval" if "duration" in values:
            return "by_second" if values["duration"] == values["charged_units"] else "call"
        case "renewed_after_deactivation" | "renewal_not_due":
            return str(values["state"] or "never")
        case "no_service":
            return str(values["stage"])
        case "refused_order":
            return str(values["refusal"])
        case "knock_on":
            return "saving" if str(values["net"]).startswith("-") else None
    return next((name for name in values if values[name] and f"{kind}:{name}" in DETAILS), None)


def _said(name: str, value: Value, values: Values, words: Language) -> str:
    match name, value:
        case _, None:
            return ""
        case _, datetime() as moment:
            return words.day(moment)
        case "price" | "charged_price", Decimal() as amount:
            unit = str(values.get("unit"))
            return words.money(amount) + (words.term(_PER, unit) if unit in _PER else "")
        case "net", Decimal() as amount:
            return words.money(abs(amount))
        case _, Decimal() as amount:
            return words.money(amount)
        case "duration", int(seconds):
            return f"{words.figure(seconds)} s"
        case _, int(units) if name in _QUANTITIES:
            return words.quantity(str(values["unit"]), units, exact=True)
        case "allowance", _ if values["origin"] in ALLOWANCES:
            return words.term(ALLOWANCES, str(values["origin"]))
        case "item", str(item) if "notice" in values and item in UNITS:
            return words.term(UNITS, item)
        case "item" | "allowance" | "tariff", str(names):
            return words.listing(map(words.title, names.split(" and ")))
        case "period" | "makes_up_for", str(period):
            return words.month(period)
        case "mistyped", str(clause):
            return words.clause(clause)
        case "refusal", str(refusal):
            return words.say(OBJECTIONS[refusal])
        case "point", str(kind):
            return name_of(kind, words).lower()
        case "together_with", str(cause):
            return words.term(CAUSES, cause).lower()
    return words.term(_TABLES.get(name, {}), str(value))
