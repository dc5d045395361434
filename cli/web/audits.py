"""The audits that were made for the page, kept so that going down to a line makes no new one."""

import threading
from collections.abc import Callable
from contextlib import ExitStack
from typing import TYPE_CHECKING, Any, NamedTuple

from cli.web.jobs import Job, Progress
from domain.translation import spoken
from tefter import Ledger

if TYPE_CHECKING:
    from tefter.auditing.full_audit import FullAudit

_MOST_KEPT = 3


class OpenAudit(NamedTuple):
    audit: "FullAudit"
    values: dict[str, Any]  # what its templates are filled from
    downloads: dict[str, str]  # the job that writes each, by the file's name
    resources: ExitStack


class Audits:
    def __init__(self, ledger: Callable[..., Ledger]) -> None:
        self._ledger, self._lock = ledger, threading.Lock()
        self._jobs: dict[tuple[str, str, str | None], Job[OpenAudit]] = {}

    def of(self, digest: str, month: str | None) -> Job[OpenAudit]:
        """Return the audit of the ledger at this digest, and begin it if there is none."""
        key = digest, spoken().code, month
        with self._lock:
            if key not in self._jobs:
                self._keep_at_most(_MOST_KEPT - 1)
                self._jobs[key] = Job(lambda progress: self._make(month, progress))
            # A failure is shown once, and the next visit tries again.
            return self._jobs.pop(key) if self._jobs[key].has_failed else self._jobs[key]

    def stop(self) -> None:
        with self._lock:
            self._keep_at_most(0)

    def _keep_at_most(self, count: int) -> None:
        while len(self._jobs) > count:
            self._jobs.pop(next(iter(self._jobs))).stop(lambda made: made.resources.close())

    def _make(self, month: str | None, progress: Progress) -> OpenAudit:
        with ExitStack() as stack:
            ledger = stack.enter_context(self._ledger(on_progress=progress))
            audit = stack.enter_context(ledger.full_audit(months=[month] if month else []))
            return OpenAudit(audit, audit.page_values(), {}, stack.pop_all())
