"""The sheets of an xlsx, xls or ods workbook, as tables."""

import json
import re
import shutil
import zipfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from attrs import evolve

from domain.errors import InputError
from domain.names import folded, remedy
from domain.translation import marked, tr
from tefter.reading import limits
from tefter.reading.cell_text import Typed, excerpt
from tefter.reading.formats import sheet_dump
from tefter.reading.formats.archives import members, too_large, unpacking
from tefter.reading.formats.child_process import Ending, run_capped
from tefter.reading.formats.interface import (
    FormatHints,
    Row,
    Table,
)
from tefter.reading.formats.source import Source
from tefter.reading.report import Notes

_SAVE_AS_CSV = marked("Save the records alone as CSV.")
_DATE = re.compile(r"^(\d{4})-(\d\d)-(0\d|1[0-2])")
_VALUE_CELL = re.compile(rb'<(?:\w+:)?c [^<>]*?\br="([A-Z]{1,3})(\d{1,9})"[^<>]*(?<!/)>')
# An error such as #DIV/0!, or a formula that no spreadsheet has worked out.
_ERROR_CELL = re.compile(
    rb'<c r="([A-Z]+\d+)"(?:[^<>]* t="e"|(?: s="\d+")?><f>[^<]*</f>(?:<v ?/>|<v></v>|</c>))'
)


class Spreadsheet:
    def holds(self, source: Source) -> bool:
        return source.is_workbook

    def read(self, source: Source, hints: FormatHints) -> list[Table]:
        tables = _sheets(source, hints.sheet, hints.notes)
        return list(map(_swapped, tables)) if hints.dates_are_swapped else tables


def _sheets(source: Source, wanted: str | None, notes: Notes) -> list[Table]:
    kind = _inspect(source, notes)
    notes.form = tr("{kind} workbook", kind=kind)
    dump = source.dump = source.dump or _dumped(source, kind)
    found: list[tuple[str, bool, int]] = []
    with dump.open("rb") as file:
        while line := file.readline():
            if line.startswith(b"{"):
                entry = json.loads(line)
                found.append((entry["sheet"], entry["hidden"], file.tell()))
    if not found:
        raise InputError(
            tr("{file}: it is empty. Check that it is the right file.", file=source.name)
        )
    chosen = _chosen(source, [name for name, _, _ in found], wanted)
    tables = []
    for name, hidden, start in found:
        file_name = f"{source.name}[{excerpt(name)}]" if len(found) > 1 else source.name
        if hidden and not chosen:
            notes.warnings.add(
                tr('the hidden sheet "{name}" is not read; --sheet reads it', name=excerpt(name))
            )
        elif chosen in (None, name):
            tables.append(Table(file_name, partial(_rows, source, dump, start), sheet=name))
    return tables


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


def _rows(source: Source, dump: Path, start: int, watched: bool) -> Iterator[Row]:
    length = dump.stat().st_size
    with dump.open("rb") as file:
        file.seek(start)
        while (line := file.readline(8 * limits.ROW_BYTES)).startswith(b"["):
            if not line.endswith(b"\n"):
                raise InputError(
                    tr(
                        "{file}: a row is longer than the limit. {advice}",
                        file=source.name,
                        advice=tr(_SAVE_AS_CSV),
                    )
                )
            row, *cells = json.loads(line)
            if watched and not row % 1000:
                source.report(file.tell() / length)
            yield row, [cell if type(cell) is str else Typed(cell[0]) for cell in cells]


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
    status = run_capped(
        sheet_dump.__name__,
        [copy, dump],
        memory=limits.CHILD_MEMORY,
        seconds=limits.WORKBOOK_SECONDS,
    )
    if status is Ending.TOO_SLOW:
        raise InputError(
            tr(
                "{file}: it takes too long to open. {advice}",
                file=source.name,
                advice=tr(_SAVE_AS_CSV),
            )
        )
    if status is Ending.PASSWORD:
        raise InputError(
            tr("{file}: it has a password. Save a copy without one.", file=source.name)
        )
    if status is Ending.TOO_LARGE:
        raise InputError(
            tr(
                "{file}: its sheets are larger than the limit of {child_memory} MB of "
                "memory. {advice}",
                file=source.name,
                child_memory=limits.CHILD_MEMORY // limits.MB,
                advice=tr(_SAVE_AS_CSV),
            )
        )
    if status:
        raise InputError(
            tr(
                "{file}: it is damaged, cut off or not a workbook. Get a whole copy, or open "
                "it in a spreadsheet and save it as CSV.",
                file=source.name,
            )
        )
    return dump


def _inspect(source: Source, notes: Notes) -> str:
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
                _inspect_part(source, archive, part, notes)
        names = archive.namelist()
    return "ods" if "content.xml" in names else "xlsb" if "xl/workbook.bin" in names else "xlsx"


def _inspect_part(
    source: Source, archive: zipfile.ZipFile, part: zipfile.ZipInfo, notes: Notes
) -> None:
    height, width, tail = 0, 0, b""
    with archive.open(part) as file:
        while block := file.read(limits.MB):
            block, tail = tail + block, block[-200:]
            if b"<!ENTITY" in block:
                raise InputError(
                    tr(
                        "{file}: it defines XML entities. {advice}",
                        file=source.name,
                        advice=tr(_SAVE_AS_CSV),
                    )
                )
            if error := _ERROR_CELL.search(block):
                notes.warnings.add(
                    tr(
                        "cell {error}, and perhaps others, holds a formula with no result "
                        "and is read as empty",
                        error=error[1].decode(),
                    ),
                    "error cell",
                )
            if "worksheets/" in part.filename and (cells := _VALUE_CELL.findall(block)):
                height = max(height, *(int(row) for _, row in cells))
                width = max(width, *map(_column_number, {letters for letters, _ in cells}))
            if height * width > limits.SHEET_CELLS:
                raise InputError(
                    tr(
                        "{file}: a sheet spans {height:,} rows and {width:,} columns, more "
                        "than the limit of {sheet_cells:,} cells. {advice}",
                        file=source.name,
                        height=height,
                        width=width,
                        sheet_cells=limits.SHEET_CELLS,
                        advice=tr(_SAVE_AS_CSV),
                    )
                )


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))
