"""What an audit takes from one line."""

from bisect import bisect_left
from collections.abc import Iterator
from datetime import datetime
from operator import attrgetter
from typing import NamedTuple, cast

from domain.calendar import first_day, local, month_of, start_of
from domain.events.enums import Event
from domain.events.facts import Opened
from domain.events.outcomes import Outcome
from domain.events.price import weakest
from domain.line.aggregate import Line
from domain.money import FENING, Money, from_km, plain_km, rounded, to_km
from domain.replay import Run
from projections.audit.audit_result import EndingCommitment, NearLimit
from projections.audit.scope import Scope
from projections.audit.trace_lookup import months_billed, months_of, with_tariffs
from projections.reconcile.explain.root_causes import ROOT_CAUSE
from projections.reconcile.reconciliation import (
    Contestable,
    Difference,
    LineReconciliation,
    Question,
)
from projections.summary import summarise

_AT = attrgetter("at")


class Place(NamedTuple):
    kind: str
    clause: str | None
    tariff: str | None
    month: str


class Flag(NamedTuple):
    """One difference or finding, or the amount that a finding makes contestable."""

    place: Place
    differences: int = 0
    findings: int = 0
    difference: Money = 0
    contestable: Money = 0
    basis: str | None = None
    removed_by: str | None = None
    is_put_right: bool = False
    absorbed: Money = 0
    refunded: Money = 0
    row: Difference | Contestable | None = None
    root_cause: str | None = None


def flags(run: Run, reconciled: LineReconciliation, scope: Scope) -> list[Flag]:
    """`reconciled` is already cut to the scope's period."""
    found = [
        *_differences(run, reconciled.differences),
        *_findings(run, scope),
        *_contestable(run, reconciled),
    ]
    return [flag for flag in found if scope.takes(*flag.place)]


def what_is_owed(found: list[Flag], reconciled: LineReconciliation) -> dict[str, Money]:
    """The line's totals, over those of its differences that the scope has left."""
    against = [flag for flag in found if flag.difference > 0]
    overcharged = sum(flag.difference for flag in against)
    absorbed = sum(flag.absorbed for flag in against)
    refunded = sum(flag.refunded for flag in against)
    certain = from_km(reconciled.certain)
    if overcharged != from_km(reconciled.overcharged):
        certain = min(certain, sum(flag.difference for flag in against if not flag.removed_by))
    owed = rounded(overcharged - absorbed - refunded, FENING)
    return {"certain": certain, "absorbed": absorbed, "refunded": refunded, "owed": owed}


def questions_in(
    reconciled: LineReconciliation, scope: Scope, tariff: str | None
) -> list[Question]:
    """Those on which a figure of the scope hangs, whenever the fact that they ask about was."""
    month = min(scope.months, default="")
    return [e for e in reconciled.questions if scope.takes(e.kind, e.clause, tariff, month)]


def _differences(run: Run, differences: tuple[Difference, ...]) -> Iterator[Flag]:
    for each, month in zip(differences, months_of(differences, run), strict=True):
        yield Flag(
            Place(each.kind, each.clause, each.tariff, month),
            differences=1,
            difference=from_km(each.difference),
            basis=each.basis,
            removed_by=each.removed_by,
            row=each,
            is_put_right=each.put_right is not None,
            absorbed=from_km(each.absorbed),
            refunded=from_km(each.refunded),
            root_cause=cast(str | None, each.values.get(ROOT_CAUSE)),
        )


def _findings(run: Run, scope: Scope) -> Iterator[Flag]:
    if not run.line.findings:
        return
    billed = months_billed(run)
    for step, (item, tariff) in enumerate(with_tariffs(run)):
        if isinstance(item, Outcome) and item.event == Event.FINDING and scope.spans(item.at):
            month = billed.get(step) or month_at(local(item.at))
            yield Flag(Place(item.kind or "", item.clause, tariff, month), findings=1)


def _contestable(run: Run, reconciled: LineReconciliation) -> Iterator[Flag]:
    """Some are the replay's own findings, which are counted already."""
    basis = weakest(*run.line.bases - {"stated", "unknown"})
    for each in reconciled.contestable:
        place = Place(each.kind, each.clause, each.tariff, month_at(each.at))
        amount, is_new = from_km(each.amount or 0), each.kind not in run.line.findings
        rests_on = basis if amount else None
        yield Flag(place, findings=is_new, contestable=amount, basis=rests_on, row=each)


def month_at(moment: datetime) -> str:
    return moment.isoformat()[:7]


def has_records_in(run: Run, month: str) -> bool:
    """The record that only opens a line does not count."""
    facts, (first, following) = run.timeline.facts, month_of(first_day(month))
    low, high = (bisect_left(facts, start_of(day), key=_AT) for day in (first, following))
    earlier = run.timeline.brought_forward
    if earlier and start_of(first) <= earlier.at < start_of(following):
        return True
    return any(not isinstance(facts[place], Opened) for place in range(low, high))


def ending_commitment(line: Line, within: int) -> EndingCommitment | None:
    commitment = summarise(line).commitment if line.terms.commitment(line) else None
    if commitment is None or (days := commitment.ends.toordinal() - line.today) > within:
        return None
    has_penalty = commitment.subsidy or commitment.discount
    return EndingCommitment(
        line=line.number,
        tariff=line.tariff_name,
        holder=line.holder,
        at=local(line.now),
        ends=commitment.ends,
        days_left=days,
        exit_fee=commitment.exit_fee,
        basis=line.tariff.monthly.basis if has_penalty else "published",
    )


def near_limit(line: Line, percent: int) -> NearLimit | None:
    limit = line.terms.limit(line)
    if not limit or not limit.amount or 100 * limit.spend < percent * limit.amount:
        return None
    return NearLimit(
        line=line.number,
        tariff=line.tariff_name,
        holder=line.holder,
        at=local(line.now),
        status=line.status,
        level=limit.level,
        limit=plain_km(limit.amount),
        spend=to_km(limit.spend),
        percent=100 * limit.spend // limit.amount,
        basis=weakest(*line.period.bases - {"stated"} if line.period else ()),
    )
