"""What to say of a table that has no header that can be used."""

import re

from domain.errors import InputError
from domain.names import remedy
from domain.translation import marked, tr
from tefter.reading import limits
from tefter.reading.cell_text import excerpt
from tefter.reading.columns.layout import Layout
from tefter.reading.columns.table_shape import cleaned, misspelt, recognise
from tefter.reading.formats.interface import Row

NEEDS_LAYOUT = marked(
    "Describe it with --layout (asterisk, freeswitch or a file of your own); "
    "`tefter import --dry-run --write-layout FILE` starts one."
)


class NoHeader(InputError):
    """Nothing in a table says what its columns are."""


def likeliest_header(rows: list[Row]) -> Row | None:
    """The row with the most words in it, and no figures."""
    wordy = [row for row in rows if not any(re.match(r"\s*[-+]?\d", cell) for cell in row[1])]
    widest = max((sum(map(bool, cells)) for _, cells in rows), default=0)
    best = max(wordy, key=lambda row: sum(map(bool, row[1])), default=None)
    return best if best and sum(map(bool, best[1])) >= max(widest // 2, 2) else None


def _nearest_header(rows: list[Row], layout: Layout | None) -> Row | None:
    if layout:
        nearest = min(rows, key=lambda row: len(layout.absent_from(row[1])))
        if len(layout.absent_from(nearest[1])) < len(layout.headers):
            return nearest
    return likeliest_header(rows)


def too_wide(place: str) -> InputError:
    return InputError(
        tr(
            "{place}: more than the limit of {columns:,} columns. Remove some.",
            place=place,
            columns=limits.COLUMNS,
        )
    )


def header_too_low(file: str, row: int) -> InputError:
    return InputError(
        tr(
            "{file}, row {row}: this header stands below more than the limit of {most} rows of "
            "titles. Remove some of the rows above it.",
            file=file,
            row=row,
            most=limits.ROWS_ABOVE_HEADER,
        )
    )


def no_header(file: str, rows: list[Row], layout: Layout | None) -> NoHeader:
    if not rows:
        return NoHeader(tr("{file}: it is empty. Check that it is the right file.", file=file))
    if any(len(cells) > limits.COLUMNS for _, cells in rows):
        raise too_wide(file)
    if not (found := _nearest_header(rows, layout)):
        advice = tr("Give the layout a list named header.") if layout else tr(NEEDS_LAYOUT)
        return NoHeader(
            tr(
                "{file}: no header names its columns, such as at, line and event. {advice}",
                file=file,
                advice=advice,
            )
        )
    cause, advice = unusable(found[1], layout)
    return NoHeader(
        tr(
            "{file}, row {found}: {cause}. {advice}",
            file=file,
            found=found[0],
            cause=cause,
            advice=advice,
        )
    )


def unusable(cells: list[str], layout: Layout | None) -> tuple[str, str]:
    """Why a header will not do, and what to do about it."""
    header = [excerpt(name) for name in cleaned(cells) if name]
    if layout:
        names = layout.absent_from(cells)
        return tr(
            "no layout fits it: the nearest is {layout}, but the file has no column {names}",
            layout=layout.name,
            names=", ".join(f'"{excerpt(name)}"' for name in names),
        ), remedy(names[0], header)
    shape = recognise(cells)
    absent = "at" if "at" not in shape.columns else "event"
    near = [name for name in header if misspelt(name, shape) == absent]
    advice = (
        tr('Did you mean "{near}" to be "{absent}"?', near=near[0], absent=absent)
        if near
        else tr(NEEDS_LAYOUT)
    )
    what = tr("time (at)") if absent == "at" else tr("kind of record (event)")
    return tr(
        "no column gives the {what} among: {header}", what=what, header=excerpt(", ".join(header))
    ), advice
