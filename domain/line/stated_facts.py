"""Facts that the operator's messages state, beside its records: which of them count."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from itertools import filterfalse
from operator import attrgetter, itemgetter

from msgspec.structs import replace

from domain.calendar import DAY_SECONDS, day_of, days_later
from domain.events import facts as kinds
from domain.events.facts import Fact
from domain.prices.book import PriceBook
from domain.registry.operators import OPERATOR_OF_TERMS, TERMS

_AT = attrgetter("at")
_ANSWER_SECONDS = 15 * 60  # a message confirms a code or a command within this time
_PAYMENT_SECONDS = 7 * DAY_SECONDS  # a bank's payment is booked days after its date
_PAID_FOR = (kinds.PlanOrdered, kinds.OptionOrdered)
_ENDS = (kinds.PlanCancelled, kinds.OptionCancelled)
_OF_A_PLAN = (*_PAID_FOR, *_ENDS, kinds.RenewalClaimed)


def with_stated_facts_placed(facts: list[Fact], prices: PriceBook) -> list[Fact]:
    """Return one line's facts, less each from a message that is not the line's or is listed too."""
    if not (stated := list(filter(_is_stated, facts))):
        return facts
    others = list(filterfalse(_is_stated, facts))
    listed = sorted((f for f in others if f.rank != kinds.USAGE or _command(f)), key=_AT)
    own = _of_the_line(sorted(stated, key=_AT), listed, prices)
    return [*others, *_without_doubles(own, listed, prices)]


def _of_the_line(stated: list[Fact], listed: list[Fact], prices: PriceBook) -> list[Fact]:
    tariffs = [fact for fact in listed if isinstance(fact, kinds.Started | kinds.Switched)]
    own = [fact for fact in stated if _is_the_lines(fact, tariffs, prices)]
    orders = sorted((fact for fact in own + listed if isinstance(fact, _OF_A_PLAN)), key=_AT)
    return [_as_renewal_if_due(fact, orders, prices) for fact in own]


def _is_stated(fact: Fact) -> bool:
    return fact.stated_by is not None and fact.rank != kinds.USAGE


def _command(fact: Fact) -> str | None:
    return getattr(fact, "text", None)


def _item(fact: Fact) -> str | None:
    return getattr(fact, "item", None)


def _is_the_lines(
    fact: Fact, tariffs: list[kinds.Started | kinds.Switched], prices: PriceBook
) -> bool:
    """A phone may hold another SIM. And what a postpaid line is told as its state is its spend."""
    if not tariffs:
        return True
    place = bisect_right(tariffs, fact.at, key=_AT)
    terms = place and prices.terms.get(tariffs[place - 1].tariff)
    if not terms or OPERATOR_OF_TERMS[terms] != fact.stated_by:
        return False
    return not (TERMS[terms].monthly and isinstance(fact, kinds.BalanceClaimed | kinds.ToppedUp))


def _as_renewal_if_due(fact: Fact, orders: Sequence[Fact], prices: PriceBook) -> Fact:
    """An operator may say "activated" of what renewed by itself."""
    if not isinstance(fact, _PAID_FOR):
        return fact
    earlier = [
        each
        for each in orders[: bisect_right(orders, fact.at, key=_AT)]
        if _item(each) in (None, fact.item)
        if isinstance(each, _ENDS) or each.at < fact.at - DAY_SECONDS
    ]
    if not earlier or isinstance(earlier[-1], _ENDS):
        return fact
    if not _is_a_period_after(earlier[-1], fact, prices):
        return fact
    shared = {name: getattr(fact, name) for name in Fact.__struct_fields__}
    return kinds.RenewalClaimed(item=fact.item, **shared)


def _is_a_period_after(
    last: Fact, order: kinds.PlanOrdered | kinds.OptionOrdered, prices: PriceBook
) -> bool:
    edition = prices.at(order.at)
    if option := edition.options.get(order.item):
        return bool(option.get("monthly"))
    days = order.item in edition.plans and edition.plans[order.item].get("days")
    return bool(days) and abs(order.at - days_later(last.at, days)) <= DAY_SECONDS


def _without_doubles(stated: list[Fact], listed: list[Fact], prices: PriceBook) -> Iterator[Fact]:
    """The operator's record counts, and the balance in its message then stands at its time."""
    twins = _twins(stated, listed, prices)
    by_message = {(stated[place].file, stated[place].row): twins[place] for place in twins}
    for fact in (each for place, each in enumerate(stated) if place not in twins):
        record = by_message.get((fact.file, fact.row))
        if record and not record.date_only and isinstance(fact, kinds.BalanceClaimed):
            yield replace(fact, at=record.at, to_minute=record.to_minute)
        elif isinstance(fact, _PAID_FOR) and _has_its_fee_listed(fact, listed):
            yield replace(fact, charged=None)  # the listing's figure then takes its place
        else:
            yield fact


def _twins(stated: list[Fact], listed: list[Fact], prices: PriceBook) -> dict[int, Fact]:
    """Return the record that each stated fact tells of, by its place. The nearest pair first."""
    pairs = [
        (abs(record.at - fact.at), place, record)
        for place, fact in enumerate(stated)
        for record in _near(fact, listed)
        if _tells_of(fact, record) or _confirms(fact, record, prices)
    ]
    twins: dict[int, Fact] = {}
    taken: set[int] = set()
    for _, place, record in sorted(pairs, key=itemgetter(0)):
        if place not in twins and id(record) not in taken:
            twins[place] = record
            taken.add(id(record))
    return twins


def _near(fact: Fact, listed: list[Fact]) -> list[Fact]:
    reach = _PAYMENT_SECONDS if isinstance(fact, kinds.Paid) else DAY_SECONDS
    first = bisect_left(listed, fact.at - reach, key=_AT)
    return listed[first : bisect_right(listed, fact.at + reach, key=_AT)]


def _tells_of(stated: Fact, record: Fact) -> bool:
    if isinstance(stated, kinds.MoneyIn) and isinstance(record, kinds.MoneyIn):
        return record.change > 0 and stated.amount in (record.change, record.amount)
    if isinstance(record, kinds.Charged):
        return record.amount == (stated.amount if type(stated) is kinds.Charged else stated.charged)
    is_one_item = len({_item(stated), _item(record)} - {None}) < 2
    if isinstance(stated, kinds.RenewalClaimed):
        return is_one_item and isinstance(record, (kinds.RenewalClaimed, *_PAID_FOR))
    if type(record) is not type(stated) or isinstance(stated, kinds.BalanceClaimed):
        return False
    is_one_price = stated.charged is not None and stated.charged == record.charged
    return is_one_item or is_one_price  # a message may have its own name for an option


def _confirms(stated: Fact, record: Fact, prices: PriceBook) -> bool:
    """Say whether a message answers a code that was dialled, or a command that was sent."""
    if record.date_only:
        is_soon = day_of(record.at) == day_of(stated.at)
    else:
        is_soon = abs(stated.at - record.at) <= _ANSWER_SECONDS
    if not (is_soon and (command := _command(record))):
        return False
    if not isinstance(record, kinds.UssdDialled):
        return isinstance(stated, kinds.MtonCommanded)
    key, item = prices.at(record.at).ussd.get(command, ("", ""))
    ordered = {"ussd_on": _PAID_FOR, "ussd_off": _ENDS, "ussd": (*_PAID_FOR, *_ENDS)}.get(key, ())
    return isinstance(stated, ordered) and _item(stated) in (None, item)


def _has_its_fee_listed(order: Fact, listed: list[Fact]) -> bool:
    fees = (each for each in _near(order, listed) if isinstance(each, kinds.RenewalClaimed))
    return any(fee.item == _item(order) for fee in fees)
