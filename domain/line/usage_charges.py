"""Charging a rated record: at once, or when it reaches the operator."""

from bisect import insort
from operator import itemgetter

from msgspec import Struct

from domain.calendar import Instant
from domain.events.enums import Basis, Event, Free, Kind, Origin, Stage
from domain.events.facts import Usage
from domain.events.outcomes import LEDGER_RULE, Draw, Outcome, Rating
from domain.events.price import COST_PER_MONEY, Price
from domain.events.trace import Entry, Trace
from domain.line import billing
from domain.line.allowances import left_of
from domain.line.contract import Contract
from domain.line.state import LateCharge
from domain.line.terms_interface import Draws, Parts, terms_named
from domain.line.usual_prices import binds, unlisted
from domain.money import Money
from domain.prices.numbering import Destination

_HALF = COST_PER_MONEY // 2  # a cost is never negative, so adding this rounds half up
_INFERRED, _CHARGE = Basis.INFERRED, Event.CHARGE
_TAKEN = itemgetter(1)


class Use(Struct, gc=False):
    """A usage record on its way through rating. Each step fills in more of it."""

    record: Usage
    kind: Kind
    unit: str
    units: int  # after rounding up to the interval
    price: Price
    destination: Destination | None
    draws: Draws
    parts: Parts
    free: Free | None = None  # why the uncovered rest costs nothing
    basis: Basis = Basis.PUBLISHED
    assumes: tuple[str, ...] = ()

    @property
    def covered(self) -> int:
        return sum(map(_TAKEN, self.draws))


def note_as_free(line: Contract, use: Use) -> None:
    """Keep the working of a record that nothing is due for."""
    if use.record.charged and use.price.known:
        line.signs_of_gaps += 1
    if not (trace := line.trace):
        return
    if not trace.leaves_out(use.record):
        use.basis, use.assumes = line.terms.grounds(line, use.price, use.draws, use.parts)
        trace.ratings[use.record.seq] = _working(line, use)


def charge(line: Contract, use: Use) -> None:
    """Charge the list's prices; failing that the operator's figure; failing that, nothing."""
    record = use.record
    amount, missing = _cost(line, use)
    basis = use.basis
    if missing and record.charged is not None:
        amount, basis, missing = record.charged, Basis.CHARGED, None
    counted = line.terms.counted(line, amount, use.parts, use.destination)
    if missing or record.received is not None:
        _defer(line, use, amount, counted, basis, missing)
    elif line.trace:
        _take_and_note(line, line.trace, use, amount, counted, basis)
    else:
        line.take(use.kind, amount, basis, counted)
        _after_charge(line, amount, None)


def _cost(line: Contract, use: Use) -> tuple[Money, str | None]:
    """Return what the known prices come to, and the name of one that is missing."""
    price = use.price
    if price.setup and not (use.draws and use.draws[0][0].origin == Origin.WEEKEND):
        use.parts.append((price.setup, 1))
    if use.record.charged == 0 and price.known:
        line.signs_of_gaps += 1
    use.basis, use.assumes = line.terms.grounds(line, price, use.draws, use.parts)
    if use.basis is _INFERRED:
        _drop_price_unless_binding(line, use)
    if use.assumes:
        line.assumptions.update(use.assumes)
    cost, missing = 0, None
    for each, units in use.parts:
        if each.unit_cost is None:
            missing = each.name
        else:
            cost += each.unit_cost * units
    return (cost + _HALF) // COST_PER_MONEY, missing


def _drop_price_unless_binding(line: Contract, use: Use) -> None:
    price = use.price
    if not binds(use.record, price, use.parts, use.covered):
        use.parts = [(unlisted(each), n) for each, n in use.parts if each is not price.setup]
        use.price = unlisted(price)
        use.basis, use.assumes = line.terms.grounds(line, use.price, use.draws, use.parts)


def _take_and_note(
    line: Contract, trace: Trace, use: Use, amount: Money, counted: Money, basis: Basis
) -> None:
    place = len(trace.entries)
    line.take(use.kind, amount, basis, counted)
    _after_charge(line, amount, None)
    if trace.leaves_out(use.record, amount, counted, basis):
        return
    working = trace.ratings[use.record.seq] = _working(line, use)
    if amount:
        outcome = Outcome(
            line.now, _CHARGE, use.kind, amount, working.clause, causes=(use.record.seq,), own=True,
            basis=basis, working=working, counted=counted, assumes=use.assumes,
            readings=working.readings,
        )  # fmt: skip
        entry = Entry(line.now, outcome, line.balance, left_of(line.allowances))
        trace.entries.insert(place, entry)  # ahead of what it brought about


def _defer(
    line: Contract, use: Use, amount: Money, counted: Money, basis: Basis, missing: str | None
) -> None:
    """Take nothing now: the record reaches the operator later, or its price is not known."""
    record = use.record
    clause = line.terms.usage_clause(line, record, use.draws, use.parts, use.free)
    if line.trace:
        line.trace.ratings[record.seq] = _working(line, use)
    if record.received is not None:
        due = max(record.received, record.at)
        late = LateCharge(
            due, record.at, record.seq, use.kind, amount, counted, clause, basis, missing
        )
        insort(line.late, late, key=lambda each: each.due)
        post_late_charges(line, line.now)
        line.schedule()
    elif missing:
        line.lack(missing, clause, working=_rating(line, record.seq))


def _working(line: Contract, use: Use) -> Rating:
    terms, record = line.terms, use.record
    draws = [Draw(a.source, a.origin, a.left + taken, taken, a.until) for a, taken in use.draws]
    return Rating(
        use.unit,
        use.units,
        use.destination.network if use.destination else None,
        use.price,
        tuple(draws),
        tuple(use.parts),
        use.free,
        terms.usage_clause(line, record, use.draws, use.parts, use.free),
        use.basis,
        use.assumes,
        terms.usage_readings(line, record, use.units - use.covered),
    )


def post_late_charges(line: Contract, through: Instant) -> None:
    """Records that reach the operator now go on the balance, the bill and the limit."""
    while line.late and line.late[0].due <= through:
        late = line.late.pop(0)
        ended = line.stage == Stage.TERMINATED
        if ended and line.period is None and terms_named(line.tariff.terms).postpaid:
            billing.open_period(line)
        working, causes = _rating(line, late.cause), (late.cause,)
        fact, line.fact = line.fact, None
        if late.missing:
            line.lack(late.missing, late.clause, working=working, causes=causes, own=True)
        else:
            earlier = billing.bill_that_counts(line, late)
            line.charge(
                late.kind, late.amount, late.clause, late.basis, 0 if earlier else late.counted,
                working=working, causes=causes, own=True, details={"used": late.used},
            )  # fmt: skip
            if earlier:
                billing.pay_from_unspent_minimum(line, earlier, late)
            _after_charge(line, late.amount, late)
        line.fact = fact


def _after_charge(line: Contract, amount: Money, late: LateCharge | None) -> None:
    if not amount:
        return
    if line.period is not None:
        line.terms.spent(line, amount, late)
    elif line.balance < 0 and line.balance_known:
        causes = (late.cause,) if late else ()
        line.find(Kind.OVERDRAWN, LEDGER_RULE, min(amount, -line.balance), causes=causes)


def _rating(line: Contract, seq: int) -> Rating | None:
    return line.trace.ratings.get(seq) if line.trace else None
