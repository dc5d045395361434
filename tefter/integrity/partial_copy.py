"""A new ledger of one subscriber, or of all but one, as data protection asks.

Only what stands is copied, since a file that was taken back may have held anybody's records.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import closing
from functools import partial
from itertools import chain
from typing import Any

from msgspec.structs import replace

from domain.errors import InputError
from domain.events.facts import Fact, Renumbered, Started, Transferred, Voided
from domain.events.references import named_by_voids, references
from domain.line.timeline import Timeline
from domain.replay import subscription_at, subscriptions
from domain.translation import tr
from projections.booking import LineClosed, Reversed
from tefter.access import LedgerAccess
from tefter.complaints.aggregate import Complaint
from tefter.complaints.repository import all_complaints
from tefter.importing.appending import BATCH_ROWS, add_facts
from tefter.integrity.integrity_reports import CopyReport
from tefter.sql.query_run import drop
from tefter.store import events
from tefter.store.application import Batch, Store
from tefter.store.events import LEDGER, LINES_END, ComplaintReceived
from tefter.store.standing import not_withdrawn
from tefter.version import __version__
from tefter.view import Moment, View, booked_stream

_TEXTS = ("to", "giver", "text", "note", "file", "id", "ref", "label")
_REMARKS = ("note", "why", "label")
_SETTINGS = events.PricesAdded | events.CauseConfirmed | events.CloseBegun
_PREFIX = len("+38765")  # it gives the network, and so the price of a call to the number


def copy_part(
    access: LedgerAccess, destination: str, line: str | None, without: str | None
) -> CopyReport:
    if line is not None and without is not None:
        raise InputError(tr("Give either --line or --without."))
    view = access.listed_view()
    part = _Part(view, line or without or "", keeps_subscriber=line is not None)
    with closing(Store.open(destination, create=True, empty=True)) as target:
        label = target.database.label
        if not target.is_empty():
            raise InputError(
                tr(
                    "{ledger} already holds a ledger. Name a new file or an empty database.",
                    ledger=label,
                )
            )
        count, digest = target.fill(part.batches()), Moment.latest(target).digest
    if without is not None:
        drop(view, access.warn)
    return CopyReport(
        destination=label, events=count, digest=digest, copied_from=view.moment.digest
    )


class _Part:
    def __init__(self, view: View, line: str, *, keeps_subscriber: bool) -> None:
        self._view, self._keeps = view, keeps_subscriber
        self._named = view.timelines_named(line)[-1]
        self._own = _subscribers_facts(self._named, view)
        numbers = {f.to if isinstance(f, Renumbered) else f.line for f in self._own}
        numbers |= {self._named.number}
        self._numbers = numbers
        self._mask = _Mask(() if keeps_subscriber else numbers)
        self._files: set[str] = set()
        self._numbers = numbers
        self._settings = {e.seq: e for e in view.ledger_events if isinstance(e, _SETTINGS)}

    def batches(self) -> Iterator[Batch]:
        batch, view = Batch(None), self._view
        digest = view.moment.digest
        created = events.LedgerCreated(
            format=events.FORMAT, version=__version__, copied_from=digest,
            recorded=view.ledger_events[0].recorded,
        )  # fmt: skip
        batch.add(LEDGER, [created])
        yield batch
        head, batch = batch.heads[LEDGER], Batch(None)
        steps = chain(
            (partial(self._add_lines, group=group) for group in self._groups()),
            (partial(self._add_complaint, complaint=each) for each in all_complaints(view)),
        )
        for add_to in steps:
            add_to(batch)
            if len(batch.rows) >= BATCH_ROWS:
                yield batch
                batch = Batch(None)
        batch.heads[LEDGER] = head
        batch.add(LEDGER, [*self._settings.values(), *self._imports()])
        batch.add(LEDGER, [events.ImportFinished(files=())])  # it marks the end of the copying
        yield batch

    def _groups(self) -> Iterator[list[Timeline]]:
        if self._keeps:
            yield [self._named]
            return
        for stream, _ in self._view.store.streams("", LINES_END, self._view.position):
            yield self._view.timelines_owned_by(stream)

    def _add_lines(self, batch: Batch, group: list[Timeline]) -> None:
        by_number: defaultdict[str, list[Fact]] = defaultdict(list)
        for timeline in group:
            facts = self._facts_to_copy(timeline)
            for fact in self._mask.facts(facts):
                by_number[fact.line].append(fact)
            if len(facts) == len(timeline.recorded) and timeline.generation == 1:
                batch.add(booked_stream(timeline), self._bookings(timeline))
        for number, facts in by_number.items():
            add_facts(batch, number, sorted(facts, key=lambda fact: fact.recorded))
            self._files.update(fact.file for fact in facts)

    def _facts_to_copy(self, timeline: Timeline) -> list[Fact]:
        if booked_stream(timeline) != booked_stream(self._named):
            return list(timeline.recorded)
        own = {fact.seq for fact in self._own}
        return [fact for fact in timeline.recorded if (fact.seq in own) == self._keeps]

    def _add_complaint(self, batch: Batch, complaint: Complaint) -> None:
        receipt = complaint.receipt
        if self._is_subscribers(receipt) != self._keeps:
            return
        about = tuple(replace(each, name=self._mask.text(each.name)) for each in receipt.about)
        steps = [each for answer in complaint.answers for each in (answer.given, *answer.points)]
        batch.add(complaint.id, map(self._mask.remarks, [replace(receipt, about=about), *steps]))

    def _is_subscribers(self, receipt: ComplaintReceived) -> bool:
        """An earlier holder of the number may have complained too."""
        if receipt.line not in self._numbers:
            return False
        subject = max((each.at for each in receipt.about), default=receipt.end)
        held = subscription_at(self._named, self._view.rules, subject)
        return any(fact in self._own for fact in held.recorded[:1])

    def _bookings(self, timeline: Timeline) -> Iterator[Any]:
        view = self._view
        entries = not_withdrawn(view.store.read(booked_stream(timeline), view.position))
        places = {entry.seq: place for place, entry in enumerate(entries, 1)}
        closes = {seq: place for place, seq in enumerate(self._settings, 2)}
        for entry in entries:
            if isinstance(entry, LineClosed):
                yield replace(entry, close=closes[entry.close], seal=0)
            elif isinstance(entry, Reversed):
                yield replace(entry, booking=places[entry.booking])
            else:
                yield replace(entry, item=entry.item and self._mask.text(entry.item))

    def _imports(self) -> Iterator[events.LedgerEvent]:
        """Yield the imports of the files that the copied facts cite, without a file's own words."""
        cited = self._files | {name.rpartition("[")[0] for name in self._files}
        for event in self._view.ledger_events:
            if isinstance(event, events.ImportStarted | events.ImportFinished):
                named = (
                    replace(
                        f, name=self._mask.text(f.name), line=None, doubts=(), doubt_messages=()
                    )
                    for f in event.files
                    if not f.question
                )
                kept = (*(file for file in named if file.name in cited), *self._replies(event))
                if kept:
                    yield replace(event, files=kept)

    def _replies(
        self, event: events.ImportStarted | events.ImportFinished
    ) -> Iterator[events.SourceFile]:
        """Yield the replies on the lines that are copied. One may be about a removed number."""
        for each in event.files:
            is_kept = each.question and (each.line in self._numbers) == self._keeps
            if is_kept and self._mask.text(each.name) == each.name:
                yield each


def _subscribers_facts(timeline: Timeline, view: View) -> list[Fact]:
    """Return the facts of the last subscription, and of earlier ones that name no other holder."""
    parts = subscriptions(timeline, view.rules)
    holders = [
        {f.holder for f in part.facts if isinstance(f, Started | Transferred) and f.holder}
        for part in parts
    ]
    own = (part for part, held in zip(parts, holders, strict=True) if held <= holders[-1])
    return [fact for part in own for fact in part.recorded]


class _Mask:
    """Hides a removed subscriber's numbers in the records of others, such as calls to them."""

    def __init__(self, numbers: Iterable[str]) -> None:
        self._patterns = [
            re.compile(f"({number[4:_PREFIX]})" + "".join(rf"[ /.-]?{d}" for d in number[_PREFIX:]))
            for number in numbers
        ]

    def text(self, text: str) -> str:
        for pattern in self._patterns:
            text = pattern.sub(lambda found: found[1] + re.sub(r"\d", "X", found[0][2:]), text)
        return text

    def remarks(self, event: Any) -> Any:
        """Hide them in what an officer wrote, and in the name of a question."""
        texts = {name: text for name in _REMARKS if (text := getattr(event, name, None))}
        return replace(event, **{name: self.text(text) for name, text in texts.items()})

    def facts(self, facts: list[Fact]) -> list[Fact]:
        masked = list(map(self._fact, facts)) if self._patterns else facts
        if masked == facts or Voided not in map(type, facts):
            return masked
        names = references(masked) | {fact.seq: fact.id for fact in masked if fact.id}
        refs = {void.seq: names[seq] for void, seq in named_by_voids(facts) if seq}
        return [replace(f, ref=refs[f.seq]) if f.seq in refs else f for f in masked]

    def _fact(self, fact: Fact) -> Fact:
        texts = {name: text for name in _TEXTS if (text := getattr(fact, name, None))}
        if isinstance(fact, Renumbered):
            del texts["to"]  # another line has had the number too
        masked = {name: self.text(text) for name, text in texts.items()}
        # A party whose last digits are hidden is stored as its first ones, as from a bill.
        masked |= {name: masked[name].rstrip("X") for name in masked.keys() & {"to", "giver"}}
        return replace(fact, **masked)
