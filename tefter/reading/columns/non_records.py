"""Rows among the records that are not records: totals, page numbers, remarks."""

import re

from domain.names import folded
from domain.translation import marked
from tefter.reading import limits
from tefter.reading.columns.sections import labelled_line, text_of
from tefter.reading.columns.table_shape import Shape
from tefter.reading.notation.services import event_of, is_fee, is_rounding
from tefter.reading.notation.vocabulary import words

TOTAL, REMARK, PAGE = marked("a total"), marked("not a record"), marked("a page number")
ROUNDING = marked("the rounding, which the terms work out")
VAT = marked("the VAT")
VAT_WORDS = ("pdv", "vat", "porez")
DAY = marked("the date of the rows below")
_DAY = re.compile(r"\d{1,4}[-./] ?\d\d?[-./] ?\d{1,4}\.?")
_TOTALS = (
    "ukupno", "ukupan", "ukupna", "ukupni", "sveukupno", "svega", "zbir", "zbroj", "suma",
    "medjuzbir", "medjuzbroj", "total", "totals", "subtotal", "sum", "grand",
)  # fmt: skip
_SUMMED = ("charged", "amount", "duration", "volume", "quantity", "count")
_PAGE_NUMBER = re.compile(r"[- ]*\d{1,3}(?: ?(?:/|od|of) ?\d{1,3})?[- ]*")


def why_not_a_record(shape: Shape, cells: list[str], *, has_failed: bool) -> str | None:
    """In doubt a row is a record, since a bad row is seen and one left out may not be.

    A fee with no date is tried as a record. If that fails, it is a line of the bill's summary.
    """
    filled = _filled(shape, cells)
    if next(iter(filled.values()), "").startswith("#"):
        return marked("a comment")
    if _names_a_line(shape, filled):
        return REMARK
    is_dated = filled.get(shape.columns["at"].index, "")[:1].isdigit()
    has_event = _has_event(shape, filled, counts_fees=is_dated or not has_failed)
    if (is_dated and has_event) or _goes_on(shape, filled):
        return None
    return (
        _as_a_bills_own(shape, filled)
        or _as_a_sum(shape, filled, is_dated)
        or _as_furniture(filled, is_dated, has_event)
    )


def _filled(shape: Shape, cells: list[str]) -> dict[int, str]:
    own = enumerate(cells[: len(shape.header)] if shape.constants else cells)
    return {index: cell.strip()[: limits.VALUE_LENGTH] for index, cell in own if cell.strip()}


def _names_a_line(shape: Shape, filled: dict[int, str]) -> bool:
    is_a_heading = len(filled) < 3 and not shape.is_ours
    return is_a_heading and labelled_line(text_of(list(filled.values()))) is not None


def _has_event(shape: Shape, filled: dict[int, str], *, counts_fees: bool) -> bool:
    column = shape.columns["event"]
    service = column.mapped(filled.get(column.index, ""))
    return bool(event_of(service)) and (counts_fees or not is_fee(service))


def _as_a_bills_own(shape: Shape, filled: dict[int, str]) -> str | None:
    if shape.is_ours:
        return None
    if is_rounding(filled.get(shape.columns["event"].index, "")):
        return ROUNDING
    return DAY if len(filled) == 1 and _DAY.fullmatch(min(filled.values())) else None


def _goes_on(shape: Shape, filled: dict[int, str]) -> bool:
    """Say whether it is the rest of the row above, as "u romingu" is."""
    event, at = shape.columns["event"].index, shape.columns["at"].index
    return not shape.is_ours and at < event and [*filled] == [event] and filled[event][0].islower()


def _as_a_sum(shape: Shape, filled: dict[int, str], is_dated: bool) -> str | None:
    labels = (word for cell in filled.values() for word in words(cell) if not word.isdigit())
    label, first = next(labels, ""), next(iter(filled.values()), "")
    if label in VAT_WORDS and not is_dated and not shape.is_ours:
        return VAT
    summed = {shape.columns[name].index for name in _SUMMED if name in shape.columns}
    is_total = label in (*_TOTALS, "osnovica") or folded(first) == "zauplatu"
    return TOTAL if is_total or set(filled) <= summed else None


def _as_furniture(filled: dict[int, str], is_dated: bool, has_event: bool) -> str | None:
    first = next(iter(filled.values()), "")
    if len(filled) == 1 and _PAGE_NUMBER.fullmatch(first):
        return PAGE
    if is_dated or (has_event and len(filled) > 1):
        return None
    has_figures = re.search(r"\d", "".join(filled.values()))
    is_remark = len(filled) <= 2 and not re.match(r"\+?\d", first)
    return REMARK if is_remark or not has_figures else None
