"""The working behind a figure, as steps that a reader can check with a pocket calculator."""

from collections.abc import Iterable, Iterator
from datetime import date
from fractions import Fraction
from itertools import groupby

from domain.events.facts import Called, DataUsed, Usage
from domain.events.outcomes import Draw, Outcome, Penalty, Proration, Rating, Share
from domain.line.billing import total_of
from domain.money import Money, divide, rounded
from domain.prices.price import COST_PER_MONEY, Price
from projections.wording.language import Language, Phrase
from projections.wording.names import NETWORKS
from projections.wording.price_keys import price_named

FREE: dict[str, Phrase] = {
    "incoming": (
        "Incoming calls at home, and incoming messages, cost nothing.",
        "Dolazni pozivi u zemlji i dolazne poruke se ne naplaćuju.",
    ),
    "empty": ("Nothing was used, so nothing is due.", "Nema potrošnje, pa nema ni naplate."),
    "free_number": (
        "Emergency and free numbers cost nothing.",
        "Hitni i besplatni brojevi se ne naplaćuju.",
    ),
    "unlimited": (
        "The plan covers this app without limit, so no data is spent.",
        "Plan pokriva ovu aplikaciju bez ograničenja, pa se internet ne troši.",
    ),
    "throttled": (
        "Data beyond what is included is slowed and costs nothing.",
        "Internet iznad uključene količine se usporava i ne naplaćuje.",
    ),
    "barred": (
        "The tariff sells no data by the MB, so this should have been barred and costs nothing.",
        "Tarifa nema cijenu po MB, pa je ovaj saobraćaj trebao biti blokiran i ne naplaćuje se.",
    ),
}
STEPS: dict[str, Phrase] = {
    "network": ("Destination: {network}.", "Odredište: {network}."),
    "rounded": (
        "{used} is rounded up to {units}[ (interval {interval})].",
        "{used} se zaokružuje na {units}[ (interval {interval})].",
    ),
    "whole": (
        "{units} needs no rounding up (interval {interval}).",
        "{units} se ne zaokružuje (interval {interval}).",
    ),
    "drawn": (
        "{taken} came from {source}: {before} left before, {after} after.",
        "{taken} je pokriveno ({source}): prije toga preostalo {before}, a poslije {after}.",
    ),
    "uncovered": (
        "The {left} still left in allowances cannot be used for this.",
        "Preostala uključena količina ({left}) ne važi za ovaj saobraćaj.",
    ),
    "covered": ("Nothing is left to pay for.", "Ništa ne ostaje za naplatu."),
    "setup": ("Set-up fee: {price}.", "Uspostava poziva: {price}."),
    "together": ("Together, rounded once: {amount}.", "Ukupno, zaokruženo jednom: {amount}."),
    "price": ("The price is {price}.", "Cijena je {price}."),
    "stated": ("The records give the amount: {price}.", "Iznos je iz evidencije: {price}."),
    "no_price": ("No price list gives {name}.", "Nijedan cjenovnik ne sadrži stavku {name}."),
    "taken": (
        "The operator's own figure is taken, unchecked: {amount}.",
        "Uzima se iznos operatera, bez provjere: {amount}.",
    ),
    "left_out": (
        "Nothing is charged for it here, so totals that lack it are too low.",
        "Ovdje se ništa ne zaračunava, pa su zbirovi bez te stavke preniski.",
    ),
    "counted": (
        "{amount} counts toward the month's minimum spend.",
        "{amount} ulazi u minimalnu mjesečnu potrošnju.",
    ),
    "share": (
        "{name}, {month}: {price} × {days}/{of} days = {amount}",
        "{name}, {month}: {price} × {days}/{of} dana = {amount}",
    ),
    "month": ("{name}, all of {month}: {amount}", "{name}, cijeli {month}: {amount}"),
    "months": (
        "{name}, {first} to {last}: {count} × {price} = {amount}",
        "{name}, {first} – {last}: {count} × {price} = {amount}",
    ),
    "shortfall": (
        "Minimum {minimum} − spend that counts toward it {counted} = {amount}",
        "Minimum {minimum} − potrošnja koja u njega ulazi {counted} = {amount}",
    ),
    "ends": (
        "The first day free of the commitment is {ends}.",
        "Prvi dan bez ugovorne obaveze je {ends}",
    ),
    "remaining": ("Remaining minimums: {amount}.", "Preostale minimalne potrošnje: {amount}."),
    "lesser": (
        "The penalty is the lesser of these and the subsidy of {subsidy}: {amount}.",
        "Naknada je taj iznos ili subvencija od {subsidy}, ako je ona manja: {amount}.",
    ),
    "at_most": (
        "The penalty cannot be more than the subsidy of {subsidy}.",
        "Naknada ne može biti veća od subvencije od {subsidy}.",
    ),
    "undiscounted": (
        "With a discount, the penalty is the remaining minimums, undiscounted.",
        "Uz popust, naknada su preostale minimalne potrošnje, bez popusta.",
    ),
    "no_benefit": (
        "The commitment gave neither a subsidy nor a discount, so there is no penalty.",
        "Uz obavezu nije bilo ni subvencije ni popusta, pa nema ni naknade.",
    ),
    "instalments": ("{count} × {each} = {amount}", "{count} × {each} = {amount}"),
    "bill_rounded": (
        "The month's charges of {exact} are rounded to {total}.",
        "Troškovi mjeseca od {exact} zaokružuju se na {total}.",
    ),
}
_PER: dict[int, Phrase] = {60: (" a minute", " po minuti"), 1024: (" per MB", " po MB")}
ALLOWANCES: dict[str, Phrase] = {
    "weekend": ("the weekend minutes", "vikend minute"),
    "favourite": ("the Super broj minutes", "minute za Super broj"),
}
_DISCOUNT: dict[str, Phrase] = {"discount": ("Discount", "Popust")}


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
    """For a usage charge, only what `usage_steps` does not say."""
    details, amount = outcome.details or {}, outcome.amount or 0
    match outcome.working:
        case Proration() as proration:
            yield from proration_steps(proration, words)
        case Penalty() as penalty:
            yield from penalty_steps(penalty, words)
        case Price() as price if not price.known:
            yield words.say(STEPS["no_price"], name=price_named(price.name, words))
        case Price() as price:
            step = "stated" if price.basis == "stated" else "price"
            yield words.say(STEPS[step], price=words.money(price.km))
    if outcome.kind == "instalment":
        yield instalment_step(int(details["count"]), int(details["each"]), words)
    elif outcome.kind == "rounding":
        exact = int(details["exact"])
        total = words.money(exact + amount)
        yield words.say(STEPS["bill_rounded"], exact=words.money(exact), total=total)
    elif outcome.kind == "unpriced":
        yield words.say(STEPS["left_out"])
    if outcome.event == "charge" and outcome.basis == "charged":
        yield words.say(STEPS["taken"], amount=words.money(amount))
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
