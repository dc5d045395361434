"""Writes a workbook's rows as JSON Lines.

The library holds a sheet whole, and ends the process when memory fails, so it runs in a process
of its own. A text cell is a string; a number or a time is a list of one string.
"""

import json
import sys
from datetime import date, datetime, time, timedelta
from pathlib import Path
from typing import TextIO

PASSWORD, DAMAGED = 11, 12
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


def _dump(workbook: Path, output: TextIO) -> None:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    book = CalamineWorkbook.from_path(workbook)
    for entry in book.sheets_metadata:
        if entry.typ != SheetTypeEnum.WorkSheet:
            continue
        sheet = book.get_sheet_by_name(entry.name)
        if sheet.start is None:
            continue
        hidden = entry.visible != SheetVisibleEnum.Visible
        print(
            json.dumps({"sheet": entry.name, "hidden": hidden, "rows": sheet.height}), file=output
        )
        for row, values in enumerate(sheet.iter_rows(), 1):
            if values.count("") < len(values):
                print(json.dumps([row, *map(_cell, values)]), file=output)
        del sheet


def main(workbook: str, output: str) -> int:
    from python_calamine import CalamineError, PasswordError

    try:
        with Path(output).open("w", encoding="ascii") as file:
            _dump(Path(workbook), file)
    except PasswordError:
        return PASSWORD
    except (CalamineError, OverflowError, ValueError) as error:
        print(error, file=sys.stderr)
        return DAMAGED
    return 0
