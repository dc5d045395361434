"""A line of words for each kind of fact."""

from datetime import datetime
from decimal import Decimal

from domain.events.facts import Fact
from projections.columns import Value, fact_columns
from projections.wording.language import Language, Phrase
from projections.wording.names import CHARGE_ITEMS, NOTICES, REASONS

_ROAMING = (", in roaming[ ({roaming})]", ", u romingu[ ({roaming})]")
_LATE = ("[, reached the operator {received}]", "[, operateru stiglo {received}]")
_GRANTED = (" (carried out by the operator)", " (operater izvršio)")
_FROM_PHONE = (" (the phone's own log)", " (zapis s telefona)")

# By event. A name after a colon is a variant of it.
FACTS: dict[str, Phrase] = {
    "activate": (
        "Line activated on {tariff}[ for {holder}][, with {amount}]",
        "Linija aktivirana na tarifi {tariff}[, korisnik {holder}][, početni kredit {amount}]",
    ),
    "open": (
        "Records begin on {tariff}[, balance {amount}][, plan {item}][, level {level}]",
        "Početak evidencije, tarifa {tariff}[, stanje {amount}][, plan {item}][, nivo {level}]",
    ),
    "topup": ("Top-up of {amount}", "Dopuna od {amount}"),
    "payment": ("Payment of {amount}", "Uplata od {amount}"),
    "credit": ("Credit of {amount}", "Odobrenje od {amount}"),
    "call": ("Call[ to {to}], {duration}", "Poziv[ prema {to}], {duration}"),
    "call:in": ("Incoming call[ from {to}], {duration}", "Dolazni poziv[ s {to}], {duration}"),
    "sms": ('[{count} ]SMS[ "{text}"][ to {to}]', "[{count} ]SMS[ „{text}“][ prema {to}]"),
    "sms:in": ("[{count} ]SMS received[ from {to}]", "[{count} × ]Primljen SMS[ s {to}]"),
    "mms": ("[{count} ]MMS[ to {to}]", "[{count} ]MMS[ prema {to}]"),
    "mms:in": ("[{count} ]MMS received[ from {to}]", "[{count} × ]Primljen MMS[ s {to}]"),
    "data": ("Data, {volume}[ on {app}]", "Internet, {volume}[ ({app})]"),
    "plan_on": ("Order for the plan {item}", "Zahtjev za plan {item}"),
    "plan_off": ("Order to end the plan[ {item}]", "Zahtjev za isključenje plana[ {item}]"),
    "option_on": ("Order for the option {item}", "Zahtjev za opciju {item}"),
    "option_off": ("Order to end the option {item}", "Zahtjev za isključenje opcije {item}"),
    "ussd": ("Dialled {text}", "Biran kod {text}"),
    "mton": ('mTON command "{text}"', "mTON naredba „{text}“"),
    "mton_gift": (
        "Gift of the melody {item} accepted[, from {giver}]",
        "Prihvaćena melodija {item} na poklon[, s broja {giver}]",
    ),
    "favourite": ("Favourite number set to {to}", "Postavljen omiljeni broj {to}"),
    "favourite:none": ("Favourite number cleared", "Obrisan omiljeni broj"),
    "switch": ("Order to switch to {tariff}", "Zahtjev za prelazak na tarifu {tariff}"),
    "commit": (
        "Commitment for {months}[ since {since}][, subsidy {subsidy}][, discount {discount}]"
        "[, {instalments} × {instalment}]",
        "Ugovorna obaveza na {months}[ od {since}][, subvencija {subsidy}][, popust {discount}]"
        "[, {instalments} × {instalment}]",
    ),
    "suspend": ("Order to suspend the line {reason}", "Nalog za isključenje linije {reason}"),
    "resume": ("Order to resume service", "Nalog za ponovno uključenje"),
    "transfer": ("Line transferred to {holder}", "Linija prenesena, novi korisnik {holder}"),
    "renumber": ("Number changed to {to}", "Broj promijenjen u {to}"),
    "terminate": ("Contract ended", "Ugovor raskinut"),
    "charge": ("Other charge of {amount}[: {other}]", "Ostali trošak od {amount}[: {other}]"),
    "limit_off": ("Order to lift the base limit", "Zahtjev za ukidanje osnovnog limita"),
    "limit_request": ("Request for a higher limit", "Zahtjev za viši limit"),
    "limit_grant": ("Higher limit granted[: {limit}]", "Odobren viši limit[: {limit}]"),
    "limit_deny": ("Higher limit denied", "Odbijen viši limit"),
    "exempt": (
        "Exempted from the limits[, up to {limit}]",
        "Izuzeće od limita[, do {limit}]",
    ),
    "renewal": ("Operator's record of a renewal[ of {item}]", "Obnova kod operatera[: {item}]"),
    "balance": ("Operator's balance: {amount}", "Stanje kod operatera: {amount}"),
    "billed": ("Operator's bill for {period}: {amount}", "Račun operatera za {period}: {amount}"),
    "notice": ("Operator's notice[: {notice}]", "Obavijest operatera[: {notice}]"),
    "void": ("Voids {ref}[: {note}]", "Poništava zapis {ref}[: {note}]"),
}


def describe_fact(fact: Fact, words: Language) -> str:
    columns = fact_columns(fact)
    values = {name: _in_words(name, value, words) for name, value in columns.items()}
    item, variant = getattr(fact, "item", None), ""
    if columns.get("direction") == "in":
        variant = ":in"
    elif fact.event == "favourite" and "to" not in columns:
        variant = ":none"
    values |= {
        "giver": values.get("from", ""),
        "other": words.term(CHARGE_ITEMS, item),
        "notice": words.term(NOTICES, item),
    }
    text = words.say(FACTS[fact.event + variant], **values)
    if "roaming" in columns:
        text += words.say(_ROAMING, **values)
    text += words.say(_LATE, **values)
    if "granted" in columns:
        text += words.say(_GRANTED)
    if columns.get("evidence") == "phone":
        text += words.say(_FROM_PHONE)
    return " ".join(text.split())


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
