"""What the terms say should not have happened, though no figure is wrong."""

from collections.abc import Iterator
from typing import NamedTuple

from domain.calendar import Instant, local
from domain.events import facts
from domain.events.facts import Fact
from domain.events.outcomes import Outcome
from domain.money import Money
from projections.columns import outcome_details
from projections.reconcile.compare.notice_claims import missing_notices
from projections.reconcile.compare.replay_index import ReplayIndex, Values


class Ground(NamedTuple):
    at: Instant
    kind: str
    amount: Money | None
    clause: str | None
    fact: Fact | None
    values: Values


def grounds_to_contest(indexed: ReplayIndex) -> list[Ground]:
    missing = (_missing(notice, indexed) for notice in missing_notices(indexed))
    return [*_findings(indexed), *missing, *_listed_twice(indexed)]


def _findings(indexed: ReplayIndex) -> Iterator[Ground]:
    for _, finding in indexed.outcomes["finding"]:
        kind, amount = finding.kind or "", finding.amount
        if finding.at > indexed.end or kind not in _CONTESTED:
            continue
        fact = indexed.run.timeline.by_seq[finding.causes[0]]
        if kind == "barred_usage":
            amount = indexed.cost(fact)
            # The part above a limit is contested once, as that.
            if not amount or indexed.own_outcome(fact, "finding", "over_limit"):
                continue
        values = outcome_details(finding)
        if "spend_unknown" in finding.assumes:
            values["spend_unknown"] = True
        yield Ground(finding.at, kind, amount, finding.clause, fact, values)


_CONTESTED = ("over_limit", "barred_usage", "wrongful_suspension", "late_answer")


def _missing(notice: Outcome, indexed: ReplayIndex) -> Ground:
    values = outcome_details(notice) | {"notice": notice.kind, "item": notice.item}
    if notice.at > indexed.records_end:
        values["records_end"] = local(indexed.records_end)
    return Ground(notice.at, "missing_notice", None, notice.clause, None, values)


def _listed_twice(indexed: ReplayIndex) -> Iterator[Ground]:
    """Two identical messages are two messages. Two identical calls cannot both have been made."""
    seen: dict[tuple[object, ...], Fact] = {}
    for call in indexed.facts:
        if not isinstance(call, facts.Called) or call.evidence or not _has_seconds(call):
            continue
        first = seen.setdefault((call.at, call.to, call.duration, call.direction), call)
        if first is not call and (cost := indexed.cost(call)):
            yield Ground(call.at, "listed_twice", cost, None, call, {"first": first.source})


def _has_seconds(call: facts.Called) -> bool:
    """Two short calls fit in one minute, and a record may give no more than the minute."""
    return not call.date_only and (call.at % 60 > 0 or call.duration >= 60)
