"""The case file's timeline. A long one keeps every dispute and order, and sums up the usage."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime
from decimal import Decimal
from itertools import groupby
from typing import NamedTuple

from domain.events.enums import Event, Kind
from domain.translation import tr
from projections.history import History, HistoryEntry, with_own_charges
from projections.wording import Language

_LISTED_IN_FULL = 40
_DISPUTES_LISTED = 10
_USAGE = ("call", "sms", "mms", "data")


class Row(NamedTuple):
    at: datetime
    what: str
    change: Decimal | None
    charged: Decimal | None
    balance: Decimal | None
    clause: str | None
    source: str | None
    number: int | None = None  # of the difference
    unpriced: bool = False


def timeline(
    history: History, numbers: Mapping[str | None, int], words: Language
) -> tuple[list[Row], bool]:
    """The rows, and whether any stands for several records. `numbers` is by reference."""
    entries = [each for each in with_own_charges(history.entries) if each.state != "superseded"]
    if len(entries) <= _LISTED_IN_FULL:
        return [_row(each, numbers, words) for each in entries], False
    return list(_folded(entries, numbers, words)), True


def _folded(
    entries: list[HistoryEntry], numbers: Mapping[str | None, int], words: Language
) -> Iterator[Row]:
    """With many differences the annex lists them, and here they are part of the usage."""
    usage = {each.reference for each in entries if each.event in _USAGE}
    listed = numbers if len(numbers) <= _DISPUTES_LISTED else {}

    def month_of_routine(entry: HistoryEntry) -> tuple[int, int] | None:
        repeats = entry.cause in usage and entry.event in (Event.CHARGE, Event.FINDING)
        is_plain = entry.reference not in listed and entry.note is None
        routine = repeats or (entry.event in (*_USAGE, "balance", "notified") and is_plain)
        return (entry.at.year, entry.at.month) if routine and entry.state != "voided" else None

    for month, group in groupby(entries, month_of_routine):
        run = list(group)
        if month is None or sum(each.event in _USAGE for each in run) < 2:
            yield from (_row(each, numbers, words) for each in run)
        else:
            yield _sum(run, words)


def _row(entry: HistoryEntry, numbers: Mapping[str | None, int], words: Language) -> Row:
    what = entry.description
    if entry.state == "voided":
        what = tr("Voided, and not counted: {what}", what=what)
    return Row(
        entry.at, what, entry.change, entry.charged, entry.balance, entry.clause,
        entry.source if entry.reference and entry.reference[0] == "f" else None,
        numbers.get(entry.reference or ""), entry.kind == Kind.UNPRICED,
    )  # fmt: skip


def _sum(run: Sequence[HistoryEntry], words: Language) -> Row:
    records = [each for each in run if each.event in _USAGE]
    said = {"records": words.count(len(records), "record"), "last": words.time(run[-1].at)}
    charged = [each.charged for each in records if each.charged is not None]
    return Row(
        run[0].at,
        tr("Usage: {records}, up to {last}", **said),
        sum((each.change for each in run if each.change), Decimal()) or None,
        sum(charged, Decimal()) if len(charged) == len(records) else None,
        run[-1].balance,
        None,
        None,
        unpriced=any(each.kind == Kind.UNPRICED for each in run),
    )
