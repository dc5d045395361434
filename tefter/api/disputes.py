"""`Ledger.reconcile`: the operator's figures against the terms."""

from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING

from tefter.api.core import Core, When

if TYPE_CHECKING:
    from projections.reconcile.reconciliation import LineReconciliation, Reconciliation


class Disputes(Core):
    def reconcile(
        self,
        line: str | None = None,
        *,
        at: When = None,
        known_at: When = None,
        start: When = None,
        end: When = None,
        workers: int = 1,
        scheduler: str | None = None,
    ) -> "Reconciliation":
        """Where the operator's figures part from the terms, on one line or on all.

        Claims up to `at` are compared. Of those, the ones from `start` to `end` are reported: a
        fault before `start` still explains the balances after it.
        """
        from projections.reconcile.running_totals import combined

        lines = self.reconcile_lines(
            line, at=at, known_at=known_at, start=start, end=end,
            workers=workers, scheduler=scheduler,
        )  # fmt: skip
        return combined(lines)

    def reconcile_lines(
        self,
        line: str | None = None,
        *,
        at: When = None,
        known_at: When = None,
        start: When = None,
        end: When = None,
        workers: int = 1,
        scheduler: str | None = None,
    ) -> Iterator["LineReconciliation"]:
        """The same a line at a time, in the order of their numbers, for a ledger of any size."""
        from projections.reconcile.verdict import reconcile_line

        first, last = self._period(start, end)
        job = partial(reconcile_line, at=self._instant(at), start=first, end=last)
        return self._view(known_at).map(job, line, workers, scheduler)
