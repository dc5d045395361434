"""The events' rows as they are stored, for verifying and copying.

Nothing here is decoded or trusted: in a damaged ledger any column may hold anything.
"""

from collections.abc import Iterator
from typing import Any

from tefter.store.database import LATEST, Database, Row
from tefter.store.events import SEALS

_STREAM_PAGE, _LOG_PAGE = 20_000, 5_000
_OF_STREAM = (
    "SELECT originator_version, topic, {state}, {position} FROM {events} WHERE originator_id = ? "
    "AND originator_version > ? AND {position} + 0 <= ? ORDER BY originator_version LIMIT ?"
)
_OF_LOG = (
    "SELECT originator_id, originator_version, topic, state, {position} FROM {events} "
    "WHERE {position} > ? AND {position} <= ? ORDER BY {position} LIMIT ?"
)
# Grouped by an expression, so that the database walks the span of the log and not every stream.
_BETWEEN_SEALS = """
SELECT stream, lowest, highest, substr({state}, 1, 32) FROM (
    SELECT originator_id || '' AS stream, min(originator_version) AS lowest,
        max(originator_version) AS highest
    FROM {events} WHERE {position} > ? AND {position} <= ? AND originator_id || '' <> ?
    GROUP BY 1
) AS written LEFT JOIN {events} ON originator_id = stream AND originator_version = highest
ORDER BY stream
"""
# One statement, so that a transaction that lands meanwhile is seen whole or not at all.
_UNSEALED = """
SELECT originator_id || '', min(originator_version) FROM {events} WHERE {position} > coalesce((
    SELECT {position} FROM {events} WHERE originator_id = ?
    ORDER BY originator_version DESC LIMIT 1
), 0) GROUP BY 1 ORDER BY 1 LIMIT ?
"""
_ILL_TYPED = "SELECT originator_id, originator_version FROM {events} WHERE NOT ({well_typed}) "


def of_stream(
    database: Database, stream: str, position: int, after: int = -LATEST
) -> Iterator[Any]:
    """Yield the version, topic, state and position of a stream's events, up to `position`."""
    page = database.select(_OF_STREAM, [stream, after, position, _STREAM_PAGE])
    yield from page
    while len(page) == _STREAM_PAGE:
        page = database.select(_OF_STREAM, [stream, page[-1][0], position, _STREAM_PAGE])
        yield from page


def pages_of_log(database: Database, after: int, through: int) -> Iterator[tuple[list[Row], int]]:
    """Yield the rows between two positions a page at a time, each page with its last position."""
    while page := database.select(_OF_LOG, [after, through, _LOG_PAGE]):
        after = page[-1][4]
        yield [row[:4] for row in page], after


def written_between(database: Database, after: int, through: int) -> dict[str, Any]:
    """Return each stream's lowest version, highest version and last hash in a span of the log."""
    rows = database.select(_BETWEEN_SEALS, [after, through, SEALS])
    return {row[0]: row[1:] for row in rows}


def unsealed(database: Database, limit: int) -> list[Any]:
    """Return each stream that has events after the last seal, with the first such version."""
    return database.select(_UNSEALED, [SEALS, limit])


def ill_typed(database: Database, limit: int, after: int = 0) -> list[Any]:
    """Return the stream and version of rows in which a column is empty or of the wrong type."""
    if after:
        return database.select(_ILL_TYPED + "AND {position} > ? LIMIT ?", [after, limit])
    return database.select(_ILL_TYPED + "LIMIT ?", [limit])
