"""What a bill's name for a service says: "Dopuna", "Povrat", "Obnova plana Dopuna:M"."""

import re
from itertools import dropwhile, filterfalse

from attrs import evolve

from domain.events.facts import EVENTS
from domain.names import folded
from domain.translation import tr
from tefter.reading import limits
from tefter.reading.cell_text import BadValue
from tefter.reading.notation.usage_phrases import Service, is_premium_service, usage
from tefter.reading.notation.vocabulary import DIRECTIONS, ROAMING, charge_item, table_of, words

_EVENTS = table_of(dict.fromkeys(EVENTS, "")) | table_of({
    "activate": "activation, aktivacija, aktivacija broja, aktivacija linije, aktiviranje,"
    " aktivacija kartice, aktivacija sim kartice, aktivacija priključka, sim activation",
    "open": "opening balance, otvaranje, početno stanje, prethodno stanje, preneseno stanje",
    "topup": "recharge, dopuna, dopuna kredita, dopuna računa, nadoplata, nadopuna, uplata kredita,"
    " e-dopuna, elektronska dopuna, dopune, top-ups, kupovina kredita",
    "payment": "uplata, uplate, payments, plaćanje, uplata računa, plaćanje računa,"
    " uplata po računu, bill payment",
    "credit": "goodwill, credit note, knjižno odobrenje, priznata reklamacija, uvažen prigovor",
    "reversal": "chargeback",
    "plan_on": "plan activation, aktivacija plana, aktivacija paketa, uključenje plana,"
    " uključenje paketa, kupovina paketa, aktivacija tarifnog plana",
    "plan_off": "plan deactivation, deaktivacija plana, deaktivacija paketa, isključenje plana,"
    " isključenje paketa, deaktivacija tarifnog plana",
    "option_on": "option activation, aktivacija opcije, uključenje opcije",
    "option_off": "option deactivation, deaktivacija opcije, isključenje opcije",
    "favourite": "favorite, prijatelj broj, super broj, omiljeni broj",
    "switch": "tariff change, promjena tarife, promena tarife, promjena tarifnog modela,"
    " promena tarifnog modela, zamjena tarife, zamena tarife, change of tariff",
    "commit": "commitment, ugovor, ugovorna obaveza, ugovorna obveza, potpis ugovora",
    "suspend": "suspension, suspenzija, mirovanje, privremeno isključenje",
    "resume": "ponovno uključenje, reaktivacija",
    "transfer": "promjena vlasnika, promena vlasnika, prenos vlasništva, prijenos vlasništva",
    "renumber": "promjena broja, promena broja",
    "terminate": "termination, raskid, raskid ugovora, otkaz ugovora",
    "charge": "naknada",
    "renewal": "obnova, obnova plana, obnova paketa, obnavljanje, produženje plana",
    "balance": "closing balance, završno stanje, konačno stanje, krajnje stanje, novo stanje,"
    " stanje, stanje računa, stanje kredita, saldo, stanje na računu,"
    " trenutno stanje, account balance",
    "billed": "bill, invoice, račun, faktura, mjesečni račun, mesečni račun, monthly bill",
    "ussd": "ussd kod, ussd upit, ussd komanda, ussd code",
    "notice": "notification, obavijest, obavještenje, obaveštenje",
    "void": "storno",
})  # fmt: skip
_TOPUP = words("dopuna dopune nadoplata nadoplate nadopuna topup top recharge")
_HOW_PAID = words(
    "up kredita računa bonom bon vaučerom vaučer voucher karticom card putem web weba online "
    "elektronska e pos terminala uplata bona vaučera kartice bankomata bankomatu aplikacije credit "
    "account via by"
)
_ORDERS = table_of({
    "on": "aktivacija, aktiviranje, uključenje, uključivanje, uključi, kupovina, kupnja,"
    " activation, activate",
    "off": "deaktivacija, deaktiviranje, isključenje, isključivanje, isključi, deactivation,"
    " deactivate",
    "renewal": "obnova, obnavljanje, produženje, produljenje, renewal",
})  # fmt: skip
_ORDER_STEMS = {
    **dict.fromkeys(words("deaktiv isključ deactiv"), "off"),
    **dict.fromkeys(words("obnov obnavlj produž produlj renew"), "renewal"),
    **dict.fromkeys(words("aktivac aktivir uključenj kupovin kupnj activat"), "on"),
}
_PLAN = words("plan plana paket paketa tarifnog of")
_AUTOMATIC = words("automatska automatsko auto automatic")
_OPTION = words("opcija opcije opciju option")
_MONEY_IN = {*_TOPUP, *words("uplata uplate plaćanje plaćanja payment")}
_REFUND = {*words("refund refunded povrat povraćaj refundacija odobrenje")}
_CORRECTION = {*words("correction adjustment korekcija ispravka ispravak storno storniranje")}
_TAKEN_BACK = {*words(
    "reversal reversed bounced returned poništenje poništena stornirana vraćena opoziv"
)}  # fmt: skip
_FEE = tuple(words(
    "naknad pretplat članarin taks naplata trošak troškovi kamat penal kazn opomen jednokratn"
    " melodij mton zamjen zamen priključak fee subscription"
))  # fmt: skip
_OF_THE_BILL = tuple(words(
    "popust rabat minimaln mmp umanjenj otplat iskorišten iskorišćen"
    " discount minimum instalment installment"
))  # fmt: skip
_INSTALMENT = ("rata", "rate")
_ROUNDING = tuple(words("zaokruž rounding"))
# A fee for these is a part of what some usage cost, and must not pass unchecked.
_OF_USAGE = tuple(words("uspostav poziv razgovor sms mms poruk promet saobraćaj roaming roming"))
_OF_A_SERVICE = tuple(words("mjesečn mesečn monthly pretplat ispis listing obav opcij paket"))
_FEE_PHRASE = re.compile(r"mj?esecn|monthly|m ton|^(?:koris|pristup).* mrez|^c(?:ij)?ena plana")
_TRANSFER = tuple(words("transfer prenos prijenos prebac slanj poslan poslat primljen"))
_CREDIT = tuple(words("kredit credit sredstava novca"))
_TOWARD = {
    "od": "in",
    "from": "in",
    "sa": "in",
    "na": "out",
    "prema": "out",
    "ka": "out",
    "to": "out",
}
_BONUS = tuple(words("bonus promotivn promo"))
_BESIDE_A_BONUS = {*_TOPUP, *words("na uz za kredit kredita dopunu nadoplatu iznos credit on")}


def service(text: str) -> Service:
    if found := _service(text):
        return found
    from difflib import get_close_matches

    if nearest := get_close_matches(folded(text), EVENTS, 1):
        advice = tr('Did you mean "{name}"?', name=nearest[0])
    else:
        advice = tr(
            "Write call, sms, data, renewal (for a plan's fee) or another event, or map the word "
            "in a --layout."
        )
    raise BadValue(tr("is not a known event"), advice)


def event_of(text: str) -> str | None:
    found = _service(text.strip()[: limits.VALUE_LENGTH])
    return found.event if found else None


def detail(text: str, *, is_prose: bool) -> Service | None:
    """Return what a second description says, if it is understood or is a label for roaming."""
    parts = words(text)
    if (found := usage(parts)) or is_prose:
        return found
    is_roaming = not set(ROAMING).isdisjoint(parts) and {"bez", "no", "non"}.isdisjoint(parts)
    return Service("", roaming="yes") if is_roaming else None


def is_fee(text: str) -> bool:
    found = _service(text.strip()[: limits.VALUE_LENGTH])
    return bool(found and found.is_fee)


def is_rounding(text: str) -> bool:
    """Say whether it names a bill's rounding, which the replay works out for itself."""
    return has_stem(words(text)[:1], _ROUNDING)


def has_stem(parts: list[str], stems: tuple[str, ...]) -> bool:
    return any(word.startswith(stems) for word in parts)


def order_in(parts: list[str]) -> str | None:
    """Return on, off or renewal, if a word says so in any of its cases."""
    found = (kind for stem, kind in _ORDER_STEMS.items() if has_stem(parts, (stem,)))
    return next(found, None)


def _service(text: str) -> Service | None:
    if event := _EVENTS.get(folded(text)):
        return Service(event)
    parts = words(text)
    if transfer := _transfer(parts):
        return transfer
    if item := charge_item.known.get(folded(text)):
        return Service("charge", item=item)
    if set(parts) <= {*_TOPUP, *_HOW_PAID} and not set(_TOPUP).isdisjoint(parts):
        return Service("topup")
    return _money_back(parts) or _bonus(parts) or _usage_or_premium(parts) or _fee_or_order(parts)


def _transfer(parts: list[str]) -> Service | None:
    """Credit that one line gives another. With no word for its direction, its sign must tell."""
    is_short = parts in (["transfer", "in"], ["transfer", "out"])
    if not (is_short or (has_stem(parts, _TRANSFER) and has_stem(parts, _CREDIT))):
        return None
    if has_stem(parts, _FEE) or not _TAKEN_BACK.isdisjoint(parts):
        return None
    directions = (DIRECTIONS.get(word) or _TOWARD.get(word) for word in parts if len(word) > 1)
    direction = next(filter(None, directions), None)
    return Service("charge" if direction == "out" else "credit", direction, item="transfer")


def _bonus(parts: list[str]) -> Service | None:
    others = [word for word in parts if not word.startswith(_BONUS)]
    is_bonus = others != parts and _BESIDE_A_BONUS.issuperset(others)
    return Service("credit", item="bonus") if is_bonus else None


def _fee_or_order(parts: list[str]) -> Service | None:
    order = _order(parts)
    if order and order.event.startswith("option"):
        return order
    if has_stem(parts, _OF_THE_BILL) or not set(_INSTALMENT).isdisjoint(parts):
        return Service("billed", is_fee=True)
    if has_stem(parts, _FEE) or _FEE_PHRASE.search(" ".join(parts)):
        is_of_usage = has_stem(parts, _OF_USAGE) and not has_stem(parts, _OF_A_SERVICE)
        return None if is_of_usage else Service("charge", is_fee=True)
    return order


def _money_back(parts: list[str]) -> Service | None:
    """Tell a refund of a charge from the taking back of a top-up or a payment."""
    first = parts[0] if parts else ""
    if not _MONEY_IN.isdisjoint(parts):
        is_taken_back = first in ("storno", "storniranje") or not _TAKEN_BACK.isdisjoint(parts)
        # "Povrat dopune" may give the subscriber a lost top-up, or take a wrong one away.
        return Service("reversal") if is_taken_back else None
    if first in _REFUND or parts[-1:] == ["refund"]:
        return Service("credit", item=None if first == "odobrenje" else "refund")
    return Service("credit", is_correction=True) if first in _CORRECTION else None


def _usage_or_premium(parts: list[str]) -> Service | None:
    found = usage(parts)
    if not found:
        return Service("charge", item="vas") if is_premium_service(parts) else None
    if found.event:
        return found
    if found.direction or found.network == "voicemail":
        return evolve(found, event="call", is_presumed=True)  # a call log says only "Outgoing"
    return None


def _order(parts: list[str]) -> Service | None:
    verbs = [_ORDERS[word] for word in parts if word in _ORDERS]
    others = [word for word in parts if word not in (*_ORDERS, *_AUTOMATIC)]
    if len(verbs) != 1 or not (others or verbs == ["renewal"]):
        return None
    name = dropwhile(_PLAN.__contains__, filterfalse(_OPTION.__contains__, others))
    kind = "plan" if set(_OPTION).isdisjoint(others) else "option"
    event = "renewal" if verbs[0] == "renewal" else f"{kind}_{verbs[0]}"
    return Service(event, item=" ".join(name) or None)
