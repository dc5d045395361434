"""Reconciling a ledger's lines. A period's verdict starts from a checkpoint where there is one."""

from collections.abc import Iterator
from functools import partial

from domain.calendar import Instant
from projections.reconcile.reconciliation import LineReconciliation
from projections.reconcile.verdict import reconcile_line
from tefter.view import Streams, View
from tefter.workers import map_lines, spread

Times = tuple[Instant | None, Instant | None, Instant | None]  # `at`, `start` and `end`


def reconciled_lines(
    view: View, line: str | None, times: Times, workers: int, scheduler: str | None
) -> Iterator[LineReconciliation]:
    at, start, end = times
    if line is None and start:
        return spread(view, partial(_of_range, times), workers, scheduler)
    job = partial(reconcile_line, at=at, start=start, end=end)
    return map_lines(view, job, line, workers, scheduler)


def _of_range(times: Times, view: View, streams: Streams) -> Iterator[LineReconciliation]:
    from tefter.integrity.checkpoints import Wanted, from_checkpoints

    at, start, end = times
    reconcile = partial(reconcile_line, rules=view.rules, at=at, start=start, end=end)
    return from_checkpoints(
        view,
        streams,
        Wanted(start or 0, start or 0, at),
        lambda timeline, past: reconcile(timeline, past=past),
    )
