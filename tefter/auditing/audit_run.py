"""One audit: each range of lines is tallied by itself, and the tallies are merged."""

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from domain.line.timeline import Timeline
from domain.prices.root_cause import RootCause
from domain.replay import subscriptions
from domain.rules import Rules
from projections.audit import gifts
from projections.audit.audit_result import Audit
from projections.audit.gifts import Order, Received
from projections.audit.scope import Scope, clauses_named, kinds_named, months_named, tariffs_named
from projections.audit.tally import Audited, Listed, Tally
from projections.causes.usual_changes import UsualChange, paid_more
from projections.reconcile.presume.story import Story
from projections.reconcile.verdict import Examined, concluded, examine_subscription
from tefter import periods
from tefter.access import LedgerAccess
from tefter.auditing.cause_finder import CauseFinder
from tefter.auditing.list_spool import ListSpool, Packed, packed, scratch_database, scratch_errors
from tefter.auditing.unpaid_gifts import GiftBook, orders_to, unpaid_gifts
from tefter.documents.provenance import reading_gaps
from tefter.integrity.agreements import lines_from
from tefter.periods import When
from tefter.view import Streams, View
from tefter.workers import spread

Names = str | Iterable[str]


class AuditJob(NamedTuple):
    access: LedgerAccess
    view: View
    scope: Scope
    line: str | None
    workers: int
    scheduler: str | None
    with_rows: bool = False  # each line's differences, in words


def audit_job(
    access: LedgerAccess,
    line: str | None,
    *,
    at: When = None,
    known_at: When = None,
    start: When = None,
    end: When = None,
    months: Names = (),
    kinds: Names = (),
    clauses: Names = (),
    tariffs: Names = (),
    workers: int = 1,
    scheduler: str | None = None,
    **lists: Any,
) -> AuditJob:
    """Check what was asked for. `lists` are the Scope's `ending_within`, `near_limit` and `top`."""
    first, last = periods.period(start, end)
    view = access.judging_view(known_at, line, workers, scheduler)
    scope = Scope(
        at=periods.instant(at),
        start=first,
        end=last,
        months=months_named(_listed(months)),
        kinds=kinds_named(_listed(kinds)),
        clauses=clauses_named(_listed(clauses)),
        tariffs=tariffs_named(_listed(tariffs), view.rules.prices),
        **lists,
    )
    return AuditJob(access, view, scope, line, workers, scheduler)


def _listed(names: Names) -> list[str]:
    return [names] if isinstance(names, str) else list(names)


class _Part(NamedTuple):
    tally: Tally
    orders: list[Order]
    received: list[Received]
    listed: list[Packed]


class _Task(NamedTuple):
    """What a worker needs to audit a range of lines."""

    scope: Scope
    with_rows: bool
    changes: list[UsualChange]
    keeps_lists: bool

    def of_range(self, view: View, streams: Streams) -> Iterator[_Part]:
        first = 0 if self.changes else self.scope.window.first_instant
        yield self.part(lines_from(view, streams, first, self.scope.at), view.rules)

    def part(self, lines: Iterable[Timeline | Story], rules: Rules) -> _Part:
        part = _Part(Tally(self.scope), [], [], [])
        for examined in (each for line in lines for each in self._examined(line, rules)):
            audited = self._audited(examined)
            listed = part.tally.add(audited, with_rows=self.with_rows)
            part.listed.extend(map(packed, listed if self.keeps_lists else ()))
            part.orders.extend(gifts.orders(audited.examined.by_terms))
            part.received.extend(filter(None, [gifts.received(audited.examined.by_terms)]))
            if self.changes and self.scope.takes_tariff(audited.examined.by_terms.line.tariff_name):
                for cause, more in paid_more(self.changes, audited.examined.found.indexed.run):
                    part.tally.causes.add_change(cause, more)
        return part

    def _examined(self, line: Timeline | Story, rules: Rules) -> Iterator[Examined]:
        """A line that agreed at its last close may come as the story of its newer records."""
        at, window, reach = self.scope.at, self.scope.window, self.scope.reach
        if isinstance(line, Story):
            yield concluded(line, rules, window, removals_from=reach)
            return
        for own in subscriptions(line, rules, at):
            yield examine_subscription(own, rules, at, window, removals_from=reach)

    def _audited(self, examined: Examined) -> Audited:
        scope, before = self.scope, self.scope.month_before
        reconciled = examined.within(scope.window, to_add_up=not self.with_rows)
        earlier = examined.within(before.window, to_add_up=True) if before else None
        return Audited(examined, reconciled, earlier)


class Outcome(NamedTuple):
    audit: Audit
    causes: tuple[RootCause, ...]  # those that can be confirmed


def run_audit(job: AuditJob, spool: ListSpool | None = None) -> Audit:
    """Return the totals and the first entries of each list. A `spool` is given every entry."""
    return audit_and_causes(job, spool).audit


def audit_and_causes(job: AuditJob, spool: ListSpool | None) -> Outcome:
    """Audit every line under the root causes that a sample shows.

    All the lines are audited again if they show a cause that the sample did not, or refute one.
    """
    finder = CauseFinder(job.view, job.scope, is_of_one_line=job.line is not None)
    causes = finder.first()
    while True:
        changes = finder.usual_changes(causes)
        total = _tallied(job, causes, _Task(job.scope, job.with_rows, changes, bool(spool)), spool)
        if (revised := finder.revised(causes, total)) == causes:
            break
        causes = revised
    shown = [e.cause for e in changes if total.causes.sums[e.cause.id].is_borne_out]
    confirmed = {each.id for each in job.view.confirmed_causes}
    found = total.causes.report((*causes, *shown), confirmed, job.view.rules.prices)
    return Outcome(total.report(found, reading_gaps(job.view).skipped_rows), causes)


def _tallied(
    job: AuditJob, causes: tuple[RootCause, ...], task: _Task, spool: ListSpool | None
) -> Tally:
    view, total = (
        job.view.with_settings(job.view.settings._replace(causes=causes)),
        Tally(job.scope),
    )
    with scratch_errors(), scratch_database() as database:
        book = GiftBook(database)
        if spool:
            spool.clear()
        for part in _parts(job, view, task):
            total.merge(part.tally)
            book.add(part.orders, part.received)
            if spool:
                spool.add(part.listed)
        for gift in unpaid_gifts(book, view, job.scope):
            rank = (gift.reason == "giver_not_on_record", int(gift.at.timestamp()), gift.line)
            total.lists["unpaid_gifts"].add(rank, gift)
            if spool:
                spool.add([packed(Listed("unpaid_gifts", rank, gift))])
    return total


def _parts(job: AuditJob, view: View, task: _Task) -> Iterable[_Part]:
    if job.line is None:
        return spread(view, task.of_range, job.workers, job.scheduler, doing="Auditing")
    own = task.part(view.timelines_named(job.line), view.rules)
    return [own._replace(orders=orders_to(own.received, view, job.scope.at))]
