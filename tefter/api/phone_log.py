"""A phone's own log against the operator's records."""

from typing import TYPE_CHECKING

from tefter.api.core import Core, When

if TYPE_CHECKING:
    from projections.phone_log import Comparison


class PhoneLogs(Core):
    def compare(
        self,
        line: str | None = None,
        *,
        start: When = None,
        end: When = None,
        known_at: When = None,
    ) -> "Comparison":
        """Calls and messages that were billed and never made, or billed longer than they lasted.

        The ledger must hold both the operator's records and the phone's own log of the line.
        `start` and `end` choose among the operator's records.
        """
        from projections.phone_log import compare

        view = self._view(known_at)
        period = self._period(start, end)
        return compare(view.timeline(line), view.rules, *period)
