"""Resuming a line from its snapshot, so that a replay folds only the facts that came after."""

from collections.abc import Iterator
from hashlib import sha256

import msgspec

from domain.calendar import DAY_SECONDS, Instant
from domain.events import facts as kinds
from domain.events.facts import Fact
from domain.line.aggregate import Line
from domain.line.terms_interface import terms_named
from domain.line.timeline import Timeline
from domain.replay import carry_on, replay
from tefter.store import snapshot_rows
from tefter.store.database import Row
from tefter.store.events import Repeated, Withdrawn
from tefter.store.snapshots import STATE_FIELDS, code_fingerprint, decode_snapshot
from tefter.view import Streams, View

# These can change how earlier facts are read, whatever their own date.
_REACH_BACK = (kinds.Voided, kinds.Renumbered, kinds.Started)


def key_of(view: View) -> str:
    """All that a replay depends on besides the facts. It is a snapshot's topic."""
    rules = view.rules
    depends = code_fingerprint(), rules.prices.digest, sorted(rules.readings.items()), view.opening
    return sha256(repr(depends).encode()).hexdigest()[:32]


def stored_in(view: View, streams: Streams) -> dict[str, Row]:
    """The snapshots of these lines that were taken under this view's rules."""
    rows = (
        snapshot_rows.of_lines(view.store.database, streams[0][0], streams[-1][0])
        if streams
        else []
    )
    key = key_of(view) if rows else None
    return {row[0]: row for row in rows if row[2] == key}


def lines_at(view: View, streams: Streams, at: Instant | None) -> Iterator[Line]:
    """Each line's state, from its snapshot where that holds and else from all its facts."""
    snapshots = stored_in(view, streams) if view.known_at is None else {}
    for stream, head in streams:
        if stream in snapshots and (line := resume(view, snapshots[stream], head, at)):
            yield line
        else:
            for timeline in view.timelines_owned_by(stream):
                yield replay(timeline, view.rules, at)


def resume(view: View, row: Row, head: int, at: Instant | None) -> Line | None:
    stream, version, _, stored = row
    if (
        not isinstance(version, int)
        or version > head
        or (snapshot := decode_snapshot(stored)) is None
    ):
        return None
    state, pending = snapshot.state, set(snapshot.pending)
    if at is not None and at < state.now:
        return None
    after = min(pending, default=version + 1) - 1
    events = view.store.read(stream, after=after, to=head) if after < head else []
    events = [event for event in events if type(event) is not Repeated]
    if any(type(event) is Withdrawn or getattr(event, "same_as", 0) for event in events):
        return None
    if any(_sets_aside(event, state.now) for event in events if event.seq > version):
        return None
    terms = msgspec.msgpack.decode(snapshot.terms_state, type=terms_named(snapshot.terms))
    line = Line(**{name: getattr(state, name) for name in STATE_FIELDS}).attach(view.rules, terms)
    rest = [event for event in events if event.seq > version or event.seq in pending]
    return carry_on(line, Timeline(stream, rest, view.rules.prices), at)


def _sets_aside(event: object, taken_at: Instant) -> bool:
    if not isinstance(event, Fact) or isinstance(event, _REACH_BACK):
        return True
    reach = DAY_SECONDS if isinstance(event, kinds.RenewalClaimed) else 0
    return event.at <= taken_at + reach or getattr(event, "evidence", None) is not None
