"""Puts the facts of a table of subscribers just before each line's first record."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path, PurePath

from msgspec.structs import replace

from domain.calendar import Day, Instant, day_of, month_of, start_of
from domain.errors import InputError
from domain.events.facts import Fact, Opened, Started
from domain.line.terms_interface import terms_named
from domain.prices.book import PriceBook
from domain.translation import tr, tr_count
from tefter.importing.late_records import firsts_after_late_records
from tefter.importing.spool import Spool
from tefter.reading.formats.source import NamedFile
from tefter.reading.report import FileSummary
from tefter.view import View

_HELD_IN_MEMORY = 50_000


class SubscriberStarts:
    """Holds the tables' facts until the records beside them are read."""

    def __init__(self, book: PriceBook, warn: Callable[[str], None]) -> None:
        self._book, self._warn = book, warn
        self._listed = Spool()
        self.tables: set[int] = set()
        self._held: list[Fact] = []
        self._placed: defaultdict[str, set[Instant]] = defaultdict(set)  # each line's new starts

    def close(self) -> None:
        self._listed.close()

    def add(self, file: int, fact: Fact) -> None:
        if file not in self.tables or len(self._held) >= _HELD_IN_MEMORY:
            self._store()
            self.tables.add(file)
        self._held.append(fact)

    def drop(self, file: int) -> None:
        self._store()
        self._listed.drop(file)
        self.tables.discard(file)

    def _store(self) -> None:
        if self._held:
            self._listed.add(max(self.tables), iter(self._held))
            self._held = []

    def open_lines(
        self, records: Spool, files: list[NamedFile], read: list[FileSummary], view: View | None
    ) -> int:
        """Add to `records` the start of each listed line that they have, and count those facts."""
        if not self.tables:
            return 0
        self._store()
        seen = {file.sha256 for file in view.files} if view else set()
        batches, count = _by_folder(files, self.tables, records), 0
        for batch in sorted(batches, key=lambda batch: records.of_files(batch).last_time()):
            tables = sorted(batch & self.tables)
            firsts = self._first_times(records.of_files(batch), read[tables[0]].name, view)
            for table in tables:
                ledger = view if read[table].sha256 in seen else None
                starts = self._starts(self._listed.of_files(tables), table, firsts, ledger)
                count += records.add(table, starts)
        return count

    def _first_times(
        self, records: Spool, table: str, view: View | None
    ) -> dict[str, Instant | None]:
        """Return the time of each line's first record, but for late ones of an opened month."""
        if not (firsts := records.first_times()):
            raise InputError(
                tr(
                    "{file}: a table of subscribers opens each line at its first record. Give it "
                    "together with the files of records.",
                    file=table,
                )
            )
        if not (view or self._placed):
            return firsts
        after_late = firsts_after_late_records(
            records, lambda line: self._placed[line] | {each.at for each in _starts_in(view, line)}
        )
        if after_late:
            self._warn(
                tr_count(
                    "{count:,} line has late records of a month that is already opened. The "
                    "table of subscribers is taken to begin after them.",
                    "{count:,} lines have late records of a month that is already opened. The "
                    "table of subscribers is taken to begin after them.",
                    len(after_late),
                )
            )
        return firsts | after_late

    def _starts(
        self, listed: Spool, table: int, firsts: dict[str, Instant | None], ledger: View | None
    ) -> Iterator[Fact]:
        """`ledger` is given if it has had this very table, whose balances are then not news."""
        first_day = day_of(min((at for at in firsts.values() if at is not None), default=0))
        idle = 0
        for line, file, facts in _one_row_a_line(listed.chunks()):
            idle += file == table and line not in firsts
            start, first = facts[0], firsts.get(line)
            if file == table and first is not None and isinstance(start, Opened):
                at = self._opening_time(start, first, first_day)
                if not _was_opened(ledger, line, at):
                    self._placed[line].add(at)
                    yield from (replace(fact, at=at) for fact in facts)
        if idle:
            self._warn(
                tr_count(
                    "{count:,} subscriber has no records in these files, and is not opened.",
                    "{count:,} subscribers have no records in these files, and are not opened.",
                    idle,
                )
            )

    def _opening_time(self, start: Opened, first: Instant, first_day: Day) -> Instant:
        """A postpaid line opens with its month if the files cover all of that month.

        Its bill would otherwise be partial, and go unchecked.
        """
        month_begins = month_of(day_of(first))[0]
        is_postpaid = terms_named(self._book.terms[start.tariff]).postpaid
        if is_postpaid and first_day <= month_begins:
            return start_of(month_begins)
        return max(first - 1, start_of(day_of(first)))


def _by_folder(files: list[NamedFile], tables: set[int], records: Spool) -> list[set[int]]:
    """Group each table with the files of its folder.

    Tables of one folder go with the other files too, but for those of earlier months.
    """
    folders = list(map(_folder, files))
    batches: dict[PurePath, set[int]] = {folders[table]: set() for table in sorted(tables)}
    for place, folder in enumerate(folders):
        if nearest := next((each for each in (folder, *folder.parents) if each in batches), None):
            batches[nearest].add(place)
    every, (own, *others) = set(range(len(files))), batches.values()
    if any(batch <= tables for batch in batches.values()):
        return [every]
    if others:
        return [own, *others]
    firsts = filter(None, records.of_files(own).first_times().values())
    begins = start_of(month_of(day_of(min(firsts, default=0)))[0])
    return [own | {each for each in every - own if records.of_files([each]).last_time() >= begins}]


def _folder(file: NamedFile) -> PurePath:
    """A member of a zip is read from a temporary copy, so its folder is in its name."""
    path = Path(file.path).absolute()
    return path.parent if path.as_posix().endswith(file.name) else PurePath(file.name).parent


def _starts_in(view: View | None, line: str) -> Iterator[Started]:
    for timeline in view.timelines_tied_to(line) if view else ():
        yield from (fact for fact in timeline.beside_usage if isinstance(fact, Started))


def _was_opened(view: View | None, line: str, before: Instant) -> bool:
    return any(
        isinstance(fact, Opened) and not fact.implied and fact.at < before
        for fact in _starts_in(view, line)
    )


def _one_row_a_line(
    chunks: Iterable[tuple[str, int, list[Fact]]],
) -> Iterator[tuple[str, int, list[Fact]]]:
    last: tuple[str, int, list[Fact]] | None = None
    for line, file, facts in chunks:
        if last is None or last[0] != line:
            yield from [last] if last else []
            last = line, file, facts
        elif last[1] == file:
            last[2].extend(facts)
        elif [each.content() for each in facts] != [each.content() for each in last[2]]:
            raise InputError(
                tr(
                    "{first} and {second} say different things of {line}. Put each table of "
                    "subscribers in a folder with its own month's records, or import one month "
                    "after another.",
                    first=last[2][0].source,
                    second=facts[0].source,
                    line=line,
                )
            )
    yield from [last] if last else []
