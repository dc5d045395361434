"""What the later stages know of a bill's words, for a format that must lay a page out."""

from functools import lru_cache, partial

from domain.names import folded
from tefter.reading import limits
from tefter.reading.columns.headers import meaning
from tefter.reading.columns.layout import Layout
from tefter.reading.columns.non_records import _TOTALS
from tefter.reading.columns.sections import labelled_line, names_event, says_without_vat
from tefter.reading.columns.table_walk import header_shape
from tefter.reading.formats.interface import BillWords
from tefter.reading.notation.usage_phrases import usage
from tefter.reading.notation.vocabulary import words

_remembered = lru_cache(maxsize=4096)


def bill_words(layout: Layout | None) -> BillWords:
    return BillWords(
        is_header=lambda cells: header_shape(cells, layout) is not None,
        column_of=_remembered(partial(_column_of, layout)),
        names_service=_remembered(_names_service),
        names_line=lambda text: labelled_line(text[:400]) is not None,
        names_total=_names_total,
        excludes_vat=says_without_vat,
    )


def _column_of(layout: Layout | None, header: str) -> str | None:
    for column, theirs in layout.columns.items() if layout else ():
        if folded(theirs) == folded(header):
            return column
    meant = meaning(header)
    return meant.column if meant else None


def _names_service(text: str) -> bool:
    if len(text) >= limits.VALUE_LENGTH:
        return False
    said = usage(words(text))
    return bool(said and (said.event or said.direction or said.roaming)) or names_event(text)


def _names_total(text: str) -> bool:
    labels = [word for word in words(text[:100]) if not word.isdigit()]
    return bool(labels) and (labels[0] in _TOTALS or labels[:2] == ["za", "uplatu"])
