"""What changed between two states of a ledger, or from one file to the next."""

from collections.abc import Iterator
from functools import partial
from itertools import chain
from operator import attrgetter
from typing import TYPE_CHECKING

from domain.errors import InputError
from domain.events.facts import Fact
from domain.rules import Rules
from domain.translation import tr
from tefter import periods, price_lists
from tefter.access import LedgerAccess
from tefter.periods import When
from tefter.store.events import PricesAdded, Undone
from tefter.view import View, restored
from tefter.workers import map_lines

if TYPE_CHECKING:
    from projections.changes import LineChanges, Span


def changed_lines(
    access: LedgerAccess, line: str | None, *, since: When, known_at: When, at: When
) -> "Iterator[LineChanges]":
    from projections.changes import changes

    view = access.view(known_at)
    span = (
        _span_of_files(view)
        if view.temporary and since is None
        else _span_since(access, view, since)
    )
    return chain.from_iterable(map_lines(view, partial(changes, span, periods.instant(at)), line))


def _span_since(access: LedgerAccess, view: View, since: When) -> "Span":
    from projections.changes import Pricing, Span

    if (moment := access.view(since).known_at) is None:
        last = [f"{file.name} at {file.recorded:%Y-%m-%d %H:%M:%S}" for file in view.files[-3:]]
        imports = tr(" The last imports: {last}.", last=", ".join(last)) if last else ""
        raise InputError(
            tr("Give the earlier of the two times with --since.{imports}", imports=imports)
        )
    if view.known_at is not None and view.known_at < moment:
        raise InputError(tr("--since is after --known-at. Give the earlier time first."))
    if any(isinstance(e, Undone) and e.recorded > moment for e in view.all_ledger_events):
        access.warn(
            tr(
                "What an undo has taken back since then is not shown here. `tefter log` lists it, "
                "and --known-at gives the figures as they were."
            )
        )
    earlier = access.view_of(view.moment._replace(known_at=moment), view.settings)
    held, pricings = [], []
    for event in view.ledger_events:
        if isinstance(event, PricesAdded):
            held.append(restored(event.prices))
            if event.recorded > moment:
                book = price_lists.book_of(held, view.settings.prices)
                rules = Rules(book, view.rules.readings)
                pricings.append(Pricing(event.recorded, held[-1].file, rules))
    return Span(moment, attrgetter("recorded"), earlier.rules, pricings)


def _span_of_files(view: View) -> "Span":
    from projections.changes import Span

    places = {file.name: place for place, file in enumerate(view.files)}
    if len(places) < 2:
        raise InputError(
            tr("Give files with different names, the earlier first, or a ledger and --since.")
        )

    def place_of(fact: Fact) -> int:
        # A workbook's facts name their sheet too.
        return places.get(fact.file, places.get(fact.file.rpartition("[")[0], 0))

    return Span(0, place_of, view.rules, is_timed=False)
