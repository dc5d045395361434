"""The words that cells hold: services, directions, networks, tariffs and the like."""

from collections.abc import Iterable, Mapping

from attrs import frozen

from domain.facts import EVENTS, LEVELS, NETWORKS
from domain.names import folded, remedy
from tefter.reading.headers import words
from tefter.reading.values import BadValue


def _table(names: Mapping[str, str]) -> dict[str, str]:
    return {
        folded(name): canonical
        for canonical, others in names.items()
        for name in (canonical, *others.split(","))
        if name
    }


@frozen
class Vocabulary:
    what: str
    known: dict[str, str]  # by folded spelling; "" is a way to say nothing

    def __call__(self, text: str) -> str | None:
        if (found := self.known.get(folded(text))) is None:
            names = dict.fromkeys(filter(None, self.known.values()))
            raise BadValue(f"is not {self.what}", remedy(text, names))
        return found or None


_EVENTS = _table(dict.fromkeys(EVENTS, "")) | _table({
    "activate": "activation, aktivacija, aktivacija broja, aktivacija linije, aktiviranje",
    "open": "opening balance, otvaranje, početno stanje",
    "topup": "recharge, dopuna, dopuna kredita, dopuna računa, nadoplata, nadopuna, uplata kredita,"
    " e-dopuna, elektronska dopuna",
    "payment": "uplata, plaćanje, uplata računa, plaćanje računa",
    "credit": "refund, povrat, povraćaj, odobrenje",
    "plan_on": "plan activation, aktivacija plana, aktivacija paketa, uključenje plana,"
    " uključenje paketa, kupovina paketa, aktivacija tarifnog plana",
    "plan_off": "plan deactivation, deaktivacija plana, deaktivacija paketa, isključenje plana,"
    " isključenje paketa, deaktivacija tarifnog plana",
    "option_on": "option activation, aktivacija opcije, uključenje opcije",
    "option_off": "option deactivation, deaktivacija opcije, isključenje opcije",
    "favourite": "favorite, prijatelj broj, super broj, omiljeni broj",
    "switch": "tariff change, promjena tarife, promena tarife, promjena tarifnog modela",
    "commit": "commitment, ugovor, ugovorna obaveza, ugovorna obveza",
    "suspend": "suspension, suspenzija, mirovanje, privremeno isključenje",
    "resume": "ponovno uključenje, reaktivacija",
    "transfer": "promjena vlasnika, promena vlasnika, prenos vlasništva, prijenos vlasništva",
    "renumber": "promjena broja, promena broja",
    "terminate": "termination, raskid, raskid ugovora",
    "charge": "naknada",
    "renewal": "obnova, obnova plana, obnova paketa, obnavljanje, produženje plana",
    "balance": "stanje, stanje računa, stanje kredita, saldo",
    "billed": "bill, invoice, račun, faktura",
    "notice": "notification, obavijest, obavještenje, obaveštenje",
    "void": "storno",
})  # fmt: skip
_MISSED = "missed, propušten, propušteni, propušteni poziv, neodgovoren, neodgovoreni"
_DIRECTIONS = _table({
    "out": "o, outgoing, outbound, sent, dialled, dialed, mo, odlazni, odlazna, odlazno, odlazne,"
    " odlaz, izlazni, poslan, poslana, poslano, poslat, poslata, poslato, upućen, upućeni",
    "in": "i, incoming, inbound, received, mt, dolazni, dolazna, dolazno, dolazne, dolaz, ulazni,"
    f" primljen, primljeni, primljena, primljeno, {_MISSED}",
})  # fmt: skip
# A usage row's service is a phrase: one of these words, perhaps a direction, and harmless others.
_USAGE = _table({
    "call": "calls, voice, poziv, pozivi, razgovor, razgovori, govor, govorni, govorna, glasovni",
    "sms": "text, texts, tekstualna",
    "mms": "multimedijalna, multimedijska",
    "data": "internet, gprs, podataka, podaci, podatkovni",
})  # fmt: skip
_ROAMING = ("roaming", "roming", "roamingu", "romingu")
_MESSAGE = ("poruka", "poruke", "message", "messages")
_HARMLESS = words(
    "u in to prema ka na unutar van izvan mreža mreži mreže mrežu mrežama drugim ostale ostalim "
    "mobile mobilni mobilna mobilnoj mobilne mobilnim fixed fiksni fiksna fiksnoj fiksne "
    "fiksnim national nacionalni domestic domaći local lokalni international međunarodni "
    "međunarodna abroad inostranstvo inostranstvu inozemstvo inozemstvu bih prenos prijenos "
    "promet saobraćaj usluga usage traffic transfer session sesija phone telefonski network "
    "mtel eronet bh telecom ht "
)


@frozen
class Service:
    event: str
    direction: str | None = None
    roaming: bool = False
    missed: bool = False


def service(text: str) -> Service:
    if event := _EVENTS.get(folded(text)):
        return Service(event)
    parts = [word for word in words(text) if word not in _HARMLESS]
    events = {_USAGE[word] for word in parts if word in _USAGE}
    directions = {_DIRECTIONS[word] for word in parts if word in _DIRECTIONS and len(word) > 1}
    rest = {word for word in parts if word not in (*_USAGE, *_DIRECTIONS, *_ROAMING, *_MESSAGE)}
    if not events and any(word in _MESSAGE for word in parts):
        events = {"sms"}
    elif not events and directions:
        events = {"call"}  # a call log says only "Outgoing"
    if rest or len(events) != 1 or len(directions) > 1:
        advice = remedy(text, EVENTS)
        if not advice.startswith("Did"):
            advice += " A layout can map other words to these."
        raise BadValue("is not a known event", advice)
    missed = any(word in map(folded, _MISSED.split(",")) for word in parts)
    roaming = any(word in _ROAMING for word in parts)
    return Service(events.pop(), directions.pop() if directions else None, roaming, missed)


direction = Vocabulary("a direction", _DIRECTIONS)
network = Vocabulary("a network", _table(dict.fromkeys(NETWORKS, "")) | _table({
    "mtel": "m:tel mobilna, mtel mobile, telekom srpske",
    "mtel-fixed": "m:tel fiksna, m:tel fiksna mreža, fiksna m:tel",
    "eronet": "ht eronet",
    "bh": "bh telecom, bh telekom, bh mobile",
    "fixed": "landline, fiksna, fiksni, fiksna mreža",
    "voicemail": "govorna pošta",
    "group": "grupa",
    "": "mobile, mobilna, mobilna mreža, abroad, international, inostranstvo, inozemstvo, unknown",
}))  # fmt: skip
customer = Vocabulary("a kind of customer", _table({
    "private": "residential, privatni, privatno, fizičko lice, fizička osoba, rezidencijalni",
    "business": "company, poslovni, poslovno, pravno lice, pravna osoba",
}))  # fmt: skip
reason = Vocabulary("a reason to suspend", _table({
    "request": "zahtjev, zahtev, na zahtjev, na zahtev", "limit": "", "debt": "dug, dugovanje",
}))  # fmt: skip
level = Vocabulary("a level", _table(dict.fromkeys(LEVELS, "")) | _table({"base": "osnovni"}))
evidence = Vocabulary("a kind of evidence", _table({"phone": "telefon", "": "operator"}))
charge_item = Vocabulary("a kind of charge", _table({
    "vas": "", "download": "preuzimanje", "activation": "aktivacija", "interest": "kamata",
    "fee": "naknada",
}))  # fmt: skip
NOTICES = _table({
    "plan_on": "", "plan_off": "", "80_percent": "80", "100_percent": "100", "renewal": "obnova",
    "spend": "potrošnja",
})  # fmt: skip
YES_OR_NO = _table(
    {"yes": "y, true, t, 1, da, d, x, tačno, točno", "no": "n, false, f, 0, ne, netačno, netočno"}
)
_COUNTRIES = _table({
    "BA": "bih, bosna i hercegovina, bosnia and herzegovina, home", "HR": "hrv, croatia, hrvatska",
    "RS": "srb, serbia, srbija", "ME": "mne, montenegro, crna gora",
    "SI": "svn, slovenia, slovenija",
    "MK": "mkd, north macedonia, makedonija", "AL": "alb, albania, albanija",
    "AT": "aut, austria, austrija", "DE": "deu, germany, njemačka, nemačka",
    "IT": "ita, italy, italija", "CH": "che, switzerland, švicarska, švajcarska",
    "HU": "hun, hungary, mađarska", "GR": "grc, greece, grčka", "TR": "tur, turkey, turska",
    "FR": "fra, france, francuska", "SE": "swe, sweden, švedska", "NO": "nor, norway, norveška",
    "GB": "gbr, uk, united kingdom", "US": "usa, sad",
})  # fmt: skip


def yes(text: str) -> bool:
    if folded(text) not in YES_OR_NO:
        raise BadValue("is neither yes nor no", "Write yes or no.")
    return YES_OR_NO[folded(text)] == "yes"


def roaming(text: str) -> str | None:
    word = folded(text)
    if word in YES_OR_NO or word in _ROAMING:
        return None if YES_OR_NO.get(word) == "no" else "yes"
    code = _COUNTRIES.get(word, word.upper())
    if not (len(code) == 2 and code.isascii() and code.isalpha()):
        raise BadValue("is not a country code", "Write two letters, such as HR, or yes.")
    return None if code == "BA" else code


_NAME_NOISE = ("plan", "tarifa", "tarifni", "model", "paket", "tariff", "ht", "eronet", "novotel")


def _gist(name: str) -> str:
    gist = "".join(word for word in words(name) if word not in _NAME_NOISE)
    for noise in ("mtel", "dopuna", "plan", "telecom"):
        gist = gist.replace(noise, "")
    return gist.replace("extra", "ekstra")


def named(text: str, names: Iterable[str], what: str) -> str:
    """The tariff or plan that someone means by "Ekstra Plan 15" or "Dopuna:M Net"."""
    for key in (folded, _gist):
        found = [name for name in names if key(name) == key(text)]
        if len(found) == 1 and key(text):
            return found[0]
    raise BadValue(f"is not a known {what}", remedy(text, names))


def named_or_slug(text: str, names: Iterable[str]) -> str:
    slug = "-".join(filter(None, words(text)))
    if not slug:
        raise BadValue("is not a name", "Write it with letters or digits.")
    return next((name for name in names if folded(name) == folded(text)), slug)
