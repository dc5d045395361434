"""One history, as a plain CSV file and in each shape that a printed bill takes."""

import random
from datetime import datetime, timedelta
from decimal import Decimal

from attrs import evolve, frozen

from tests.tefter.reading.pdf.printers import NEW_PAGE, Bill, Grid, Heading

TITLE = [Heading("Detaljni ispis"), "Broj: 065/123-456", "Period: 1.5.2026. - 31.5.2026."]
HEADER = ["Datum", "Vrijeme", "Usluga", "Pozvani broj", "Trajanje / količina", "Iznos (KM)"]
WIDTHS = [70, 55, 110, 80, 100, 65]
FOOTER = "Primjer d.o.o., Ulica 1, tel. 051 000 000. Štampano 2.6.2026. u 08:15"
_SERVICES = {
    "out": ("Odlazni poziv", "Odlazni pozivi", "Odlazni poziv prema drugim mobilnim mrežama u BiH"),
    "in": ("Dolazni poziv", "Dolazni pozivi", "Dolazni poziv"),
    "sms": ("SMS poruka", "SMS poruke", "SMS poruka prema mobilnim mrežama"),
    "data": ("Prenos podataka", "Prenos podataka", "Mobilni internet prenos podataka"),
}


@frozen
class Record:
    at: datetime
    kind: str
    to: str
    size: int  # seconds, messages or MB
    cost: Decimal

    @property
    def measure(self):
        units = {"sms": f"{self.size}", "data": f"{self.size} MB"}
        return units.get(self.kind, f"{self.size // 60}:{self.size % 60:02}")

    def cells(self, wording=0):
        day, clock = f"{self.at.day}.{self.at.month}.{self.at.year}.", f"{self.at:%H:%M:%S}"
        return [day, clock, _SERVICES[self.kind][wording], self.to, self.measure, km(self.cost)]


def km(amount):
    return f"{amount:.2f}".replace(".", ",")


def history(count=130, seed=1):
    chance, at, records = random.Random(seed), datetime(2026, 5, 1), []
    for _ in range(count):
        at += timedelta(seconds=chance.randrange(600, 30_000))
        kind = chance.choice(["out", "out", "in", "sms", "data"])
        size = {"sms": 1, "data": chance.randint(1, 12)}.get(kind) or chance.randint(1, 700)
        fenings = {"out": -(-size // 60) * 20, "in": 0, "sms": 7, "data": 20 * size}[kind]
        to = "" if kind == "data" else chance.choice(["061/222-333", "065/987-654", "063/111-222"])
        records.append(Record(at, kind, to, size, Decimal(fenings) / 100))
    return records


def as_csv(records):
    rows = ["at,event,direction,to,duration,volume,charged"]
    for each in records:
        fields = {
            "sms": f"sms,,{each.to},,",
            "data": f"data,,,,{each.size} MB",
        }.get(each.kind, f"call,{each.kind},{each.to},{each.size},")
        rows.append(f"{each.at},{fields},{each.cost:.2f}")
    return "\n".join(rows) + "\n"


def total(records):
    return km(sum(each.cost for each in records))


def listing(records, wording=0):
    rows = [each.cells(wording) for each in records]
    return Grid(HEADER, [*rows, ["Ukupno", "", "", "", "", total(records)]], WIDTHS, "llllrr")


def section(records, kind):
    """One service's heading and table, which does not name the service."""
    own = [each for each in records if each.kind == kind]
    measure = {"sms": "Količina", "data": "Količina"}.get(kind, "Trajanje")
    header = ["Datum i vrijeme", "Broj", measure, "Iznos"]
    rows = [[f"{e.at:%d.%m.%Y %H:%M:%S}", e.to, e.measure, km(e.cost)] for e in own]
    rows.append(["Ukupno", "", "", total(own)])
    kept = [0, 2, 3] if kind == "data" else [0, 1, 2, 3]
    header, widths, *rows = ([row[i] for i in kept] for row in [header, [97, 60, 46, 34], *rows])
    aligns = "lrr" if kind == "data" else "llrr"
    return [Heading(_SERVICES[kind][1]), Grid(header, rows, widths, aligns)]


def summary(records):
    rows = [
        [names[1], total([each for each in records if each.kind == kind])]
        for kind, names in _SERVICES.items()
    ]
    return [
        *TITLE,
        Heading("Pregled potrošnje"),
        Grid(["Usluga", "Iznos (KM)"], [*rows, ["Ukupno", total(records)]], [200, 80], "lr"),
        "Rok za prigovor ističe 30.6.2026. Informacije na broj 066 10 10 10 od 08:00 do 20:00.",
        NEW_PAGE,
        *[f"Obavještenje {number}: ovo je samo primjer teksta." for number in range(1, 111)],
        NEW_PAGE,
    ]


def shapes(records):
    plain = Bill([*TITLE, listing(records)])
    out, incoming, sms, data = (section(records, kind) for kind in _SERVICES)
    wrapped = Bill([*TITLE, listing(records, wording=2)])
    narrow = evolve(listing(records), widths=[52, 44, 72, 58, 66, 50])
    return {
        "a header on each page": evolve(plain, is_ruled=True),
        "one header, and no ruled lines": evolve(plain, repeats_header=False),
        "the service in a heading": Bill([*TITLE, *out, *incoming, *sms, *data]),
        "tables side by side": Bill(
            [*TITLE, (out, incoming), NEW_PAGE, (sms, data)], size=7, padding=1
        ),
        "one table in two columns": Bill([*TITLE, narrow], size=7, is_landscape=True, columns=2),
        "cells that wrap": wrapped,
        "cells that wrap around the middle": evolve(wrapped, valign="middle", repeats_header=False),
        "footers and text up the margin": evolve(
            plain, footer=FOOTER, margin_text="Obrazac 12/2026, izdanje 1.5.2026. 0,00"
        ),
        "pages of summary first": Bill([*summary(records), listing(records)]),
    }
