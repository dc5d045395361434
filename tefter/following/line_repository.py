"""The library's repository for a ledger: a line at any version of its number's stream."""

from collections.abc import Iterable
from contextlib import suppress
from typing import Any

from attrs import asdict, frozen
from eventsourcing.application import AggregateNotFoundError, Repository, project_aggregate
from eventsourcing.persistence import EventStore

from domain.errors import InputError
from domain.line.aggregate import Line
from domain.line.timeline import Timeline
from domain.replay import replay
from projections.columns import Value, fact_columns
from projections.summary import LineSummary, summarise
from tefter import resuming
from tefter.access import LedgerAccess
from tefter.following.published_events import LedgerEvent
from tefter.reading.spelling import phone_number
from tefter.store import snapshots
from tefter.store.application import Batch
from tefter.store.database import LATEST
from tefter.view import View


@frozen(kw_only=True)
class LineAggregate(LineSummary):
    """A line as `Ledger.line` gives it, with its stream and the version that it was read at."""

    id: str
    version: int


class LineRepository(Repository[str]):
    """A late fact or a void changes all that follows it, so a line is replayed and not mutated."""

    def __init__(self, event_store: EventStore[str], access: LedgerAccess) -> None:
        super().__init__(event_store)
        self._access = access

    def get(
        self,
        aggregate_id: str,
        *,
        version: int | None = None,
        projector_func: Any = project_aggregate,
        **options: Any,
    ) -> Any:
        """Return the line from its number's first `version` events, at today's prices.

        With a `projector_func` of your own, return what that makes of any stream's events.
        """
        if projector_func is not project_aggregate:
            return super().get(aggregate_id, version=version, projector_func=projector_func)
        view = self._view_at(aggregate_id, version)
        line = view.resumed() or replay(view.line_timeline(), view.rules)
        state = asdict(summarise(line), recurse=False)
        return LineAggregate(**state, id=view.number, version=view.version)

    def standing_facts(
        self, number: str, version: int | None = None
    ) -> dict[str, list[dict[str, Value]]]:
        """Return the facts that count, in order of time, as the rows of a history.

        They are listed under this number and each one that a `renumber` ties to it.
        """
        view = self._view_at(number, version)
        timelines = view.timelines_tied_to(view.number)
        found: dict[str, list[dict[str, Value]]] = {each: [] for each in view.numbers_read}
        for fact in (fact for timeline in timelines for fact in timeline.facts):
            found[fact.line].append(fact_columns(fact))
        return found

    def take_snapshot(self, number: str, version: int | None) -> None:
        view = self._view_at(number, version)
        timeline = view.line_timeline()
        line = Line.new(timeline.number, view.rules)
        if len(view.numbers_read) == 1 and (taken := snapshots.take(line, timeline, LATEST)):
            last, key = timeline.recorded[-1].seq, resuming.key_of(view)
            view.store.commit(Batch(view.store), [snapshots.as_row(taken, line.number, last, key)])

    def _view_at(self, aggregate_id: str, version: int | None) -> "_ViewAtVersion":
        latest = self._access.view()
        with suppress(InputError):
            number = phone_number(aggregate_id)
            return _ViewAtVersion(latest, self.event_store, number, version)
        raise AggregateNotFoundError(aggregate_id)


class _ViewAtVersion(View):
    """The last moment at which a stream had a version, read through the library's event store."""

    def __init__(
        self, latest: View, events: EventStore[str], number: str, version: int | None
    ) -> None:
        head, moment = _version_of(latest, number), latest.moment
        self.number, self.version = number, head if version is None else min(version, head)
        if self.version < 1:
            raise AggregateNotFoundError(number)
        if self.version < head:
            later = latest.store.event_at(number, self.version + 1)
            moment = moment._replace(position=later.position - 1)
        super().__init__(lambda: latest.store, moment, latest.settings)
        self._latest, self._events = latest, events
        self.numbers_read: set[str] = set()

    @property
    def rules(self) -> Any:
        return self._latest.rules

    def events_on(self, number: str) -> list[Any]:
        self.numbers_read.add(number)
        found: Iterable[Any] = self._events.get(number, lte=_version_of(self, number))
        return list(map(LedgerEvent.as_stored, found))

    def line_timeline(self) -> Timeline:
        try:
            return self.timeline(self.number)
        except InputError:  # all its facts were undone
            raise AggregateNotFoundError(self.number) from None

    def resumed(self) -> Line | None:
        row = resuming.stored_in(self, [(self.number, self.version)]).get(self.number)
        return resuming.resume(self, row, self.version, None) if row else None


def _version_of(view: View, number: str) -> int:
    return dict(view.store.streams(number, f"{number} ", view.position)).get(number, 0)
