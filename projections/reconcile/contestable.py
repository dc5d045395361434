"""What the terms say should not have happened, though no figure is wrong."""

from collections.abc import Iterator
from typing import NamedTuple

from domain import facts
from domain.calendar import Instant, local
from domain.facts import Fact
from domain.money import Money
from domain.outcomes import Outcome
from projections.columns import outcome_details
from projections.reconcile.books import Books, Values
from projections.reconcile.notices import missing_notices


class Ground(NamedTuple):
    at: Instant
    kind: str
    amount: Money | None
    clause: str | None
    fact: Fact | None
    values: Values


def grounds_to_contest(books: Books) -> list[Ground]:
    missing = (_missing(notice, books) for notice in missing_notices(books))
    return [*_findings(books), *missing, *_listed_twice(books)]


def _findings(books: Books) -> Iterator[Ground]:
    for _, finding in books.outcomes["finding"]:
        kind, amount = finding.kind or "", finding.amount
        if finding.at > books.end or kind not in _CONTESTED:
            continue
        fact = books.run.timeline.by_seq[finding.causes[0]]
        if kind == "barred_usage":
            amount = books.cost(fact)
            # The part above a limit is contested once, as that.
            if not amount or books.own_outcome(fact, "finding", "over_limit"):
                continue
        values = outcome_details(finding)
        if "spend_unknown" in finding.assumes:
            values["spend_unknown"] = True
        yield Ground(finding.at, kind, amount, finding.clause, fact, values)


_CONTESTED = ("over_limit", "barred_usage", "wrongful_suspension", "late_answer")


def _missing(notice: Outcome, books: Books) -> Ground:
    values = outcome_details(notice) | {"notice": notice.kind, "item": notice.item}
    if notice.at > books.records_end:
        values["records_end"] = local(books.records_end)
    return Ground(notice.at, "missing_notice", None, notice.clause, None, values)


def _listed_twice(books: Books) -> Iterator[Ground]:
    """Two identical messages are two messages. Two identical calls cannot both have been made."""
    seen: dict[tuple[object, ...], Fact] = {}
    for call in books.facts:
        if not isinstance(call, facts.Called) or call.evidence or not _has_seconds(call):
            continue
        first = seen.setdefault((call.at, call.to, call.duration, call.direction), call)
        if first is not call and (cost := books.cost(call)):
            yield Ground(call.at, "listed_twice", cost, None, call, {"first": first.source})


def _has_seconds(call: facts.Called) -> bool:
    """Two short calls fit in one minute, and a record may give no more than the minute."""
    return not call.date_only and (call.at % 60 > 0 or call.duration >= 60)
