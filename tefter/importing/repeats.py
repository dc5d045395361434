"""Telling a new record from one that a line already holds, as it is or in another version."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from operator import itemgetter
from typing import Any, NamedTuple

from msgspec.structs import replace

from domain.calendar import DAY_SECONDS, NEVER, Instant
from domain.events.facts import USAGE, Fact, Started, Voided
from domain.events.references import references
from domain.events.versions import are_one_record, disagreements, fullest, likeness
from domain.translation import tr
from projections.columns import fact_columns
from tefter.reading.report import BadRow
from tefter.store.application import Store
from tefter.store.events import Repeated, Withdrawn
from tefter.store.standing import standing_versions

_PAGE = 20_000
Span = tuple[int, Instant, Instant]  # a file, and the times of its first and last fact on the line


class Sifted(NamedTuple):
    to_store: list[Fact]  # new records, and other versions of held ones
    repeats: list[tuple[Fact, int]]  # each with the `seq` of the held fact
    versions: int
    conflicts: int  # versions that give another amount
    clashes: list[BadRow]
    amended: int  # versions that add to the record, or change it

    @property
    def new(self) -> int:
        return len(self.to_store) - self.versions

    def notes(self) -> Iterator[Repeated]:
        """Yield what the ledger must know of the repeats, should their first file be taken back."""
        by_file: defaultdict[str, list[tuple[int, int]]] = defaultdict(list)
        for fact, seq in self.repeats:
            by_file[fact.file].append((seq, fact.row))
        for file, places in by_file.items():
            seqs, rows = zip(*places, strict=True)
            yield Repeated(file=file, facts=seqs, rows=rows)


class Held:
    """What one line holds that the files in hand could repeat.

    With an `id`, that decides. Without one, content decides: a file's second identical row is new
    only if the line holds fewer than two. Only the days that the files cover are kept in memory.
    """

    def __init__(self, line: str, spans: Sequence[Span], *, finds_versions: bool = True) -> None:
        self.line, self._spans, self._finds_versions = line, spans, finds_versions
        self._covered = _covered_from_each(spans)
        self._forget()

    def _forget(self) -> None:
        self._starts: list[Started] = []
        self._voided: set[str | None] = set()
        self._ids: dict[str, tuple[int, int, str, int]] = {}  # content's hash, seq, file and row
        self._equal: defaultdict[object, list[Fact]] = defaultdict(list)
        self._records: defaultdict[int, list[Fact]] = defaultdict(list)  # by their first `seq`
        self._alike: dict[object, list[int]] = {}
        self._unsorted: list[int] = []  # records that are not yet in `_alike`
        self._file, self._taken = -1, set[int]()  # the records that this file has given

    def load(self, store: Store, head: int) -> "Held":
        for after in range(0, head, _PAGE):
            events: list[Any] = store.read(self.line, after=after, to=min(after + _PAGE, head))
            if Withdrawn in map(type, events):
                self._forget()
                self._hold(standing_versions(store.read(self.line, to=head)), -1)
                break
            self._hold([each for each in events if isinstance(each, Fact)], -1)
        return self

    def _hold(self, facts: list[Fact], file: int, first_seq: int = 0) -> None:
        """Remember facts for the files after `file`. New ones are numbered from `first_seq`."""
        first, last = self._covered[bisect_right(self._spans, file, key=itemgetter(0))]
        for place, fact in enumerate(facts):
            seq = first_seq + place if first_seq else fact.seq
            if fact.id is not None:
                self._ids[fact.id] = hash(fact.content()), seq, fact.file, fact.row
            if first <= fact.at <= last:
                self._index(replace(fact, seq=seq) if first_seq else fact)
            if fact.rank == USAGE or first_seq:
                continue
            if isinstance(fact, Started):
                self._starts.append(fact)
            elif isinstance(fact, Voided):
                self._voided.add(fact.ref)

    def _index(self, fact: Fact) -> None:
        record = fact.same_as or fact.seq
        if record not in self._records:
            self._unsorted.append(record)
        self._equal[fact.content()].append(fact)
        self._records[record].append(fact)
        self._taken.add(record)

    def starts(self) -> list[Started]:
        """Those that the ledger held and that are not void."""
        names = references(self._starts)
        return [each for each in self._starts if not self._voided & {each.id, names[each.seq]}]

    def sift(self, file: int, facts: list[Fact], next_seq: int) -> Sifted:
        """Sort one file's facts. Those to store must be appended from `next_seq` on."""
        if file != self._file:
            self._file, self._taken = file, set()
        repeats: list[tuple[Fact, int]] = []
        clashes: list[BadRow] = []
        versions = conflicts = amended = 0
        if self._equal or any([fact.id for fact in facts]):  # noqa: C419 (faster)
            facts = list(self._unrepeated(facts, repeats, clashes))
        if self._records and self._finds_versions:
            facts = list(map(self._as_version, facts))
            others = [(fact, self._records[fact.same_as]) for fact in facts if fact.same_as]
            versions = len(others)
            conflicts = sum(any(disagreements(f, each) for each in own) for f, own in others)
            amended = sum(_amends(*each) for each in others)
        if self._ids or file < self._spans[-1][0]:
            self._hold(facts, file, next_seq)
        return Sifted(facts, repeats, versions, conflicts, clashes, amended)

    def _unrepeated(
        self, facts: list[Fact], repeats: list[tuple[Fact, int]], clashes: list[BadRow]
    ) -> Iterator[Fact]:
        """Equal rows are paired off first, so that a merely similar one cannot take their place."""
        for fact in facts:
            if fact.id is None:
                equal = self._equal.get(fact.content(), ())
                held = next((e for e in equal if (e.same_as or e.seq) not in self._taken), None)
                if held is None:
                    yield fact
                    continue
                self._taken.add(held.same_as or held.seq)
                repeats.append((fact, held.seq))
            elif (first := self._ids.get(fact.id)) is None:
                self._ids[fact.id] = hash(fact.content()), 0, fact.file, fact.row
                yield fact
            elif seq := self._equal_with_id(fact, *first[:2]):
                repeats.append((fact, seq))
            elif first[0] == hash(fact.content()):
                continue  # the file has the row twice
            elif self._finds_versions and (record := self._record_with_id(fact)):
                self._taken.add(record)
                yield replace(fact, same_as=record)
            else:
                clashes.append(_clash(fact, *first[2:]))

    def _equal_with_id(self, fact: Fact, content: int, seq: int) -> int:
        for held in self._equal.get(fact.content(), ()):
            if held.id == fact.id:
                self._taken.add(held.same_as or held.seq)
                return held.seq
        return seq if content == hash(fact.content()) else 0

    def _record_with_id(self, fact: Fact) -> int | None:
        for record in self._candidates(fact):
            own = self._records[record]
            if fact.id in (e.id for e in own) and not any(disagreements(fact, e) for e in own):
                return record
        return None

    def _as_version(self, fact: Fact) -> Fact:
        if fact.same_as or isinstance(fact, Voided) or not (found := self._candidates(fact)):
            return fact
        record = min(found, key=lambda key: len(disagreements(fact, self._records[key][-1])))
        self._taken.add(record)
        return replace(fact, same_as=record)

    def _candidates(self, fact: Fact) -> list[int]:
        for record in self._unsorted:
            self._alike.setdefault(likeness(self._records[record][0]), []).append(record)
        self._unsorted.clear()
        return [
            record
            for record in self._alike.get(likeness(fact), ())
            if record not in self._taken
            if all(are_one_record(fact, each) for each in self._records[record])
        ]


def _covered_from_each(spans: Sequence[Span]) -> list[tuple[Instant, Instant]]:
    """Return the time that each span and those after it cover, with a day to spare on each side."""
    covered = [(NEVER, 0)]
    for _, first, last in reversed(spans):
        earliest, latest = covered[-1]
        covered.append((min(earliest, first - DAY_SECONDS), max(latest, last + DAY_SECONDS)))
    return covered[::-1]


def _amends(version: Fact, held: Sequence[Fact]) -> bool:
    latest = replace(version, seq=max(each.seq for each in held) + 1)
    return fullest([*held, latest]).content() != fullest(held).content()


def _clash(fact: Fact, file: str, row: int) -> BadRow:
    source = f"{file}:{row}" if row else file
    return BadRow(
        fact.file,
        fact.row,
        "id",
        fact.id or "",
        tr(
            "is already the id of another fact on {line}, from {source}",
            line=fact.line,
            source=source,
        ),
        tr("If that one is wrong, void it; either way give this row a new id."),
        {name: str(value) for name, value in fact_columns(fact).items()},
    )
