"""An mTON gift is two facts on two lines: the giver's order and the receiver's acceptance."""

from collections.abc import Iterable, Iterator
from functools import cache
from operator import attrgetter
from typing import NamedTuple

from domain.calendar import DAY_SECONDS, Instant
from domain.events.enums import Kind, Topic
from domain.events.facts import MTON_NUMBER, Fact, GiftAccepted, MtonCommanded, SmsSent
from domain.line.standing import Gift
from domain.line.terms_interface import Terms, terms_named
from domain.registry.operators import TERMS
from domain.replay import Run
from projections.audit.trace_lookup import with_tariffs, without_effect

# A record with only a date stands at midnight, ahead of the order of the same day.
_LEEWAY = DAY_SECONDS


class Order(NamedTuple):
    at: Instant
    melody: str
    receiver: str
    givers: tuple[str, ...]  # every number that the giver's line has had
    flaw: str | None  # why it paid nothing: a key of GIFT_REASONS


class Acceptance(NamedTuple):
    at: Instant
    melody: str
    giver: str | None
    tariff: str | None
    source: str


class Received(NamedTuple):
    numbers: tuple[str, ...]  # the present one first
    gifts: list[Acceptance]


@cache
def _terms_with_gifts() -> list[type[Terms]]:
    return [each for each in map(terms_named, TERMS) if each.clause(Topic.GIFT)]


def gift_clause() -> str | None:
    return _terms_with_gifts()[0].clause(Topic.GIFT)


def gift_in(fact: Fact) -> Gift | None:
    """Return the gift that a command asks for, even on a line whose terms know of none."""
    is_command = type(fact) is MtonCommanded or (type(fact) is SmsSent and fact.to == MTON_NUMBER)
    if not is_command or not isinstance(fact, MtonCommanded | SmsSent) or not fact.text:
        return None
    return next(filter(None, (e.gift_ordered_by(fact.text) for e in _terms_with_gifts())), None)


def orders(run: Run) -> Iterator[Order]:
    commands = (e for e in run.timeline.facts if isinstance(e, (MtonCommanded, SmsSent)))
    if not run.timeline.has_commands or not any(map(gift_in, commands)):
        return
    for item, tariff in with_tariffs(run):
        if isinstance(item, Fact) and (gift := gift_in(item)):
            flaw = _flaw_in(item, tariff, run)
            yield Order(item.at, gift.melody, gift.receiver, _numbers(run), flaw)


def _flaw_in(order: Fact, tariff: str | None, run: Run) -> str | None:
    terms = terms_named(run.line.edition.tariff(tariff or "").terms)
    if not terms.takes_commands or order.seq in without_effect(run):
        return "order_refused"
    priced = (each.causes[0] for each in run.trace.outcomes if each.kind == Kind.MELODY)
    return "not_charged" if order.charged == 0 and order.seq in priced else None


def received(run: Run) -> Received | None:
    if GiftAccepted not in run.timeline.kinds:
        return None
    idle = without_effect(run)
    gifts = [
        Acceptance(item.at, item.item, item.giver, tariff, item.source)
        for item, tariff in with_tariffs(run)
        if isinstance(item, GiftAccepted) and item.seq not in idle
    ]
    return Received(_numbers(run), gifts) if gifts else None


def _numbers(run: Run) -> tuple[str, ...]:
    return run.line.number, *run.line.former_numbers


def unpaid(
    gifts: list[Acceptance], sent: Iterable[Order]
) -> Iterator[tuple[Acceptance, str | None]]:
    """Each gift that no order pays for, with the flaw in its order if it has one.

    An order pays for one gift. Gifts that name their giver choose first, since
    the others can take any order.
    """
    waiting = sorted(sent, key=attrgetter("at"))
    for gift in sorted(gifts, key=lambda gift: (gift.giver is None, gift.at)):
        fitting = [order for order in waiting if _fits(order, gift)]
        if paying := _paying(fitting, gift):
            waiting.remove(paying)
        else:
            yield gift, fitting[-1].flaw if fitting else None


def _paying(fitting: list[Order], gift: Acceptance) -> Order | None:
    """Return the last sound order before the gift was accepted, or else the first one after."""
    sound = [order for order in fitting if not order.flaw]
    earlier = [order for order in sound if order.at <= gift.at]
    return earlier[-1] if earlier else next(iter(sound), None)


def _fits(order: Order, gift: Acceptance) -> bool:
    from_giver = gift.giver is None or gift.giver in order.givers
    return from_giver and order.melody == gift.melody and order.at < gift.at + _LEEWAY
