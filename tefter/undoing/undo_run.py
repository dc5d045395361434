"""Taking one action back, by appending events in one transaction. Nothing is deleted."""

from collections import defaultdict
from collections.abc import Iterator
from pathlib import PurePath
from typing import Any

from attrs import evolve, frozen

from domain.errors import InputError
from domain.events.facts import Fact, Voided
from domain.events.references import named_by_voids
from domain.translation import tr
from projections.booking import LineClosed
from tefter import price_lists
from tefter.access import LedgerAccess
from tefter.store.application import Batch
from tefter.store.database import Conflict, retrying
from tefter.store.events import (
    BOOKED,
    LEDGER,
    LINES_END,
    ImportFinished,
    ImportStarted,
    PricesAdded,
    Undone,
)
from tefter.store.standing import not_withdrawn, standing_facts, withdrawal_of
from tefter.undoing.action_log import Action, actions, few_names
from tefter.view import View, restored

_FROM_TARIFF = "--tariff"  # the file of a start that an import made


@frozen(kw_only=True)
class UndoReport:
    undone: Action  # of an import, its `files` are those taken back
    lines: int
    facts: int  # that no longer stand
    kept: int  # that another file gave too
    bookings: int
    digest: str


def undo(access: LedgerAccess, what: int | str | None) -> UndoReport:
    report = retrying(lambda: _Undo(access.listed_view(quiet=True), what).run(access))
    return evolve(report, digest=access.listed_view(quiet=True).moment.digest)


def _chosen(log: list[Action], what: int | str | None) -> Action:
    standing = [each for each in log if not each.undone and each.kind not in ("undo", "copy")]
    if what is None:
        if not standing:
            raise InputError(tr("There is nothing to take back."))
        return standing[-1]
    numbered = next((each for each in log if str(each.number) == str(what)), None)
    if found := numbered if numbered in standing else _with_file(standing, str(what)):
        return found
    raise _not_standing(numbered, str(what))


def _with_file(standing: list[Action], path: str) -> Action | None:
    names = (path, PurePath(path).name)
    for each in reversed(standing):
        if files := tuple(file for file in each.files if file in names):
            return evolve(each, files=files)
    return None


def _not_standing(action: Action | None, what: str) -> InputError:
    if action is None:
        return InputError(
            tr(
                'Nothing that stands has the number or file "{what}". See `tefter log`.',
                what=what[:80],
            )
        )
    if action.undone:
        return InputError(tr("Number {number} is already taken back.", number=action.number))
    return InputError(
        tr("An undo or a copy cannot be taken back. Do again what should stand after all.")
    )


class _Undo:
    def __init__(self, view: View, what: int | str | None) -> None:
        self._view, self._log, self._batch = view, actions(view), Batch(view.store)
        self._action = _chosen(self._log, what)
        self._counts = dict.fromkeys(("lines", "facts", "kept", "bookings"), 0)

    def run(self, access: LedgerAccess) -> UndoReport:
        action, view = self._action, self._view
        if self._batch.head(LEDGER).version != view.all_ledger_events[-1].seq:
            raise Conflict
        own_event = action.event
        files: tuple[str, ...] = ()
        match action.kind:
            case "import":
                files = self._undo_import(access)
            case "close":
                self._undo_close()
            case "prices":
                self._check_other_lists()
            case "complaint" | "answer":
                own_event = 0
                self._undo_complaints_step()
            case "record" | "void":
                line, own_event = action.line or "", 0
                self._withdraw_facts(line, self._read(line), {action.event})
        self._batch.add(LEDGER, [Undone(action=action.seal, own_event=own_event, files=files)])
        view.store.commit(self._batch)
        return UndoReport(undone=action, digest="", **self._counts)

    def _read(self, stream: str) -> list[Any]:
        """Whatever is appended after this makes the transaction fail, and it is done again."""
        return self._view.store.read(stream, to=self._batch.head(stream).version)

    def _undo_import(self, access: LedgerAccess) -> tuple[str, ...]:
        action, view = self._action, self._view
        begun = next(each for each in view.all_ledger_events if each.seq == action.event)
        assert isinstance(begun, ImportStarted)
        given = tuple(file.name for file in begun.files)
        names = given if action.files == self._log[action.number - 1].files else action.files
        undone, imported = set(names), set(given)
        for line, spans in self._written_by(begun).items():
            events = self._read(line)
            self._withdraw_facts(line, events, _given_by(undone, imported, _within(events, spans)))
        _warn_of_later_imports(access, view, begun)
        return names

    def _written_by(self, begun: ImportStarted) -> dict[str, list[tuple[int, int]]]:
        """Return the spans of each line's stream that were written while the import ran."""
        view, found = self._view, defaultdict(list)
        ends = (
            each.seq
            for each in view.all_ledger_events[begun.seq :]
            if isinstance(each, ImportFinished) and begun.files[0] in each.files
        )
        end = next(ends, None)
        for seal in view.store.seals(self._action.seal - 1, view.moment.seal):
            for stream, (first, last, _) in seal.streams.items():
                if stream < LINES_END:
                    found[stream].append((first, last))
            if end and seal.streams.get(LEDGER, (0, 0))[1] >= end:
                break
        return found

    def _withdraw_facts(self, line: str, events: list[Any], own: set[int]) -> None:
        """A void that was typed in goes with its fact, so that the fact can be given again."""
        if not own:
            return
        before, after = standing_facts(events), standing_facts([*events, withdrawal_of(own)])
        lost = _idle_voids(after) - _idle_voids(before)
        self._batch.add(line, [withdrawal_of(own | lost)])
        gone, rows_gone = len(before) - len(after), _rows_in(before) - _rows_in(after)
        rows = _rows_in([each for each in events if isinstance(each, Fact) and each.seq in own])
        self._counts["lines"] += 1
        self._counts["facts"] += max(gone, 0)
        self._counts["kept"] += max(rows - max(rows_gone, 0), 0)

    def _undo_complaints_step(self) -> None:
        """An answer goes together with the facts that it put on the line."""
        action = self._action
        steps = (e for e in self._log[action.number :] if e.kind == "answer" and not e.undone)
        if later := [each for each in steps if each.what == action.what]:
            raise InputError(
                tr(
                    "A later answer rests on this. Take that back first: `tefter undo {number}`.",
                    number=later[-1].number,
                )
            )
        (seal,) = self._view.store.seals(action.seal - 1, action.seal)
        for stream, (first, last, _) in seal.streams.items():
            events, own = self._read(stream), range(first, last + 1)
            if stream < LINES_END:
                self._withdraw_facts(stream, events, set(own))
            elif len(events) != self._view.store.version_at(stream, self._view.position):
                raise Conflict
            else:
                self._batch.add(stream, [withdrawal_of(own)])

    def _undo_close(self) -> None:
        for stream in self._booked_streams():
            entries = not_withdrawn(self._read(stream))
            if own := self._booked_by_the_close(entries):
                self._batch.add(stream, [withdrawal_of(each.seq for each in own)])
                self._counts["lines"] += 1
                self._counts["bookings"] += sum(not isinstance(each, LineClosed) for each in own)

    def _booked_by_the_close(self, entries: list[Any]) -> list[Any]:
        marks = [each for each in entries if isinstance(each, LineClosed)]
        first = next((each.seq for each in marks if each.close == self._action.event), None)
        if first is None:
            return []
        if marks[-1].close != self._action.event:
            raise self._later_close(marks[-1].close)
        return [each for each in entries if each.seq >= first]

    def _later_close(self, event: int) -> InputError:
        later = next(each for each in self._log if (each.kind, each.event) == ("close", event))
        return InputError(
            tr(
                "A later close rests on this one. Take that back first: `tefter undo {number}`.",
                number=later.number,
            )
        )

    def _booked_streams(self) -> Iterator[str]:
        return (name for name, _ in self._view.store.streams(BOOKED, f"{BOOKED}{LINES_END}"))

    def _check_other_lists(self) -> None:
        events = self._view.ledger_events
        others = [e for e in events if isinstance(e, PricesAdded) and e.seq != self._action.event]
        try:
            price_lists.book_of([restored(each.prices) for each in others])
        except InputError as error:
            raise InputError(
                tr(
                    "Another price list needs this one, so take that back first. {cause}",
                    cause=error,
                )
            ) from None


def _within(events: list[Any], spans: list[tuple[int, int]]) -> list[Any]:
    return [e for e in not_withdrawn(events) if any(a <= e.seq <= b for a, b in spans)]


def _given_by(undone: set[str], imported: set[str], during: list[Any]) -> set[int]:
    """Return what the undone files gave. A start from --tariff goes with the import's last file."""
    own = {each.seq for each in during if _is_from(each, undone)}
    has_rest = any(_is_from(each, imported) for each in during if each.seq not in own)
    if not has_rest and (own or undone == imported):
        own |= {each.seq for each in during if _is_from(each, {_FROM_TARIFF})}
    return own


def _warn_of_later_imports(access: LedgerAccess, view: View, begun: ImportStarted) -> None:
    later = [e for e in view.ledger_events if isinstance(e, ImportStarted) and e.seq > begun.seq]
    if older := [file.name for each in later for file in each.files if not file.reading]:
        access.warn(
            tr(
                "Version 1.0 did not note which records two files shared. If one of these "
                "overlaps what was taken back, take it back too and import it again: {files}.",
                files=few_names(older),
            )
        )


def _is_from(event: object, files: set[str]) -> bool:
    """A workbook's facts name their sheet too."""
    file: str = getattr(event, "file", "")
    return file in files or file.rpartition("[")[0] in files


def _rows_in(facts: list[Fact]) -> int:
    return sum(each.file != _FROM_TARIFF for each in facts)


def _idle_voids(facts: list[Fact]) -> set[int]:
    named = named_by_voids(facts) if Voided in map(type, facts) else ()
    return {void.seq for void, seq in named if seq is None and void.file == "void"}
