"""A line of words for each kind of fact."""

from datetime import datetime
from decimal import Decimal

from domain.events.facts import PRESUMED, Fact, claims_penalty
from domain.translation import marked
from projections.columns import Value, fact_columns
from projections.wording.invoice_checks import item_name
from projections.wording.labels import CHARGE_ITEMS, NOTICES, REASONS
from projections.wording.language import Language

_ROAMING = marked(", in roaming[ ({roaming})]")
_LATE = marked("[, reached the operator {received}]")
_GRANTED = marked(" (carried out by the operator)")
_PRESUMED = marked(" (presumed)")
_NOTE = marked(". Note: {note}")
_FROM_PHONE = marked(" (the phone's own log)")

# By event. A name after a colon is a variant of it.
FACTS = {
    "activate": marked("Line activated on {tariff}[ for {holder}][, with {amount}]"),
    "open": marked(
        "Records begin on {tariff}[, balance {amount}][, with {item}][ until {until}][, level "
        "{level}]"
    ),
    "topup": marked("Top-up of {amount}"),
    "payment": marked("Payment of {amount}"),
    "credit": marked("Credit of {amount}"),
    "reversal": marked("Top-up or payment of {amount} taken back"),
    "call": marked("Call[ to {to}], {duration}"),
    "call:in": marked("Incoming call[ from {to}], {duration}"),
    "sms": marked('[{count} ]SMS[ "{text}"][ to {to}]'),
    "sms:in": marked("[{count} ]SMS received[ from {to}]"),
    "mms": marked("[{count} ]MMS[ to {to}]"),
    "mms:in": marked("[{count} ]MMS received[ from {to}]"),
    "data": marked("Data, {volume}[ on {app}]"),
    "plan_on": marked("Order for the plan {item}"),
    "plan_off": marked("Order to end the plan[ {item}]"),
    "option_on": marked("Order for the option {item}"),
    "option_off": marked("Order to end the option {item}"),
    "ussd": marked("Dialled {text}"),
    "mton": marked('mTON command "{text}"'),
    "mton_gift": marked("Gift of the melody {item} accepted[, from {giver}]"),
    "favourite": marked("Favourite number set to {to}"),
    "favourite:none": marked("Favourite number cleared"),
    "switch": marked("Order to switch to {tariff}"),
    "commit": marked(
        "Commitment for {months}[ since {since}][, subsidy {subsidy}][, discount {discount}]"
        "[, {instalments} × {instalment}]"
    ),
    "suspend": marked("Order to suspend the line {reason}"),
    "resume": marked("Order to resume service"),
    "transfer": marked("Line transferred to {holder}"),
    "renumber": marked("Number changed to {to}"),
    "terminate": marked("Contract ended"),
    "charge": marked("Other charge of {amount}[: {other}]"),
    "charge:penalty": marked("Operator's penalty for leaving early: {amount}"),
    "limit_off": marked("Order to lift the base limit"),
    "limit_request": marked("Request for a higher limit"),
    "limit_grant": marked("Higher limit granted[: {limit}]"),
    "limit_deny": marked("Higher limit denied"),
    "exempt": marked("Exempted from the limits[, up to {limit}]"),
    "renewal": marked("Operator's record of a renewal[ of {item}]"),
    "balance": marked("Operator's balance: {amount}"),
    "billed": marked("Operator's bill for {period}: {amount}"),
    "billed:item": marked("Item of the invoice for {period}, {invoiced}[ ({label})]: {amount}"),
    "notice": marked("Operator's notice[: {notice}]"),
    "upheld": marked("Upheld in the answer to the complaint[ {ref}]: {amount}"),
    "void": marked("Voids {ref}[: {note}]"),
}


def describe_fact(fact: Fact, words: Language) -> str:
    columns = fact_columns(fact)
    values = {name: _in_words(name, value, words) for name, value in columns.items()}
    item, variant = getattr(fact, "item", None), ""
    if columns.get("direction") == "in":
        variant = ":in"
    elif fact.event == "favourite" and "to" not in columns:
        variant = ":none"
    elif claims_penalty(fact):
        variant = ":penalty"
    elif fact.event == "billed" and item:
        variant, values["invoiced"] = ":item", item_name(item, words)
    values |= {
        "giver": values.get("from", ""),
        "other": words.term(CHARGE_ITEMS, item),
        "notice": words.term(NOTICES, item),
    }
    text = words.say(FACTS[fact.event + variant], **values)
    if "roaming" in columns:
        text += words.say(_ROAMING, **values)
    text += words.say(_LATE, **values)
    if "granted" in columns and fact.file != PRESUMED:
        text += words.say(_GRANTED)
    if columns.get("evidence") == "phone":
        text += words.say(_FROM_PHONE)
    if fact.file == PRESUMED:
        text += words.say(_PRESUMED)
    return " ".join((text + note_on(fact, words)).split())


def note_on(fact: Fact | None, words: Language) -> str:
    has_note = fact is not None and fact.note and fact.event != "void"
    return words.say(_NOTE, note=fact.note) if fact and has_note else ""


def _in_words(column: str, value: Value, words: Language) -> str:
    match column, value:
        case "duration", int(seconds):
            return words.duration(seconds)
        case "volume", int(size):
            return words.volume(-(-size // 1024))
        case "months", int(months):
            return words.count(months, "month")
        case "to" | "from", str(number):
            return words.number(number)
        case "tariff" | "item", str(name):
            return words.title(name)
        case "period", str(period):
            return words.month(period)
        case "reason", str(reason):
            return words.term(REASONS, reason)
        case "roaming", "yes":
            return ""
        case "since", datetime() as moment:
            return words.day(moment)
        case _, datetime() as moment:
            return words.time(moment)
        case _, Decimal() as amount:
            return words.money(amount)
    return str(value)
