"""The case file's two timelines: what the records show, and what the terms would give.

A long one keeps every dispute and order, and sums up the usage.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime
from decimal import Decimal
from itertools import groupby
from typing import NamedTuple

from domain.events import facts
from domain.events.enums import Basis, Event, Kind
from domain.events.outcomes import Outcome
from domain.money import plain_km
from domain.replay import Run
from domain.translation import marked, tr
from projections.history import History, HistoryEntry, outcome_references
from projections.verdict.amounts import total
from projections.wording import Language

_LISTED_IN_FULL = 40
_DISPUTES_LISTED = 10
_USAGE = ("call", "sms", "mms", "data")
_OF_A_BILL = (Kind.FEE, Kind.MINIMUM, Kind.DISCOUNT, Kind.INSTALMENT, Kind.ROUNDING)
_NO_BEARING = (Event.NOTIFIED, Event.FORFEITED, Event.THROTTLE, Event.ALBUM_REMOVABLE)
# A replay tells these as if they had happened, and the complaint may be that they did not.
_WOULD_BE: dict[str, str] = {
    Event.RENEWED: marked("{item} would renew"),
    Event.LAPSED: marked("{item} would lapse for want of funds"),
    Event.LIMIT_REACHED: marked("The spend would reach the limit"),
    Event.SUSPENSION: marked("The line would be suspended"),
    Event.REACTIVATION: marked("The line would be restored"),
    Event.BILL: marked("The bill for {month} would come to this"),
}


class RecordRow(NamedTuple):
    at: datetime
    what: str
    charged: Decimal | None  # the operator's own figure
    due: Decimal | None  # by the terms
    clause: str | None = None
    source: str | None = None
    number: int | None = None  # of the difference
    unpriced: bool = False
    is_routine: bool = False
    is_usage: bool = False


class TermsRow(NamedTuple):
    at: datetime
    what: str
    amount: Decimal | None
    clause: str | None


class Timelines(NamedTuple):
    records: list[RecordRow]
    folded: bool  # some row stands for several records
    by_terms: list[TermsRow]


def timelines(
    run: Run,
    history: History,
    numbers: Mapping[str | None, int],
    billed: set[str],
    words: Language,
) -> Timelines:
    """`numbers` gives the number of each difference's cause, by its reference.

    Only the bills of the `billed` months are shown: the operator may never have sent the others.
    """
    issued = {bill.at for bill in run.line.bills if bill.period in billed}
    records = list(_records(run, history.entries, numbers))
    is_long = len(records) > _LISTED_IN_FULL
    shown = list(_folded(records, len(numbers), words)) if is_long else records
    return Timelines(shown, is_long, list(_by_terms(run, history.entries, issued, words)))


def _is_a_record(entry: HistoryEntry) -> bool:
    """A presumed fact has no reference, and a `charge` is listed as its outcome."""
    return (entry.reference or "").startswith("f")


def _records(
    run: Run, entries: Sequence[HistoryEntry], numbers: Mapping[str | None, int]
) -> Iterator[RecordRow]:
    costs: defaultdict[str | None, list[HistoryEntry]] = defaultdict(list)
    for entry in filter(_is_a_cost, entries):
        costs[entry.cause].append(entry)
    stated = _stated_amounts(run)
    for entry in filter(_is_a_record, entries):
        charged = stated.get(entry.reference, entry.charged)
        if entry.state == "voided":
            what = tr("Voided, and not counted: {what}", what=entry.description)
            yield RecordRow(entry.at, what, charged, None, source=entry.source)
        else:
            yield _row(entry, charged, costs[entry.reference], numbers.get(entry.reference))


def _row(
    entry: HistoryEntry, charged: Decimal | None, costs: list[HistoryEntry], number: int | None
) -> RecordRow:
    is_the_operators = any(each.basis == Basis.CHARGED for each in (entry, *costs))
    is_usage, due = entry.event in _USAGE, 0 - total(each.change for each in costs)
    return RecordRow(
        entry.at,
        entry.description,
        charged,
        due if due or is_usage else None,
        costs[0].clause if costs else entry.clause,
        entry.source,
        number,
        unpriced=is_the_operators or any(each.kind == Kind.UNPRICED for each in costs),
        is_routine=(is_usage or entry.event == "balance") and not entry.note,
        is_usage=is_usage,
    )


def _is_a_cost(entry: HistoryEntry) -> bool:
    return bool(entry.cause) and (entry.event == Event.CHARGE or entry.kind == Kind.UNPRICED)


def _stated_amounts(run: Run) -> dict[str | None, Decimal]:
    """Return the operator's figures that stand in a record's `amount`, by its reference."""
    timeline = run.timeline
    return {
        timeline.references.get(fact.seq): plain_km(fact.amount)
        for fact in timeline.beside_usage
        if isinstance(fact, facts.Charged | facts.BillClaimed)
    }


def _folded(rows: list[RecordRow], disputes: int, words: Language) -> Iterator[RecordRow]:
    """With many differences the annex lists them, and here they are part of the usage."""

    def month_of_routine(row: RecordRow) -> tuple[int, int] | None:
        stands_out = row.number and disputes <= _DISPUTES_LISTED
        return (row.at.year, row.at.month) if row.is_routine and not stands_out else None

    for month, group in groupby(rows, month_of_routine):
        run = list(group)
        usage = [each for each in run if each.is_usage]
        yield from run if month is None or len(usage) < 2 else [_sum(usage, words)]


def _sum(usage: Sequence[RecordRow], words: Language) -> RecordRow:
    said = {"records": words.count(len(usage), "record"), "last": words.time(usage[-1].at)}
    has_figures = all(each.charged is not None for each in usage)
    return RecordRow(
        usage[0].at,
        tr("Usage: {records}, up to {last}", **said),
        total(each.charged for each in usage) if has_figures else None,
        total(each.due for each in usage),
        unpriced=any(each.unpriced for each in usage),
    )


def _by_terms(
    run: Run, entries: Sequence[HistoryEntry], issued: set[int], words: Language
) -> Iterator[TermsRow]:
    """Yield what is presumed, and what the terms add."""
    references = outcome_references(run.trace.outcomes)
    outcomes = {references[id(each)]: each for each in run.trace.outcomes}
    for entry in entries:
        if _is_a_record(entry) or _is_a_cost(entry):
            continue
        outcome = outcomes.get(entry.reference or "")
        if outcome is None:
            yield TermsRow(entry.at, entry.description, None, entry.clause)
        elif _bears_on_the_case(outcome, entry, issued):
            yield _terms_row(outcome, entry, words)


def _bears_on_the_case(outcome: Outcome, entry: HistoryEntry, issued: set[int]) -> bool:
    if outcome.event == Event.BILL or (outcome.kind in _OF_A_BILL and not outcome.own):
        return outcome.at in issued
    is_of_a_record = outcome.event == Event.FINDING and entry.cause is not None
    is_a_doubt = outcome.kind == Kind.UNPRICED  # the case names each missing price once
    return not (outcome.event in _NO_BEARING or is_of_a_record or is_a_doubt)


def _terms_row(outcome: Outcome, entry: HistoryEntry, words: Language) -> TermsRow:
    what, item = entry.description, outcome.item or str(outcome.kind)
    if outcome.event in _WOULD_BE:
        month = words.month(item) if outcome.event == Event.BILL else None
        what = words.say(_WOULD_BE[outcome.event], item=words.title(item), month=month)
    has_amount = outcome.event in (Event.CHARGE, Event.BILL) and outcome.amount is not None
    amount = plain_km(outcome.amount or 0) if has_amount else None
    return TermsRow(entry.at, what, amount, entry.clause)
