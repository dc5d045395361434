"""Adding to a ledger: files, single facts, voids and price lists."""

from contextlib import closing
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

from msgspec.structs import replace

from domain.errors import InputError
from domain.facts import Fact, Voided
from domain.prices.book import PriceBook
from domain.references import references
from domain.rules import Rules
from domain.timeline import Timeline
from tefter import price_lists
from tefter.api.core import Core
from tefter.store.addresses import database_at
from tefter.store.application import Batch
from tefter.store.database import retrying
from tefter.store.events import LEDGER, PricesAdded
from tefter.view import View, stored

if TYPE_CHECKING:
    from tefter.importing.import_run import ImportReport
    from tefter.reading.options import ReadOptions


class Recording(Core):
    @classmethod
    def from_files(
        cls,
        *files: str | Path,
        line: str | None = None,
        options: "ReadOptions | None" = None,
        skip_bad: bool = False,
        **settings: Any,
    ) -> Self:
        """A ledger of these files alone, deleted when released. `settings` are `Ledger`'s."""
        from tempfile import TemporaryDirectory

        folder = TemporaryDirectory(prefix="tefter-", ignore_cleanup_errors=True)
        ledger = cls(Path(folder.name, "files.db"), **settings)
        ledger._folder = folder
        try:
            report = ledger.import_files(*files, line=line, options=options, skip_bad=skip_bad)
        except BaseException:
            ledger.release()
            raise
        for file in report.files:
            for remark in file.left_out:
                ledger._warn(f"{file.name}: left out {remark}")
        if report.bad:
            ledger._warn(f"Bad rows left out: {report.bad:,}. The figures do not include them.")
        return ledger

    def import_files(
        self,
        *files: str | Path,
        line: str | None = None,
        options: "ReadOptions | None" = None,
        skip_bad: bool = False,
        rejects: str | Path | None = None,
        dry_run: bool = False,
    ) -> "ImportReport":
        """Add the facts that the ledger does not yet hold. "-" is standard input.

        `line` is the line of rows that name none, and `options` settles what a file leaves open.
        Bad rows raise BadRowsError and nothing is recorded; with `skip_bad` the rest is taken, and
        they are written to `rejects`. `dry_run` only reports.
        """
        from attrs import evolve

        from tefter.importing.import_run import Import
        from tefter.reading.options import ReadOptions

        if not files:
            raise InputError('No file was given. Name one or more, or "-" for standard input.')
        options = evolve(options or ReadOptions(), **({"line": line} if line else {}))
        view = self._view_if_any()
        book = self._book(view)
        opening = price_lists.with_known_tariff(self._settings.opening, book)
        with closing(Import(book, options, self._on_progress, skip_bad=skip_bad)) as job:
            job.read(files)
            if dry_run:
                report = job.dry_run(view)
            else:
                report = job.record(
                    view,
                    partial(self._open_store, create=True),
                    None if self._folder else opening,
                    Path(rejects) if rejects else None,
                )
        for warning in job.warnings:
            self._warn(warning)
        if not dry_run:
            self._warn_of_idle_voids(job.lines_with_voids)
        return report

    def record(self, **columns: object) -> str | None:
        """Add one fact, given by the columns of a history, and return its reference.

        None if the ledger already holds it. Give an `id` to record a second, identical fact.
        """
        from tefter.importing.import_run import names_in
        from tefter.reading.reader import fact_from_columns

        fact = fact_from_columns(columns, names_in(self._book(self._view_if_any())))
        reference = retrying(partial(self._add_one, replace(fact, file="record", row=0)))
        self._warn_of_idle_voids([fact.line] if isinstance(fact, Voided) else [])
        if reference is None and self._is_void(fact):
            self._warn("That fact was voided, and stays so. To bring it back, give it a new id.")
        return reference

    def void(self, ref: str, *, line: str | None = None, note: str | None = None) -> bool:
        """Cancel the fact with this id, reference or FILE:ROW. False if it was already void."""
        from tefter.reading.report import excerpt

        found = [each for part in self._view().map(partial(_named, ref), line) for each in part]
        if not found:
            where = f" on {line}" if line else ""
            raise InputError(
                f'No fact{where} has the id, reference or FILE:ROW "{excerpt(ref)}". '
                "`tefter history --line NUMBER` shows the references."
            )
        found = [each for each in found if each[0].source != ref] or found  # an id comes first
        if len(found) > 1 and len({fact.line for fact, _, _ in found}) == 1:
            names = ", ".join(name for _, name, _ in found[:3])
            raise InputError(f'"{ref}" names several facts. Give one by its own name: {names}.')
        if len(found) > 1:
            lines = ", ".join(fact.line for fact, _, _ in found[:3])
            raise InputError(f'"{ref}" names facts on several lines ({lines}). Add --line NUMBER.')
        fact, name, already_void = found[0]
        note = note and "".join(letter if letter.isprintable() else " " for letter in note)
        void = Voided(at=fact.at, line=fact.line, ref=name, note=note, file="void")
        return not already_void and retrying(partial(self._add_one, void)) is not None

    def add_prices(self, source: str | Path) -> bool:
        """Keep a price list (a file, or "example") in the ledger. False if it is already there."""
        price_list = price_lists.load(source)

        def add() -> bool:
            view = self._view_if_any()
            held = [each for each, _ in view.price_events] if view else []
            if not price_lists.changes_anything(held, price_list):
                return False
            batch = Batch(self._open_store(create=True))
            batch.add(LEDGER, [PricesAdded(prices=stored(price_list))])
            self._open_store().commit(batch)
            return True

        return retrying(add)

    def _add_one(self, fact: Fact) -> str | None:
        from tefter.importing.appending import add_facts
        from tefter.importing.repeats import Held

        store = self._open_store(create=True)
        batch = Batch(store)
        head = batch.head(fact.line).version
        new, clashes = Held(fact.line, remember_new=False).load(store, head).sift(0, [fact])
        for clash in clashes:
            raise InputError(f'The id "{clash.value}" {clash.cause}. {clash.remedy}')
        if not new:
            return None
        add_facts(batch, fact.line, new)
        store.commit(batch)
        facts = [each for each in store.read(fact.line, to=head + 1) if isinstance(each, Fact)]
        return references(facts)[head + 1]

    def _is_void(self, fact: Fact) -> bool:
        return any(
            timeline.by_seq[seq].content() == fact.content()
            for timeline in self._view(quiet=True).timelines_tied_to(fact.line)
            for seq in timeline.voided
        )

    def _warn_of_idle_voids(self, lines: list[str]) -> None:
        from tefter.reading.report import excerpt

        if not lines:
            return
        view = self._view(quiet=True)
        timelines = (timeline for line in lines for timeline in view.timelines_tied_to(line))
        idle = {(e.source, e.line, e.ref): None for each in timelines for e in each.idle_voids}
        for source, line, ref in list(idle)[:1]:
            more = f" The same holds for {len(idle) - 1:,} more." if len(idle) > 1 else ""
            self._warn(
                f'{source}: no fact on {line} has the id "{excerpt(ref)}", so this void cancels '
                f"nothing until one arrives.{more}"
            )

    def _view_if_any(self) -> View | None:
        exists = self._store is not None or database_at(self._location).probe(create=False)
        return self._view(quiet=True) if exists and not self._open_store().is_empty() else None

    def _book(self, view: View | None = None) -> PriceBook:
        return view.rules.prices if view else price_lists.book_of((), self._settings.prices)


def _named(ref: str, timeline: Timeline, rules: Rules) -> list[tuple[Fact, str, bool]]:
    """Each fact that `ref` names, how a void should name it, and whether one already does."""
    from_there = (e for e in timeline.recorded if e.row and e.source == ref)
    return [
        (fact, fact.id or timeline.references[fact.seq], fact.seq in timeline.voided)
        for fact in timeline.named(ref) or from_there
        if not isinstance(fact, Voided)
    ]
