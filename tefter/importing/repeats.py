"""Telling a new fact from one that a line already holds."""

from collections.abc import Iterable

from domain.events.facts import USAGE, Fact, Started, Voided
from domain.events.references import references
from projections.columns import fact_columns
from tefter.reading.report import BadRow
from tefter.store.application import Store

_PAGE = 20_000
_HASH_BITS = 64


class Held:
    """What one line holds, as fingerprints, so that a long line takes little memory.

    With an `id`, that decides. Without one, content decides: a file's second identical row is new
    only if the line holds fewer than two.
    """

    def __init__(self, line: str, *, remember_new: bool) -> None:
        self.line, self._remember_new = line, remember_new
        self.lookalikes = 0  # new by their id, though held without one
        self._starts: list[Started] = []
        self._voided: set[str | None] = set()
        self._without_id: set[int] = set()
        self._counts: dict[int, int] = {}
        self._ids: dict[str, tuple[int, str, int]] = {}
        self._file = -1
        self._in_file: dict[int, int] = {}

    def load(self, store: Store, head: int) -> "Held":
        for after in range(0, head, _PAGE):
            events = store.read(self.line, after=after, to=min(after + _PAGE, head))
            for fact in events:
                if isinstance(fact, Fact):
                    key = _fingerprint(fact)
                    self._counts[key] = self._counts.get(key, 0) + 1
                    if fact.id is None:
                        self._without_id.add(key)
                    else:
                        self._ids[fact.id] = key, fact.file, fact.row
                    if fact.rank == USAGE:
                        continue
                    if isinstance(fact, Started):
                        self._starts.append(fact)
                    elif isinstance(fact, Voided):
                        self._voided.add(fact.ref)
        return self

    def starts(self) -> list[Started]:
        """Those that the ledger held and that are not void."""
        names = references(self._starts)
        return [each for each in self._starts if not self._voided & {each.id, names[each.seq]}]

    def sift(self, file: int, facts: Iterable[Fact]) -> tuple[list[Fact], list[BadRow]]:
        """The facts that are new, and those whose id the line holds with other content."""
        if file != self._file:
            self._file, self._in_file = file, {}
        counts, in_file = self._counts, self._in_file
        counting = self._remember_new or bool(counts)
        new, clashes = [], []
        for fact in facts:
            if fact.id is None and not counting:
                new.append(fact)
                continue
            key = _fingerprint(fact)
            if fact.id is not None and (first := self._ids.get(fact.id)):
                if first[0] != key:
                    clashes.append(_clash(fact, *first[1:]))
                elif counting:
                    in_file[key] = min(in_file.get(key, 0) + 1, counts[key])
                continue
            if fact.id is not None:
                self._ids[fact.id] = key, fact.file, fact.row
            if counting:
                in_file[key] = in_file.get(key, 0) + 1
                if in_file[key] <= counts.get(key, 0):
                    if fact.id is None:
                        continue
                    self.lookalikes += key in self._without_id
                elif fact.id is None and self._remember_new:
                    self._without_id.add(key)
                counts[key] = counts.get(key, 0) + 1
            new.append(fact)
        return new, clashes


def _fingerprint(fact: Fact) -> int:
    """Only facts of the same second could ever be confused, and those once in 2**64 times."""
    return (fact.at << _HASH_BITS) + hash(fact.content()) % (1 << _HASH_BITS)


def _clash(fact: Fact, file: str, row: int) -> BadRow:
    return BadRow(
        fact.file,
        fact.row,
        "id",
        fact.id or "",
        f"is already the id of another fact on {fact.line}, from {file}{f':{row}' if row else ''}",
        "If that one is wrong, void it; either way give this row a new id.",
        {name: str(value) for name, value in fact_columns(fact).items()},
    )
