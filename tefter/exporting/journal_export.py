"""Lines as a journal: their entries, then the balance that the other tool is to check."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from domain.calendar import Instant
from domain.line.timeline import Timeline
from domain.replay import Run, runs
from domain.translation import in_english
from projections.audit.trace_lookup import gather, labels
from projections.caveats import caveats, never_started
from projections.journal import transfers
from tefter.exporting.journal_dialects import Dialect, account_of
from tefter.view import View

_HEADING = (
    "Written by tefter, from the subscriber's side: what the terms make of the facts.",
    "An entry marked ! rests on a made-up price, the operator's own figure, or no price at all.",
)


class Chapter(NamedTuple):
    """One line's part of a journal."""

    text: str
    entries: int
    accounts: list[str]  # besides its own
    caveats: list[str]  # in the language of the run
    english_caveats: list[str]  # a journal does not change with the language


def chapters(
    dialect: Dialect, at: Instant | None, view: View, timelines: list[Timeline]
) -> list[Chapter]:
    replayed = [each for timeline in timelines for each in runs(timeline, view.rules, at)]
    return [_chapter(dialect, *each) for each in zip(labels(replayed), replayed, strict=True)]


def _chapter(dialect: Dialect, number: str, replayed: Run) -> Chapter:
    with in_english():
        line, entries = replayed.line, list(transfers(replayed))
        english_caveats = caveats(line)
    parts = ["\n", dialect.declaration(account_of(number))]
    parts += [dialect.entry(number, entry) for entry in entries]
    if replayed.trace.entries:
        parts.append(dialect.assertion(number, line.now, line.balance))
    if line.missing or never_started(line):
        parts.append(dialect.comment("INCOMPLETE: this balance leaves out what has no price."))
    if not line.balance_known:
        parts.append(dialect.comment("The opening balance is unknown: this is the change since."))
    accounts = sorted({entry.account for entry in entries})
    return Chapter("".join(parts), len(entries), accounts, caveats(line), english_caveats)


class Journal:
    def __init__(self, dialect: Dialect) -> None:
        self._dialect, self.entries = dialect, 0
        self.caveats: dict[str, None] = {}

    def text(self, parts: Iterable[Chapter]) -> Iterator[str]:
        dialect, declared = self._dialect, set[str]()
        in_file: dict[str, None] = {}
        yield "".join(map(dialect.comment, _HEADING)) + dialect.preamble
        for chapter in parts:
            if new := [account for account in chapter.accounts if account not in declared]:
                declared.update(new)
                yield "\n" + "".join(map(dialect.declaration, new))
            self.entries += chapter.entries
            gather(self.caveats, chapter.caveats)
            gather(in_file, chapter.english_caveats)
            yield chapter.text
        if in_file:
            yield "\n" + "".join(map(dialect.comment, in_file))
