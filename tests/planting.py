"""Faults of every named cause, planted in an operator's books.

Each planter yields the places where its fault could go. Amounts are worked out here, from the
price and the terms, and not by the code under test.
"""

from collections.abc import Callable
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from domain.calendar import DAY_SECONDS, day_of, month_of, period_of, start_of
from domain.events import facts as f
from domain.money import FENING, KM, rounded
from domain.replay import replay
from projections.reconcile.compare.order_causes import price_name
from tests.operators import Operator


class Chance(NamedTuple):
    at: int
    amount: int
    plant: Callable[[], None]


def plant_faults(operator: Operator, count):
    """Gives each fault's cause and amount. They are planted in order of time."""
    planted, rng = [], operator.rng
    first, last = operator.life.facts[0].at, operator.life.facts[-1].at
    after = first
    for number in range(1, count + 1):
        until = last if number == count else after + (last - after) // 2
        chances = {
            cause: fitting
            for cause, planter in PLANTERS.items()
            if (fitting := [c for c in planter(operator) if after < c.at <= until and c.amount])
        }
        if chances:
            weights = [_RARE.get(cause, 1) for cause in chances]
            cause = rng.choices(list(chances), weights)[0]
            chance = rng.choice(chances[cause])
            chance.plant()
            planted.append((cause, chance.amount))
            after = chance.at + 2 * DAY_SECONDS
    return planted


_RARE = {
    "greater_penalty": 30, "minimum_not_prorated": 3, "fee_not_prorated": 2,
    "renewed_after_deactivation": 2,
}  # fmt: skip


def _rated(operator):
    for fact in operator.life.facts:
        rating = operator.books.trace.ratings.get(fact.seq)
        if rating and rating.price and not fact.received and not getattr(fact, "text", None):
            yield fact, rating


def _at_one_price(operator):
    """Records that no allowance touched."""
    for fact, rating in _rated(operator):
        if not rating.draws and len(rating.parts) == 1 and operator.costs[fact.seq] >= 5 * FENING:
            yield fact, rating


def _charging(operator, fact, charged):
    due, charged = operator.costs[fact.seq], rounded(charged)

    def plant():
        operator.extra[fact.seq] = charged - due
        operator.take(charged - due, fact)
        if (
            isinstance(fact, f.Usage)
            and operator.books.trace.ratings[fact.seq].network != "premium"
        ):
            _count_toward_minimum(operator, fact.at, charged - due)

    is_seen = operator.shown(charged) != operator.shown(due)
    return Chance(fact.at, (operator.shown(charged) - due) * is_seen, plant)


def _count_toward_minimum(operator, at, amount):
    bill = next((b for b in operator.books.line.bills if b.period == period_of(day_of(at))), None)
    if bill and bill.minimum is not None and bill.at >= at:
        before = operator.counted[bill.period]
        operator.counted[bill.period] += amount
        short = bill.minimum - bill.counted - before
        _put_on_bill(operator, bill, max(short - amount, 0) - max(short, 0))


def _put_on_bill(operator, bill, amount):
    earlier = [fact for fact in operator.life.facts if fact.at < bill.at]
    operator.take(amount, earlier[-1], bill.at - 1)


def inside_allowance(operator):
    for fact, rating in _rated(operator):
        if rating.draws and not rating.parts and rating.price.known:
            yield _charging(operator, fact, rating.price.exact * rating.units / rating.price.per)


def wrong_interval(operator):
    for fact, rating in _at_one_price(operator):
        if isinstance(fact, f.Called) and fact.duration > 60:
            # By the minute where it should be by the second, and the other way round.
            by_minute = -(-fact.duration // 60) * 60
            seconds = fact.duration if rating.units == by_minute else by_minute
            yield _charging(operator, fact, rating.price.exact * seconds / 60)


def wrong_price(operator):
    for fact, rating in _at_one_price(operator):
        if rating.unit != "kb" or rating.units > 2048:
            price = rating.price.exact + 13 * FENING
            yield _charging(operator, fact, price * Fraction(rating.units, rating.price.per))
    for fact in _purchases(operator):
        yield _charging(operator, fact, operator.costs[fact.seq] + 70 * FENING)


def charged_twice(operator):
    for fact, rating in _at_one_price(operator):
        if rating.unit != "seconds" or rating.units > 120:
            yield _charging(operator, fact, 2 * operator.costs[fact.seq])
    # Twice a melody's renewal is its full price.
    renewing = {o.causes[0] for o in operator.outcomes if price_name(o) == "mton.renewal"}
    for fact in _purchases(operator):
        if fact.seq not in renewing:
            yield _charging(operator, fact, 2 * operator.costs[fact.seq])


def _purchases(operator):
    kinds = f.PlanOrdered | f.OptionOrdered | f.MtonCommanded
    counting = {o.causes[0] for o in operator.outcomes if o.counted}
    return [
        fact
        for fact in operator.life.facts
        if isinstance(fact, kinds) and operator.costs[fact.seq] and fact.seq not in counting
    ]


def refused_order(operator):
    for refusal in operator.outcomes:
        fact = refusal.event == "refusal" and operator.life.by_seq[refusal.causes[0]]
        # After an earlier fault, the terms may not refuse what the operator's own books do.
        by_money = refusal.kind in ("insufficient_funds", "plan_active", "suspended")
        if refusal.kind == "unknown_command" or (by_money and operator.hidden):
            continue
        if isinstance(fact, f.Order):
            yield _charging(operator, fact, 8 * KM)


def greater_penalty(operator):
    for charge in operator.outcomes:
        if charge.kind == "penalty" and charge.working.subsidy:
            greater = max(charge.working.subsidy, charge.working.remaining)
            yield _charging(operator, operator.life.by_seq[charge.causes[0]], greater)


def renewed_after_deactivation(operator):
    """Some hours after the order to stop, with nothing else on the line in between."""
    facts, edition = operator.life.facts, operator.rules.prices.at(operator.life.facts[0].at)
    refused = {each.causes[0] for each in operator.outcomes if each.event == "refusal"}
    plans_off = {each.causes[0]: each.item for each in operator.outcomes if each.kind == "plan_off"}
    renewals = [each.at for each in operator.outcomes if each.event == "renewed"]
    for fact, following in pairwise(facts):
        at = (fact.at + following.at) // 2
        near = any(abs(at - each) < 2 * DAY_SECONDS for each in renewals)
        if fact.seq in refused or near or not fact.at < at or not operator.lists_renewals:
            continue
        if fact.seq in plans_off:
            item = plans_off[fact.seq]
            price = edition.plans[item].price("price")
        elif isinstance(fact, f.OptionCancelled):
            item, price = fact.item, edition.options[fact.item].price("price")
        elif isinstance(fact, f.MtonCommanded) and fact.text in ("ODJAVA", "DEAKTIVIRAJ"):
            item, price = "mton", edition.mton.price("fee")
        else:
            continue

        def plant(fact=fact, at=at, item=item, amount=price.amount):
            claim = f.RenewalClaimed(at=at, line=operator.line, item=item, charged=amount)
            operator.rows.append(claim)
            operator.take(amount, fact, at)
            if isinstance(fact, f.OptionCancelled):
                _count_toward_minimum(operator, at, amount)

        yield Chance(at, price.amount, plant)


def _not_prorated(operator, has_minimum):
    """On a month with one tariff. No balance may fall between the fault and its bill."""
    facts = operator.life.facts
    for bill in operator.books.line.bills:
        began = start_of(month_of(day_of(bill.at - 1))[0])
        changes = [x for x in facts if isinstance(x, f.Started | f.Switched) and x.at < bill.at]
        plain = len(changes) == 1 or not any(x.at >= began for x in changes[1:])
        if bill.partial or bill.further or not plain or (bill.minimum is None) == has_minimum:
            continue
        if any(bill.at - 1 <= fact.at < bill.at for fact in facts):
            continue
        tariff = replay(operator.life, operator.rules, bill.at - 1).tariff
        whole, counted = tariff.monthly.amount, bill.counted + operator.counted[bill.period]
        if has_minimum:
            more = max(whole - counted, 0) - max(bill.minimum - counted, 0)
        else:
            more = whole - bill.charges.get("fee", 0)
        exact = bill.total - bill.charges.get("rounding", 0)
        seen = rounded(exact + more, FENING) - bill.total
        yield Chance(bill.at, seen, lambda b=bill, m=more: _put_on_bill(operator, b, m))


def money_gone(operator):
    amount = operator.rng.choice((137, 291, 1063)) * FENING
    for fact in operator.life.facts[1:]:
        if isinstance(fact, f.Usage):

            def plant(fact=fact):
                operator.take(amount, fact)
                operator.balances_after.add(fact.at)

            yield Chance(fact.at, amount, plant)


PLANTERS = {
    "inside_allowance": inside_allowance,
    "wrong_interval": wrong_interval,
    "wrong_price": wrong_price,
    "charged_twice": charged_twice,
    "renewed_after_deactivation": renewed_after_deactivation,
    "minimum_not_prorated": lambda operator: _not_prorated(operator, has_minimum=True),
    "fee_not_prorated": lambda operator: _not_prorated(operator, has_minimum=False),
    "greater_penalty": greater_penalty,
    "refused_order": refused_order,
    "money_gone": money_gone,
}
