"""Running one task over every line: in this process, in several, or on a Dask cluster.

A worker is sent a range of lines and the agreed moment, and reads the events itself. Results come
back in the order of the ranges, so they do not depend on the number of workers.
"""

from collections import deque
from collections.abc import Callable, Iterator
from functools import partial
from typing import TYPE_CHECKING, NamedTuple, TypeVar

from domain.errors import InputError
from domain.line.timeline import Timeline
from domain.rules import Rules
from domain.translation import tr
from tefter.store.events import LINES_END
from tefter.view import Streams, View

if TYPE_CHECKING:
    from concurrent.futures import Future

T = TypeVar("T")
Task = Callable[[View, Streams], Iterator[T]]
# A range is small enough to hold its results in memory, and large enough to be worth sending.
_MOST_EVENTS, _FEWEST_EVENTS, _MOST_LINES = 50_000, 50, 2_000
_RANGES_A_WORKER = 8
_MOST_WORKERS = 61  # what Windows can wait on


class Range(NamedTuple):
    start: str
    end: str
    events: int


def check_fleet(view: View, workers: int, scheduler: str | None) -> None:
    if not 1 <= workers <= _MOST_WORKERS:
        raise InputError(tr("--workers must be from 1 to {most}.", most=_MOST_WORKERS))
    if scheduler and not view.store.database.shared:
        raise InputError(
            tr(
                "A cluster reads the ledger from PostgreSQL. Copy it there with `tefter copy`, "
                "or use --workers."
            )
        )


def map_lines(
    view: View,
    job: Callable[[Timeline, Rules], T],
    line: str | None = None,
    workers: int = 1,
    scheduler: str | None = None,
) -> Iterator[T]:
    """Do `job` on each line, in the order of their numbers. Workers need it to be picklable."""
    if line is not None:
        return iter([job(timeline, view.rules) for timeline in view.timelines_named(line)])
    return spread(view, partial(_each_line, job), workers, scheduler)


def _each_line(job: Callable[[Timeline, Rules], T], view: View, streams: Streams) -> Iterator[T]:
    for stream, _ in streams:
        for timeline in view.timelines_owned_by(stream):
            yield job(timeline, view.rules)


def spread(
    view: View,
    task: Task[T],
    workers: int = 1,
    scheduler: str | None = None,
    *,
    doing: str = "Replaying",
    end: str = LINES_END,
) -> Iterator[T]:
    """Yield what `task` gives for each range of streams, in order, here or on workers."""
    check_fleet(view, workers, scheduler)
    return _results(view, task, workers, scheduler, doing, end)


def _results(
    view: View, task: Task[T], workers: int, scheduler: str | None, doing: str, end: str
) -> Iterator[T]:
    wanted = _RANGES_A_WORKER * (workers if not scheduler else max(workers, 4))
    ranges = _ranges(view, end, min(max(view.position // wanted, _FEWEST_EVENTS), _MOST_EVENTS))
    if ranges and (scheduler or workers > 1):
        batches = _from_workers(view, task, ranges, workers, scheduler)
    else:
        batches = (
            task(view, list(view.store.streams(start, stop, view.position)))
            for start, stop, _ in ranges
        )
    done, total = 0, sum(each.events for each in ranges)
    for batch, each in zip(batches, ranges, strict=True):
        yield from batch
        done += each.events
        if view.progress:
            view.progress(doing, done, total)


def _ranges(view: View, end: str, size: int) -> list[Range]:
    ranges, start, count, lines = [], "", 0, 0
    for stream, version in view.store.streams("", end, view.position):
        if count >= size or lines >= _MOST_LINES:
            ranges.append(Range(start, stream, count))
            start, count, lines = stream, 0, 0
        count, lines = count + (version if isinstance(version, int) else 1), lines + 1
    return [*ranges, Range(start, end, count)] if lines else ranges


def _from_workers(
    view: View, task: Task[T], ranges: list[Range], workers: int, scheduler: str | None
) -> Iterator[Iterator[T]]:
    from tefter.assignments import Assignment
    from tefter.executors import dask_cluster, local_processes

    assignment = Assignment(view, task, own_workers=not scheduler)
    view.close_store()  # a connection must not cross into a forked process
    with dask_cluster(scheduler) if scheduler else local_processes(workers) as fleet:
        running: deque[Future[list[T]]] = deque()
        for start, end, _ in ranges:
            running.append(fleet.executor.submit(assignment, start, end))
            if len(running) > 2 * fleet.threads:
                yield iter(fleet.result_of(running.popleft()))
        while running:
            yield iter(fleet.result_of(running.popleft()))
    # SQLite's last connection clears its side files, and workers that end together are not last.
    view.store.database.probe(create=False)
