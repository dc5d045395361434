"""A line's books from one close on, so that the months before it need not be replayed again.

The close's own event holds the digest of the snapshot that it kept, so the chain vouches for that.
"""

from typing import NamedTuple

import msgspec

from domain.calendar import Instant
from domain.events.trace import Trace
from domain.line.aggregate import Line
from domain.replay import Run, carry_on
from domain.rules import Rules
from projections.booking import Booked, Books, Due, LineClosed, Reversed, corrections, due_in
from tefter.resuming import Rest, rest_after
from tefter.store.database import Row
from tefter.store.events import BOOKED, Withdrawn
from tefter.store.snapshots import Snapshot, decode_snapshot, digest_of
from tefter.view import View


class _Kept(msgspec.Struct, array_like=True):
    marker: int  # the `seq` of the close on the line's booked stream
    made_up: bool
    ahead: list[Booked]  # what is booked for after the snapshot's last fact


def with_books(snapshot: Snapshot, marker: int, due: Due) -> Snapshot:
    ahead = [each for each in due.outcomes if each.at > snapshot.line.state.now]
    snapshot.books = msgspec.msgpack.encode(_Kept(marker, due.made_up, ahead))
    return snapshot


class SinceClose(NamedTuple):
    row: Row
    rest: Rest
    books: Books  # its first close is the snapshot's
    made_up: bool

    def line(self, rules: Rules, trace: Trace | None = None) -> Line:
        fresh = decode_snapshot(self.row[3])
        assert fresh
        return self.rest._replace(snapshot=fresh).line(rules, trace)

    def to_book(self, rules: Rules, through: Instant) -> tuple[Due, list[Booked]] | None:
        """Return what is due, and what of it is not booked. None if a booking is stale."""
        timeline, trace = self.rest.timeline, Trace()
        line = carry_on(self.line(rules, trace), timeline, through + 1)
        due = due_in([Run(timeline, line, trace)], through)
        stale, new = corrections(self.books, due.outcomes)
        return None if stale else (due._replace(made_up=due.made_up or self.made_up), new)


def vouched_for(view: View, row: Row) -> Snapshot | None:
    """Return the snapshot, if it is the one whose digest its close recorded."""
    snapshot = decode_snapshot(row[3])
    kept = snapshot and _kept_in(snapshot)
    if not kept:
        return None
    found = view.store.read(f"{BOOKED}{row[0]}", after=max(kept.marker - 1, 0), to=kept.marker)
    is_its_own = found and type(found[0]) is LineClosed and found[0].snapshot == digest_of(row)
    return snapshot if is_its_own else None


def _kept_in(snapshot: Snapshot) -> _Kept | None:
    try:
        return msgspec.msgpack.decode(snapshot.books, type=_Kept)
    except msgspec.DecodeError:  # it was not taken by a close
        return None


def since_close(view: View, row: Row, head: int, booked_head: int) -> SinceClose | None:
    """Return None if anything since may have changed what that close, or one before it, booked."""
    rest = rest_after(view, row, head)
    if rest is None or (kept := _kept_in(rest.snapshot)) is None:
        return None
    entries = view.store.read(f"{BOOKED}{row[0]}", after=max(kept.marker - 1, 0), to=booked_head)
    closes = [place for place, each in enumerate(entries) if type(each) is LineClosed]
    if closes[:1] != [0] or entries[0].snapshot != digest_of(row):
        return None
    later = entries[closes[1] :] if closes[1:] else []
    if Withdrawn in set(map(type, entries)) or Reversed in set(map(type, later)):
        return None
    return SinceClose(row, rest, Books.of([entries[0], *kept.ahead, *later]), kept.made_up)
