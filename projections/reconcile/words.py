"""A cause, or a ground to contest, in plain English."""

from collections.abc import Callable, Mapping
from datetime import datetime
from decimal import Decimal

from projections.columns import Value
from projections.reconcile.report import CAUSES, GROUNDS
from projections.wording.language import Language

Values = Mapping[str, Value]
_WORDS = Language("en")

_FREE = {
    "incoming": "incoming calls at home and incoming messages cost nothing",
    "empty": "a record of no length costs nothing",
    "free_number": "the number is free to call",
    "barred": "this tariff has no data to charge for outside a plan or an option",
    "unlimited": "the plan covers this app without limit",
    "throttled": "data beyond the allowance is slowed, and costs nothing",
}
_NO_CHARGE = "neither the terms nor the price lists at hand set a charge for this"
_PER = {"seconds": " a minute", "kb": " a MB", "sms": " a message", "mms": " a message"}
_ORIGINS = {"weekend": "the weekend minutes", "favourite": "the Super broj's minutes"}
_NOTICES = {
    "plan_on": "that {item} was switched on",
    "plan_off": "that {item} was switched off",
    "80_percent": "that 80 % of the plan's {item} had been used",
    "100_percent": "that all the plan's {item} had been used",
    "renewal": "ahead of the renewal of {item}",
    "spend": "that the month's spend had passed {threshold} KM",
}


def cause_in_words(kind: str, values: Values) -> str:
    words = f"{CAUSES[kind]}: {_DETAILS[kind](values)}."
    if "follows" in values and kind == "inside_allowance":
        words += f" The operator's records lack the renewal of {_day(values['follows'])}."
    if other := values.get("together_with"):
        words += (
            f" {_km(values['share'])} KM of it has a second cause: {CAUSES[str(other)].lower()}."
        )
    if "instead_of" in values:
        words += f" It may stand for the one due on {_day(values['instead_of'])}, which the records"
        words += " lack: then only its date is wrong."
    if "mid_life" in values:
        words += " If it was running when the records begin, say so in an `open` record."
    if "left_assumed" in values:
        words += " The records begin in mid-period, so what was left is assumed."
    if values.get("refusal") == "insufficient_funds":
        words += " If a top-up is missing from the records, add it."
    if "list_price" in values:
        words += " The record gives no amount, so the list's price is taken."
    if other := values.get("also_fits"):
        words += f" The figure also fits: {CAUSES[str(other)].lower()}."
    return words


def ground_in_words(kind: str, values: Values) -> str:
    shown = {name: _km(v) if isinstance(v, Decimal) else v for name, v in values.items()}
    if kind == "missing_notice":
        detail = "the records show no notice " + _NOTICES[str(values["notice"])].format(**shown)
    elif kind == "over_limit":
        detail = f"the month's spend came to {shown['spend']} KM, past the {shown['limit']} KM "
        detail += "at which the line should have been stopped"
    elif kind == "wrongful_suspension":
        detail = "no limit applied to the line"
        if "limit" in values:
            detail = f"the spend was {shown['spend']} KM and the limit {shown['limit']} KM"
    elif kind == "late_answer":
        detail = f"a higher limit was asked for on {_day(values['asked'])}, over 24 hours before"
    elif kind == "knock_on":
        detail = _knock_on(shown)
    elif kind == "listed_twice":
        detail = f"it has the same start, number and length as {values['first']}, "
        detail += "and a phone cannot make both. If it is one call, void this record"
    else:
        detail = "the line was suspended, so this usage should not have been possible"
    return f"{GROUNDS[kind]}: {detail}."


def _knock_on(shown: Values) -> str:
    turn = "the operator's figure for the spend or the debt was off, so an order went the other way"
    if "price" in shown:
        turn = (
            f"the operator's balance was {shown['by_operator']} KM and not {shown['by_terms']}, "
            f"so an order or a renewal of {shown['price']} KM went the other way"
        )
    net = str(shown["net"])
    cost = f"{net.lstrip('-')} KM {'less' if net.startswith('-') else 'more'}"
    later = "Later figures are held against what the operator then did"
    return f"{turn}. {later}. By the last of them, that had cost the line {cost} than the terms"


def _km(amount: Value) -> str:
    whole, _, decimals = str(amount).partition(".")
    return f"{whole}.{decimals.rstrip('0'):0<2}"


def _day(moment: Value) -> str:
    return _WORDS.day(moment) if isinstance(moment, datetime) else str(moment)


def _quantity(values: Values, name: str) -> str:
    count, unit = int(str(values[name])), str(values["unit"])
    if unit == "seconds":
        return f"{count} s" if count % 60 else f"{count // 60} min"
    if unit == "kb":
        return f"{count} KB" if count % 1024 else f"{count // 1024} MB"
    return f"{count} {unit.upper()}"


def _inside_allowance(values: Values) -> str:
    if "free" in values:
        return _FREE[str(values["free"])]
    allowance = _ORIGINS.get(str(values["origin"]), values["allowance"])
    covered = _quantity(values, "covered")
    part = "the whole" if values["covered"] == values["units"] else f"{covered} of the"
    if values["covered"] == values["units"] and int(str(values["left"])) < int(
        str(values["units"])
    ):
        return f"{allowance} and the next allowance covered the whole {covered}"
    left = _quantity(values, "left")
    return f"{allowance} had {left} left, and covered {part} {_quantity(values, 'units')}"


def _wrong_interval(values: Values) -> str:
    right, wrong = _quantity(values, "units"), _quantity(values, "charged_units")
    if "duration" not in values:
        return f"{right} was charged as {wrong}"
    used = f" ({values['charged_interval']})" if "charged_interval" in values else ""
    how = f"as {wrong}{used}"
    if values["charged_units"] == values["duration"]:
        how = "by the second"
    charged = f"a call of {values['duration']} s was charged {how}"
    return f"{charged}, where {values['interval']} makes it {right}"


def _wrong_price(values: Values) -> str:
    per = _PER.get(str(values.get("unit")), f" for {values['item']}" if values.get("item") else "")
    return f"{_km(values['charged_price'])} KM{per}, where the price is {_km(values['price'])}"


def _charged_twice(values: Values) -> str:
    each = _km(values["each"])
    if "charge" in values:
        return f"no record explains {each} KM, exactly {_charge(values)}"
    if "first" in values:
        return f"{values['item']} was already renewed on {_day(values['first'])}"
    return f"{each} KM was due once, and was taken two times"


def _charge(values: Values) -> str:
    return f"the {str(values['charge']).replace('_', ' ')} charge of {_day(values['first'])}"


def _after_deactivation(values: Values) -> str:
    how = "was switched off" if values["state"] == "off" else "ended with the subscription"
    return f"{values['item']} {how} on {_day(values['since'])}"


def _not_due(values: Values) -> str:
    if values["state"] is None:
        return f"the records show no order of {values['item'] or 'anything that renews'}"
    if values["state"] == "lapsed":
        return f"{values['item']} lapsed on {_day(values['since'])} for want of funds"
    began = f"{values['item']} was last paid for on {_day(values['since'])}"
    return f"{began}, and no renewal falls within a day of this one"


def _not_prorated(values: Values) -> str:
    whole, part = _km(values["whole"]), _km(values["prorated"])
    return f"the whole {whole} KM of {values['tariff']} was used, where the days give {part}"


def _greater_penalty(values: Values) -> str:
    subsidy, remaining = _km(values["subsidy"]), _km(values["remaining"])
    sides = f"the subsidy ({subsidy} KM) and the remaining minimums ({remaining} KM)"
    return f"only the lesser of {sides} is due"


def _refused(values: Values) -> str:
    what = f"the order of {values['item']}" if values.get("item") else "the order"
    return f"the terms refuse {what} ({str(values['refusal']).replace('_', ' ')})"


def _gone(values: Values) -> str:
    if "period" in values:
        words = (
            f"the bill for {_WORDS.month(str(values['period']))} is more than its records add up to"
        )
    else:
        words = f"it left the balance after {_day(values['since'])}, and nothing explains it"
    if "charge" in values:
        return f"{words}. It equals {_charge(values)}, which may have been taken twice"
    if "received" in values:
        late = f"roaming of {_day(values['used'])}, not due until {_day(values['received'])}"
        return f"{words}. It equals {late}, when it reached the operator"
    if "paid" in values:
        return f"{words}. It equals what was paid in on {_day(values['paid'])}"
    return words


def _gained(values: Values) -> str:
    if "period" in values:
        return (
            f"the bill for {_WORDS.month(str(values['period']))} is less than its records add up to"
        )
    return f"the balance gained it after {_day(values['since'])}. A top-up may be missing"


def _no_service(values: Values) -> str:
    ended = values["stage"] == "terminated"
    return "the subscription had ended" if ended else "the subscription had not begun"


_DETAILS: dict[str, Callable[[Values], str]] = {
    "inside_allowance": _inside_allowance,
    "wrong_interval": _wrong_interval,
    "wrong_price": _wrong_price,
    "charged_twice": _charged_twice,
    "renewed_after_deactivation": _after_deactivation,
    "renewal_not_due": _not_due,
    "renewal_missing": lambda v: f"{v['item']} was due to renew, and the records show no renewal",
    "allowance_not_due": lambda v: f"the operator renewed {v['item']} on {_day(v['follows'])}",
    "minimum_not_prorated": _not_prorated,
    "fee_not_prorated": _not_prorated,
    "minimum_on_top": lambda v: f"{_km(v['counted'])} KM of spend counts toward it",
    "discount_missing": lambda v: f"the commitment takes {_km(v['discount'])} KM off this bill",
    "greater_penalty": _greater_penalty,
    "refused_order": _refused,
    "not_chargeable": lambda v: _FREE.get(str(v.get("free")), _NO_CHARGE),
    "no_service": _no_service,
    "not_charged": lambda v: f"nothing was taken for {_charge(v) if 'charge' in v else 'it'}",
    "money_gone": _gone,
    "money_gained": _gained,
    "unexplained": lambda v: "no other price, interval or rule gives the operator's figure",
}
