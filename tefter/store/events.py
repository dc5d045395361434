"""The stored format: streams, the ledger's own events, and the hash chain. See docs/format.md.

An event's state is its 32-byte hash followed by its JSON. Names, tags and defaults never change.
"""

from collections.abc import Callable
from functools import cache
from typing import Any

import msgspec
from msgspec import Struct

from domain.events.facts import Activated, AnyFact, Opened, Switched
from tefter.store.stored_messages import StoredMessage

FORMAT = 2
HASH_BYTES = 32
NO_HASH = bytes(HASH_BYTES)

# A line's stream is named by its number, so all of those sort before these.
LINES_END = ":"
# A condition in SQL. Its topics are spelled out, or a query could not use the partial index on it.
# With IN, SQLite would build a table of them for every insert.
SETS_A_TARIFF = "({})".format(
    " OR ".join(
        f"topic = '{kind.__struct_config__.tag}/{each}'"
        for kind in (Activated, Opened, Switched)
        for each in range(1, FORMAT + 1)
    )
)
BOOKED = "booked "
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
    """On a number's stream or its booked one: an undo has taken back these events of it."""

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


class Undone(Event, frozen=True, kw_only=True, tag="undone"):
    action: int  # the seal with which what is taken back began
    own_event: int = 0  # its own event on this stream, if it has one
    files: tuple[str, ...] = ()  # of an import


LedgerEvent = LedgerCreated | ImportStarted | ImportFinished | PricesAdded | CloseBegun | Undone

encode = msgspec.json.Encoder().encode


@cache
def topic_of(kind: type[Struct]) -> str:
    return f"{kind.__struct_config__.tag}/{FORMAT}"


def decoder_for(stream: str) -> Callable[[bytes], Any]:
    if stream < LINES_END:
        return line_decoder().decode
    return _other_decoder(BOOKED if stream.startswith(BOOKED) else stream).decode


@cache
def line_decoder() -> "msgspec.json.Decoder[Any]":
    return msgspec.json.Decoder(AnyFact | Linked | Repeated | Withdrawn)


@cache
def _other_decoder(stream: str) -> "msgspec.json.Decoder[Any]":
    if stream == BOOKED:
        from projections.booking import Booked, LineClosed, Reversed

        return msgspec.json.Decoder(Booked | LineClosed | Reversed | Withdrawn)
    return msgspec.json.Decoder(Sealed if stream == SEALS else LedgerEvent)
