"""Seeded customer bases on each set of terms, and the mistakes that may be set up in them."""

import csv
import random
from datetime import date, datetime, timedelta
from decimal import Decimal as D
from fractions import Fraction
from functools import lru_cache

from tests.causes.biller import NETWORKS, PLANS, TARIFFS, Account, Mistake

TERMS = {
    "dopuna": ("065", ("standardica", "standardica", "opustencija")),
    "optimum": ("063", ("optimum-25",)),
    "ekstra": ("063", ("ekstra-15", "ekstra-25")),
    "novotel": ("067", ("mreza-s",)),
    "mton": ("061", ("bh-prepaid", "bh-postpaid")),
}
FIRST, WINDOW, END = datetime(2026, 2, 1), datetime(2026, 4, 1), datetime(2026, 6, 1, 3)
COLUMNS = (
    *("at", "line", "event", "id", "tariff", "item", "amount", "to", "duration", "volume"),
    *("text", "period", "charged"),
)
_MOBILE = ("bh", "eronet", "mtel")


class Subscriber:
    """A Prijatelj number and a ported contact are known to the operator, and in no record."""

    def __init__(self, rng, terms, place):
        prefix, tariffs = TERMS[terms]
        self.number, self.tariff = f"{prefix}{400_000 + place}", tariffs[place % len(tariffs)]
        is_prepaid = TARIFFS[self.tariff].fee is None
        self.credit, self.end = 900 if is_prepaid else None, END
        self.start = FIRST + timedelta(days=rng.randrange(25) * is_prepaid, hours=3 * is_prepaid)
        self.plan = rng.choice(list(PLANS)) if terms == "dopuna" else None
        self.has_mton = terms == "mton"
        own = {"dopuna": ["065", "066"] * 2, "optimum": ["063"] * 7}.get(terms, [])
        contacts = [f"{p}{rng.randrange(200_000, 999_999)}" for p in [*NETWORKS, *NETWORKS, *own]]
        mobiles = [each for each in contacts if each.startswith("06")]
        self.favourite = rng.choice(contacts) if self.plan and rng.random() < 0.3 else None
        self.ported = {}
        if rng.random() < 0.3:
            number = rng.choice(mobiles)
            self.ported[number] = rng.choice([n for n in _MOBILE if n != NETWORKS[number[:3]]])
        contacts += [self.favourite] * 3 * bool(self.favourite)
        self.usage = list(self._usage(rng, contacts, mobiles))

    def _usage(self, rng, contacts, mobiles):
        talks, day = rng.choice((90, 150, 200)), self.start.date() + timedelta(1)
        surfs = 30_000_000 if self.tariff == "mreza-s" else 1_500_000
        while day < END.date():
            for slot in sorted(rng.sample(range(14, 44), rng.randrange(3, 9))):
                at = datetime(*day.timetuple()[:3]) + timedelta(0, slot * 1800 + rng.randrange(600))
                roll = rng.random()
                if roll < 0.5:
                    duration = min(int(rng.expovariate(1 / talks)) + 1, 1100)
                    yield {
                        "at": at,
                        "event": "call",
                        "to": rng.choice(contacts),
                        "duration": duration,
                    }
                elif roll < 0.75:
                    yield {"at": at, "event": "sms", "to": rng.choice(mobiles)}
                elif self.tariff != "opustencija" or self.plan != "dopuna-s":
                    yield {"at": at, "event": "data", "volume": int(rng.expovariate(1 / surfs)) + 1}
            day += timedelta(1)


def subscribers(seed, terms, lines=12):
    rng = random.Random(f"{terms} {seed}")
    return [Subscriber(rng, terms, place) for place in range(lines)]


def mistakes(seed, terms):
    """Return one to three, each of another kind."""
    rng = random.Random(f"mistakes {terms} {seed}")
    kinds = [kind for kind, can_be_on in _KINDS.items() if terms in can_be_on]
    chosen = rng.sample(kinds, rng.randint(1, 3))
    return [make(rng, terms) for kind, make in _MAKERS.items() if kind in chosen]


def _days(rng):
    first = date(2026, 3, 5) + timedelta(rng.randrange(50))
    return rng.choice(({}, {"first": first}, {"first": first, "last": first + timedelta(20)}))


def _tariffs(rng, terms):
    return {"on": rng.choice(((), (), TERMS[terms][1][:1]))}


def _price(rng, terms):
    own = {"dopuna": "plan", "novotel": "fee", "mton": "mton"}.get(terms)
    service = rng.choice(("call", "call", "call", "sms", own or "call"))
    if service == own:
        return Mistake("price", own, rng.choice((D(1), D("0.50"))))
    if service == "sms" and terms not in ("dopuna", "novotel"):
        return Mistake("price", "sms", D("0.12"), **_days(rng), **_tariffs(rng, terms))
    to = rng.choice(((), ("bh",), ("eronet",), ("061",), ("fixed",)))
    value = D(rng.choice(("0.24", "0.25", "0.30", "0.10")))
    return Mistake("price", "call", value, to, **_days(rng), **_tariffs(rng, terms))


def _setup_fee(rng, terms):
    value, to = D(rng.choice(("0.05", "0.03", "0.10"))), rng.choice(((), (), ("bh",)))
    return Mistake("setup_fee", "call", value, to, **_days(rng), **_tariffs(rng, terms))


def _interval(rng, terms):
    if terms == "mton" and rng.random() < 0.4:
        return Mistake("interval", "data", rng.choice((100, 1024)), **_days(rng))
    by_second = terms in ("optimum", "ekstra")
    value = rng.choice(((60, 60), (60, 30)) if by_second else ((120, 60), (120, 120), (60, 1)))
    return Mistake("interval", "call", value, **_days(rng), **_tariffs(rng, terms))


def _allowance(rng, terms):
    service = rng.choice(("call", "data")) if terms == "novotel" else "call"
    share = Fraction(1, 2) if terms == "optimum" else rng.choice((Fraction(1, 2), Fraction(4, 5)))
    return Mistake("allowance", service, share, first=rng.choice((date.min, date(2026, 3, 1))))


def _coverage(rng, terms):
    choices = {
        "dopuna": (("call", ("066",)), ("call", ("mtel-fixed",)), ("sms", ()), ("sms", ("bh",))),
        "optimum": (("call", ()),),
        "novotel": (("call", ("062",)), ("call", ("eronet",)), ("sms", ())),
    }
    service, to = rng.choice(choices[terms])
    return Mistake("coverage", service, True, to, **_days(rng))


def _period(rng, terms):
    return Mistake("period", "plan" if terms == "dopuna" else "mton", rng.choice((28, 25)))


def _duplicate(rng, terms):
    day = date(2026, 4, 10) + timedelta(rng.randrange(45))
    how = rng.choice(("rated again", "copied", "doubled"))
    if terms == "novotel":  # only then are most lines beyond their bonus
        day = date(2026, rng.choice((4, 5)), 28)
    return Mistake("duplicate", "call", how, first=day, last=day)


_KINDS = {
    **dict.fromkeys(("price", "setup_fee", "interval", "duplicate"), tuple(TERMS)),
    **dict.fromkeys(("allowance", "coverage"), ("dopuna", "optimum", "novotel")),
    "period": ("dopuna", "mton"),
}
_MAKERS = {
    "period": _period, "interval": _interval, "allowance": _allowance, "coverage": _coverage,
    "price": _price, "setup_fee": _setup_fee, "duplicate": _duplicate,
}  # fmt: skip


billed = lru_cache(maxsize=128)(Account)


def whole(account):
    return account.rows


def last_two_months(account):
    """As an auditor gets them: an opening balance, and no word of a plan that was running."""
    who = account.who
    opening = {"at": WINDOW, "line": who.number, "event": "open", "tariff": who.tariff}
    if who.credit:
        opening["amount"] = who.credit - sum(km for at, km in account.charges if at < WINDOW)
    later = [row for row in account.rows if row["at"] >= WINDOW]
    of_march = [e for e in later if e["event"] in ("billed", "payment") and e["at"].month == 4]
    return [opening, *(row for row in later if row not in of_march)]


def with_a_hole(account):
    """Nine days of usage are missing, on every line alike."""
    first = datetime(2026, 4, 8)
    gone = (row for row in account.rows if first <= row["at"] < first + timedelta(9))
    gone = {id(row) for row in gone if row["event"] in ("call", "sms", "data")}
    return [row for row in account.rows if id(row) not in gone]


def with_no_free_usage(account):
    return [row for row in account.rows if row.get("charged") != 0]


def write(path, rows):
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, COLUMNS)
        writer.writeheader()
        writer.writerows({"id": f"{path.stem}{n}", **row} for n, row in enumerate(rows))
    return path


def costs(people, planted, before=(), since=datetime.min):
    """Return what the mistakes cost each line: the operator's charges, less those `before` them."""

    def paid(who, set_up):
        return sum(km for at, km in billed(who, tuple(set_up)).charges if at >= since)

    return [paid(who, planted) - paid(who, before) for who in people]
