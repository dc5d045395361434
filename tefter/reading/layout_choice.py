"""Which of the layouts that were given each file takes."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from attrs import evolve

from domain.errors import InputError
from domain.translation import tr
from tefter.reading import limits
from tefter.reading.columns.header_errors import NoHeader
from tefter.reading.columns.table_walk import header_shape
from tefter.reading.formats.interface import Content, Objects, PhoneLog
from tefter.reading.formats.source import NamedFile
from tefter.reading.options import Names, ReadOptions
from tefter.reading.reader import content_in, first_rows, opened_with, read
from tefter.reading.records.read_context import ReadContext, context_for
from tefter.reading.records.table_facts import first_facts

_NO_NAMES = Names((), (), ())
_ROWS_TRIED = 20


class _Fit(NamedTuple):
    """How well a layout suits a file. The better fit compares as the greater."""

    fits: bool = False
    present: int = 0  # of the layout's columns
    less_absent: int = 0
    facts: int = 0  # that the file's first rows give


def options_for_each(files: Sequence[NamedFile], options: ReadOptions) -> list[ReadOptions]:
    """Give each file the layout that fits its header, and none if it is recognised without.

    Any other file gets the nearest layout, so that the error says which columns it lacks. So do
    all the files if no layout fits any, since the user meant them for something.
    """
    if not options.layouts or len(files) == len(options.layouts) == 1:
        return [options] * len(files)
    each_layout = [evolve(options, layout=name) for name in dict.fromkeys(options.layouts)]
    contexts = [context_for(_NO_NAMES, each) for each in each_layout]
    plain = evolve(options, layout=None)
    choices = [_choice(file, contexts, plain) for file in files]
    is_any_used = any(is_needed for _, is_needed in choices)
    return [
        each_layout[nearest] if is_needed or not is_any_used else plain
        for nearest, is_needed in choices
    ]


def _choice(file: NamedFile, contexts: list[ReadContext], plain: ReadOptions) -> tuple[int, bool]:
    """Return the place of a file's nearest layout, and whether the file is to be read with it."""
    if file.path == "-" or not Path(file.path).is_file():
        _refuse_pipe(file, len(contexts))
        return 0, True
    fits = [_fit(file, context) for context in contexts]
    best = max(fits)
    if best.facts and fits.count(best) > 1:
        one, other, *_ = (contexts[place] for place, fit in enumerate(fits) if fit == best)
        raise InputError(
            tr(
                "{file}: the layouts {one} and {other} fit it equally well. Import it by "
                "itself, with the right one.",
                file=file.name,
                one=one.options.layout,
                other=other.options.layout,
            )
        )
    return fits.index(best), (best.fits and best.present > 0) or not _is_recognised(file, plain)


def _refuse_pipe(file: NamedFile, layouts: int) -> None:
    if layouts > 1 and (file.path == "-" or Path(file.path).exists()):
        raise InputError(
            tr(
                "{file}: a pipe can be read only once, so layouts cannot be tried on it. Give one "
                "--layout, or save it as a file.",
                file=file.name,
            )
        )


def _fit(file: NamedFile, context: ReadContext) -> _Fit:
    layout = context.layout
    assert layout
    try:
        with opened_with(file, context) as source, context.on_trial() as trial:
            content = content_in(source, trial)
            rows = _top_rows(content)
            absent = min((len(layout.absent_from(cells)) for cells in rows), default=None)
            if absent is None or _is_a_history(rows):
                return _Fit()
            if layout.header and absent:  # the file has none, so only its rows can show
                facts = _facts_in(content, trial)
                return _Fit(facts > 0, facts=facts)
            facts = 0 if absent else _facts_in(content, trial)
            return _Fit(not absent, len(layout.headers) - absent, -absent, facts)
    except InputError:
        return _Fit()


def _top_rows(content: Content) -> list[list[str]]:
    if isinstance(content, PhoneLog):
        return []
    return [cells for _, cells in first_rows(content)[: limits.ROWS_ABOVE_HEADER + 1]]


def _is_a_history(rows: list[list[str]]) -> bool:
    return bool((shape := header_shape(rows[0], None)) and shape.is_ours)


def _facts_in(content: Content, context: ReadContext) -> int:
    """Two layouts may name the same columns, and differ in their values or their times."""
    tables = content if isinstance(content, list) else []
    return sum(len(first_facts(table, context, _ROWS_TRIED)) for table in tables)


def _is_recognised(file: NamedFile, plain: ReadOptions) -> bool:
    context = context_for(_NO_NAMES, plain)
    try:
        with opened_with(file, context) as source:
            if isinstance(content := content_in(source, context), Objects):
                return any(header_shape(cells, None) for cells in _top_rows(content))
        next(iter(read(file, _NO_NAMES, plain)), None)
    except InputError as error:
        return not isinstance(error, NoHeader)
    return True
