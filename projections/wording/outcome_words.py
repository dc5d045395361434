"""A line of words for each kind of outcome."""

from datetime import datetime
from decimal import Decimal

from domain.events.enums import Basis, Event, Kind
from domain.events.outcomes import Outcome
from domain.translation import marked, tr
from projections.columns import outcome_details
from projections.wording.labels import CHARGE_ITEMS, REASONS, UNITS
from projections.wording.language import Language
from projections.wording.price_keys import price_named

# By event and kind. A name after a second colon is a variant for one item.
OUTCOMES = {
    "charge:call": marked("Call charge[, made {used}]"),
    "charge:sms": marked("SMS charge[, sent {used}]"),
    "charge:mms": marked("MMS charge[, sent {used}]"),
    "charge:data": marked("Data charge[, used {used}]"),
    "charge:plan": marked("Price of the plan {item}"),
    "charge:option": marked("Price of the option {item}"),
    "charge:favourite": marked("Change of the Super broj"),
    "charge:minimum": marked("Shortfall to the minimum spend[ for {period}]"),
    "charge:minimum:late": marked("Unspent minimum set against roaming of {used}"),
    "charge:fee": marked("Monthly fee[ for {period}]"),
    "charge:discount": marked("Discount[ for {period}]"),
    "charge:instalment": marked("Instalment[s: {several} × {each}][, {left} left]"),
    "charge:penalty": marked("Penalty for leaving early"),
    "charge:rounding": marked("Rounding of the bill"),
    "charge:melody": marked("Melody {item}[, valid until {until}][, a gift to {to}]"),
    "charge:mton_fee": marked("mTON monthly fee[, due {due}]"),
    "charge:other": marked("Other charge[: {other}]"),
    "renewed:plan": marked("Plan {item} renewed"),
    "renewed:option": marked("Option {item} renewed"),
    "renewed:mton": marked("mTON renewed for a month"),
    "lapsed:plan": marked("Plan {item} lapsed[: {balance} does not cover {price}]"),
    "lapsed:mton": marked("mTON ended[: the fee due {due} stayed unpaid]"),
    "notified:plan_on": marked("Notice owed: {item} is on"),
    "notified:plan_off": marked("Notice owed: {item} is off"),
    "notified:80_percent": marked("Notice owed: 80 % of the {unit} used"),
    "notified:100_percent": marked("Notice owed: all the {unit} used"),
    "notified:renewal": marked("Notice owed: {item} renews[ {due}][, {amount} short]"),
    "notified:spend": marked("Notice owed: spend is past[ {threshold}]"),
    "forfeited": marked("Forfeited from {item}[: {lost}]"),
    "throttle": marked("Data slowed[ to {speed}]"),
    "limit_reached": marked("Limit[ of {limit}] reached[, spend {spend}]"),
    "suspension": marked("Line suspended {reason}"),
    "reactivation": marked("Line reactivated[ at level {item}]"),
    "reactivation::resume": marked("Line reactivated"),
    "reactivation::payment": marked("Line reactivated: the spend was paid"),
    "reactivation::new_month": marked("Line reactivated by the new month"),
    "reactivation::bill_paid": marked("Line reactivated: the bill was paid"),
    "bill": marked("Bill for {period}[: {amount}]"),
    "album_removable": marked("The mTON album may now be removed"),
    "restated": marked("Balance restated[ by {amount}]"),
}

# Why an order is refused, or what was found. Most can be either.
OBJECTIONS = {
    "not_eligible": marked("not open to this line[ ({item})]"),
    "plan_active": marked("a plan is already running"),
    "insufficient_funds": marked("too little credit[, {balance} for a price of {price}]"),
    "no_plan": marked("no such plan is running"),
    "suspended": marked("the line is suspended"),
    "tariff_closed": marked("the tariff[ {item}] is closed"),
    "one_switch_per_period": marked("a second switch in one billing period"),
    "commitment_running": marked("a commitment is still running"),
    "debt_outstanding": marked("a penalty is still unpaid"),
    "option_active": marked("the option is already on"),
    "no_option": marked("the option is not on"),
    "limit_not_reached": marked("the line is not suspended at a limit that can be raised"),
    "unknown_command": marked("no such command or melody"),
    "not_subscribed": marked("the line does not have mTON"),
    "already_subscribed": marked("the line already has mTON"),
    "not_in_album": marked("[{item} is ]not in the album"),
    "unpriced": marked("no price is known[ for {price_name}]"),
    "no_service": marked("the line was not in service"),
    "already_active": marked("activated while still running"),
    "overdrawn": marked("overdrawn[ by {amount}]"),
    "barred_usage": marked("usage that should have been barred"),
    "over_limit": marked("[{amount} ]charged above the limit[ of {limit}]"),
    "wrongful_suspension": marked("suspended with no limit passed[, at a spend of {spend}]"),
    "term_not_offered": marked("a commitment of {months} months, where the terms offer 12 or 24"),
    "late_answer": marked("answered more than 24 hours after the request[ of {asked}]"),
}
_VERDICTS = {"refusal": marked("Refused"), "finding": marked("Finding")}
_OF_A_MONTH = (Kind.MINIMUM, Kind.FEE, Kind.DISCOUNT, Kind.ROUNDING)


def describe_outcome(outcome: Outcome, words: Language) -> str:
    event, kind = outcome.event, outcome.kind
    if event in _VERDICTS:
        return f"{words.term(_VERDICTS, event)}: {objection(outcome, words)}"
    key = f"{event}:{kind}" if kind else event
    key += ":late" if kind == Kind.MINIMUM and outcome.details else ""
    phrase = OUTCOMES.get(f"{event}::{outcome.item}") or OUTCOMES[key]
    return words.say(phrase, **_values(outcome, words))


def objection(outcome: Outcome, words: Language) -> str:
    return words.say(OBJECTIONS[outcome.kind or ""], **_values(outcome, words))


def _values(outcome: Outcome, words: Language) -> dict[str, object]:
    item, details = outcome.item or "", outcome_details(outcome)
    values: dict[str, object] = {
        "item": words.number(item) if item.startswith("+") else words.title(item),
        "price_name": price_named(item, words),
        "amount": words.money(outcome.amount or None),
        "other": words.term(CHARGE_ITEMS, item),
        "unit": words.term(UNITS, item),
        "reason": words.term(REASONS, item),
    }
    if outcome.event == Event.BILL or outcome.kind in _OF_A_MONTH:
        values |= {"period": words.month(item), "amount": words.money(outcome.amount)}
    if outcome.event == Event.BILL and outcome.basis == Basis.UNKNOWN:
        values["amount"] = tr("at least {amount}", amount=values["amount"])
    if outcome.event == Event.FORFEITED:
        values["lost"] = words.allowance({unit: int(str(n)) for unit, n in details.items()})
    if details.get("count", 1) != 1:
        values["several"] = details["count"]
    for name, value in details.items():
        if isinstance(value, Decimal):
            values[name] = words.money(value)
        elif isinstance(value, datetime):
            values[name] = words.time(value)
        else:
            values[name] = words.number(value) if isinstance(value, str) else value
    return values
