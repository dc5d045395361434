"""Asking a small history what came of it, and tagging a test with the clauses that it covers."""

from decimal import Decimal

from domain.calendar import local
from domain.money import to_km
from domain.prices.pricelist import parse
from domain.terms.catalogue import CLAUSES
from projections.summary import summarise
from tests.histories import replayed, rules

km = Decimal


def clause(*names):
    assert set(names) <= set(CLAUSES), names

    def tag(test):
        test.clauses = names
        return test

    return tag


def own_list(text):
    return parse(text, "own.toml")


class Told:
    """`prices` are built-in names or parsed lists; other keywords are readings."""

    def __init__(self, *history, at=None, prices=("example",), **readings):
        self.run = replayed("\n".join(history), at, rules(*prices, **readings))
        self.state = summarise(self.run.line)
        self.balance = self.state.balance
        self.findings, self.refusals = self.state.findings, self.state.refusals
        self.bills = {bill.period: bill.total for bill in self.state.bills}

    def outcomes(self, event, kind=None):
        found = self.run.trace.outcomes
        return [each for each in found if each.event == event and kind in (None, each.kind)]

    def when(self, event, kind=None):
        return [shown(local(each.at)) for each in self.outcomes(event, kind)]

    def amounts(self, event, kind=None):
        """As text with no needless zeros, such as "0.4 1"."""
        found = (to_km(each.amount).normalize() for each in self.outcomes(event, kind))
        return " ".join(f"{amount:f}" for amount in found)

    def charges(self, kind):
        return self.amounts("charge", kind)


def shown(moment):
    return f"{moment:%Y-%m-%d %H:%M}"
