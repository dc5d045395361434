"""What a table's headers mean, in English, Bosnian, Croatian and Serbian."""

import re
import unicodedata
from functools import lru_cache

from attrs import frozen

from domain.names import folded
from tefter.reading import limits
from tefter.reading.quantities import BYTES_IN, SECONDS_IN

# Our column, then its other names. Where a table has two of them, the earlier one is used.
_ENGLISH = {
    "at": "datetime, date and time, timestamp, start, start time, started, started at, call date,"
    " start date, event time, event date, when, date, day",
    "time": "time of day, call time, hour",
    "line": "line number, subscriber, subscriber number, msisdn, own number, my number,"
    " account number",
    "caller": "calling number, calling party, a number, caller number, from number",
    "event": "event type, service, service type, usage type, record type, call type, type, kind",
    "id": "record id, event id, transaction id, cdr id",
    "charged": "charge, cost, charged amount, amount charged, charges, total cost, price, total",
    "amount": "value, sum",
    "to": "called number, called, called party, dialled number, dialed number, number called,"
    " b number, to number, recipient, destination number, other party, destination, phone number,"
    " number, phone",
    "duration": "call duration, billsec, length, seconds",
    "volume": "data volume, data, bytes, data used",
    "quantity": "duration quantity, duration volume, quantity duration, usage, units, qty",
    "count": "messages, message count, sms count",
    "tariff": "tariff name, tariff plan, tariff model",
    "item": "plan, option, package",
    "note": "notes, comment, comments, remark, description, details",
    "holder": "owner, subscriber name",
    "customer": "customer type",
    "direction": "in out, call direction",
    "network": "destination network",
    "text": "command, message, body",
    "app": "application",
    "instalments": "installments",
    "instalment": "installment",
    **dict.fromkeys(["roaming", "received", "granted", "limit", "level", "until", "minutes"], ""),
    **dict.fromkeys(["sms", "from", "months", "subsidy", "discount", "since", "reason"], ""),
    **dict.fromkeys(["ref", "period", "evidence", "implied"], ""),
}
_LOCAL = {
    "at": "datum i vrijeme, datum i vreme, datum vrijeme, datum vreme, datum i vrijeme poziva,"
    " datum i vreme poziva, početak, početak poziva, datum poziva, datum događaja, datum, dan,"
    " kada",
    "time": "vrijeme, vreme, vrijeme poziva, vreme poziva, vrijeme početka, vreme početka, sat",
    "line": "linija, broj linije, pretplatnički broj, korisnički broj, broj pretplatnika,"
    " broj korisnika, moj broj, vaš broj, priključak",
    "caller": "pozivalac, pozivatelj, a broj, broj a, pozivajući broj, broj pozivaoca, sa broja",
    "event": "događaj, usluga, vrsta usluge, tip usluge, vrsta događaja, tip događaja,"
    " vrsta prometa, tip prometa, vrsta saobraćaja, tip saobraćaja, servis, vrsta poziva,"
    " tip poziva, vrsta, tip",
    "id": "identifikator, id zapisa",
    "charged": "naplaćeno, naplaćeni iznos, naplata, trošak, zaduženje, obračunato, cijena, cena,"
    " ukupno",
    "amount": "iznos, vrijednost, vrednost",
    "to": "pozvani broj, birani broj, pozivani broj, odredišni broj, b broj, broj b, pozvani,"
    " primalac, primatelj, broj primaoca, prema, na broj, za, odredište, destinacija,"
    " broj telefona, broj, telefon",
    "duration": "trajanje, trajanje poziva, trajanje razgovora, dužina, sekunde",
    "volume": "količina podataka, podaci, prenos podataka, prijenos podataka, volumen, obim",
    "quantity": "trajanje količina, količina trajanje, trajanje ili količina, količina,"
    " potrošnja, utrošeno, promet",
    "count": "broj poruka, komada",
    "tariff": "tarifa, tarifni model, tarifni plan, tarifni paket",
    "item": "stavka, paket, opcija, melodija",
    "note": "napomena, bilješka, beleška, komentar, opis, opis usluge",
    "holder": "vlasnik, nosilac, nositelj, korisnik, pretplatnik, ime i prezime",
    "customer": "vrsta korisnika, tip korisnika",
    "direction": "smjer, smer, pravac, smjer poziva, smer poziva",
    "network": "mreža, odredišna mreža",
    "text": "tekst, poruka, komanda, naredba",
    "app": "aplikacija",
    "roaming": "roming",
    "received": "primljeno, zaprimljeno",
    "granted": "odobreno",
    "level": "nivo, razina",
    "until": "važi do, vrijedi do",
    "minutes": "minute, minuta, minuti",
    "from": "od",
    "months": "mjeseci, meseci, broj mjeseci, broj meseci",
    "subsidy": "subvencija",
    "discount": "popust",
    "instalments": "broj rata",
    "instalment": "rata, iznos rate",
    "reason": "razlog",
    "period": "razdoblje, obračunski period",
}
COLUMNS = tuple(_ENGLISH)
EXPORT_COLUMNS = ("source", "reference", "recorded")
_MEASURED = ("duration", "volume", "quantity", "charged", "amount")
_UNIT_WORDS = {*SECONDS_IN, *BYTES_IN, "sekundama", "minutama", "bajtovima", "utc", "gmt"}
_FOREIGN_MONEY = ("eur", "usd", "gbp", "hrk", "rsd", "chf", "din", "kn", "fening", "feninga")
_FILLER = ("km", "bam", "u", "in", "sa", "s", "pdv", "om", "pdvom", "vat", "incl", "with", "kom")
_WITHOUT = ("bez", "excl", "ex", "without", "net", "neto", "excluding")
_FORMATS = ("hh", "mm", "ss", "dd", "yyyy", "gggg", "local", "lokalno", "bruto", "gross")


@frozen
class Meaning:
    column: str
    rank: int
    is_local: bool = False
    unit: str | None = None
    without_vat: bool = False
    currency: str | None = None  # when it is not KM


def _known() -> dict[str, Meaning]:
    known = {column: Meaning(column, 0) for column in COLUMNS}
    for is_local, table in enumerate((_ENGLISH, _LOCAL)):
        for column, names in table.items():
            for rank, name in enumerate(filter(None, names.split(",")), 1):
                known.setdefault(folded(name), Meaning(column, rank, bool(is_local)))
    return known


_KNOWN = _known()


def words(text: str) -> list[str]:
    return [folded(word) for word in re.findall(r"[^\W_]+", unicodedata.normalize("NFC", text))]


def meaning(header: str) -> Meaning | None:
    """Our column for a header, with what it says of its unit, as in "Iznos bez PDV-a (KM)"."""
    return _meaning(header) if len(header.strip()) <= limits.VALUE_LENGTH else None


@lru_cache(maxsize=4096)
def _meaning(header: str) -> Meaning | None:
    parts = words(header.replace("€", " eur").replace("$", " usd").replace("£", " gbp"))
    for length in range(len(parts), 0, -1):
        known, rest = _KNOWN.get("".join(parts[:length])), parts[length:]
        if known and all(_qualifies(word, known.column) for word in rest):
            return qualified(known, rest)
    return None


def qualified(known: Meaning, rest: list[str]) -> Meaning:
    is_money = known.column in ("charged", "amount")
    units = {word for word in rest if word in _UNIT_WORDS and not is_money}
    unit = units.pop() if len(units) == 1 and "ss" not in rest else None
    if rest[-2:] in (["hh", "mm"], ["h", "mm"]):
        unit = "h:mm"
    unit = {"sekundama": "s", "minutama": "min", "bajtovima": "b"}.get(unit or "", unit)
    without_vat = is_money and any(word in _WITHOUT for word in rest)
    currency = next((word for word in rest if word in _FOREIGN_MONEY), None)
    rank = known.rank + 100 * without_vat + 200 * bool(currency)
    return Meaning(known.column, rank, known.is_local, unit, without_vat, currency)


def _qualifies(word: str, column: str) -> bool:
    if word in ("km", "bam", "utc", "gmt", *_FORMATS):
        return True
    more = (*_UNIT_WORDS, *_FOREIGN_MONEY, *_FILLER, *_WITHOUT, "a")
    return column in _MEASURED and word in more
