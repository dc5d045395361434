"""The sheets of an xlsx, xls or ods workbook, as tables."""

import json
import re
import shutil
import zipfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import NamedTuple

from attrs import evolve

from domain.errors import InputError
from domain.names import folded, remedy
from domain.translation import marked, tr
from tefter.reading import limits
from tefter.reading.cell_text import Typed, excerpt
from tefter.reading.formats.archives import members, too_large, unpacking
from tefter.reading.formats.child_process import Ending, run_capped
from tefter.reading.formats.interface import FormatHints, Row, Table
from tefter.reading.formats.row_dumps import SAVE_AS_CSV, dumped_rows
from tefter.reading.formats.sheet_marks import column_number
from tefter.reading.formats.source import Source
from tefter.reading.report import Notes

_DATE = re.compile(r"^(\d{4})-(\d\d)-(0\d|1[0-2])")
_VALUE_CELL = re.compile(rb'<(?:\w+:)?c [^<>]*?\br="([A-Z]{1,3})(\d{1,9})"[^<>]*(?<!/)>')
_FAULTS = {
    Ending.TOO_SLOW: marked("{file}: it takes too long to open. {advice}"),
    Ending.PASSWORD: marked("{file}: it has a password. Save a copy without one."),
    Ending.TOO_LARGE: marked(
        "{file}: its sheets are larger than the limit of {child_memory} MB of memory. {advice}"
    ),
    Ending.DAMAGED: marked(
        "{file}: it is damaged, cut off or not a workbook. Get a whole copy, or open "
        "it in a spreadsheet and save it as CSV."
    ),
}


class _Sheet(NamedTuple):
    start: int  # of its rows in the dump
    name: str
    is_hidden: bool
    hidden_rows: list[int]
    struck_rows: list[int]
    unsaved_rows: list[int]


class Spreadsheet:
    def holds(self, source: Source) -> bool:
        return source.is_workbook

    def read(self, source: Source, hints: FormatHints) -> list[Table]:
        tables = _sheets(source, hints.sheet, hints.notes)
        return list(map(_swapped, tables)) if hints.dates_are_swapped else tables


def _sheets(source: Source, wanted: str | None, notes: Notes) -> list[Table]:
    kind = _inspect(source)
    notes.form = tr("{kind} workbook", kind=kind)
    dump = source.dump = source.dump or _dumped(source, kind)
    if not (found := _sheets_in(dump)):
        raise InputError(
            tr("{file}: it is empty. Check that it is the right file.", file=source.name)
        )
    chosen = _chosen(source, [sheet.name for sheet in found], wanted)
    tables = []
    for sheet in found:
        name = excerpt(sheet.name)
        if sheet.is_hidden and not chosen:
            notes.warnings.add(
                tr('the hidden sheet "{name}" is not read; --sheet reads it', name=name)
            )
        elif chosen in (None, sheet.name):
            file_name = f"{source.name}[{name}]" if len(found) > 1 else source.name
            rows = partial(dumped_rows, source, dump, sheet.start)
            tables.append(Table(file_name, rows, sheet.name, unsaved=set(sheet.unsaved_rows)))
            _warn_of_marks(sheet, notes)
    return tables


def _sheets_in(dump: Path) -> list[_Sheet]:
    with dump.open("rb") as file:
        return [_Sheet(file.tell(), **json.loads(line)) for line in file if line.startswith(b"{")]


def _warn_of_marks(sheet: _Sheet, notes: Notes) -> None:
    for rows, message in (
        (sheet.hidden_rows, marked('sheet "{name}": its hidden rows are not read: {rows}')),
        (
            sheet.struck_rows,
            marked('sheet "{name}": struck-out cells are not read, in rows {rows}'),
        ),
        (
            sheet.unsaved_rows,
            marked(
                'sheet "{name}": formulas with no saved result are not read, in rows {rows}. Open '
                "it in a spreadsheet and save it again"
            ),
        ),
    ):
        if rows:
            listed = excerpt(", ".join(map(str, rows[:100])))
            notes.doubt(tr(message, name=excerpt(sheet.name), rows=listed))


def _chosen(source: Source, names: list[str], wanted: str | None) -> str | None:
    if wanted is None or wanted in names:
        return wanted
    for name in names:
        if folded(name) == folded(wanted):
            return name
    if re.fullmatch("[0-9]{1,4}", wanted) and 1 <= int(wanted) <= len(names):
        return names[int(wanted) - 1]
    advice = remedy(wanted, map(excerpt, names))
    raise InputError(
        tr(
            '{file}: no sheet "{wanted}" holds anything. {advice}',
            file=source.name,
            wanted=excerpt(wanted),
            advice=advice,
        )
    )


def _swapped(table: Table) -> Table:
    """With the day and the month exchanged in each cell that the spreadsheet holds as a date."""

    def mended(cell: str) -> str:
        return Typed(_DATE.sub(r"\1-\3-\2", cell)) if type(cell) is Typed else cell

    def rows(watched: bool) -> Iterator[Row]:
        return ((row, list(map(mended, cells))) for row, cells in table.rows(watched))

    return evolve(table, rows=rows)


def _dumped(source: Source, kind: str) -> Path:
    dump = source.new_file()
    copy = shutil.copyfile(source.path, dump.with_suffix(f".{kind}"))  # its ending tells its kind
    ending = run_capped(
        f"{__package__}.sheet_dump",
        [copy, dump],
        memory=limits.CHILD_MEMORY,
        seconds=limits.WORKBOOK_SECONDS,
    )
    if ending is not Ending.DONE:
        memory, advice = limits.CHILD_MEMORY // limits.MB, tr(SAVE_AS_CSV)
        raise InputError(tr(_FAULTS[ending], file=source.name, child_memory=memory, advice=advice))
    return dump


def _inspect(source: Source) -> str:
    """Its kind, once it is known to be safe to open."""
    with source.path.open("rb") as file:
        if file.read(2) != b"PK":
            if source.path.stat().st_size > limits.UNPACKED_BYTES:
                raise too_large(source)
            return "xls"
    with unpacking(source), zipfile.ZipFile(source.path) as archive:
        parts = members(source, archive)
        most = max(limits.UNPACKED_BYTES, limits.PACKING_RATIO * source.path.stat().st_size)
        if sum(part.file_size for part in parts) > most:
            raise too_large(source)
        for part in parts:
            if part.filename.endswith((".xml", ".rels")):
                _inspect_part(source, archive, part)
        names = archive.namelist()
    return "ods" if "content.xml" in names else "xlsb" if "xl/workbook.bin" in names else "xlsx"


def _inspect_part(source: Source, archive: zipfile.ZipFile, part: zipfile.ZipInfo) -> None:
    height, width, tail = 0, 0, b""
    with archive.open(part) as file:
        while block := file.read(limits.MB):
            block, tail = tail + block, block[-200:]
            if b"<!ENTITY" in block:
                raise InputError(
                    tr(
                        "{file}: it defines XML entities. {advice}",
                        file=source.name,
                        advice=tr(SAVE_AS_CSV),
                    )
                )
            if "worksheets/" in part.filename and (cells := _VALUE_CELL.findall(block)):
                height = max(height, *(int(row) for _, row in cells))
                width = max(width, *(column_number(e.decode()) for e in dict(cells)))
            if height * width > limits.SHEET_CELLS:
                raise InputError(
                    tr(
                        "{file}: a sheet spans {height:,} rows and {width:,} columns, more "
                        "than the limit of {sheet_cells:,} cells. {advice}",
                        file=source.name,
                        height=height,
                        width=width,
                        sheet_cells=limits.SHEET_CELLS,
                        advice=tr(SAVE_AS_CSV),
                    )
                )
