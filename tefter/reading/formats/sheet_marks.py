"""What an xlsx or ods sheet says of its cells besides their values, and the library leaves out."""

import posixpath
import re
from collections.abc import Iterator
from itertools import chain, pairwise
from pathlib import Path
from typing import NamedTuple
from xml.etree.ElementTree import Element
from zipfile import ZipFile

from defusedxml.ElementTree import fromstring, iterparse

_XLSX_SIGNS = re.compile(rb"""[<:]f[ >/]|hidden=["'][1t]| t=["']e["']""")
_ODS_SIGNS = re.compile(rb":formula=|:visibility=|rows-spanned=")
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_VALUE_TYPE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}value-type"
_YES = ("1", "true")

CellRange = tuple[tuple[int, int], tuple[int, int]]  # its first and last row and column, from 0


class Marks(NamedTuple):
    hidden_rows: set[int]  # by hand: a filter or a folded group only narrows the view
    # These two give the columns, from 0, in each row. Rows are counted from 1.
    struck: dict[int, list[int]]
    unsaved: dict[int, list[int]]  # formulas with no result, or with an error for one
    merged: list[CellRange]  # of an ods sheet


def marks_of(workbook: Path, sheet: str) -> Marks:
    marks = Marks(set(), {}, {}, [])
    if mark := {".xlsx": _mark_xlsx, ".ods": _mark_ods}.get(workbook.suffix):
        with ZipFile(workbook) as archive:
            mark(marks, archive, sheet)
    return marks


def column_number(letters: str) -> int:
    return sum((ord(letter) - 64) * 26**place for place, letter in enumerate(reversed(letters)))


def _mark_xlsx(marks: Marks, archive: ZipFile, sheet: str) -> None:
    book = fromstring(archive.read("xl/workbook.xml"))
    part, struck_styles = _part_of(archive, book, sheet), _struck_styles(archive)
    # A program that cannot calculate may save 0 for each formula, and leave it to the next one.
    is_stale = any(each.get("fullCalcOnLoad") in _YES for each in book.iterfind("{*}calcPr"))
    row = 0
    for each in _elements(archive, part, None if struck_styles else _XLSX_SIGNS):
        if each.tag.endswith("}row"):
            row = int(each.get("r") or row + 1)
            _mark_row(marks, row, each, struck_styles, is_stale=is_stale)
            each.clear()
        elif each.tag.endswith("}filterColumn"):
            marks.hidden_rows.clear()


def _mark_row(
    marks: Marks, row: int, cells: Element, struck_styles: set[str], *, is_stale: bool
) -> None:
    if cells.get("hidden") in _YES and cells.get("outlineLevel", "0") == "0" and len(cells):
        marks.hidden_rows.add(row)
    column = -1
    for cell in cells:
        column = (column_number(cell.get("r", "").rstrip("0123456789")) or column + 2) - 1
        if _lacks_result(cell, is_stale):
            marks.unsaved.setdefault(row, []).append(column)
        elif cell.get("s") in struck_styles and len(cell):
            marks.struck.setdefault(row, []).append(column)


def _lacks_result(cell: Element, is_stale: bool) -> bool:
    if cell.find("{*}f") is None:
        return cell.get("t") == "e"
    value = cell.findtext("{*}v")
    if not value:
        return value is None or is_stale or cell.get("t") != "str"
    return cell.get("t") == "e" or (is_stale and value == "0")


def _part_of(archive: ZipFile, book: Element, sheet: str) -> str:
    own = next(each for each in book.iterfind(".//{*}sheet") if each.get("name") == sheet)
    links = fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    ids = [value for name, value in own.items() if name.endswith("}id")]
    target = next(link.get("Target", "") for link in links if link.get("Id") in ids)
    return posixpath.normpath(posixpath.join("/xl", target)).lstrip("/")


def _struck_styles(archive: ZipFile) -> set[str]:
    if "xl/styles.xml" not in archive.namelist():
        return set()
    styles = fromstring(archive.read("xl/styles.xml"))
    fonts = {
        str(number)
        for number, font in enumerate(styles.iterfind("{*}fonts/{*}font"))
        if any(each.get("val", "1") in _YES for each in font.iterfind("{*}strike"))
    }
    formats = enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
    return {str(number) for number, each in formats if each.get("fontId") in fonts}


def _mark_ods(marks: Marks, archive: ZipFile, sheet: str) -> None:
    row = 1
    for each in _elements(archive, "content.xml", _ODS_SIGNS):
        if each.tag == f"{_TABLE}table":
            if each.get(f"{_TABLE}name") == sheet:
                return
            row = 1
            marks.hidden_rows.clear()
            marks.unsaved.clear()
            marks.merged.clear()
        elif each.tag == f"{_TABLE}table-row":
            marks.hidden_rows.update([row] if each.get(f"{_TABLE}visibility") == "collapse" else [])
            marks.unsaved.update({row: []} if any(map(_lacks_ods_result, each)) else {})
            marks.merged.extend(_spans(each, row - 1))
            row += int(each.get(f"{_TABLE}number-rows-repeated", 1))
            each.clear()


def _spans(cells: Element, top: int) -> Iterator[CellRange]:
    column = 0
    for cell in cells:
        if (height := int(cell.get(f"{_TABLE}number-rows-spanned", 1))) > 1:
            yield (top, column), (top + height - 1, column)
        column += int(cell.get(f"{_TABLE}number-columns-repeated", 1))


def _lacks_ods_result(cell: Element) -> bool:
    return f"{_TABLE}formula" in cell.attrib and not (cell.get(_VALUE_TYPE) or len(cell))


def _elements(archive: ZipFile, part: str, signs: re.Pattern[bytes] | None) -> Iterator[Element]:
    """Each as it ends. Most sheets have no sign of a mark, and are spared the time."""
    with archive.open(part) as file:
        blocks = pairwise(chain([b""], iter(lambda: file.read(2**20), b"")))
        if signs is None or any(signs.search(last[-20:] + block) for last, block in blocks):
            file.seek(0)
            yield from (element for _, element in iterparse(file))
