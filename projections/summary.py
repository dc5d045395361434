"""A line's state at a moment: what `replay` answers."""

from datetime import date, datetime
from decimal import Decimal

from attrs import frozen

from domain.calendar import local
from domain.events.enums import Basis
from domain.events.facts import Fact
from domain.events.price import weakest
from domain.events.trace import Left
from domain.line.aggregate import Line
from domain.line.allowances import left_of
from domain.line.state import Bill
from domain.line.terms_interface import terms_named
from domain.money import Money, plain_km, to_km
from domain.replay import Run
from projections.caveats import caveats, missing_prices, never_started
from projections.columns import Value, as_date, fact_columns, listed, outcome_columns

__all__ = ["LineSummary", "caveats", "summarise", "summarise_with_events"]


@frozen
class AllowanceLeft:
    seconds: int
    sms: int
    kb: int


def allowance_left(left: Left) -> AllowanceLeft:
    return AllowanceLeft(left.seconds, left.sms, left.kb)


@frozen
class PlanState:
    name: str
    state: str  # active or lapsed
    until: datetime


@frozen
class CommitmentState:
    ends: date  # the first day free of it
    exit_fee: Decimal | None  # the penalty and every unbilled instalment; None if unknown
    signed: date
    months: int
    extended_by: tuple[tuple[date, date], ...]  # suspensions on request: first and last day
    penalty: Decimal | None
    subsidy: Decimal | None
    discount: Decimal | None
    remaining_minimums: Decimal | None


@frozen
class LimitState:
    level: str
    amount: Decimal | None
    spend: Decimal


@frozen
class MtonState:
    state: str  # on, grace or off
    next_fee: datetime | None
    album: dict[str, datetime]


@frozen
class BillSummary:
    period: str
    total: Decimal
    vat: Decimal
    paid: Decimal
    complete: bool
    partial: bool


@frozen(kw_only=True)
class LineSummary:
    line: str
    tariff: str | None
    holder: str | None
    status: str | None  # None before the line's first activate or open
    balance: Decimal
    complete: bool
    left: AllowanceLeft
    plan: PlanState | None
    commitment: CommitmentState | None
    limit: LimitState | None
    mton: MtonState | None
    bills: tuple[BillSummary, ...]
    at: datetime
    former_numbers: tuple[str, ...]
    suspended_for: tuple[str, ...]
    balance_known: bool  # if not, `balance` is the change since the first record
    money_in: Decimal
    charges: dict[str, Decimal]
    unbilled: Decimal | None
    instalments_left: Decimal | None
    findings: dict[str, int]
    refusals: dict[str, int]
    basis: str  # the weakest that any figure rests on
    missing: tuple[str, ...]
    caveats: tuple[str, ...]
    events: tuple[dict[str, Value], ...] | None = None


def summarise(line: Line, events: tuple[dict[str, Value], ...] | None = None) -> LineSummary:
    limit = line.terms.limit(line)
    instalments = sum(owed.left * owed.each for owed in line.terms.instalments())
    return LineSummary(
        line=line.number,
        tariff=line.tariff_name,
        holder=line.holder,
        status=line.status,
        balance=to_km(line.balance),
        complete=not line.missing
        and not (limit and limit.lacks_fee)
        and line.balance_known
        and not never_started(line),
        left=allowance_left(left_of(line.allowances)),
        plan=_plan(line),
        commitment=_commitment(line, instalments),
        limit=limit and LimitState(limit.level, _km(limit.amount), to_km(limit.spend)),
        mton=_mton(line),
        bills=tuple(map(_bill, line.bills)),
        at=local(line.now),
        former_numbers=tuple(line.former_numbers),
        suspended_for=tuple(line.suspensions),
        balance_known=line.balance_known,
        money_in=to_km(line.money_in),
        charges={kind: to_km(amount) for kind, amount in line.totals.items()},
        unbilled=to_km(line.period.total) if line.period else None,
        instalments_left=_km(instalments or None),
        findings={str(kind): count for kind, count in line.findings.items()},
        refusals={str(kind): count for kind, count in line.refusals.items()},
        basis=weakest(*line.bases - {"stated"}),
        missing=tuple(missing_prices(line)),
        caveats=tuple(caveats(line)),
        events=events,
    )


def summarise_with_events(run: Run) -> LineSummary:
    references = run.timeline.references
    events = []
    columns: dict[str, Value]
    for _, item, balance, _ in listed(run.trace.entries):
        if isinstance(item, Fact):
            columns = fact_columns(item) | {"at": local(item.at), "source": item.source}
            columns["reference"] = references.get(item.seq)
        else:
            columns = outcome_columns(item)
            columns["cause"] = references.get(item.causes[0]) if item.causes else None
        events.append(columns | {"balance": to_km(balance)})
    return summarise(run.line, tuple(events))


def _km(amount: Money | None) -> Decimal | None:
    return None if amount is None else plain_km(amount)


def _plan(line: Line) -> PlanState | None:
    if (plan := line.terms.running_plan()) is None:
        return None
    return PlanState(plan.name, "lapsed" if plan.lapsed else "active", local(plan.until))


def _commitment(line: Line, instalments: Money) -> CommitmentState | None:
    if (running := line.terms.commitment(line)) is None:
        return None
    penalty, spans = running.penalty, running.extensions
    return CommitmentState(
        ends=as_date(penalty.ends),
        exit_fee=None if penalty.amount is None else plain_km(penalty.amount + instalments),
        signed=as_date(running.signed),
        months=running.months,
        extended_by=tuple(
            (as_date(first), as_date(end - 1)) for first, end in spans if end > first
        ),
        penalty=_km(penalty.amount),
        subsidy=_km(running.subsidy),
        discount=_km(running.discount),
        remaining_minimums=_km(penalty.remaining),
    )


def _mton(line: Line) -> MtonState | None:
    if (service := line.terms.ringback(line)) is None:
        has_service = terms_named(line.tariff.terms).takes_commands  # on a line that has ended
        return MtonState("off", None, {}) if has_service else None
    album = {code: local(until) for code, until in service.album.items()}
    next_fee = service.next_fee
    return MtonState(service.state, None if next_fee is None else local(next_fee), album)


def _bill(bill: Bill) -> BillSummary:
    total, vat, paid = to_km(bill.total, 2), to_km(bill.vat, 2), plain_km(bill.paid)
    return BillSummary(bill.period, total, vat, paid, bill.basis != Basis.UNKNOWN, bill.partial)
