"""Why a balance or a bill may be off by an amount that no record accounts for."""

from collections.abc import Iterator
from itertools import chain, combinations
from typing import NamedTuple

from domain.calendar import Day, Instant, local, month_of, start_of
from domain.events.enums import Event, Kind, Topic
from domain.events.facts import MoneyIn, Usage
from domain.events.outcomes import Outcome
from domain.line.state import Bill
from domain.money import Money, plain_km, to_km
from domain.terms.regulation import NETWORK_FEE, NETWORK_FEE_FROM
from projections.reconcile.compare.order_causes import greater_penalty, refusal_cause
from projections.reconcile.comparison import Cause, Values
from projections.reconcile.replay.renewal_history import RenewalHistory
from projections.reconcile.replay.replay_index import ReplayIndex

# Twice the price of a call is too often chance to be named as the cause.
_DISTINCTIVE = (
    Kind.PLAN,
    Kind.OPTION,
    Kind.MTON_FEE,
    Kind.FEE,
    Kind.INSTALMENT,
    Kind.PENALTY,
    Kind.FAVOURITE,
)
_OF_A_BILL = ("minimum_not_prorated", "fee_not_prorated", "discount_missing", "greater_penalty")
_MOST_PAIRED = 12  # among more, some two would fit by chance


class Suspect(NamedTuple):
    """A cause, and how much more the operator would have taken because of it."""

    amount: Money
    cause: Cause


def in_monthly_charges(
    indexed: ReplayIndex, bill: Bill, first_day: Day, counted: Money
) -> Iterator[Suspect]:
    """`counted` is what went toward the minimum by the operator's own figures."""
    if bill.further:
        return
    last = min(bill.at, start_of(month_of(first_day)[1]) - 1)
    edition, terms = indexed.rules.prices.at(last), indexed.terms(last)
    tariffs = [edition.tariff(name) for name in indexed.tariff_names(start_of(first_day), last)]
    wholes = [(each.name, each.monthly.amount) for each in reversed(tariffs)]
    if len(wholes) > 1:
        wholes.append((" and ".join(t.name for t in tariffs), sum(whole for _, whole in wholes)))
    for name, whole in wholes:
        part = bill.charges.get(Kind.FEE, 0) if bill.minimum is None else bill.minimum
        values: Values = {"tariff": name, "whole": plain_km(whole), "prorated": plain_km(part)}
        if bill.minimum is None:
            yield Suspect(whole - part, Cause("fee_not_prorated", values))
        else:
            more = max(whole - counted, 0) - max(part - counted, 0)
            clause = terms.clause(Topic.PRORATION_ON_SWITCH if tariffs[1:] else Topic.PRORATION)
            yield Suspect(more, Cause("minimum_not_prorated", values, clause))
    if discount := -bill.charges.get(Kind.DISCOUNT, 0):
        cause = Cause(
            "discount_missing", {"discount": plain_km(discount)}, terms.clause(Topic.DISCOUNT)
        )
        yield Suspect(discount, cause)
    if bill.minimum is not None:
        counted = min(counted, bill.minimum)
        clause = terms.clause(Topic.MINIMUM)
        yield Suspect(counted, Cause("minimum_on_top", {"counted": plain_km(counted)}, clause))


def in_records(
    indexed: ReplayIndex,
    history: RenewalHistory,
    places: range,
    gone: Values,
    times: tuple[Instant, Instant],
) -> Iterator[Suspect]:
    """The likeliest first. `gone` says where the money went missing, for a cause that is a hint."""
    items = indexed.items_in(places)
    outcomes = [item for item in items if isinstance(item, Outcome)]
    charges = [
        each for each in outcomes if each.event == Event.CHARGE and each.kind != Kind.ROUNDING
    ]
    for charge in charges:
        if charge.kind == Kind.PENALTY and (greater := greater_penalty(charge)):
            yield Suspect(*greater)
    if not indexed.lists_renewals:
        yield from map(Suspect._make, history.switched_off(*times))
    for refusal in outcomes:
        if refusal.event == Event.REFUSAL and indexed.fact_at(refusal.causes[0]).charged is None:
            asked = (refusal.details or {}).get("price")
            cost = (
                asked if isinstance(asked, int) else history.price(refusal.item, refusal.at).amount
            )
            yield Suspect(cost, refusal_cause(refusal))
    if indexed.is_prepaid and times[1] > NETWORK_FEE_FROM:
        fee: Values = {"network_fee": plain_km(NETWORK_FEE)}
        yield Suspect(NETWORK_FEE, Cause("money_gone", gone | fee))
    for charge in sorted(charges, key=lambda each: each.kind not in _DISTINCTIVE):
        yield from _taken_twice_or_never(charge, gone)
    for item in items:
        if isinstance(item, MoneyIn) and "period" not in gone and item.seq > 0:
            yield Suspect(item.change, Cause("money_gone", gone | {"paid": local(item.at)}))
        elif (
            isinstance(item, Usage)
            and item.received
            and indexed.posted.get(item.seq, 0) >= places.stop
        ):
            late: Values = {"used": local(item.at), "received": local(item.received)}
            yield Suspect(indexed.cost(item), Cause("money_gone", gone | late))


def _taken_twice_or_never(charge: Outcome, gone: Values) -> Iterator[Suspect]:
    amount = charge.amount or 0
    if amount <= 0:
        return
    values: Values = {"charge": charge.kind, "first": local(charge.at)}
    if charge.kind in _DISTINCTIVE:
        twice = Cause("charged_twice", values | {"each": to_km(amount)}, charge.clause)
        yield Suspect(amount, twice)
        yield Suspect(-amount, Cause("not_charged", values, charge.clause))
    else:
        yield Suspect(amount, Cause("money_gone", gone | values))


def likeliest(suspects: Iterator[Suspect], gap: Money, slack: Money) -> Cause | None:
    """`slack` is how far rounding may have moved the gap."""
    possible = [each for each in suspects if each.amount]
    fitting = (
        each for each in chain(possible, _pairs(possible)) if abs(each.amount - gap) <= slack
    )
    return next((each.cause for each in fitting), None)


def _pairs(suspects: list[Suspect]) -> Iterator[Suspect]:
    """A last bill may have both the wrong penalty and the whole minimum."""
    few = [each for each in suspects if each.cause.kind in _OF_A_BILL][:_MOST_PAIRED]
    for one, other in combinations(few, 2):
        if one.cause.kind != other.cause.kind:
            lesser, greater = sorted((one, other), key=lambda each: each.amount)
            also: Values = {"together_with": lesser.cause.kind, "share": plain_km(lesser.amount)}
            cause = greater.cause._replace(values=greater.cause.values | also)
            yield Suspect(one.amount + other.amount, cause)


def no_record(gap: Money, gone: Values) -> Cause:
    return Cause("money_gone" if gap > 0 else "money_gained", gone)
