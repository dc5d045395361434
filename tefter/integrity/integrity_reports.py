"""What `close`, `verify` and `copy` answer."""

from datetime import datetime
from decimal import Decimal

from attrs import frozen

from domain.calendar import local
from domain.money import to_km
from domain.translation import spoken, tr
from projections.booking import Booked
from projections.wording.codes import code_in_words

LISTED = 1_000  # a report counts all, and lists this many


@frozen
class Booking:
    at: datetime
    event: str
    kind: str | None
    item: str | None
    amount: Decimal | None
    clause: str | None

    @classmethod
    def of(cls, entry: Booked) -> "Booking":
        amount = None if entry.amount is None else to_km(entry.amount)
        return cls(local(entry.at), entry.outcome, entry.kind, entry.item, amount, entry.clause)

    def __str__(self) -> str:
        amount = None if self.amount is None else tr("{amount} KM", amount=self.amount)
        words = dict.fromkeys(
            [code_in_words(self.event), code_in_words(self.kind), self.item, amount]
        )
        return " ".join([spoken().format_field(self.at, "%Y-%m-%d %H:%M"), *filter(None, words)])


@frozen(kw_only=True)
class Correction:
    """What moved on one line in a time that was already closed."""

    line: str
    change: Decimal  # in its charges: positive is against the subscriber
    complete: bool  # false if `change` leaves out something that has or had no price
    why: tuple[str, ...]
    reversed: tuple[Booking, ...]
    booked: tuple[Booking, ...]


@frozen(kw_only=True)
class CloseReport:
    through: datetime
    lines: int
    booked: int
    reversed: int
    incomplete: int  # lines whose figures lack a price
    made_up: int  # lines with a booking that rests on the example prices
    corrected: int
    corrections: tuple[Correction, ...]  # the first 1,000
    digest: str


@frozen
class Problem:
    # changed, removed, inserted, moved, unguarded, digest, snapshot or stale
    kind: str
    line: str | None
    stream: str | None
    event: int | None  # its place in the stream, from 1
    detail: str


@frozen(kw_only=True)
class VerifyReport:
    ok: bool
    intact: bool  # no problem but stale bookings, which the next close corrects
    events: int
    lines: int
    bookings: int  # held against a replay
    unbooked: int  # outcomes that replay now gives in a closed time; the next close books them
    digest: str
    found: int
    problems: tuple[Problem, ...]  # the first 1,000
    since: str | None = None  # only what came after this digest was checked, and is counted


@frozen(kw_only=True)
class CopyReport:
    destination: str
    events: int
    digest: str
    copied_from: str | None = None  # the original's digest, if this is only a part of it
