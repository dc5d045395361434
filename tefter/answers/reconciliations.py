"""Reconciling a ledger's lines."""

from collections.abc import Iterator
from functools import partial

from domain.calendar import Instant
from projections.reconcile.reconciliation import LineReconciliation
from projections.reconcile.verdict import reconcile_line
from tefter.view import View
from tefter.workers import map_lines

Times = tuple[Instant | None, Instant | None, Instant | None]  # `at`, `start` and `end`


def reconciled_lines(
    view: View, line: str | None, times: Times, workers: int, scheduler: str | None
) -> Iterator[LineReconciliation]:
    at, start, end = times
    job = partial(reconcile_line, at=at, start=start, end=end)
    return map_lines(view, job, line, workers, scheduler)
