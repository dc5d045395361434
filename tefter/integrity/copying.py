"""Copying a ledger's events as they are, so that the copy has the same digest."""

from collections.abc import Iterator
from contextlib import closing

from domain.errors import InputError, LedgerError
from domain.translation import tr
from tefter.integrity.integrity_reports import CopyReport
from tefter.store import raw_rows, snapshot_rows
from tefter.store.application import Store
from tefter.store.database import Conflict, Row
from tefter.view import Moment, View


def copy(view: View, destination: str) -> CopyReport:
    """In one transaction. An earlier copy of the same ledger gets only what it lacks."""
    with closing(Store.open(destination, create=True, empty=True)) as target:
        label, count = target.database.label, 0
        start = _already_held(view, target)
        try:
            with target.database.writing() as transaction:
                for rows in _events(view, start):
                    transaction.insert("events", rows)
                    count += len(rows)
                both_keep = view.store.database.keeps_snapshots and target.database.keeps_snapshots
                # Not those of a close that ran meanwhile: the copy may go on with other facts.
                taken = snapshot_rows.pages_up_to(view.store.database, view.position)
                for rows in taken if count and both_keep else ():
                    snapshot_rows.replace_snapshots(transaction, rows)
        except Conflict:
            raise LedgerError(
                tr(
                    "{label} was written to during the copy, or is damaged. Copy to a new place.",
                    label=label,
                )
            ) from None
        return CopyReport(destination=label, events=count, digest=Moment.latest(target).digest)


def _already_held(view: View, target: Store) -> int:
    """The position in our log at which the destination ends."""
    if target.is_empty():
        return 0
    theirs = Moment.latest(target)
    if not view.holds(theirs.digest):
        raise InputError(
            tr(
                "{label} holds another ledger, or events that this one lacks. Nothing was "
                "copied. Name a new file or an empty database.",
                label=target.database.label,
            )
        )
    return view.store.position_of_seal(theirs.seal)


def _events(view: View, after: int) -> Iterator[list[Row]]:
    for rows, position in raw_rows.pages_of_log(view.store.database, after, view.position):
        yield rows
        if view.progress:
            view.progress("Copying", position, view.position)
