"""What a phrase about a call, a message or data says, as "Odlazni poziv u romingu" does."""

from attrs import evolve, frozen

from tefter.reading.notation.vocabulary import (
    COUNTRIES,
    DIRECTIONS,
    MISSED,
    ROAMING,
    table_of,
    words,
)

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
    "potrošnja ostvareni detaljni ispis specifikacija pregled lista saobraćaja prometa "
    "konferencijski conference hitni emergency vowifi mton"
))  # fmt: skip
_NETWORKS = table_of(
    {"voicemail": "pošta, pošti, poštu, pošte, sandučić", "group": "grupa, grupe, grupi"}
)
_FORWARDED = words(
    "forwarded forward forwarding diverted divert redirected cf cfw mcf preusmjeren preusmjereni "
    "preusmjerenih preusmjerenje preusmjeravanje preusmjeravanja preusmeren preusmereni "
    "preusmerenje preusmeravanje proslijeđen proslijeđeni prosljeđivanje prosleđen prosleđeni "
    "prosleđivanje"
)
_PREMIUM = words(
    "premium vas value vrijednošću vrednošću vrijednosti vrednosti parking parkinga mparking "
    "humanitarni humanitarna humanitarne donacija glasanje"
)
_BESIDE_PREMIUM = words(
    "sa s za dodatnom dodanom dodatom dodatne dodane dodate added rate service services plaćanje"
)
_DAILY = words("daily dnevni dnevna dnevno zbirno zbirni zbir zbroj danu")
_KNOWN = _HARMLESS.union(
    _USAGE, _DIRECTION_OF, ROAMING, _MESSAGE, _ABROAD, _NETWORKS, _FORWARDED, _DAILY
)
_KNOWN_IF_PREMIUM = _KNOWN.union(_PREMIUM, _BESIDE_PREMIUM)
USAGE_EVENTS = frozenset(_USAGE.values())


@frozen
class Service:
    event: str  # "" if the phrase only says more about one, as "Roaming" does
    direction: str | None = None
    roaming: str | None = None
    missed: bool = False
    network: str | None = None
    item: str | None = None  # as written
    is_presumed: bool = False  # a call, for want of any word that says what it is
    forwarded: bool = False
    is_daily: bool = False
    is_correction: bool = False  # a refund or a further charge: only its sign can tell
    is_fee: bool = False  # the names in its words must still show which, and so its event
    label: str | None = None  # a fee's own words
    qualifier: str | None = None  # of an item of the bill
    text: str | None = None  # the command that it stands for

    @property
    def is_of_the_bill(self) -> bool:
        """Whether it is a listing's row for one item of the month's bill."""
        return self.event == "billed" and self.item is not None

    def refined(self, detail: "Service | None") -> "Service":
        """Add what another cell or a heading says, unless that is about another service."""
        if detail and detail.event and self.is_presumed:
            return evolve(self, event=detail.event, is_presumed=False).refined(detail)
        if not detail or self.event not in USAGE_EVENTS or detail.event not in ("", self.event):
            return self
        said = ("direction", "roaming", "missed", "network", "forwarded", "is_daily")
        return evolve(self, **{name: getattr(self, name) or getattr(detail, name) for name in said})


def usage(parts: list[str]) -> Service | None:
    """Return what a phrase about usage says, if each of its words is understood."""
    is_premium = not set(_PREMIUM).isdisjoint(parts)
    network = "premium" if is_premium else next(filter(None, map(_NETWORKS.get, parts)), None)
    country, parts = _country(_without_destination(parts))
    events, directions = _events(parts), _directions(parts)
    if not _are_known(parts, is_premium=is_premium) or max(len(events), len(directions)) > 1:
        return None
    if is_premium and not events:
        return None
    return Service(
        next(iter(events), ""),
        next(iter(directions), None),
        (country or "yes") if _says_roaming(parts, events) else None,
        missed=not set(MISSED).isdisjoint(parts),
        network=network,
        forwarded=not set(_FORWARDED).isdisjoint(parts),
        is_daily=not set(_DAILY).isdisjoint(parts),
    )


def _are_known(parts: list[str], *, is_premium: bool) -> bool:
    known = _KNOWN_IF_PREMIUM if is_premium else _KNOWN
    return bool(parts) and all(word in known or word.isdigit() for word in parts)


def is_premium_service(parts: list[str]) -> bool:
    """Say whether it names a value-added service, as "Usluga sa dodatnom vrijednošću" does."""
    return not set(_PREMIUM).isdisjoint(parts) and _KNOWN_IF_PREMIUM.issuperset(parts)


def _without_destination(parts: list[str]) -> list[str]:
    """Drop the words after "to", since the number says it better, but for any about roaming."""
    toward = next((place for place, word in enumerate(parts) if word in _TOWARD), len(parts))
    return parts[:toward] + [word for word in parts[toward:] if word in (*ROAMING, *_USAGE)]


def _events(parts: list[str]) -> set[str]:
    if events := {_USAGE[word] for word in parts if word in _USAGE}:
        return events
    if not set(_MESSAGE).isdisjoint(parts):
        return {"sms"}
    return set() if set(_FORWARDED).isdisjoint(parts) else {"call"}


def _directions(parts: list[str]) -> set[str]:
    directions = {_DIRECTION_OF[word] for word in parts if word in _DIRECTION_OF}
    if parts[-1:] == ["in"] or parts in (["in", "call"], ["in", "sms"]):
        directions.add("in")  # elsewhere the word is a preposition, as in "Call in roaming"
    return directions


def _says_roaming(parts: list[str], events: set[str]) -> bool:
    return not {*ROAMING, *_ABROAD}.isdisjoint(parts) or (events == {"data"} and "abroad" in parts)


def _country(parts: list[str]) -> tuple[str | None, list[str]]:
    """Return the country that a phrase about roaming names, and the other words."""
    for length in (2, 1) if not set(ROAMING).isdisjoint(parts) else ():
        for place in range(len(parts)):
            code = COUNTRIES.get("".join(parts[place : place + length]))
            if code and code != "BA" and len(parts[place]) > 2:
                return code, parts[:place] + parts[place + length :]
    return None, parts
