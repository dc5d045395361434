"""Work that may take long. It runs beside the requests, so that a page can show its progress."""

from collections.abc import Callable
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor, wait
from contextvars import copy_context
from typing import Generic, TypeVar

from domain.translation import spoken, use_catalogue

T = TypeVar("T")
U = TypeVar("U")
Progress = Callable[[str, int, int], None]
_PATIENCE_SECONDS = 1.5  # work that is done by then shows no progress


class Job(Generic[T]):
    """It has a thread of its own, because what it makes may hold a connection to SQLite."""

    def __init__(self, work: Callable[[Progress], T]) -> None:
        self.doing, self.done, self.total = "", 0, 0
        self._is_stopped = False
        self._thread = ThreadPoolExecutor(1)
        catalogue = spoken()

        def worded() -> T:
            with use_catalogue(catalogue):
                return work(self._report)

        self._future: Future[T] = self._thread.submit(worded)

    def _report(self, doing: str, done: int, total: int) -> None:
        if self._is_stopped:
            raise CancelledError
        self.doing, self.done, self.total = doing, done, total

    @property
    def has_failed(self) -> bool:
        return self._future.done() and self._future.exception() is not None

    def ends_soon(self) -> bool:
        return bool(wait([self._future], _PATIENCE_SECONDS).done)

    def result(self) -> T:
        return self._future.result()

    def use(self, action: Callable[[T], U]) -> U:
        """Do something with the result on the job's own thread, within the present request."""
        result = self.result()
        return self._thread.submit(copy_context().run, action, result).result()

    def stop(self, release: Callable[[T], None] = lambda _: None) -> None:
        """Break the work off at its next report of progress, and wait for that."""
        self._is_stopped = True
        self._thread.submit(lambda: release(self.result()))  # work that failed holds nothing
        self._thread.shutdown()
