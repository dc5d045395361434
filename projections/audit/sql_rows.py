"""One line's rows of the tables. A row is a dict by column, and a column that it lacks is NULL."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime
from decimal import Decimal

import msgspec

from domain.calendar import Instant, local
from domain.events.enums import Basis, Event, Kind
from domain.events.facts import Claim, Fact, Usage, Voided
from domain.events.outcomes import Outcome
from domain.events.price import weakest
from domain.money import Money, to_km
from domain.replay import Run
from domain.translation import plain_text
from projections.audit.sql_schema import TABLES
from projections.audit.trace_lookup import months_billed, months_of, with_tariffs
from projections.booking import Booked, are_booked
from projections.columns import Value, fact_columns, outcome_details, recorded_time
from projections.reconcile.reconciliation import Difference
from projections.summary import summarise

Row = dict[str, Value]

_RENAMED = {"to": "to_number", "from": "from_number", "tariff": "to_tariff", "line": "number"}
_OWN_COLUMN = {column.name for column in TABLES[0].columns} - {"network"}


def wall_clock(moment: datetime) -> str:
    """Without an offset, so that SQL's date functions do not turn it into UTC."""
    return moment.isoformat(" ")[:19]


def rows_of(
    run: Run, booked: Sequence[Booked], differences: Sequence[Difference]
) -> Iterator[tuple[str, Row]]:
    """Each row with its table's name. The `line` column is the caller's to fill in."""
    tariffs = [tariff for _, tariff in with_tariffs(run)]
    yield from (("facts", row) for row in _facts(run, tariffs))
    yield from (("outcomes", row) for row in _outcomes(run, tariffs, booked))
    yield from (("bills", row) for row in _bills(run, tariffs))
    yield "lines", _line(run)
    yield from (("differences", row) for row in _differences(run, differences))
    yield from (("set_aside", row) for row in _set_aside(run))


def _when(at: Instant) -> Row:
    text = wall_clock(local(at))
    return {"at": text, "month": text[:7]}


def _json(values: Mapping[str, Value]) -> str | None:
    """Money stays a number, so that it compares as one."""
    return _ENCODER.encode(values).decode() if values else None


_ENCODER = msgspec.json.Encoder(decimal_format="number", enc_hook=plain_text)


def _as_read(fact: Fact, run: Run) -> Row:
    row: Row = {"granted": 0}
    other = {}
    for name, value in fact_columns(fact).items():
        name = _RENAMED.get(name, name)
        if name in _OWN_COLUMN:
            row[name] = value
        else:
            other[name] = value
    return {
        **row,
        **_when(fact.at),
        "direction": getattr(fact, "direction", None),
        "count": getattr(fact, "count", None),
        "reference": run.timeline.references.get(fact.seq),
        "other": _json(other),
        "file": fact.file,
        "row": fact.row or None,
        "recorded": recorded_time(fact.recorded) if fact.recorded else None,
    }


def _facts(run: Run, tariffs: list[str | None]) -> Iterator[Row]:
    costs = _costs(run)
    for step, (entry, tariff) in enumerate(zip(run.trace.entries, tariffs, strict=True), 1):
        if isinstance(fact := entry.item, Fact):
            row = _as_read(fact, run) | {"step": step, "tariff": tariff}
            rating = run.trace.ratings.get(fact.seq) if isinstance(fact, Usage) else None
            cost, basis = costs.get(fact.seq, (0, rating.basis if rating else None))
            if not isinstance(fact, Claim):
                row["cost"] = None if basis == Basis.UNKNOWN else to_km(cost)
            yield row | {"basis": basis, "network": rating.network if rating else None}


def _costs(run: Run) -> dict[int, tuple[Money, str | None]]:
    """What each fact itself cost, by `seq`. A late record has its price before it is posted."""
    costs: dict[int, tuple[Money, str | None]] = {
        late.cause: (late.amount, "unknown" if late.missing else late.basis)
        for late in run.line.late
    }
    for outcome in filter(_is_a_facts_own_cost, run.trace.outcomes):
        cost, basis = costs.get(outcome.causes[0], (0, None))
        basis = weakest(Basis(basis or Basis.PUBLISHED), outcome.basis or Basis.UNKNOWN)
        costs[outcome.causes[0]] = cost + (outcome.amount or 0), basis
    return costs


def _is_a_facts_own_cost(outcome: Outcome) -> bool:
    """A cost that is unknown counts too."""
    stage = outcome.kind == Kind.NO_SERVICE and (outcome.details or {}).get("stage")
    is_unknown = outcome.kind == Kind.UNPRICED or stage == "unopened"
    return bool(outcome.own and outcome.causes) and (is_unknown or outcome.event == Event.CHARGE)


def _outcomes(run: Run, tariffs: list[str | None], booked: Sequence[Booked]) -> Iterator[Row]:
    entries, references = run.trace.entries, run.timeline.references
    is_booked = iter(are_booked(run.trace.outcomes, booked) if booked else ())
    months = months_billed(run)
    for place, (entry, tariff) in enumerate(zip(entries, tariffs, strict=True)):
        if isinstance(outcome := entry.item, Outcome):
            row = _when(outcome.at)
            yield row | {
                "step": place + 1,
                "month": months.get(place, row["month"]),
                "tariff": tariff,
                "event": outcome.event,
                "kind": outcome.kind,
                "item": outcome.item,
                "amount": _km(outcome.amount),
                "counted": to_km(outcome.counted) if outcome.event == Event.CHARGE else None,
                "balance": to_km(entry.balance) if run.line.balance_known else None,
                "clause": outcome.clause,
                "cause": references.get(outcome.causes[0]) if outcome.causes else None,
                "booked": next(is_booked, False),
                "details": _json(outcome_details(outcome)),
                "basis": "unknown" if outcome.kind == Kind.UNPRICED else outcome.basis,
            }


def _bills(run: Run, tariffs: list[str | None]) -> Iterator[Row]:
    issued_under = [
        tariff
        for entry, tariff in zip(run.trace.entries, tariffs, strict=True)
        if isinstance(entry.item, Outcome) and entry.item.event == Event.BILL
    ]
    for bill, tariff in zip(run.line.bills, issued_under, strict=True):
        yield {
            "month": bill.period,
            "at": local(bill.at),
            "tariff": tariff,
            "total": to_km(bill.total),
            "vat": to_km(bill.vat),
            "paid": to_km(bill.paid),
            "owed": to_km(bill.total - bill.paid),
            "minimum": _km(bill.minimum),
            "counted": to_km(bill.counted) if bill.counted or bill.minimum else None,
            "partial": bill.partial,
            "complete": bill.basis != Basis.UNKNOWN,
            "basis": bill.basis,
        }


def _line(run: Run) -> Row:
    line = summarise(run.line)
    row: Row = {
        "at": line.at if run.line.now else None,
        "tariff": line.tariff,
        "operator": run.line.tariff.operator,
        "holder": line.holder,
        "status": line.status,
        "balance": line.balance if line.balance_known else None,
        "money_in": line.money_in,
        "charges": to_km(sum(run.line.totals.values())),
        "unbilled": line.unbilled,
        "mton": line.mton.state if line.mton else None,
        "findings": sum(line.findings.values()),
        "former_numbers": " ".join(line.former_numbers) or None,
        "missing": " ".join(line.missing) or None,
        "complete": line.complete,
        "basis": line.basis,
    }
    if plan := line.plan:
        row |= {"plan": plan.name, "plan_state": plan.state, "plan_until": plan.until}
    if commitment := line.commitment:
        row |= {"commitment_ends": commitment.ends.isoformat(), "exit_fee": commitment.exit_fee}
    if limit := line.limit:
        row |= {"limit_level": limit.level, "limit_amount": limit.amount}
        row["limit_spend"] = limit.spend
    return row


_OF_A_DIFFERENCE = (
    "at", "tariff", "event", "kind", "cause", "claimed", "due", "difference", "clause",
    "removed_by", "put_right", "reference", "source", "basis",
)  # fmt: skip


def _differences(run: Run, differences: Sequence[Difference]) -> Iterator[Row]:
    for each, month in zip(differences, months_of(differences, run), strict=True):
        yield {name: getattr(each, name) for name in _OF_A_DIFFERENCE} | {"month": month}


def _set_aside(run: Run) -> Iterator[Row]:
    timeline = run.timeline
    taken = {fact.seq for fact in timeline.facts}
    for fact in timeline.recorded:
        if fact.seq not in taken:
            why = "voided" if fact.seq in timeline.voided else "superseded"
            yield _as_read(fact, run) | {"why": "void" if isinstance(fact, Voided) else why}


def _km(amount: Money | None) -> Decimal | None:
    return None if amount is None else to_km(amount)
