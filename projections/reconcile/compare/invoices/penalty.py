"""A penalty on an invoice, held against the most that leaving can cost."""

from fractions import Fraction
from typing import NamedTuple

from domain.calendar import DAY_SECONDS, Instant
from domain.events import facts
from domain.events.enums import Basis, Topic
from domain.events.outcomes import Penalty
from domain.money import FENING, Money, rounded, to_km
from domain.replay import run
from projections.reconcile.compare.invoices.minimum_size import whole_size
from projections.reconcile.compare.invoices.month import InvoicedMonth
from projections.reconcile.compare.unknown_contract import leaving_orders, unknown_penalty
from projections.reconcile.comparison import UNBOUNDED, Cause, InRange, Unknown, Values
from projections.reconcile.invoice import AGREES, DIFFERS, OPEN, rounding_of, sum_of

_BILLED_WITHIN = 62 * DAY_SECONDS


class _Ceiling(NamedTuple):
    amount: Money
    basis: Basis
    values: Values
    unknown: Unknown | None = None  # why less than this may be due


def check_penalty(month: InvoicedMonth) -> None:
    rows = month.invoice.of("penalty")
    if not rows:
        return
    charged, claim = sum_of(rows), rows[0]
    start = month.indexed.first_start
    if month.clause(Topic.PENALTY) is None or start is None or start.at > month.span[1]:
        month.leave(rows, "as_billed")
        month.say("penalty", OPEN, "no_terms", "contract", amount=to_km(charged, 2))
        return
    _drop_claims_of_records(month)
    ceiling = _ceiling(month)
    over = charged - ceiling.amount
    over *= over > rounding_of(rows) + FENING
    if ceiling.unknown:
        month.comparison.in_range.append(InRange(ceiling.unknown, claim, claim.at, charged - over))
    if over:
        cause = Cause("penalty_above_ceiling", ceiling.values, month.clause(Topic.PENALTY))
        month.fault(claim, charged, over, cause, ceiling.basis)
        month.say("penalty", DIFFERS, "wrong", "contract" if ceiling.unknown else None)
    elif ceiling.amount == UNBOUNDED:
        month.leave(rows, "unknown_minimum")
        month.say("penalty", OPEN, "no_ceiling", "contract", amount=to_km(charged, 2))
    else:
        how, paper = ("ceiling", "contract") if ceiling.unknown else ("contract", None)
        said: Values = {"amount": to_km(charged, 2), "most": to_km(ceiling.amount, 2)}
        month.say("penalty", AGREES, how, paper, **said)


def _drop_claims_of_records(month: InvoicedMonth) -> None:
    """A listing may state the same penalty, and a fault counts once."""
    orders = {each.seq for each in leaving_orders(month.indexed)}
    month.comparison.faults[:] = [
        fault
        for fault in month.comparison.faults
        if not (fault.claim and _is_near(fault.at, month))
        or not (fault.claim.seq in orders or facts.claims_penalty(fault.claim))
    ]


def _is_near(at: Instant, month: InvoicedMonth) -> bool:
    return month.span[0] - _BILLED_WITHIN <= at <= month.span[1] + _BILLED_WITHIN // 2


def _ceiling(month: InvoicedMonth) -> _Ceiling:
    """With no record of leaving, the line may have left on the month's first day."""
    indexed, days = month.indexed, month.invoice.head.invoice_days or 1
    orders = [e for e in leaving_orders(indexed) if _is_near(e.at, month) and e.at <= month.span[1]]
    left = month.span[0] + (days - 1) * DAY_SECONDS + DAY_SECONDS // 2
    begun = (
        e.at for e in month.indexed.recorded(facts.Started, facts.Committed) if month.holds(e.at)
    )
    left = max([left, *begun])
    order = orders[-1] if orders else facts.Terminated(at=left, line=month.invoice.head.line)
    if found := unknown_penalty(indexed, order.at):
        return _in_minimums(month, found[1], None)._replace(unknown=found[0])
    penalty = _by_contract(month, order)
    if penalty is None or not (penalty.subsidy or penalty.shares):
        return _Ceiling(0, Basis.PUBLISHED, {"none": True})
    minimums = sum((Fraction(each.days, each.of) for each in penalty.shares), Fraction())
    return _in_minimums(month, minimums, penalty)


def _by_contract(month: InvoicedMonth, order: facts.Fact) -> Penalty | None:
    timeline = month.indexed.run.timeline
    earlier = [each for each in timeline.facts if each.at <= order.at and each is not order]
    replayed = run(timeline.with_timeline([*earlier, order]), month.indexed.rules, order.at)
    workings = (each.working for each in replayed.trace.outcomes if each.at == order.at)
    return next((each for each in workings if isinstance(each, Penalty)), None)


def _in_minimums(month: InvoicedMonth, minimums: Fraction, penalty: Penalty | None) -> _Ceiling:
    size, basis = whole_size(month) or (None, Basis.PUBLISHED)
    subsidy = penalty.subsidy if penalty else None
    remaining = UNBOUNDED if size is None and minimums else rounded(minimums * (size or 0), FENING)
    if penalty and penalty.remaining is not None:
        remaining, basis = penalty.remaining, penalty.basis
    if subsidy and subsidy <= remaining:
        return _Ceiling(subsidy, Basis.PUBLISHED, {"subsidy": to_km(subsidy, 2)})
    count = to_km(rounded(minimums * 10_000), 2).normalize()
    values: Values = {"minimums": f"{count:f}", "minimum": size and to_km(size, 2)}
    return _Ceiling(remaining, basis, values | {"most": to_km(remaining, 2)})
