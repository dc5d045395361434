"""One verification: the chain, the seals, and what was booked against a fresh replay."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import partial
from itertools import chain
from typing import NamedTuple

from domain.errors import InputError
from domain.replay import replay
from domain.translation import tr
from projections.booking import corrections, to_book
from tefter import resuming
from tefter.access import LedgerAccess
from tefter.integrity.closed_books import books_owned_by, reasons, settings_of
from tefter.integrity.hash_chain import check_columns, check_seals, check_stream, problem
from tefter.integrity.integrity_reports import LISTED, Booking, Problem, VerifyReport
from tefter.store import snapshots
from tefter.store.application import DamagedError, no_ledger
from tefter.store.events import BOOKED, LEDGER, LINES_END, SEALS, STREAMS_END, CloseBegun
from tefter.view import Moment, Settings, Streams, View
from tefter.workers import spread


class Checked(NamedTuple):
    problems: list[Problem]
    events: int = 0
    lines: int = 0
    bookings: int = 0
    unbooked: int = 0


def verify(
    access: LedgerAccess,
    digest: str | None,
    *,
    line: str | None,
    workers: int,
    scheduler: str | None,
) -> VerifyReport:
    if digest is not None and not re.fullmatch(r"\s*[0-9]{1,15}:[0-9a-fA-F]{64}\s*", digest):
        raise InputError(
            tr(
                "--digest is a number, a colon and 64 hexadecimal digits, as `tefter verify` "
                "prints it. Copy it whole."
            )
        )
    store = access.open_store()
    if store.is_empty() and digest is None:
        raise no_ledger(store.database)
    seal, last_hash, position = store.head(SEALS)
    view = access.view_of(Moment(position, seal, last_hash, None), access.settings)
    report = _verify(view, digest, line, workers, scheduler)
    if report.intact:
        access.warn_of_unfinished(view)
    if report.ok and report.unbooked:
        access.warn(
            tr(
                "Outcomes in a closed time that are not booked yet: {unbooked:,}. `tefter "
                "close` books them and says why.",
                unbooked=report.unbooked,
            )
        )
    return report


def _verify(
    view: View, digest: str | None, line: str | None, workers: int, scheduler: str | None
) -> VerifyReport:
    task = partial(_check_range, _closes(view))
    streams = None if line is None or digest else _streams_of(view, line)  # a digest is of all
    if streams is None:
        checks = spread(view, task, workers, scheduler, doing="Verifying", end=STREAMS_END)
    else:
        checks = task(view, streams)
    return _report(view, chain(checks, (Checked([each]) for each in _as_a_whole(view, digest))))


def _closes(view: View) -> dict[int, Settings] | None:
    """What each close was done with; None if that cannot be trusted, as the chain will show."""
    with suppress(DamagedError):
        begun = [event for event in view.ledger_events if isinstance(event, CloseBegun)]
        if not check_stream(view.store, LEDGER, view.position)[1]:
            return {close.seq: _overridden(settings_of(close), view.settings) for close in begun}
    return None


def _overridden(closed: Settings, given: Settings) -> Settings:
    return Settings(
        given.prices or closed.prices,
        given.readings or closed.readings,
        given.opening or closed.opening,
    )


def _streams_of(view: View, line: str) -> Streams | None:
    """None if damage hides which streams are the line's."""
    try:
        numbers = [number for number, _ in view.streams_tied_to(line)]
    except DamagedError:
        return None
    except InputError:
        if any(check_seals(view.store, view.position)):
            return None  # the line may have been removed
        raise
    names = [*numbers, *(f"{BOOKED}{number}" for number in numbers), LEDGER, SEALS]
    return [each for name in names for each in view.store.streams(name, f"{name}!")]


def _as_a_whole(view: View, digest: str | None) -> Iterator[Problem]:
    yield from check_seals(view.store, view.position)
    yield from check_columns(view.store)
    if digest is not None and not view.holds(digest):
        detail = tr(
            "the ledger was never at this digest: it was cut short or rewritten, or is another"
        )
        yield Problem("digest", None, None, None, detail)
    if not view.store.database.is_guarded():
        detail = tr(
            "the database no longer refuses UPDATE and DELETE on events. "
            "`tefter copy` makes a ledger that does"
        )
        yield Problem("unguarded", None, None, None, detail)


def _report(view: View, checks: Iterable[Checked]) -> VerifyReport:
    events = lines = bookings = unbooked = found = 0
    # Stale bookings are listed last, so that they never crowd out a sign of tampering.
    tampered: dict[object, Problem] = {}
    stale: list[Problem] = []
    for check in checks:
        events, lines = events + check.events, lines + check.lines
        bookings, unbooked = bookings + check.bookings, unbooked + check.unbooked
        for each in check.problems:
            if each.kind == "stale":
                stale += [each] * (len(stale) < LISTED)
            elif (place := (each.stream or each.kind, each.event)) in tampered:
                continue
            elif len(tampered) < LISTED:
                tampered[place] = each
            found += 1
    return VerifyReport(
        ok=not found,
        intact=not tampered,
        events=events,
        lines=lines,
        bookings=bookings,
        unbooked=unbooked,
        digest=view.moment.digest,
        found=found,
        problems=tuple([*tampered.values(), *stale][:LISTED]),
    )


def _check_range(
    closes: dict[int, Settings] | None, view: View, streams: Streams
) -> Iterator[Checked]:
    lines = [each for each in streams if str(each[0]) < LINES_END]
    replays = _Replays(view, closes, lines) if closes is not None and lines else None
    for stream, head in streams:
        count, problems = check_stream(view.store, stream, view.position)
        is_line = str(stream) < LINES_END
        yield Checked(problems, count, lines=is_line)
        if replays and is_line and not problems:
            with suppress(DamagedError):  # a stream that it leans on, which its own chain names
                yield from replays.check(stream, head)


class _Replays:
    """Holds booked outcomes and snapshots against replays under the settings of their close."""

    def __init__(self, view: View, closes: dict[int, Settings], lines: Streams) -> None:
        self._view, self._closed = view, bool(closes)
        distinct = [view]
        for settings in closes.values():
            if all(settings != each.settings for each in distinct):
                distinct.append(view.with_settings(settings))
        self._views = {
            seq: next(each for each in distinct if each.settings == settings)
            for seq, settings in closes.items()
        }
        self._snapshots = [(each, resuming.stored_in(each, lines)) for each in distinct]

    def check(self, stream: str, head: int) -> Iterator[Checked]:
        if self._closed:
            yield from self._bookings(stream)
        for view, rows in self._snapshots:
            if stream in rows and (line := resuming.resume(view, rows[stream], head, None)):
                fresh = [replay(each, view.rules) for each in view.timelines_owned_by(stream)]
                if not any(snapshots.same_state(line, each) for each in fresh):
                    detail = tr(
                        "its snapshot is not what its facts give. `tefter close` replaces it"
                    )
                    yield Checked([problem("snapshot", stream, None, detail)])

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
            yield Checked(problems, bookings=len(books.in_force), unbooked=len(new))
