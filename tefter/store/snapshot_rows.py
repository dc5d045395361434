"""The table of snapshots. A snapshot is only a shortcut, so each line keeps two at most."""

from collections.abc import Iterator, Sequence

from tefter.store.database import Database, Row, Transaction

_PAGE, _DELETED_AT_ONCE = 5_000, 500
_OF_LINES = (
    "SELECT originator_id, originator_version, topic, {state} FROM {snapshots} "
    "WHERE originator_id >= ? AND originator_id <= ? ORDER BY originator_id, originator_version"
)
_TAKEN_BY = """
SELECT originator_id, originator_version, topic, {state} FROM {snapshots} AS taken
WHERE originator_id > ? AND ? >= (
    SELECT {position} FROM {events}
    WHERE originator_id = taken.originator_id AND originator_version = taken.originator_version
) ORDER BY originator_id, originator_version DESC LIMIT ?
"""


def of_lines(database: Database, first: str, last: str) -> list[Row]:
    """Return the snapshots of the numbers from `first` to `last`, both included."""
    return database.select(_OF_LINES, [first, last]) if database.keeps_snapshots else []


def pages_up_to(database: Database, position: int) -> Iterator[list[Row]]:
    """Yield, a page at a time, the snapshots that rest on no event after `position`."""
    last = ""
    while page := database.select(_TAKEN_BY, [last, position, _PAGE]):
        yield page
        last = page[-1][0]


def replace_snapshots(transaction: Transaction, snapshots: Sequence[Row]) -> None:
    for start in range(0, len(snapshots), _DELETED_AT_ONCE):
        lines = [row[0] for row in snapshots[start : start + _DELETED_AT_ONCE]]
        marks = ",".join("?" * len(lines))
        transaction.execute(f"DELETE FROM {{snapshots}} WHERE originator_id IN ({marks})", lines)
    if snapshots:
        transaction.insert("snapshots", snapshots)
