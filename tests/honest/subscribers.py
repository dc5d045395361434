"""Four months of ordinary, dense usage, with the figures that an honest operator gives for it.

The operator's books are a replay of the whole life. It stops what the line cannot pay for.
"""

import random
from collections import Counter
from datetime import date

from msgspec.structs import replace

from domain.calendar import DAY_SECONDS, day_of, days_later, local, start_of
from domain.events import facts as f
from domain.events.outcomes import Outcome
from domain.events.trace import Trace
from domain.line.aggregate import Line
from domain.line.allowances import left_of
from domain.money import KM
from tests.histories import rules

RULES = rules("example")
MB = 1024 * 1024
TERMS = {
    "dopuna": ("65", ("standardica", "standardica", "opustencija", "xynet")),
    "optimum": ("63", ("optimum-25",)),
    "ekstra": ("63", ("ekstra-15", "ekstra-25")),
    "novotel": ("67", ("mreza-s", "mreza-m")),
    "mton": ("61", ("bh-prepaid", "bh-postpaid")),
}
_NETWORKS = {"65": "mtel", "66": "mtel", "61": "bh", "63": "eronet"}


class Subscriber:
    """`habits` may hold "pays the network fee", "leaves early" and "talks past midnight"."""

    def __init__(self, seed, terms, habits=()):
        self.habits = habits
        self.rng = rng = random.Random(f"{terms} {seed}")
        prefix, tariffs = TERMS[terms]
        self.terms, self.tariff, self.number = terms, rng.choice(tariffs), f"+387{prefix}123456"
        self.is_prepaid = terms == "dopuna" or self.tariff == "bh-prepaid"
        self.year = 2017 if terms == "optimum" else 2026
        own = [prefix if prefix in _NETWORKS else "65"] * 6
        self.contacts = [f"+387{p}{rng.randrange(200_000, 999_999)}" for p in [*own, *_NETWORKS]]
        self.contacts += ["+38751222333", "+38733222333"]
        self.networks = {
            number: rng.choice([n for n in ("mtel", "eronet", "bh") if n != _NETWORKS[number[4:6]]])
            for number in rng.sample(self.contacts[1:10], 2)
        }
        self.trace, self.facts = Trace(), []
        self.month_ends = {}  # the running plan and what is left, by the next month's first instant
        self.line = Line.new(self.number, RULES, self.trace)
        self.is_frugal = rng.random() < 0.35  # so that plans lapse
        self._live()

    def day(self, month, day=1):
        return start_of(date(self.year, month, day).toordinal())

    def do(self, kind, at, **fields):
        at = max(at, self.line.now + 1)
        self.facts.append(kind(at=at, line=self.number, seq=len(self.facts) + 1, **fields))
        self.line.apply(self.facts[-1:])

    def _live(self):
        rng, start = self.rng, self.day(3, self.rng.randrange(1, 28)) + 9 * 3600
        self.do(f.Activated, start, tariff=self.tariff, amount=40 * KM if self.is_prepaid else None)
        getattr(self, f"_begin_{self.terms}")(start + rng.randrange(600, 30_000))
        talks, surfs = rng.choice((90, 150, 260)), rng.choice((1, 2, 9))
        surfs *= 8 if self.terms in ("ekstra", "novotel") else 1
        self.fee_due = start + 9 * DAY_SECONDS
        leaves = "leaves early" in self.habits and self.terms in ("optimum", "ekstra")
        end = self.day(6, rng.randrange(12, 30)) if leaves else self.day(7)
        for day in range(start // DAY_SECONDS + 2, end // DAY_SECONDS):
            at = day * DAY_SECONDS + 6 * 3600
            self._note_month(at)
            for _ in range(rng.randrange(4, 11)):
                at = max(at, self.line.now) + rng.randrange(1500, 5000)
                self._talk_past(at)
                self.line.advance(at - 1)
                self._pay(at)
                self._use(at + rng.randrange(5, 200), talks, surfs)
            self._talk_past(at + 18 * 3600, start_of(day_of(day * DAY_SECONDS) + 1))
        if leaves:
            self.do(f.Terminated, end + 10 * 3600)
        self.line.advance(self.day(7) + 3 * DAY_SECONDS)

    def _note_month(self, at):
        if local(at).day == 1:
            self.line.advance(start_of(day_of(at)))
            plan = self.line.terms.running_plan()
            left = left_of(self.line.allowances)
            self.month_ends[start_of(day_of(at))] = plan and (plan.name, plan.until, left)

    def _talk_past(self, until, moment=None):
        """Make a call that begins before midnight, or a plan's end, and ends after it."""
        moment = moment or self.line.due
        is_ahead = self.line.now + 900 < moment < until - 900
        if "talks past midnight" in self.habits and is_ahead and self.rng.random() < 0.6:
            self.line.advance(moment - 400)
            to, lead = self.rng.choice(self.contacts), self.rng.randrange(10, 300)
            if self._may_spend() and (self.line.balance > 3 * KM or not self.is_prepaid):
                party = {"to": to, "network": self.networks.get(to)}
                self.do(
                    f.Called, moment - lead, duration=lead + self.rng.randrange(5, 300), **party
                )

    def _begin_dopuna(self, at):
        plans = ("dopuna-s", "dopuna-m", "dopuna-m", "dopuna-l", "dopuna-m-net")
        self.do(
            f.PlanOrdered, at, item=self.rng.choice(plans + ("xy-plan",) * (self.tariff == "xynet"))
        )
        if self.rng.random() < 0.6:
            self.do(f.FavouriteSet, at + 70, to=self.contacts[self.rng.choice((0, 8))])

    def _begin_optimum(self, at):
        self.do(f.Committed, at, months=24, subsidy=200 * KM)
        self.do(f.FavouriteSet, at + 70, to=self.contacts[0])

    def _begin_ekstra(self, at):
        benefit = self.rng.choice(({"discount": 3 * KM}, {"subsidy": 100 * KM}))
        self.do(f.Committed, at, months=24, **benefit)
        self.do(
            f.OptionOrdered, at + 70, item=self.rng.choice(("ekstra-minute", "ekstra-plan-net"))
        )

    def _begin_novotel(self, at):
        self.do(f.LimitLifted, at)

    def _begin_mton(self, at):
        self.do(f.MtonCommanded, at, text="SEVDA")

    def _pay(self, at):
        line = self.line
        if self.is_prepaid and line.balance < (3 if self.is_frugal else 25) * KM:
            self.do(f.ToppedUp, at, amount=self.rng.choice((5, 10, 20)) * KM)
        elif line.bills[line.bills_settled :] and local(at).day > 8:
            self.do(f.Paid, at, amount=line.bills[line.bills_settled].total)
        if self.is_prepaid and "pays the network fee" in self.habits and at >= self.fee_due:
            self.do(f.Charged, at + 1, amount=KM, item=f.NETWORK_FEE)
            self.fee_due = days_later(at + 1, 30)

    def _may_spend(self):
        limit = self.line.terms.limit(self.line)
        return not limit or limit.spend <= limit.amount - 15 * KM

    def _use(self, at, talks, surfs):
        rng, line = self.rng, self.line
        to = rng.choices(self.contacts, [3, *[1] * (len(self.contacts) - 1)])[0]
        party = {"to": to, "network": self.networks.get(to)}
        if not self._may_spend():
            return
        roll = rng.random()
        if roll < 0.4:
            self.do(f.Called, at, duration=min(int(rng.expovariate(1 / talks)) + 1, 840), **party)
        elif roll < 0.5:
            self.do(f.Called, at, duration=rng.randrange(1, 400), direction="in", to=to)
        elif roll < 0.75 and to[4] == "6":
            self.do(f.SmsSent, at, **party)
        elif line.tariff.data.known or self.terms != "dopuna" or self._has_plan_data():
            self.do(f.DataUsed, at, volume=rng.randrange(10_000, surfs * MB))

    def _has_plan_data(self):
        """With a margin, since the plan may end before the session starts."""
        return any(a.unit == "kb" and a.until > self.line.now + 300 for a in self.line.allowances)

    def records(self):
        """The facts with their costs, the renewals and the bills; and the balance at each time."""
        costs, rows, price = Counter(), [], None
        for outcome in self.trace.outcomes:
            costs[outcome.causes[0]] += (
                outcome.amount if outcome.event == "charge" and outcome.own else 0
            )
        after = {entry.at: entry.balance for entry in self.trace.entries}
        for at, item, _, _ in self.trace.entries:
            row = {"at": at, "line": self.number}
            if not isinstance(item, Outcome):
                is_priced = isinstance(item, f.Usage | f.Order) and type(item) is not f.Charged
                rows.append(replace(item, charged=costs[item.seq], places=4) if is_priced else item)
            elif item.event == "charge":
                price = item.amount
            elif item.event == "renewed":
                rows.append(f.RenewalClaimed(item=item.item, charged=price, **row))
            elif item.event == "bill":
                rows.append(f.BillClaimed(period=item.item, amount=item.amount, **row))
        return rows, after
