"""What would have been, and what has changed."""

from collections.abc import Iterator, Sequence
from functools import partial
from operator import attrgetter
from typing import TYPE_CHECKING

from domain.errors import InputError
from domain.facts import Fact
from domain.rules import Rules
from tefter import price_lists
from tefter.api.core import Core, When
from tefter.store.events import PricesAdded
from tefter.view import View, restored

if TYPE_CHECKING:
    from projections.changes import LineChanges, Span
    from projections.whatif.leaving import Leaving
    from projections.whatif.tariffs import TariffComparison
    from projections.whatif.without import Without


class Alternatives(Core):
    def whatif(
        self,
        line: str | None = None,
        *,
        on: str | Sequence[str] = (),
        start: When = None,
        end: When = None,
        known_at: When = None,
    ) -> "TariffComparison":
        """The same usage on other tariffs and plans, cheapest first.

        `on` names tariffs, plans, both as "xynet+xy-plan", or "all" for every operator's; by
        default, all that the line's own operator offers. With `start` the line switches then.
        What lacks a price, is refused or bars some of the usage has no cost and is not ranked.
        """
        from projections.whatif.tariffs import on_other_tariffs

        view, names = self._view(known_at), [on] if isinstance(on, str) else on
        period = self._period(start, end)
        return on_other_tariffs(view.timeline(line), view.rules, names, *period)

    def whatif_leaving(
        self, line: str | None = None, *, at: When, on: str | None = None, known_at: When = None
    ) -> "Leaving":
        """What it would cost to end the contract `at` a time, or to switch then to tariff `on`."""
        from projections.whatif.leaving import leaving

        if (moment := self._instant(at)) is None:
            raise InputError("Give the day of leaving.")
        view = self._view(known_at)
        return leaving(view.timeline(line), view.rules, moment, on)

    def whatif_without(
        self,
        line: str | None = None,
        *,
        facts: str | Sequence[str],
        at: When = None,
        known_at: When = None,
    ) -> "Without":
        """What changes without some facts, each named by its id, its reference or FILE:ROW."""
        from projections.whatif.without import without

        view, refs = self._view(known_at), [facts] if isinstance(facts, str) else facts
        return without(view.timeline(line), view.rules, refs, self._instant(at))

    def changes(
        self, line: str | None = None, *, since: When = None, known_at: When = None, at: When = None
    ) -> "Iterator[LineChanges]":
        """Each line that changed between what the ledger held at `since` and at `known_at` (now).

        Both states are replayed to `at`, by default the line's last fact. On files alone there is
        no `since`: the answer is what each file changed of those before it.
        """
        from projections.changes import changes

        view = self._view(known_at)
        span = (
            _span_of_files(view)
            if view.temporary and since is None
            else self._span_since(view, since)
        )
        return filter(None, view.map(partial(changes, span, self._instant(at)), line))

    def _span_since(self, view: View, since: When) -> "Span":
        from projections.changes import Pricing, Span

        if (moment := self._view(since).known_at) is None:
            last = [f"{file.name} at {file.recorded:%Y-%m-%d %H:%M:%S}" for file in view.files[-3:]]
            imports = f" The last imports: {', '.join(last)}." if last else ""
            raise InputError(f"Give the earlier of the two times with --since.{imports}")
        if view.known_at is not None and view.known_at < moment:
            raise InputError("--since is after --known-at. Give the earlier time first.")
        earlier = self._view_of(view.moment._replace(known_at=moment), view.settings)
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
            "Give files with different names, the earlier first, or a ledger and --since."
        )

    def place_of(fact: Fact) -> int:
        # A workbook's facts name their sheet too.
        return places.get(fact.file, places.get(fact.file.rpartition("[")[0], 0))

    return Span(0, place_of, view.rules, is_timed=False)
