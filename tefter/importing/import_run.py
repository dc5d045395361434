"""One import, from reading the files to its report."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from functools import partial
from hashlib import sha256
from pathlib import Path
from typing import TYPE_CHECKING

from attrs import asdict, evolve, frozen

from domain.errors import InputError
from domain.events.facts import Fact
from domain.line.timeline import Opening
from domain.prices.book import PriceBook
from domain.translation import ENGLISH, marked, tr
from projections.columns import Value, fact_columns
from tefter.importing.appending import Appender, survey
from tefter.importing.rejects import Rejects
from tefter.importing.spool import Spool
from tefter.importing.subscriber_starts import SubscriberStarts
from tefter.reading.formats.file_lists import files_in
from tefter.reading.formats.source import NamedFile
from tefter.reading.layout_choice import options_for_each
from tefter.reading.options import Names, ReadOptions
from tefter.reading.reader import read
from tefter.reading.records.subscriber_table import UNDATED
from tefter.reading.report import BadRow, FileSummary, NoLine
from tefter.reading.spelling import phone_number
from tefter.store.events import ImportStarted, SourceFile, is_read_alike
from tefter.store.stored_messages import StoredMessage
from tefter.view import Progress, View

if TYPE_CHECKING:
    from collections.abc import Callable

    from tefter.store.application import Store

_SAMPLE = 5
_BLOCK_BYTES = 1 << 20
_NOTES = {
    "conflicts": marked(
        "Records that the ledger already held with another amount or detail: {count:,}. Each "
        "counts "
        "once, as the fuller or later file gives it."
    ),
    "passed_over": marked(
        "Lines that keep their earlier start, so that --tariff and --balance were not used: "
        "{count:,}. To restate a line from a later day, record an `open` on it."
    ),
}
_OF_THE_OTHERS = marked("{file} names no line, so it is taken as {line}'s, like the other files.")
_READ_TWO_WAYS = marked(
    "{file} was imported before with other options, and both readings now stand. If the earlier "
    "one was wrong, find its number with `tefter log` and take it back with `tefter undo NUMBER`."
)


@frozen(kw_only=True)
class ImportReport:
    new: int
    repeated: int
    bad: int
    opened: int  # lines opened from `tariff`
    files: tuple[FileSummary, ...]
    bad_rows: tuple[BadRow, ...]  # the first 50
    rejects: str | None  # the file that holds them all
    sample: tuple[dict[str, Value], ...]  # the first facts, as they were understood
    dry_run: bool
    versions: int = 0  # of the repeated, those that this file gives more or less fully
    lines: tuple[str, ...] = ()  # the first few that the files are about
    amended: int = 0  # of the versions, those that add to a record or change it


def names_in(book: PriceBook) -> Names:
    offers = (offer for _, edition in book.editions() for offer in edition.options.values())
    monthly = tuple({offer.name: None for offer in offers if offer.get("monthly")})
    return Names(tuple(book.terms), book.names("plans"), book.names("options"), monthly)


def _takes_in(begun: SourceFile, file: SourceFile, path: str | Path) -> bool:
    """Whether `file` is the one whose import began, perhaps grown at its end since."""
    if file.line != begun.line:
        return False
    if file.size <= begun.size or str(path) == "-" or not Path(path).is_file():
        return file.sha256 == begun.sha256
    digest = sha256()
    with Path(path).open("rb") as grown:
        while block := grown.read(min(_BLOCK_BYTES, begun.size - grown.tell())):
            digest.update(block)
    return digest.hexdigest() == begun.sha256


def _imported_before(files: Sequence[SourceFile], view: View | None) -> tuple[set[int], list[str]]:
    """Of files that the ledger has had: the places of those read alike, and the others' names."""
    by_content = defaultdict(list)
    for event in view.ledger_events if view else ():
        for file in event.files if isinstance(event, ImportStarted) else ():
            by_content[file.sha256].append(file)
    alike, otherwise = set(), []
    for place, file in enumerate(files):
        if any(is_read_alike(earlier, file) for earlier in by_content[file.sha256]):
            alike.add(place)
        elif by_content[file.sha256]:
            otherwise.append(file.name)
    return alike, otherwise


class Import:
    """Every file is read and checked before anything is written."""

    def __init__(
        self, book: PriceBook, options: ReadOptions, progress: Progress | None, *, skip_bad: bool
    ) -> None:
        self._names, self._options, self._skip_bad = names_in(book), options, skip_bad
        self._progress: Progress = progress or (lambda *_: None)
        self._spool, self._rejects = Spool(), Rejects(keep_all=skip_bad)
        self._summaries: list[FileSummary] = []
        self._sample: list[Fact] = []
        self._clashed: set[tuple[str, int]] = set()
        self._paths: Sequence[str | Path] = ()
        self._rows, self._bad_rows = 0, Counter[int]()
        self.warnings: list[str] = []
        self._subscribers = SubscriberStarts(book, self.warnings.append)

    @property
    def lines_with_voids(self) -> list[str]:
        return sorted(self._spool.lines_with_voids)

    def close(self) -> None:
        self._spool.close()
        self._rejects.close()
        self._subscribers.close()

    def read(self, given: Sequence[str | Path | NamedFile], view: View | None) -> None:
        with ExitStack() as scratch:
            files = files_in(given, scratch, self.warnings.append)
            files = list(self._read_all(files))
            self._paths = [file.path for file in files]
        self._rows += self._subscribers.open_lines(self._spool, files, self._summaries, view)

    def _read_all(self, files: list[NamedFile]) -> Iterator[NamedFile]:
        """Yield each file once it is read. One that names no line is that of the others."""
        unnamed, refusals = [], []
        for file, options in zip(files, options_for_each(files, self._options), strict=True):
            before = self._spool.count, self._rejects.count
            try:
                self._read_one(file, options)
                yield file
            except NoLine as error:
                if file.path == "-" or before != (self._spool.count, self._rejects.count):
                    raise
                unnamed.append((file, options, error))
            except InputError as refusal:
                if not self._skip_bad or not (file.path == "-" or Path(file.path).exists()):
                    raise
                refusals.append(refusal)
                self._leave_out(file, refusal)
                yield file
        if len(refusals) == len(files) > 0:
            raise refusals[0]
        lines = list(self._spool.first_times()) if unnamed else []
        for file, options, fault in unnamed:
            if len(lines) == 1:
                self.warnings.append(tr(_OF_THE_OTHERS, file=file.name, line=lines[0]))
                self._read_one(file, evolve(options, line=lines[0]))
            elif self._skip_bad and lines:
                self._leave_out(file, fault)
            else:
                raise fault
            yield file

    def _read_one(self, file: NamedFile, options: ReadOptions) -> None:
        index = len(self._summaries)
        progress = partial(self._progress, tr("Reading {file}", file=file.name))
        reading = read(file, self._names, options, progress)
        self._rows += self._spool.add(index, self._facts_in(index, iter(reading)))
        self._summaries.append(summary := reading.summary)
        self.warnings += [f"{summary.name}: {warning}" for warning in summary.warnings]

    def _leave_out(self, file: NamedFile, refusal: InputError) -> None:
        """Nothing of a file that cannot be read is taken, and every verdict then says so."""
        index = len(self._summaries)
        self._spool.drop(index)
        self._subscribers.drop(index)
        self._sample = [each for each in self._sample if not each.file.startswith(file.name)]
        doubts = (tr("it could not be read, and is in no figure"),)
        digest = sha256(f"unread {file.name}".encode()).hexdigest()
        summary = FileSummary(file.name, digest, 0, "", {}, (), (), doubts, "", doubts=doubts)
        self._summaries.append(summary)
        self.warnings.append(tr("A file is left out. {refusal}", refusal=refusal.args[0]))

    def _facts_in(self, file: int, rows: Iterator[Fact | BadRow]) -> Iterator[Fact]:
        sample = self._sample
        for row in rows:
            if isinstance(row, BadRow):
                self._rejects.add(row)
                self._bad_rows[file] += 1
            elif row.at == UNDATED:
                self._subscribers.add(file, row)
            else:
                if len(sample) < _SAMPLE:
                    sample.append(row)
                yield row

    def dry_run(self, view: View | None) -> ImportReport:
        new = self._check(view)
        return self._report(new, 0, None, dry_run=True)

    def record(
        self,
        view: View | None,
        open_store: "Callable[[], Store]",
        opening: Opening | None,
        rejects: Path | None,
    ) -> ImportReport:
        if self._spool.has_ids:
            self._check(view)
        if self._rejects.count and not self._skip_bad:
            raise self._rejects.error()
        rejects = rejects if self._skip_bad else None
        self._write_rejects(rejects)
        files = tuple(self._sources(opening))
        known, read_otherwise = _imported_before(files, view)
        if opening:
            starts = (
                opening.fact(*each)
                for each in self._spool.lines_with_no_start(self._subscribers.tables)
            )
            self._spool.add(len(files), starts)
        appender = Appender(
            open_store(),
            self._spool,
            files,
            lambda done: self._progress(tr("Recording"), done, self._spool.count),
            resumed=self._resumed(files, view),
            rejected=self._clashed,
            known=known,
        )
        appender.run()
        if appender.clashes:  # an import beside this one has taken an id since the check
            for clash in appender.clashes.values():
                self._reject_clash(clash)
            self._write_rejects(rejects)
        counts = appender.counts
        self._warn_of(counts, read_otherwise)
        report = self._report(counts["new"], counts["opened"], rejects)
        return evolve(report, versions=counts["versions"], amended=counts["amended"])

    def _write_rejects(self, path: Path | None) -> None:
        if path and self._rejects.count:
            self._rejects.write(path)

    def _resumed(self, files: Sequence[SourceFile], view: View | None) -> tuple[SourceFile, ...]:
        """Return the files of unfinished imports that these complete."""
        unchanged = {(file.sha256, file.line) for file in files}
        return tuple(
            begun
            for key, begun in (view.unfinished.items() if view else ())
            if key in unchanged
            or any(_takes_in(begun, *each) for each in zip(files, self._paths, strict=True))
        )

    def _warn_of(self, counts: Counter[str], read_otherwise: list[str]) -> None:
        self.warnings += [
            tr(text, count=counts[key]) for key, text in _NOTES.items() if counts[key]
        ]
        if counts["new"] or counts["versions"] or counts["opened"]:
            self.warnings += [tr(_READ_TWO_WAYS, file=name) for name in read_otherwise]

    def _sources(self, opening: Opening | None) -> Iterator[SourceFile]:
        line = phone_number(self._options.line) if self._options.line else None
        given = {name: value for name, value in asdict(self._options).items() if value}
        given |= {"line": line, "opening": opening and tuple(opening)}
        reading = sha256(repr(given).encode()).hexdigest()[:16]
        for place, each in enumerate(self._summaries):
            skipped = self._bad_rows[place]
            doubts = tuple(str(ENGLISH.worded(doubt)) for doubt in each.doubts)
            messages = tuple(map(StoredMessage.of, each.doubts))
            yield SourceFile(
                each.name,
                each.sha256,
                each.size,
                line,
                skipped,
                doubts,
                reading,
                doubt_messages=messages,
                period=each.period,
            )

    def _check(self, view: View | None) -> int:
        total = 0
        for new, clashes in survey(self._spool, view.store if view else None):
            total += new
            for clash in clashes:
                self._reject_clash(clash)
        return total

    def _reject_clash(self, clash: BadRow) -> None:
        self._clashed.add((clash.file, clash.row))
        self._rejects.add(clash)

    def _report(
        self, new: int, opened: int, rejects: Path | None, *, dry_run: bool = False
    ) -> ImportReport:
        return ImportReport(
            new=new,
            repeated=self._rows - new - len(self._clashed),
            bad=self._rejects.count,
            opened=opened,
            files=tuple(self._summaries),
            bad_rows=tuple(self._rejects.first),
            rejects=str(rejects) if rejects and self._rejects.count else None,
            sample=tuple(map(fact_columns, self._sample)),
            dry_run=dry_run,
            lines=tuple(self._spool.first_times())[:_SAMPLE],
        )
