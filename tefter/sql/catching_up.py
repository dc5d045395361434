"""Bringing the tables up to a moment of the ledger, by following its notification log."""

from collections.abc import Iterable, Iterator
from functools import partial

from domain.calendar import Instant
from domain.translation import tr
from tefter.sql.price_dependence import fingerprints
from tefter.sql.replayed_rows import Group, group_of, groups
from tefter.sql.tables_recorder import State, TablesRecorder
from tefter.store.events import BOOKED, LINES_END
from tefter.store.snapshots import product_fingerprint
from tefter.view import View
from tefter.workers import spread

_ROWS_AT_ONCE = 20_000


def catch_up(
    tables: TablesRecorder, view: View, at: Instant | None, workers: int, scheduler: str | None
) -> int:
    """Return how many lines were replayed."""
    old = tables.state()
    if (
        old is None
        or old.code != product_fingerprint()
        or not _has_followed(tables, view, old.digest)
    ):
        tables.start_afresh()
        old = None

    new = State(product_fingerprint(), view.moment.digest, fingerprints(view.rules.prices))
    if new != old:
        written = _numbers_written(view, _seal_of(old.digest) if old else 0)
        tables.mark(written, view.position, old, new)
    stale = tables.count("_stale")
    if stale and (workers != 1 or scheduler) and 2 * stale >= tables.count("_numbers"):
        redone = spread(
            view, partial(groups, at), workers, scheduler, doing=tr("Filling the tables")
        )
    else:
        redone = _stale_groups(tables, view, at, stale)
    return _store(tables, redone)


def _has_followed(tables: TablesRecorder, view: View, digest: str) -> bool:
    """Return False if the ledger has been replaced, as by a backup, since the last query."""
    return view.holds(digest) and view.store.position_of_seal(_seal_of(digest)) == tables.position


def fill_with_one(tables: TablesRecorder, view: View, at: Instant | None, line: str) -> int:
    timelines = view.timelines_named(line)
    tables.start_afresh()
    number = timelines[0].number
    return _store(tables, [(number, group_of(at, view, [number], timelines))])


def _numbers_written(view: View, after_seal: int) -> Iterator[str]:
    """Every transaction ends with a seal that names its streams, so only seals need be read."""
    for seal in view.store.seals(after_seal, view.moment.seal):
        numbers = (stream.removeprefix(BOOKED).partition(" ")[0] for stream in seal.streams)
        yield from (number for number in numbers if number < LINES_END)


def _seal_of(digest: str) -> int:
    return int(digest.partition(":")[0])


def _stale_groups(
    tables: TablesRecorder, view: View, at: Instant | None, total: int
) -> Iterator[tuple[str, Group | None]]:
    for done, number in enumerate(tables.stale(), 1):
        yield from groups(at, view, [(number, 0)])
        if view.progress:
            view.progress(tr("Filling the tables"), done, total)


def _store(tables: TablesRecorder, redone: Iterable[tuple[str, Group | None]]) -> int:
    batch, rows, lines = [], 0, 0
    for number, group in redone:
        batch.append((number, group))
        if group:
            rows, lines = rows + sum(map(len, group.rows.values())), lines + group.lines
        if rows >= _ROWS_AT_ONCE:
            tables.replace(batch)
            batch, rows = [], 0
    tables.replace(batch)
    return lines
