"""Adding to a ledger: files, single facts, voids and price lists."""

from collections.abc import Sequence
from contextlib import closing
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from msgspec.structs import replace

from domain.errors import InputError
from domain.events.facts import Fact, Voided
from domain.events.references import references
from domain.line.timeline import Timeline
from domain.rules import Rules
from domain.translation import tr
from tefter import price_lists
from tefter.access import LedgerAccess
from tefter.store.application import Batch
from tefter.store.database import retrying
from tefter.store.events import LEDGER, PricesAdded
from tefter.store.standing import standing_facts
from tefter.view import stored
from tefter.workers import map_lines

if TYPE_CHECKING:
    from tefter.importing.import_run import ImportReport
    from tefter.reading.formats.source import NamedFile
    from tefter.reading.options import ReadOptions


def import_files(
    access: LedgerAccess,
    files: "Sequence[str | Path | NamedFile]",
    *,
    line: str | None,
    options: "ReadOptions | None",
    skip_bad: bool,
    rejects: str | Path | None,
    dry_run: bool,
) -> "ImportReport":
    from attrs import evolve

    from tefter.importing.import_run import Import
    from tefter.reading.options import ReadOptions

    if not files:
        raise InputError(tr('No file was given. Name one or more, or "-" for standard input.'))
    options = evolve(options or ReadOptions(), **({"line": line} if line else {}))
    view = access.view_if_any()
    book = access.price_book(view)
    opening = price_lists.with_known_tariff(access.settings.opening, book)
    with closing(Import(book, options, access.on_progress, skip_bad=skip_bad)) as job:
        job.read(files, view)
        if dry_run:
            report = job.dry_run(view)
        else:
            report = job.record(
                view,
                partial(access.open_store, create=True),
                None if access.temporary_folder else opening,
                Path(rejects) if rejects else None,
            )
    for warning in job.warnings:
        access.warn(warning)
    if not dry_run:
        warn_of_idle_voids(access, job.lines_with_voids)
    return report


def record(access: LedgerAccess, columns: dict[str, object]) -> str | None:
    from tefter.importing.import_run import names_in
    from tefter.importing.slips import slips_in
    from tefter.reading.reader import fact_from_columns

    fact = fact_from_columns(columns, names_in(access.price_book(access.view_if_any())))
    reference = retrying(partial(_add_one, access, replace(fact, file="record", row=0)))
    warn_of_idle_voids(access, [fact.line] if isinstance(fact, Voided) else [])
    for slip in slips_in(fact, columns, access.listed_view(quiet=True)) if reference else ():
        access.warn(slip)
    if reference is None and _is_void(access, fact):
        access.warn(
            tr(
                "That fact was voided, and stays so. `tefter log` lists the void, and `tefter "
                "undo` takes it back."
            )
        )
    return reference


def void(access: LedgerAccess, ref: str, *, line: str | None, note: str | None) -> bool:
    fact, name, already_void = _only_fact_named(access, ref, line)
    note = note and "".join(letter if letter.isprintable() else " " for letter in note)
    void = Voided(at=fact.at, line=fact.line, ref=name, note=note, file="void")
    return not already_void and retrying(partial(_add_one, access, void)) is not None


def _only_fact_named(access: LedgerAccess, ref: str, line: str | None) -> tuple[Fact, str, bool]:
    from tefter.reading.cell_text import excerpt

    found = [each for part in map_lines(access.view(), partial(_named, ref), line) for each in part]
    if not found:
        where = tr(" on {line}", line=line) if line else ""
        raise InputError(
            tr(
                'No fact{where} has the id, reference or FILE:ROW "{ref}". `tefter history '
                "--line NUMBER` shows the references.",
                where=where,
                ref=excerpt(ref),
            )
        )
    found = [each for each in found if each[0].source != ref] or found  # an id comes first
    if len(found) > 1:
        raise _ambiguous(ref, found)
    return found[0]


def _ambiguous(ref: str, found: list[tuple[Fact, str, bool]]) -> InputError:
    if len({fact.line for fact, _, _ in found}) == 1:
        names = ", ".join(name for _, name, _ in found[:3])
        return InputError(
            tr(
                '"{ref}" names several facts. Give one by its own name: {names}.',
                ref=ref,
                names=names,
            )
        )
    lines = ", ".join(fact.line for fact, _, _ in found[:3])
    return InputError(
        tr(
            '"{ref}" names facts on several lines ({lines}). Add --line NUMBER.',
            ref=ref,
            lines=lines,
        )
    )


def add_prices(access: LedgerAccess, source: str | Path) -> bool:
    price_list = price_lists.load(source)

    def add() -> bool:
        view = access.view_if_any()
        held = [each for each, _ in view.price_events] if view else []
        if not price_lists.changes_anything(held, price_list):
            return False
        batch = Batch(access.open_store(create=True))
        batch.add(LEDGER, [PricesAdded(prices=stored(price_list))])
        access.open_store().commit(batch)
        for warning in price_lists.shadows(held, price_list):
            access.warn(warning)
        return True

    return retrying(add)


def _add_one(access: LedgerAccess, fact: Fact) -> str | None:
    from tefter.importing.appending import add_facts
    from tefter.importing.repeats import Held

    store = access.open_store(create=True)
    batch = Batch(store)
    head = batch.head(fact.line).version
    held = Held(fact.line, [(0, fact.at, fact.at)], finds_versions=False).load(store, head)
    sifted = held.sift(0, [fact], head + 1)
    for clash in sifted.clashes:
        raise InputError(
            tr(
                'The id "{id}" {cause}. {remedy}',
                id=clash.value,
                cause=clash.cause,
                remedy=clash.remedy,
            )
        )
    if not sifted.new:
        return None
    add_facts(batch, fact.line, [fact])
    store.commit(batch)
    return references(standing_facts(store.read(fact.line, to=head + 1)))[head + 1]


def _is_void(access: LedgerAccess, fact: Fact) -> bool:
    return any(
        timeline.by_seq[seq].content() == fact.content()
        for timeline in access.view(quiet=True).timelines_tied_to(fact.line)
        for seq in timeline.voided
    )


def warn_of_idle_voids(access: LedgerAccess, lines: list[str]) -> None:
    from tefter.reading.cell_text import excerpt

    if not lines:
        return
    view = access.view(quiet=True)
    timelines = (timeline for line in lines for timeline in view.timelines_tied_to(line))
    idle = {(e.source, e.line, e.ref): None for each in timelines for e in each.idle_voids}
    for source, line, ref in list(idle)[:1]:
        more = tr(" The same holds for {idle:,} more.", idle=len(idle) - 1) if len(idle) > 1 else ""
        access.warn(
            tr(
                '{source}: no fact on {line} has the id "{ref}", so this void cancels '
                "nothing until one arrives.{more}",
                source=source,
                line=line,
                ref=excerpt(ref),
                more=more,
            )
        )


def _named(ref: str, timeline: Timeline, rules: Rules) -> list[tuple[Fact, str, bool]]:
    """Each fact that `ref` names, how a void should name it, and whether one already does."""
    from_there = (e for e in timeline.recorded if e.row and e.source == ref)
    return [
        (fact, fact.id or timeline.references[fact.seq], fact.seq in timeline.voided)
        for fact in timeline.named(ref) or from_there
        if not isinstance(fact, Voided)
    ]
