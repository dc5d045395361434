"""Snapshots: a line's state at a close, so that a replay need fold only what came after.

One is only a shortcut. Whenever it might give another answer than the facts would, it is set aside.
"""

from collections.abc import Iterator
from functools import cache
from hashlib import sha256
from pathlib import Path
from typing import TYPE_CHECKING, Any

import msgspec
from attrs import fields

import domain
from domain import facts as kinds
from domain.calendar import DAY_SECONDS, Instant
from domain.facts import Fact
from domain.line import Line
from domain.replay import carry_on, expect_renewals, in_order, replay
from domain.rules import RULES_VERSION, Rules
from domain.state import LineState
from domain.terms import terms_named
from domain.timeline import Timeline
from tefter.store import snapshot_rows
from tefter.store.database import Row
from tefter.version import __version__

if TYPE_CHECKING:
    from tefter.view import Streams, View

_STATE = [field.name for field in fields(LineState)]
# These can change how earlier facts are read, whatever their own date.
_REACH_BACK = (kinds.Voided, kinds.Renumbered, kinds.Started)


class Snapshot(msgspec.Struct, array_like=True):
    pending: list[int]  # the `seq` of facts that were recorded by then but are dated later
    state: LineState
    terms: str
    terms_state: msgspec.Raw


@cache
def code_fingerprint() -> str:
    """Of the rules' source as well as their version, so that no edit can go unnoticed."""
    digest = sha256(f"{__version__} {RULES_VERSION}".encode())
    for path in sorted(Path(domain.__file__).parent.rglob("*.py"), key=Path.as_posix):
        digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()


def key_of(view: "View") -> str:
    """All that a replay depends on besides the facts. It is a snapshot's topic."""
    rules = view.rules
    depends = code_fingerprint(), rules.prices.digest, sorted(rules.readings.items()), view.opening
    return sha256(repr(depends).encode()).hexdigest()[:32]


def take(timeline: Timeline, rules: Rules, through: Instant, key: str) -> Row | None:
    """The state after the last fact up to `through`, for a line on one number."""
    done = [fact for fact in timeline.facts if fact.at <= through]
    if not done or timeline.idle_voids or timeline.has_phone_log:
        return None
    pending = timeline.facts[len(done) :]
    line = Line.new(timeline.number, rules)
    expect_renewals(line, timeline)
    ahead = sum(at > done[-1].at for at, _, _ in line.claimed_renewals)
    line.apply(in_order(line, timeline, through))
    claims = line.claimed_renewals
    if sum(at > line.now for at, _, _ in claims) < ahead:
        return None  # a renewal took its price from a later record
    line.claimed_renewals = [each for each in claims if 0 <= line.now - each[0] <= DAY_SECONDS]
    state = LineState(**{name: getattr(line, name) for name in _STATE})
    terms = msgspec.Raw(msgspec.msgpack.encode(line.terms))
    body = msgspec.msgpack.encode(
        Snapshot([fact.seq for fact in pending], state, line.terms.name, terms)
    )
    return timeline.number, timeline.recorded[-1].seq, key, sha256(body).digest() + body


def stored_in(view: "View", streams: "Streams") -> dict[str, Row]:
    """The snapshots of these lines that were taken under this view's rules."""
    rows = (
        snapshot_rows.of_lines(view.store.database, streams[0][0], streams[-1][0])
        if streams
        else []
    )
    key = key_of(view) if rows else None
    return {row[0]: row for row in rows if row[2] == key}


def lines_at(view: "View", streams: "Streams", at: Instant | None) -> Iterator[Line]:
    """Each line's state, from its snapshot where that holds and else from all its facts."""
    snapshots = stored_in(view, streams) if view.known_at is None else {}
    for stream, head in streams:
        if stream in snapshots and (line := resume(view, snapshots[stream], head, at)):
            yield line
        else:
            for timeline in view.timelines_owned_by(stream):
                yield replay(timeline, view.rules, at)


def resume(view: "View", row: Row, head: int, at: Instant | None) -> Line | None:
    stream, version, _, stored = row
    if not isinstance(version, int) or version > head or (snapshot := _decode(stored)) is None:
        return None
    state, pending = snapshot.state, set(snapshot.pending)
    if at is not None and at < state.now:
        return None
    after = min(pending, default=version + 1) - 1
    events = view.store.read(stream, after=after, to=head) if after < head else []
    if any(_sets_aside(event, state.now) for event in events if event.seq > version):
        return None
    terms = msgspec.msgpack.decode(snapshot.terms_state, type=terms_named(snapshot.terms))
    line = Line(**{name: getattr(state, name) for name in _STATE}).attach(view.rules, terms)
    rest = [event for event in events if event.seq > version or event.seq in pending]
    return carry_on(line, Timeline(stream, rest, view.rules.prices), at)


def same_state(one: Line, other: Line) -> bool:
    """A snapshot drops the operator's renewal records once they can price nothing more."""
    names = [name for name in _STATE if name != "claimed_renewals"]
    states = ([*(getattr(line, name) for name in names), line.terms] for line in (one, other))
    return len({msgspec.msgpack.encode(state, order="deterministic") for state in states}) == 1


def _sets_aside(event: object, taken_at: Instant) -> bool:
    if not isinstance(event, Fact) or isinstance(event, _REACH_BACK):
        return True
    reach = DAY_SECONDS if isinstance(event, kinds.RenewalClaimed) else 0
    return event.at <= taken_at + reach or getattr(event, "evidence", None) is not None


@cache
def _decoder() -> "msgspec.msgpack.Decoder[Snapshot]":
    return msgspec.msgpack.Decoder(Snapshot)


def _decode(stored: Any) -> Snapshot | None:
    if not isinstance(stored, bytes) or sha256(stored[32:]).digest() != stored[:32]:
        return None
    try:
        return _decoder().decode(stored[32:])
    except msgspec.DecodeError:
        return None
