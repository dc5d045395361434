"""The words that cells hold: directions, networks, tariffs and the like."""

import re
import unicodedata
from collections.abc import Iterable, Mapping

from attrs import frozen

from domain.events.facts import (
    INVOICE_ITEMS,
    ITEM_QUALIFIERS,
    LEVELS,
    MISREAD,
    NETWORKS,
    SCANNED,
    UNSAVED,
)
from domain.names import folded, remedy
from domain.registry.operators import OPERATORS
from domain.translation import marked, tr
from tefter.reading.cell_text import BadValue


def words(text: str) -> list[str]:
    return [folded(word) for word in re.findall(r"[^\W_]+", unicodedata.normalize("NFC", text))]


def table_of(names: Mapping[str, str]) -> dict[str, str]:
    return {
        folded(name): canonical
        for canonical, others in names.items()
        for name in (canonical, *others.split(","))
        if name
    }


@frozen
class Vocabulary:
    cause: str  # of refusing any other word
    known: dict[str, str]  # by folded spelling; "" is a way to say nothing

    def __call__(self, text: str) -> str | None:
        if (found := self.known.get(folded(text))) is None:
            names = dict.fromkeys(filter(None, self.known.values()))
            raise BadValue(tr(self.cause), remedy(text, names))
        return found or None


MISSED = words("missed rejected propušten propušteni neodgovoren neodgovoreni odbijen odbijeni")
DIRECTIONS = table_of({
    "out": "o, outgoing, outbound, sent, dialled, dialed, mo, odlazni, odlazna, odlazno, odlazne,"
    " odlaz, izlazni, poslan, poslana, poslano, poslat, poslata, poslato, upućen, upućeni,"
    " poslane, poslate, slanje, odl",
    "in": "i, d, incoming, inbound, received, mt, dolazni, dolazna, dolazno, dolazne, dolaz,"
    " ulazni, primljen, primljeni, primljena, primljeno, primljene, prijem, dol,"
    f" propušteni poziv, {', '.join(MISSED)}",
})  # fmt: skip
ROAMING = ("roaming", "roming", "roamingu", "romingu", "roaminga", "rominga")

direction = Vocabulary(marked("is not a direction"), DIRECTIONS)
network = Vocabulary(marked("is not a network"), table_of(dict.fromkeys(NETWORKS, "")) | table_of({
    "mtel": "m:tel mobilna, mtel mobile, telekom srpske",
    "mtel-fixed": "m:tel fiksna, m:tel fiksna mreža, fiksna m:tel",
    "eronet": "ht eronet",
    "bh": "bh telecom, bh telekom, bh mobile",
    "fixed": "landline, fiksna, fiksni, fiksna mreža",
    "voicemail": "govorna pošta",
    "group": "grupa",
    "": "mobile, mobilna, mobilna mreža, abroad, international, inostranstvo, inozemstvo, unknown,"
    " other, other networks, ostale, ostale mreže, druge mreže, ostale mobilne mreže, bih",
}))  # fmt: skip
customer = Vocabulary(marked("is not a kind of customer"), table_of({
    "private": "residential, privatni, privatno, fizičko lice, fizička osoba, rezidencijalni",
    "business": "company, poslovni, poslovno, pravno lice, pravna osoba",
}))  # fmt: skip
reason = Vocabulary(marked("is not a reason to suspend"), table_of({
    "request": "zahtjev, zahtev, na zahtjev, na zahtev", "limit": "", "debt": "dug, dugovanje",
}))  # fmt: skip
level = Vocabulary(
    marked("is not a level"), table_of(dict.fromkeys(LEVELS, "") | {"base": "osnovni"})
)
evidence = Vocabulary(
    marked("is not a kind of evidence"), table_of({"phone": "telefon", "": "operator"})
)
doubt = Vocabulary(
    marked("is not a kind of doubt"), table_of({SCANNED: "", UNSAVED: "", MISREAD: ""})
)
stated_by = Vocabulary(
    marked("is not an operator"), table_of({key: each.name for key, each in OPERATORS.items()})
)
charge_item = Vocabulary(marked("is not a kind of charge"), table_of({
    "vas": "", "download": "preuzimanje", "fee": "naknada",
    "activation": "aktivacija, activation fee, connection fee, naknada za aktivaciju,"
    " priključna taksa, priključna naknada",
    "interest": "kamata, zatezna kamata, zatezne kamate, late payment interest",
    "penalty": "penal, penali, ugovorna kazna, naknada za raskid, naknada za raskid ugovora,"
    " naknada za prijevremeni raskid, naknada za prijevremeni raskid ugovora,"
    " naknada za prevremeni raskid, naknada za prevremeni raskid ugovora, termination fee,"
    " early termination fee, early termination charge, exit fee",
    "network_fee": "mrežna naknada, naknada za mrežu, naknada za korištenje mreže,"
    " naknada za korištenje mobilne mreže, naknada za korišćenje mreže,"
    " naknada za korišćenje mobilne mreže, naknada za pristup mreži, network access fee",
    "transfer": "credit transfer, transfer kredita, prenos kredita, prijenos kredita",
}))  # fmt: skip
credit_item = Vocabulary(marked("is not a kind of credit"), table_of({
    "refund": "povrat, povraćaj, povrat novca, povrat sredstava, reklamacija",
    "bonus": "promocija, promotion", "goodwill": "poklon, gest dobre volje",
    "transfer": "credit transfer, transfer kredita, prenos kredita, prijenos kredita",
}))  # fmt: skip
invoice_item = Vocabulary(
    marked("is not an item of an invoice"),
    table_of(dict.fromkeys(INVOICE_ITEMS, "") | {"": "total, ukupno"}),
)
qualifier = Vocabulary(
    marked("is not a qualifier of an item"), table_of(dict.fromkeys(ITEM_QUALIFIERS, ""))
)
NOTICES = table_of({
    "plan_on": "", "plan_off": "", "80_percent": "80", "100_percent": "100", "renewal": "obnova",
    "spend": "potrošnja",
})  # fmt: skip
YES_OR_NO = table_of(
    {"yes": "y, true, t, 1, da, d, x, tačno, točno", "no": "n, false, f, 0, ne, netačno, netočno"}
)
COUNTRIES = table_of({
    "BA": "bih, bosna i hercegovina, bosnia and herzegovina, home", "HR": "hrv, croatia, hrvatska",
    "RS": "srb, serbia, srbija", "ME": "mne, montenegro, crna gora",
    "SI": "svn, slovenia, slovenija",
    "MK": "mkd, north macedonia, makedonija, sjeverna makedonija, severna makedonija",
    "AL": "alb, albania, albanija",
    "AT": "aut, austria, austrija", "DE": "deu, germany, njemačka, nemačka",
    "IT": "ita, italy, italija", "CH": "che, switzerland, švicarska, švajcarska",
    "HU": "hun, hungary, mađarska", "GR": "grc, greece, grčka", "TR": "tur, turkey, turska",
    "FR": "fra, france, francuska", "SE": "swe, sweden, švedska", "NO": "nor, norway, norveška",
    "ES": "esp, spain, španija, španjolska", "CZ": "cze, czechia, češka", "BE": "belgium, belgija",
    "NL": "nld, netherlands, holandija, nizozemska", "SK": "svk, slovakia, slovačka",
    "BG": "bgr, bulgaria, bugarska", "RO": "rou, romania, rumunija, rumunjska", "XK": "kosovo",
    "PL": "pol, poland, poljska", "DK": "dnk, denmark, danska", "EG": "egy, egypt, egipat",
    "GB": "gbr, uk, united kingdom, velika britanija", "US": "usa, sad",
})  # fmt: skip


def yes(text: str) -> bool:
    if folded(text) not in YES_OR_NO:
        raise BadValue(tr("is neither yes nor no"), tr("Write yes or no."))
    return YES_OR_NO[folded(text)] == "yes"


_UNKNOWN = {
    "tariff": marked("is not a known tariff"),
    "plan": marked("is not a known plan"),
    "option": marked("is not a known option"),
}
_NAME_NOISE = ("plan", "tarifa", "tarifni", "model", "paket", "tariff", "ht", "eronet", "novotel")


def gist(name: str) -> str:
    plain = "".join(word for word in words(name) if word not in _NAME_NOISE)
    for noise in ("mtel", "dopuna", "plan", "telecom"):
        plain = plain.replace(noise, "")
    return plain.replace("extra", "ekstra")


_TARIFF_BRANDS = {
    gist(brand): tariff
    for operator in OPERATORS.values()
    for brand, tariff in operator.tariff_brands.items()
}


def known_name(text: str, names: Iterable[str]) -> str | None:
    """Return the tariff or plan that someone means by "Ekstra Plan 15" or "Dopuna:M Net"."""
    for key in (folded, gist):
        found = [name for name in names if key(name) == key(text)]
        if len(found) == 1 and key(text):
            return found[0]
    brand = _TARIFF_BRANDS.get(gist(text))
    return next((name for name in names if name == brand), None)


def named(text: str, names: Iterable[str], what: str) -> str:
    if name := known_name(text, names):
        return name
    raise BadValue(tr(_UNKNOWN[what]), remedy(text, names))


def named_or_slug(text: str, names: Iterable[str]) -> str:
    slug = "-".join(filter(None, words(text)))
    if not slug:
        raise BadValue(tr("is not a name"), tr("Write it with letters or digits."))
    return next((name for name in names if folded(name) == folded(text)), slug)
