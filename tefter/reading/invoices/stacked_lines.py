"""Text that is copied from a PDF may give a column of labels, and then the column of values."""

import re
from collections.abc import Sequence

from tefter.reading.formats.shown_lines import ShownCell, ShownLine
from tefter.reading.invoices.figures import figure_in
from tefter.reading.notation.invoice_labels import TOTALS, Labels

_LEAST = 3  # fewer values after a label are more often that row's own
_DATE_OR_CODE = re.compile(r"\d{4}")


def with_columns_paired(lines: Sequence[ShownLine], labels: Labels) -> list[ShownLine]:
    paired: list[ShownLine] = []
    place = 0
    while place < len(lines):
        most = _count_of_values(lines, place)
        # The last of some fields may be the next one, which has its own label.
        counts = [most] if _is_amount(lines[place]) else [most, most - 1]
        fitting = (n for n in counts if _LEAST <= n <= len(paired))
        count = next((n for n in fitting if _label_them(paired[-n:], lines[place], labels)), 0)
        if count:
            paired[-count:] = map(_beside, paired[-count:], lines[place : place + count])
        else:
            paired += lines[place : place + max(most, 1)]
        place += count or max(most, 1)
    return paired


def _is_amount(line: ShownLine) -> bool:
    figure = figure_in(line.cells[0])
    return len(line.cells) == 1 and figure is not None and figure.looks_like_money


def _is_field(line: ShownLine) -> bool:
    is_short = len(line.cells) == 1 and len(re.findall(r"[^\W\d]{3,}", line.text)) <= 1
    return (
        is_short
        and ": " not in line.text
        and not _is_amount(line)
        and bool(_DATE_OR_CODE.search(line.text))
    )


def _count_of_values(lines: Sequence[ShownLine], first: int) -> int:
    is_alike = _is_amount if _is_amount(lines[first]) else _is_field
    ends = (place for place in range(first, len(lines)) if not is_alike(lines[place]))
    return next(ends, len(lines)) - first


def _label_them(above: Sequence[ShownLine], first_value: ShownLine, labels: Labels) -> bool:
    if any(len(each.cells) > 1 or not any(map(str.isalpha, each.text)) for each in above):
        return False
    if not _is_amount(first_value):
        return sum(bool(labels.key_for("fields", each.text)) for each in above) == len(above)
    roles = [labels.meaning(each.text).role for each in above]
    has_header = any(labels.key_for("columns", e.text) in ("label", "quantity") for e in above[:1])
    is_closed = roles[-1] in TOTALS or (not has_header and set(roles).isdisjoint(TOTALS))
    return is_closed and 2 * roles.count("other") < len(roles) and roles[-1] != "other"


def _beside(label: ShownLine, value: ShownLine) -> ShownLine:
    return label._replace(cells=[ShownCell(label.text, 0, 1), ShownCell(value.text, 1, 2)])
