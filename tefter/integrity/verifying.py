"""One verification: the chain, the seals, and what was booked against a fresh replay."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import partial
from itertools import chain

from attrs import evolve

from domain.errors import InputError
from domain.translation import tr
from tefter.access import LedgerAccess
from tefter.integrity.booking_check import BookingCheck, Checked
from tefter.integrity.closed_books import settings_of
from tefter.integrity.hash_chain import check_columns, check_seals, check_stream
from tefter.integrity.integrity_reports import LISTED, Problem, VerifyReport
from tefter.store.application import DamagedError, no_ledger
from tefter.store.events import (
    BOOKED,
    COMPLAINT,
    COMPLAINTS_END,
    LEDGER,
    LINES_END,
    SEALS,
    STREAMS_END,
    CloseBegun,
)
from tefter.view import Moment, Settings, Streams, View
from tefter.workers import spread


def verify(
    access: LedgerAccess,
    digest: str | None,
    *,
    since: str | None,
    line: str | None,
    workers: int,
    scheduler: str | None,
) -> VerifyReport:
    for option, given in (("--digest", digest), ("--since", since)):
        if given is not None and not re.fullmatch(r"\s*[0-9]{1,15}:[0-9a-fA-F]{64}\s*", given):
            raise InputError(
                tr(
                    "{option} is a number, a colon and 64 hexadecimal digits, as `tefter verify` "
                    "prints it. Copy it whole.",
                    option=option,
                )
            )
    if digest and since:
        raise InputError(
            tr("Give either --digest, to check everything, or --since, to check what is new.")
        )
    digest = digest or since
    store = access.open_store()
    if store.is_empty() and digest is None:
        raise no_ledger(store.database)
    seal, last_hash, position = store.head(SEALS)
    view = access.view_of(Moment(position, seal, last_hash, None), access.settings)
    # If the ledger was never at that digest, all of it is checked, to show where it was changed.
    known = int(since.partition(":")[0]) if since and view.holds(since) else 0
    report = _verify(view, digest, known, line, workers, scheduler)
    if since and known:
        report = evolve(report, since=since.strip().lower())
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
    view: View,
    digest: str | None,
    known: int,
    line: str | None,
    workers: int,
    scheduler: str | None,
) -> VerifyReport:
    """The first `known` seals, and all that they cover, are taken as they are."""
    task = partial(_check_range, _closes(view), known)
    streams = None if line is None or digest else _streams_of(view, line)  # a digest is of all
    if streams is None:
        checks = spread(view, task, workers, scheduler, doing="Verifying", end=STREAMS_END)
    else:
        checks = task(view, streams)
    whole = (Checked([each]) for each in _as_a_whole(view, digest, known))
    return _report(view, chain(checks, whole))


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
    own = [each for name in names for each in view.store.streams(name, f"{name}!")]
    return [*own, *_complaints_on(view, numbers)]


def _complaints_on(view: View, numbers: list[str]) -> Streams:
    """A complaint that cannot be read may be this line's, so then all are checked."""
    from tefter.complaints.repository import all_complaints

    try:
        return [(e.id, e.version) for e in all_complaints(view) if e.receipt.line in numbers]
    except DamagedError:
        return list(view.store.streams(COMPLAINT, COMPLAINTS_END))


def _as_a_whole(view: View, digest: str | None, known: int) -> Iterator[Problem]:
    yield from check_seals(view.store, view.position, known)
    yield from check_columns(view.store, view.store.position_of_seal(known))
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
    closes: dict[int, Settings] | None, known: int, view: View, streams: Streams
) -> Iterator[Checked]:
    lines, store = [each for each in streams if str(each[0]) < LINES_END], view.store
    since = store.position_of_seal(known) if known else 0
    replays = BookingCheck(view, closes, lines, since) if closes is not None and lines else None
    for stream, head in streams:
        before = store.version_at(stream, since) if since else 0
        count, problems = check_stream(store, stream, view.position, before)
        is_line = str(stream) < LINES_END
        yield Checked(problems, count, lines=is_line and bool(count or not since))
        if replays and is_line and not problems:
            with suppress(DamagedError):  # a stream that it leans on, which its own chain names
                yield from replays.check(stream, head)
