"""What a worker is sent, and how it makes sure that it reads the same ledger as the run."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing
from typing import Any, ClassVar

from domain.errors import LedgerError
from domain.translation import spoken, tr
from projections.wording.catalogues import speaking
from tefter.store.application import Store
from tefter.store.events import SEALS
from tefter.store.snapshots import code_fingerprint, product_fingerprint
from tefter.view import Streams, View


class Assignment:
    """A task, to be called with a range of streams.

    It is not a tuple or a dataclass, because Dask would look inside those and log the password.
    """

    _kept: ClassVar[View | None] = None  # set only in a worker process

    def __init__(
        self, view: View, task: Callable[[View, Streams], Iterator[Any]], *, own_workers: bool
    ) -> None:
        database = view.store.database
        self.location, self.identity = database.location, database.identity
        self.task, self.moment, self.settings = task, view.moment, view.settings
        self.own_workers = own_workers  # they end with this run, unlike a cluster's
        self.language = spoken().code
        self.code = self._fingerprint()

    def __call__(self, start: str, end: str) -> list[Any]:
        with ExitStack() as held:
            held.enter_context(speaking(self.language))
            if self.code != self._fingerprint():
                raise LedgerError(
                    tr("A worker has another version of tefter. Install the same on each.")
                )
            view = self._view_for_life() if self.own_workers else self._open(held)
            return list(self.task(view, list(view.store.streams(start, end, view.position))))

    def _fingerprint(self) -> str:
        return code_fingerprint() if self.own_workers else product_fingerprint()

    def _view_for_life(self) -> View:
        """Connect once. Doing so for each range would cost a tenth of the time."""
        from multiprocessing.util import Finalize

        if Assignment._kept is None:
            held = ExitStack()
            Finalize(None, held.close, exitpriority=0)
            Assignment._kept = self._open(held)
        return Assignment._kept

    def _open(self, held: ExitStack) -> View:
        """Open the ledger. The worker's own PG* variables complete the address, so check it."""
        store = held.enter_context(closing(Store.open(self.location, like=self.identity)))
        label = store.database.label
        if not store.database.identity.is_same_ledger(self.identity):
            raise LedgerError(
                tr(
                    "For a worker, {ledger} leads to another ledger or a restarted server, and "
                    "that worker did nothing. Write the host and port into the address, or give "
                    "the workers the same PG* variables. Then run the command again.",
                    ledger=label,
                )
            )
        if store.event_at(SEALS, self.moment.seal).hash != self.moment.hash:
            raise LedgerError(
                tr(
                    "For a worker, {ledger} does not hold the digest {digest} that this run "
                    "agreed on. If it reads a standby, let that catch up. Then run the command "
                    "again.",
                    ledger=label,
                    digest=self.moment.digest,
                )
            )
        store.database.furthest_seen = self.moment.position
        return View(lambda: store, self.moment, self.settings)
