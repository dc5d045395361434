"""Rows that a document leaves in doubt: guessed by a scanner, printed twice, or not worked out."""

from collections.abc import Callable, Collection, Iterator
from contextlib import suppress

from attrs import evolve
from msgspec.structs import replace

from domain.errors import InputError
from domain.events.facts import SCANNED, UNSAVED, Called, DataUsed, Fact, MoneyIn
from domain.translation import tr
from tefter.reading.formats.interface import Table
from tefter.reading.records.read_context import ReadContext
from tefter.reading.report import BadRow, Notes

Found = Iterator[Fact | BadRow]
Reader = Callable[[Table, ReadContext], Found]


def with_doubts(table: Table, context: ReadContext, read: Reader) -> Found:
    """Read a table. Its printed total settles what it can, and the rest is marked."""
    notes = context.notes
    if table.repeated:
        table = _without(table, _printed_twice(table, context, read), notes)
    notes.is_unproven_scan = table.is_scanned and not _tried(table, context, read)[0]
    if not (notes.is_unproven_scan or table.unsaved):
        return read(table, context)
    return (_marked(each, table, notes) for each in read(table, context))


def _marked(found: Fact | BadRow, table: Table, notes: Notes) -> Fact | BadRow:
    if isinstance(found, BadRow):
        return found
    if notes.is_unproven_scan:
        return replace(found, doubt=SCANNED)
    if found.row not in table.unsaved or found.charged is not None or hasattr(found, "amount"):
        return found
    has_costs = not {"charged", "amount"}.isdisjoint(notes.columns.values())
    return replace(found, doubt=UNSAVED) if has_costs else found


def _printed_twice(table: Table, context: ReadContext, read: Reader) -> Collection[int]:
    """With no total to go by, two messages may well be alike, but no two calls run at once."""
    adds_up, facts = _tried(table, context, read)
    if adds_up:
        return ()
    if _tried(_without(table, table.repeated, Notes()), context, read)[0]:
        return table.repeated
    return [each.row for each in facts if isinstance(each, Called | DataUsed | MoneyIn)]


def _tried(table: Table, context: ReadContext, read: Reader) -> tuple[bool, list[Fact]]:
    """Whether the printed total agrees with the rows, and the facts of those that are repeated."""
    with context.on_trial() as trial, suppress(InputError):
        facts = [e for e in read(table, trial) if isinstance(e, Fact) and e.row in table.repeated]
        return trial.notes.total_agrees, facts
    return False, []


def _without(table: Table, rows: Collection[int], notes: Notes) -> Table:
    for row in rows:
        notes.doubt(
            tr("row {row} repeats the last row of the page before, and is read once", row=f"{row}")
        )
    return evolve(table, rows=lambda watched: (e for e in table.rows(watched) if e[0] not in rows))
