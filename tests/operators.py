"""An operator that keeps records of a random life: honestly, or with faults planted in its books.

A planted fault is real money. It goes into the operator's own replay as a hidden charge, so it
spoils every later balance and bill, and may make a plan lapse or a limit bite.
"""

import random
from collections import Counter
from copy import copy

from msgspec.structs import replace

from domain.calendar import DAY_SECONDS
from domain.events import facts as f
from domain.events.outcomes import Outcome
from domain.line.timeline import Timeline
from domain.money import FENING, rounded
from domain.replay import run, subscriptions

_HOURS = 3600


class Operator:
    def __init__(self, life, rules, seed):
        # A later `open` is a claim on the balance, and a life's own gives any amount.
        life = [replace(x, amount=None) if x.seq > 1 and type(x) is f.Opened else x for x in life]
        self.rng, self.rules, self.line = random.Random(seed), rules, life[0].line
        self.life = subscriptions(Timeline(self.line, life, rules.prices), rules)[0]
        self.recorded = list(self.life.recorded)
        self.places = self.rng.choice((2, 4))
        self.lists_renewals = self.rng.random() < 0.7
        self.lists_notices = self.rng.random() < 0.5
        self.itemises = self.rng.random() < 0.85
        self.hidden = []  # charges that no record shows, each with the fact that it follows
        self.extra = Counter()  # on top of what a fact cost, by its `seq`
        self.counted = Counter()  # of the hidden charges, toward the minimum, by month
        self.rows = []  # claims that only a fault gives
        self.balances_after = set()
        self.replay()

    def replay(self):
        books = copy(self.life)
        books.facts = list(self.life.facts)
        for after, at, amount in self.hidden:
            charge = f.Charged(at=at, line=self.line, seq=-1, amount=amount)
            books.facts.insert(books.facts.index(after) + 1, charge)
        books.facts.sort(key=lambda fact: fact.at)
        self.books = run(books, self.rules)
        self.outcomes = self.books.trace.outcomes
        self.costs = Counter()
        for outcome in self.outcomes:
            if outcome.event == "charge" and outcome.own:
                self.costs[outcome.causes[0]] += outcome.amount

    def take(self, amount, after, at=None):
        self.hidden.append((after, at or after.at, amount))
        self.replay()

    def records(self):
        """The life with the operator's figures on it, and its claims."""
        facts = [self._priced(fact) for fact in self.recorded]
        claims = [*self.rows, *self._claims_of_outcomes(), *self._balances()]
        return facts + [
            replace(claim, seq=seq, file="claims.csv", row=seq)
            for seq, claim in enumerate(claims, len(facts) + 1)
        ]

    def shown(self, amount):
        return rounded(amount, FENING) if self.places == 2 else amount

    def _priced(self, fact):
        shows = self.itemises or fact.seq in self.extra
        if not shows or not isinstance(fact, f.Usage | f.Order):
            return fact
        charged = self.shown(self.costs[fact.seq] + self.extra[fact.seq])
        return replace(fact, charged=charged, places=self.places)

    def _claims_of_outcomes(self):
        last = None
        for outcome in self.outcomes:
            row = {"at": outcome.at + self.rng.choice((0, 0, 60, 5 * _HOURS)), "line": self.line}
            if outcome.event == "charge":
                last = outcome
            elif outcome.event == "renewed" and self.lists_renewals:
                yield f.RenewalClaimed(item=outcome.item, charged=last.amount, **row)
            elif outcome.event == "notified" and self.lists_notices:
                yield f.NoticeClaimed(item=outcome.kind, **row)
            elif outcome.event == "bill":
                row["at"] = min(outcome.at + 3 * DAY_SECONDS, self.books.line.now)
                yield f.BillClaimed(period=outcome.item, amount=outcome.amount, **row)

    def _balances(self):
        entries = self.books.trace.entries
        at_the_end_of = {entry.at: entry.balance for entry in entries}
        facts = (entry.item for entry in entries if not isinstance(entry.item, Outcome))
        started = min(fact.at for fact in self.life.facts if isinstance(fact, f.Started))
        times = {fact.at for fact in facts if self.rng.random() < 0.12} | self.balances_after
        # A fault in a bill is booked in the second before it, where no real balance would show it.
        times -= {at for _, at, _ in self.hidden} & {
            b.at - 1 for b in self.books.line.bills
        } - self.balances_after
        for at in sorted(times | {started, entries[-1].at}):
            if at >= started:
                amount = self.shown(at_the_end_of[at])
                yield f.BalanceClaimed(at=at, line=self.line, amount=amount, places=self.places)
