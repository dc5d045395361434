"""Reconciling a small history, written as in `tests.histories`."""

from decimal import Decimal

from domain.line.timeline import Opening, Timeline
from projections.reconcile.verdict import reconcile_line
from tefter.reading.spelling import moment
from tests import histories

# 50.00 less 12.00 for 100 minutes to Mtel, 100 SMS and 200 MB. It renews on 1 July at 09:10.
ON_PLAN = """
2026-06-01 09:00  activate tariff=standardica amount=50
2026-06-01 09:10  plan_on item=dopuna-m charged=12.00
"""
# The example list: a minimum of 17.55, and 0.21 a minute at 60+1.
ON_EKSTRA = "2026-03-01 09:00  activate tariff=ekstra-15\n"


def reconciled(
    history, *, prices=("example",), tariff=None, readings=None, whole=False, deny=(), **times
):
    rules = histories.rules(*prices, **readings or {})._replace(whole=whole, denied=frozenset(deny))
    facts = histories.facts(history, rules)
    timeline = Timeline(histories.LINE, facts, rules.prices, tariff and Opening(tariff))
    moments = {name: moment(when, end_of_day=name != "start") for name, when in times.items()}
    return reconcile_line(timeline, rules, **moments)


def faults(history, **options):
    """Each difference as its kind and amount: "wrong_price 0.10"."""
    return [f"{d.kind} {_short(d.difference)}" for d in reconciled(history, **options).differences]


def unchecked(found):
    return {each.kind: each.claims for each in found.unchecked}


def _short(amount):
    short = amount.quantize(Decimal("0.01"))
    return short if short == amount else amount
