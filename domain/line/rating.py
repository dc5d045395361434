"""The one rating path: round a record up, draw on allowances, and price what is left."""

from msgspec.structs import replace

from domain.events.enums import Basis, Free, Kind, Topic
from domain.events.facts import MTON_NUMBER, Called, DataUsed, Messaged, MmsSent, SmsSent, Usage
from domain.events.outcomes import LEDGER_RULE, Rating
from domain.events.price import Price, rounded_up
from domain.line.allowances import Allowance
from domain.line.contract import Contract
from domain.line.usage_charges import Use, charge, note_as_free
from domain.prices.numbering import Destination
from domain.registry.operators import SERVICE_CLAUSES

# Looking a member up on its enum is slow in Python 3.11, and these are needed for every record.
_CALL, _SMS, _DATA = Kind.CALL, Kind.SMS, Kind.DATA


def rate_call(line: Contract, call: Called) -> None:
    if call.direction == "in":
        return _rate_incoming_call(line, call)
    if not call.duration:
        return _free(line, call, "seconds", 0, Free.EMPTY)
    destination = line.edition.destination(call.to, call.network)
    if destination.network == "free":
        return _free(line, call, "seconds", call.duration, Free.FREE_NUMBER)
    if call.roaming:
        price = line.tariff.roaming("call_out", call.roaming)
    else:
        price = line.tariff.at_home("call", destination)
        if line.favourite is not None and call.to == line.favourite:
            price = line.terms.favourite_price(line, destination, price)
    return _rate_seconds(line, call, price, destination)


def _rate_incoming_call(line: Contract, call: Called) -> None:
    if call.roaming and call.duration:
        _rate_seconds(line, call, line.tariff.roaming("call_in", call.roaming), None)
    elif line.trace:
        _free(line, call, "seconds", call.duration, Free.INCOMING)


def _rate_seconds(
    line: Contract, call: Called, price: Price, destination: Destination | None
) -> None:
    if price.without_plan or price.on_plans:
        price = _by_plan(line, price)
    beyond_first = call.duration - price.first if call.duration > price.first else 0
    seconds = price.first + beyond_first + -beyond_first % price.step
    if call.at + call.duration > line.due and line.allowances:
        line.assume("state_at_start")
    _rate(line, Use(call, _CALL, "seconds", seconds, price, destination, [], []))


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
    if price.without_plan or price.on_plans:
        price = _by_plan(line, price)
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
        _rate(line, Use(message, kind, kind, message.count, price, destination, [], []))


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
        if price.without_plan or price.on_plans:
            price = _by_plan(line, price)
        if price.step > 1:
            kb = rounded_up(kb, price.first, price.step)
        _rate(line, Use(record, _DATA, "kb", kb, price, None, [], []))


def _by_plan(line: Contract, price: Price) -> Price:
    plan = line.terms.running_plan()
    if plan is None or plan.lapsed:
        return price.without_plan or price
    return price.on_plans.get(plan.name, price) if price.on_plans else price


def _free(line: Contract, record: Usage, unit: str, units: int, reason: Free) -> None:
    if line.trace and (line.suspensions or not line.trace.leaves_out(record)):
        clause = line.terms.clause(Topic.UNLIMITED) if reason == Free.UNLIMITED else LEDGER_RULE
        line.trace.ratings[record.seq] = Rating(
            unit, units, None, None, (), (), reason, clause, Basis.PUBLISHED
        )


def _rate(line: Contract, use: Use) -> None:
    """Draw on the allowances, and charge what they leave uncovered."""
    record, rest = use.record, use.units
    if line.allowances and (not record.roaming or record.roaming in line.tariff.roams_as_at_home):
        rest = _draw(line, use)
    if use.price.by_network:
        _doubt_network(line, record)
    if line.suspensions:
        line.terms.used_while_suspended(line, record, uncovered=rest > 0)
    if rest:
        if use.kind is _DATA and not record.roaming:
            use.free, use.price = line.terms.uncovered_data(line, use.price)
        if not use.free:
            use.parts.append((use.price, rest))
    if use.parts or (use.price.setup and line.tariff.sets_up_every_call):
        charge(line, use)
    elif line.trace or record.charged:
        note_as_free(line, use)


def _draw(line: Contract, use: Use) -> int:
    """Take units from the allowances that cover the record, and return how many are uncovered."""
    unit, rest = use.unit, use.units
    for allowance in line.allowances:
        if allowance.unit != unit or not allowance.left:
            continue
        if unit != "kb" and not _covers(line, allowance, use):
            continue
        if line.tariff.left_out and line.tariff.leaves_out(
            (allowance.origin, allowance.source, unit), use.destination
        ):
            continue
        taken = rest if rest < allowance.left else allowance.left
        allowance.left -= taken
        rest -= taken
        use.draws.append((allowance, taken))
        if allowance.conditional:
            use.parts.append(line.terms.price_inside(line, allowance, taken))
        if allowance.left <= allowance.watched:
            line.terms.running_low(line, allowance, taken)
        if use.price.assumes:
            line.assumptions.update(use.price.assumes)
        if not rest:
            break
    return rest


def _covers(line: Contract, allowance: Allowance, use: Use) -> bool:
    """Return whether an allowance of minutes or messages takes this record."""
    if allowance.conditional and not line.terms.admits(line, allowance, use.record):
        return False
    if use.destination is None:
        return False
    if "bih" not in allowance.covers and "bih" in use.destination.keys:
        _doubt_network(line, use.record)
    return not allowance.covers.isdisjoint(use.destination.keys)


def _doubt_network(line: Contract, record: Usage) -> None:
    if "network_by_prefix" not in line.assumptions and not getattr(record, "network", None):
        line.assume("network_by_prefix")
