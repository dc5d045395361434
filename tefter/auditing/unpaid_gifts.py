"""Matches accepted gifts with their givers' orders: the only part of an audit that spans lines."""

import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import partial
from itertools import chain

import msgspec

from domain.calendar import Instant, local
from domain.errors import InputError
from domain.events.facts import Started
from domain.line.timeline import Timeline
from domain.replay import runs
from domain.rules import Rules
from projections.audit import gifts
from projections.audit.audit_result import UnpaidGift
from projections.audit.gifts import Acceptance, Order, Received
from projections.audit.line_flags import month_at
from projections.audit.scope import UNPAID_GIFT, Scope
from tefter.view import View
from tefter.workers import map_lines


def orders_to(received: list[Received], view: View, at: Instant | None) -> list[Order]:
    """For an audit of one line. Only a gift that names no giver needs every line to be read."""
    givers = {gift.giver for each in received for gift in each.gifts}
    numbers = {number for each in received for number in each.numbers}
    sent = chain.from_iterable(_orders_from(givers, view, at))
    return [order for order in sent if order.receiver in numbers]


def _orders_from(givers: set[str | None], view: View, at: Instant | None) -> Iterable[list[Order]]:
    if None in givers:
        return map_lines(view, partial(_orders_of, at))
    lines = {(t.number, t.generation): t for g in givers if g for t in _timelines(view, g)}
    return (_orders_of(at, timeline, view.rules) for timeline in lines.values())


def _orders_of(at: Instant | None, timeline: Timeline, rules: Rules) -> list[Order]:
    gives = any(map(gifts.gift_in, timeline.facts))
    return [o for each in runs(timeline, rules, at) for o in gifts.orders(each)] if gives else []


def _timelines(view: View, number: str) -> list[Timeline]:
    with suppress(InputError):  # the ledger has no such line
        return view.timelines_named(number)
    return []


class GiftBook:
    """On disk once it is large: a million lines may hold more gifts than memory should."""

    def __init__(self, database: sqlite3.Connection) -> None:
        self._database = database
        self._database.executescript(
            "CREATE TABLE received (body BLOB); CREATE TABLE orders (receiver TEXT, body BLOB);"
            "CREATE INDEX sent ON orders (receiver)"
        )

    def add(self, orders: list[Order], received: list[Received]) -> None:
        encode, insert = msgspec.msgpack.encode, self._database.executemany
        insert("INSERT INTO orders VALUES (?, ?)", ((o.receiver, encode(o)) for o in orders))
        insert("INSERT INTO received VALUES (?)", ((encode(each),) for each in received))

    def by_receiver(self) -> Iterator[tuple[Received, list[Order]]]:
        decode, select = msgspec.msgpack.decode, self._database.execute
        for (body,) in select("SELECT body FROM received"):
            received = decode(body, type=Received)
            orders = [
                decode(order, type=Order)
                for number in received.numbers
                for (order,) in select("SELECT body FROM orders WHERE receiver = ?", [number])
            ]
            yield received, orders


def unpaid_gifts(book: GiftBook, view: View, scope: Scope) -> Iterator[UnpaidGift]:
    for received, orders in book.by_receiver():
        for gift, flaw in gifts.unpaid(received.gifts, orders):
            at = local(gift.at)
            place = UNPAID_GIFT, gifts.gift_clause(), gift.tariff, month_at(at)
            if scope.spans(gift.at) and scope.takes(*place):
                yield UnpaidGift(
                    line=received.numbers[0],
                    tariff=gift.tariff,
                    at=at,
                    melody=gift.melody,
                    giver=gift.giver,
                    reason=flaw or _why_no_order(gift, view),
                    source=gift.source,
                )


def _why_no_order(gift: Acceptance, view: View) -> str:
    if gift.giver is None:
        return "giver_not_named"
    facts = (fact for timeline in _timelines(view, gift.giver) for fact in timeline.facts)
    on_record = any(isinstance(fact, Started) and fact.at <= gift.at for fact in facts)
    return "no_order" if on_record else "giver_not_on_record"
