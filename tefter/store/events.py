"""The stored format: streams, the ledger's own events, and the hash chain. See docs/format.md.

An event's state is its 32-byte hash followed by its JSON. Names, tags and defaults never change.
"""

from collections.abc import Callable
from datetime import date
from functools import cache
from typing import Any

import msgspec
from msgspec import Struct

from domain.calendar import Instant
from domain.events.facts import Activated, AnyFact, Opened, Switched
from domain.money import Money
from domain.prices.root_cause import RootCause
from tefter.store.stored_messages import StoredMessage

FORMAT = 3
HASH_BYTES = 32
NO_HASH = bytes(HASH_BYTES)

# A line's stream is named by its number, so all of those sort before these.
LINES_END = ":"
# Conditions in SQL. Their topics are spelled out, or a query could not use a partial index on one.
# With IN, SQLite would build a table of them for every insert.
SETS_A_TARIFF = "({})".format(
    " OR ".join(
        f"topic = '{kind.__struct_config__.tag}/{each}'"
        for kind in (Activated, Opened, Switched)
        for each in (1, 2)
    )
)
CREDITS_OR_CORRECTS = "({})".format(
    " OR ".join(f"topic = '{tag}/2'" for tag in ("credit", "reversal", "void", "withdrawn"))
)
BOOKED = "booked "
COMPLAINT, COMPLAINTS_END = "complaint ", "complaint!"
LEDGER = "ledger"
SEALS = "seals"
STREAMS_END = "\U0010ffff"


class Event(Struct, frozen=True, kw_only=True, omit_defaults=True, tag_field="event"):
    recorded: int = 0
    seq: int = 0


class Linked(Event, frozen=True, kw_only=True, tag="linked"):
    """On a number's stream: a `renumber` on this other number's stream names it."""

    number: str


class Repeated(Event, frozen=True, kw_only=True, tag="repeated"):
    """On a number's stream: this file gave records that the line already held.

    They stand as long as either file does.
    """

    file: str
    facts: tuple[int, ...] = ()  # the `seq` of each
    rows: tuple[int, ...] = ()  # where this file has them
    start: Opened | None = None  # from --tariff, for when the line's earlier start is taken back


class Withdrawn(Event, frozen=True, kw_only=True, tag="withdrawn"):
    """On a line's, a booked or a complaint's stream: an undo has taken back these events of it."""

    spans: tuple[tuple[int, int], ...]  # the first and last `seq` of each


class Sealed(Event, frozen=True, kw_only=True, tag="sealed"):
    """Ends each transaction, with the first and last version and last hash of each stream in it."""

    streams: dict[str, tuple[int, int, str]]


class LedgerCreated(Event, frozen=True, kw_only=True, tag="created"):
    format: int
    version: str
    copied_from: str | None = None  # the digest of the ledger of which this is a part


class SourceFile(Struct, frozen=True, omit_defaults=True):
    name: str
    sha256: str
    size: int
    line: str | None = None  # given for rows that name none
    skipped: int = 0  # bad rows that were left out
    doubts: tuple[str, ...] = ()  # the reader's warnings that may change a verdict
    reading: str = ""  # a digest of the options that it was read with
    question: str = ""  # if it is no file but a person's answer: the key of the line's question
    denies: bool = False  # that answer was no
    doubt_messages: tuple[StoredMessage, ...] = ()  # `doubts` as values, since format 3
    asked: tuple[tuple[str, str], ...] = ()  # `question` as it was put, in each language
    period: tuple[int, int] | None = None  # the first and last day that it says it covers


def is_read_alike(earlier: SourceFile, later: SourceFile) -> bool:
    """Format 1 did not keep the options, so there the content and the line decide."""
    is_same = (earlier.sha256, earlier.line) == (later.sha256, later.line)
    return is_same and earlier.reading in ("", later.reading)


class ImportStarted(Event, frozen=True, kw_only=True, tag="import_started"):
    files: tuple[SourceFile, ...]


class ImportFinished(Event, frozen=True, kw_only=True, tag="import_finished"):
    files: tuple[SourceFile, ...]


class StoredPrices(Struct, frozen=True):
    file: str
    basis: str
    text: str


class PricesAdded(Event, frozen=True, kw_only=True, tag="prices_added"):
    prices: StoredPrices


class CloseBegun(Event, frozen=True, kw_only=True, tag="close_begun"):
    """With all that was given for that run only, so that `verify` can replay as it did."""

    through: int
    version: str
    readings: dict[str, str]
    prices: tuple[StoredPrices, ...]
    tariff: str | None = None
    balance: int | None = None
    plan: str | None = None


class CauseConfirmed(Event, frozen=True, kw_only=True, tag="cause_confirmed"):
    cause: RootCause
    summary: str  # in English


class Undone(Event, frozen=True, kw_only=True, tag="undone"):
    action: int  # the seal with which what is taken back began
    own_event: int = 0  # its own event on this stream, if it has one
    files: tuple[str, ...] = ()  # of an import


LedgerEvent = (
    LedgerCreated
    | ImportStarted
    | ImportFinished
    | PricesAdded
    | CauseConfirmed
    | CloseBegun
    | Undone
)


# On a complaint's stream


class RunOptions(Struct, frozen=True, omit_defaults=True):
    """What was given for one run only, so that the line can be judged in the same way again."""

    prices: tuple[StoredPrices, ...] = ()
    readings: dict[str, str] = {}
    tariff: str | None = None
    balance: Money | None = None
    plan: str | None = None
    infers: bool = False
    whole: bool = False
    denied: tuple[str, ...] = ()


class Subject(Struct, frozen=True):
    """A record that was complained of. Its time finds it if a fuller version is imported."""

    name: str  # its id, or else its reference
    at: Instant


class Judged(Event, frozen=True, kw_only=True):
    """A step at which the line was reconciled. The register is listed from these figures."""

    day: date
    by: str | None = None
    amount: Money  # owed on the complaint, before the credits that name it
    checked: bool = True  # false if none of the operator's figures could be checked
    streams: dict[str, int]  # each of the line's numbers, with how many events it then had
    options: RunOptions = RunOptions()


class ComplaintReceived(Judged, frozen=True, kw_only=True, tag="complaint_received"):
    line: str
    due: date
    about: tuple[Subject, ...] = ()
    start: Instant | None = None
    end: Instant | None = None
    note: str | None = None


class ComplaintAnswered(Judged, frozen=True, kw_only=True, tag="complaint_answered"):
    """Its points follow it, in the same transaction."""

    digest: str  # of the ledger that it was judged on
    overcharged: Money  # before any refund
    why: str | None = None


class PointDecided(Event, frozen=True, kw_only=True):
    kind: str  # of difference, contestable point or question; "record" for one with no fault
    at: Instant
    until: Instant | None = None
    label: str | None = None  # a question's key, or a record's name
    amount: Money | None = None
    clause: str | None = None
    proved: bool = False  # the terms decide it, and not the officer
    by: str | None = None
    why: str | None = None


class PointUpheld(PointDecided, frozen=True, kw_only=True, tag="point_upheld"): ...


class PointRejected(PointDecided, frozen=True, kw_only=True, tag="point_rejected"): ...


ComplaintEvent = ComplaintReceived | ComplaintAnswered | PointUpheld | PointRejected

_SINCE_FORMAT_3 = ("cause_confirmed", "upheld", "complaint_", "point_")

encode = msgspec.json.Encoder().encode


@cache
def topic_of(kind: type[Struct]) -> str:
    """A seal names the ledger's format. Others keep their topics, which indexes are built on."""
    tag = str(kind.__struct_config__.tag)
    return f"{tag}/{FORMAT if kind is Sealed else 3 if tag.startswith(_SINCE_FORMAT_3) else 2}"


def decoder_for(stream: str) -> Callable[[bytes], Any]:
    if stream < LINES_END:
        return line_decoder().decode
    kind = next((each for each in (BOOKED, COMPLAINT) if stream.startswith(each)), stream)
    return _other_decoder(kind).decode


@cache
def line_decoder() -> "msgspec.json.Decoder[Any]":
    return msgspec.json.Decoder(AnyFact | Linked | Repeated | Withdrawn)


@cache
def _other_decoder(stream: str) -> "msgspec.json.Decoder[Any]":
    if stream == BOOKED:
        from projections.booking import Booked, LineClosed, Reversed

        return msgspec.json.Decoder(Booked | LineClosed | Reversed | Withdrawn)
    if stream == COMPLAINT:
        return msgspec.json.Decoder(ComplaintEvent | Withdrawn)
    return msgspec.json.Decoder(Sealed if stream == SEALS else LedgerEvent)
