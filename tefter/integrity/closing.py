"""Booking outcomes. Each range of lines is its own transaction, and doing one again is harmless."""

import time
from collections.abc import Iterable, Iterator
from datetime import date, datetime
from functools import partial
from itertools import chain, takewhile
from typing import NamedTuple

from msgspec.structs import replace

from domain.calendar import DAY_SECONDS, Instant, local
from domain.events.enums import Event, Kind
from domain.line.aggregate import Line
from domain.line.timeline import Timeline
from domain.money import to_km
from domain.translation import tr
from projections.booking import (
    Booked,
    BookEntry,
    Books,
    Due,
    LineClosed,
    Reversed,
    corrections,
    to_book,
)
from tefter import periods, resuming
from tefter.access import LedgerAccess
from tefter.integrity.agreements import first_agreement, next_agreement
from tefter.integrity.closed_books import books_owned_by, close_begun, reasons
from tefter.integrity.integrity_reports import LISTED, Booking, CloseReport, Correction
from tefter.integrity.since_close import since_close, with_books
from tefter.store import snapshots
from tefter.store.application import Batch
from tefter.store.database import Conflict, Row, retrying
from tefter.store.events import BOOKED, LEDGER, CloseBegun
from tefter.store.snapshots import Snapshot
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
    view = access.view()
    task = partial(close_range, begun)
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
        self._key = resuming.key_of(view)
        self._held: dict[str, list[Row]] = {}
        self._taken: list[Row] = []

    def run(self, streams: Streams) -> list[LineClose]:
        self._held = resuming.all_stored_in(self._view, streams)
        results: list[LineClose] = []
        for stream, head in streams:
            if result := self._from_last_close(stream, head):
                results.append(result)
                continue
            books, tied = books_owned_by(self._view, stream)
            results += [self._from_the_start(*each, is_tied=tied) for each in books.items()]
        self._view.store.commit(self._batch, self._taken)
        return results

    def _from_last_close(self, number: str, head: int) -> LineClose | None:
        """Return None unless this close only adds to the last."""
        view, stream, through = self._view, f"{BOOKED}{number}", self._close.through
        held, booked = self._held.get(number), self._batch.head(stream).version
        since = since_close(view, held[-1], head, booked) if held else None
        if since is None:
            return None
        last, timeline = since.books.closes[-1], since.rest.timeline
        if since.books.closes[1:] or last.through >= through or last.seal >= view.moment.seal:
            return None
        found = since.to_book(view.rules, through)
        if found is None or any(each.at <= last.through for each in found[1]):
            return None
        due, new = found
        version = max([since.row[1], *(fact.seq for fact in timeline.recorded[-1:])])
        snapshot = snapshots.take(since.line(view.rules), timeline, through)
        if snapshot:
            snapshot.agreement = next_agreement(since.rest, view.rules, through)
        kept = self._keep(snapshot, number, version, booked + 1, due)
        self._batch.add(stream, [self._marker(last.facts + since.rest.added, through, kept), *new])
        return LineClose(len(new), 0, due.complete, due.made_up, None)

    def _from_the_start(self, stream: str, timeline: Timeline, *, is_tied: bool) -> LineClose:
        view, head = self._view, self._batch.head(stream).version
        entries: list[BookEntry] = not_withdrawn(view.store.read(stream, to=head)) if head else []
        books = Books.of(entries)
        if books.closes and books.closes[-1].seal > view.moment.seal:
            raise _Overtaken
        through = max(self._close.through, books.through or 0)
        due = to_book(timeline, view.rules, through)
        stale, new = corrections(books, due.outcomes)
        adds = stale or new or not books.closes or books.closes[-1].close not in self._alike
        kept = ""
        if timeline.recorded and not is_tied and (adds or not self._is_kept(timeline, books)):
            marker = head + 1 if adds else books.closes[-1].seq
            snapshot, version = self._first_snapshot(timeline), timeline.recorded[-1].seq
            kept = self._keep(snapshot, timeline.number, version, marker, due)
        if adds:
            reversals = (Reversed(booking=each.seq) for each in stale)
            closed = self._marker(len(timeline.recorded), through, kept)
            self._batch.add(stream, [closed, *reversals, *new])
        if books.closes and books.closes[-1].seal == view.moment.seal:
            # A worker died after it had booked these. Report what it did.
            books = Books.of(list(takewhile(self._is_earlier, entries)))
            stale, new = corrections(books, due.outcomes)
        moved = self._moved(timeline, books, stale, new)
        return LineClose(len(new), len(stale), due.complete, due.made_up, moved)

    def _is_kept(self, timeline: Timeline, books: Books) -> bool:
        """Whether the last close's snapshot is there. Taken again, it would have another digest."""
        current = (
            e for e in self._held.get(timeline.number, ()) if e[1] == timeline.recorded[-1].seq
        )
        return books.closes[-1].snapshot in map(snapshots.digest_of, current)

    def _first_snapshot(self, timeline: Timeline) -> Snapshot | None:
        rules, through = self._view.rules, self._close.through
        snapshot = snapshots.take(Line.new(timeline.number, rules), timeline, through)
        if snapshot:
            snapshot.agreement = first_agreement(timeline, rules, through)
        return snapshot

    def _keep(
        self, snapshot: Snapshot | None, number: str, version: int, marker: int, due: Due
    ) -> str:
        """Store a snapshot, and return its digest. `verify --since` needs the one before it too."""
        if snapshot is None:
            return ""
        held = self._held.get(number, [])
        row = snapshots.as_row(with_books(snapshot, marker, due), number, version, self._key)
        earlier = [each for each in held if each[1] < version]
        self._taken += [*earlier[-1:], row]
        return snapshots.digest_of(row)

    def _is_earlier(self, entry: BookEntry) -> bool:
        return not (isinstance(entry, LineClosed) and entry.seal == self._view.moment.seal)

    def _marker(self, facts: int, through: Instant, snapshot: str) -> LineClosed:
        return LineClosed(
            through=through,
            version=__version__,
            readings=self._close.readings,
            prices=self._view.rules.prices.digest,
            facts=facts,
            close=self._close.seq,
            seal=self._view.moment.seal,
            snapshot=snapshot,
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
