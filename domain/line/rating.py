"""The one rating path: round a record up, draw on allowances, and price what is left."""

from bisect import insort

from msgspec.structs import replace

from domain.calendar import Instant
from domain.events.enums import Basis, Event, Free, Kind, Origin, Stage, Topic
from domain.events.facts import MTON_NUMBER, Called, DataUsed, Messaged, MmsSent, SmsSent, Usage
from domain.events.outcomes import LEDGER_RULE, Draw, Rating
from domain.events.price import COST_PER_MONEY, Price, rounded_up
from domain.line import billing
from domain.line.contract import Contract
from domain.line.state import LateCharge
from domain.line.terms_interface import Draws, Parts, terms_named
from domain.line.usual_prices import binds, unlisted
from domain.money import Money
from domain.prices.numbering import Destination
from domain.registry.operators import SERVICE_CLAUSES

# Looking a member up on its enum is slow in Python 3.11, and these are needed for every record.
_CALL, _SMS, _DATA = Kind.CALL, Kind.SMS, Kind.DATA
_HALF = COST_PER_MONEY // 2  # a cost is never negative, so adding this rounds half up
_INFERRED, _THROTTLED = Basis.INFERRED, Free.THROTTLED


def rate_call(line: Contract, call: Called) -> None:
    incoming = call.direction == "in"
    if not call.duration or (incoming and not call.roaming):
        return _free(
            line, call, "seconds", call.duration, Free.INCOMING if incoming else Free.EMPTY
        )
    destination = line.edition.destination(call.to, call.network)
    if destination.network == "free" and not incoming:
        return _free(line, call, "seconds", call.duration, Free.FREE_NUMBER)
    if call.roaming:
        price = line.tariff.roaming("call_in" if incoming else "call_out", call.roaming)
    else:
        price = line.tariff.at_home("call", destination)
        if line.favourite is not None and call.to == line.favourite:
            price = line.terms.favourite_price(line, destination, price)
    if price.without_plan and not _plan_runs(line):
        price = price.without_plan
    beyond_first = call.duration - price.first if call.duration > price.first else 0
    seconds = price.first + beyond_first + -beyond_first % price.step
    if call.at + call.duration > line.due and line.allowances:
        line.assume("state_at_start")
    return _rate(line, call, _CALL, "seconds", seconds, price, None if incoming else destination)


def rate_sms(line: Contract, sms: SmsSent) -> None:
    if sms.text is None or sms.direction == "in" or sms.to != MTON_NUMBER:
        rate_message(line, sms, _SMS)
    elif line.terms.takes_commands:
        _rate_command(line, sms, sms.text)
        line.schedule()
    else:
        rate_message(line, sms, _SMS)
        line.refuses(Kind.NOT_ELIGIBLE, SERVICE_CLAUSES["mton"])


def _rate_command(line: Contract, sms: SmsSent, text: str) -> None:
    """The record's `charged` is for the message and the command together."""
    price, _ = _message_price(line, sms, _SMS)
    if price.known:
        rate_message(line, sms, _SMS)
        rest = sms.charged and max(sms.charged - price.amount * sms.count, 0)
        line.terms.command(line, text, rest)
    else:
        rest = line.terms.command(line, text, sms.charged)
        rate_message(line, replace(sms, charged=rest), _SMS)


def rate_mms(line: Contract, mms: MmsSent) -> None:
    rate_message(line, mms, Kind.MMS)


def _message_price(line: Contract, message: Messaged, kind: Kind) -> tuple[Price, Destination]:
    destination = line.edition.destination(message.to, message.network)
    if message.roaming:
        return line.tariff.roaming(kind, message.roaming), destination
    price = line.tariff.at_home(kind, destination)
    if price.without_plan and not _plan_runs(line):
        price = price.without_plan
    return price, destination


def rate_message(line: Contract, message: Messaged, kind: Kind) -> None:
    if message.direction == "in":
        _free(line, message, kind, message.count, Free.INCOMING)
        if line.suspensions:
            line.terms.used_while_suspended(line, message, uncovered=True)
        return
    price, destination = _message_price(line, message, kind)
    if destination.network == "free":
        _free(line, message, kind, message.count, Free.FREE_NUMBER)
    else:
        _rate(line, message, kind, kind, message.count, price, destination)


def rate_data(line: Contract, record: DataUsed) -> None:
    kb = -(-record.volume // 1024)
    if not kb:
        _free(line, record, "kb", kb, Free.EMPTY)
    elif record.app and not record.roaming and line.terms.is_unlimited(line, record.app):
        _free(line, record, "kb", kb, Free.UNLIMITED)
        if line.suspensions:
            line.terms.used_while_suspended(line, record, uncovered=False)
    else:
        price = line.tariff.roaming("data", record.roaming) if record.roaming else line.tariff.data
        if price.without_plan and not _plan_runs(line):
            price = price.without_plan
        if price.step > 1:
            kb = rounded_up(kb, price.first, price.step)
        _rate(line, record, _DATA, "kb", kb, price, None)


def _plan_runs(line: Contract) -> bool:
    plan = line.terms.running_plan()
    return plan is not None and not plan.lapsed


def _free(line: Contract, record: Usage, unit: str, units: int, reason: Free) -> None:
    if line.trace and (line.suspensions or not line.trace.leaves_out(record)):
        clause = line.terms.clause(Topic.UNLIMITED) if reason == Free.UNLIMITED else LEDGER_RULE
        line.trace.ratings[record.seq] = Rating(
            unit, units, None, None, (), (), reason, clause, Basis.PUBLISHED
        )


def _rate(
    line: Contract,
    record: Usage,
    kind: Kind,
    unit: str,
    units: int,
    price: Price,
    destination: Destination | None,
) -> None:
    """Draw on the allowances, find the prices of what is left, and charge them."""
    terms, rest, free = line.terms, units, None
    draws: Draws = []
    parts: Parts = []
    if line.allowances and (not record.roaming or record.roaming in line.tariff.roams_as_at_home):
        rest = _draw(line, record, unit, units, destination, draws, parts)
        if draws and price.assumes:
            line.assumptions.update(price.assumes)
    if price.by_network:
        _doubt_network(line, record)
    if line.suspensions:
        terms.used_while_suspended(line, record, uncovered=rest > 0)
    if rest and unit == "kb" and not record.roaming:
        free, price = terms.uncovered_data(line, price)
    if rest and not free:
        parts.append((price, rest))
    if price.setup and parts and not (draws and draws[0][0].origin == Origin.WEEKEND):
        parts.append((price.setup, 1))
    if (record.charged == 0 if parts else record.charged) and price.known:
        line.signs_of_gaps += 1
    trace = line.trace
    if trace and (draws or free is _THROTTLED):
        trace.covered.append((unit, record))
    if not parts and (not trace or trace.leaves_out(record)):
        return
    basis, assumes = terms.grounds(line, price, draws, parts)
    if basis is _INFERRED and parts and not binds(record, price, parts, units - rest):
        price, parts = _without_usual_price(price, parts)
        basis, assumes = terms.grounds(line, price, draws, parts)
    amount, counted, missing, charged_by = 0, 0, None, basis
    if parts:
        if assumes:
            line.assumptions.update(assumes)
        amount, missing = _cost(parts)
        if missing and record.charged is not None:
            amount, charged_by, missing = record.charged, Basis.CHARGED, None
        counted = terms.counted(line, amount, parts, destination)
    is_taken_now = bool(parts) and not missing and record.received is None
    place = len(trace.entries) if trace else 0
    if is_taken_now:
        line.take(kind, amount, charged_by, counted)
        if line.period is not None or line.balance < 0:
            _after_charge(line, amount, None)
        if not trace or trace.leaves_out(record, amount, counted, charged_by):
            return
    clause = terms.usage_clause(line, record, draws, parts, free)
    if trace:
        rating = trace.ratings[record.seq] = Rating(
            unit, units, destination.network if destination else None, price,
            tuple(Draw(a.source, a.origin, a.left + taken, taken, a.until) for a, taken in draws),
            tuple(parts), free, clause, basis, assumes, terms.usage_readings(line, record, rest),
        )  # fmt: skip
        if is_taken_now and amount:
            line.note(
                Event.CHARGE, kind, clause, amount, charged_by, counted,
                working=rating, assumes=assumes, readings=rating.readings,
            )  # fmt: skip
            trace.entries.insert(place, trace.entries.pop())  # ahead of what it brought about
    if parts and record.received is not None:
        due = max(record.received, record.at)
        late = LateCharge(
            due, record.at, record.seq, kind, amount, counted, clause, charged_by, missing
        )
        insort(line.late, late, key=lambda each: each.due)
        post_late_charges(line, line.now)
        line.schedule()
    elif missing:
        line.lack(missing, clause, working=_rating(line, record.seq))


def _without_usual_price(price: Price, parts: Parts) -> tuple[Price, Parts]:
    return unlisted(price), [(unlisted(each), n) for each, n in parts if each is not price.setup]


def _draw(
    line: Contract,
    record: Usage,
    unit: str,
    rest: int,
    destination: Destination | None,
    draws: Draws,
    parts: Parts,
) -> int:
    """Take units from the allowances that cover the record, and return how many are uncovered.

    It adds to `draws` and `parts` in place, which is quicker than returning them.
    """
    for allowance in line.allowances:
        if allowance.unit != unit or not allowance.left:
            continue
        if allowance.conditional and not line.terms.admits(line, allowance, record):
            continue
        if unit != "kb":
            if "bih" not in allowance.covers and destination and "bih" in destination.keys:
                _doubt_network(line, record)
            if not destination or allowance.covers.isdisjoint(destination.keys):
                continue
        taken = rest if rest < allowance.left else allowance.left
        allowance.left -= taken
        rest -= taken
        draws.append((allowance, taken))
        if allowance.conditional:
            parts.append(line.terms.price_inside(line, allowance, taken))
        if allowance.left <= allowance.watched:
            line.terms.running_low(line, allowance, taken)
        if not rest:
            break
    return rest


def _doubt_network(line: Contract, record: Usage) -> None:
    if "network_by_prefix" not in line.assumptions and not getattr(record, "network", None):
        line.assume("network_by_prefix")


def _cost(parts: Parts) -> tuple[Money, str | None]:
    """Return what the known prices come to, and the name of one that is missing."""
    cost, missing = 0, None
    for price, units in parts:
        if price.unit_cost is None:
            missing = price.name
        else:
            cost += price.unit_cost * units
    return (cost + _HALF) // COST_PER_MONEY, missing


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
