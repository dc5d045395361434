"""Seeded random lives of every kind of line, to be replayed under the example prices.

`life(seed, kind)` gives facts in order of time, with `seq` set and none of the operator's claims.
Orders are given blindly, so some are refused. Every fact can be written to a file and read back.
"""

import random
from datetime import date, datetime, timedelta

from msgspec.structs import replace

from domain.calendar import DAY_SECONDS, day_of, instant, local, month_of, start_of
from domain.events import facts as f
from domain.line.timeline import Timeline
from domain.money import FENING, KM
from domain.replay import runs
from tefter.reading.spelling import moment
from tests.habits import ABROAD, ERONET, FIXED, FREE, MB, MOBILES, PREMIUM, Habits
from tests.histories import rules

TARIFFS = {
    "dopuna": ("standardica", "opustencija", "xynet"),
    "optimum": ("optimum-25",),
    "ekstra": ("ekstra-11", "ekstra-15", "ekstra-25"),
    "novotel": ("mreza-s", "mreza-m", "mreza-l"),
    "bh-prepaid": ("bh-prepaid",),
    "bh-postpaid": ("bh-postpaid",),
}
KINDS = tuple(TARIFFS)
_PREFIXES = dict(zip(KINDS, ("65", "63", "63", "67", "61", "62"), strict=True))


def number_of(seed, kind):
    """The line's first number. It differs for each kind, and for seeds below 100,000."""
    return f"+387{_PREFIXES[kind]}{KINDS.index(kind) + 1}{seed % 100_000:05}"


def life(seed, kind, *, odd=False, steps=120, line=None):
    """About `steps` facts over some months.

    `odd` adds what few histories have: voids, facts with only a date, orders that the operator
    granted, a second `open`, a change of number (rows keep naming the first one), facts after
    the end, and a new activation.
    """
    rng = random.Random(f"{kind} {seed}")
    return _Life(rng, kind, line or number_of(seed, kind), odd).lived(steps)


def runs_of(facts, prices=("example",), at=None):
    """Return a run of each subscription of one life."""
    under = rules(*prices)
    timeline = Timeline(facts[0].line, facts, under.prices)
    return runs(timeline, under, at and moment(at, end_of_day=True))


class _Life(Habits):
    def __init__(self, rng, kind, line, odd):
        self.rng, self.kind, self.line, self.odd = rng, kind, line, odd
        self.pick = rng.choice
        self.prepaid = kind in ("dopuna", "bh-prepaid")
        self.facts = []
        # Optimum 25 was last sold in June 2017. 2016 and 2028 have a leap February.
        first = date(2015, 10, 1) if kind == "optimum" else date(self.pick((2026, 2027)), 2, 1)
        day = first + timedelta(days=rng.randrange(365))
        self.now = instant(datetime(day.year, day.month, day.day, rng.randrange(8, 20)))
        self.pace = self.pick((1, 2, 2, 6)) * DAY_SECONDS
        self.frugal = self.chance(0.4)  # so that plans lapse and fees go unpaid

    def lived(self, steps):
        self.start()
        for _ in range(steps):
            self.wait()
            self.step()
        if self.chance(0.3):
            self.end()
        return self.facts

    def chance(self, odds):
        return self.rng.random() < odds

    def add(self, kind, **fields):
        seq = len(self.facts) + 1
        fact = kind(at=self.now, line=self.line, seq=seq, file="life.csv", row=seq + 1, **fields)
        if self.odd:
            fact = replace(fact, id=f"r{seq}")
            if isinstance(fact, f.Order) and self.chance(0.1):
                fact = replace(fact, granted=True)
            if isinstance(fact, f.MoneyIn | f.Charged) and self.chance(0.2):
                fact = replace(fact, at=start_of(day_of(self.now)), date_only=True)
        self.facts.append(fact)

    def wait(self):
        """Mostly some hours; at times not at all, or until a month turns or the clocks change."""
        roll, today = self.rng.random(), day_of(self.now)
        next_month = month_of(today)[1]
        if roll < 0.06:
            return
        if roll < 0.3 and next_month - today <= 3:
            self.now = max(self.now, start_of(next_month) + self.pick((-30, -1, 0, 0, 180)))
        elif roll < 0.5 and (change := self.clock_change_within(3)):
            self.now = max(self.now, change + self.pick((3600, 4 * 3600 + 1800, 12 * 3600)))
        else:
            self.now += self.rng.randrange(1, self.pace)
        if local(self.now).hour == 2:  # a time in the repeated hour does not survive a file
            self.now += 2 * 3600

    def clock_change_within(self, days):
        today = day_of(self.now)
        for day in range(today + 1, today + 1 + days):
            if start_of(day + 1) - start_of(day) != DAY_SECONDS:
                return start_of(day)
        return None

    def start(self):
        tariff = self.pick(TARIFFS[self.kind])
        amount = self.pick((0, 5, 20, 50)) * KM if self.prepaid else None
        if self.chance(0.3) or tariff == "ekstra-11":
            self.open(tariff, amount)
        else:
            limit = 200 * KM if self.kind == "optimum" and self.chance(0.3) else None
            self.add(f.Activated, tariff=tariff, amount=amount, limit=limit)
        if self.kind in ("optimum", "ekstra") and self.chance(0.7):
            self.commit()

    def open(self, tariff, amount):
        fields = {}
        if self.kind == "dopuna" and self.chance(0.5):
            until = start_of(day_of(self.now) + self.rng.randrange(1, 29)) + 12 * 3600
            fields = {"item": "dopuna-l", "until": until, "minutes": 50, "sms": 9, "volume": MB}
        elif self.kind == "novotel":
            fields = {"level": self.pick((None, "base", "1_ZL", "2_ZL"))}
        owed = -self.pick((0, 0, 20)) * KM
        self.add(f.Opened, tariff=tariff, amount=amount if self.prepaid else owed, **fields)

    def end(self):
        self.wait()
        if self.chance(0.5):
            self.add(f.Called, to=MOBILES[0], duration=90, **self.roaming(late=1))
        self.add(f.Terminated)
        if not self.prepaid:
            self.now += 20 * DAY_SECONDS
            self.wait()
            self.money()
        if self.odd:
            self.wait()
            self.call()
            self.now += 3600
            self.wait()
            self.add(f.Activated, tariff=self.pick(TARIFFS[self.kind]))
            for _ in range(10):
                self.wait()
                self.step()

    def step(self):
        own = getattr(self, self.kind.removesuffix("-prepaid").removesuffix("-postpaid"))
        weights = {
            self.call: 32, self.message: 14, self.data: 20, self.money: 10, own: 18,
            self.any_order: 4, self.oddity: 4 * self.odd,
        }  # fmt: skip
        self.rng.choices(list(weights), list(weights.values()))[0]()

    def roaming(self, late=0.4):
        received = start_of(day_of(self.now) + self.rng.randrange(1, 20)) + 10 * 3600
        is_late = not self.prepaid and self.chance(late)
        return {"roaming": self.pick(("HR", "DE")), "received": received if is_late else None}

    def where(self):
        return self.roaming() if self.chance(0.08) else {}

    def call(self):
        to = self.pick((*MOBILES, *MOBILES, *ERONET, *FIXED, *ABROAD, PREMIUM, *FREE))
        duration = self.pick((0, 1, 60, 61, *(self.rng.randrange(n) for n in (200, 600, 3000))))
        fields = self.where()
        if self.chance(0.1):
            fields["direction"] = "in"
        elif to in MOBILES and self.chance(0.05):
            fields["network"] = self.pick(("mtel", "eronet", "bh"))
        self.add(f.Called, to=to, duration=duration, **fields)

    def message(self):
        if self.chance(0.15):
            self.add(f.MmsSent, to=self.pick(MOBILES))
        else:
            to, count = self.pick((*MOBILES, ABROAD[1], PREMIUM)), self.pick((1, 1, 1, 3, 40))
            direction = self.pick(("out", "out", "out", "in"))
            self.add(f.SmsSent, to=to, count=count, direction=direction, **self.where())

    def data(self):
        if fields := self.where():
            most = 8
        else:
            most = self.pick((1, 10, 60, 900 if self.kind in ("ekstra", "novotel") else 150))
            fields = {"app": self.pick((None, None, None, "facebook", "instagram"))}
        self.add(f.DataUsed, volume=self.rng.randrange(most * MB), **fields)

    def money(self):
        if self.chance(0.05):
            self.add(f.Credited, amount=self.rng.randrange(1, 500) * FENING)
        elif self.prepaid:
            amounts = (2, 5, 10, 20, 30) if self.frugal else (10, 20, 50, 100)
            self.add(f.ToppedUp, amount=self.pick(amounts) * KM)
        else:
            self.add(f.Paid, amount=self.pick((10, 30, 30, 60, 200)) * KM)

    def any_order(self):
        roll = self.rng.randrange(8)
        if roll < 2:
            item = self.pick(("vas", "download", "interest", "fee"))
            self.add(f.Charged, item=item, amount=self.rng.randrange(1, 900) * FENING)
        elif roll < 4:
            self.add(f.Suspended, reason=self.pick(("request", "request", "debt", "limit")))
            self.wait()
            self.step()
            self.now += self.rng.randrange(20) * DAY_SECONDS
            self.wait()
            self.add(f.Resumed)
        elif roll == 4:
            self.add(f.Transferred, holder=self.pick(("Holder A", "Holder B")))
        elif roll == 5:  # mostly another operator's
            self.pick((
                lambda: self.add(f.PlanOrdered, item="dopuna-s"),
                lambda: self.add(f.LimitLifted),
                lambda: self.add(f.MtonCommanded, text="PRIJAVA"),
                self.commit,
            ))()  # fmt: skip
        else:
            self.switch()

    def switch(self):
        same_operator = {
            "optimum": ("optimum-25",) * 4 + ("ekstra-15", "ekstra-25"),
            "ekstra": (*TARIFFS["ekstra"], "optimum-25"),
        }
        self.add(f.Switched, tariff=self.pick(same_operator.get(self.kind, TARIFFS[self.kind])))

    def oddity(self):
        roll = self.rng.randrange(6)
        if roll < 4:
            kept = (f.Started, f.Voided, f.Renumbered)
            if wrong := [fact for fact in self.facts if not isinstance(fact, kept)]:
                self.add(f.Voided, ref=self.pick(wrong).id, note="entered by mistake")
        elif roll < 5:
            self.open(self.pick(TARIFFS[self.kind]), 10 * KM)
        else:
            self.add(f.Renumbered, to=f"{self.line[:6]}{self.pick('789')}{self.line[7:]}")
