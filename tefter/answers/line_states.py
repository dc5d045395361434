"""The state of one line or of all, from snapshots where they hold."""

from collections.abc import Iterator
from functools import partial

from domain.calendar import Instant
from domain.line.timeline import Timeline
from domain.replay import replay, run
from domain.rules import Rules
from projections.summary import LineSummary, summarise, summarise_with_events
from tefter import periods
from tefter.access import LedgerAccess
from tefter.periods import When
from tefter.view import Streams, View
from tefter.workers import map_lines, spread


def replay_lines(
    access: LedgerAccess,
    line: str | None,
    *,
    at: When,
    known_at: When,
    events: bool,
    workers: int,
    scheduler: str | None,
) -> Iterator[LineSummary]:
    view, moment = access.view(known_at), periods.instant(at)
    if events or line is not None:
        return map_lines(view, partial(_summary, moment, events), line, workers, scheduler)
    return spread(view, partial(_summaries, moment), workers, scheduler)


def line_state(access: LedgerAccess, line: str | None, *, at: When, known_at: When) -> LineSummary:
    view = access.view(known_at)
    return _summary(periods.instant(at), False, view.timeline(line), view.rules)


def _summary(at: Instant | None, events: bool, timeline: Timeline, rules: Rules) -> LineSummary:
    if events:
        return summarise_with_events(run(timeline, rules, at))
    return summarise(replay(timeline, rules, at))


def _summaries(at: Instant | None, view: View, streams: Streams) -> Iterator[LineSummary]:
    from tefter.resuming import lines_at

    return map(summarise, lines_at(view, streams, at))
