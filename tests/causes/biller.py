"""An operator's billing system, written from the terms and the example prices alone.

It imports nothing of tefter's, so a mistake that is set up in it is not planted by the mechanism
that is to find it. Times are the wall clock's.
"""

from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from decimal import ROUND_HALF_UP
from decimal import Decimal as D

NETWORKS = {
    "061": "bh", "062": "bh", "063": "eronet", "065": "mtel", "066": "mtel",
    "051": "mtel-fixed", "033": "fixed",
}  # fmt: skip
MB = 1024
HOLIDAYS = {(1, 1), (1, 2), (3, 1), (5, 1), (5, 2), (11, 25)}


@dataclass(frozen=True)
class Tariff:
    minute: str
    sms: str
    mb: str | None  # None: data beyond the allowance is slowed, and free
    interval: tuple = (60, 60)
    fee: str | None = None  # None on a prepaid line
    minimum: str = "0"
    included: dict = field(default_factory=dict)


TARIFFS = {
    "standardica": Tariff("0.20", "0.07", "0.20"),
    "opustencija": Tariff("0.20", "0.08", None),
    "optimum-25": Tariff("0.18", "0.09", "0.30", (60, 1), "0", "29.25", {"call": 100 * 60}),
    "ekstra-15": Tariff("0.21", "0.09", None, (60, 1), "0", "17.55"),
    "ekstra-25": Tariff("0.18", "0.09", None, (60, 1), "0", "29.25"),
    "mreza-s": Tariff(
        "0.20", "0.10", "0.10", fee="15", included={"call": 6000, "sms": 100, "data": 1024 * MB}
    ),
    "bh-prepaid": Tariff("0.20", "0.10", "0.10"),
    "bh-postpaid": Tariff("0.20", "0.10", "0.10", fee="0"),
}
PLANS = {
    "dopuna-l": ("19", {"call": 200 * 60, "sms": 200, "data": 1024 * MB}),
    "dopuna-m": ("12", {"call": 100 * 60, "sms": 100, "data": 200 * MB}),
    "dopuna-s": ("8", {"call": 80 * 60, "sms": 80}),
}
FAVOURITE_MINUTE, WEEKEND_SETUP, MTON_FEE = D("0.09"), D("0.06"), D("1.50")


@dataclass(frozen=True)
class Mistake:
    kind: str
    service: str  # call, sms or data; or plan, mton or fee, for what time brings
    value: object = None
    to: tuple = ()  # networks and prefixes; none means all
    on: tuple = ()  # tariffs and plans; none means all
    first: date = date.min
    last: date = date.max

    def holds(self, service, at, names, places=()):
        return (
            service == self.service
            and self.first <= at.date() <= self.last
            and (not self.on or not set(self.on).isdisjoint(names))
            and (not self.to or not set(self.to).isdisjoint(places))
        )


def rounded(amount, step="0.0001"):
    return D(amount).quantize(D(step), ROUND_HALF_UP)


def month_after(at):
    return at.replace(year=at.year + at.month // 12, month=at.month % 12 + 1)


class Account:
    """Bills one subscriber. `charges` is all that it took, and `rows` is what it lists."""

    def __init__(self, subscriber, mistakes=()):
        self.who, self.mistakes, self.tariff = subscriber, mistakes, TARIFFS[subscriber.tariff]
        self.rows, self.charges = [], []
        self.left, self.spend, self.due = {}, D(0), {}
        at = subscriber.start
        event = "open" if subscriber.tariff == "optimum-25" else "activate"
        self.list(at, event, tariff=subscriber.tariff, amount=subscriber.credit)
        if subscriber.plan:
            self.take_plan(at + timedelta(seconds=70), "plan_on")
        if subscriber.has_mton:
            self.take_mton(at + timedelta(seconds=70), "mton", text="PRIJAVA")
        if self.tariff.fee is not None:
            self.begin_month(at)
        for record in subscriber.usage:
            self.pass_time(record["at"])
            self.use(record)
        self.pass_time(subscriber.end)

    def mistake(self, kind, service, at, places=(), right=None):
        """Return the value that the system is set up with."""
        for each in self.mistakes:
            if each.kind == kind and each.holds(
                service, at, (self.who.tariff, self.who.plan), places
            ):
                return each.value
        return right

    def list(self, at, event, **columns):
        self.rows.append({"at": at, "line": self.who.number, "event": event, **columns})

    def take(self, at, amount):
        self.charges.append((at, amount))
        self.spend += amount
        return amount

    def pass_time(self, to):
        while self.due and min(self.due.values()) <= to:
            what = min(self.due, key=self.due.get)
            at = self.due[what]
            if what == "plan":
                self.take_plan(at, "renewal")
            elif what == "mton":
                self.take_mton(at, "renewal", item="mton")
            else:
                self.bill(at)

    def give(self, at, listed):
        shares = {name: self.mistake("allowance", name, at, right=1) for name in listed}
        self.left = {name: int(size * shares[name]) for name, size in listed.items()}

    def take_plan(self, at, event):
        price, contents = PLANS[self.who.plan]
        price = D(price) + self.mistake("price", "plan", at, right=0)
        self.list(at, event, item=self.who.plan, charged=self.take(at, price))
        self.give(at, contents)
        self.due["plan"] = at + timedelta(self.mistake("period", "plan", at, right=30))

    def take_mton(self, at, event, **columns):
        fee = MTON_FEE + self.mistake("price", "mton", at, right=0)
        self.list(at, event, charged=self.take(at, fee), **columns)
        days = self.mistake("period", "mton", at)
        self.due["mton"] = at + timedelta(days) if days else month_after(at)

    def begin_month(self, at):
        self.give(at, self.tariff.included)
        self.due["bill"] = month_after(datetime(at.year, at.month, 1))

    def bill(self, at):
        last = at - timedelta(seconds=1)
        self.take(last, max(D(self.tariff.minimum) - self.spend, 0))
        self.take(last, D(self.tariff.fee) + self.mistake("price", "fee", last, right=0))
        total, self.spend = rounded(self.spend, "0.01"), D(0)
        self.list(at, "billed", period=f"{last:%Y-%m}", amount=total)
        self.list(at + timedelta(hours=2), "payment", amount=total)
        self.begin_month(at)

    def use(self, record):
        at, service, to = record["at"], record["event"], record.get("to", "")
        network = self.who.ported.get(to) or NETWORKS.get(to[:3])
        cost = self.take(at, self.cost(record, (network, to[:3])))
        self.rows.append(record | {"line": self.who.number, "charged": cost})
        how = self.mistake("duplicate", service, at)
        if how == "doubled":
            self.rows[-1]["charged"] += self.take(at, cost)
        elif how:
            again = self.cost(record, (network, to[:3])) if how == "rated again" else cost
            self.rows.append(self.rows[-1] | {"charged": self.take(at, again)})

    def cost(self, record, places):
        at, service, tariff = record["at"], record["event"], self.tariff
        if service == "call":
            first, step = self.mistake("interval", service, at, places, tariff.interval)
            units = first + -(-max(record["duration"] - first, 0) // step) * step
            is_favourite = record["to"] == self.who.favourite
            listed, per = FAVOURITE_MINUTE if is_favourite else D(tariff.minute), 60
        elif service == "data":
            step = self.mistake("interval", service, at, right=1)
            units, listed, per = -(-record["volume"] // (1024 * step)) * step, self.data_price(), MB
        else:
            units, listed, per = 1, D(tariff.sms), 1
        covered = min(units, self.left.get(service, 0)) if self.covers(record, places) else 0
        self.left[service] = self.left.get(service, 0) - covered
        price = listed
        if listed and not (service == "call" and record["to"] == self.who.favourite):
            price = self.mistake("price", service, at, places, listed)
        setup = self.mistake("setup_fee", service, at, places, 0) if covered < units else 0
        if covered and self.who.tariff == "optimum-25":
            setup = WEEKEND_SETUP
        return rounded(price * (units - covered) / per + setup)

    def data_price(self):
        is_slowed = self.tariff.mb is None or (self.who.plan and "data" in PLANS[self.who.plan][1])
        return D(0 if is_slowed else self.tariff.mb)

    def covers(self, record, places):
        at, service = record["at"], record["event"]
        if self.mistake("coverage", service, at, places):
            return False
        if self.who.tariff == "optimum-25":
            is_day_off = at.weekday() >= 5 or (at.month, at.day) in HOLIDAYS
            return is_day_off and places[0] == "eronet"
        return not (self.who.plan and service == "call") or places[0] in ("mtel", "mtel-fixed")
