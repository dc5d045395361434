"""Reconciling one line."""

from domain.calendar import Instant, local
from domain.money import to_km
from domain.replay import Run, run
from domain.rules import Rules
from domain.timeline import Timeline
from projections.reconcile.books import Books, Tally
from projections.reconcile.charges import compare_charges
from projections.reconcile.renewals import compare_renewals
from projections.reconcile.report import Difference, LineReconciliation
from projections.reconcile.stops import Stops
from projections.reconcile.words import cause_in_words


def reconcile_line(
    timeline: Timeline,
    rules: Rules,
    at: Instant | None = None,
    *,
    readings: bool = True,
    start: Instant | None = None,
    end: Instant | None = None,
) -> LineReconciliation:
    """Claims up to `at` are compared, and those from `start` to `end` are reported."""
    return reconcile_run(
        run(timeline, rules, at), rules, at, readings=readings, start=start, end=end
    )


def reconcile_run(
    replayed: Run,
    rules: Rules,
    at: Instant | None = None,
    *,
    readings: bool = True,
    start: Instant | None = None,
    end: Instant | None = None,
) -> LineReconciliation:
    books, tally = Books(replayed, rules, replayed.line.now), Tally()
    compare_charges(books, tally)
    compare_renewals(books, Stops(books), tally)
    number, references = replayed.line.number, replayed.timeline.references
    differences = tuple(
        Difference(
            number, local(f.at), to_km(f.claimed), to_km(f.due), to_km(f.amount),
            cause_in_words(f.cause.kind, f.cause.values), f.basis, f.cause.clause or f.clause,
            f.claim.source if f.claim else "", f.cause.kind,
            f.claim.event if f.claim else "renewal", f.claim and references[f.claim.seq],
            books.tariff_name(f.at), None, None, f.cause.values,
        )
        for f in sorted(tally.faults, key=lambda f: f.at)
        if (start or 0) <= f.at <= (end or f.at)
    )  # fmt: skip
    over = to_km(0) + sum(d.difference for d in differences if d.difference > 0)
    under = to_km(0) - sum(d.difference for d in differences if d.difference < 0)
    checked = len(tally.checked)
    return LineReconciliation(
        number, over, under, to_km(0), checked + len(tally.skipped), checked, differences,
        (), (), (), (),
    )  # fmt: skip
