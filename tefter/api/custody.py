"""Closing, verifying and copying a ledger."""

import re
import time
from datetime import date, datetime
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from domain.calendar import DAY_SECONDS, local
from domain.errors import InputError
from tefter.api.core import Core
from tefter.reading import spelling
from tefter.store.application import no_ledger
from tefter.store.database import retrying
from tefter.store.events import SEALS
from tefter.view import Moment

if TYPE_CHECKING:
    from tefter.integrity.integrity_reports import CloseReport, CopyReport, VerifyReport


class Custody(Core):
    def close(
        self,
        through: str | date | datetime,
        *,
        line: str | None = None,
        workers: int = 1,
        scheduler: str | None = None,
    ) -> "CloseReport":
        """Book the outcomes up to `through`, and correct earlier bookings that no longer hold.

        To let go of the database, use `release` or a `with` block.
        """
        from tefter.integrity import closing
        from tefter.workers import check_fleet

        moment = spelling.moment(through, end_of_day=True)
        view = self._view()
        check_fleet(view, workers, scheduler)
        streams = None if line is None else view.streams_tied_to(line)
        if moment > time.time() + DAY_SECONDS:
            self._warn(
                f"{local(moment):%Y-%m-%d} is still to come. What is booked for the days ahead "
                "will be corrected by later closes as their records arrive."
            )
        begun = retrying(lambda: closing.begin(self._view(), moment))
        view, task = self._view(), partial(closing.close_range, begun)
        if streams is None:
            lines = view.spread(task, workers, scheduler, doing="Closing")
        else:
            lines = task(view, streams)
        return closing.report(view, moment, lines)

    def verify(
        self,
        digest: str | None = None,
        *,
        line: str | None = None,
        workers: int = 1,
        scheduler: str | None = None,
    ) -> "VerifyReport":
        """Check every event, seal and booking, and that the ledger was once at `digest`.

        `line` checks only that line's events. With a `digest` all are checked: it stands for all.
        """
        from tefter.integrity.verifying import verify

        if digest is not None and not re.fullmatch(r"\s*[0-9]{1,15}:[0-9a-fA-F]{64}\s*", digest):
            raise InputError(
                "--digest is a number, a colon and 64 hexadecimal digits, as `tefter verify` "
                "prints it. Copy it whole."
            )
        store = self._open_store()
        if store.is_empty() and digest is None:
            raise no_ledger(store.database)
        seal, last_hash, position = store.head(SEALS)
        view = self._view_of(Moment(position, seal, last_hash, None), self._settings)
        report = verify(view, digest, line, workers, scheduler)
        if report.intact:
            self._warn_of_unfinished(view)
        if report.ok and report.unbooked:
            self._warn(
                f"Outcomes in a closed time that are not booked yet: {report.unbooked:,}. "
                "`tefter close` books them and says why."
            )
        return report

    def copy(self, destination: str | Path) -> "CopyReport":
        """Copy the ledger to a file or to PostgreSQL, or bring an earlier copy up to date."""
        from tefter.integrity.copying import copy

        return copy(self._view(), str(destination))

    def digest(self) -> str:
        """One string that stands for every event so far. Keep it elsewhere, for `verify`."""
        return self._view().moment.digest
