"""Where workers run: in processes of this machine, or on a Dask cluster."""

import multiprocessing
import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import (
    BrokenExecutor,
    CancelledError,
    Executor,
    Future,
    ProcessPoolExecutor,
    wait,
)
from contextlib import contextmanager
from functools import partial
from importlib import import_module
from typing import Any, NamedTuple

from domain.errors import InputError, LedgerError
from domain.translation import tr

_CONNECT_SECONDS = 10
# Long enough for a cluster to start a worker, or to replace one that it has lost.
SECONDS_WITHOUT_WORKERS = 30.0
_SECONDS_BETWEEN_LOOKS = 0.5


class Workers(NamedTuple):
    executor: Executor
    threads: int
    result_of: Callable[[Future[Any]], Any]


@contextmanager
def local_processes(count: int) -> Iterator[Workers]:
    # Forking saves each worker the imports, but is safe only on Linux and with no other thread.
    may_fork = sys.platform == "linux" and threading.active_count() == 1
    context = multiprocessing.get_context("fork" if may_fork else "spawn")
    executor = ProcessPoolExecutor(count, context, initializer=_end_with_parent)
    try:
        yield Workers(executor, count, Future.result)
    except BrokenExecutor:
        raise LedgerError(
            tr("A worker was stopped, perhaps for lack of memory. Run the command again.")
        ) from None
    finally:
        executor.shutdown(cancel_futures=True)


def _end_with_parent() -> None:
    """Leave Ctrl-C to the parent, and end when it ends, however that happens."""

    def wait_and_end() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    if sys.platform != "win32":
        signal.signal(signal.SIGHUP, signal.SIG_IGN)
    threading.Thread(target=wait_and_end, daemon=True).start()


@contextmanager
def dask_cluster(address: str) -> Iterator[Workers]:
    try:
        distributed = import_module("distributed")
    except ImportError:
        raise InputError(
            tr(
                '--scheduler needs Dask. In tefter\'s folder run `pip install ".[cluster]"` '
                '(or `pipx install --force ".[cluster]"`), here, for the scheduler and on each '
                "worker."
            )
        ) from None
    try:
        with distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False) as client:
            threads = _wait_for_threads(client, address)
            yield Workers(
                client.get_executor(pure=False), threads, partial(_result, client, address)
            )
    except BrokenPipeError:
        raise
    except (OSError, ValueError, ImportError, CancelledError, distributed.KilledWorker) as error:
        raise _cluster_failed(address, error) from None
    except RuntimeError as error:
        # Dask has no class of its own for a scheduler that cannot import what it is sent.
        if "deserialization" not in str(error):
            raise
        raise _cluster_failed(address, error) from None


def _cluster_failed(address: str, error: BaseException) -> LedgerError:
    return LedgerError(
        tr(
            "The cluster at {address} did not do the work ({error}). Check that its scheduler "
            "runs, and that tefter is installed for the scheduler and for each worker. Then run "
            "the command again.",
            address=address,
            error=type(error).__name__,
        )
    )


def _result(client: Any, address: str, future: Future[Any]) -> Any:
    """Wait for a result. Dask itself would wait for ever on a cluster that has no workers left."""
    while not future.done() and not wait([future], _SECONDS_BETWEEN_LOOKS).done:
        _wait_for_threads(client, address)
    return future.result()


def _wait_for_threads(client: Any, address: str) -> int:
    deadline = time.monotonic() + SECONDS_WITHOUT_WORKERS
    while not (threads := _threads(client)):
        if time.monotonic() > deadline:
            raise LedgerError(
                tr(
                    "The cluster at {address} has no workers, so the work was not finished. "
                    "Start some, then run the command again.",
                    address=address,
                )
            )
        time.sleep(_SECONDS_BETWEEN_LOOKS)
    return threads


def _threads(client: Any) -> int:
    if client.status != "running":
        raise ConnectionError
    return int(sum(client.nthreads().values()))
