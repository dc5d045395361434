"""What has been given back of each overcharge, by a credit or by a later bill."""

from collections import defaultdict
from collections.abc import Callable
from datetime import datetime
from typing import NamedTuple

from attrs import evolve

from domain.calendar import Instant, day_of, end_of, instant, period_of
from domain.events import facts
from domain.line.credits import refunds_among
from domain.money import FENING, Money, rounded
from projections.reconcile.comparison import Fault
from projections.reconcile.replay.replay_index import ReplayIndex


class Excess(NamedTuple):
    """A credit that calls itself a refund, with the part of it that nothing was owed for."""

    credit: facts.Credited
    amount: Money


def with_refunds(indexed: ReplayIndex, faults: list[Fault]) -> tuple[list[Fault], list[Excess]]:
    """Return the faults with what was given back of each, and the refunds that exceed them."""
    copies = [evolve(fault) for fault in faults]
    against = [fault for fault in copies if fault.amount > 0]
    for fault in against:
        fault.refunded = fault.amount - fault.absorbed if fault.put_right else 0
    excesses = []
    for credit in refunds_among(indexed.beside_usage):
        left = _settle(credit, against, _named_by(credit, indexed))
        if credit.item == "refund" and left >= FENING:
            excesses.append(Excess(credit, left))
    return copies, excesses


def _settle(
    credit: facts.Credited, faults: list[Fault], is_named: Callable[[Fault], bool]
) -> Money:
    """It goes to the faults that it names, then to one of its own amount, then to the oldest."""
    left, paid = credit.amount, end_of(day_of(credit.at)) if credit.date_only else credit.at
    earlier = [fault for fault in faults if _began(fault) <= paid and _owed(fault)]
    earlier.sort(key=lambda each: (not is_named(each), rounded(_owed(each), FENING) != left))
    for fault in earlier:
        share = min(_owed(fault), left)
        fault.refunded, left = fault.refunded + share, left - share
        if share and not rounded(_owed(fault), FENING):
            fault.put_right = credit.at
    return left


def _began(fault: Fault) -> Instant:
    first = fault.cause.values.get("first") if fault.cause.kind == "wrong_period" else None
    return instant(first) if isinstance(first, datetime) else fault.at


def _named_by(credit: facts.Credited, indexed: ReplayIndex) -> Callable[[Fault], bool]:
    """A `ref` may name a record, an invoice, a complaint, or a row of an audit's refund list."""
    if credit.ref is None:
        return lambda _: False
    ref, timeline = credit.ref.casefold(), indexed.run.timeline
    records = {each.seq for each in timeline.named(credit.ref)}
    answers = (each for each in timeline.beside_usage if isinstance(each, facts.Upheld))
    upheld = [each for each in answers if (each.ref or "").casefold() == ref]

    def is_named(fault: Fault) -> bool:
        claim, (kind, values, _) = fault.claim, fault.cause
        names = (values.get("ref"), claim and claim.source, getattr(claim, "invoice", None))
        return (
            (claim is not None and claim.seq in records)
            or ref in (str(name).casefold() for name in names if name)
            or any(each.covers(str(values.get("point", kind)), fault.at) for each in upheld)
        )

    return is_named


def without_refunding_bills(indexed: ReplayIndex, faults: list[Fault]) -> list[Fault]:
    """A bill that is lower by a credit, or by an earlier overcharge, is no undercharge."""
    return [
        fault
        for fault in faults
        if not (isinstance(fault.claim, facts.BillClaimed) and fault.amount < 0)
        or not (_shows_credits(fault, indexed) or _gives_back(fault, faults))
    ]


def _shows_credits(bill: Fault, indexed: ReplayIndex) -> bool:
    assert isinstance(bill.claim, facts.BillClaimed)
    period = bill.claim.period
    credits = [
        (period_of(day_of(each.at)), each.amount)
        for each in indexed.beside_usage
        if isinstance(each, facts.Credited) and each.at <= bill.at
    ]
    since = [amount for month, amount in credits if month >= period]
    within = sum(amount for month, amount in credits if month == period)
    return -bill.amount in (rounded(each, FENING) for each in (*since, within, sum(since)))


def _gives_back(bill: Fault, faults: list[Fault]) -> bool:
    """Mark what it puts right: one earlier fault, those of one month, or all that still stand."""
    if "makes_up_for" in bill.cause.values:
        return True
    earlier = [each for each in faults if each.at < bill.at and _owed(each) > 0]
    standing, by_month = [each for each in earlier if not each.put_right], defaultdict(list)
    for fault in standing:
        by_month[getattr(fault.claim, "period", period_of(day_of(fault.at)))].append(fault)
    for group in (standing, *by_month.values(), *([each] for each in standing)):
        if group and abs(sum(map(_owed, group)) + bill.amount) < FENING:
            for fault in group:
                fault.put_right = bill.at
            return True
    return False


def _owed(fault: Fault) -> Money:
    return fault.amount - fault.absorbed - fault.refunded
