"""Snapshots: a line's state at a close, so that a replay need fold only what came after.

One is only a shortcut. Whenever it might give another answer than the facts would, it is set aside.
"""

from collections.abc import Iterator
from functools import cache
from hashlib import sha256
from itertools import islice
from pathlib import Path
from typing import Any

import msgspec

import domain
from domain.calendar import DAY_SECONDS, Instant
from domain.events.facts import CLAIM, Fact, Opened
from domain.line.aggregate import Line
from domain.line.stored_line import STATE_FIELDS, StoredLine
from domain.line.timeline import Timeline
from domain.replay import expect_renewals, in_order, subscriptions
from domain.rules import RULES_VERSION
from tefter.store.database import Row
from tefter.version import __version__


class Snapshot(msgspec.Struct, array_like=True):
    pending: list[int]  # the `seq` of facts that were recorded by then but are dated later
    line: StoredLine
    books: bytes = b""  # what a close needs, besides the state, to go on from it
    agreement: bytes = b""  # if every figure so far agreed, what an audit needs to go on from it


@cache
def code_fingerprint() -> str:
    """Return a digest of the rules' source and version, so that no edit can go unnoticed."""
    digest = sha256(f"{__version__} {RULES_VERSION}".encode())
    for path in sorted(Path(domain.__file__).parent.rglob("*.py"), key=Path.as_posix):
        digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()


@cache
def product_fingerprint() -> str:
    """Return a digest of all the code that an answer may depend on, and not only of the rules."""
    digest = sha256(code_fingerprint().encode())
    for package in ("projections", "tefter"):
        folder = Path(domain.__file__).parent.with_name(package)
        for path in sorted(folder.rglob("*.py"), key=Path.as_posix):
            digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()


def take(line: Line, timeline: Timeline, through: Instant) -> Snapshot | None:
    """Fold a timeline on one number, or the rest of one, as far as its last fact to `through`."""
    done = [fact for fact in timeline.facts if fact.at <= through]
    if not (done or line.status) or timeline.idle_voids or timeline.has_phone_log:
        return None
    if any(type(fact) is Opened and fact.amount is None for fact in _last_that_acts(done)):
        return None  # a listing's opening balance may yet complete it
    if len(subscriptions(timeline, line.rules)) > 1:
        return None  # a later payment or claim may belong to an earlier one
    pending, last = timeline.facts[len(done) :], done[-1].at if done else line.now
    expect_renewals(line, timeline)
    ahead = sum(at > last for at, _, _ in line.claimed_renewals)
    line.apply(in_order(line, timeline, through))
    claims = line.claimed_renewals
    if sum(at > line.now for at, _, _ in claims) < ahead:
        return None  # a renewal took its price from a later record
    line.claimed_renewals = [each for each in claims if 0 <= line.now - each[0] <= DAY_SECONDS]
    return Snapshot([fact.seq for fact in pending], StoredLine.of(line))


def _last_that_acts(ordered: list[Fact]) -> Iterator[Fact]:
    return islice((fact for fact in reversed(ordered) if fact.rank != CLAIM), 1)


def as_row(snapshot: Snapshot, number: str, version: int, key: str) -> Row:
    body = msgspec.msgpack.encode(snapshot)
    return number, version, key, sha256(body).digest() + body


def digest_of(row: Row) -> str:
    _, version, key, stored = row
    return sha256(
        f"{version} {key} ".encode() + (stored if isinstance(stored, bytes) else b"")
    ).hexdigest()[:32]


def same_state(one: Line, other: Line) -> bool:
    """A snapshot drops the operator's renewal records once they can price nothing more."""
    names = [name for name in STATE_FIELDS if name != "claimed_renewals"]
    states = ([*(getattr(line, name) for name in names), line.terms] for line in (one, other))
    return len({msgspec.msgpack.encode(state, order="deterministic") for state in states}) == 1


@cache
def _decoder() -> "msgspec.msgpack.Decoder[Snapshot]":
    return msgspec.msgpack.Decoder(Snapshot)


def decode_snapshot(stored: Any) -> Snapshot | None:
    if not isinstance(stored, bytes) or sha256(stored[32:]).digest() != stored[:32]:
        return None
    try:
        return _decoder().decode(stored[32:])
    except msgspec.DecodeError:
        return None
