"""Random price lists that the product never sees, and an operator that charges by them.

The arithmetic here is written apart from the product's, in fractions of a KM.
"""

import math
import random
from datetime import datetime, timedelta
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

INTERVALS = (
    (60, 60), (60, 60), (60, 1), (60, 1), (1, 1), (30, 30), (30, 1), (60, 30), (60, 10), (60, 15),
    (30, 6), (10, 10), (15, 15), (20, 20), (120, 60),
)  # fmt: skip
PREFIXES = ("061", "062", "063", "065", "066", "033", "051")
OWN = {"ekstra-15": ("063",), "mreza-m": ("065", "066"), "bh-prepaid": ("061", "062")}
FIRST_DAY = datetime(2026, 3, 1, 8)
DAYS = 60


class Row(NamedTuple):
    at: datetime
    event: str
    to: str
    duration: int | str
    volume: int | str
    charged: Decimal
    due: Decimal


class SecretList:
    def __init__(self, seed):
        self.rng = rng = random.Random(seed)
        self.tariff = rng.choice(sorted(OWN))
        self.places = rng.choice((2, 4))
        vat = rng.choice((1, 1, Fraction(117, 100)))
        self.minute = Fraction(rng.randint(12, 45), 100) * vat
        self.own_minute = rng.choice((self.minute, Fraction(rng.randint(4, 11), 100) * vat))
        self.first, self.step = rng.choice(INTERVALS)
        self.setup = rng.choice((0, 0, Fraction(rng.randint(2, 12), 100) * vat))
        self.sms = Fraction(rng.randint(4, 15), 100) * vat
        self.megabyte = Fraction(rng.randint(5, 60), 100) * vat
        self.kb_step = rng.choice((1, 10, 50, 100, 1024))
        self.changing = rng.choice((None, None, None, "call", "sms"))
        self.change = FIRST_DAY.date() + timedelta(days=rng.randint(22, 38))
        self.rise = Fraction(rng.choice((-2, 2, 3, 5)), 100)

    def listing(self, records=150, faults=3):
        """Return the rows in order of time. Ekstra's data is never paid by the MB."""
        rng = self.rng
        numbers = [f"{rng.choice(PREFIXES)}{rng.randint(200000, 899999)}" for _ in range(40)]
        events = ["call"] * 3 + ["sms"] + ([] if self.tariff == "ekstra-15" else ["data"])
        minutes = sorted(rng.sample(range(DAYS * 24 * 2), records))
        rows = [
            self._row(FIRST_DAY + timedelta(minutes=30 * each), rng.choice(events), numbers)
            for each in minutes
        ]
        for place in rng.sample(range(records), faults):
            row = rows[place]
            extra = rng.choice((row.due, Decimal(rng.randint(5, 90)) / 100))
            rows[place] = row._replace(charged=row.due + max(extra, Decimal("0.03")))
        return rows

    def _row(self, at, event, numbers):
        rng = self.rng
        rise = self.rise if event == self.changing and at.date() >= self.change else 0
        if event == "data":
            volume = int(rng.lognormvariate(15, 1.2))
            kb = math.ceil(Fraction(volume, 1024 * self.kb_step)) * self.kb_step
            due = self._printed(self.megabyte * kb / 1024)
            return Row(at, event, "", "", volume, due, due)
        if event == "sms":
            to = rng.choice([number for number in numbers if number.startswith("06")])
            due = self._printed(self.sms + rise)
            return Row(at, event, to, "", "", due, due)
        to, seconds = rng.choice(numbers), min(1 + int(rng.lognormvariate(4.4, 1)), 1700)
        billed = (
            self.first + math.ceil(Fraction(max(seconds - self.first, 0), self.step)) * self.step
        )
        price = self.own_minute if to.startswith(OWN[self.tariff]) else self.minute
        due = self._printed((price + rise) * billed / 60 + self.setup)
        return Row(at, event, to, seconds, "", due, due)

    def _printed(self, exact):
        """The operator keeps four decimals, and may print two."""
        kept = math.floor(exact * 10_000 + Fraction(1, 2))
        shown = math.floor(Fraction(kept, 10 ** (4 - self.places)) + Fraction(1, 2))
        return Decimal(shown).scaleb(-self.places)


def as_csv(rows):
    lines = (",".join(map(str, row[:6])) for row in rows)
    return "\n".join(("at,event,to,duration,volume,charged", *lines, ""))
