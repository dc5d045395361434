"""Replaying the lines on some numbers into rows as SQLite stores them."""

import math
from collections.abc import Callable, Iterator
from datetime import datetime
from decimal import Decimal
from typing import Any, NamedTuple

from domain import replay
from domain.calendar import DAY_SECONDS, Instant
from domain.events.facts import BillClaimed
from domain.line.timeline import Timeline
from domain.replay import Run
from domain.translation import marked
from projections.audit.sql_rows import Row, rows_of, wall_clock
from projections.audit.sql_schema import TABLES
from projections.audit.trace_lookup import labels
from projections.booking import own_books
from projections.caveats import never_started
from projections.reconcile.verdict import examine_subscription
from tefter.sql.price_dependence import ANY_PRICE, topics_of
from tefter.view import Streams, View

DOUBTS = {
    "unknown": marked("Some lines lack a price, so their sums are too low: see lines.missing."),
    "no_start": marked(
        "Some lines have no activate or open, so they are not priced. Give --tariff NAME."
    ),
    "inferred": marked(
        "Some figures rest on the operator's usual prices, inferred from its own charges: see "
        "each row's basis."
    ),
    "example": marked(
        "Some figures rest on the example prices, which are made up: see each row's basis."
    ),
    "charged": marked(
        "Some figures are the operator's own, for want of a price: see each row's basis."
    ),
}
_NULL = math.nan  # SQLite stores it as NULL, and Python binds it several times faster than None
# A double names an amount exactly: see exact_sums.py.
_CONVERTERS: dict[type, Callable[[Any], object]] = {Decimal: float, datetime: wall_clock, bool: int}
_PLACES = {t.name: {column.name: n for n, column in enumerate(t.columns)} for t in TABLES}


class Group(NamedTuple):
    """The lines on numbers that a `renumber` has tied together. Most groups are one line."""

    numbers: list[str]
    lines: int
    until: Instant  # no price from after this can matter
    topics: list[str]
    doubts: list[str]
    rows: dict[str, list[list[object]]]


def groups(at: Instant | None, view: View, streams: Streams) -> Iterator[tuple[str, Group | None]]:
    """Each stream, with its group unless that is read under another number."""
    for stream, _ in streams:
        numbers, timelines = view.group_owned_by(stream)
        yield stream, group_of(at, view, numbers, timelines) if numbers else None


def group_of(
    at: Instant | None, view: View, numbers: list[str], timelines: list[Timeline]
) -> Group:
    runs = [each for timeline in timelines for each in replay.runs(timeline, view.rules, at)]
    rows: dict[str, list[list[object]]] = {table.name: [] for table in TABLES}
    topics, doubts = set[str](), set[str]()
    for label, replayed in zip(labels(runs), runs, strict=True):
        examined = examine_subscription(replayed.timeline, view.rules, at, removals_from=0)
        differences = examined.reconciled.differences
        for table, row in rows_of(
            replayed, own_books(view.books(replayed.timeline.whole), replayed).in_force, differences
        ):
            row["line"] = label
            rows[table].append(cells_of(row, table))
        topics |= topics_of(replayed.timeline.facts)
        if differences:  # a likely cause may be another tariff's price
            topics.add(ANY_PRICE)
        doubts.update(_doubts(replayed))
    until = max(map(_last_moment, runs), default=0)
    return Group(numbers, len(runs), until, sorted(topics), sorted(doubts), rows)


def cells_of(row: Row, table: str) -> list[object]:
    places = _PLACES[table]
    cells: list[object] = [_NULL] * len(places)
    for name, value in row.items():
        if value is not None:
            convert = _CONVERTERS.get(type(value))
            cells[places[name]] = convert(value) if convert else value
    return cells


def _last_moment(replayed: Run) -> Instant:
    """A renewal is looked for a day ahead, and a claimed bill up to the end of its month."""
    days = 33 if BillClaimed in replayed.timeline.kinds else 2
    return replayed.line.now + days * DAY_SECONDS


def _doubts(replayed: Run) -> set[str]:
    doubts = {name for name in DOUBTS if name in replayed.line.bases}
    return doubts | {"no_start"} if never_started(replayed.line) else doubts
