"""A subscriber's whole records, cut down to the shapes that listings take."""

import csv
from collections import Counter
from decimal import ROUND_HALF_UP, Decimal

from msgspec.structs import replace

from domain.calendar import day_of, local, start_of
from domain.events import facts as f
from domain.money import FENING, to_km
from projections.columns import fact_columns
from tefter import Ledger
from tests.honest.subscribers import MB

CUTS = (
    "a window of months", "usage rows only", "a running option", "paid rows only", "no top-ups",
    "no favourite", "ported numbers", "minutes only and newest first", "rounded volumes and money",
    "daily sums of data",
)  # fmt: skip


class Listing:
    def __init__(self, subscriber, cuts):
        self.subscriber, self.cuts, self.rng = subscriber, cuts, subscriber.rng
        self.facts, balances = subscriber.records()
        self.settings = {}
        if self.is_prepaid_with_balances():
            self._add_balances(balances)
        if {"a window of months", "a running option", "usage rows only"} & set(cuts):
            self._begin_later(balances)
        self._leave_out()
        if "daily sums of data" in cuts:
            self._sum_data()

    def is_prepaid_with_balances(self):
        return self.subscriber.is_prepaid and self.rng.random() < 0.5

    def _add_balances(self, balances):
        times = self.rng.sample([fact.at for fact in self.facts if isinstance(fact, f.Usage)], 12)
        claims = [f.BalanceClaimed(at=at, line="", amount=balances[at], places=4) for at in times]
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
            first = next(x.at for x in self.facts if self._is_kept(x))
            self.settings["balance"] = to_km(balances[max(at for at in balances if at < first)])

    def _is_kept(self, fact):
        cuts = self.cuts
        return not (
            ("usage rows only" in cuts and not isinstance(fact, f.Usage))
            or ("paid rows only" in cuts and isinstance(fact, f.Usage) and not fact.charged)
            or ("no top-ups" in cuts and isinstance(fact, f.ToppedUp | f.Paid))
            or ("no favourite" in cuts and isinstance(fact, f.FavouriteSet))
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
        month = f"{local(victim.at):%Y-%m}"
        bill = next((b for b in self.subscriber.line.bills if b.period == month), None)
        absorbed = min(amount, bill.charges.get("minimum", 0) // FENING * FENING) if bill else 0
        for place, fact in enumerate(self.facts):
            if fact is victim:
                self.facts[place] = replace(fact, charged=fact.charged + amount)
            elif isinstance(fact, f.BalanceClaimed) and fact.at >= victim.at:
                self.facts[place] = replace(fact, amount=fact.amount - amount)
            elif isinstance(fact, f.BillClaimed) and fact.period == month:
                self.facts[place] = replace(fact, amount=fact.amount + amount - absorbed)
        return to_km(amount)

    def _row(self, fact):
        row = fact_columns(fact) | {"line": self.subscriber.number}
        if not fact.date_only:
            seconds = "" if "minutes only and newest first" in self.cuts else ":%S"
            row["at"] = f"{local(fact.at):%Y-%m-%d %H:%M{seconds}}"
        if "rounded volumes and money" in self.cuts:
            for name in {"charged", "amount"} & row.keys():
                row[name] = row[name].quantize(Decimal("0.01"), ROUND_HALF_UP)
            if "volume" in row:
                row["volume"] = f"{row['volume'] / MB:.2f} MB"
        return row

    def write(self, path):
        rows = list(map(self._row, self.facts))
        with path.open("w", newline="", encoding="utf-8") as file:
            writer = csv.DictWriter(file, list({key: None for row in rows for key in row}))
            writer.writeheader()
            writer.writerows(rows[::-1] if "minutes only and newest first" in self.cuts else rows)
        return path

    def reconciled(self, folder):
        path = self.write(folder / "listing.csv")
        with Ledger.from_files(
            path, prices=["example"], on_warning=print, **self.settings
        ) as ledger:
            return ledger.reconcile()
