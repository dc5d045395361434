"""One audit: each range of lines is tallied by itself, and the tallies are merged."""

from collections.abc import Iterable, Iterator
from functools import partial
from itertools import chain
from typing import Any, NamedTuple

from domain.line.timeline import Timeline
from domain.replay import subscriptions
from domain.rules import Rules
from projections.audit import gifts
from projections.audit.audit_result import Audit
from projections.audit.gifts import Order, Received
from projections.audit.scope import Scope, clauses_named, kinds_named, months_named, tariffs_named
from projections.audit.tally import Audited, Listed, Tally
from projections.reconcile.verdict import examine_subscription
from tefter import periods
from tefter.access import LedgerAccess
from tefter.auditing.list_spool import ListSpool, Packed, packed, scratch_database, scratch_errors
from tefter.auditing.unpaid_gifts import GiftBook, orders_to, unpaid_gifts
from tefter.documents.provenance import reading_gaps
from tefter.periods import When
from tefter.view import Streams, View
from tefter.workers import spread

Names = str | Iterable[str]


class AuditJob(NamedTuple):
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
    return AuditJob(view, scope, line, workers, scheduler)


def _listed(names: Names) -> list[str]:
    return [names] if isinstance(names, str) else list(names)


class _Part(NamedTuple):
    tally: Tally
    orders: list[Order]
    received: list[Received]
    listed: list[Packed]


def run_audit(job: AuditJob, spool: ListSpool | None = None) -> Audit:
    """Return the totals and the first entries of each list. A `spool` is given every entry."""
    view, scope, total = job.view, job.scope, Tally(job.scope)
    with scratch_errors(), scratch_database() as database:
        book = GiftBook(database)
        for part in _parts(job, whole=spool is not None):
            total.merge(part.tally)
            book.add(part.orders, part.received)
            if spool:
                spool.add(part.listed)
        for gift in unpaid_gifts(book, view, scope):
            rank = (gift.reason == "giver_not_on_record", int(gift.at.timestamp()), gift.line)
            total.lists["unpaid_gifts"].add(rank, gift)
            if spool:
                spool.add([packed(Listed("unpaid_gifts", rank, gift))])
    return total.report(reading_gaps(view).skipped_rows)


def _parts(job: AuditJob, *, whole: bool) -> Iterable[_Part]:
    view, scope, with_rows = job.view, job.scope, job.with_rows
    if job.line is None:
        task = partial(_of_range, scope, whole, with_rows)
        return spread(view, task, job.workers, job.scheduler, doing="Auditing")
    found = (audited(scope, view.rules, with_rows, e) for e in view.timelines_named(job.line))
    own = _part(scope, whole, with_rows, found)
    return [own._replace(orders=orders_to(own.received, view, scope.at))]


def _of_range(
    scope: Scope, whole: bool, with_rows: bool, view: View, streams: Streams
) -> Iterator[_Part]:
    timelines = (each for stream, _ in streams for each in view.timelines_owned_by(stream))
    found = (audited(scope, view.rules, with_rows, each) for each in timelines)
    yield _part(scope, whole, with_rows, found)


def audited(scope: Scope, rules: Rules, with_rows: bool, timeline: Timeline) -> list[Audited]:
    found = []
    for own in subscriptions(timeline, rules, scope.at):
        examined = examine_subscription(
            own, rules, scope.at, scope.window, removals_from=scope.reach
        )
        before = (
            examined.within(scope.month_before.window, to_add_up=True)
            if scope.month_before
            else None
        )
        reconciled = examined.within(scope.window, to_add_up=not with_rows)
        found.append(Audited(examined, reconciled, before))
    return found


def _part(scope: Scope, whole: bool, with_rows: bool, lines: Iterable[list[Audited]]) -> _Part:
    part = _Part(Tally(scope), [], [], [])
    for each in chain.from_iterable(lines):
        listed, replayed = part.tally.add(each, with_rows=with_rows), each.examined.by_terms
        if whole:
            part.listed.extend(map(packed, listed))
        part.orders.extend(gifts.orders(replayed))
        if received := gifts.received(replayed):
            part.received.append(received)
    return part
