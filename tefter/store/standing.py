"""What still stands of a stream: what no undo has taken back, with each record counted once."""

from collections.abc import Iterable, Sequence
from itertools import groupby
from typing import Any

from msgspec.structs import replace

from domain.events.facts import Fact, Started, Voided
from domain.events.references import named_by_voids, references
from domain.events.versions import disagreements, fullest
from domain.line.implied_starts import is_needed
from tefter.store.events import (
    ImportFinished,
    ImportStarted,
    LedgerEvent,
    Repeated,
    Undone,
    Withdrawn,
)


def withdrawal_of(seqs: Iterable[int]) -> Withdrawn:
    runs = groupby(enumerate(sorted(seqs)), lambda pair: pair[1] - pair[0])
    spans = ([seq for _, seq in run] for _, run in runs)
    return Withdrawn(spans=tuple((span[0], span[-1]) for span in spans))


def not_withdrawn(events: Sequence[Any]) -> list[Any]:
    spans = (span for each in events if type(each) is Withdrawn for span in each.spans)
    gone = {seq for first, last in spans for seq in range(first, last + 1)}
    return [each for each in events if each.seq not in gone and type(each) is not Withdrawn]


def standing_versions(events: Sequence[Any]) -> list[Fact]:
    """Return a number's facts that some file or entry still gives, in the order recorded."""
    kept = not_withdrawn(events)
    facts = {each.seq: each for each in kept if isinstance(each, Fact)}
    if len(kept) == len(events):
        return list(facts.values())
    stored = {each.seq: each for each in events}
    for repeated in (each for each in kept if type(each) is Repeated):
        _restore(facts, repeated, stored)
    return [facts[seq] for seq in sorted(facts)]


def _restore(facts: dict[int, Fact], repeated: Repeated, stored: dict[int, Any]) -> None:
    """What was taken back with one file stands all the same if a later file gave it too."""
    for seq, row in zip(repeated.facts, repeated.rows, strict=True):
        if seq not in facts:
            facts[seq] = replace(stored[seq], file=repeated.file, row=row)
    if start := repeated.start:
        earlier = [f for f in facts.values() if isinstance(f, Started) and f.seq < repeated.seq]
        if is_needed(start, sorted(earlier, key=lambda fact: fact.seq)):
            facts[repeated.seq] = replace(start, seq=repeated.seq, recorded=repeated.recorded)


def standing_facts(events: Sequence[Any]) -> list[Fact]:
    """Return one fact for each record. A void cancels the record, whichever version it named."""
    versions = standing_versions(events)
    if not any(each.same_as for each in versions):
        return versions
    records: dict[int, list[Fact]] = {}
    targets: dict[int, int] = {}  # the record that each void cancels
    for are_voids, run in groupby(versions, lambda each: isinstance(each, Voided)):
        facts = list(run)
        if are_voids:
            targets = _cancelled_by(facts, records) | targets
        for fact in facts:
            key = fact.same_as or fact.seq
            if key in targets.values() and any(disagreements(fact, e) for e in records[key]):
                key = fact.seq  # the correction of a voided record
            records.setdefault(key, []).append(fact)
    return _with_voids_renamed(records, targets)


def _cancelled_by(voids: list[Fact], records: dict[int, list[Fact]]) -> dict[int, int]:
    keys = {own[0].seq: key for key, own in records.items()}
    named = named_by_voids([*_counted(records), *voids])
    return {void.seq: keys[seq] for void, seq in named if seq}


def _counted(records: dict[int, list[Fact]]) -> list[Fact]:
    return [own[0] if len(own) == 1 else fullest(own) for own in records.values()]


def _with_voids_renamed(records: dict[int, list[Fact]], targets: dict[int, int]) -> list[Fact]:
    counted = dict(zip(records, _counted(records), strict=True))
    names = references(counted.values()) if targets else {}
    for void, key in targets.items():
        counted[void] = replace(counted[void], ref=counted[key].id or names[counted[key].seq])
    return list(counted.values())


def standing_ledger_events(events: Sequence[LedgerEvent]) -> list[LedgerEvent]:
    """Return the ledger's own events without those taken back, and imports without such files."""
    standing: dict[int, LedgerEvent] = {}
    for event in events:
        if not isinstance(event, Undone):
            standing[event.seq] = event
        elif isinstance(begun := standing.pop(event.own_event, None), ImportStarted):
            files = tuple(each for each in begun.files if each.name not in event.files)
            standing[begun.seq] = replace(begun, files=files)
    found = (standing[seq] for seq in sorted(standing))
    return [e for e in found if not isinstance(e, ImportStarted | ImportFinished) or e.files]
