"""Appending a spool's new facts in batches, beside other writers and through interruptions."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence

from domain.events.facts import Fact, Opened, Renumbered
from domain.line.implied_starts import is_needed, is_overruled
from tefter.importing.repeats import Held
from tefter.importing.spool import Spool
from tefter.reading.report import BadRow
from tefter.store.application import Batch, Store
from tefter.store.database import Conflict, retrying
from tefter.store.events import LEDGER, ImportFinished, ImportStarted, Linked, Repeated, SourceFile

BATCH_ROWS = 20_000
# A batch's seal lists each of its lines, and each costs a query while others may be writing.
_BATCH_LINES = 5_000


def add_facts(batch: Batch, line: str, facts: Sequence[Fact]) -> None:
    """A change of number is noted on the new number too, so that either leads to the other."""
    batch.add(line, facts)
    for fact in facts:
        if type(fact) is Renumbered and fact.to != line:
            batch.add(fact.to, [Linked(number=line)])


def survey(spool: Spool, store: Store | None) -> Iterator[tuple[int, list[BadRow]]]:
    """How many of each chunk are new, and its clashing ids. Nothing is written."""
    held, head = None, 0
    for line, file, facts in spool.chunks():
        if held is None or held.line != line:
            held, head = Held(line, spool.spans(line)), store.head(line).version if store else 0
            if store:
                held.load(store, head)
        sifted = held.sift(file, facts, head + 1)
        head += len(sifted.to_store)
        yield sifted.new, sifted.clashes


class Appender:
    """Running it again after a conflict or a crash is safe: what was written is then a repeat."""

    def __init__(
        self,
        store: Store,
        spool: Spool,
        files: tuple[SourceFile, ...],
        progress: Callable[[int], None],
        *,
        resumed: tuple[SourceFile, ...],
        rejected: set[tuple[str, int]],
        known: set[int],
    ) -> None:
        """`resumed` are the files of unfinished imports that this one completes.

        `rejected` are the file and row of each clash of ids that is already known. `known` are the
        places of the files that the ledger has had before, read in the same way.
        """
        self._store, self._spool, self._files, self._progress = store, spool, files, progress
        self._announced = set(files) <= set(resumed)
        self._resumed, self._rejected, self._known = resumed, rejected, known
        self._resume_at, self._sifted = "", 0
        self.counts: Counter[str] = Counter()  # those of `Sifted`, opened and passed_over
        self.clashes: dict[tuple[str, int], BadRow] = {}

    def run(self) -> None:
        retrying(lambda: self._append_from(self._resume_at))

    def _append_from(self, start: str) -> None:
        batch, held = Batch(self._store), None
        counts: Counter[str] = Counter()
        sifted = before_line = self._sifted
        version = 0
        for line, file, facts in self._spool.chunks(start):
            same_line = held is not None and held.line == line
            if len(batch.rows) >= BATCH_ROWS or len(batch.heads) >= _BATCH_LINES:
                self._commit(batch, counts)
                self._resume_at, self._sifted = line, before_line if same_line else sifted
                self._progress(sifted)
                batch, counts = Batch(self._store), Counter()
                if same_line and batch.head(line).version != version:
                    raise Conflict
            if held is None or not same_line:
                before_line = sifted
                held = Held(line, self._spool.spans(line))
                held.load(self._store, batch.head(line).version)
            if file == len(self._files):  # the spool's last "file" holds the starts from --tariff
                self._add_start(batch, held, facts[0], counts)
            else:
                self._add(batch, held, file, facts, counts)
            sifted, version = sifted + len(facts), batch.head(line).version
        self._commit(batch, counts, last=True)
        self._progress(sifted)

    def _add_start(self, batch: Batch, held: Held, start: Fact, counts: Counter[str]) -> None:
        assert isinstance(start, Opened)
        starts = held.starts()
        counts["passed_over"] += is_overruled(start, starts)
        if is_needed(start, starts):
            batch.add(held.line, [start])
            counts["opened"] += 1
        elif len(self._known) < len(self._files):
            batch.add(held.line, [Repeated(file=start.file, start=start)])

    def _add(
        self, batch: Batch, held: Held, file: int, facts: list[Fact], counts: Counter[str]
    ) -> None:
        sifted = held.sift(file, facts, batch.head(held.line).version + 1)
        add_facts(batch, held.line, sifted.to_store)
        notes = [] if file in self._known else list(sifted.notes())
        # A reader looks for versions only on a stream that has such a note.
        batch.add(held.line, notes or [Repeated(file=facts[0].file)] * bool(sifted.versions))
        counts.update(new=sifted.new, versions=sifted.versions, conflicts=sifted.conflicts)
        counts.update(amended=sifted.amended)
        for bad in sifted.clashes:
            if (bad.file, bad.row) not in self._rejected:
                self.clashes[bad.file, bad.row] = bad

    def _commit(self, batch: Batch, counts: Counter[str], *, last: bool = False) -> None:
        announcing = bool(batch.rows) and not self._announced
        if announcing:
            batch.add(LEDGER, [ImportStarted(files=self._files)])
        if last and (announcing or self._announced or self._resumed):
            finished = tuple(dict.fromkeys(self._files + self._resumed))
            batch.add(LEDGER, [ImportFinished(files=finished)])
        self._store.commit(batch)
        self._announced |= announcing
        self.counts += counts
