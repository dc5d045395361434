"""Booked outcomes and snapshots, held against replays under the settings of their close."""

from collections.abc import Iterator
from typing import NamedTuple

from domain.line.aggregate import Line
from domain.replay import carry_on, replay
from domain.translation import tr
from projections.booking import corrections, to_book
from tefter import resuming
from tefter.integrity.closed_books import books_owned_by, reasons
from tefter.integrity.hash_chain import problem
from tefter.integrity.integrity_reports import Booking, Problem
from tefter.integrity.since_close import since_close
from tefter.store import snapshots
from tefter.store.database import Row
from tefter.store.events import BOOKED
from tefter.view import Settings, Streams, View


class Checked(NamedTuple):
    problems: list[Problem]
    events: int = 0
    lines: int = 0
    bookings: int = 0
    unbooked: int = 0


class BookingCheck:
    def __init__(self, view: View, closes: dict[int, Settings], lines: Streams, since: int) -> None:
        """What lies up to the position `since` is taken as it is."""
        self._view, self._closed, self._since = view, bool(closes), since
        distinct = [view]
        for settings in closes.values():
            if all(settings != each.settings for each in distinct):
                distinct.append(view.with_settings(settings))
        self._views = {
            seq: next(each for each in distinct if each.settings == settings)
            for seq, settings in closes.items()
        }
        self._snapshots = [(each, resuming.all_stored_in(each, lines)) for each in distinct]

    def check(self, stream: str, head: int) -> Iterator[Checked]:
        if self._since and (checked := self._from_a_known_close(stream, head)):
            yield checked
            return
        if self._closed:
            yield from self._bookings(stream)
        for view, rows in self._snapshots:
            if stream in rows and (line := resuming.resume(view, rows[stream][-1], head, None)):
                fresh = [replay(each, view.rules) for each in view.timelines_owned_by(stream)]
                if not any(snapshots.same_state(line, each) for each in fresh):
                    detail = tr(
                        "its snapshot is not what its facts give. `tefter close` replaces it"
                    )
                    yield Checked([problem("snapshot", stream, None, detail)])

    def _from_a_known_close(self, stream: str, head: int) -> Checked | None:
        """Return None if there is no such close to start from, or if anything is amiss."""
        store, booked = self._view.store, f"{BOOKED}{stream}"
        known, last = (store.version_at(booked, at) for at in (self._since, self._view.position))
        for view, rows in self._snapshots:
            for row in rows.get(stream, ()):
                since = since_close(view, row, head, last)
                if not since or since.books.closes[0].seq > known:
                    continue
                close = since.books.closes[-1]
                if self._views.get(close.close) is not view:
                    continue
                found = since.to_book(view.rules, close.through)
                line = carry_on(since.line(view.rules), since.rest.timeline)
                if found and _gives(view, rows[stream][-1], head, line):
                    bookings = sum(each.seq > known for each in since.books.booked)
                    return Checked([], bookings=bookings, unbooked=len(found[1]))
        return None

    def _bookings(self, stream: str) -> Iterator[Checked]:
        for name, timeline in books_owned_by(self._view, stream)[0].items():
            books = self._view.books_on(name)
            if not books.closes or (view := self._views.get(books.closes[-1].close)) is None:
                continue
            last = books.closes[-1]
            if view.opening != self._view.opening:
                timeline = books_owned_by(view, stream)[0].get(name, timeline)
            stale, new = corrections(books, to_book(timeline, view.rules, last.through).outcomes)
            why = " ".join(reasons(view, timeline, last)) if stale else ""
            problems = [
                problem(
                    "stale",
                    name,
                    each.seq,
                    tr("replay no longer gives {each}: {why}", each=Booking.of(each), why=why),
                )
                for each in stale
            ]
            known = self._view.store.version_at(name, self._since) if self._since else 0
            bookings = sum(each.seq > known for each in books.in_force)
            yield Checked(problems, bookings=bookings, unbooked=len(new))


def _gives(view: View, row: Row, head: int, line: Line) -> bool:
    resumed = resuming.resume(view, row, head, None)
    return resumed is None or snapshots.same_state(resumed, line)
