"""The checkpoints that a close keeps in a line's snapshot, and answers that start from one."""

import zlib
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import lru_cache
from hashlib import sha256
from typing import NamedTuple, TypeVar

import msgspec

from domain.calendar import NEVER, Instant, day_of, month_of, start_of
from domain.events.enums import Basis
from domain.events.facts import Fact, GiftAccepted, Started, Switched, Voided
from domain.line.timeline import Timeline
from domain.prices.book import PriceBook
from domain.replay import subscriptions
from projections.audit.gifts import gift_in
from projections.reconcile.checkpoints.checkpoint import Checkpoint
from projections.reconcile.checkpoints.placing import quiet_midnight
from projections.reconcile.checkpoints.taking import checkpoint_at
from projections.reconcile.memory import NeedsWholeHistory
from projections.reconcile.presume.past import Past
from tefter import resuming
from tefter.integrity.since_close import vouched_for
from tefter.store.database import Row
from tefter.store.events import Repeated
from tefter.store.snapshots import product_fingerprint
from tefter.view import Streams, View

T = TypeVar("T")
_MONTHS_KEPT = 3  # an audit of the month just closed also reads the month before it


class _Stored(NamedTuple):
    at: Instant
    sums_from: Instant
    first: int  # the lowest `seq` of the facts after it
    version: int  # of the line's stream when it was taken
    tariffs: set[str]
    key: str
    checkpoint: msgspec.Raw


class _Kept(NamedTuple):
    stored: list[_Stored]  # the latest last
    misses: int = 0  # closes in a row that could not go on from one


class Wanted(NamedTuple):
    rows_from: Instant
    sums_from: Instant
    at: Instant | None

    def follows(self, stored: _Stored) -> bool:
        latest = min(self.rows_from, NEVER if self.at is None else self.at)
        return stored.at <= latest and stored.sums_from <= self.sums_from


def from_checkpoints(
    view: View,
    streams: Streams,
    wanted: Wanted,
    answer: Callable[[Timeline, Past | None], T],
) -> Iterator[T]:
    """Yield each line's `answer`, reading as little of it as will do."""
    may_resume = wanted.sums_from and view.known_at is None
    rows = resuming.stored_in(_as_closed(view), streams) if may_resume else {}
    for stream, head in streams:
        usable = list(filter(wanted.follows, _kept_in(view, rows.get(stream)).stored))
        for stored in reversed(usable):
            with suppress(NeedsWholeHistory):
                _, rest, past = _resumed(view, stream, head, stored)
                found = answer(rest, past)
                break
        else:
            yield from (answer(each, None) for each in view.timelines_owned_by(stream))
            continue
        yield found


def kept_at_close(view: View, row: Row | None, number: str, head: int, through: Instant) -> bytes:
    """Return the line's checkpoints, with one for each of the last months that `through` ends."""
    stored, misses = _kept_in(view, row)
    ends = [end for end in _month_ends(through) if not stored or _end_of(stored[-1].at) < end]
    whole: Timeline | None = None
    for end in ends:
        with suppress(NeedsWholeHistory):
            if stored:
                last, rest, past = _resumed(view, number, head, stored[-1])
                stored += _taken(view, rest, head, end, stored[-1].tariffs, (last, past))
                misses *= whole is not None
                continue
        # A line that can never go on from one is tried ever more seldom, so a close stays cheap.
        if whole is None and (misses := misses + 1) & (misses - 1):
            break
        whole = whole or view.timelines_owned_by(number)[0]
        with suppress(NeedsWholeHistory):
            if len(subscriptions(whole, view.rules)) == 1:
                stored += _taken(view, whole, head, end, set())
    return zlib.compress(msgspec.msgpack.encode(_Kept(stored[-_MONTHS_KEPT:], misses)), 1)


def _month_ends(through: Instant) -> list[Instant]:
    firsts = [month_of(day_of(through + 1))[0]]
    while len(firsts) < _MONTHS_KEPT:
        firsts.insert(0, month_of(firsts[0] - 1)[0])
    return list(map(start_of, firsts))


def _end_of(at: Instant) -> Instant:
    return start_of(month_of(day_of(at - 1))[1])


def _taken(
    view: View,
    timeline: Timeline,
    head: int,
    before: Instant,
    tariffs: set[str],
    last: tuple[Checkpoint, Past] | None = None,
) -> list[_Stored]:
    at = quiet_midnight(timeline, before) if timeline.facts else None
    if at is None:
        return []
    if GiftAccepted in timeline.kinds or any(map(gift_in, timeline.facts)):
        raise NeedsWholeHistory("an audit matches a gift with any earlier order")
    checkpoint = checkpoint_at(at, timeline, view.rules, last)
    changes = (fact for fact in timeline.beside_usage if isinstance(fact, Started | Switched))
    tariffs = tariffs | {fact.tariff for fact in changes}
    first = min(fact.seq for fact in timeline.facts if fact.at >= at)
    packed = msgspec.Raw(msgspec.msgpack.encode(checkpoint))
    return [_Stored(at, checkpoint.sums_from, first, head, tariffs, _key(view, tariffs), packed)]


def _kept_in(view: View, row: Row | None) -> _Kept:
    snapshot = row and vouched_for(view, row)
    if not snapshot or not snapshot.checkpoints:
        return _Kept([])
    try:
        return msgspec.msgpack.decode(zlib.decompress(snapshot.checkpoints), type=_Kept)
    except (zlib.error, msgspec.DecodeError):  # another version of tefter kept them
        return _Kept([])


def _resumed(
    view: View, number: str, head: int, last: _Stored
) -> tuple[Checkpoint, Timeline, Past]:
    if last.version > head or last.key != _key(view, last.tariffs):
        raise NeedsWholeHistory("other rules")
    events = view.store.read(number, after=last.first - 1, to=head)
    recorded = [each for each in events if type(each) is not Repeated]
    for each in recorded:
        if not isinstance(each, Fact) or each.same_as or type(each) is Voided:
            raise NeedsWholeHistory("a record that was changed")
        if each.at <= last.at and each.seq > last.version:
            raise NeedsWholeHistory("a record that came late")
    checkpoint = msgspec.msgpack.decode(last.checkpoint, type=Checkpoint)
    return checkpoint, *checkpoint.rest(number, recorded, view.rules)


def _as_closed(view: View) -> View:
    """A snapshot is found by the prices of its close, which lack the operator's usual ones."""
    settings = view.settings
    listed = tuple(each for each in settings.prices if each.file != Basis.INFERRED)
    is_same = settings.infers or listed == settings.prices
    return view if is_same else view.with_settings(settings._replace(prices=listed, usual=()))


def _key(view: View, tariffs: set[str]) -> str:
    """What a checkpoint depends on, besides all that its snapshot does."""
    return _key_of(view.rules.prices, frozenset(tariffs), view.rules.whole)


@lru_cache(maxsize=64)
def _key_of(prices: PriceBook, tariffs: frozenset[str], whole: bool) -> str:
    layers = (
        layer for each in prices.lists if each.file == Basis.INFERRED for layer in each.layers
    )
    usual = [
        (layer.start, layer.end, path, figure.value, figure.interval, figure.setup)
        for layer in layers
        for path, figure in layer.figures.items()
        if not tariffs.isdisjoint(path)
    ]
    return sha256(repr((product_fingerprint(), whole, usual)).encode()).hexdigest()[:16]
