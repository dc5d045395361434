"""What a table's headers mean, in English, Bosnian, Croatian and Serbian."""

from functools import lru_cache

from attrs import evolve, frozen

from domain.events.facts import PRECISION
from domain.names import folded
from tefter.reading import limits
from tefter.reading.notation.currencies import foreign_currency, without_currency
from tefter.reading.notation.quantities import BYTES_IN, SECONDS_IN
from tefter.reading.notation.vocabulary import words

# Our column, then its other names. Where a table has two of them, the earlier one is used.
_ENGLISH = {
    "at": "datetime, date and time, timestamp, start, start time, started, started at, call date,"
    " start date, call start, call start time, start date time, event time, event date, when,"
    " date, day",
    "time": "time of day, call time, hour",
    "line": "line number, subscriber, subscriber number, msisdn, own number, my number,"
    " account number, served msisdn, my phone",
    "caller": "calling number, calling party, a number, a party, caller number, from number",
    "event": "event type, service, service type, usage type, record type, call type, type of call,"
    " type of service, service name, type, kind, activity, action",
    "detail": "category",
    "unit": "unit of measure, uom",
    "currency": "",
    "id": "record id, event id, transaction id, cdr id",
    "charged": "charge, cost, charged amount, amount charged, charges, total cost, call cost,"
    " total, billed amount, amount billed, total amount, total price, price",
    "amount": "value, sum",
    "balance": "balance after, new balance, remaining balance, running balance, account balance,"
    " credit left, remaining credit, balance after event, balance before, previous balance,"
    " old balance",
    "to": "called number, called, called party, dialled number, dialed number, number called,"
    " number dialled, number dialed, called no, dialled, dialed, b party, callee, b number,"
    " to number, recipient, destination number, other party, destination, phone number, number,"
    " phone, mobile number",
    "duration": "call duration, length, call length, seconds",
    "billsec": "bill sec, billsecs, talk time, billable seconds, billable duration, billed seconds,"
    " billed duration, charged duration, chargeable duration",
    "end": "end time, ended, ended at, call end, call end time, end date time, stop time",
    "status": "disposition, call status, transaction status, result, outcome",
    "country": "country code, location, visited",
    "receiver": "",
    "volume": "data volume, data, bytes, data used, data usage, kb, mb",
    "quantity": "duration quantity, duration volume, quantity duration, usage, units, qty",
    "count": "messages, message count, sms count",
    "tariff": "tariff name, tariff plan, tariff model",
    "item": "plan, option, package, plan name",
    "note": "notes, comment, comments, remark, description, details",
    "holder": "owner, subscriber name",
    "customer": "customer type",
    "direction": "in out, call direction, incoming outgoing",
    "network": "destination network",
    "text": "command, message, body",
    "app": "application",
    "roaming": "roaming country, visited country, country visited",
    "instalments": "installments",
    "instalment": "installment",
    **dict.fromkeys(["received", "granted", "limit", "level", "until", "minutes"], ""),
    **dict.fromkeys(["sms", "from", "months", "subsidy", "discount", "since", "reason"], ""),
    **dict.fromkeys(["ref", "period", "evidence", "implied", "decimals"], ""),
    **dict.fromkeys(["bonus", "label", "invoice", "due", "stated_by", "spend"], ""),
    **dict.fromkeys(["qualifier", "invoice_net", "invoice_vat", "invoice_days"], ""),
    **dict.fromkeys([*PRECISION, "opening"], ""),
}
_LOCAL = {
    "at": "datum i vrijeme, datum i vreme, datum vrijeme, datum vreme, datum i vrijeme poziva,"
    " datum i vreme poziva, početak, početak poziva, datum poziva, datum događaja,"
    " datum i vrijeme početka, datum i vreme početka, datum početka, datum usluge, datum i sat,"
    " datum, nadnevak, dan, kada",
    "time": "vrijeme, vreme, vrijeme poziva, vreme poziva, vrijeme početka, vreme početka, sat",
    "line": "linija, broj linije, pretplatnički broj, korisnički broj, broj pretplatnika,"
    " broj korisnika, mobilni broj korisnika, moj broj, vaš broj, priključak",
    "caller": "pozivalac, pozivatelj, a broj, broj a, pozivajući broj, broj pozivaoca, sa broja",
    "event": "događaj, usluga, vrsta usluge, tip usluge, vrsta događaja, tip događaja,"
    " vrsta prometa, tip prometa, vrsta saobraćaja, tip saobraćaja, servis, vrsta poziva,"
    " tip poziva, naziv usluge, vrsta potrošnje, vrsta transakcije, transakcija, vrsta, tip,"
    " aktivnost, akcija, radnja",
    "detail": "kategorija",
    "unit": "jedinica, jedinica mjere, jedinica mere, mjerna jedinica, jed mjere, jed mere, jm",
    "currency": "valuta",
    "id": "identifikator, id zapisa",
    "charged": "naplaćeno, za naplatu, naplaćeni iznos, naplata, trošak, zaduženje, obračunato,"
    " iznos naplate, iznos za naplatu, iznos zaduženja, troškovi, ukupna cijena, ukupna cena,"
    " ukupan iznos, ukupno, iznos poziva, cijena, cena, cijena poziva, cena poziva, cijena usluge,"
    " cena usluge, naknada",
    "amount": "iznos, vrijednost, vrednost, uplata, iznos dopune, iznos uplate, km",
    "balance": "stanje poslije, stanje posle, stanje nakon, stanje nakon događaja, novo stanje,"
    " stanje nakon transakcije, stanje nakon usluge, stanje nakon poziva, stanje računa,"
    " stanje na računu, stanje kredita, preostali kredit, preostalo stanje, preostali iznos,"
    " raspoloživo stanje, stanje, saldo, kredit, preostalo, stanje prije, stanje pre,"
    " prethodno stanje, staro stanje",
    "to": "pozvani broj, birani broj, pozivani broj, odredišni broj, b broj, broj b, pozvani,"
    " broj odredišta, zvani broj, broj sagovornika, broj sugovornika, primalac, primatelj,"
    " broj primaoca, broj primatelja, broj pozvanog, sagovornik, sugovornik, pozvani broj apn,"
    " broj odredište, odredište broj, broj destinacija, telefonski broj, telefona broj,"
    " prema, na broj, za, odredište, destinacija, broj telefona, broj, telefon,"
    " mobilni broj, broj mobitela",
    "duration": "trajanje, trajanje poziva, trajanje razgovora, dužina, dužina poziva,"
    " vrijeme razgovora, vreme razgovora, sekunde, stvarno trajanje",
    "billsec": "naplative sekunde, obračunate sekunde, naplaćene sekunde, obračunato trajanje,"
    " naplaćeno trajanje, tarifirano trajanje, obračunsko trajanje",
    "end": "kraj, završetak, kraj poziva, završetak poziva, vrijeme završetka, vreme završetka,"
    " datum i vrijeme završetka, datum i vreme završetka",
    "status": "status poziva, status transakcije, status dopune, ishod, rezultat",
    "country": "zemlja, država, lokacija, zemlja korištenja, zemlja korišćenja, zemlja boravka",
    "volume": "količina podataka, podaci, prenos podataka, prijenos podataka, volumen, obim,"
    " preneseni podaci, preneseno, preneto",
    "quantity": "trajanje količina, količina trajanje, trajanje ili količina, količina,"
    " trajanje volumen, trajanje obim, trajanje količina broj,"
    " potrošnja, utrošeno, potrošeno, promet",
    "count": "broj poruka, komada",
    "tariff": "tarifa, tarifni model, tarifni plan, tarifni paket, naziv tarife",
    "item": "stavka, paket, opcija, melodija, naziv paketa, naziv plana",
    "note": "napomena, bilješka, beleška, komentar, opis, opis usluge",
    "holder": "vlasnik, nosilac, nositelj, korisnik, pretplatnik, ime i prezime",
    "customer": "vrsta korisnika, tip korisnika",
    "direction": "smjer, smer, pravac, smjer poziva, smer poziva, dolazni odlazni,"
    " odlazni dolazni, ulaz izlaz",
    "network": "mreža, odredišna mreža",
    "text": "tekst, poruka, komanda, naredba",
    "app": "aplikacija",
    "roaming": "roming, zemlja roaminga, zemlja rominga, roaming zemlja, roming zemlja,"
    " država roaminga, država rominga, posjećena zemlja, posećena zemlja",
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
# They say more about a row, and are no field of a fact.
SIDE_COLUMNS = ("balance", "billsec", "end", "status", "country", "receiver")
# Left unused without a word: what an export adds, and the numbering of rows.
UNNEEDED = ("source", "reference", "recorded", "rb", "rbr", "redbr", "rednibroj", "")
_MONEY = ("charged", "amount", "balance")
_MEASURED = ("duration", "billsec", "volume", "quantity", *_MONEY)
_UNIT_WORDS = {*SECONDS_IN, *BYTES_IN, "sekundama", "minutama", "bajtovima", "utc", "gmt"}
_FILLER = (
    "km", "bam", "u", "in", "sa", "s", "pdv", "om", "pdvom", "vat", "incl", "inc", "including",
    "with", "kom", "sms", "poruka", "poruke", "17", "uklj", "ukljucen", "ukljucenim", "ukljucujuci",
    "porezom", "poreza", "tax",
)  # fmt: skip
_WITHOUT = ("bez", "excl", "ex", "without", "net", "neto", "excluding")
_VAT = ("pdv", "pdvom", "vat", "porezom", "tax", "bruto", "gross")
_FORMATS = ("hh", "mm", "ss", "dd", "yyyy", "gggg", "local", "lokalno", "cet", "bruto", "gross")
_SHORTENED = {
    "br": "broj", "tel": "telefona", "kol": "kolicina", "traj": "trajanje", "no": "number",
    "nr": "number",
}  # fmt: skip
# Words that only say "of this record", as in "Datum transakcije" and "Time of call".
_OF_THE_RECORD = (
    "poziva", "dogadjaja", "dogadaja", "transakcije", "usluge", "prometa", "saobracaja", "zapisa",
    "komunikacije", "aktivnosti", "of", "call", "event", "transaction", "record", "usage",
)  # fmt: skip
_OF_ANY_RECORD = ("at", "time", "event", "direction", "duration", "quantity", "charged", "amount")


@frozen
class Meaning:
    column: str
    rank: int
    is_local: bool = False
    unit: str | None = None
    without_vat: bool = False
    currency: str | None = None  # when it is not KM
    volume_unit: str | None = None
    with_vat: bool = False


def _known() -> dict[str, Meaning]:
    known = {folded(column): Meaning(column, 0) for column in COLUMNS}
    for is_local, table in enumerate((_ENGLISH, _LOCAL)):
        for column, names in table.items():
            for rank, name in enumerate(filter(None, names.split(",")), 1):
                known.setdefault(folded(name), Meaning(column, rank, bool(is_local)))
    return known | {size: evolve(known[size], volume_unit=size) for size in ("kb", "mb")}


_KNOWN = _known()


def meaning(header: str) -> Meaning | None:
    """Our column for a header, with what it says of its unit, as in "Iznos bez PDV-a (KM)"."""
    return _meaning(header) if len(header.strip()) <= limits.VALUE_LENGTH else None


@lru_cache(maxsize=4096)
def _meaning(header: str) -> Meaning | None:
    if currency := foreign_currency(header):
        plain = _meaning(without_currency(header))
        if plain and plain.column in _MEASURED:
            return evolve(plain, currency=currency, rank=plain.rank + 200)
        return None
    parts = words(header)
    if parts[1:] and parts[0] in ("neto", "net", "bruto", "gross"):
        parts = [*parts[1:], parts[0]]
    return _of_words(parts) or _of_loose_words(parts)


def _of_loose_words(parts: list[str]) -> Meaning | None:
    """A header with shortened or needless words ranks below one without."""
    parts = [_SHORTENED.get(word, word) for word in parts]
    if spelt_out := _of_words(parts):
        return evolve(spelt_out, rank=spelt_out.rank or 1)
    bare = _of_words([word for word in parts if word not in _OF_THE_RECORD])
    return evolve(bare, rank=bare.rank + 50) if bare and bare.column in _OF_ANY_RECORD else None


def _of_words(parts: list[str]) -> Meaning | None:
    for length in range(len(parts), 0, -1):
        known, rest = _KNOWN.get("".join(parts[:length])), parts[length:]
        if known and all(_qualifies(word, known.column) for word in rest):
            return qualified(known, rest)
    # Each of two measures may have its own unit, as in "Trajanje (s) / Količina (KB)".
    rest = [word for word in parts if _qualifies(word, "quantity")]
    known = _KNOWN.get("".join(word for word in parts if word not in rest))
    return qualified(known, rest) if known and known.column == "quantity" else None


def qualified(known: Meaning, rest: list[str]) -> Meaning:
    is_money = known.column in _MONEY
    units = set() if is_money else _UNIT_WORDS.intersection(rest)
    sizes = units & {*BYTES_IN, "bajtovima"}
    size = min(sizes).replace("bajtovima", "b") if len(sizes) == 1 else known.volume_unit
    unit = _unit_of_time(units - sizes, rest)
    without_vat = is_money and not set(_WITHOUT).isdisjoint(rest)
    rank = known.rank + 100 * without_vat
    with_vat = not without_vat and not set(_VAT).isdisjoint(rest)
    return Meaning(known.column, rank, known.is_local, unit, without_vat, None, size, with_vat)


def _unit_of_time(units: set[str], rest: list[str]) -> str | None:
    if rest[-2:] in (["hh", "mm"], ["h", "mm"]):
        return "h:mm"
    if len(units) != 1 or "ss" in rest:
        return None
    return {"sekundama": "s", "minutama": "min"}.get(min(units), min(units))


def _qualifies(word: str, column: str) -> bool:
    if word in ("km", "bam", "utc", "gmt", *_FORMATS):
        return True
    if word in (*_FILLER, *_WITHOUT, "a"):
        return column in _MEASURED
    # "Cijena (KM/min)" is a rate, and not what the record cost.
    return word in _UNIT_WORDS and column in _MEASURED and column not in _MONEY
