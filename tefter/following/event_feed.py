"""A ledger's events in the order of its log, from a digest on."""

from collections.abc import Iterator
from contextlib import closing

from domain.errors import InputError
from domain.translation import tr
from tefter.following.ledger_recorder import LedgerRecorder
from tefter.following.log_subscription import log_was_replaced
from tefter.following.published_events import LedgerEvent
from tefter.store.application import Store
from tefter.store.events import SEALS
from tefter.view import Moment, View


def follow(view: View, after: str | None, *, once: bool) -> Iterator[LedgerEvent]:
    """Check the digest now, and return the events after it. `once` ends at the view's moment."""
    if after is not None and not view.holds(after):
        raise InputError(
            tr(
                "This ledger never had the digest given with --after. Give the digest of a "
                "`sealed` event, or leave the option out to begin with the first event."
            )
        )
    start = view.store.position_of_seal(int(after.partition(":")[0])) if after else 0
    return _events(
        view.store.database.location, view.moment, start, view.position if once else None
    )


def _events(
    location: str, checked: Moment, after: int, through: int | None
) -> Iterator[LedgerEvent]:
    if after == through:
        return
    # A connection of its own, since the caller may write to the ledger between two events.
    with closing(Store.open(location)) as store, LedgerRecorder(store).subscribe(after) as log:
        if store.event_at(SEALS, checked.seal).hash != checked.hash:
            raise log_was_replaced(store.database)
        for notification in log:
            yield LedgerEvent.decoded(store, notification)
            if through is not None and notification.id >= through:
                return
