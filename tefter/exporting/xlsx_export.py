"""Facts as an xlsx workbook, a row at a time."""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from tempfile import TemporaryDirectory
from typing import Any, BinaryIO

from xlsxwriter import Workbook
from xlsxwriter.exceptions import FileCreateError

from tefter.exporting.history_rows import COLUMNS, PLACES, Row, verbatim

# A reader holds a whole sheet in memory, and ours refuses one that is much larger.
SHEET_ROWS = 100_001
_WIDTHS = {"at": 25, "line": 14, "tariff": 13, "item": 16, "to": 14, "volume": 12, "note": 30}


def write_workbook(rows: Iterable[Row], file: BinaryIO) -> int:
    """Return how many rows it has. Past a sheet's last row, another sheet begins."""
    with TemporaryDirectory(prefix="tefter-", ignore_cleanup_errors=True) as scratch:
        book = Workbook(file, {"constant_memory": True, "tmpdir": scratch, "use_zip64": True})
        bold = book.add_format({"bold": True})
        money = {n: book.add_format({"num_format": "0." + "0" * n}) for n in (2, 3, 4)}
        sheet, number, count = _new_sheet(book, bold), 1, 0
        for row in rows:
            if number == SHEET_ROWS:
                sheet, number = _new_sheet(book, bold), 1
            _write_row(sheet, number, row, money)
            number, count = number + 1, count + 1
        try:
            book.close()
        except FileCreateError as error:
            raise error.args[0] from None
    return count


def _new_sheet(book: Any, bold: Any) -> Any:
    earlier = len(book.worksheets())
    sheet = book.add_worksheet(f"facts {earlier + 1}" if earlier else "facts")
    sheet.freeze_panes(1, 0)
    for place, name in enumerate(COLUMNS):
        sheet.set_column(place, place, _WIDTHS.get(name, 11))
        sheet.write_string(0, place, name, bold)
    return sheet


def _write_row(sheet: Any, number: int, row: Row, money: dict[int, Any]) -> None:
    for name, value in row.items():
        place = PLACES[name]
        if isinstance(value, Decimal):
            # The decimal itself is written out, and its eleven digits fit a spreadsheet's fifteen.
            sheet.write_number(number, place, value, money[_decimals(value)])
        elif isinstance(value, date):
            sheet.write_string(number, place, value.isoformat())  # a cell's time has no offset
        elif value is True:
            sheet.write_string(number, place, "yes")
        elif isinstance(value, int):
            sheet.write_number(number, place, value)
        elif value:
            _write_text(sheet, number, place, verbatim(value))


def _write_text(sheet: Any, number: int, place: int, text: str) -> None:
    if text.startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter would take it for its own markup and write it unescaped.
        sheet.write_rich_string(number, place, text[:1], text[1:2], text[2:])
    else:
        sheet.write_string(number, place, text)


def _decimals(amount: Decimal) -> int:
    return len(str(amount).partition(".")[2])
