"""Facts from a workbook of several sheets, some of which may only sum up the others."""

from collections.abc import Iterator

from domain.calendar import day_of
from domain.errors import InputError
from domain.events.facts import Fact
from domain.translation import tr
from tefter.reading.cell_text import excerpt
from tefter.reading.columns.header_errors import NoHeader
from tefter.reading.formats.interface import Table
from tefter.reading.records.listing_habits import with_habits
from tefter.reading.records.read_context import ReadContext
from tefter.reading.records.table_facts import first_facts, table_facts
from tefter.reading.report import BadRow

_GLANCE, _COMPARED = 50, 20_000  # facts


def sheet_facts(file: str, tables: list[Table], context: ReadContext) -> Iterator[Fact | BadRow]:
    notes, faults, read = context.notes, [], []
    for table in _without_daily_sums(tables, context):
        try:
            yield from with_habits(table_facts(table, context), notes)
            read.append(excerpt(table.sheet or table.file))
        except NoHeader as fault:
            faults.append(fault)
            notes.warnings.add(
                tr("{sheet} is not read: it has no header that is known", sheet=table.file)
            )
    if not read:
        raise (
            faults[0] if faults else InputError(tr("{file}: name a sheet with --sheet.", file=file))
        )
    notes.conventions.add(tr("sheets read: {names}", names=", ".join(read)))


def _without_daily_sums(tables: list[Table], context: ReadContext) -> list[Table]:
    """A sheet of sums is kept if it is the only one with its services, as one of data may be."""
    kinds = [(each, _looks_like_sums(first_facts(each, context, _GLANCE))) for each in tables]
    detailed = [table for table, is_coarse in kinds if not is_coarse]
    if len(detailed) in (0, len(tables)):
        return tables
    listed = set().union(*(_days_and_services(table, context) for table in detailed))
    kept = []
    for table, is_coarse in kinds:
        if is_coarse and _repeat(_days_and_services(table, context), listed):
            context.notes.left_out.add(_why_left_out(table, detailed))
        else:
            kept.append(table)
    return kept


def _days_and_services(table: Table, context: ReadContext) -> set[tuple[int, str]]:
    return {(day_of(fact.at), fact.event) for fact in first_facts(table, context, _COMPARED)}


def _repeat(sums: set[tuple[int, str]], listed: set[tuple[int, str]]) -> bool:
    last_day = max((day for day, _ in listed), default=0)
    return 2 * len(sums & listed) > sum(day <= last_day for day, _ in sums)


def _why_left_out(table: Table, detailed: list[Table]) -> str:
    return tr(
        'the sheet "{sheet}", whose daily sums repeat the records of {others}',
        sheet=excerpt(table.sheet or ""),
        others=", ".join(f'"{excerpt(each.sheet or "")}"' for each in detailed),
    )


def _looks_like_sums(facts: list[Fact]) -> bool:
    return bool(facts) and all(each.date_only and not getattr(each, "to", None) for each in facts)
