"""A seeded, made-up customer base on all five sets of terms, as an auditor gets it.

Rows are in order of time, so lines are interleaved. A line has about 300 records a month, each with
the operator's charge, and its renewals, weekly balances and bills.
The operator's books are a replay.
"""

import csv
import random
from collections.abc import Callable, Iterable, Iterator
from datetime import date, timedelta
from decimal import Decimal
from itertools import chain, count, islice
from operator import itemgetter
from pathlib import Path
from typing import NamedTuple, cast

from domain.calendar import DAY_SECONDS, Instant, local, month_of, period_of, start_of
from domain.events import facts
from domain.events.enums import Event, Kind
from domain.events.facts import Fact
from domain.events.outcomes import Outcome
from domain.events.trace import Trace
from domain.line.aggregate import Line
from domain.money import FENING, KM, Money, to_km
from domain.prices.pricelist import parse
from domain.registry.readings import choose
from domain.rules import Rules
from projections.columns import fact_columns
from tefter.price_lists import book_of, built_in

COLUMNS = (
    *("at", "line", "event", "tariff", "item", "amount", "to", "duration", "volume"),
    *("roaming", "text", "months", "subsidy", "period", "charged"),
)
FIRST_DAY = date(2026, 4, 1)
FAULTS_A_MONTH = 2
# Each tariff with its numbers' prefix, and how many of twenty lines have it.
_TARIFFS = {
    "standardica": ("65", 5), "opustencija": ("66", 2), "xynet": ("65", 2),
    "optimum-25": ("63", 1), "ekstra-15": ("63", 2), "ekstra-25": ("63", 1),
    "mreza-s": ("67", 1), "mreza-m": ("67", 2), "bh-prepaid": ("61", 3), "bh-postpaid": ("62", 1),
}  # fmt: skip
_MIX = [tariff for tariff, (_, lines) in _TARIFFS.items() for _ in range(lines)]
_DOPUNA = ("standardica", "opustencija", "xynet")
_PREFIXES = ("61", "62", "63", "65", "65", "66", "51", "33")
_PLANS = ("dopuna-l", "dopuna-m", "dopuna-m-net")
_SUNDAY, _TOO_MUCH = 6, 20 * FENING
_MIXED_FAULTS = tuple(FENING * each for each in (-20, -5, 7, 10, 20, 25))
_MELODIES = ("TMGDM", "SEVDA", "EMINA")
_OPTIONS = {"eks": ("data-1gb", "ekstra-plan-minute"), "mre": ("mreza-1gb",)}

Record = dict[str, object]


class Shape(NamedTuple):
    """What the records are like."""

    has_faults: bool = True
    partial_share: float = 0.2  # of the Dopuna lines, whose records then begin in mid-plan
    only_dopuna: bool = False
    places: int = 4  # the decimals to which a charge is shown
    seed: int = 0
    mixed_faults: bool = False  # on any usage, of several sizes, and a third of them too cheap
    faults_every: int = 1  # one line in so many has the faults
    billed_by: str = ""  # a price list that the operator bills by, in place of the lawful figures


AS_AUDITED = Shape()


class _Subscriber:
    def __init__(self, index: int, shape: Shape, rules: Rules) -> None:
        mix = [each for each in _MIX if each in _DOPUNA or not shape.only_dopuna]
        self.tariff = mix[index % len(mix)]
        self.number = f"0{_TARIFFS[self.tariff][0]}{200_000 + index}"
        self._rng = rng = random.Random(index + shape.seed * 10**7)
        self._prepaid = self.tariff in (*_DOPUNA, "bh-prepaid")
        self._contacts = [
            f"+387{rng.choice(_PREFIXES)}{rng.randrange(200_000, 999_999)}" for _ in range(25)
        ]
        self._mobiles = [number for number in self._contacts if number.startswith("+3876")]
        self._contacts.append(f"+4915{rng.randrange(110_000_000, 199_999_999)}")
        self._is_partial = rng.random() < shape.partial_share and self.tariff in _DOPUNA
        self._shape, self._trace = shape, Trace()
        # Each run of so many lines has one, in a place that moves, so that every tariff is hit.
        run, place = divmod(index, shape.faults_every)
        self._has_faults = shape.has_faults and place == run % shape.faults_every
        self._line = Line.new(f"+387{self.number[1:]}", rules, self._trace)
        self._seq = self._taken = self._taken_this_month = self._faults_due = 0

    def beginning(self) -> list[Record]:
        """A Dopuna line took its plan some days before the first month."""
        rng, at = self._rng, start_of(FIRST_DAY.toordinal())
        if self.tariff in _DOPUNA:
            at -= rng.randrange(2 * DAY_SECONDS, 28 * DAY_SECONDS)
        start = facts.Opened if self.tariff == "optimum-25" else facts.Activated
        rows = self._do(start, at, tariff=self.tariff)
        rows += self._do(facts.ToppedUp, at, amount=50 * KM) if self._prepaid else []
        if self.tariff in _DOPUNA:
            rows += self._do(facts.PlanOrdered, at, item=rng.choice(_PLANS))
            rows += self._do(
                facts.Called, at + 900, to="+38765000100", duration=rng.randrange(3000)
            )
        elif self.tariff.startswith("ekstra"):
            rows += self._do(facts.Committed, at, months=24, subsidy=240 * KM)
        elif self.tariff.startswith("bh"):
            rows += self._do(facts.SmsSent, at, to=facts.MTON_NUMBER, text=rng.choice(_MELODIES))
        elif self.tariff == "optimum-25":
            rows += self._do(facts.FavouriteSet, at, to="+38763111222")
        if not self._is_partial:
            return rows
        opening = {"event": "open", "tariff": self.tariff, "amount": to_km(self._line.balance)}
        return [{"at": start_of(FIRST_DAY.toordinal()), "line": self.number, **opening}]

    def day(self, day: date) -> list[Record]:
        rng, line, morning = self._rng, self._line, start_of(day.toordinal()) + 6 * 3600
        line.advance(morning)
        rows = self._listed()
        if day.day in (3, 16):
            self._faults_due += self._has_faults * FAULTS_A_MONTH // 2
        if day.day == 15 and (unpaid := line.bills[line.bills_settled :]):
            rows += self._do(facts.Paid, morning, amount=unpaid[0].total + 2 * KM)
        for slot in sorted(rng.sample(range(1, 32), rng.randrange(5, 16))):
            at = morning + slot * 1800 + rng.randrange(600)
            if self._prepaid and line.balance - self._taken < 30 * KM:
                rows += self._do(facts.ToppedUp, at - 60, amount=rng.choice((20, 30)) * KM)
            rows += self._use(at)
        if day.weekday() == _SUNDAY:
            at = morning + 17 * 3600
            line.advance(at)
            rows += self._listed()
            rows += self._do(facts.BalanceClaimed, at, amount=line.balance - self._taken)
        return rows

    def _use(self, at: Instant) -> list[Record]:
        rng, roll, line = self._rng, self._rng.random(), self._line
        limit = line.terms.limit(line)
        if limit and limit.amount and limit.spend > limit.amount - 30 * KM:
            return self._do(facts.Called, at, to=self._contacts[0], duration=0)
        if roll < 0.004 and self.tariff[:3] in _OPTIONS:
            return self._do(facts.OptionOrdered, at, item=rng.choice(_OPTIONS[self.tariff[:3]]))
        roaming = "HR" if rng.random() < 0.01 else None
        if roll < 0.42:
            duration = min(int(rng.expovariate(1 / 80)), 600)
            to = rng.choice(self._contacts)
            return self._do(facts.Called, at, to=to, duration=duration, roaming=roaming)
        if roll < 0.62:
            return self._do(facts.SmsSent, at, to=rng.choice(self._mobiles), roaming=roaming)
        mean = 100_000 if roaming else 1_500_000 if self._prepaid else 12_000_000
        volume = int(rng.expovariate(1 / mean))
        return self._do(facts.DataUsed, at, volume=volume, roaming=roaming)

    def _do(self, kind: Callable[..., Fact], at: Instant, **fields: object) -> list[Record]:
        self._seq += 1
        self._line.apply([kind(at=at, line=self._line.number, seq=self._seq, **fields)])
        return self._listed()

    def _listed(self) -> list[Record]:
        """Return what the operator lists of all that happened since it last listed anything."""
        items, rows, price = [entry.item for entry in self._trace.entries], [], 0
        charges = [e for e in items if isinstance(e, Outcome) and e.event == Event.CHARGE and e.own]
        self._trace.entries.clear()
        self._trace.ratings.clear()
        for item in items:
            row: Record = {"at": item.at, "line": self.number}
            if isinstance(item, Fact):
                rows.append(fact_columns(item) | row)
                if isinstance(item, facts.Usage | facts.Order):
                    cost = sum(each.amount or 0 for each in charges)
                    cost += self._fault_on(item, cost)
                    rows[-1]["charged"] = to_km(cost, self._shape.places)
            elif item.event == Event.CHARGE:
                price = item.amount or 0
            elif item.event == Event.RENEWED:
                rows.append(row | {"event": "renewal", "item": item.item, "charged": to_km(price)})
            elif item.event == Event.BILL:
                rows.append(row | {"event": "billed", "period": item.item, "amount": self._bill()})
        return rows

    def _fault_on(self, fact: Fact, cost: Money) -> Money:
        """Unless faults are mixed, a wrong charge is on a call, which is a minute too dear."""
        if not (self._faults_due and isinstance(fact, facts.Usage)):
            return 0
        if self._shape.mixed_faults:
            fault = max(self._rng.choice(_MIXED_FAULTS), -(cost // FENING * FENING))
        else:
            fault = _TOO_MUCH if isinstance(fact, facts.Called) and fact.duration else 0
        self._faults_due -= bool(fault)
        self._taken += fault
        self._taken_this_month += fault
        return fault

    def _bill(self) -> Decimal:
        bill, taken = self._line.bills[-1], self._taken_this_month
        unspent = bill.charges.get(Kind.MINIMUM, 0) // FENING * FENING
        absorbed = min(taken, unspent) if unspent else 0
        self._taken, self._taken_this_month = self._taken - absorbed, 0
        return to_km(bill.total + taken - absorbed, 2)


def rows_by_day(lines: int, shape: Shape = AS_AUDITED) -> Iterator[list[Record]]:
    """Yield each day's rows, without end. The first day has all that came before it too."""
    rules = Rules(book_of((), [built_in("example"), parse(shape.billed_by, "")]), choose({}))
    subscribers = [_Subscriber(index, shape, rules) for index in range(lines)]
    rows = [row for each in subscribers for row in each.beginning()]
    for days in count():
        rows += (row for each in subscribers for row in each.day(FIRST_DAY + timedelta(days)))
        rows.sort(key=itemgetter("at"))
        yield [row | {"at": f"{local(cast(int, row['at'])):%Y-%m-%d %H:%M:%S}"} for row in rows]
        rows = []


def write_rows(path: Path, rows: Iterable[Record]) -> str:
    """Return the date of the last row."""
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, COLUMNS, extrasaction="ignore")
        writer.writeheader()
        for row in rows:
            writer.writerow(row)
    return str(row["at"])[:10]


def write_population(path: Path, lines: int, facts: int, shape: Shape = AS_AUDITED) -> str:
    """Write that many facts, and return the date of the last."""
    return write_rows(path, islice(chain.from_iterable(rows_by_day(lines, shape)), facts))


def write_months(folder: Path, lines: int, months: int, shape: Shape = AS_AUDITED) -> list[Path]:
    """Write a file for each month, named as 2026-04.csv."""
    days, first, paths = rows_by_day(lines, shape), FIRST_DAY.toordinal(), []
    for _ in range(months):
        paths.append(folder / f"{period_of(first)}.csv")
        following = month_of(first)[1]
        write_rows(paths[-1], chain.from_iterable(islice(days, following - first)))
        first = following
    return paths
