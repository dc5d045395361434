"""The tamper checks: each stream against its hash chain, and the log against its seals."""

from collections.abc import Iterator
from typing import Any

from msgspec import DecodeError

from domain.events.facts import Fact
from domain.translation import tr
from tefter.integrity.closed_books import described
from tefter.integrity.integrity_reports import LISTED, Problem
from tefter.store import events, raw_rows
from tefter.store.application import Head, Store
from tefter.store.database import LATEST
from tefter.store.events import BOOKED, HASH_BYTES, LINES_END, SEALS
from tefter.store.links import link


def problem(kind: str, stream: str, event: object, detail: str) -> Problem:
    name = str(stream).removeprefix(BOOKED).partition(" ")[0]
    line = name if name < LINES_END else None
    return Problem(kind, line, str(stream), event if isinstance(event, int) else None, detail)


def check_stream(
    store: Store, stream: str, position: int, known: int = 0
) -> tuple[int, list[Problem]]:
    """How many events it has after the first `known`, and what is wrong with them."""
    found: list[Problem] = []
    _, previous, latest = store.event_at(stream, known) if known else Head()
    count, expected = 0, known + 1
    rows = raw_rows.of_stream(store.database, stream, position, known or -LATEST)
    for version, topic, state, place in rows:
        count, state = count + 1, state or b""
        digest, body = state[:HASH_BYTES], state[HASH_BYTES:]
        if not isinstance(version, int) or version < expected:
            found.append(
                problem(
                    "inserted",
                    stream,
                    version,
                    tr("{stream} has no place in the chain", stream=_named(stream, body)),
                )
            )
            continue
        if version > expected:
            found.append(_removed(stream, expected, version - 1))
        if digest != link(previous, stream, version, topic, body):
            if broken := _broken(
                stream,
                version,
                body,
                follows_fault=version > expected or _was_moved(found, version - 1),
            ):
                found.append(broken)
        elif place < latest:
            detail = tr(
                "{stream} is earlier in the log than the event before it",
                stream=_named(stream, body),
            )
            found.append(problem("moved", stream, version, detail))
        expected, previous, latest = version + 1, digest, place
    return count, found[:LISTED]


def _was_moved(found: list[Problem], version: int) -> bool:
    return bool(found) and (found[-1].kind, found[-1].event) == ("moved", version)


def _broken(stream: str, version: int, body: bytes, *, follows_fault: bool) -> Problem | None:
    """After a gap or a stray event, the hash that this one follows is not to be had."""
    event, name = _decoded(stream, body), _named(stream, body)
    if isinstance(event, Fact) and event.line != stream:
        return problem(
            "moved",
            stream,
            version,
            tr("{name} was recorded on {line}", name=name, line=event.line),
        )
    if event is not None and event.seq != version:
        return problem(
            "moved",
            stream,
            version,
            tr("{name} was recorded as event {seq}", name=name, seq=event.seq),
        )
    if follows_fault and event is not None:
        return None
    return problem("changed", stream, version, tr("{name} does not match its hash", name=name))


def _decoded(stream: str, body: bytes) -> Any:
    try:
        return events.decoder_for(stream)(body)
    except (DecodeError, ValueError, RecursionError):
        return None


def _named(stream: str, body: bytes) -> str:
    event = _decoded(stream, body)
    if event is None:
        return tr("an unreadable event")
    try:
        return tr("the {fact}", fact=described(event))
    except (AttributeError, OverflowError, ValueError, OSError):
        return tr('the "{name}" event', name=event.__struct_config__.tag)


def _removed(stream: str, first: int, last: int) -> Problem:
    if first == last:
        return problem("removed", stream, first, tr("event {last} cannot be found", last=last))
    return problem(
        "removed",
        stream,
        first,
        tr("events {first} to {last} cannot be found", first=first, last=last),
    )


def check_columns(store: Store, after: int = 0) -> Iterator[Problem]:
    """A row with an empty column, or one of another type, can slip past every ordered read."""
    for stream, version in raw_rows.ill_typed(store.database, LISTED, after):
        yield problem(
            "changed", stream, version, tr("a column of an event is empty or of another type")
        )


def check_seals(store: Store, position: int, known: int = 0) -> Iterator[Problem]:
    """Between one seal and the next lies just what the later one lists."""
    start, expected = store.position_of_seal(known) if known else -LATEST, known + 1
    rows = raw_rows.of_stream(store.database, SEALS, position, known or -LATEST)
    for version, _, state, place in rows:
        seal = _decoded(SEALS, (state or b"")[HASH_BYTES:])
        # A seal that is missing or unreadable is found by its own chain.
        if seal is not None:
            found = _against_seal(seal, raw_rows.written_between(store.database, start, place))
            yield from (each for each in found if version == expected or each.kind != "inserted")
        start, expected = place, version + 1 if isinstance(version, int) else expected
    for stream, first in raw_rows.unsealed(store.database, LISTED):
        detail = tr("no seal covers it: it was put in by other means, or the last seal was removed")
        yield problem("inserted", stream, first, detail)


def _against_seal(seal: events.Sealed, written: dict[str, Any]) -> Iterator[Problem]:
    unlisted = tr("seal {seq} does not list it", seq=seal.seq)
    for stream, (first, last, digest) in seal.streams.items():
        if stream not in written:
            yield _removed(stream, first, last)
            continue
        lowest, highest, found = written.pop(stream)
        if not isinstance(lowest, int) or not isinstance(highest, int):
            yield problem("changed", stream, first, tr("it or a later event has lost its place"))
            continue
        if lowest != first:
            gone = _removed(stream, first, lowest - 1)
            yield gone if lowest > first else problem("inserted", stream, lowest, unlisted)
        if highest != last:
            gone = _removed(stream, highest + 1, last)
            yield gone if highest < last else problem("inserted", stream, last + 1, unlisted)
        elif (found or b"").hex() != digest:
            detail = tr(
                "it or an event before it was rewritten: seal {seq} has another hash", seq=seal.seq
            )
            yield problem("changed", stream, last, detail)
    for stream, (lowest, _, _) in written.items():
        yield problem("inserted", stream, lowest, unlisted)
