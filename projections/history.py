"""A line's history: every fact and outcome in order, with the balance and allowances after each."""

from collections import Counter
from collections.abc import Iterator
from datetime import datetime
from decimal import Decimal
from hashlib import sha256
from heapq import merge
from operator import attrgetter

from attrs import evolve, frozen

from domain.calendar import NEVER, Instant, local
from domain.events import facts as kinds
from domain.events.enums import Event, Kind
from domain.events.facts import Fact
from domain.events.outcomes import Outcome
from domain.events.trace import Entry
from domain.money import Money, plain_km, to_km
from domain.replay import Run
from projections.booking import Booked, Books, are_booked, as_booked, matched, own_books
from projections.caveats import caveats
from projections.summary import AllowanceLeft, allowance_left
from projections.wording import Language
from projections.wording.describing import describe
from projections.wording.fact_words import note_on


@frozen(kw_only=True)
class HistoryEntry:
    at: datetime
    # A fact is recorded or voided. An outcome is booked or provisional; or superseded, when a close
    # booked it and the facts no longer give it.
    state: str
    event: str
    kind: str | None = None
    description: str
    change: Decimal | None = None  # in the balance
    charged: Decimal | None = None  # the operator's own figure
    balance: Decimal | None = None  # None for what has no part in the replay
    left: AllowanceLeft | None = None
    clause: str | None = None
    basis: str | None = None
    reference: str | None = None  # `explain` takes any; `void` takes a fact's
    cause: str | None = None  # the reference of the fact that an outcome is part of
    id: str | None = None
    source: str | None = None
    note: str | None = None


@frozen
class History:
    line: str
    balance_known: bool  # if not, balances are the change since the first record
    opening_balance: Decimal  # before the first entry
    closing_balance: Decimal
    booked_through: datetime | None
    entries: tuple[HistoryEntry, ...]
    caveats: tuple[str, ...]

    @property
    def rows(self) -> list[HistoryEntry]:
        """The entries as people read them, with a fact and its own charge as one."""
        return list(with_own_charges(self.entries))


def history(
    run: Run, books: Books, words: Language, start: Instant | None, end: Instant | None
) -> History:
    first, last = start or 0, NEVER if end is None else end
    entries, books = run.trace.entries, own_books(books, run)
    aside = sorted(_set_aside(run, books, words, first, last), key=attrgetter("at"))
    rows = merge(
        _replayed(run, books, words, first, last), aside, key=lambda row: row.at.timestamp()
    )
    return History(
        run.line.number,
        run.line.balance_known,
        to_km(next((each.balance for each in reversed(entries) if each.at < first), 0)),
        to_km(run.line.balance),
        None if books.through is None else local(books.through),
        tuple(rows),
        tuple(caveats(run.line)),
    )


def outcome_references(outcomes: list[Outcome]) -> dict[int, str]:
    """By each outcome's identity. Made from when and what, so other facts seldom change one."""
    found: dict[int, str] = {}
    seen: Counter[str] = Counter()
    for outcome in outcomes:
        what = f"{outcome.at} {outcome.event} {outcome.kind} {outcome.item}"
        stem = "o" + sha256(what.encode()).hexdigest()[:10]
        seen[stem] += 1
        found[id(outcome)] = stem if seen[stem] == 1 else f"{stem}-{seen[stem]}"
    return found


def _replayed(
    run: Run, books: Books, words: Language, first: Instant, last: Instant
) -> Iterator[HistoryEntry]:
    outcomes = run.trace.outcomes
    booked = dict(zip(map(id, outcomes), are_booked(outcomes, books.in_force), strict=True))
    references, before = outcome_references(outcomes), 0
    for entry in _listed(run):
        change, before, item = entry.balance - before, entry.balance, entry.item
        if not first <= entry.at <= last:
            continue
        if isinstance(item, Fact):
            yield _fact(run, item, words, "recorded", entry, change)
        else:
            state = "booked" if booked[id(item)] else "provisional"
            yield _outcome(run, item, words, state, entry, change, references[id(item)])


def _listed(run: Run) -> list[Entry]:
    """A `charge` fact is listed as its outcome, unless it came to nothing."""
    charges = [each for each in run.trace.outcomes if each.kind == Kind.OTHER]
    made = {charge.causes[0] for charge in charges}
    return [
        entry
        for entry in run.trace.entries
        if not (isinstance(entry.item, kinds.Charged) and entry.item.seq in made)
    ]


def _fact(
    run: Run, fact: Fact, words: Language, state: str, entry: Entry | None = None, change: Money = 0
) -> HistoryEntry:
    rating = run.trace.ratings.get(fact.seq)
    return HistoryEntry(
        at=local(fact.at),
        state=state,
        event=fact.event,
        description=describe(fact, words),
        change=to_km(change) if change else None,
        charged=None if fact.charged is None else plain_km(fact.charged),
        balance=entry and to_km(entry.balance),
        left=entry and allowance_left(entry.left),
        clause=rating.clause if rating else None,
        basis=rating.basis if rating else None,
        reference=run.timeline.references.get(fact.seq),
        id=fact.id,
        source=fact.source,
        note=fact.note,
    )


def _outcome(
    run: Run, outcome: Outcome, words: Language, state: str, entry: Entry, change: Money, ref: str
) -> HistoryEntry:
    cause = run.timeline.by_seq.get(outcome.causes[0]) if outcome.own else None
    cause_ref = run.timeline.references.get(cause.seq) if cause else None
    stands_for = cause if isinstance(cause, kinds.Charged) and outcome.kind == Kind.OTHER else None
    charged = stands_for.charged if stands_for else None
    return HistoryEntry(
        at=local(outcome.at),
        state=state,
        event=outcome.event,
        kind=outcome.kind,
        description=describe(outcome, words) + note_on(stands_for, words),
        change=to_km(change) if change else None,
        charged=None if charged is None else plain_km(charged),
        balance=to_km(entry.balance),
        left=allowance_left(entry.left),
        clause=outcome.clause,
        basis="unknown" if outcome.kind == Kind.UNPRICED else outcome.basis,
        reference=cause_ref if stands_for else ref,
        cause=cause_ref,
        id=stands_for.id if stands_for else None,
        source=cause.source if cause else None,
    )


def _set_aside(
    run: Run, books: Books, words: Language, first: Instant, last: Instant
) -> Iterator[HistoryEntry]:
    """Voids, what they cancel, and bookings that the replay no longer gives."""
    timeline = run.timeline
    for fact in timeline.recorded if kinds.Voided in timeline.kinds else ():
        if first <= fact.at <= last and fact.seq in timeline.voided:
            yield _fact(run, fact, words, "voided")
        elif first <= fact.at <= last and isinstance(fact, kinds.Voided):
            yield _fact(run, fact, words, "recorded")
    if in_force := [each for each in books.in_force if first <= each.at <= run.line.now]:
        given = matched(in_force, map(as_booked, run.trace.outcomes))
        yield from (
            _superseded(b, words) for b, kept in zip(in_force, given, strict=True) if not kept
        )


def _superseded(booking: Booked, words: Language) -> HistoryEntry:
    kind = Kind(booking.kind) if booking.kind else None
    outcome = Outcome(booking.at, Event(booking.outcome), kind, booking.amount, item=booking.item)
    amount = f": {words.money(booking.amount)}" if booking.outcome == Event.CHARGE else ""
    return HistoryEntry(
        at=local(booking.at),
        state="superseded",
        event=booking.outcome,
        kind=booking.kind,
        description=describe(outcome, words) + amount,
        clause=booking.clause,
        basis=booking.basis,
    )


def with_own_charges(entries: tuple[HistoryEntry, ...]) -> Iterator[HistoryEntry]:
    """As people read a statement: a call, a message or a data record on one row with its charge."""
    waiting: HistoryEntry | None = None
    for entry in entries:
        if waiting and entry.event == Event.CHARGE and _is_charge_for(entry, waiting):
            yield evolve(
                waiting, state=entry.state, change=entry.change, balance=entry.balance,
                clause=entry.clause, basis=entry.basis,
            )  # fmt: skip
            waiting = None
            continue
        if waiting:
            yield waiting
        waiting = entry
    if waiting:
        yield waiting


def _is_charge_for(charge: HistoryEntry, record: HistoryEntry) -> bool:
    same = charge.cause == record.reference and charge.at == record.at
    return same and charge.kind == record.event
