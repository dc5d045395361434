"""Writes a workbook's rows as JSON Lines.

The library holds a sheet whole, and ends the process when memory fails, so it runs in a process
of its own. Each sheet is an object, and then its rows as `row_dumps` reads them.
"""

import json
import re
import sys
from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from pathlib import Path
from typing import TextIO

from python_calamine import (
    CalamineError,
    CalamineSheet,
    CalamineWorkbook,
    PasswordError,
    SheetTypeEnum,
    SheetVisibleEnum,
)

from tefter.reading.formats.child_process import Ending
from tefter.reading.formats.sheet_marks import CellRange, Marks, marks_of

_DAY = re.compile(r"\d{1,4}[-./] ?\d\d?[-./] ?\d\d")
_EXACT = 2**53  # a cell holds each whole number below this one exactly


def _cell(value: object) -> str | list[str]:
    if isinstance(value, str):
        return value
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return [str(int(value)) if value.is_integer() and abs(value) < _EXACT else f"{value:.15g}"]
    if isinstance(value, datetime):
        return [(value + timedelta(milliseconds=500)).isoformat(" ", "seconds")]
    if isinstance(value, time):
        value = datetime.combine(date.min, value) - datetime.min
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return [f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"]
    return [str(value)]


def _shown_rows(sheet: CalamineSheet, marks: Marks) -> Iterator[tuple[int, list[object]]]:
    """Without hidden rows, and with empty cells for those that are struck out or have no result."""
    left = sheet.start[1] if sheet.start else 0
    for row, values in _with_merged_days(sheet, marks, left):
        if unread := marks.struck.get(row, []) + marks.unsaved.get(row, []):
            values = ["" if column in unread else each for column, each in enumerate(values, left)]
        if row not in marks.hidden_rows and values.count("") < len(values):
            yield row, values


def _merged_ranges(sheet: CalamineSheet, marks: Marks) -> list[CellRange]:
    try:
        return sheet.merged_cell_ranges or marks.merged
    except CalamineError:  # for ods and xlsb, where older versions of the library give None
        return marks.merged


def _with_merged_days(
    sheet: CalamineSheet, marks: Marks, left: int
) -> Iterator[tuple[int, list[object]]]:
    """A date that is merged over several rows is in each of them."""
    ranges = sorted(_merged_ranges(sheet, marks), reverse=True)
    merged = {top + 1: (x - left, end + 1) for (top, x), (end, _) in ranges if end > top}
    day: object = ""
    column = last_row = 0
    for row, given in enumerate(sheet.iter_rows(), 1):
        values: list[object] = list(given)
        if row in merged and 0 <= merged[row][0] < len(values):
            column, last_row = merged[row]
            day = values[column]
        if row <= last_row and _DAY.match(str(day)) and any(values):
            values[column] = day
        yield row, values


def _dump(workbook: Path, output: TextIO) -> None:
    book = CalamineWorkbook.from_path(workbook)
    for entry in book.sheets_metadata:
        if entry.typ != SheetTypeEnum.WorkSheet:
            continue
        sheet = book.get_sheet_by_name(entry.name)
        if sheet.start is None:
            continue
        marks = marks_of(workbook, entry.name)
        head = {
            "name": entry.name,
            "is_hidden": entry.visible != SheetVisibleEnum.Visible,
            "hidden_rows": sorted(
                row for row in marks.hidden_rows if row <= sheet.start[0] + sheet.height
            ),
            "struck_rows": list(marks.struck),
            "unsaved_rows": list(marks.unsaved),
        }
        print(json.dumps(head), file=output)
        for row, values in _shown_rows(sheet, marks):
            print(json.dumps([row, *map(_cell, values)]), file=output)
        del sheet


def main(workbook: str, output: str) -> Ending:
    try:
        with Path(output).open("w", encoding="ascii") as file:
            _dump(Path(workbook), file)
    except PasswordError:
        return Ending.PASSWORD
    except (CalamineError, OverflowError, ValueError) as error:
        print(error, file=sys.stderr)
        return Ending.DAMAGED
    return Ending.DONE
