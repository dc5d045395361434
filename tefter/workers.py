"""Running one task over every line: in this process, in several, or on a Dask cluster.

A worker is sent a range of lines and the agreed moment, and reads the events itself. Results come
back in the order of the ranges, so they do not depend on the number of workers.
"""

import sys
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from functools import partial
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple, TypeVar

from domain.errors import InputError, LedgerError
from domain.line.timeline import Timeline
from domain.rules import Rules
from tefter.store.application import Store
from tefter.store.events import LINES_END
from tefter.store.snapshots import code_fingerprint
from tefter.view import Moment, Settings, Streams, View

if TYPE_CHECKING:
    from concurrent.futures import Executor, Future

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


class Assignment:
    """Not a tuple or a dataclass: Dask would look inside those, and log the address's password."""

    _kept: ClassVar[View | None] = None  # set only in a worker process

    def __init__(self, view: View, task: Task[Any], *, own_workers: bool) -> None:
        self.location, self.task = view.store.database.location, task
        self.own_workers = own_workers  # they end with this run, unlike a cluster's
        self.moment: Moment = view.moment
        self.settings: Settings = view.settings
        self.code = code_fingerprint()

    def __call__(self, start: str, end: str) -> list[Any]:
        if self.code != code_fingerprint():
            raise LedgerError("A worker has another version of tefter. Install the same on each.")
        if self.own_workers:
            return self._do(self._view_for_life(), start, end)
        with closing(Store.open(self.location)) as store:
            return self._do(View(lambda: store, self.moment, self.settings), start, end)

    def _do(self, view: View, start: str, end: str) -> list[Any]:
        return list(self.task(view, list(view.store.streams(start, end, view.position))))

    def _view_for_life(self) -> View:
        """Connecting and reading the price lists for each range would cost a tenth of the time."""
        from multiprocessing.util import Finalize

        if Assignment._kept is None:
            store = Store.open(self.location)
            Finalize(None, store.close, exitpriority=0)
            Assignment._kept = View(lambda: store, self.moment, self.settings)
        return Assignment._kept


def check_fleet(view: View, workers: int, scheduler: str | None) -> None:
    if not 1 <= workers <= _MOST_WORKERS:
        raise InputError(f"--workers must be from 1 to {_MOST_WORKERS}.")
    if scheduler and not view.store.database.shared:
        raise InputError(
            "A cluster reads the ledger from PostgreSQL. Copy it there with `tefter copy`, "
            "or use --workers."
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
    assignment = Assignment(view, task, own_workers=not scheduler)
    view.close_store()  # a connection must not cross into a forked process
    with _cluster(scheduler) if scheduler else _processes(workers) as (executor, width):
        running: deque[Future[list[T]]] = deque()
        for start, end, _ in ranges:
            running.append(executor.submit(assignment, start, end))
            if len(running) > 2 * width:
                yield iter(running.popleft().result())
        while running:
            yield iter(running.popleft().result())
    # SQLite's last connection clears its side files, and workers that end together are not last.
    view.store.database.probe(create=False)


@contextmanager
def _processes(workers: int) -> Iterator[tuple["Executor", int]]:
    import multiprocessing
    import threading
    from concurrent.futures import BrokenExecutor, ProcessPoolExecutor

    # Forking saves each worker the imports, but is safe only on Linux and with no other thread.
    may_fork = sys.platform == "linux" and threading.active_count() == 1
    context = multiprocessing.get_context("fork" if may_fork else "spawn")
    executor = ProcessPoolExecutor(workers, context, initializer=_follow_parent)
    try:
        yield executor, workers
    except BrokenExecutor:
        raise LedgerError(
            "A worker was stopped, perhaps for lack of memory. Run the command again."
        ) from None
    finally:
        executor.shutdown(cancel_futures=True)


def _follow_parent() -> None:
    """Leave Ctrl-C to the parent, and end when it ends, however that happens."""
    import multiprocessing
    import os
    import signal
    import threading

    def wait_and_end() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=wait_and_end, daemon=True).start()


@contextmanager
def _cluster(address: str) -> Iterator[tuple["Executor", int]]:
    from concurrent.futures import CancelledError
    from importlib import import_module

    try:
        distributed = import_module("distributed")
    except ImportError:
        raise InputError(
            '--scheduler needs Dask. In tefter\'s folder run `pip install ".[cluster]"` '
            '(or `pipx install --force ".[cluster]"`), here and on each worker.'
        ) from None
    try:
        with distributed.Client(address, timeout=10, set_as_default=False) as client:
            client.wait_for_workers(1, timeout=60)
            yield client.get_executor(pure=False), sum(client.nthreads().values())
    except BrokenPipeError:
        raise
    except (OSError, ValueError, ImportError, CancelledError, distributed.KilledWorker) as error:
        raise LedgerError(
            f"The cluster at {address} did not do the work ({type(error).__name__}). Check that "
            "its scheduler runs and has workers with tefter installed, then run the command again."
        ) from None
