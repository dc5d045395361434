"""Booking outcomes. Each range of lines is its own transaction, and doing one again is harmless."""

import time
from collections.abc import Iterable, Iterator
from datetime import date, datetime
from functools import partial
from itertools import chain, takewhile
from typing import NamedTuple

from msgspec.structs import replace

from domain.calendar import DAY_SECONDS, Instant, local
from domain.events.enums import Basis, Event, Kind
from domain.line.timeline import Timeline
from domain.money import to_km
from domain.translation import tr
from projections.booking import (
    Booked,
    BookEntry,
    Books,
    LineClosed,
    Reversed,
    corrections,
    to_book,
)
from tefter import periods, resuming
from tefter.access import LedgerAccess
from tefter.integrity.closed_books import books_owned_by, close_begun, reasons
from tefter.integrity.integrity_reports import LISTED, Booking, CloseReport, Correction
from tefter.store import snapshots
from tefter.store.application import Batch
from tefter.store.database import Conflict, Row, retrying
from tefter.store.events import BOOKED, LEDGER, CloseBegun
from tefter.store.standing import not_withdrawn
from tefter.version import __version__
from tefter.view import Moment, Streams, View
from tefter.workers import check_fleet, spread


class LineClose(NamedTuple):
    booked: int
    reversed: int
    complete: bool
    made_up: bool
    correction: Correction | None


class _Overtaken(Exception):
    """A close that read a later moment has booked one of these lines."""


def close(
    access: LedgerAccess,
    through: str | date | datetime,
    *,
    line: str | None,
    workers: int,
    scheduler: str | None,
) -> CloseReport:
    moment = periods.last_instant(through) or 0
    view = access.view()
    check_fleet(view, workers, scheduler)
    streams = None if line is None else view.streams_tied_to(line)
    if is_ahead(moment):
        access.warn(
            tr(
                "{day} is still to come. Later closes will correct what is booked for the days "
                "ahead, and `tefter undo` takes this one back.",
                day=local(moment).date(),
            )
        )
    begun = retrying(lambda: begin(access.view(), moment))
    view, task = access.view(), partial(close_range, begun)
    if streams is None:
        lines = spread(view, task, workers, scheduler, doing="Closing")
    else:
        lines = task(view, streams)
    return report(view, moment, lines)


def is_ahead(through: Instant) -> bool:
    return through > time.time() + DAY_SECONDS


def begin(view: View, through: Instant) -> CloseBegun:
    """Record what the close is done with, unless it only goes on with the last thing done."""
    close, last = close_begun(view, through), view.all_ledger_events[-1]
    if isinstance(last, CloseBegun) and _is_like(last, close):
        seals = (view.store.seals(seal - 1, seal) for seal in range(view.moment.seal, 0, -1))
        streams = (name for seal in chain.from_iterable(seals) for name in seal.streams)
        if next(name for name in streams if not name.startswith(BOOKED)) == LEDGER:
            return last
    batch = Batch(view.store)
    batch.add(LEDGER, [close])
    view.store.commit(batch)
    return replace(close, seq=batch.head(LEDGER).version)


def _is_like(one: CloseBegun, other: CloseBegun) -> bool:
    return replace(one, seq=0, recorded=0) == replace(other, seq=0, recorded=0)


def close_range(close: CloseBegun, view: View, streams: Streams) -> Iterator[LineClose]:
    while True:
        try:
            return iter(_RangeClose(close, view).run(streams))
        except Conflict:
            continue
        except _Overtaken:
            view = view.with_settings(view.settings, Moment.latest(view.store))


def report(view: View, through: Instant, lines: Iterable[LineClose]) -> CloseReport:
    count = booked = reversed_count = incomplete = made_up = corrected = 0
    listed: list[Correction] = []
    for line in lines:
        count, incomplete = count + 1, incomplete + (not line.complete)
        booked, reversed_count = booked + line.booked, reversed_count + line.reversed
        made_up += line.made_up
        if line.correction:
            corrected += 1
            listed += [line.correction] * (corrected <= LISTED)
    return CloseReport(
        through=local(through),
        lines=count,
        booked=booked,
        reversed=reversed_count,
        incomplete=incomplete,
        made_up=made_up,
        corrected=corrected,
        corrections=tuple(listed),
        digest=Moment.latest(view.store).digest,
    )


class _RangeClose:
    def __init__(self, close: CloseBegun, view: View) -> None:
        self._close, self._view, self._batch = close, view, Batch(view.store)
        begun = (each for each in view.ledger_events if isinstance(each, CloseBegun))
        self._alike = {each.seq for each in begun if _is_like(each, close)}

    def run(self, streams: Streams) -> list[LineClose]:
        view, key = self._view, resuming.key_of(self._view)
        held = resuming.stored_in(view, streams)
        results: list[LineClose] = []
        taken: list[Row] = []
        for stream, _ in streams:
            books, tied = books_owned_by(view, stream)
            for name, timeline in books.items():
                results.append(self._book(name, timeline))
                row = (
                    None if tied else snapshots.take(timeline, view.rules, self._close.through, key)
                )
                if row and row != held.get(stream):
                    taken.append(row)
        view.store.commit(self._batch, taken)
        return results

    def _book(self, stream: str, timeline: Timeline) -> LineClose:
        view, head = self._view, self._batch.head(stream).version
        entries: list[BookEntry] = not_withdrawn(view.store.read(stream, to=head)) if head else []
        books = Books.of(entries)
        if books.closes and books.closes[-1].seal > view.moment.seal:
            raise _Overtaken
        through = max(self._close.through, books.through or 0)
        due, complete = to_book(timeline, view.rules, through)
        stale, new = corrections(books, due)
        if stale or new or not books.closes or books.closes[-1].close not in self._alike:
            reversals = (Reversed(booking=each.seq) for each in stale)
            self._batch.add(stream, [self._marker(timeline, through), *reversals, *new])
        if books.closes and books.closes[-1].seal == view.moment.seal:
            # A worker died after it had booked these. Report what it did.
            books = Books.of(list(takewhile(self._is_earlier, entries)))
            stale, new = corrections(books, due)
        made_up = any(each.basis == Basis.EXAMPLE for each in due)
        moved = self._moved(timeline, books, stale, new)
        return LineClose(len(new), len(stale), complete, made_up, moved)

    def _is_earlier(self, entry: BookEntry) -> bool:
        return not (isinstance(entry, LineClosed) and entry.seal == self._view.moment.seal)

    def _marker(self, timeline: Timeline, through: Instant) -> LineClosed:
        return LineClosed(
            through=through,
            version=__version__,
            readings=self._close.readings,
            prices=self._view.rules.prices.digest,
            facts=len(timeline.recorded),
            close=self._close.seq,
            seal=self._view.moment.seal,
        )

    def _moved(
        self, timeline: Timeline, books: Books, stale: list[Booked], new: list[Booked]
    ) -> Correction | None:
        if not books.closes:
            return None
        last = books.closes[-1]
        # A month's bill is booked with its last day, though issued a second later.
        closed = max([last.through, *(each.at for each in stale)])
        late = [each for each in new if each.at <= closed]
        if not stale and not late:
            return None
        return Correction(
            line=timeline.number,
            change=to_km(_charged(late) - _charged(stale)),
            complete=all(each.kind != Kind.UNPRICED for each in (*stale, *late)),
            why=reasons(self._view, timeline, last),
            reversed=tuple(map(Booking.of, stale)),
            booked=tuple(map(Booking.of, late)),
        )


def _charged(entries: list[Booked]) -> int:
    return sum(each.amount or 0 for each in entries if each.outcome == Event.CHARGE)
