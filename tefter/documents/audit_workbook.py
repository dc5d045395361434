"""An audit as an xlsx workbook, written a row at a time."""

from collections.abc import Iterator, Sequence
from datetime import date, datetime
from decimal import Decimal
from itertools import chain, count, islice
from tempfile import TemporaryDirectory
from typing import Any, BinaryIO

from xlsxwriter import Workbook
from xlsxwriter.exceptions import FileCreateError

from domain.translation import marked, tr
from projections.audit.audit_summary import compared_month, totals
from projections.audit.audit_tables import Column, Table
from tefter.documents.audit_content import AuditContent
from tefter.exporting.xlsx_export import SHEET_ROWS
from tefter.version import __version__

_SHEET_NAMES = {
    "questions": marked("Questions"),
    "ending_commitments": marked("Commitments"),
    "near_limit": marked("Limits"),
    "unpaid_gifts": marked("Gifts"),
}
_WAY_DOWN = marked(
    "For a cause's lines and rows, filter the sheets Refunds and Differences by its number."
)
_ROWS_MEASURED = 200
_WIDEST = {"prose": 110, "name": 46}
_FIXED_WIDTH = {"time": 17, "day": 12, "money": 12, "count": 9}
_TOTALS_WIDTHS = (26, 16, 16, 14, 70)
_CAUSES_WIDTHS, _CHART_ROWS = (5, 80, 16, 9, 10, 18, 16, 13, 19), 12
_INK, _MUTED, _BAND, _RED = "#1B2430", "#566170", "#E8ECF1", "#B3261E"
_STYLES: dict[str, dict[str, Any]] = {
    "title": {"bold": True, "font_size": 16, "font_color": _INK},
    "section": {"bold": True, "font_size": 12},
    "paragraph": {"text_wrap": True, "valign": "top"},
    "warning": {"text_wrap": True, "valign": "top", "bold": True, "font_color": "#8A5A00"},
    "muted": {"font_color": _MUTED, "indent": 1},
    "text": {},
    "header": {"bold": True, "bg_color": _BAND, "bottom": 1, "valign": "vcenter"},
    "count": {"num_format": "#,##0"},
    "money": {"num_format": "#,##0.00##"},
    "time": {"num_format": "yyyy-mm-dd hh:mm", "align": "left"},
    "day": {"num_format": "yyyy-mm-dd", "align": "left"},
}
_STYLES["number_header"] = _STYLES["header"] | {"align": "right"}


def write_audit_workbook(content: AuditContent, file: BinaryIO) -> None:
    tables = content.tables
    with TemporaryDirectory(prefix="tefter-", ignore_cleanup_errors=True) as scratch:
        book = _Book(file, scratch, content.title)
        if content.audit.root_causes:
            _write_causes(book, content)
        _write_totals(book, content)
        book.add_table(tables.by(tables.by_kind))
        book.add_table(tables.by_line(content.lines()))
        book.add_table(tables.differences(content.lines()))
        book.add_table(tables.refunds(content.entries))
        book.add_table(tables.cost_by_day())
        for by in ("month", "tariff", "clause"):
            book.add_table(tables.by(by))
        book.add_table(tables.contestable(content.lines()))
        for name, sheet in _SHEET_NAMES.items():
            book.add_table(tables.of_list(name, content.entries)._replace(title=tr(sheet)))
        columns = [Column(tr("Source")), Column(tr("SHA-256 digest"), "prose"), Column(tr("Note"))]
        book.add_table(Table(tr("Sources"), columns, content.provenance))
        book.close()


class _Book:
    def __init__(self, file: BinaryIO, scratch: str, title: str) -> None:
        options = {"constant_memory": True, "tmpdir": scratch, "use_zip64": True}
        self._book = Workbook(file, options | {"remove_timezone": True})
        self._book.set_properties({"title": title, "comments": f"tefter {__version__}"})
        self.styles = {name: self._book.add_format(style) for name, style in _STYLES.items()}

    def close(self) -> None:
        try:
            self._book.close()
        except FileCreateError as error:
            raise error.args[0] from None

    def add_sheet(self, name: str, widths: Sequence[int]) -> Any:
        sheet = self._book.add_worksheet(name)
        sheet.set_landscape()
        sheet.set_paper(9)  # A4
        sheet.fit_to_pages(1, 0)
        sheet.set_footer("&L&A&R&P / &N")
        for place, width in enumerate(widths):
            sheet.set_column(place, place, width)
        return sheet

    def add_table(self, table: Table) -> None:
        """An empty table gets no sheet, and one that passes a sheet's last row gets another."""
        rows = iter(table.rows)
        for number in count(1):
            first = list(islice(rows, min(_ROWS_MEASURED, SHEET_ROWS - 1)))
            if not first:
                return
            name = table.title if number == 1 else f"{table.title} {number}"
            sheet = self.add_sheet(name, list(_widths(table.columns, first)))
            self._fill(sheet, table.columns, islice(chain(first, rows), SHEET_ROWS - 1))

    def add_chart(self, sheet: Any, row: int, title: str, table: Table, column: int) -> None:
        """Draw one column of a table of days, which has a sheet of its own."""
        chart, last = self._book.add_chart({"type": "column"}), len(list(table.rows))
        days, amounts = ([table.title, 1, place, last, place] for place in (0, column))
        chart.add_series(
            {"categories": days, "values": amounts, "gap": 20, "fill": {"color": _RED}}
        )
        chart.set_title({"name": title, "name_font": {"size": 10}})
        chart.set_x_axis({"date_axis": True, "num_format": "yyyy-mm-dd", "label_position": "low"})
        chart.set_y_axis({"name": "KM", "major_gridlines": {"visible": False}})
        chart.set_legend({"none": True})
        chart.set_size({"width": 900, "height": 20 * (_CHART_ROWS - 1)})
        sheet.insert_chart(row, 1, chart)

    def _fill(self, sheet: Any, columns: Sequence[Column], rows: Iterator[Any]) -> None:
        sheet.freeze_panes(1, 1)
        sheet.repeat_rows(0)
        self.write_header(sheet, 0, columns)
        last = 0
        for last, row in enumerate(rows, 1):
            for place, value in enumerate(row):
                self.write(sheet, last, place, value)
        sheet.autofilter(0, 0, last, len(columns) - 1)

    def write_header(self, sheet: Any, row: int, columns: Sequence[Column]) -> None:
        sheet.set_row(row, 22)
        for place, column in enumerate(columns):
            label = f"{column.label} (KM)" if column.holds == "money" else column.label
            sheet.write_string(row, place, label, self.styles["header"])

    def write(self, sheet: Any, row: int, place: int, value: object, style: str = "text") -> None:
        if isinstance(value, str):
            # XlsxWriter would take text that begins so for its own markup, and write it unescaped.
            text = f" {value}" if value.startswith("<r>") else value
            sheet.write_string(row, place, text, self.styles[style])
        elif isinstance(value, Decimal | int):
            number = self.styles["money" if isinstance(value, Decimal) else "count"]
            sheet.write_number(row, place, value, number)
        elif isinstance(value, date):
            moment = self.styles["time" if isinstance(value, datetime) else "day"]
            sheet.write_datetime(row, place, value, moment)


def _widths(columns: Sequence[Column], rows: list[Sequence[object]]) -> Iterator[int]:
    for place, column in enumerate(columns):
        # The header also holds a unit and the filter's button.
        header = len(column.label) + (10 if column.holds == "money" else 5)
        longest = max((len(str(row[place] or "")) + 2 for row in rows), default=0)
        body = _FIXED_WIDTH.get(column.holds) or min(longest, _WIDEST.get(column.holds, longest))
        yield max(header, body)


def _write_causes(book: _Book, content: AuditContent) -> None:
    table, by_day, rows = content.tables.root_causes(), content.tables.cost_by_day(), count()
    sheet = book.add_sheet(table.title, _CAUSES_WIDTHS)
    sheet.hide_gridlines(2)
    book.write(sheet, next(rows), 0, content.title, "title")
    for text in (content.summary, content.error_rate, tr(_WAY_DOWN)):
        _write_paragraph(book, sheet, next(rows), _CAUSES_WIDTHS, text)
    book.write_header(sheet, next(rows), table.columns)
    for cells, row in zip(table.rows, rows, strict=False):
        sheet.set_row(row, 15 * (1 + len(str(cells[1])) // (_CAUSES_WIDTHS[1] - 5)) + 4)
        for place, value in enumerate(cells):
            book.write(sheet, row, place, value, "paragraph")
    first = next(rows) + 1
    for place, cause in enumerate(each for each in content.audit.root_causes if each.by_day):
        title = f"{by_day.title}: {by_day.columns[cause.number].label}"
        book.add_chart(sheet, first + place * _CHART_ROWS, title, by_day, cause.number)


def _write_paragraph(
    book: _Book, sheet: Any, row: int, widths: Sequence[int], text: str, style: str = "paragraph"
) -> None:
    sheet.set_row(row, 15 * (1 + len(text) // (sum(widths) - 10)) + 2)
    sheet.merge_range(row, 0, row, len(widths) - 1, "", book.styles[style])
    book.write(sheet, row, 0, text, style)


def _write_totals(book: _Book, content: AuditContent) -> None:
    sheet, rows = book.add_sheet(tr("Totals"), _TOTALS_WIDTHS), count()
    sheet.hide_gridlines(2)
    book.write(sheet, next(rows), 0, content.title, "title")
    for sentence in filter(None, (content.summary, content.error_rate)):
        _write_paragraph(book, sheet, next(rows), _TOTALS_WIDTHS, sentence)
    for sentence in content.reservations:
        _write_paragraph(book, sheet, next(rows), _TOTALS_WIDTHS, sentence, "warning")
    next(rows)
    _write_figures(book, sheet, rows, content)
    if content.notes:
        next(rows)
        book.write(sheet, next(rows), 0, tr("Notes"), "section")
    for note in content.notes:
        _write_paragraph(book, sheet, next(rows), _TOTALS_WIDTHS, note)


def _write_figures(book: _Book, sheet: Any, rows: Iterator[int], content: AuditContent) -> None:
    words, before = content.words, compared_month(content.audit)
    header = [tr("Total"), words.month(min(content.scope.months)) if before else tr("Value")]
    header += [words.month(before.month), tr("Change")] if before else []
    row = next(rows)
    for place, label in enumerate(header + [""] * (len(_TOTALS_WIDTHS) - len(header))):
        sheet.write_string(row, place, label, book.styles["number_header" if place else "header"])
    for total, row in zip(totals(content.audit).values(), rows, strict=False):
        label = f"{total.label} (KM)" if isinstance(total.value, Decimal) else total.label
        figures = [total.value, total.before, total.change] if before else [total.value]
        for place, value in enumerate([label, *figures]):
            book.write(sheet, row, place, value)
        book.write(sheet, row, len(figures) + 1, total.meaning, "muted")
