"""Puts the facts of a table of subscribers just before each line's first record."""

from collections.abc import Callable, Iterable, Iterator

from msgspec.structs import replace

from domain.calendar import Day, Instant, day_of, month_of, start_of
from domain.errors import InputError
from domain.events.facts import Fact, Opened
from domain.line.terms_interface import terms_named
from domain.prices.book import PriceBook
from domain.translation import tr, tr_count
from tefter.importing.late_records import firsts_after_late_records
from tefter.importing.spool import Spool
from tefter.reading.report import FileSummary
from tefter.view import View

_HELD_IN_MEMORY = 50_000


class SubscriberStarts:
    """Holds the tables' facts until the records beside them are read."""

    def __init__(self, book: PriceBook, warn: Callable[[str], None]) -> None:
        self._book, self._warn = book, warn
        self._listed = Spool()
        self._tables: set[int] = set()
        self._held: list[Fact] = []

    def close(self) -> None:
        self._listed.close()

    def add(self, file: int, fact: Fact) -> None:
        if file not in self._tables or len(self._held) >= _HELD_IN_MEMORY:
            self._store()
            self._tables.add(file)
        self._held.append(fact)

    def _store(self) -> None:
        if self._held:
            self._listed.add(max(self._tables), iter(self._held))
            self._held = []

    def open_lines(self, records: Spool, files: list[FileSummary], view: View | None) -> int:
        """Add to `records` the start of each listed line that they have, and count those facts."""
        if not self._tables:
            return 0
        if not records.count:
            raise InputError(
                tr(
                    "{file}: a table of subscribers opens each line at its first record. Give it "
                    "together with the files of records.",
                    file=files[min(self._tables)].name,
                )
            )
        self._store()
        firsts, count = records.first_times(), 0
        if view and (after_late := firsts_after_late_records(records, view)):
            firsts |= after_late
            self._warn(
                tr_count(
                    "{count:,} line has late records of a month that is already opened. The "
                    "table of subscribers is taken to begin after them.",
                    "{count:,} lines have late records of a month that is already opened. The "
                    "table of subscribers is taken to begin after them.",
                    len(after_late),
                )
            )
        seen = {file.sha256 for file in view.files} if view else set()
        for file in sorted(self._tables):
            ledger = view if files[file].sha256 in seen else None
            count += records.add(file, self._starts(file, firsts, ledger))
        return count

    def _starts(
        self, table: int, firsts: dict[str, Instant | None], ledger: View | None
    ) -> Iterator[Fact]:
        """`ledger` is given if it has had this very table, whose balances are then not news."""
        first_day = day_of(min((at for at in firsts.values() if at is not None), default=0))
        idle = 0
        for line, file, facts in _one_row_a_line(self._listed.chunks()):
            idle += file == table and line not in firsts
            start, first = facts[0], firsts.get(line)
            if file == table and first is not None and isinstance(start, Opened):
                at = self._opening_time(start, first, first_day)
                if not (ledger and _was_opened(ledger, line, at)):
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


def _was_opened(view: View, line: str, before: Instant) -> bool:
    return any(
        isinstance(fact, Opened) and not fact.implied and fact.at < before
        for timeline in view.timelines_tied_to(line)
        for fact in timeline.facts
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
                    "{first} and {second} say different things of {line}. Import each table of "
                    "subscribers with its own month's records, one month after another.",
                    first=last[2][0].source,
                    second=facts[0].source,
                    line=line,
                )
            )
    yield from [last] if last else []
