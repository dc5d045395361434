"""What was done to a ledger, read from its seals, so that a ledger of any format has a log."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import datetime
from typing import Any

from attrs import evolve, frozen

from domain.calendar import local
from domain.events.facts import Fact, Voided
from domain.translation import tr, tr_count
from projections.columns import recorded_time
from projections.wording import words_for
from projections.wording.describing import describe
from tefter.store import events
from tefter.store.events import (
    COMPLAINT,
    LEDGER,
    LINES_END,
    ComplaintReceived,
    Sealed,
    SourceFile,
    is_read_alike,
)
from tefter.view import View

_MOST_NAMED, _NAMED_OF_MANY = 6, 3
BY_HAND = ("record", "void")  # these stand for the file of a fact that was typed in


@frozen(kw_only=True)
class Action:
    number: int
    recorded: datetime
    kind: str  # import, record, void, prices, cause, close, complaint, answer, undo or copy
    what: str
    files: tuple[str, ...] = ()  # of an import or a price list, without those taken back
    line: str | None = None
    undone: bool = False
    question: str = ""  # of an import that is a person's reply: the key of its question
    seal: int  # the transaction that it began with
    event: int = 0  # its `seq`: on the ledger's stream, or else on its line's or its complaint's


def few_names(names: Sequence[str]) -> str:
    """Name some files, or count many and name the first few."""
    if len(names) <= _MOST_NAMED:
        return ", ".join(names)
    first = ", ".join(names[:_NAMED_OF_MANY])
    return tr_count(
        "{count:,} file: {first}, ...", "{count:,} files: {first}, ...", len(names), first=first
    )


def actions(view: View) -> list[Action]:
    """Return each action in order, numbered from 1. A number never changes."""
    log = _Log(view)
    for seal in view.store.seals(0, view.moment.seal):
        log.add(seal)
    return list(log.by_seal.values())


class _Log:
    def __init__(self, view: View) -> None:
        self._view, self._words = view, words_for(view.rules.prices)
        self._events = {event.seq: event for event in view.all_ledger_events}
        # The files that stand, by their content, each with its import's event.
        self._files: defaultdict[str, list[tuple[int, SourceFile]]] = defaultdict(list)
        self._is_copying = False
        self.by_seal: dict[int, Action] = {}

    def add(self, seal: Sealed) -> None:
        first = seal.streams.get(LEDGER, (0,))[0]
        if self._is_copying:  # until the transaction that holds the copied imports and lists
            self._is_copying = not first
            return
        if first:
            fields = self._of_ledger_event(self._events[first])
        else:
            fields = self._of_complaint(seal) or self._typed_in(seal)
        if fields:
            number, when = len(self.by_seal) + 1, recorded_time(seal.recorded)
            fields = {"event": first} | fields
            self.by_seal[seal.seq] = Action(number=number, recorded=when, seal=seal.seq, **fields)

    def _of_ledger_event(self, event: events.LedgerEvent) -> dict[str, Any] | None:
        match event:
            case events.LedgerCreated(copied_from=str(digest)):
                self._is_copying = True
                return {"kind": "copy", "what": tr("part of the ledger {digest}", digest=digest)}
            case events.ImportStarted():
                return self._imported(event)
            case events.PricesAdded(prices=prices):
                return {"kind": "prices", "what": prices.file, "files": (prices.file,)}
            case events.CauseConfirmed(summary=summary):
                return {"kind": "cause", "what": summary}
            case events.CloseBegun(through=through):
                day = self._words.day(local(through))
                return {"kind": "close", "what": tr("through {day}", day=day)}
            case events.Undone():
                return self._undone(event)
        return None

    def _imported(self, event: events.ImportStarted) -> dict[str, Any]:
        """A file that the ledger already had, read in the same way, is no part of an import."""
        own = [
            file
            for file in event.files
            if not any(is_read_alike(earlier, file) for _, earlier in self._files[file.sha256])
        ]
        for file in own:
            self._files[file.sha256].append((event.seq, file))
        names = tuple(dict.fromkeys(file.name for file in own or event.files))
        return {
            "kind": "import",
            "what": few_names(names),
            "files": names,
            "line": event.files[0].line,
            "question": event.files[0].question,
        }

    def _undone(self, undo: events.Undone) -> dict[str, Any]:
        action = self.by_seal[undo.action]
        undone = set(undo.files)
        left = tuple(name for name in action.files if undone and name not in undone)
        self.by_seal[undo.action] = evolve(action, files=left, undone=not left)
        self._forget_files(undo.own_event, undone)
        names = few_names([name for name in action.files if name in undone])
        return {"kind": "undo", "what": f"{action.number}: {names or action.what}"}

    def _forget_files(self, event: int, names: set[str]) -> None:
        for alike in self._files.values() if names else ():
            alike[:] = [(n, file) for n, file in alike if n != event or file.name not in names]

    def _of_complaint(self, seal: Sealed) -> dict[str, Any] | None:
        stream = next((each for each in seal.streams if each.startswith(COMPLAINT)), None)
        if stream is None:
            return None
        first = seal.streams[stream][0]
        so_far = self._view.store.read(stream, to=first)
        receipt = next(each for each in reversed(so_far) if isinstance(each, ComplaintReceived))
        return {
            "kind": "complaint" if receipt.seq == first else "answer",
            "what": stream.removeprefix(COMPLAINT),
            "line": receipt.line,
            "event": first,
        }

    def _typed_in(self, seal: Sealed) -> dict[str, Any] | None:
        """Such a transaction holds one fact, and for a `renumber` a note on the new number."""
        written = seal.streams.items() if len(seal.streams) <= 2 else ()
        for stream, (first, last, _) in written:
            if stream < LINES_END and first == last:
                (fact,) = self._view.store.read(stream, after=first - 1, to=last)
                if isinstance(fact, Fact) and fact.file in BY_HAND and not fact.row:
                    kind = "void" if isinstance(fact, Voided) else "record"
                    what = f"{self._words.time(fact.at)}, {describe(fact, self._words)}"
                    return {"kind": kind, "what": what, "line": stream, "event": first}
        return None
