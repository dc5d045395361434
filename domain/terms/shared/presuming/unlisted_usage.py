"""Free usage that spent an allowance, in a listing of paid records or before a listing begins."""

from collections import defaultdict
from collections.abc import Iterator

from msgspec.structs import replace

from domain.calendar import Instant, day_of, month_of, start_of
from domain.events import facts
from domain.events.enums import Event, Origin, Presumed
from domain.events.outcomes import Draw, Rating
from domain.events.price import COST_PER_MONEY
from domain.line.terms_interface import terms_named
from domain.line.usual_prices import precision_of
from domain.money import Money
from domain.terms.shared.presuming.clues import Clues, Presumption
from domain.terms.shared.presuming.coverage import Seen, left_at_first, paid_units, weekend_fee

# The most that a phone can use in a second.
_PACE = {"seconds": 1, "sms": 1, "kb": 25 * 1024}
_Drawn = list[tuple[facts.Usage, Rating, Draw]]


def propose(clues: Clues) -> Iterator[Presumption]:
    dearer = (record for record, claimed, due in clues.wrong(facts.Usage) if claimed > due)
    if not any(rating and rating.draws for rating in map(clues.rating_of_wrong, dearer)):
        return
    usage = (each for each in clues.listed if isinstance(each, facts.Usage))
    lists_free = any(_was_free(each, clues.trace.ratings.get(each.seq)) for each in usage)
    if lists_free and not _begins_mid_month(clues):
        return
    found, needs = [], 2
    for drawn in _by_allowance(clues):
        began = _began(clues, *drawn[0])
        is_before_records = began < clues.start.at
        if (is_before_records or not lists_free) and (fact := _spending(clues, drawn, began)):
            found.append(fact)
            needs = 1 if is_before_records else needs
    if found:
        clause = next((r.clause for _, r in clues.rated if r.draws and not r.parts), None)
        values = {"before_records": int(lists_free)}
        yield Presumption(
            Presumed.UNLISTED_USAGE, "", tuple(found), (), clause, None, values, needs
        )


def _was_free(record: facts.Usage, rating: Rating | None) -> bool:
    """A listing of paid records has those too whose cost it rounds to nothing."""
    if record.charged != 0 or rating is None:
        return not record.charged
    return not 0 < 2 * _whole_price(rating) < precision_of(record)


def _whole_price(rating: Rating) -> Money:
    return (rating.price.unit_cost or 0) * rating.units // COST_PER_MONEY if rating.price else 0


def _begins_mid_month(clues: Clues) -> bool:
    """Only then can an allowance have been given before the records."""
    day, is_monthly = day_of(clues.start.at), terms_named(clues.line.tariff.terms).postpaid
    return is_monthly and clues.begins_mid_life and day != month_of(day)[0]


def _by_allowance(clues: Clues) -> list[_Drawn]:
    """Group the records by the first allowance that each drew on."""
    groups: defaultdict[object, _Drawn] = defaultdict(list)
    for record, rating in clues.rated:
        if rating.draws and (draw := rating.draws[0]).origin != Origin.FAVOURITE:
            groups[draw.source, draw.origin, rating.unit, draw.until].append((record, rating, draw))
    return list(groups.values())


def _began(clues: Clues, record: facts.Usage, rating: Rating, draw: Draw) -> Instant:
    """Return when the allowance was given, as early as that can have been."""
    given = [
        each.at
        for each in clues.outcomes(Event.CHARGE)
        if each.item == draw.source and each.at <= record.at
    ]
    if given or not terms_named(clues.line.tariff.terms).postpaid:
        return max(given, default=clues.start.at)
    month_began = start_of(month_of(day_of(record.at))[0])
    switches = [each.at for each in clues.of(facts.Switched) if each.at <= record.at]
    is_whole = not clues.begins_mid_life or day_of(clues.start.at) == day_of(month_began)
    return max([month_began, *switches, *[clues.start.at] * is_whole])


def _spending(clues: Clues, drawn: _Drawn, began: Instant) -> facts.Fact | None:
    """Return the usage that would end an allowance where the operator begins to charge."""
    seen = [Seen(f.at, r.unit, r.units, _paid(f, r)) for f, r, _ in drawn]
    shown, _ = left_at_first(seen)
    if shown is None:
        return None
    used = 0
    for (record, rating, draw), each in zip(drawn, seen, strict=True):
        if each.paid and used + each.units - each.paid >= shown:
            units = draw.before - (each.units - each.paid)
            if units > 0 and units <= (record.at - began) * _PACE[rating.unit]:
                return _usage_like(clues, record, rating, units)
        used += each.units
    return None


def _paid(record: facts.Usage, rating: Rating) -> int | None:
    if record.charged and (fee := weekend_fee(rating)) is not None:
        if record.charged == fee:
            return 0
        return paid_units(record, rating) or paid_units(
            replace(record, charged=record.charged - fee), rating
        )
    paid = paid_units(record, rating)
    # A figure above the whole price is wrong in any case, so it may be the first that was paid.
    is_above = 0 < _whole_price(rating) < (record.charged or 0)
    return rating.units if paid is None and is_above else paid


def _usage_like(clues: Clues, record: facts.Usage, rating: Rating, units: int) -> facts.Fact:
    if rating.unit == "kb":
        return clues.fact(facts.DataUsed, record.at - 1, volume=units * 1024)
    if rating.unit == "sms":
        return clues.fact(facts.SmsSent, record.at - 1, network=rating.network, count=units)
    return clues.fact(facts.Called, record.at - 1, network=rating.network, duration=units)
