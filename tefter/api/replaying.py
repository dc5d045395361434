"""`Ledger.replay`: the state of one line or of all."""

from collections.abc import Iterator
from functools import partial

from domain.calendar import Instant
from domain.replay import replay, run
from domain.rules import Rules
from domain.timeline import Timeline
from projections.summary import LineSummary, summarise, summarise_with_events
from tefter.api.core import Core, When
from tefter.view import Streams, View


class Replaying(Core):
    def replay(
        self,
        line: str | None = None,
        *,
        at: When = None,
        known_at: When = None,
        events: bool = False,
        workers: int = 1,
        scheduler: str | None = None,
    ) -> Iterator[LineSummary]:
        """Each line's state, in the order of their numbers.

        `at` is the moment (a bare date is the end of that day), by default each line's last fact.
        `known_at` uses only what the ledger held then. `events` adds every fact and outcome.
        """
        view, moment = self._view(known_at), self._instant(at)
        if events or line is not None:
            return view.map(partial(_summary, moment, events), line, workers, scheduler)
        return view.spread(partial(_summaries, moment), workers, scheduler)

    def line(
        self, line: str | None = None, *, at: When = None, known_at: When = None
    ) -> LineSummary:
        """One line's state. The number may be left out when the ledger has no other."""
        view = self._view(known_at)
        return _summary(self._instant(at), False, view.timeline(line), view.rules)


def _summary(at: Instant | None, events: bool, timeline: Timeline, rules: Rules) -> LineSummary:
    if events:
        return summarise_with_events(run(timeline, rules, at))
    return summarise(replay(timeline, rules, at))


def _summaries(at: Instant | None, view: View, streams: Streams) -> Iterator[LineSummary]:
    from tefter.store.snapshots import lines_at

    return map(summarise, lines_at(view, streams, at))
