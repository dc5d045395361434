"""Columns that are not read, and whose values suggest that they may change what rows mean."""

import re

from domain.names import folded
from domain.translation import tr
from tefter.reading.cell_text import excerpt
from tefter.reading.columns.table_shape import Shape
from tefter.reading.report import Notes

_FEW = 8
_ROWS_LOOKED_AT = 2_000
_AMOUNT = re.compile(r"[-−]?\d[\d. ]*[.,]\d{2,4}(?: ?KM)?")
_WORDS = re.compile(r"[^\d]*[^\W\d][^\d]*")
# A name says nothing of a charge, and VAT or a unit price has been weighed against the cost.
_HARMLESS = re.compile("contact|kontakt|ime|name|pdv|vat|porez|cijena|cena|price")


class UnusedColumns:
    def __init__(self, shape: Shape) -> None:
        unused = () if shape.from_layout else shape.unused()
        self._values: dict[int, dict[str, None]] = {
            shape.header.index(header): {}
            for header in unused
            if not _HARMLESS.match(folded(header))
        }
        self._header = shape.header
        self.rows_wanted = _ROWS_LOOKED_AT if self._values else 0

    def see(self, cells: list[str]) -> None:
        self.rows_wanted -= 1
        for index, seen in self._values.items():
            if len(seen) <= _FEW and (cell := cells[index].strip(" -/")[:100]):
                seen[cell] = None

    def report(self, notes: Notes) -> None:
        for index, seen in self._values.items():
            are_amounts = all(map(_AMOUNT.fullmatch, seen)) and re.search("[1-9]", "".join(seen))
            are_few_words = 0 < len(seen) <= _FEW and all(map(_WORDS.fullmatch, seen))
            if are_amounts or are_few_words:
                header = excerpt(self._header[index])
                doubt = tr(
                    'the column "{header}" is not used, and may change what rows mean: {values}',
                    header=header,
                    values=excerpt(", ".join(list(seen)[:3])),
                )
                notes.doubt(doubt, ("unused", header))
