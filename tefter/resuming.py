"""Resuming a line from its snapshot, so that a replay folds only the facts that came after."""

from collections import defaultdict
from collections.abc import Iterator
from hashlib import sha256
from typing import NamedTuple

from domain.calendar import DAY_SECONDS, Instant
from domain.events import facts as kinds
from domain.events.enums import Stage
from domain.events.facts import Fact
from domain.events.price import UNLISTED
from domain.events.trace import Trace
from domain.line.aggregate import Line
from domain.line.state import LineState
from domain.line.timeline import Timeline, is_implied
from domain.replay import carry_on, replay
from domain.rules import Rules
from tefter.store import snapshot_rows
from tefter.store.database import Row
from tefter.store.events import Repeated, Withdrawn
from tefter.store.snapshots import Snapshot, code_fingerprint, decode_snapshot
from tefter.view import Streams, View

# These can change how earlier facts are read, whatever their own date.
_REACH_BACK = (kinds.Voided, kinds.Renumbered, kinds.Activated)


def key_of(view: View) -> str:
    """All that a replay depends on besides the facts. It is a snapshot's topic."""
    rules = view.rules
    depends = code_fingerprint(), rules.prices.digest, sorted(rules.readings.items()), view.opening
    return sha256(repr(depends).encode()).hexdigest()[:32]


def all_stored_in(view: View, streams: Streams) -> dict[str, list[Row]]:
    """The snapshots of these lines that were taken under this view's rules, the latest last."""
    database, found = view.store.database, defaultdict(list)
    rows = snapshot_rows.of_lines(database, streams[0][0], streams[-1][0]) if streams else []
    key = key_of(view) if rows else None
    for row in rows:
        if row[2] == key:
            found[row[0]].append(row)
    return found


def stored_in(view: View, streams: Streams) -> dict[str, Row]:
    return {stream: rows[-1] for stream, rows in all_stored_in(view, streams).items()}


def lines_at(view: View, streams: Streams, at: Instant | None) -> Iterator[Line]:
    """Each line's state, from its snapshot where that holds and else from all its facts."""
    snapshots = stored_in(view, streams) if view.known_at is None else {}
    for stream, head in streams:
        if stream in snapshots and (line := resume(view, snapshots[stream], head, at)):
            yield line
        else:
            for timeline in view.timelines_owned_by(stream):
                yield replay(timeline, view.rules, at)


class Rest(NamedTuple):
    """A snapshot, and the facts that it does not hold."""

    snapshot: Snapshot
    timeline: Timeline
    added: int  # how many of them were recorded after it

    def line(self, rules: Rules, trace: Trace | None = None) -> Line:
        return self.snapshot.line.as_line(Line, rules, trace)


def resume(view: View, row: Row, head: int, at: Instant | None) -> Line | None:
    rest = rest_after(view, row, head)
    if rest is None or (at is not None and at < rest.snapshot.line.state.now):
        return None
    return carry_on(rest.line(view.rules), rest.timeline, at)


def rest_after(view: View, row: Row, head: int) -> Rest | None:
    """Return None if the snapshot must be set aside."""
    stream, version, _, stored = row
    if not isinstance(version, int) or version > head or not (snapshot := decode_snapshot(stored)):
        return None
    pending = set(snapshot.pending)
    after = min(pending, default=version + 1) - 1
    events = view.store.read(stream, after=after, to=head) if after < head else []
    events = [event for event in events if type(event) is not Repeated]
    if any(type(event) is Withdrawn or getattr(event, "same_as", 0) for event in events):
        return None
    added = [event for event in events if event.seq > version]
    if any(_sets_aside(event, snapshot.line.state) for event in added):
        return None
    rest = [*(event for event in events if event.seq in pending), *added] if pending else added
    timeline = Timeline(stream, rest, view.rules.prices)
    if kinds.Opened in timeline.kinds and not _only_restates(rest, snapshot.line.state):
        return None
    return Rest(snapshot, timeline, len(added))


def _only_restates(rest: list[Fact], state: LineState) -> bool:
    """Whether each `open` is of a line that runs, as in each month's table of subscribers."""
    runs = state.stage == Stage.RUNNING and not state.start_is_implied
    return runs and not any(is_implied(fact) or fact.rank == kinds.END for fact in rest)


def _sets_aside(event: object, state: LineState) -> bool:
    if not isinstance(event, Fact) or isinstance(event, _REACH_BACK):
        return True
    if type(event) is kinds.RenewalClaimed and event.at <= state.now + DAY_SECONDS:
        # It may be about a renewal in the snapshot, and give the price that this lacked.
        return event.at <= state.now or not event.item or not UNLISTED.isdisjoint(state.bases)
    return event.at <= state.now or getattr(event, "evidence", None) is not None
