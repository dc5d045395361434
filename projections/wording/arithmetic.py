"""The working behind a figure, as steps that a reader can check with a pocket calculator."""

from collections.abc import Iterable, Iterator
from datetime import date
from fractions import Fraction
from itertools import groupby

from domain.events.enums import Basis, Event, Kind
from domain.events.facts import Called, DataUsed, Usage
from domain.events.outcomes import Draw, Outcome, Penalty, Proration, Rating, Share, total_of
from domain.events.price import COST_PER_MONEY, Price
from domain.money import Money, divide, rounded
from domain.translation import marked
from projections.wording.labels import NETWORKS
from projections.wording.language import Language
from projections.wording.price_keys import price_named

FREE = {
    "incoming": marked("Incoming calls at home, and incoming messages, cost nothing."),
    "empty": marked("Nothing was used, so nothing is due."),
    "free_number": marked("Emergency and free numbers cost nothing."),
    "unlimited": marked("The plan covers this app without limit, so no data is spent."),
    "throttled": marked("Data beyond what is included is slowed and costs nothing."),
    "barred": marked(
        "The tariff sells no data by the MB, so this should have been barred and costs nothing."
    ),
}
STEPS = {
    "network": marked("Destination: {network}."),
    "rounded": marked("{used} is rounded up to {units}[ (interval {interval})]."),
    "whole": marked("{units} needs no rounding up (interval {interval})."),
    "drawn": marked("{taken} came from {source}: {before} left before, {after} after."),
    "uncovered": marked("The {left} still left in allowances cannot be used for this."),
    "covered": marked("Nothing is left to pay for."),
    "setup": marked("Set-up fee: {price}."),
    "together": marked("Together, rounded once: {amount}."),
    "price": marked("The price is {price}."),
    "stated": marked("The records give the amount: {price}."),
    "no_price": marked("No price list gives {name}."),
    "taken": marked("The operator's own figure is taken, unchecked: {amount}."),
    "capped": marked("The operator took at least that, so that is counted: {amount}."),
    "left_out": marked("Nothing is charged for it here, so totals that lack it are too low."),
    "counted": marked("{amount} counts toward the month's minimum spend."),
    "share": marked("{name}, {month}: {price} × {days}/{of} days = {amount}"),
    "month": marked("{name}, all of {month}: {amount}"),
    "months": marked("{name}, {first} to {last}: {count} × {price} = {amount}"),
    "shortfall": marked("Minimum {minimum} − spend that counts toward it {counted} = {amount}"),
    "ends": marked("The first day free of the commitment is {ends}."),
    "remaining": marked("Remaining minimums: {amount}."),
    "lesser": marked("The penalty is the lesser of these and the subsidy of {subsidy}: {amount}."),
    "at_most": marked("The penalty cannot be more than the subsidy of {subsidy}."),
    "undiscounted": marked("With a discount, the penalty is the remaining minimums, undiscounted."),
    "no_benefit": marked(
        "The records show neither a subsidy nor a discount, so no penalty is counted."
    ),
    "instalments": marked("{count} × {each} = {amount}"),
    "bill_rounded": marked("The month's charges of {exact} are rounded to {total}."),
}
_PER = {60: marked(" a minute"), 1024: marked(" per MB")}
ALLOWANCES = {
    "weekend": marked("the weekend minutes"),
    "favourite": marked("the Super broj minutes"),
}
_DISCOUNT = {"discount": marked("Discount")}


def usage_steps(record: Usage, rating: Rating, left: int, words: Language) -> Iterator[str]:
    """`left` is what the line's allowances hold, in the record's unit, after it."""
    if rating.price is not None:
        if rating.network and not record.roaming:
            yield words.say(STEPS["network"], network=words.term(NETWORKS, rating.network))
        yield from _rounding_up(record, rating, rating.price, words)
        for draw in rating.draws:
            yield _drawn(draw, rating.unit, words)
        if left and rating.parts and not rating.draws:
            yield words.say(STEPS["uncovered"], left=words.quantity(rating.unit, left))
    for price, units in rating.parts:
        yield _part(price, units, rating.unit, words)
    if len(rating.parts) > 1 and all(price.known for price, _ in rating.parts):
        total = sum((price.unit_cost or 0) * units for price, units in rating.parts)
        yield words.say(STEPS["together"], amount=words.money(divide(total, COST_PER_MONEY)))
    if rating.free:
        yield words.term(FREE, rating.free)
    elif not rating.parts:
        yield words.say(STEPS["covered"])


def outcome_steps(outcome: Outcome, words: Language) -> Iterator[str]:
    """Yield the working. For a usage charge, that is only what `usage_steps` does not say."""
    details, amount = outcome.details or {}, outcome.amount or 0
    match outcome.working:
        case Proration() as proration:
            yield from proration_steps(proration, words)
        case Penalty() as penalty:
            yield from penalty_steps(penalty, words)
        case Price() as price if not price.known:
            yield words.say(STEPS["no_price"], name=price_named(price.name, words))
        case Price() as price:
            step = "stated" if price.basis == Basis.STATED else "price"
            yield words.say(STEPS[step], price=words.money(price.km))
    if outcome.kind == Kind.INSTALMENT:
        yield instalment_step(int(details["count"]), int(details["each"]), words)
    elif outcome.kind == Kind.ROUNDING:
        exact = int(details["exact"])
        total = words.money(exact + amount)
        yield words.say(STEPS["bill_rounded"], exact=words.money(exact), total=total)
    elif outcome.kind == Kind.UNPRICED:
        yield words.say(STEPS["left_out"])
    if outcome.event == Event.CHARGE and outcome.basis == Basis.CHARGED:
        is_capped = isinstance(outcome.working, Penalty) and amount == outcome.working.subsidy
        yield words.say(STEPS["capped" if is_capped else "taken"], amount=words.money(amount))
    if outcome.counted:
        yield words.say(STEPS["counted"], amount=words.money(outcome.counted))


def instalment_step(count: int, each: Money, words: Language) -> str:
    return words.say(
        STEPS["instalments"],
        count=words.count(count, "instalment"),
        each=words.money(each),
        amount=words.money(count * each),
    )


def proration_steps(proration: Proration, words: Language) -> Iterator[str]:
    yield from _shares(proration.shares, words)
    total = rounded(total_of(proration.shares))
    if len(proration.shares) > 1:
        yield words.say(STEPS["together"], amount=words.money(total))
    if proration.counted is not None:
        yield words.say(
            STEPS["shortfall"],
            minimum=words.money(total),
            counted=words.money(proration.counted),
            amount=words.money(max(total - proration.counted, 0)),
        )


def penalty_steps(penalty: Penalty, words: Language) -> Iterator[str]:
    yield words.say(STEPS["ends"], ends=words.day(date.fromordinal(penalty.ends)))
    subsidy, amount = words.money(penalty.subsidy), words.money(penalty.amount)
    if penalty.amount is None:
        yield words.say(STEPS["no_price"], name=price_named(penalty.shares[0].price.name, words))
        if penalty.subsidy:
            yield words.say(STEPS["at_most"], subsidy=subsidy)
    elif penalty.remaining is None:
        yield words.say(STEPS["no_benefit"])
    else:
        yield from _shares(penalty.shares, words)
        yield words.say(STEPS["remaining"], amount=words.money(penalty.remaining))
        step = "lesser" if penalty.subsidy else "undiscounted"
        yield words.say(STEPS[step], subsidy=subsidy, amount=amount)


def unit_price(price: Price, words: Language) -> str:
    return words.money(price.km) + (words.say(_PER[price.per]) if price.per in _PER else "")


def _rounding_up(record: Usage, rating: Rating, price: Price, words: Language) -> Iterator[str]:
    units = words.quantity(rating.unit, rating.units, exact=True)
    if isinstance(record, Called) and (price.known or price.step > 1):
        step = "whole" if record.duration == rating.units else "rounded"
        used, interval = words.duration(record.duration), f"{price.first}+{price.step}"
        yield words.say(STEPS[step], used=used, units=units, interval=interval)
    elif isinstance(record, DataUsed) and record.volume % 1024:
        yield words.say(STEPS["rounded"], used=f"{words.figure(record.volume)} B", units=units)


def _drawn(draw: Draw, unit: str, words: Language) -> str:
    own_name = draw.origin in ALLOWANCES
    return words.say(
        STEPS["drawn"],
        source=words.term(ALLOWANCES, draw.origin) if own_name else words.title(draw.source),
        taken=words.quantity(unit, draw.taken, exact=True),
        before=words.quantity(unit, draw.before, exact=True),
        after=words.quantity(unit, draw.before - draw.taken, exact=True),
    )


def _part(price: Price, units: int, unit: str, words: Language) -> str:
    if price.unit_cost is None:
        return words.say(STEPS["no_price"], name=price_named(price.name, words))
    if unit == "seconds" and price.per == 1:
        return words.say(STEPS["setup"], price=words.money(price.km))
    amount = words.money(divide(price.unit_cost * units, COST_PER_MONEY))
    if units % price.per:
        used = f"{words.figure(units)} {'s' if unit == 'seconds' else 'KB'}"
        return f"{used} ÷ {price.per} × {unit_price(price, words)} = {amount}"
    whole = {"seconds": "min", "kb": "MB"}.get(unit, unit.upper())
    return f"{words.figure(units // price.per)} {whole} × {unit_price(price, words)} = {amount}"


def _shares(shares: Iterable[Share], words: Language) -> Iterator[str]:
    """Whole months in a row at one price make one step."""
    for (price, whole), group in groupby(shares, lambda each: (each.price, each.days == each.of)):
        run = list(group)
        name = words.term(_DISCOUNT, words.title(run[0].name))
        said = {"name": name, "price": words.money(price.km)}
        if whole and len(run) > 1:
            first, last = words.month(run[0].period), words.month(run[-1].period)
            amount = _exactly(total_of(run), words)
            yield words.say(
                STEPS["months"], first=first, last=last, count=len(run), amount=amount, **said
            )
            continue
        for share in run:
            yield words.say(
                STEPS["month" if whole else "share"], month=words.month(share.period),
                days=share.days, of=share.of, amount=_exactly(total_of([share]), words), **said,
            )  # fmt: skip


def _exactly(amount: Fraction, words: Language) -> str:
    return words.money(rounded(amount))
