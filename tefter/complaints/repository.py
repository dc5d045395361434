"""Complaints read from their streams and saved to them, in the ledger's sealed transactions."""

from collections.abc import Iterator
from itertools import groupby
from operator import itemgetter
from typing import Any, cast

from eventsourcing.application import project_aggregate
from eventsourcing.domain import EventSourcingError
from msgspec import DecodeError

from domain.errors import InputError
from domain.translation import tr
from tefter.complaints.aggregate import Complaint, domain_events
from tefter.store.application import Batch
from tefter.store.database import Conflict
from tefter.store.events import COMPLAINT, COMPLAINTS_END, decoder_for
from tefter.view import View

_LONGEST_NUMBER = 60
_ALL = (
    "SELECT originator_id, substr({state}, 33) FROM {events} WHERE originator_id >= ? "
    "AND originator_id < ? AND {position} + 0 <= ? ORDER BY originator_id, originator_version"
)


def checked_number(given: object) -> str:
    number = str(given).strip()
    if not number or len(number) > _LONGEST_NUMBER or not number.isprintable():
        raise InputError(
            tr(
                "A complaint's id is up to {most} printable characters, such as 41/26.",
                most=_LONGEST_NUMBER,
            )
        )
    return number


def held_under(view: View, number: str) -> Complaint | None:
    """Return the complaint with this number, even if it was taken back."""
    stream = COMPLAINT + number
    return _projected(view, stream, view.store.read(stream, view.position))


def complaint_named(view: View, given: object) -> Complaint:
    complaint = held_under(view, number := checked_number(given))
    if complaint is None or not complaint.stands:
        raise InputError(
            tr(
                'The register has no complaint "{id}". `tefter complaint list --all` lists them.',
                id=number,
            )
        )
    return complaint


def all_complaints(view: View) -> Iterator[Complaint]:
    """Yield those that stand, from one read."""
    decode = decoder_for(COMPLAINT)
    rows = view.store.database.select(_ALL, [COMPLAINT, COMPLAINTS_END, view.position])
    for stream, own in groupby(rows, itemgetter(0)):
        try:
            values = [decode(body) for _, body in own]
        except (DecodeError, TypeError, ValueError):
            raise view.store.damaged(stream) from None
        if (complaint := _projected(view, stream, values)) and complaint.stands:
            yield complaint


def save(batch: Batch, complaint: Complaint) -> None:
    """Add its new events. Raise Conflict if another writer has added to it since it was read."""
    pending = cast(list[Complaint.Event], complaint.collect_events())
    if batch.head(complaint.id).version != pending[0].originator_version - 1:
        raise Conflict
    batch.add(complaint.id, [event.value for event in pending])


def _projected(view: View, stream: str, values: list[Any]) -> Complaint | None:
    known = [each for each in values if view.known_at is None or each.recorded <= view.known_at]
    try:
        return project_aggregate(None, domain_events(stream, known))
    except (AssertionError, EventSourcingError, IndexError):  # an event is missing or out of place
        raise view.store.damaged(stream) from None
