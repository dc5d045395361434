"""A line of words for each kind of outcome."""

from datetime import datetime
from decimal import Decimal

from domain.events.outcomes import Outcome
from projections.columns import outcome_details
from projections.wording.language import Language, Phrase
from projections.wording.names import CHARGE_ITEMS, REASONS, UNITS
from projections.wording.price_keys import price_named

# By event and kind. A name after a second colon is a variant for one item.
OUTCOMES: dict[str, Phrase] = {
    "charge:call": ("Call charge[, made {used}]", "Naplata poziva[ od {used}]"),
    "charge:sms": ("SMS charge[, sent {used}]", "Naplata SMS-a[ od {used}]"),
    "charge:mms": ("MMS charge[, sent {used}]", "Naplata MMS-a[ od {used}]"),
    "charge:data": ("Data charge[, used {used}]", "Naplata interneta[ od {used}]"),
    "charge:plan": ("Price of the plan {item}", "Cijena plana {item}"),
    "charge:option": ("Price of the option {item}", "Cijena opcije {item}"),
    "charge:favourite": ("Change of the Super broj", "Promjena Super broja"),
    "charge:minimum": (
        "Shortfall to the minimum spend[ for {period}]",
        "Razlika do minimalne potrošnje[ za {period}]",
    ),
    "charge:fee": ("Monthly fee[ for {period}]", "Mjesečna naknada[ za {period}]"),
    "charge:discount": ("Discount[ for {period}]", "Popust[ za {period}]"),
    "charge:instalment": (
        "Instalment[s: {several} × {each}][, {left} left]",
        "Otplata na rate[: {several} × {each}][, preostalo rata: {left}]",
    ),
    "charge:penalty": ("Penalty for leaving early", "Naknada za prijevremeni raskid"),
    "charge:rounding": ("Rounding of the bill", "Zaokruživanje računa"),
    "charge:melody": (
        "Melody {item}[, valid until {until}][, a gift to {to}]",
        "Melodija {item}[, važi do {until}][, poklon za {to}]",
    ),
    "charge:mton_fee": ("mTON monthly fee[, due {due}]", "mTON mjesečna naknada[, dospjela {due}]"),
    "charge:other": ("Other charge[: {other}]", "Ostali trošak[: {other}]"),
    "renewed:plan": ("Plan {item} renewed", "Plan {item} obnovljen"),
    "renewed:option": ("Option {item} renewed", "Opcija {item} obnovljena"),
    "renewed:mton": ("mTON renewed for a month", "mTON produžen za mjesec dana"),
    "lapsed:plan": (
        "Plan {item} lapsed[: {balance} does not cover {price}]",
        "Plan {item} nije obnovljen[: stanje {balance}, cijena {price}]",
    ),
    "lapsed:mton": (
        "mTON ended[: the fee due {due} stayed unpaid]",
        "mTON isključen[: naknada dospjela {due} nije plaćena]",
    ),
    "notified:plan_on": ("Notice owed: {item} is on", "Obavezna obavijest: {item} uključen"),
    "notified:plan_off": ("Notice owed: {item} is off", "Obavezna obavijest: {item} isključen"),
    "notified:80_percent": (
        "Notice owed: 80 % of the {unit} used",
        "Obavezna obavijest: potrošeno 80 % ({unit})",
    ),
    "notified:100_percent": (
        "Notice owed: all the {unit} used",
        "Obavezna obavijest: sve potrošeno ({unit})",
    ),
    "notified:renewal": (
        "Notice owed: {item} renews[ {due}][, {amount} short]",
        "Obavezna obavijest: obnova plana {item}[ {due}][, nedostaje {amount}]",
    ),
    "notified:spend": (
        "Notice owed: spend is past[ {threshold}]",
        "Obavezna obavijest: potrošnja je prešla[ {threshold}]",
    ),
    "forfeited": ("Forfeited from {item}[: {lost}]", "Neiskorišteno propada ({item})[: {lost}]"),
    "throttle": ("Data slowed[ to {speed}]", "Internet usporen[ na {speed}]"),
    "limit_reached": (
        "Limit[ of {limit}] reached[, spend {spend}]",
        "Dostignut limit[ od {limit}][, potrošnja {spend}]",
    ),
    "suspension": ("Line suspended {reason}", "Linija isključena {reason}"),
    "reactivation": (
        "Line reactivated[ at level {item}]",
        "Linija ponovo uključena[, nivo {item}]",
    ),
    "reactivation::resume": ("Line reactivated", "Linija ponovo uključena"),
    "reactivation::payment": (
        "Line reactivated: the spend was paid",
        "Linija ponovo uključena: potrošnja je plaćena",
    ),
    "reactivation::new_month": (
        "Line reactivated by the new month",
        "Linija ponovo uključena s novim mjesecom",
    ),
    "reactivation::bill_paid": (
        "Line reactivated: the bill was paid",
        "Linija ponovo uključena: račun je plaćen",
    ),
    "bill": ("Bill for {period}[: {amount}]", "Račun za {period}[: {amount}]"),
    "album_removable": ("The mTON album may now be removed", "mTON album se sada može obrisati"),
    "restated": ("Balance restated[ by {amount}]", "Stanje usklađeno[ za {amount}]"),
}

# Why an order is refused, or what was found. Most can be either.
OBJECTIONS: dict[str, Phrase] = {
    "not_eligible": ("not open to this line[ ({item})]", "nije dostupno ovoj liniji[ ({item})]"),
    "plan_active": ("a plan is already running", "jedan plan je već aktivan"),
    "insufficient_funds": (
        "too little credit[, {balance} for a price of {price}]",
        "nedovoljno kredita[, stanje {balance}, cijena {price}]",
    ),
    "no_plan": ("no such plan is running", "takav plan nije aktivan"),
    "suspended": ("the line is suspended", "linija je isključena"),
    "tariff_closed": ("the tariff[ {item}] is closed", "tarifa[ {item}] nije u ponudi"),
    "one_switch_per_period": (
        "a second switch in one billing period",
        "druga promjena tarife u istom obračunskom periodu",
    ),
    "commitment_running": ("a commitment is still running", "ugovorna obaveza još traje"),
    "debt_outstanding": ("a penalty is still unpaid", "naknada za raskid još nije plaćena"),
    "option_active": ("the option is already on", "opcija je već uključena"),
    "no_option": ("the option is not on", "opcija nije uključena"),
    "limit_not_reached": (
        "the line is not suspended at a limit that can be raised",
        "linija nije isključena na limitu koji se može povećati",
    ),
    "unknown_command": ("no such command or melody", "nepoznata naredba ili melodija"),
    "not_subscribed": ("the line does not have mTON", "linija nema uslugu mTON"),
    "already_subscribed": ("the line already has mTON", "linija već ima uslugu mTON"),
    "not_in_album": ("[{item} is ]not in the album", "[{item} ]nije u albumu"),
    "unpriced": ("no price is known[ for {price_name}]", "cijena nije poznata[: {price_name}]"),
    "no_service": ("the line was not in service", "linija nije bila u funkciji"),
    "already_active": ("activated while still running", "aktivirana dok je još bila aktivna"),
    "overdrawn": ("overdrawn[ by {amount}]", "stanje u minusu[ za {amount}]"),
    "barred_usage": ("usage that should have been barred", "saobraćaj je trebao biti blokiran"),
    "over_limit": (
        "[{amount} ]charged above the limit[ of {limit}]",
        "[{amount} ]naplaćeno iznad limita[ od {limit}]",
    ),
    "wrongful_suspension": (
        "suspended with no limit passed[, at a spend of {spend}]",
        "isključenje bez prekoračenog limita[, uz potrošnju od {spend}]",
    ),
    "late_answer": (
        "answered more than 24 hours after the request[ of {asked}]",
        "odgovor je stigao više od 24 sata nakon zahtjeva[ od {asked}]",
    ),
}
_VERDICTS: dict[str, Phrase] = {"refusal": ("Refused", "Odbijeno"), "finding": ("Finding", "Nalaz")}
_OF_A_MONTH = ("minimum", "fee", "discount", "rounding")


def describe_outcome(outcome: Outcome, words: Language) -> str:
    event, kind = outcome.event, outcome.kind
    if event in _VERDICTS:
        return f"{words.term(_VERDICTS, event)}: {objection(outcome, words)}"
    key = f"{event}:{kind}" if kind else event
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
    if outcome.event == "bill" or outcome.kind in _OF_A_MONTH:
        values |= {"period": words.month(item), "amount": words.money(outcome.amount)}
    if outcome.event == "bill" and outcome.basis == "unknown":
        values["amount"] = f"{words.pick('at least', 'najmanje')} {values['amount']}"
    if outcome.event == "forfeited":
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
