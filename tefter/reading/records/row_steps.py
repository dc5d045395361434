"""The steps that the rows of a table and JSON objects both take on their way to facts."""

from functools import partial

from attrs import evolve

from domain.errors import InputError
from domain.translation import tr, tr_count
from tefter.reading import limits
from tefter.reading.cell_text import Ambiguous, BadValue, excerpt
from tefter.reading.cells.cell_parsers import Parsers
from tefter.reading.cells.row_reader import RowReader
from tefter.reading.columns.layout_drafts import draft
from tefter.reading.columns.sections import lines_in, titled_line
from tefter.reading.columns.table_shape import (
    Shape,
    misspelt,
)
from tefter.reading.records.read_context import ReadContext
from tefter.reading.report import BadRow, Notes


def leave_out_failed(notes: Notes, row: int) -> None:
    notes.never_happened += 1
    remark = tr_count(
        "{count:,} row whose status says that it failed or is pending: row {row}",
        "{count:,} rows whose status says that they failed or are pending, the last row {row}",
        notes.never_happened,
        row=row,
    )
    notes.left_out.replace(remark, "failed")


def row_reader(
    file: str, delimiter: str | None, parsers: Parsers, context: ReadContext, shape: Shape
) -> RowReader:
    notes = context.notes
    notes.is_history, notes.is_export = shape.is_ours, shape.is_exported
    if balance := shape.columns.get("balance"):
        context.balances.header = balance.header
        context.balances.is_before = balance.is_balance_before
    if len(notes.columns) < limits.COLUMNS:
        ours = {column.index: name for name, column in reversed(shape.columns.items())}
        notes.columns.update({excerpt(h): ours.get(i) for i, h in enumerate(shape.header) if h})
    for header in () if shape.from_layout else shape.unused():
        nearest = misspelt(header, shape)
        hint = tr('; did you mean "{name}"?', name=nearest) if nearest else ""
        remark = tr('the column "{header}" is not used', header=excerpt(header)) + hint
        notes.warnings.add(remark, ("unused", excerpt(header)))
    parsers.conventions.usual_mark = partial(_usual_mark, shape, delimiter, notes)
    return RowReader(shape, file, parsers, context.line)


def _usual_mark(shape: Shape, delimiter: str | None, notes: Notes) -> str | None:
    """Where nothing proves it, a point is decimal in our own format and in English CSV."""
    if shape.is_ours and delimiter != ";":
        return "point"
    if delimiter != "," or any(column.meaning.is_local for column in shape.columns.values()):
        return None
    notes.warnings.add(
        tr("a point is taken as the decimal mark; if it is not, pass --decimal comma")
    )
    return "point"


def bad_row(reader: RowReader, row: int, cells: list[str], fault: BadValue) -> BadRow:
    bad = reader.bad_row(row, cells, fault)
    if isinstance(fault, Ambiguous):
        raise InputError(
            tr(
                "{file}, row {row}: {bad}{cause}. {remedy}",
                file=bad.file,
                row=row,
                bad=subject_of(bad),
                cause=bad.cause,
                remedy=bad.remedy,
            )
        ) from None
    return bad


def subject_of(bad: BadRow) -> str:
    return "".join(
        part for part in (bad.column and f"{bad.column} ", bad.value and f'"{bad.value}" ')
    )


def with_line(file: str, shape: Shape, context: ReadContext, titles: list[str]) -> ReadContext:
    """Where neither a column nor --line names the line, the title may."""
    if context.line or {"line", "caller"} & shape.columns.keys():
        return context
    if line := titled_line(titles):
        context.notes.conventions.add(tr("the line, from the title: {line}", line=line))
        return evolve(context, line=line)
    message = tr("{file}: no column names the line. Pass its number with --line.", file=file)
    for line in lines_in(" | ".join(titles))[:1]:
        message += " " + tr("The title suggests --line {line}.", line=line)
    raise InputError(message)


def check_titles(shape: Shape, context: ReadContext, titles: list[str]) -> None:
    others = [line for line in lines_in(" | ".join(titles)) if line != context.line]
    if others and not {"line", "caller"} & shape.columns.keys():
        context.notes.warnings.add(
            tr(
                "a title names {others}, but every row is taken as {line}'s",
                others=others[0],
                line=context.line,
            )
        )


def describe_reading(shape: Shape, parsers: Parsers, context: ReadContext) -> None:
    options, conventions = context.options, parsers.conventions
    context.notes.conventions.add(tr("times with no offset: {zone}", zone=context.zone))
    settings = {
        "timezone": options.timezone,
        "dates": conventions.dates,
        "decimal": conventions.decimal,
        "duration_unit": options.duration_unit,
        "volume_unit": options.volume_unit,
    }
    context.notes.layout = context.notes.layout or (
        context.layout.text if context.layout else draft(shape, settings)
    )
