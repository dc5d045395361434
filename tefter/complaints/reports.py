"""What the register says of its complaints. The field names are the JSON keys."""

from datetime import date, datetime
from decimal import Decimal

from attrs import frozen


@frozen(kw_only=True)
class ComplaintEntry:
    id: str
    line: str
    received: date
    due: date
    status: str  # open, answered, or settled: answered, and nothing is owed
    overdue: bool
    owed: Decimal
    answered: date | None
    by: str | None  # who took the last step
    checked: bool  # false if none of the operator's figures could be checked
    current: bool  # false if the line has changed since `owed` was worked out


@frozen(kw_only=True)
class PointDecided:
    decision: str  # upheld or rejected
    kind: str  # of difference, contestable point or question; "record" for one with no fault
    title: str
    at: datetime
    amount: Decimal | None
    clause: str | None
    proved: bool  # the terms decide it, and not the officer
    by: str | None
    why: str | None


@frozen(kw_only=True)
class AnswerGiven:
    at: date
    by: str | None
    why: str | None
    digest: str  # of the ledger that it was judged on
    recorded: datetime  # as `known_at`, it gives any other answer as it then was
    owed: Decimal  # before the credits that name the complaint
    points: tuple[PointDecided, ...]


@frozen(kw_only=True)
class OpenPoint:
    """What can only be contested or asked, until an answer upholds or rejects it by this `name`."""

    name: str
    kind: str
    title: str
    amount: Decimal | None


@frozen(kw_only=True)
class Refund:
    at: datetime
    amount: Decimal
    note: str | None


@frozen(kw_only=True)
class ComplaintReport:
    complaint: ComplaintEntry
    received_by: str | None
    note: str | None
    about: tuple[str, ...]  # the records that were complained of
    start: datetime | None
    end: datetime | None
    answers: tuple[AnswerGiven, ...]
    refunds: tuple[Refund, ...]
    faults: tuple[OpenPoint, ...]  # what the terms prove today, which an answer upholds by itself
    open_points: tuple[OpenPoint, ...]
    changed: str | None  # a sentence, if later facts have changed the verdict since the answer
