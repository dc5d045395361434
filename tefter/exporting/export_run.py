"""One export, a line at a time."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import chain, islice
from pathlib import Path
from typing import Protocol, TypeVar

from attrs import frozen

from domain.calendar import Instant
from domain.errors import InputError
from domain.line.timeline import Timeline
from domain.names import remedy
from domain.translation import marked, tr
from tefter.exporting import history_rows
from tefter.exporting.exported_facts import rows_of
from tefter.exporting.journal_dialects import DIALECTS
from tefter.exporting.journal_export import Journal, chapters
from tefter.view import Streams, View
from tefter.workers import spread

T = TypeVar("T")
Job = Callable[[View, list[Timeline]], Iterable[T]]  # of the lines on numbers that are tied

FORMATS = ("csv", "jsonl", "json", "xlsx", *DIALECTS)
_SUFFIXES = {"ndjson": "jsonl", "journal": "hledger", "j": "hledger", "bean": "beancount"}
_ROWS_AT_ONCE = 2_000
_PRICES_LEFT_OUT = marked(
    "The ledger's price lists ({files}) are not facts, so they are not in this export. Add them "
    "again where it is imported, or move the whole ledger with `tefter copy`."
)


class Writable(Protocol):
    def write(self, text: str, /) -> object: ...


@frozen
class ExportReport:
    format: str
    rows: int  # facts, or a journal's entries
    caveats: tuple[str, ...]


def format_for(output: object, format: str | None) -> str:
    """Return the format that was asked for, else the one that the name ends in, else CSV."""
    if format is not None:
        if format.lower() not in FORMATS:
            advice = remedy(format, FORMATS)
            raise InputError(tr('"{name}" is not a format. {advice}', name=format, advice=advice))
        return format.lower()
    suffix = Path(output).suffix[1:].lower() if isinstance(output, str | Path) else ""
    named = _SUFFIXES.get(suffix, suffix or "csv")
    if named not in FORMATS:
        raise InputError(
            tr(
                "The name {file} does not say which format to write. Give --format: {formats}.",
                file=output,
                formats=", ".join(FORMATS),
            )
        )
    return named


@frozen
class Export:
    view: View
    line: str | None
    at: Instant | None
    workers: int
    scheduler: str | None

    def write(self, format: str, file: Writable) -> ExportReport:
        if format in DIALECTS:
            journal = Journal(DIALECTS[format])
            _write(journal.text(self._each(partial(chapters, DIALECTS[format], self.at))), file)
            return ExportReport(format, journal.entries, tuple(journal.caveats))
        count = self._workbook(file) if format == "xlsx" else self._table(format, file)
        stored = ", ".join(dict.fromkeys(each.file for each, _ in self.view.price_events))
        return ExportReport(format, count, (tr(_PRICES_LEFT_OUT, files=stored),) if stored else ())

    def _each(self, job: Job[T]) -> Iterator[T]:
        if self.line is not None:
            return iter(job(self.view, self.view.timelines_named(self.line)))
        task = partial(_each_group, job)
        return spread(self.view, task, self.workers, self.scheduler, doing="Exporting")

    def _table(self, format: str, file: Writable) -> int:
        spell = history_rows.as_csv if format == "csv" else history_rows.as_json_lines
        parts, count = self._each(partial(_spelled, spell, self.at)), 0

        def texts() -> Iterator[str]:
            nonlocal count
            for rows, text in parts:
                count += rows
                yield text

        if format == "json":
            _write(_as_array(texts()), file)
        else:
            _write(chain([history_rows.CSV_HEADER] * (format == "csv"), texts()), file)
        return count

    def _workbook(self, file: Writable) -> int:
        from tefter.exporting.xlsx_export import write_workbook

        if (binary := getattr(file, "buffer", None)) is None:
            raise InputError(
                tr("A workbook is not text. Name a file for it with --output FILE.xlsx.")
            )
        return write_workbook(self._each(partial(rows_of, at=self.at)), binary)


def _each_group(job: Job[T], view: View, streams: Streams) -> Iterator[T]:
    for stream, _ in streams:
        if timelines := view.timelines_owned_by(stream):
            yield from job(view, timelines)


def _spelled(
    spell: Callable[[list[history_rows.Row]], str],
    at: Instant | None,
    view: View,
    timelines: list[Timeline],
) -> Iterator[tuple[int, str]]:
    rows = rows_of(view, timelines, at)
    while some := list(islice(rows, _ROWS_AT_ONCE)):
        yield len(some), spell(some)


def _as_array(json_lines: Iterable[str]) -> Iterator[str]:
    yield "["
    separator = "\n"
    for text in json_lines:
        yield separator + text[:-1].replace("\n", ",\n")
        separator = ",\n"
    yield "\n]\n"


def _write(texts: Iterable[str], file: Writable) -> None:
    for text in texts:
        file.write(text)
