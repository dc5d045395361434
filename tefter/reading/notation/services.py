"""What a bill's name for a service says: "Odlazni poziv u romingu", "Obnova plana Dopuna:M"."""

from attrs import evolve, frozen

from domain.events.facts import EVENTS
from domain.names import folded, remedy
from tefter.reading import limits
from tefter.reading.cell_text import BadValue
from tefter.reading.notation.vocabulary import (
    COUNTRIES,
    DIRECTIONS,
    MISSED,
    ROAMING,
    table_of,
    words,
)

_EVENTS = table_of(dict.fromkeys(EVENTS, "")) | table_of({
    "activate": "activation, aktivacija, aktivacija broja, aktivacija linije, aktiviranje,"
    " aktivacija kartice, aktivacija sim kartice, aktivacija priključka, sim activation",
    "open": "opening balance, otvaranje, početno stanje",
    "topup": "recharge, dopuna, dopuna kredita, dopuna računa, nadoplata, nadopuna, uplata kredita,"
    " e-dopuna, elektronska dopuna, dopune, top-ups, kupovina kredita",
    "payment": "uplata, uplate, payments, plaćanje, uplata računa, plaćanje računa,"
    " uplata po računu, bill payment",
    "credit": "refund, povrat, povraćaj, odobrenje",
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
    "balance": "stanje, stanje računa, stanje kredita, saldo, stanje na računu,"
    " trenutno stanje, account balance",
    "billed": "bill, invoice, račun, faktura, mjesečni račun, mesečni račun, monthly bill",
    "ussd": "ussd kod, ussd upit, ussd komanda, ussd code",
    "notice": "notification, obavijest, obavještenje, obaveštenje",
    "void": "storno",
})  # fmt: skip
# A usage row's service is a phrase: one of these words, perhaps a direction, and harmless others.
_USAGE = table_of({
    "call": "calls, voice, poziv, pozivi, poziva, razgovor, razgovori, govor, govorni, govorna,"
    " govorne, glasovni, glasovna, telefonija, moc, mtc",
    "sms": "text, texts, tekstualna, tekstualne, smsmo, smsmt",
    "mms": "multimedijalna, multimedijska, multimedijalne, multimedijske, multimedia, picture",
    "data": "internet, interneta, internetu, gprs, podataka, podaci, podatkovni, podatkovna,"
    " wap, surf, surfanje, surfovanje",
})  # fmt: skip
_DIRECTION_OF = {
    name: found for name, found in DIRECTIONS.items() if name not in ("o", "i", "d", "in")
}
_DIRECTION_OF |= {"moc": "out", "smsmo": "out", "mtc": "in", "smsmt": "in"}
_MESSAGE = ("poruka", "poruke", "message", "messages")
_TOWARD = ("to", "prema", "ka")
_ABROAD = ("inostranstvu", "inozemstvu")  # where the caller is; "u inostranstvo" is the callee
_HARMLESS = frozenset(words(
    "national nacionalni domestic domaći domaće domaća local lokalni bih zemlji "
    "u in na unutar van izvan mreža mreži mreže mrežu mrežama drugim druge ostale ostalim ostali "
    "mobile mobilni mobilna mobilnoj mobilne mobilnim mobilnu mobilnog fixed fiksni fiksna fiksnoj "
    "fiksne fiksnim fiksnu landline international međunarodni međunarodna međunarodne abroad "
    "inostranstvo inozemstvo prenos prijenos promet saobraćaj usluga usluge usage traffic transfer "
    "session sesija phone telefonski network networks other own vlastite vlastitoj net on off "
    "m tel mtel eronet bh telecom telekom ht novotel pristup 2g 3g 4g 5g lte super prijatelj broj "
    "vikend weekend paketa paketu plana planu okviru besplatni besplatan zona zone iz "
    "umts edge volte paketni veza konekcija connection kratka kratke a "
    "potrošnja ostvareni detaljni ispis specifikacija pregled lista saobraćaja prometa"
))  # fmt: skip
_NETWORKS = table_of(
    {"voicemail": "pošta, pošti, poštu, pošte, sandučić", "group": "grupa, grupe, grupi"}
)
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
_PLAN = words("plan plana paket paketa tarifnog of")
_AUTOMATIC = words("automatska automatsko auto automatic")
_OPTION = words("opcija opcije opciju option")
_FEES = table_of({
    "monthly fee": "mjesečna naknada, mesečna naknada, mjesečna pretplata, mesečna pretplata,"
    " pretplata,"
    " monthly charge, subscription fee, razlika do minimalne potrošnje,"
    " minimalna potrošnja, minimalna mjesečna potrošnja, minimum spend",
})  # fmt: skip


@frozen
class Service:
    event: str  # "" if the phrase only says more about one, as "Roaming" does
    direction: str | None = None
    roaming: str | None = None
    missed: bool = False
    network: str | None = None
    item: str | None = None  # as written
    is_presumed: bool = False  # a call, for want of any word that says what it is

    def refined(self, detail: "Service | None") -> "Service":
        """With what another cell or a heading adds, unless that is about another service."""
        if detail and detail.event and self.is_presumed:
            return evolve(self, event=detail.event, is_presumed=False).refined(detail)
        if not detail or self.event not in _USAGE.values() or detail.event not in ("", self.event):
            return self
        return evolve(
            self,
            direction=self.direction or detail.direction,
            roaming=self.roaming or detail.roaming,
            missed=self.missed or detail.missed,
            network=self.network or detail.network,
        )


def service(text: str) -> Service:
    if event := _EVENTS.get(folded(text)):
        return Service(event)
    parts = words(text)
    found = _order(parts) or usage(parts)
    if found and not found.event and (found.direction or found.network == "voicemail"):
        return evolve(found, event="call", is_presumed=True)  # a call log says only "Outgoing"
    if found and found.event:
        return found
    advice = remedy(text, EVENTS)
    if not advice.startswith("Did"):
        advice = "Write call, sms, data or another event, or map the word in a --layout."
    raise BadValue("is not a known event", advice)


def event_of(text: str) -> str | None:
    try:
        return service(text.strip()[: limits.VALUE_LENGTH]).event
    except BadValue:
        return None


def detail(text: str, *, is_prose: bool) -> Service | None:
    """What a second description of usage says, if it is understood or is a label for roaming."""
    parts = words(text)
    if (found := usage(parts)) or is_prose:
        return found
    is_roaming = not set(ROAMING).isdisjoint(parts) and {"bez", "no", "non"}.isdisjoint(parts)
    return Service("", roaming="yes") if is_roaming else None


def is_monthly_fee(text: str) -> bool:
    return folded(text) in _FEES


def _order(parts: list[str]) -> Service | None:
    if set(parts) <= {*_TOPUP, *_HOW_PAID} and not set(_TOPUP).isdisjoint(parts):
        return Service("topup")
    verbs = [_ORDERS[word] for word in parts if word in _ORDERS]
    name = [word for word in parts if word not in (*_ORDERS, *_OPTION, *_AUTOMATIC)]
    while name and name[0] in _PLAN:
        del name[0]
    is_option = not set(_OPTION).isdisjoint(parts)
    says_what = name or is_option or not set(_PLAN).isdisjoint(parts) or verbs == ["renewal"]
    if len(verbs) != 1 or not says_what:
        return None
    kind = "option" if is_option else "plan"
    event = "renewal" if verbs[0] == "renewal" else f"{kind}_{verbs[0]}"
    return Service(event, item=" ".join(name) or None)


def usage(parts: list[str]) -> Service | None:
    """What a phrase about usage says, if each of its words is understood."""
    network = next((_NETWORKS[word] for word in parts if word in _NETWORKS), None)
    # Whatever is called, its number says so; but the line may still have been abroad.
    toward = next((place for place, word in enumerate(parts) if word in _TOWARD), len(parts))
    parts = parts[:toward] + [word for word in parts[toward:] if word in (*ROAMING, *_USAGE)]
    country, parts = _country(parts)
    events = {_USAGE[word] for word in parts if word in _USAGE}
    directions = {_DIRECTION_OF[word] for word in parts if word in _DIRECTION_OF}
    if parts[-1:] == ["in"] or parts in (["in", "call"], ["in", "sms"]):
        directions.add("in")  # elsewhere the word is a preposition, as in "Call in roaming"
    known = (_USAGE, _DIRECTION_OF, ROAMING, _MESSAGE, _HARMLESS, _ABROAD, _NETWORKS)
    unknown = [word for word in parts if not word.isdigit() and not any(word in k for k in known)]
    if not events and not set(_MESSAGE).isdisjoint(parts):
        events = {"sms"}
    if unknown or not parts or len(events) > 1 or len(directions) > 1:
        return None
    roams = not {*ROAMING, *_ABROAD}.isdisjoint(parts) or (events == {"data"} and "abroad" in parts)
    return Service(
        events.pop() if events else "",
        directions.pop() if directions else None,
        (country or "yes") if roams else None,
        missed=not set(MISSED).isdisjoint(parts),
        network=network,
    )


def _country(parts: list[str]) -> tuple[str | None, list[str]]:
    """The country that a phrase about roaming names, and the other words."""
    for length in (2, 1) if not set(ROAMING).isdisjoint(parts) else ():
        for place in range(len(parts)):
            code = COUNTRIES.get("".join(parts[place : place + length]))
            if code and code != "BA" and len(parts[place]) > 2:
                return code, parts[:place] + parts[place + length :]
    return None, parts
