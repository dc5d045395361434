"""A subscriber's whole records, cut down to the shapes that listings take."""

import csv
from collections import Counter, defaultdict
from decimal import ROUND_HALF_UP, Decimal
from pathlib import Path
from tempfile import mkdtemp

from msgspec.structs import replace

from domain.calendar import day_of, local, start_of
from domain.events import facts as f
from domain.money import FENING, rounded, to_km
from projections.columns import fact_columns
from tefter import Ledger
from tests.honest.subscribers import MB

CUTS = (
    "a window of months", "usage rows only", "a running option", "paid rows only", "no top-ups",
    "no favourite", "ported numbers", "minutes only and newest first", "rounded volumes and money",
    "daily sums of data", "a missing week", "a missing month", "an unknown subsidy",
    "monthly tables of subscribers", "network fees", "calls stamped at their end",
    "dates without times",
)  # fmt: skip
# What a subscriber must do, or the cut would change nothing.
HABITS = {
    "an unknown subsidy": "leaves early",
    "network fees": "pays the network fee",
    "calls stamped at their end": "talks past midnight",
}


class Listing:
    def __init__(self, subscriber, cuts):
        self.subscriber, self.cuts, self.rng = subscriber, cuts, subscriber.rng
        self.facts, balances = subscriber.records()
        self.settings, self.tables = {}, {}
        self.lists_fees = "network fees" not in cuts or self.rng.random() < 0.4
        if "calls stamped at their end" in cuts:
            self.facts = sorted(map(_at_its_end, self.facts), key=lambda fact: fact.at)
        if self.is_prepaid_with_balances():
            self._add_balances(balances)
        if {"a window of months", "a running option", "usage rows only"} & set(cuts):
            self._begin_later(balances)
        self._make_holes()
        self._leave_out()
        if "daily sums of data" in cuts:
            self._sum_data()
        if "an unknown subsidy" in cuts:
            self._forget_the_subsidy()
        if "monthly tables of subscribers" in cuts:
            self._add_tables(balances)

    def is_prepaid_with_balances(self):
        return self.subscriber.is_prepaid and (self.rng.random() < 0.5 or not self.lists_fees)

    def _add_balances(self, balances):
        times = self.rng.sample([fact.at for fact in self.facts if isinstance(fact, f.Usage)], 12)
        claims = [
            f.BalanceClaimed(at=at, line="", amount=_as_of(balances, at), places=4) for at in times
        ]
        self.facts = sorted([*self.facts, *claims], key=lambda fact: fact.at)

    def _begin_later(self, balances):
        """Usage alone may begin with the line. A window begins on the 1st, or in mid-month."""
        subscriber, start = self.subscriber, self.facts[0].at + 1
        if self.cuts != ("usage rows only",):
            is_any_day = subscriber.is_prepaid or self.rng.random() < 0.3
            start = (
                subscriber.day(4, self.rng.randrange(15, 30)) if is_any_day else subscriber.day(5)
            )
        # A bill that is dated in the window is for the month before it.
        self.facts = [x for x in self.facts if x.at >= start + isinstance(x, f.BillClaimed)]
        self.settings["tariff"] = subscriber.tariff
        if subscriber.is_prepaid and self.rng.random() < 0.5:
            first = next(self._began(x) for x in self.facts if self._is_kept(x))
            self.settings["balance"] = to_km(_as_of(balances, first - 1))

    def _began(self, fact):
        is_moved = "calls stamped at their end" in self.cuts and isinstance(fact, f.Called)
        return fact.at - fact.duration if is_moved else fact.at

    def _make_holes(self):
        """A lost page takes all of its rows with it, or only the usage. The bills remain."""
        day, holes = self.subscriber.day, []
        if "a missing week" in self.cuts:
            first = self.rng.randrange(4, 23)
            holes.append((day(5, first), day(5, first + 7)))
        if "a missing month" in self.cuts:
            holes.append((day(5), day(6)) if self.facts[0].at < day(5) else (day(6), day(7)))
        lost = self.rng.choice((f.Usage, f.Fact)) if holes else f.Fact
        self.facts = [
            x
            for x in self.facts
            if isinstance(x, f.BillClaimed)
            or not (isinstance(x, lost) and any(begin <= x.at < end for begin, end in holes))
        ]

    def _forget_the_subsidy(self):
        """The contract is listed without its benefit, or not at all."""
        keeps = self.rng.random() < 0.6
        self.facts = [
            replace(x, subsidy=None, discount=None) if isinstance(x, f.Committed) else x
            for x in self.facts
            if keeps or not isinstance(x, f.Committed)
        ]

    def _add_tables(self, balances):
        """Each month that has records, but the first, gets the operator's own row on the line."""
        subscriber, says_left = self.subscriber, self.rng.random() < 0.5
        for first, plan in subscriber.month_ends.items():
            rows = [x for x in self.facts if first <= x.at and _month(x) == _month_at(first)]
            if not any(isinstance(x, f.Usage) for x in rows) or self.facts[0].at >= first:
                continue
            table = {"Broj": subscriber.number, "Tarifa": subscriber.tariff}
            if subscriber.is_prepaid:
                table["Početno stanje"] = to_km(_as_of(balances, first - 1))
            if plan:
                table |= {"Plan": plan[0], "Plan važi do": f"{local(plan[1]):%d.%m.%Y. %H:%M}"}
            if plan and says_left:
                table |= {"minutes": plan[2].seconds // 60, "sms": plan[2].sms}
            self.tables[_month_at(first)] = table

    def _is_kept(self, fact):
        cuts = self.cuts
        return not (
            ("usage rows only" in cuts and not isinstance(fact, f.Usage))
            or ("paid rows only" in cuts and isinstance(fact, f.Usage) and not fact.charged)
            or ("no top-ups" in cuts and isinstance(fact, f.ToppedUp | f.Paid))
            or ("no favourite" in cuts and isinstance(fact, f.FavouriteSet))
            or (not self.lists_fees and isinstance(fact, f.Charged))
        )

    def _leave_out(self):
        self.facts = list(filter(self._is_kept, self.facts))
        if "ported numbers" in self.cuts:
            self.facts = [
                replace(x, network=None) if isinstance(x, f.Dialled) else x for x in self.facts
            ]

    def _sum_data(self):
        volumes, costs = Counter(), Counter()
        for fact in self.facts:
            if isinstance(fact, f.DataUsed):
                volumes[day_of(fact.at)] += fact.volume
                costs[day_of(fact.at)] += fact.charged
        sums = [
            f.DataUsed(
                at=start_of(day), line="", date_only=True, volume=size, charged=costs[day], places=4
            )
            for day, size in volumes.items()
        ]
        rest = [fact for fact in self.facts if not isinstance(fact, f.DataUsed)]
        self.facts = sorted([*sums, *rest], key=lambda fact: fact.at)

    @property
    def outgoing(self):
        return [x for x in self.facts if isinstance(x, f.Dialled) and x.direction == "out"]

    def overcharge(self):
        """Take more for one call or message, from the balances and on the bill too."""
        victim, amount = self.rng.choice(self.outgoing), self.rng.choice((37, 53, 111)) * FENING
        month = _month_at(self._began(victim))
        bill = next((b for b in self.subscriber.line.bills if b.period == month), None)
        charges = bill.charges if bill else {}
        more = amount - min(amount, charges.get("minimum", 0)) - charges.get("rounding", 0)
        for place, fact in enumerate(self.facts):
            if fact is victim:
                self.facts[place] = replace(fact, charged=fact.charged + amount)
            elif isinstance(fact, f.BalanceClaimed) and fact.at >= victim.at:
                self.facts[place] = replace(fact, amount=fact.amount - amount)
            elif isinstance(fact, f.BillClaimed) and fact.period == month:
                self.facts[place] = replace(fact, amount=rounded(fact.amount + more, FENING))
        for later, table in self.tables.items():
            if later > _month(victim) and "Početno stanje" in table:
                table["Početno stanje"] -= to_km(amount)
        return to_km(amount)

    def _row(self, fact):
        row = fact_columns(fact) | {"line": self.subscriber.number}
        if "dates without times" in self.cuts:
            row["at"] = local(fact.at).date()
        elif not fact.date_only:
            seconds = "" if "minutes only and newest first" in self.cuts else ":%S"
            row["at"] = f"{local(fact.at):%Y-%m-%d %H:%M{seconds}}"
        if "rounded volumes and money" in self.cuts:
            for name in {"charged", "amount"} & row.keys():
                row[name] = row[name].quantize(Decimal("0.01"), ROUND_HALF_UP)
            if "volume" in row:
                row["volume"] = f"{row['volume'] / MB:.2f} MB"
        return row

    def write(self, path, facts=None):
        rows = list(map(self._row, facts or self.facts))
        return _written(path, rows[::-1] if "minutes only and newest first" in self.cuts else rows)

    def files(self, folder):
        """One listing, or a folder for each month that has a table of subscribers."""
        if not self.tables:
            return [self.write(folder / "listing.csv")]
        top, months = Path(mkdtemp(dir=folder)), defaultdict(list)
        for fact in self.facts:
            months[max((m for m in self.tables if m <= _month(fact)), default="")].append(fact)
        for month, facts in months.items():
            (top / month).mkdir(exist_ok=True)
            self.write(top / month / "listing.csv", facts)
            if month:
                _written(top / month / "subscribers.csv", [self.tables[month]])
        return [top]

    def reconciled(self, folder):
        files = self.files(folder)
        with Ledger.from_files(
            *files, prices=["example"], on_warning=print, **self.settings
        ) as ledger:
            return ledger.reconcile()


def _written(path, rows):
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, list({key: None for row in rows for key in row}))
        writer.writeheader()
        writer.writerows(rows)
    return path


def _at_its_end(fact):
    return replace(fact, at=fact.at + fact.duration) if isinstance(fact, f.Called) else fact


def _as_of(balances, at):
    return balances[max(each for each in balances if each <= at)]


def _month_at(at):
    return f"{local(at):%Y-%m}"


def _month(fact):
    return _month_at(fact.at)
