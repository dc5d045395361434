"""Which of several files a --layout is meant for."""

from collections.abc import Sequence
from enum import Enum, auto
from pathlib import Path

from attrs import evolve

from domain.errors import InputError
from tefter.reading import limits
from tefter.reading.columns.table_walk import header_shape
from tefter.reading.formats.interface import PhoneLog
from tefter.reading.formats.source import NamedFile
from tefter.reading.options import Names, ReadOptions
from tefter.reading.reader import content_in, first_rows, opened_with
from tefter.reading.records.read_context import context_for
from tefter.reading.records.subscriber_table import subscriber_table


class _Fit(Enum):
    NEEDS_IT = auto()
    HAS_ITS_COLUMNS = auto()  # and is recognised without it
    OTHER = auto()


def options_for_each(files: Sequence[NamedFile], options: ReadOptions) -> list[ReadOptions]:
    """Give the layout to the files that are not recognised without it.

    If all are recognised, it goes to those that have its columns. If none has them either, it
    goes to all, so that the error says what is missing.
    """
    if not options.layout or len(files) == 1:
        return [options] * len(files)
    plain = evolve(options, layout=None)
    fits = [_fit(file, options, plain) for file in files]
    meant = min(fits, key=lambda fit: fit.value)
    return [options if fit is meant else plain for fit in fits]


def _fit(file: NamedFile, options: ReadOptions, plain: ReadOptions) -> _Fit:
    if file.path == "-" or not Path(file.path).is_file():
        return _Fit.NEEDS_IT  # a pipe cannot be read twice
    layout = context_for(Names((), (), ()), options).layout
    context = context_for(Names((), (), ()), plain)
    try:
        with opened_with(file, context) as source:
            content = content_in(source, context)
            if isinstance(content, PhoneLog):
                return _Fit.OTHER
            if isinstance(content, list) and all(map(subscriber_table, content)):
                return _Fit.OTHER
            rows = [cells for _, cells in first_rows(content)[: limits.ROWS_ABOVE_HEADER + 1]]
    except InputError:
        return _Fit.NEEDS_IT
    shapes = filter(None, (header_shape(cells, None) for cells in rows))
    if not (shape := next(shapes, None)):
        return _Fit.NEEDS_IT
    has_its_columns = not shape.is_ours and any(header_shape(cells, layout) for cells in rows)
    return _Fit.HAS_ITS_COLUMNS if has_its_columns else _Fit.OTHER
