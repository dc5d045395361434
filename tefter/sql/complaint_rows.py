"""The register's rows of the tables. They are made anew for each query that names them."""

from collections.abc import Iterator
from datetime import date

from domain.calendar import Instant, local
from domain.money import to_km
from projections.audit.sql_rows import Row
from tefter.access import LedgerAccess
from tefter.complaints.aggregate import Complaint
from tefter.complaints.register import Register
from tefter.complaints.reports import ComplaintEntry
from tefter.complaints.repository import all_complaints
from tefter.periods import When
from tefter.store.events import PointUpheld


def complaint_rows(
    access: LedgerAccess, known_at: When, line: str | None, at: Instant | None
) -> dict[str, list[Row]]:
    day = local(at).date() if at else None
    entries = Register(access).list(at=day, line=line, settled=True, known_at=known_at)
    held = {each.number: each for each in all_complaints(access.listed_view(known_at, quiet=True))}
    complaints = [(each, held[each.id]) for each in entries if each.id in held]
    return {
        "complaints": [_complaint(*each) for each in complaints],
        "complaint_points": [row for _, each in complaints for row in _points(each, day)],
    }


def _complaint(entry: ComplaintEntry, complaint: Complaint) -> Row:
    return {
        "line": entry.line,
        "id": entry.id,
        "received": entry.received.isoformat(),
        "due": entry.due.isoformat(),
        "answered": entry.answered.isoformat() if entry.answered else None,
        "status": entry.status,
        "overdue": entry.overdue,
        "owed": entry.owed if entry.checked else None,
        "current": entry.current,
        "received_by": complaint.receipt.by,
        "answered_by": entry.by if entry.answered else None,
        "note": complaint.receipt.note,
    }


def _points(complaint: Complaint, day: date | None) -> Iterator[Row]:
    for answer in complaint.answers_by(day):
        for point in answer.points:
            yield {
                "line": complaint.receipt.line,
                "complaint": complaint.number,
                "answered": answer.given.day.isoformat(),
                "decision": "upheld" if isinstance(point, PointUpheld) else "rejected",
                "kind": point.kind,
                "at": local(point.at),
                "amount": None if point.amount is None else to_km(point.amount),
                "clause": point.clause,
                "proved": point.proved,
                "decided_by": point.by,
                "why": point.why,
            }
